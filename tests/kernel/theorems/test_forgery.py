"""Every field of every kind of certificate is made to say more than is true."""

import json
import re
from fractions import Fraction

import pytest
from certificate_kinds import (
    ABSENT,
    KINDS,
    SECTIONS,
    changed,
    document_of,
    get,
    paths,
    text_of,
    verify_document,
)
from click.testing import CliRunner

from capssim.cli import main
from capssim.kernel.errors import InvalidCertificate

ANOTHER_PROBLEM = r"bounds\.Y is below the recomputed"
OTHER_BOUNDS = rf"{ANOTHER_PROBLEM}|bounds must hold exactly"
OUTSIDE = "lies outside|expected indices"
NO_REACH = "radial|problem is none that|needs the method panels|is not a polynomial"
NO_FIT = rf"{OTHER_BOUNDS}|{OUTSIDE}|^(symmetry|d|zeros|method):|needs ū = Ū|for d = |{NO_REACH}"
ROW = ("approximation", "coefficients", 0)


def times(factor, cause):
    return lambda old: [(Fraction(old) * Fraction(factor), cause)]


def bound(name):
    cause = rf"bounds\.{name} is below the recomputed"
    return lambda old: [(Fraction(old) * Fraction(998, 1000), cause), ("0", cause), ("-" + old, cause)]


def symmetry(old):
    others = ["radial", "even", "odd", {"vortex": 2}, {"alternating": 3}, {"axial": "even"}]
    return [(other, NO_FIT) for other in others if other != old]


def flipped(old):
    return [({"odd": "even", "even": "odd"}[old], OUTSIDE)]


def coefficients(old):
    return [
        (old[1:], ANOTHER_PROBLEM),
        (old[:2], ANOTHER_PROBLEM),
        ([*old, old[0]], "repeats a mode"),
        ([*old, [*old[0][:2], 45, "0.01"]], ANOTHER_PROBLEM),
        ([], "expected from 1 to"),
    ]


# For each field, (a false value, the cause that verify must name), from its true value.
FORGERIES = {
    ("format",): lambda old: [("capssim-certificate/99", "its format is"), (old.upper(), "its format is")],
    ("problem", "equation"): lambda old: [
        (other, "needs|takes no|expected one of")
        for other in ("heat", "schrodinger", "burgers", "wave")
        if other != old
    ],
    ("problem", "d"): lambda old: [(old + 1, NO_FIT), (old - 1, NO_FIT)],
    ("problem", "p"): lambda old: [(Fraction(old) + 2, NO_FIT), (Fraction(old) + Fraction(1, 10**30), NO_FIT)],
    ("problem", "epsilon"): lambda old: [(-old, ANOTHER_PROBLEM), (0, "epsilon: expected 1 or -1")],
    ("problem", "omega"): times("1.01", ANOTHER_PROBLEM),
    ("problem", "f"): lambda old: [
        (old + " + u/1000", ANOTHER_PROBLEM),
        (old + " + exp(-r^2)/1000", ANOTHER_PROBLEM),
        (old + " + u^5/10^50", "bounds must hold exactly"),
        (old + " + exp(-r^2/8)/10^50", "leaves L²"),
        (old + " + exp(r^2) u^3/10^50", "leaves L²"),
        (old + " + u'/10^50", "is none that|does not preserve|needs d = 1"),
    ],
    ("problem", "symmetry"): symmetry,
    ("problem", "symmetry", "vortex"): lambda old: [(old + 1, OUTSIDE)],
    ("problem", "symmetry", "alternating"): lambda old: [(old + 2, OUTSIDE), (0, "expected a frequency")],
    ("problem", "symmetry", "axial"): flipped,
    ("problem", "symmetry", "x3"): flipped,
    ("problem", "zeros"): lambda old: [(old + 1, r"problem\.zeros is|needs the method panels"), (old - 1, "zeros")],
    ("approximation", "scale"): times("1.05", ANOTHER_PROBLEM),
    ("approximation", "power"): lambda old: [(old + 1, NO_FIT), (0, "expected a power")],
    ("approximation", "coefficients"): coefficients,
    (*ROW, 0): lambda old: [(old + 1, OUTSIDE), (-1, OUTSIDE)],
    (*ROW, 1): lambda old: [(old + 1, OUTSIDE), (-1, OUTSIDE)],
    (*ROW, 2): lambda old: [(45, ANOTHER_PROBLEM), (-1, OUTSIDE)],
    (*ROW, 3): times("1.05", ANOTHER_PROBLEM),
    ("settings", "method"): lambda old: (
        [("exact", "expected the method")] + [("paper", r"bounds\.Z.* is below|for radial problems")] * (old == "sharp")
    ),
    ("settings", "inverse_n"): lambda old: [(0, r"bounds\.(Y|Z1) is below"), (-1, "expected inverse_n")],
    ("settings", "precision"): lambda old: [(52, "expected a precision")],  # any that is allowed gives true bounds
    **{("bounds", name): bound(name) for name in ("Y", "Z1", "Z2", "Z3", "Z5/3")},
    ("delta", "min"): lambda old: [*times("0.9999", "fails at delta.min")(old), ("0", "0 <"), ("-" + old, "0 <")],
    ("delta", "max"): lambda old: [*times("1.0001", "fails at delta.max")(old), ("1e-999", "≤ delta.max fails")],
    ("norm", "lower"): lambda old: [*times("1.001", r"norm\.lower is above")(old), ("0", "may be u = 0")],
    ("norm", "upper"): times("0.999", r"norm\.upper is below"),
    ("claims", "positive"): lambda old: [(False, "must be true, or absent")],
    ("claims", "zeros"): lambda old: [(old + 1, r"claims\.zeros is"), (old - 1, r"claims\.zeros is")],
    ("claims", "eta"): times("0.9999", r"claims\.eta is too small"),
}
# What a certificate that lacks the claim must not be able to add.
FALSE_CLAIMS = {
    "positive": (True, "is not positive|cannot be proved"),
    "zeros": (0, "cannot be proved"),
    "eta": ("1", "belongs to the Schrödinger equation"),
    "stable": (True, "unknown field 'stable'"),
}


