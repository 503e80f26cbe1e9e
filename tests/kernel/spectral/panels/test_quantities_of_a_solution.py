"""The enclosures must hold every function within δ of ū = e^{−z}, whatever the equation."""

from dataclasses import replace
from fractions import Fraction as F
from math import exp, gamma, pi

import pytest
from flint import arb
from general_cases import gaussian_coefficient, leave_unrefined, problem_of, together
from support import claimed, is_sharp

from capssim.kernel.errors import BadInput, ErrorTooLarge, NotProved, Unsupported
from capssim.kernel.interface.claims import Claims
from capssim.kernel.spectral.panels import quantities
from capssim.kernel.spectral.panels.mesh import Mesh
from capssim.kernel.spectral.panels.quantities import Solution
from capssim.kernel.spectral.pointwise import coordinates
from capssim.kernel.spectral.settings import Settings
from capssim.kernel.statement.curve import Curve
from capssim.kernel.statement.expression import expr, of
from capssim.kernel.statement.system import constant
from capssim.kernel.theorems.values import enclose_quantities, enclose_values


def near_gaussian(d=2, delta=F(1, 10**6), **keys):
    return claimed(problem_of(f"{d} u/2", d, **keys), together({0: gaussian_coefficient(d)}), delta)


def enclosure(text, *arguments, **keys):
    ((low, high),) = enclose_quantities(near_gaussian(*arguments, **keys), [text])
    return float(low), float(high)


@pytest.mark.parametrize(
    ("text", "d", "value"),
    [
        ("integral(u)", 1, 2 * pi**0.5),
        ("integral(r^2 u^2)", 2, 4 * pi),
        ("integral(|grad u|^2)", 3, 3 / 4 * (2 * pi) ** 1.5),
        ("integral(x1^2 x2^2 u) + integral(x1 u)", 3, 4 * (4 * pi) ** 1.5),
        ("integral(|u|^(5/2))", 5, (4 * pi / 2.5) ** 2.5),
        ("integral(exp(-z) exp(u))", 2, 4 * pi * (exp(1) - 1)),
        ("integral(|u - 1/2| exp(-z))", 2, pi),
        ("integral(exp(-z)/r)", 3, 8 * pi),
        ("sqrt(integral(u))/u(2) + log(u(0))", 2, (4 * pi) ** 0.5 * exp(1)),
    ],
)
def test_closed_forms(text, d, value):
    low, high = enclosure(text, d)
    assert low < value < high < low + 1e-3 * value


@pytest.mark.parametrize("claims", [Claims(positive=True), Claims(positive_components=("u",))])
def test_the_entropy_of_a_solution_that_is_known_to_be_positive(claims):
    ((low, high),) = enclose_quantities(replace(near_gaussian(), claims=claims), ["integral(u log(u))"])
    assert low < -4 * pi < high < low + F(1, 100)
    with pytest.raises(Unsupported):
        enclosure("integral(u log(u))")


@pytest.mark.parametrize("text", ["u log(|u| - u)", "u log(u) + exp(-z) abs(u - |u|)^(-pi)"])
def test_a_divisor_that_vanishes_at_a_positive_solution_is_refused(text):
    with pytest.raises(Unsupported):
        enclose_quantities(replace(near_gaussian(), claims=Claims(positive=True)), [f"integral({text})"])


def test_an_integrand_without_the_symmetry_of_the_class():
    certificate = claimed(problem_of("3 u/2", symmetry="dipole"), together({(1, 0, 0): 1}), F(1, 10**6))
    ((low, high),) = enclose_quantities(certificate, ["integral((x1 + x1^2 + x2) u^2)"])
    assert low < 3 * pi < high < low + F(1, 100)


@pytest.mark.parametrize("d", [1, 3])
def test_the_error_of_a_mass_is_attained_by_the_lowest_mode(d):
    """∫u dx = Z⟨e^{−z}, u⟩."""
    low, high = enclosure("integral(u)", d, F(1, 100))
    assert is_sharp((high - low) / 2, (4 * pi) ** (d / 2) / gamma(d / 2) ** 0.5 / (d / 2) / 100, 1.15)


def test_the_slack_of_the_mesh_widens_an_integral(monkeypatch):
    monkeypatch.setattr(Mesh, "slack", lambda *_: arb(1, 1))
    low, high = enclosure("integral(u)", 2, F(1, 4))
    assert is_sharp((high - low) / 2, 4 * pi * (2 + 1 / 4), 1.02)


def test_enclosures_keep_the_accuracy_of_delta():
    certificate = claimed(problem_of("u"), together({0: 1}), F(1, 10**45))
    for low, high in enclose_quantities(certificate, ["integral(u^2)", "u(1/3)"]):
        assert F(1, 10**45) < high - low < F(1, 10**43)


