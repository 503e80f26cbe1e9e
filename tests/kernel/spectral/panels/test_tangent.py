"""Bounds along a curve, on a branch that is known exactly."""

from dataclasses import replace
from fractions import Fraction as F

import numpy as np
import parabola
import pytest
from flint import arb
from support import is_sharp

from capssim.kernel.spectral.panels import tangent
from capssim.kernel.spectral.panels.rows import RowBounds
from capssim.kernel.spectral.panels.tangent import distance, speed, tangent_error
from capssim.kernel.spectral.panels.uniform import chebyshev_nodes, sup_between
from capssim.kernel.statement.curve import Curve
from capssim.kernel.statement.expression import Integral, Value, expr, gaussian, of
from capssim.kernel.statement.subspaces import Symmetry
from capssim.kernel.statement.system import constant, field

pytestmark = pytest.mark.usefixtures("precise")
SMALL = F(1, 10**5)


def at_nodes(function, count):
    return [abs(function(sigma)) for sigma in chebyshev_nodes(count)]


@pytest.mark.parametrize(("degree", "count"), [(1, 2), (2, 4), (3, 12), (5, 10)])
def test_a_chebyshev_polynomial_attains_the_bound_of_ehlich_and_zeller(degree, count):
    assert is_sharp(sup_between(at_nodes(lambda x: x.chebyshev_t(degree), count), arb(0), degree).upper(), 1, 1.000001)


@pytest.mark.parametrize("count", [2, 5, 9])
def test_what_vanishes_at_every_node_is_bounded_by_its_size_on_the_ellipse(count):
    values = at_nodes(lambda x: x.chebyshev_t(count), count)
    peak = (4.0**count + 4.0**-count) / 2
    formula = min(2 * peak * 4.0**-n / 3 * (1 + 1 / np.cos(np.pi * n / (2 * count))) for n in range(count))
    assert formula > 1 and float(sup_between(values, arb(peak))) == pytest.approx(formula)


def test_with_too_few_nodes_or_no_peak_there_is_no_bound():
    assert not sup_between([arb(1)] * 3, arb(0), 3).is_finite() and not sup_between([arb(1)] * 3, arb.nan()).is_finite()


@pytest.mark.parametrize(("wobble", "bend", "error"), [(SMALL, 0, 2 * SMALL), (0, SMALL, SMALL / 2)])
def test_delta_lies_just_above_the_largest_error_along_the_segment(wobble, bend, error):
    """The second mode has the eigenvalue 2, and k the weight 1/2."""
    bounds = parabola.estimates_of("0.8", "1.3", wobble, bend).bounds
    assert is_sharp(bounds.y / (1 - bounds.z1), float(error), 6)


def test_distance_and_speed_are_in_the_weighted_norm():
    found = parabola.estimates_of("0.8", "1.3").uniform
    system, weights = found.system, {constant("c"): F(2), constant("k"): F(1, 2)}
    pair = [(parabola.term(3, 1, 5, second=2), 1), (parabola.term(1, 2, 1, second=-1), -1)]
    assert float(distance(system, weights, pair)) == pytest.approx(np.linalg.norm([2, 2 * 3, 2 * 1, 4 / 2]))
    fastest = 0.25 * np.linalg.norm([1, 2, (2 - 2 * 1.3) / 2])
    assert is_sharp(speed(system, weights, found.curve), fastest, 1.2)


@pytest.mark.parametrize(("wobble", "bend", "error"), [(SMALL, 0, 18 * SMALL), (0, SMALL, 9 * SMALL / 2)])
def test_the_error_of_the_tangent_lies_just_above_the_true_one(wobble, bend, error):
    """T₃′ is 9 at the ends."""
    estimates = parabola.estimates_of("0.8", "1.3", wobble, bend)
    assert is_sharp(tangent_error(estimates.uniform, estimates.bounds.z1, F(0)), float(error), 10)


def test_the_error_of_the_tangent_is_what_its_formula_says():
    found = parabola.estimates_of("0.8", "1.3", 0, SMALL).uniform
    plain, pace = tangent_error(found, F(0), F(0)), speed(found.system, found.parts.weights, found.curve)
    # Only the first constraint has a residual: SMALL·T₃, and its gain takes that to the norm.
    assert is_sharp(plain, 9 * float(SMALL) * float(found.gains.constraints[0]), 1.6)
    assert float(tangent_error(found, F(1, 2), F(1, 4))) == pytest.approx(float((plain + pace / 4) * 4))


def test_the_tangent_of_an_exact_curve_has_almost_no_error():
    assert tangent_error(parabola.estimates_of("0.8", "1.3").uniform, F(0), F(0)) < 1e-5


def test_the_equations_for_the_tangent_follow_integrals_and_leave_out_leaks():
    problem = replace(
        parabola.problem(),
        d=1,
        symmetry=Symmetry("none"),
        f="u/2 - k u u'",
        unknowns=(),
        constraints=("integral(u^2) = 1",),
    )
    system = problem.reading.system_along("u(0)")
    primed, _ = tangent._differentiated(system, Curve([parabola.term(1, 1)] * 2, (expr(1), expr(4))))
    u, slope, k, du, dslope, dk = map(
        of, (field("u"), field("u", 1), constant("k"), field("u'"), field("u'", 1), constant("k'"))
    )
    assert primed.sides == {"u'": du / 2 - gaussian(F(-1, 2)) * (dk * u * slope + k * du * slope + k * u * dslope)}
    assert primed.constraints == (of(Integral(2 * gaussian(-1) * u * du)), of(Value("u'", (F(0),))) - F(3, 2))


def test_the_slack_of_the_tangents_equations_is_added(monkeypatch):
    found = parabola.estimates_of("0.8", "1.3").uniform
    monkeypatch.setattr(tangent.Residuals, "residual_slack", lambda *_: RowBounds(arb(1), [arb(2), arb(4)]))
    truth = float(sum(gain * 2**i for i, gain in enumerate(found.gains)))
    assert float(tangent._tangent_defect.__wrapped__(found)) == pytest.approx(truth, rel=1e-4)


def test_the_residual_of_the_tangent_counts_by_its_norm(monkeypatch):
    found = parabola.estimates_of("0.8", "1.3").uniform
    monkeypatch.setattr(tangent.Sample, "integral", lambda *_: arb(10**4))
    assert is_sharp(tangent._tangent_defect.__wrapped__(found), 100 * float(found.gains.equations), 1.3)
