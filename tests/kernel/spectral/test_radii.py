from fractions import Fraction as F

import mpmath
import pytest
from capssim.kernel.bounds.estimates import Estimates
from support import agrees, to_mpf

from capssim.kernel.errors import NotProved
from capssim.kernel.spectral.estimates import Bounds
from capssim.kernel.spectral.radii import check_existence, contraction, image_radius

pytestmark = pytest.mark.usefixtures("precise")
BOUNDS = Bounds(F(1, 7), F(1, 3), {F(5, 3): F(2), F(2): F(3), F(3): F(5), F(7, 2): F(7), F(4): F(11)})


def lipschitz(x):
    return to_mpf(F(1, 3)) + 2 * mpmath.cbrt(x) ** 2 + 3 * x + 5 * x**2 / 2 + 7 * mpmath.sqrt(x) ** 5 + 11 * x**3 / 6


@pytest.mark.parametrize("delta", [F(1, 1000), F(7, 3)])
def test_the_image_radius_is_y_plus_the_integral_of_the_contraction(delta):
    assert agrees(contraction(BOUNDS, delta, F(1, 10**4), set()), lipschitz(to_mpf(delta)))
    with mpmath.workdps(20):
        assert agrees(image_radius(BOUNDS, delta), to_mpf(F(1, 7)) + mpmath.quad(lipschitz, [0, to_mpf(delta)]), 1e-15)


def test_the_cost_of_reading_an_even_power_is_attained():
    """For f = |u|^{p−1}u on the real line, at ū = −δ_min, the two readings of f′(ū) differ by 2p·δ_min^{p−1}."""
    bounds, smallest = Bounds(F(0), F(0), {F(2): F(2), F(4): F(24)}), F(1, 5)
    plain = contraction(bounds, F(3), smallest, set())
    for powers in ({F(2)}, {F(4)}, {F(2), F(4)}):
        truth = sum(p * abs(-smallest) ** (p - 1) - p * (-smallest) ** (p - 1) for p in powers)
        assert agrees(contraction(bounds, F(3), smallest, powers) - plain, truth)


def test_a_negative_radius_is_refused_though_it_can_satisfy_both_inequalities():
    bounds, smallest, greatest = Bounds(F(1, 100), F(1, 2), {F(3): F(1000)}), F(-1, 2), F(1, 1000)
    assert image_radius(bounds, smallest) < -1
    assert contraction(bounds, greatest, smallest, set()) < 1
    with pytest.raises(NotProved, match="0 < delta.min"):
        check_existence(bounds, smallest, greatest, Estimates(bounds, (F(1), F(1)), None, {}), set())


def test_a_stored_growth_counts_at_its_own_radius():
    bounds = Bounds(F(1, 7), F(1, 3), {}, (F(1, 11), F(1, 5)))
    assert agrees(image_radius(bounds, F(2)), F(1, 7) + 2 * (F(1, 3) + F(1, 11)))
    assert agrees(contraction(bounds, F(3), F(2), set()), F(1, 3) + F(1, 5))
