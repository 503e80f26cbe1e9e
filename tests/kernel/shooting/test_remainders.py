"""The linear bound at an end, against the suprema that its entries stand for."""

from fractions import Fraction

import numpy as np
import pytest
from flint import arb, arb_poly
from ode_cases import end_of, problem

from capssim.kernel.shooting.profile import Remainder
from capssim.kernel.shooting.remainders import Bound, NoContraction, Remainders, bound_of, least
from capssim.kernel.shooting.series.germs import Germ
from capssim.kernel.shooting.series.models import Model

pytestmark = pytest.mark.usefixtures("precise")


def linear(end, lowered=0):
    with end.setting.wide.precision(end.terms):
        return Remainders(end.equation, end.tube, end.series.remainders, lowered)


def fast_pair(weights=(5, 5)):
    posed = problem((("u", "u'' = u + v'/10 + v/20"), ("v", "v'' = 4v + u'/5")), "1")
    roots = [(Fraction(root), Fraction(0)) for root in (99, 201)]
    return end_of(posed, 100, -1, [[], []], [Remainder(k, "value", m, 1) for k, m in zip(weights, roots, strict=True)])


@pytest.mark.parametrize("lowered", [0, 2])
def test_each_entry_of_the_contraction_is_just_above_its_supremum(lowered):
    """With r = 100/τ, θ²u = r²·u″ − θu and u′ = −θu/r. The roots are off on purpose."""
    weight, true = 5 - lowered, np.zeros((4, 4))
    for tau in np.geomspace(1e-9, 1, 200):
        r, m = 100 / tau, np.array([99, 201]) / tau
        a, b = np.array([[-1, -r / 10], [-r / 5, -1]]), r * r * np.array([[1, 1 / 20], [0, 4]])
        margins = (weight - 1 - np.diag(a) + m)[:, None]
        by_value, by_slope = b + (a - np.diag(m - 1)) * m, a - np.diag(np.diag(a))
        rows = [[np.zeros((2, 2)), np.diag(1 / tau / (m - weight))], [by_value * tau / margins, by_slope / margins]]
        true = np.maximum(true, abs(np.block(rows)))
    found = linear(fast_pair(), lowered).contraction
    assert (true <= found * (1 + 1e-6)).all() and (found <= 1.06 * true + 1e-100).all()
    assert found[0, 2] == pytest.approx(true[0, 2])


def test_the_remainder_and_its_derivative_must_tend_to_zero():
    with pytest.raises(NoContraction, match="too small"):
        linear(fast_pair((3, 5)), 2)


def skewed(weight):
    """A is [[3, 3], [1, 1]], so the larger eigenvalue of its symmetric part is 2 + √5."""
    posed = problem("u'' = (2 re(u') + 3 im(u') + i re(u'))/r", "1")
    return end_of(posed, 1, 1, [[1], [0]], [Remainder(weight)])


def test_the_gain_of_a_complex_mode_counts_the_symmetric_part():
    found = linear(skewed(10)).bounds({"u": [Bound(np.array([3.0]), 10)]}, {"u": np.zeros(1)})
    y, z = found["u"][:, 0]
    assert 3 / (8 - 5**0.5) <= z == pytest.approx(3 / 5) and y == pytest.approx(z / 10)


def test_each_part_of_a_complex_mode_needs_its_margin():
    with pytest.raises(NoContraction, match="outgrow"):
        linear(skewed(4))


def test_a_complex_slope_has_the_order_of_its_largest_entry():
    """Only one entry of B has a pole, and nothing holds it."""
    end = end_of(problem("u'' = re(u)/1000 + i im(u)/r^3", "1"), 1, -1, [[], []], [Remainder(9)])
    with pytest.raises(NoContraction, match="outgrow"):
        linear(end)


def test_every_component_must_contract():
    posed = problem((("u", "u'' = 0"), ("v", "v'' = 1000 (v - 1)/r^2")), "1")
    with pytest.raises(NoContraction, match="no contraction"):
        linear(end_of(posed, 1, 2, [[1, 0]] * 2, [Remainder(2)] * 2))


def test_the_least_value_holds_for_every_member_of_a_germ():
    def germ(coefficients, error=0, order=0):
        return Germ(Model(arb_poly(coefficients), (arb(error), order)), -2)

    assert 0.99 < least(germ([arb(2, 1)]), 0) <= 1
    assert not least(germ([-1, 0, 5]), 0) > 0 and not least(germ([1, -1.5, 5]), 0) > 2.75
    assert not least(germ([-0.5, 0, 5]), 0) > 0
    assert 0.99 < least(germ([2], 1, 1), 0) <= 1 and 0.99 < least(germ([2], 1, 2), 0) <= 1
    assert bound_of(Germ(Model.bounded(arb(2), Fraction(1, 2)), 3)) == (pytest.approx(2), Fraction(7, 2))
