"""Problems on ℝ^d by `method: ode`: against known values, and against the methods in H²(μ)."""

import json
from dataclasses import replace
from fractions import Fraction as F
from functools import cache
from pathlib import Path

import pytest
from cli.harness import run
from flint import arb
from ode_cases import FOLDER

import capssim
from capssim.inputs.config import request_from_mapping
from capssim.kernel.shooting.remainders import bound_of
from capssim.kernel.shooting.series.expanders import GermExpander
from capssim.kernel.shooting.series.germs import Germ
from capssim.kernel.shooting.series.models import Model
from capssim.kernel.shooting.series.numbers import Numbers, Unbounded
from capssim.kernel.statement.expression import call, gaussian, of
from capssim.kernel.statement.system import field
from capssim.kernel.theorems.certificate_json import format_certificate, parse_certificate
from capssim.kernel.theorems.values import enclose_quantities, enclose_values

RELEASED = Path(__file__).parents[1] / "released"
HEAT = {"equation": "heat", "d": 3, "p": 3, "epsilon": -1}
CUSTOM = {"equation": "custom", "d": 2}
TRAP = {"equation": "gross_pitaevskii", "d": 1, "beta": 10}
CONFIGS = {
    "odd": HEAT | {"d": 1, "symmetry": "odd"},
    "vortex": {"equation": "schrodinger", "d": 2, "p": 3, "epsilon": -1, "omega": -3, "symmetry": {"vortex": 1}},
    "burgers": {"equation": "burgers"},
    "sine": CUSTOM | {"f": "2 sin(u)"},
    "source": CUSTOM | {"f": "u/4 - u^3 + exp(-r^2/2)"},
    "nodal source": CUSTOM | {"f": "u/4 - u^3 + (3 - r^2) exp(-r^2/4)"},
    "conserved": CUSTOM | {"f": "u + 2 u^2 + 2 r u u'", "constraints": ["integral(u) = 1"]},
    "value": CUSTOM | {"f": "a u - u^3", "unknowns": {"a": 1.5}, "constraints": ["u(1,1) = 1/2"], "guess": 1},
    "condensate": TRAP | {"d": 2, "beta": 100, "symmetry": {"vortex": 2}},
    "given mu": TRAP | {"d": 3, "mu": 6},
    "system": CUSTOM | {"f": {"u": "3u/5 + v^2", "v": "4v/5 + u^3"}},
    "coulomb": CUSTOM | {"f": "u/(4r) + u^3"},
}


def slow(*values):
    return pytest.param(*values, marks=pytest.mark.slow)


@cache
def by_shooting(name):
    return capssim.prove(CONFIGS[name] | {"method": "ode"})


CASES = {
    "two zeros": (HEAT | {"zeros": 2, "delta": "1e-25"}, "1e-20", {"u(0)": "43.9735873898813688172"}),
    "five zeros": (HEAT | {"zeros": 5, "delta": "1e-25"}, "1e-20", {"u(0)": "274.510733260440836402"}),
    "gradient": (
        CUSTOM | {"f": "u/2 + u^3 - |grad u|^(3/2)/2", "guess": 2, "delta": "1e-20"},
        "1e-16",
        {"u(0)": "2.16444671344"},
    ),
    "nodal square": (HEAT | {"p": 2, "zeros": 1, "delta": "1e-20"}, "1e-16", {"u(0)": "15.1305562754"}),
    "sextic": (
        TRAP | {"potential": "x^6", "method": None},
        "1e-8",
        {"mu": "5.301622266254", "energy": "3.178622922721"},
    ),
}


@pytest.mark.parametrize("name", [*map(slow, list(CASES)[:-1]), "sextic"])
def test_a_known_profile(name):
    config, width, values = CASES[name]
    certificate = capssim.verify(parse_certificate(format_certificate(capssim.prove({"method": "ode"} | config))))
    assert certificate.delta_min <= F(config.get("delta", "1e-12"))
    assert (certificate.claims.zeros, certificate.claims.in_h2) == (config.get("zeros", 0), True)
    for (low, high), value in zip(enclose_quantities(certificate, list(values)), values.values(), strict=True):
        digit = F(1, 10 ** len(value.partition(".")[2]))
        assert low - digit <= F(value) <= high + digit and high - low <= F(width)