def fields_of(kind):
    document = document_of(kind)
    return [path for path in paths(document) if path in FORGERIES or not isinstance(get(document, path), dict | list)]


def verdict(document):
    try:
        verify_document(document)
    except InvalidCertificate as refusal:
        return str(refusal)
    return "ACCEPTED"


@pytest.mark.parametrize("kind", KINDS)
def test_every_field_is_checked(kind):
    assert verdict(document_of(kind)) == "ACCEPTED"
    for path in fields_of(kind):
        assert path in FORGERIES, f"no forgery covers {path}"
        for value, cause in FORGERIES[path](get(document_of(kind), path)):
            with pytest.raises(InvalidCertificate, match=cause):
                verify_document(changed(kind, {path: value}))
                pytest.fail(f"{path} = {value} was accepted")


def test_every_forgery_is_used_and_every_field_of_the_schema_is_forged_or_not_in_format_1():
    assert {path for kind in KINDS for path in fields_of(kind)} == FORGERIES.keys()
    for section, schema in SECTIONS.items():
        for path in {(section, name) for name in schema.get("properties", ())} - FORGERIES.keys():
            assert re.search("unknown field|weights|inverse_l", verdict(changed("radial", {path: 1}))), path


@pytest.mark.parametrize("kind", KINDS)
def test_no_claim_can_be_added(kind):
    for name in FALSE_CLAIMS.keys() - document_of(kind)["claims"].keys():
        value, cause = FALSE_CLAIMS[name]
        with pytest.raises(InvalidCertificate, match=cause):
            verify_document(changed(kind, {("claims", name): value}))


@pytest.mark.parametrize("kind", KINDS)
def test_no_bound_can_be_dropped_or_added(kind):
    for name in document_of(kind)["bounds"]:
        with pytest.raises(InvalidCertificate, match="lacks the field|must hold exactly"):
            verify_document(changed(kind, {("bounds", name): ABSENT}))
    with pytest.raises(InvalidCertificate, match="must hold exactly"):
        verify_document(changed(kind, {"bounds.Z7": "-1e9"}))


