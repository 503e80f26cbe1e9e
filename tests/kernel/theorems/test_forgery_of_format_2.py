"""Every field of every kind of certificate by panels is made to say more than is true."""

import re
from fractions import Fraction as F

import pytest
from certificate_kinds import (
    ABSENT,
    GENERAL_KINDS,
    SECTIONS,
    changed,
    document_of,
    get,
    paths,
    proof_of,
    verify_document,
)

from capssim.kernel.errors import InvalidCertificate
from capssim.kernel.theorems import certificate

RECOMPUTED = r"bounds\.\w+ is below the recomputed"
NO_FIT = rf"{RECOMPUTED}|lies outside|expected|preserve|takes no|needs|symmetry|unknown name|there is no|constraint"
QUICK = ["real p", "unknown", "system"]  # the others have their ū and their problem forged under `slow`


def times(factor, cause=RECOMPUTED):
    return lambda old: [(F(old) * F(factor), cause)]


def nudged(old):
    """A number or a formula. An f that is changed so conserves no mass."""
    return [(f"({old})*101/100", rf"{RECOMPUTED}|conserved mass")]


def renamed(old):
    return [("w", rf"{NO_FIT}|occurs in no|cannot be shown|is not a component")]


def bound(old):
    return [(F(old) * F(998, 1000), RECOMPUTED), ("-" + old, RECOMPUTED)]


def any_number(old):
    """Nothing that is claimed depends on it, so there is no lie to tell. It must still be read."""
    return [([old], "must be|expected")]


# For a pattern of paths: from the true value, some false ones, each with the cause that verify must name.
FORGERIES = {
    "format": lambda old: [("capssim-certificate/1", "unknown field|is none that|is not a number|must be a string")],
    "problem.equation": lambda old: [("burgers", "takes no|needs|expected|belongs to")],
    "problem.d": lambda old: [(old + 1, NO_FIT)],
    r"problem.(p|omega|beta|potential|mass|mu|f|g)|problem.(parameters|mass|mu|f|g).\d.1": nudged,
    r"problem.(parameters|unknowns|mass|mu|f|g).\d.0": renamed,
    r"problem.unknowns.\d.1": any_number,
    r"problem.constraints.\d": lambda old: [(old + " + 1/100", RECOMPUTED)],
    "problem.epsilon": lambda old: [(-old, RECOMPUTED)],
    "problem.zeros": lambda old: [(old + 1, r"problem\.zeros is")],
    "problem.symmetry": lambda old: [("odd", NO_FIT), ({"vortex": 2}, NO_FIT)],
    r"problem.(symmetry|further_symmetries.\d).(vortex|dihedral)": lambda old: [(old + 1, NO_FIT)],
    r"approximation(.further.\d)?.scale": times("1.05"),
    r"approximation(.further.\d)?.power": lambda old: [(3, "power")],
    r"approximation(.further.\d)?.coefficients.0.[01]": lambda old: [(old - 1, "lies outside|expected indices")],
    r"approximation(.further.\d)?.coefficients.0.2": lambda old: [(-1, "expected indices")],
    r"approximation(.further.\d)?.coefficients.0.3|approximation.constants.\d": times("1.01"),
    "settings.method": lambda old: [
        ("sharp", "unknown field|belong to the method|does not reach|expected a precision")
    ],
    "settings.inverse_n": lambda old: [(0, RECOMPUTED), (3001, "expected inverse_n")],
    "settings.precision": lambda old: [(15, "expected a precision"), (451, "resolves at most")],
    r"settings.weights.\d": lambda old: [
        *times(10**6)(old),
        ("0", "expected weights"),
        ("-" + old, "expected weights"),
    ],
    r"bounds.(Y|Z1|Zmin|Zmax)": bound,
    "delta.min": lambda old: [*times("0.9", "fails at delta.min")(old), ("0", "0 <"), ("-" + old, "0 <")],
    "delta.max": lambda old: [*times(2, "Zmax is below|no bound|differentiable")(old), ("1e-999", "≤ delta.max fails")],
    "norm.lower": lambda old: [*times("1.001", r"norm\.lower is above")(old), ("0", "may be u = 0")],
    "norm.upper": times("0.999", r"norm\.upper is below"),
    "claims.positive": lambda old: [(False, "must be true, or absent")],
    "claims.zeros": lambda old: [(old + 1, r"claims\.zeros is"), (old - 1, r"claims\.zeros is")],
    "claims.eta": times("0.9999", r"claims\.eta is too small"),
    r"claims.(nonzero|positive)_components.\d": renamed,
}


def verdict(kind, changes):
    """A forgery that leaves the problem, ū and the settings alone has the estimates of the true certificate."""
    keeps_premises = not any(re.search("problem|approximation|settings", str(path)) for path in changes)
    try:
        with pytest.MonkeyPatch.context() as patch:
            if changes and keeps_premises:
                patch.setattr(certificate, "estimate", lambda *_: proof_of(kind).estimates)
            verify_document(changed(kind, changes))
    except InvalidCertificate as refusal:
        return str(refusal)
    return "ACCEPTED"


def fields_of(kind):
    """Each field that holds no others, with its pattern."""
    document = document_of(kind)
    for path in paths(document):
        if not isinstance(get(document, path), dict | list):
            (pattern,) = (pattern for pattern in FORGERIES if re.fullmatch(pattern, ".".join(map(str, path))))
            yield path, pattern