@pytest.mark.parametrize(
    ("name", "point", "quantities"),
    [
        ("odd", [-1], ["u(-1/2)", "integral(x u)", "integral(u'^2 + u^3)"]),
        ("vortex", [1, 1], ["phi(2)", "u(1,-2)", "integral(|grad u|^2)", "integral(phi^2)"]),
        ("burgers", [3], ["u(0)", "integral(u)"]),
        slow("sine", [0], ["integral(sin(u))"]),
        slow("nodal source", [2, 3], ["integral(x1^2 u)"]),
        slow("conserved", [1], ["u(0)", "integral(u)"]),
        slow("value", [0], ["a", "u(1,1)"]),
        slow("condensate", [1, 1], ["mu", "energy", "rms", "psi(2)"]),
        slow("given mu", [1, 2, 2], ["mass", "energy"]),
        slow("system", [1], ["v(0)", "integral(u v)"]),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_quantities_mean_what_they_mean_in_the_weighted_space(name, point, quantities):
    released = {"odd": "heat_odd", "vortex": "vortex", "burgers": "burgers"}.get(name)
    other = capssim.load(RELEASED / "format-1" / f"{released}.json") if released else capssim.prove(CONFIGS[name])
    ours, theirs = (
        enclose_quantities(own, quantities) + enclose_values(own, [list(map(F, point))])
        for own in (by_shooting(name), other)
    )
    for (low, high), (their_low, their_high) in zip(ours, theirs, strict=True):
        assert max(low, their_low) <= min(high, their_high) and high - low < 1e-10 and their_high - their_low < 1e-5
    assert by_shooting(name).claims.in_h2 and by_shooting(name).claims.positive == other.claims.positive


@pytest.mark.parametrize(
    ("keys", "values"),
    [
        ({"beta": -1, "mass": 4, "trap": 0}, {"mu": -2, "psi(0)": 2, "energy": F(-8, 3)}),  # ψ = 2/cosh 2x
        slow({"d": 3, "beta": 0, "trap": 0, "potential": "-1/r"}, {"mu": F(-1, 2), "rms^2": 3}),  # hydrogen
        (
            {"d": 2, "beta": 0, "trap": 3, "rotation": "1/2", "symmetry": {"vortex": 2}, "method": "ode"},
            {"mu": 8, "energy": 8, "rms": 1, "angular_momentum": 2},
        ),
    ],
    ids=["soliton", "hydrogen", "rotating"],
)
def test_a_closed_form_in_another_trap(keys, values):
    certificate = capssim.verify(parse_certificate(format_certificate(capssim.prove(TRAP | keys))))
    for (low, high), value in zip(enclose_quantities(certificate, list(values)), values.values(), strict=True):
        assert low <= value <= high < low + 1e-9


def test_the_schrodinger_profile_is_small_far_out():
    ((low, high),) = enclose_values(by_shooting("vortex"), [[F(60)]])
    assert -1e-20 < low <= 0 < high < 1e-20


def claiming(name, **claims):
    return replace(by_shooting(name), claims=replace(by_shooting(name).claims, **claims))


def test_a_solution_outside_the_weighted_space_is_not_said_to_lie_in_it():
    """Lu is about u(0)/(4r), whose square has no integral in the plane."""
    assert not capssim.verify(by_shooting("coulomb")).claims.in_h2
    with pytest.raises(capssim.InvalidCertificate, match="claims.in_h2"):
        capssim.verify(claiming("coulomb", in_h2=True))


def test_only_a_problem_in_space_can_claim_the_weighted_space():
    document = json.loads(min(FOLDER.glob("*.json")).read_text("utf-8"))
    with pytest.raises(capssim.InvalidCertificate, match="does not belong"):
        capssim.verify(parse_certificate(json.dumps(document | {"claims": {"in_h2": True}})))
    document = json.loads((RELEASED / "format-1" / "burgers.json").read_text("utf-8"))
    with pytest.raises(capssim.InvalidCertificate, match="unknown field 'in_h2'"):
        parse_certificate(json.dumps(document | {"claims": {"in_h2": True}}))


@pytest.mark.parametrize("name", ["odd", "vortex"])
def test_a_positive_radial_factor_is_no_positive_profile(name):
    with pytest.raises(capssim.InvalidCertificate, match="is not positive"):
        capssim.verify(claiming(name, positive=True))


def test_an_even_profile_may_have_no_corner():
    """u′(0) = −u(0)/4 balances the two singular terms, so the solution on the half line is no solution on the line."""
    config = {"equation": "custom", "d": 1, "f": "(u' + u/4)/r + u/4 + u^3", "method": "ode", "guess": 1}
    with pytest.raises(capssim.NotProved, match=r"u′\(0\) = 0 cannot be shown"):
        capssim.prove(config)


def test_a_source_of_one_sign_gives_the_tail_that_sign():
    assert by_shooting("source").claims.positive
    # This source turns negative at r = 40, far out in the tail, and the solution changes at no digit that is kept.
    turning = replace(by_shooting("source").problem, f="u/4 - u^3 + exp(-r^2/2) - exp(-400 - r^2/4)")
    forged = replace(by_shooting("source"), problem=turning)
    assert capssim.verify(replace(forged, claims=replace(forged.claims, positive=False, zeros=None)))
    with pytest.raises(capssim.InvalidCertificate, match="sign of u is not known in the tail"):
        capssim.verify(forged)


@pytest.mark.parametrize(
    ("keys", "method"),
    [
        (TRAP, "sharp"),
        (TRAP | {"potential": "x^6"}, "ode"),
        (TRAP | {"beta": None, "g": "(1 + x^2) psi^3"}, "ode"),
        (CUSTOM | {"f": "u^3 - r^2 u"}, "ode"),
    ],
)
def test_shooting_is_taken_unasked_only_where_the_others_cannot_pose_the_problem(keys, method):
    request = request_from_mapping(keys)
    assert request.method == method and any("method: ode" in own for own in request.remarks) == (method == "ode")


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        (TRAP | {"potential": "x^6", "method": "sharp"}, "a bounded weight"),
        (TRAP | {"potential": "x^6", "n": 40}, "a bounded weight"),
        (TRAP | {"potential": "-x^6"}, "a bounded weight"),
        (TRAP | {"potential": "x^6", "symmetry": "none"}, "a bounded weight"),
        (CUSTOM | {"f": "exp(u)"}, "Gaussian weight"),
        (CUSTOM | {"f": "u^3 + |u|"}, "differentiable"),
        (CUSTOM | {"f": "u^3 + u/(r - 1)"}, "divisor"),
        (CUSTOM | {"f": "log(u)", "method": "ode"}, "not defined where u = 0"),
        (HEAT | {"d": 2, "symmetry": "dipole", "method": "ode"}, "one harmonic"),
        (HEAT | {"n": 20, "method": "ode"}, "takes no n"),
    ],
)
def test_a_refusal_of_either_method(keys, cause):
    with pytest.raises(capssim.BadInput, match=cause):
        request_from_mapping(keys)


