"""Here φ̄ = e^{−z/2}, so that χ̄ = −rφ̄/2, and formulas are in the kernel's variables: `u` is φ, and `u'` is χ."""

from fractions import Fraction as F
from math import gamma

import numpy as np
import pytest
from flint import arb
from general_cases import at_working_precision, gaussian_coefficient, problem_of, shells_of, together  # noqa: F401
from support import is_sharp

from capssim.kernel.spectral.constants import moment_constant, quartic_constant, sup_constant
from capssim.kernel.spectral.panels.lebesgue import L1, L2
from capssim.kernel.spectral.panels.neighbourhood import Neighbourhood
from capssim.kernel.spectral.panels.products import product_change, product_norm
from capssim.kernel.spectral.panels.sizes import Sizes
from capssim.kernel.spectral.panels.tail import far_volume
from capssim.kernel.spectral.posedness import SLOWEST_DECAY
from capssim.kernel.statement.expression import Power, R, Symbol, call, expr, gaussian, of, raised
from capssim.kernel.statement.system import constant, field

U, SLOPE, ACROSS, A = field("u"), field("u", 1), field("u", 2), constant("a")
u, slope, across, a, r = map(of, (U, SLOPE, ACROSS, A, R))
SPACES = {1: L1, 2: L2}
DELTA, WEIGHT = F(1, 100), F(1, 4)
MOVE = float(DELTA / WEIGHT)  # of the unknown a, which is 2 at the centre


def power(x, exponent, signed=False):
    return raised(x, Power(F(exponent), signed))


def near_gaussian(d=3, delta=DELTA, **keys):
    problem = problem_of("a u", d, unknowns={"a": 2}, constraints=["a = 2"])
    shells = shells_of(problem, together({0: gaussian_coefficient(d)}, constants=[2]))
    return Neighbourhood(shells, delta, {A: WEIGHT}, **keys)


def near_vortex(delta=DELTA):
    problem = problem_of("u", symmetry={"vortex": 1})
    return Neighbourhood(shells_of(problem, together({(1, 0, 0): 1}), (0, 1, 2)), delta, {})


def reach(d):
    """Of φ, within δ."""
    return float(sup_constant(d) * float(DELTA))


def test_ranges_are_those_of_the_profile_widened_by_the_pointwise_bounds():
    near = near_gaussian(2)
    shells, found = near.shells, near.range(u)
    assert found.high[:-1] == pytest.approx(np.exp(-(shells.inner**2) / 2) + reach(2), abs=2e-3)
    assert found.low[:-1] == pytest.approx(np.exp(-(shells.outer**2) / 2) - reach(2), abs=2e-3)
    for symbol in (U, SLOPE):
        error = shells.bounds[symbol].values * float(DELTA)
        centre = shells.values[symbol].high[:, 0]
        assert near.range(of(symbol)).high == pytest.approx(
            np.append(centre, shells.mesh.tail.sizes[symbol]) + error, rel=1e-9
        )
        assert near.range(of(symbol)).low[-1] == -near.range(of(symbol)).high[-1]
    assert (near.range(a).low, near.range(a).high) == (pytest.approx(2 - MOVE), pytest.approx(2 + MOVE))
    assert (near.range(r).low[-1], near.range(r).high[-1]) == (pytest.approx(2 * shells.outer[-1]), np.inf)


def test_the_far_shell_of_the_line_has_both_ends():
    shells = shells_of(problem_of("u", 1, symmetry="none"), together({0: 1}))
    found = Neighbourhood(shells, DELTA, {}).range(
        problem_of("x exp(-x^2)", 1, symmetry="none").system.sides["u"] / r / gaussian(F(-7, 2))
    )
    assert (found.low, found.high) == (pytest.approx(-1), pytest.approx(1))