def forge(kind, sections):
    assert document_of(kind)["format"] == "capssim-certificate/2" and verdict(kind, {}) == "ACCEPTED"
    for path, pattern in fields_of(kind):
        for value, cause in FORGERIES[pattern](get(document_of(kind), path)) if path[0] in sections else ():
            assert re.search(cause, found := verdict(kind, {path: value})), f"{path} = {value}: {found}"


@pytest.mark.parametrize("kind", GENERAL_KINDS)
def test_every_conclusion_is_checked(kind):
    forge(kind, ("format", "bounds", "delta", "norm", "claims"))


@pytest.mark.parametrize("kind", [pytest.param(k, marks=[] if k in QUICK else pytest.mark.slow) for k in GENERAL_KINDS])
def test_every_premise_is_checked(kind):
    forge(kind, ("problem", "approximation", "settings"))


def test_every_forgery_is_used_and_every_field_of_the_schema_is_forged():
    found = [field for kind in GENERAL_KINDS for field in fields_of(kind)]
    assert {pattern for _, pattern in found} == FORGERIES.keys()
    listed = {(section, name) for section, own in SECTIONS.items() for name in own.get("properties", ())}
    for path in listed - {path[:2] for path, _ in found}:
        assert path[1] in verdict("system", {path: 100}), path


@pytest.mark.parametrize("kind", GENERAL_KINDS)
def test_nothing_that_the_proof_needs_can_be_dropped(kind):
    document = document_of(kind)
    needed = [("bounds", name) for name in document["bounds"]]
    needed += [("approximation", name) for name in ("further", "constants") if name in document["approximation"]]
    needed += [("problem", name) for name in ("unknowns", "parameters") if name in document["problem"]]
    for path in needed:
        assert re.search("lacks the field|expected|unknown", verdict(kind, {path: ABSENT})), path
    assert "unknown field" in verdict(kind, {"bounds.Z2": "0"})


@pytest.mark.parametrize(
    ("kind", "claim", "value", "cause"),
    [
        ("nodal", "positive", True, "is not positive"),
        ("real p", "zeros", 1, "the solution has 0 zeros"),
        ("real p", "eta", "1", "belongs to the Schrödinger"),
        ("real p", "positive_components", ["u"], "belongs to a system"),
        ("real p", "nonzero_components", ["u"], "belongs to a system"),
        ("unknown", "zeros", 0, "cannot be proved"),
        ("mixture", "positive_components", ["a", "b"], "cannot be shown"),
        ("system", "positive", True, "cannot be shown"),
        ("system", "zeros", 0, "cannot be proved"),
        ("conserved mass", "positive", True, "cannot be shown"),
        ("gradient", "positive", True, "cannot be shown"),
    ],
)
def test_no_claim_can_be_added(kind, claim, value, cause):
    assert cause in verdict(kind, {("claims", claim): value})


def test_the_negative_of_a_solution_is_one_but_is_not_positive():
    rows = [[*row[:3], str(-F(row[3]))] for row in document_of("real p")["approximation"]["coefficients"]]
    assert verdict("real p", {"approximation.coefficients": rows, "claims.positive": ABSENT}) == "ACCEPTED"
    assert "claims.positive" in verdict("real p", {"approximation.coefficients": rows})


def test_a_component_that_is_0_cannot_be_claimed_not_to_be():
    u, zero = document_of("real p")["approximation"], {"scale": "1", "power": 1, "coefficients": [[0, 0, 0, "0"]]}
    problem = {"equation": "custom", "d": 2, "symmetry": "radial"}
    problem["f"] = [["u", "u/(sqrt(8) - 1) + u^sqrt(8)"], ["v", "v/4"]]
    system = {"problem": problem, "approximation": u | {"further": [zero]}, "bounds.Z1": "0.7", "delta.min": "1e-4"}
    system |= {"delta.max": "1e-4", "bounds.Y": "1e-5", "bounds.Zmin": "0.1", "bounds.Zmax": "0.1"}
    system |= {"norm": {"lower": "0.1", "upper": "100"}}
    assert verdict("real p", system | {"claims": {"nonzero_components": ["u"]}}) == "ACCEPTED"
    assert "cannot be shown" in verdict("real p", system | {"claims": {"nonzero_components": ["u", "v"]}})


def test_both_inequalities_hold_up_to_their_edges():
    document, hair = document_of("unknown"), F(1, 10**25)
    z1, least, greatest = (F(document["bounds"][name]) for name in ("Z1", "Zmin", "Zmax"))
    delta = F(document["delta"]["min"])
    for name, edge, cause in (("Y", delta * (1 - z1 - least), "delta.min"), ("Zmax", 1 - z1, "delta.max")):
        assert verdict("unknown", {("bounds", name): edge * (1 - hair)}) == "ACCEPTED"
        assert f"fails at {cause}" in verdict("unknown", {("bounds", name): edge})
    assert "fails at delta.min" in verdict("unknown", {"bounds.Zmin": greatest})
    assert "Zmax is below" in verdict("unknown", {"bounds.Zmax": least})
    assert "Zmin is below" in verdict("unknown", {"delta.min": 2 * delta})


@pytest.mark.parametrize("radius", ["1e9999", "1e300", "1e100"])
def test_a_huge_radius_is_refused(radius):
    for kind in QUICK:
        assert re.search("no bound|is below|differentiable", verdict(kind, {"delta.max": radius}))
