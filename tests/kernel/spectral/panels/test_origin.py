"""Each problem here has the solution φ* = e^{−z/2}."""

from fractions import Fraction as F

import numpy as np
import oracle
import pytest
from general_cases import at_working_precision, gaussian_coefficient, problem_of, together  # noqa: F401
from scipy.integrate import quad
from support import is_sharp

from capssim.kernel.arithmetic.intervals import Intervals
from capssim.kernel.errors import ErrorTooLarge
from capssim.kernel.spectral.panels import origin
from capssim.kernel.spectral.panels.origin import _integrated, _within, origin_caps
from capssim.kernel.spectral.panels.shells import pointwise_bound
from capssim.kernel.statement.curve import Curve
from capssim.kernel.statement.evaluation import PowerLaw
from capssim.kernel.statement.expression import R
from capssim.kernel.statement.system import constant, field, image

U, SLOPE = field("u"), field("u", 1)


@pytest.mark.parametrize(("exponent", "factor"), [(0, 1), (1.25, 1), (1.5, 1), (1.75, 40), (2, 4), (2.5, 1), (4.5, 1)])
def test_integrating_a_power_from_the_origin(exponent, factor):
    """Where ε is small, Hφ = M(ε/r)^γ is −Δφ = M(ε/r)^γ, which attains the bounds."""
    d, radius, size, at_edge = 5, 0.01, 3e4, 0.125
    value, slope = _integrated(PowerLaw(size, exponent), d, radius, at_edge)
    assert slope.exponent == pytest.approx(max(exponent - 1, 0))
    y = np.geomspace(1e-30 if exponent > 2 else 1e-60, 1, 300)
    flux = quad(lambda s: size * s ** (d - 1 - exponent), 0, 1)[0] * radius
    rises = -np.log(y) if exponent == 2 else (1 - y ** (2 - exponent)) / (2 - exponent)
    for found, truth, most in (
        (slope, flux * y ** (1 - exponent), 1),
        (value, at_edge + flux * radius * rises, factor),
    ):
        assert is_sharp((found.size * y**-found.exponent / truth).min(), 1, most * 1.1)


@pytest.mark.parametrize(("source", "at_edge"), [((1, 5), 0), ((1, 6), 0), ((np.inf, 0), 0), ((1, 0), np.inf)])
def test_what_is_not_integrable_has_no_bound(source, at_edge):
    assert [found.size for found in _integrated(PowerLaw(*source), 5, 0.01, at_edge)] == [np.inf, np.inf]


def caps_within(system, delta, radius, value=1.0, image_value=0.0):
    ranges = {U: value, SLOPE: 0.0, image("u"): image_value}
    return _within(
        system, {R: Intervals.between(0, radius)} | {s: Intervals.exact(x) for s, x in ranges.items()}, delta, radius
    )


def test_a_linear_equation_has_the_fixed_point_of_the_rounds():
    """|He| ≤ |4(1 + e) − 1|, so that e = edge + (3 + 4e)ε²/(2d), up to the last round."""
    system, radius = problem_of("4 u", 7).system, 0.125
    edges = [pointwise_bound(system, symbol, np.array([1, radius]))[0][1] * 1e-6 for symbol in (U, SLOPE)]
    caps = caps_within(system, F(1, 10**6), radius, image_value=1.0)
    error = (edges[0] + 3 * radius**2 / 14) / (1 - 4 * radius**2 / 14)
    assert is_sharp(caps[U], error, 1.11)
    assert is_sharp(caps[SLOPE], (3 + 4 * error) * radius / 7, 1.11)
    assert caps_within(system, F(1), radius)[SLOPE] >= 1e6 * edges[1] * (1 - 1e-9)


def test_the_first_round_starts_from_the_singular_bounds(monkeypatch):
    sources = []
    monkeypatch.setattr(
        origin, "_integrated", lambda source, *rest: sources.append(source) or _integrated(source, *rest)
    )
    for d, exponent in ((4, 2**-7), (6, 1)):
        system, sources[:] = problem_of("u^2", d).system, []
        caps_within(system, F(1, 1000), 0.125, value=2.0)
        first = pointwise_bound(system, U, np.array([0.125]))[0][0] / 1000
        assert sources[0] == pytest.approx(((2 + first) ** 2, 2 * exponent))


def test_a_supercritical_power_gives_no_bound():
    assert caps_within(problem_of("u^2", 7).system, F(1, 10**6), 0.125)
    assert caps_within(problem_of("u^3", 7).system, F(1, 10**6), 0.125) is None
    assert caps_within(problem_of("|grad u|^(13/2)", 3).system, F(1, 10**6), 0.125) is None


@pytest.mark.parametrize(("d", "factor"), [(4, 30), (5, 300), (7, 300)])
def test_the_caps_hold_an_error_that_peaks_at_the_origin(d, factor):
    system = problem_of(f"{d} u/2 + u^2 - exp(-2z)", d).system
    peak = np.array([oracle.mode(d, 0, m, np.zeros(1))[0].item() / (d / 2 + m) for m in range(12)])
    error = 1e-5 * peak / np.linalg.norm(peak) / (d / 2 + np.arange(12))
    u = together({m: F(c) + (gaussian_coefficient(d) if m == 0 else 0) for m, c in enumerate(error)})
    caps = origin_caps(system, Curve([u]), F(10001, 10**9), {})
    r = np.linspace(0, 3, 50)
    jet = sum(c * oracle.mode(d, 0, m, r) for m, c in enumerate(error))
    assert is_sharp(caps[U], abs(jet[0]).max(), factor)
    assert caps[SLOPE] > abs(jet[1] - r * jet[0] / 4).max()


def gaussian_caps(delta, weight=F(1)):
    system = problem_of("a u", 5, unknowns={"a": 1}, constraints=["a = 5/2"]).system
    u = together({0: gaussian_coefficient(5)}, constants=["5/2"])
    return origin_caps(system, Curve([u]), delta, {constant("a"): weight})


def test_the_error_at_the_origin_is_a_power_of_delta():
    assert F(1, 10**12) < gaussian_caps(F(1, 10**12))[U] < 20 * 1e-12 ** (8 / 9)


def test_the_ranges_of_a_panel_are_those_within_its_radius(monkeypatch):
    seen = []
    monkeypatch.setattr(origin, "_approx_best", lambda caps_within, *_: caps_within(0.125))
    monkeypatch.setattr(origin, "_within", lambda *arguments: seen.extend(arguments) or {})
    gaussian_caps(F(1, 100), F(1, 4))
    _, ranges, _, radius = seen
    assert (ranges[R].low, ranges[R].high) == (0, radius)
    assert np.exp(-(radius**2) / 8) - 0.01 < ranges[U].low <= np.exp(-(radius**2) / 8)
    assert (ranges[constant("a")].low, ranges[constant("a")].high) == (pytest.approx(2.46), pytest.approx(2.54))


def test_too_large_a_delta_is_refused(monkeypatch):
    monkeypatch.setattr(origin, "_approx_best", lambda caps_within, half, _: caps_within(half))
    with pytest.raises(ErrorTooLarge, match="at the origin"):
        origin_caps(problem_of("u^2", 5).system, Curve([together({0: 1})]), F(10**400), {})