@pytest.mark.parametrize(
    ("text", "d", "cause"),
    [
        ("integral(1 + u)", 2, "does not decay"),
        ("integral(x1)", 2, "does not decay"),
        ("integral(exp(z) u)", 2, "does not decay"),
        ("integral(log(u) exp(-z))", 2, "not defined where u is near 0"),
        ("integral(u/r^2)", 2, "unbounded or undefined at some point"),
        ("integral(exp(-z)/(u - 1/2))", 2, "unbounded or undefined at some point"),
        ("integral(exp(z/2) u)", 2, "does not control it"),
        ("integral(u^10)", 5, "does not control it"),
        ("integral(|grad u|^6)", 3, "does not control it"),
    ],
)
def test_an_integral_that_may_diverge_is_refused(monkeypatch, text, d, cause):
    leave_unrefined(monkeypatch)
    with pytest.raises(Unsupported, match=cause):
        enclosure(text, d)


def test_a_vortex_allows_only_polynomials_in_the_gradient():
    certificate = claimed(problem_of("3 u/2", symmetry={"vortex": 1}), together({(1, 0, 0): 1}), F(1, 10**6))
    with pytest.raises(Unsupported, match="does not control it"):
        enclose_quantities(certificate, ["integral(|u'^2 - 25| exp(-z))"])


def test_an_unknown_lies_within_delta_over_its_weight():
    problem = problem_of("a u", unknowns={"a": 1}, constraints=["u(0) = 1"])
    certificate = claimed(problem, together({0: 1}, constants=[3]), F(1, 100))
    certificate = replace(certificate, settings=Settings(0, 16, "panels", (F(1, 4),)), delta_max=F(1))
    (low, high), (least, most) = enclose_quantities(certificate, ["a", "integral(a exp(-z))"])
    assert is_sharp((most - least) / 2, 4 * pi * 0.04, 1.25)
    assert low <= F(296, 100) < low + 1e-9 and high - 1e-9 < F(304, 100) <= high


def test_an_absolute_value_may_meet_0_but_a_divisor_may_not():
    assert enclosure("|u(0) - 1|", 2, F(1, 100)) == pytest.approx((0, pi / 6**0.5 / 100))
    for text in ("1/(u(0) - 1)", "log(u(0) - 2)"):
        with pytest.raises(NotProved, match="may be undefined"):
            enclosure(text)


@pytest.mark.parametrize("d", [4, 5, 9])
def test_values_in_high_dimensions_at_the_origin_too(d):
    points = [F(0), F(1, 10**30), F(1, 2), F(3)]
    found = enclose_values(near_gaussian(d, F(1, 10**12)), [[r] for r in points])
    for r, (low, high), most in zip(points, found, (1e-5, 1e-5, 1e-9, 1e-11), strict=True):
        assert low < exp(-(r**2) / 4) < high < low + most


def test_without_a_bound_at_the_origin_other_points_still_have_theirs(monkeypatch):
    def refuse(*_):
        raise ErrorTooLarge("no")

    monkeypatch.setattr(quantities, "origin_caps", refuse)
    low, high = enclosure("u(1/2)", 6)
    assert (high - low) / 2 == pytest.approx((32 / 6) ** 0.5 * 2 * exp(-1 / 32) / 10**6)
    with pytest.raises(ErrorTooLarge, match="at the origin"):
        enclosure("u(0)", 6)


def test_each_component_of_a_system_by_name():
    problem = problem_of({"u": "u", "v": "3 v/2"}, symmetry={"u": "radial", "v": "dipole"})
    certificate = claimed(problem, together({0: 3}, {(1, 0, 0): 1}), F(1, 10**9))
    for name, point, value in ((None, [F(2)], 3 / exp(1)), ("v", [F(-2), F(0)], -(2**0.5) / exp(1))):
        ((low, high),) = enclose_values(certificate, [point], name)
        assert low < value < high < low + 1e-8
    assert coordinates(certificate, [F(2)]) == (2, 0)
    with pytest.raises(BadInput):
        coordinates(certificate, [F(2)], "v")
    for name, cause in (("v", "a point with 2 coordinates"), ("w", "no component 'w'")):
        with pytest.raises(BadInput, match=cause):
            enclose_values(certificate, [[F(2)]], name)


def test_an_error_counts_with_the_upper_end_of_its_ball(monkeypatch):
    monkeypatch.setattr(quantities, "value_errors", lambda *_: [arb(1, 1)])
    assert enclosure("u(0)") == pytest.approx((-1, 3))


def test_the_parameter_of_a_branch_is_known_exactly():
    system = replace(problem_of("u").system, parameter="b")
    solution = Solution(system, Curve([together({0: 1})], (expr(2), expr(2))), F(1), {})
    assert solution.enclose([of(constant("b"))]) == [(2, 2)]