def test_ranges_may_reach_to_0_be_positive_or_be_capped():
    plain, from_zero = near_gaussian().range(u), near_gaussian(from_zero=["u"])
    assert plain.low[0] > 0.9 and plain.low[-2] < 0
    assert (from_zero.range(u).low == np.minimum(plain.low, 0)).all() and (from_zero.range(u).high == plain.high).all()
    positive = near_gaussian(positive=[U])
    assert (positive.range(u).low == np.maximum(plain.low, 0)).all() and (positive.range(u).high == plain.high).all()
    assert positive.range(slope).low[-1] < 0
    free, capped = near_gaussian(5).errors, near_gaussian(5, caps={U: 0.5, field("v"): 1}).errors
    assert (capped[U].values == np.minimum(free[U].values, 0.5)).all() and not capped[U].exponent
    assert capped[SLOPE].exponent == free[SLOPE].exponent
    assert near_gaussian(5, F(1, 10**30), caps={U: 0.5}).errors[U].values[0] == 0.5


@pytest.mark.parametrize(("d", "delta", "exponent"), [(4, DELTA, 2**-7), (6, F(1, 10**15), 1)])
def test_a_field_that_may_be_singular_has_no_range_in_the_first_shell(d, delta, exponent):
    near, centre = near_gaussian(d, delta), near_gaussian(d, F(0))
    assert (near.range(u).low[0], near.range(u).high[0]) == (-np.inf, np.inf)
    assert np.isfinite(near.range(u).magnitude()[1:]).all() and centre.range(u).magnitude()[0] == pytest.approx(
        1, abs=0.01
    )
    cube = near.sup(3 * u**3)
    assert cube.exponent == pytest.approx(3 * exponent)
    assert cube.values[0] == pytest.approx(3 * (centre.range(u).high[0] + near.errors[U].values[0]) ** 3)
    assert (cube.values[1:] == near.range(3 * u**3).magnitude()[1:]).all()
    assert near.sup(call("sin", u)).exponent == 0 and near.sup(call("exp", u)).values[0] == np.inf
    assert near.sup(u / r).values[0] == pytest.approx(near.sup(u).values[0] / (2 * near.shells.outer[0]))


@pytest.mark.parametrize(
    ("formula", "continuous", "differentiable"),
    [
        (lambda: power(u, F(3, 2)) * slope, True, True),
        (lambda: power(u, 1), True, False),
        (lambda: power(slope, F(1, 2)), True, False),
        (lambda: power(u, 0, True), False, False),
        (lambda: (u - F(101, 100)) ** -1, False, False),
        (lambda: (u - F(103, 100)) ** -1, True, True),
        (lambda: power(a - F(203, 100), 1), True, False),
        (lambda: power(a - F(205, 100), 1), True, True),
        (lambda: power(r - 1, 0, True) * u, True, True),
    ],
)
def test_continuity_is_judged_on_all_of_the_neighbourhood(formula, continuous, differentiable):
    near = near_gaussian(2)
    assert (near.is_continuous(formula()), near.is_differentiable(formula())) == (continuous, differentiable)


def test_a_loose_slope_may_take_any_value():
    """χ̄² is far below 25, but nothing keeps χ² there."""
    near, step = near_vortex(), power(slope**2 - 25, 0, True) * gaussian(-1)
    assert near.loose == [SLOPE, ACROSS]
    assert near.is_differentiable(u * slope * across) and near.is_differentiable(power(u, F(3, 2)))
    assert not near.is_continuous(step)
    assert not L1.change(near, step).is_finite()
    assert (near.range(slope).high == near_vortex(F(0)).range(slope).high).all()


def test_a_change_by_the_mean_value_theorem_is_attained():
    near, error = near_gaussian(2), reach(2)
    assert near.change(r * gaussian(-1)).values == 0
    assert near.change(3 * a).values == pytest.approx(3 * MOVE)
    assert is_sharp(near.change(u**3).values[0], (1 + error) ** 3 - 1, 1.03)
    assert is_sharp(near.change(a * u).values[0], (2 + MOVE) * (1 + error) - 2, 1.02)