@pytest.mark.parametrize("kind", KINDS)
def test_a_weaker_statement_still_verifies(kind):
    document = document_of(kind)
    delta, norm = ({key: Fraction(x) for key, x in document[name].items()} for name in ("delta", "norm"))
    weaker = {
        "bounds.Y": Fraction(document["bounds"]["Y"]) * Fraction(101, 100),
        "delta.min": delta["min"] * Fraction(11, 10),
        "delta.max": delta["max"] * Fraction(9, 10),
        "norm.lower": norm["lower"] / 2,
        "norm.upper": norm["upper"] * 2,
        "claims": {},
        "provenance": {"capssim": "99", "note": ["anything", 1.5, None]},
    }
    assert verdict(changed(kind, weaker)) == "ACCEPTED"
    assert verdict(changed(kind, {"provenance": ABSENT})) == "ACCEPTED"


def negated(kind):
    rows = document_of(kind)["approximation"]["coefficients"]
    return [[*row[:3], str(-Fraction(row[3]))] for row in rows]


@pytest.mark.parametrize("kind", ["radial", "fractional p", "burgers"])
def test_the_negative_of_a_solution_is_one_but_is_not_positive(kind):
    mirror = {"approximation.coefficients": negated(kind)}
    assert verdict(changed(kind, mirror | {"claims.positive": ABSENT})) == "ACCEPTED"
    assert "claims.positive is false" in verdict(changed(kind, mirror))


def test_an_even_power_needs_positivity_even_if_it_is_not_claimed():
    """−u solves the equation with −u² for u², which is not the one with −|u|u."""
    forgery = {"approximation.coefficients": negated("even p"), "claims": {}, "problem.zeros": ABSENT}
    assert "which an even p requires" in verdict(changed("even p", forgery | {"problem.epsilon": 1}))


def test_the_zero_solution_is_refused():
    forgery = {"approximation.coefficients": [[0, 0, 0, "0"]], "claims": {}, "problem.zeros": ABSENT}
    forgery |= {"bounds": {"Y": "0", "Z1": "0.5", "Z2": "1", "Z3": "100"}, "delta": {"min": "1e-9", "max": "1e-9"}}
    assert "may be u = 0" in verdict(changed("radial", forgery | {"norm.lower": "-1e-9"}))
    assert "norm.lower is above" in verdict(changed("radial", forgery | {"norm.lower": "1e-999"}))


@pytest.mark.parametrize(
    ("kind", "mode", "cause"),
    [
        ("burgers", [1, 0, 0], r"boundary condition u'\(0\) = 0"),
        ("radial", [3, 0, 0], "symmetry class"),
        ("odd", [3, 0, 0], "symmetry class"),
        ("vortex", [3, 0, 0], "symmetry class"),
        ("polar", [2, 0, 0], "symmetry class"),
        ("spherical", [3, 2, 0], "symmetry class"),
        ("azimuthal", [5, 4, 0], "symmetry class"),
        ("azimuthal", [5, 6, 0], "symmetry class"),
    ],
)
def test_a_mode_outside_the_class_is_refused_however_small(kind, mode, cause):
    document = document_of(kind)
    document["approximation"]["coefficients"].append([*mode, "1e-300"])
    with pytest.raises(InvalidCertificate, match=cause):
        verify_document(document)


@pytest.mark.parametrize(
    ("forge", "cause"),
    [
        (lambda: json.dumps(changed("radial", {"bounds.Y": "1e-40"})), "bounds.Y is below"),
        (lambda: json.dumps(changed("sign-changing", {"claims.positive": True})), "not positive"),
        (lambda: json.dumps(changed("radial", {"delta.min": float("nan")})), "NaN is not a number"),
        (lambda: json.dumps(changed("radial", {"format": "capssim-certificate/99"})), "its format is"),
        (lambda: text_of("radial")[:-40], "not complete JSON"),
    ],
)
def test_the_command_names_the_cause(tmp_path, forge, cause):
    path = tmp_path / "forged.json"
    path.write_text(forge(), encoding="utf-8")
    result = CliRunner().invoke(main, ["verify", str(path)])
    assert (result.exit_code, type(result.exception)) == (1, SystemExit)
    assert cause in " ".join(result.output.split())
