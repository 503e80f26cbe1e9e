from fractions import Fraction as F

import numpy as np
import pytest
from flint import acb, arb
from panel_oracle import IMAGE, PHI, phi

from capssim.kernel.arithmetic.balls import working_precision
from capssim.kernel.arithmetic.intervals import Intervals
from capssim.kernel.spectral.panels.integrands import Demand, Enclosure, constant_factor, enclose
from capssim.kernel.spectral.panels.tail import DIRECTIONS
from capssim.kernel.statement.evaluation import Balls, Ranges
from capssim.kernel.statement.expression import Power, R, call, expr, gaussian, of, raised
from capssim.kernel.statement.system import constant


def root(formula):
    return raised(formula, Power(F(1, 2)))


def demand(formula, role="function"):
    return Demand(formula, role, 1e-9)


def enclosed(formula, is_ordinary=True):
    """Two panels with two rays. In the first panel r meets 0, and φ does on the second ray."""
    middles, radii = np.array([[4, 1], [5, 2.5]]), np.array([[1, 3], [1, 0.5]])
    ranges = dict.fromkeys([PHI, IMAGE, DIRECTIONS[0]], Intervals.between(middles - radii, middles + radii))
    discs = dict.fromkeys(ranges, np.frompyfunc(lambda x, y: acb(arb(x, y)), 2, 1)(middles, radii))
    ranges[R], discs[R] = Intervals.between([[0], [4]], [[4], [9]]), np.array([[acb(arb(2, 2))], [acb(arb(6.5, 2.5))]])
    with working_precision():
        return enclose(demand(formula), (2, 2), Balls(discs), lambda: Ranges(ranges, continuous=False), is_ordinary)


def test_an_analytic_formula_is_kept_and_has_its_largest_value_as_the_peak():
    found = enclosed(-2 * phi())
    assert np.isnan(found.stand_ins).all() and not found.slack.any()
    assert found.peak == pytest.approx([10, 12])


def test_a_rough_part_gives_way_to_the_middle_of_its_range():
    found = enclosed(phi() - 20 * root(phi()) - 4 * root(of(R)))
    nan = np.nan
    assert found.stand_ins[0] == pytest.approx(np.array([[nan, nan], [nan, -20], [-4, -4]]), nan_ok=True)
    assert np.isnan(found.stand_ins[1]).all()
    assert found.slack == pytest.approx([24, 0])
    assert 6 + 20 * 6**0.5 + 12 <= found.peak[1] <= 75
    assert enclosed(-4 * root(of(R)) - 1).peak[0] == pytest.approx(5)


@pytest.mark.parametrize("symbol", [PHI, IMAGE, DIRECTIONS[0]])
def test_with_many_harmonics_what_depends_on_the_direction_gives_way_to_zero(symbol):
    """A constant in the place of x₁²·√r would have the wrong sign after a quarter turn."""
    found = enclosed(root(of(R)) * of(symbol) ** 2, is_ordinary=False)
    assert not found.stand_ins[0].any() and found.slack[0] == pytest.approx(50)
    assert enclosed(root(of(R)), is_ordinary=False).stand_ins[0] == pytest.approx(1)


@pytest.mark.parametrize("formula", [lambda: phi() ** -1, lambda: call("log", phi())])
def test_what_may_be_undefined_has_an_infinite_slack(formula):
    found = enclosed(formula())
    assert found.slack.tolist() == [np.inf, 0] and np.isfinite(found.peak).all()


def test_terms_that_a_rotation_mixes_or_that_cancel_stay_together():
    first, second = (of(x) ** 2 for x in DIRECTIONS[:2])
    parts = [
        phi() * gaussian(-1) + of(R) + first + gaussian(of(constant("k"))),
        root(of(R)) * (first - second * phi()),
        first / of(R),
        call("sin", phi()),
        gaussian(F(1, 2)) * (call("exp", phi()) - 1),
        gaussian(2) * phi(),
    ]
    whole = demand(sum(parts))
    assert whole.parts == parts and whole.cancelling_rate == F(1, 2)
    assert demand(parts[0]).cancelling_rate == 0 and demand(expr(0)).parts == [expr(0)]
    assert [demand(phi(), role).q for role in ("density", "function", "multiplier")] == [1, 2, 2]


def test_the_steady_part_along_a_curve_has_the_constants_as_factors_only():
    k = of(constant("k"))
    steady, moving = 3 * root(k) * call("cos", of(R)) + 2, call("cos", k * of(R))
    whole = demand(steady + moving + k * phi(), "multiplier")
    assert whole.steady_part(True) == steady + moving and whole.steady_part(False) == steady
    assert constant_factor(steady - 2) == root(k)


def test_enclosures_are_cut_and_joined_by_panel():
    found = enclosed(root(phi()))
    swapped = Enclosure.join([found[np.array([1])], found[np.array([0])]])
    for name in ("stand_ins", "peak", "slack"):
        np.testing.assert_array_equal(getattr(swapped, name), getattr(found, name)[::-1])


def test_terms_cancel_before_a_growing_gaussian_magnifies_them():
    """On the second panel r ≤ 9 and 2 ≤ φ ≤ 6. Term by term, the peak would be far larger."""
    found = enclosed(gaussian(F(1, 10)) * (1000 + phi()) - 1000 * gaussian(F(1, 10)) * call("cos", of(R) / 10**6))
    truth = 6 * np.exp(9**2 / 40)
    assert truth <= found.peak[1] <= 1.1 * truth