def test_a_change_by_the_width_serves_at_a_corner_or_a_jump():
    near, error = near_gaussian(2), reach(2)
    assert is_sharp(near.change(power(u, F(1, 2))).values[-1], error**0.5, 1.001)
    assert near.change(power(u, 0, True)).values[[0, -1]].tolist() == [0, pytest.approx(2)]


@pytest.mark.parametrize("formula", [lambda: u**2, lambda: call("sin", u), lambda: u / r])
def test_a_change_where_the_field_may_be_singular_is_twice_the_size(formula):
    near = near_gaussian(5, F(1, 10**12))
    change, size = near.change(formula()), near.sup(formula())
    assert (change.values[0], change.exponent) == (pytest.approx(2 * size.values[0]), pytest.approx(size.exponent))
    assert change.values[1] < size.values[1]


def test_a_singular_weight_with_a_bounded_change_keeps_its_exponent():
    near = near_gaussian(3)
    change = near.change(a / r)
    assert change.exponent == pytest.approx(1) and MOVE / (2 * near.shells.outer[0]) <= change.values[0] < np.inf


def test_multipliers_may_grow_far_out():
    near, lowest = near_gaussian(), F(3, 2)
    edge = 2 * near.shells.outer[-1]
    assert is_sharp(product_norm(near, a, U), (2 + MOVE) / 1.5, 1.0001)
    for formula, symbol in ((r**2, U), (r, SLOPE)):
        inside = near.shells.operator(Sizes(np.append(near.range(5 * formula).high[:-1], 0)), symbol)
        assert float(product_norm(near, 5 * formula, symbol) - inside) == pytest.approx(
            5 * float(moment_constant(3, lowest, symbol == SLOPE))
        )
        assert not product_norm(near, formula * r, symbol).is_finite()
    assert product_norm(near, r**2 * gaussian(-1), U) < 2 < edge
    assert not product_norm(near, r**2 + power(r, -2), U).is_finite()


def test_the_change_of_a_multiplier_sums_its_terms():
    near = near_gaussian()
    assert is_sharp(product_change(near, a + a**2 + r, SLOPE), (MOVE + (2 + MOVE) ** 2 - 4) / 1.5**0.5, 1.01)
    assert product_change(near, expr(0), U) == 0


def test_the_change_of_a_loose_slope_takes_holders_inequality():
    near, delta = near_vortex(F(1, 2)), 0.5
    sup, energy, quartic = float(sup_constant(2)), 1.5**-0.5, float(quartic_constant(2, F(3, 2)))
    top = near.range(slope).magnitude().max()
    assert float(product_change(near, 3 * slope - across, U)) == pytest.approx(4 * sup * energy * delta)
    assert float(product_change(near, 3 * slope, ACROSS)) == pytest.approx(3 * quartic * delta)
    assert float(product_change(near, slope**2, U)) == pytest.approx(
        2 * sup * (top * energy * delta + quartic * delta**2)
    )
    assert float(product_norm(near, slope, SLOPE)) == pytest.approx(top * energy + quartic * delta)
    assert not product_change(near, slope**2, SLOPE).is_finite()
    assert not product_change(near, slope**3, U).is_finite()


@pytest.mark.parametrize("d", [1, 3])
def test_norms_at_the_centre(d):
    """∫e^{−bz}z^α dz = Γ(d/2)/b^{d/2}. A slow Gaussian lies mostly beyond the shells."""
    centre = near_gaussian(d, F(0))
    for formula, q, rate in ((u, 2, 1), (u**3, 1, 1.5), (gaussian(F(-1, 200)), 1, 1 / 200)):
        factor = 1.3 if rate > 0.1 else 1e3
        assert is_sharp(SPACES[q].norm(centre, a * formula), 2 * (gamma(d / 2) / rate ** (d / 2)) ** (1 / q), factor)
    assert not L1.norm(centre, expr(1)).is_finite()