def test_a_method_that_gives_up_suggests_shooting():
    with pytest.raises(capssim.NotProved, match="`method: ode`"):
        capssim.prove(CUSTOM | {"d": 5, "f": "3u - u^7"})


@pytest.mark.slow
@pytest.mark.parametrize(
    ("keys", "quantity", "value"),
    [
        (HEAT | {"d": 2, "guess": [[0, 0, -1.5]]}, "u(0)", -1.33665),
        (TRAP | {"d": 3, "beta": 10**4}, "mu", 21.44603),
        (TRAP | {"beta": 0, "zeros": 3, "symmetry": "odd"}, "mu", 7.5),
    ],
)
def test_a_start(keys, quantity, value):
    ((low, high),) = enclose_quantities(capssim.prove(keys | {"method": "ode"}), [quantity])
    assert value - 1e-5 < low <= high < value + 1e-5


def test_the_commands_word_it_as_a_problem_in_space(tmp_path):
    capssim.save(by_shooting("vortex"), path := tmp_path / "vortex.json")
    shown = " ".join(run("show", path).stdout.split())
    assert all(words in shown for words in ("Consider on ℝ²", "φ = g(r) exp(iθ)", "u* lies in H²(μ)", "has no zero"))
    assert "\\begin{theorem}" in run("show", path, "--latex").stdout
    assert run("eval", path, "--at", "3,4").stdout.split()[-1] == run("eval", path, "--at", "5").stdout.split()[-1]
    (line,) = (own for own in capssim.plot(by_shooting("odd"), extent=2).axes[0].lines if len(own.get_xdata()) > 2)
    assert line.get_ydata()[0] == pytest.approx(float(capssim.evaluate(by_shooting("odd"), -2).lower))


def test_a_growing_gaussian_is_bounded_by_the_mean_value():
    """For |v| ≤ τ³/1000, e^{z/2}·sin(e^{−z/2}v) is as large as v but for a factor that is nearly 1."""
    v, numbers = field("u"), Numbers({}, 64)
    expander = GermExpander({v: Germ(Model.bounded(arb("0.001"), 3))}, numbers, 8, F(10), F(-2))
    size, order = bound_of(expander(gaussian(F(1, 2)) * call("sin", gaussian(F(-1, 2)) * of(v))))
    assert order == 3 and 0.000999 < size < 0.00101
    with pytest.raises(Unbounded):
        expander(gaussian(F(1, 2)) * call("cos", gaussian(F(-1, 2)) * of(v)))


def test_theorem_names_a_coefficient_that_the_equation_leaves_free(tmp_path):
    """The first term cancels the Laplacian's 2u′/r. So each small u′(0) has a solution, all of them in one tube."""

    def words(certificate):
        (path := tmp_path / "c.json").write_text(format_certificate(certificate))
        return " ".join(run("show", path).stdout.split())

    config = {"equation": "custom", "method": "ode", "d": 3, "f": "-2 u'/r + u^3/(1 + r) - u/2", "guess": 1.6}
    assert "The series of φ at 0 has no term in r." in words(capssim.prove(config))
    assert "has no term" not in words(by_shooting("coulomb"))