def test_a_singular_weight_has_a_norm_if_it_is_integrable():
    centre = near_gaussian(3, F(0))
    assert is_sharp(L2.norm(centre, u / r), (gamma(1 / 2) / 4) ** 0.5, 1.45)
    assert not L2.norm(centre, u / r**2).is_finite()


def test_the_change_of_a_norm_is_attained_by_the_lowest_mode_and_by_the_constant():
    near, delta, size = near_gaussian(), float(DELTA), gamma(3 / 2) ** 0.5
    step = delta / 1.5  # the norm of the change of φ
    assert is_sharp(L2.change(near, u), step, 1.0001)
    assert is_sharp(L2.change(near, u + slope), step + delta / 1.5**0.5, 1.0001)
    assert is_sharp(L2.change(near, a * u), MOVE * size + (2 + MOVE) * step, 1.1)
    assert is_sharp(L2.change(near, a * u, with_constants=False), (2 + MOVE) * step, 1.0001)
    assert is_sharp(L1.change(near, u**2), (size + step) ** 2 - size**2, 1.15)
    assert is_sharp(L1.change(near, a * u**2, with_constants=False), (2 + MOVE) * 2 * size * step, 1.15)
    assert is_sharp(L1.change(near, a * gaussian(-1)), MOVE * size**2, 1.25)
    assert float(
        L2.norm(near, a * u) - L2.norm(near, a * u).min(L2.norm(near_gaussian(3, F(0)), u) * (2 + MOVE))
    ) == pytest.approx((2 + MOVE) * step, rel=1e-3)
    assert not L1.change(near, u).is_finite()


@pytest.mark.parametrize("q", [1, 2])
def test_a_term_that_is_only_holder_changes_by_its_range(q):
    near = near_gaussian()
    term = power(u, F(1, 2)) * gaussian(-SLOWEST_DECAY)
    inside = near.shells.norm(near.change(term), q)
    far = near.range(power(u, F(1, 2))).high[-1] * far_volume(3, near.shells.outer[-1], q * SLOWEST_DECAY).root(q)
    assert float(SPACES[q].change(near, term)) == pytest.approx(float(inside + 2 * far))
    smooth = a * gaussian(-1)
    assert float(SPACES[q].change(near, term + smooth) - SPACES[q].change(near, term)) == pytest.approx(
        float(SPACES[q].change(near, smooth))
    )
    assert not SPACES[q].change(near, power(u, F(1, 2))).is_finite()


def test_a_jump_is_not_taken_for_a_constant():
    near = near_gaussian()
    assert is_sharp(L1.change(near, power(u, 0, True) * gaussian(F(-1, 2))), 0.05, 10)
    assert not L1.change(near_vortex(), power(u, F(1, 2)) * slope * gaussian(-1)).is_finite()


def test_a_singular_weight_on_the_line_counts_on_both_sides():
    shells = shells_of(problem_of("u", 1, symmetry="none"), together({0: 1}))
    found = Neighbourhood(shells, DELTA, {}).sup(power(r, F(-1, 4)) * call("exp", -of(Symbol("direction", axis=1))))
    assert (found.values[0], found.exponent) == pytest.approx((np.e * (2 * shells.outer[0]) ** -0.25, 1 / 4))


def test_a_weight_that_grows_leaves_nothing_in_the_far_shell(monkeypatch):
    """A negative size there would allow a negative level, at which the split of a multiplier is no bound."""
    near, seen = near_gaussian(), []
    monkeypatch.setattr(near.shells, "operator", lambda sizes, _: seen.append(sizes) or arb(0))
    product_norm(near, r**2, U)
    (sizes,) = seen
    assert sizes.far == 0 and sizes.bounded == pytest.approx(4 * near.shells.outer**2)
