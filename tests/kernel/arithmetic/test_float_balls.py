"""Each operation on exact points of random balls, done in rationals, must land in the resulting ball."""

import operator
from fractions import Fraction as F

import numpy as np
import pytest
from flint import arb
from support import ends

from capssim.kernel.arithmetic.float_balls import FloatBalls, _inflate, _lengths
from capssim.kernel.errors import NotProved

pytestmark = pytest.mark.usefixtures("precise")
OPERATIONS = [operator.add, operator.sub, operator.mul, operator.matmul]
U = 2.0**-53
rational = np.vectorize(F, otypes=[object])


def holds(balls, exact):
    return bool((abs(exact - rational(balls.mid)) <= rational(balls.rad)).all())


def corner(rng, balls):
    return rational(balls.mid) + rng.choice([-1, 1], balls.mid.shape).astype(object) * rational(balls.rad)


@pytest.mark.parametrize("operation", OPERATIONS)
@pytest.mark.parametrize("size", [1.0, 1e60, 1e-120, 1e-160, 1e-310])
def test_exact_results_lie_inside(operation, size):
    rng = np.random.default_rng(3)
    for widths in [(0, 0), (1e-16, 0), (0, 1e-8), (1, 1), (1e20, 1e-3)]:
        a, b = (FloatBalls(size * rng.normal(size=(3, 3)), size * width * rng.random((3, 3))) for width in widths)
        assert all(holds(operation(a, b), operation(corner(rng, a), corner(rng, b))) for _ in range(3))


@pytest.mark.parametrize("operation", OPERATIONS)
@pytest.mark.parametrize(("left", "right"), [(0.5, 0), (0, 0.25), (0.5, 0.25)])
def test_radii_are_attained(operation, left, right):
    """Constant rows and columns make Cauchy–Schwarz an equality."""
    a, b = (
        FloatBalls(np.full((4, 4), -3.0), np.full((4, 4), left)),
        FloatBalls(np.full((4, 4), -5.0), np.full((4, 4), right)),
    )
    result = operation(a, b)
    reach = max(abs(operation(a.mid - left, b.mid + sign * right) - result.mid).max() for sign in (1, -1))
    assert (reach <= result.rad).all()
    assert (result.rad <= reach * (1 + 1e-12)).all()


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul])
def test_the_rounding_of_one_operation_is_covered_and_small(operation):
    rng = np.random.default_rng(4)
    a, b = rng.normal(size=200), rng.normal(size=200)
    result, exact = operation(FloatBalls.exact(a), FloatBalls.exact(b)), operation(rational(a), rational(b))
    assert (exact != rational(result.mid)).any()
    assert holds(result, exact)
    assert (result.rad <= 2.01 * U * abs(result.mid)).all()


def test_a_sum_that_float64_loses_altogether():
    row, column = np.array([[1.0, 2.0**-60, -1.0]]), np.ones((3, 1))
    assert holds(FloatBalls.exact(row) @ FloatBalls.exact(column), np.array([[F(1, 2**60)]]))


@pytest.mark.parametrize("n", [1, 2, 50, 4000])
def test_a_product_allows_for_the_worst_order_of_summation(n):
    """This BLAS may sum kindly; another may lose nu/(1 − nu) of Σ|a_k b_k|."""
    result = FloatBalls.exact(np.full((2, n), 3.0)) @ FloatBalls.exact(np.full((n, 3), 5.0))
    worst = n * F(U) / (1 - n * F(U)) * 15 * n
    assert (worst <= rational(result.rad)).all()
    assert (result.rad <= 2.01 * (n + 1) * U * 15 * n).all()


@pytest.mark.parametrize("n", [1, 100, 10_000])
@pytest.mark.parametrize("axis", [0, 1])
def test_lengths_allow_for_the_worst_order_of_summation(n, axis):
    """A sum of n squares that comes out as n may have been n/(1 − u)^n."""
    (length,) = _lengths(np.ones((n, 1) if axis == 0 else (1, n)), axis)
    assert n / (1 - n * F(U)) <= F(length) ** 2 <= n * (1 + (2.1 * n + 80) * F(U))


def test_lengths_survive_the_underflow_of_their_squares():
    assert _lengths(np.full((1, 4), 1e-200), 1)[0] >= 2e-200


def test_a_radius_survives_sixteen_roundings_down():
    values = np.random.default_rng(5).uniform(1, 2, 100)
    assert (rational(_inflate(values)) * (1 - F(U)) ** 16 >= rational(values)).all()
    assert (_inflate(values) <= values * (1 + 40 * U)).all()


@pytest.mark.parametrize("operation", OPERATIONS)
def test_the_rounding_of_a_radius_is_covered(operation):
    rng = np.random.default_rng(6)
    for _ in range(20):
        a, b = (FloatBalls(np.zeros((1, 1)), rng.random((1, 1))) for _ in range(2))
        far = rational(b.rad) * (-1 if operation is operator.sub else 1)
        assert holds(operation(a, b), operation(rational(a.rad), far))


def test_enclose_keeps_radii_and_what_float64_cannot_hold():
    two = arb(2)
    balls = [
        [arb(1) / 3, arb(-2, 0.5), two**-2000, -(two**-402), -arb.pi() * 1e300],
        [two**-399, two**-390, arb(0), arb(0, 3), two],
    ]
    enclosed = FloatBalls.enclose(balls)
    for side in (0, 1):
        assert holds(enclosed, np.array([[ends(x)[side] for x in row] for row in balls]))
    assert enclosed.rad[0, 0] < U
    assert enclosed.rad[0, 1] < 0.5001


def test_enclose_covers_what_it_flushes_to_zero():
    balls = [arb(k) / 8 * arb(2) ** -400 for k in range(-40, 41)]
    assert holds(FloatBalls.enclose(balls), np.array([ends(x)[0] for x in balls]))


def test_rearrangements_carry_the_radii_along():
    mid = np.arange(4.0).reshape(2, 2)
    a = FloatBalls(mid, mid / 8)
    for balls, expected in [
        (a.T, mid.T),
        (a[:, 1], mid[:, 1]),
        (a.diagonal(), np.diag(mid)),
        (a[1].diagonal(), np.diag(mid[1])),
        (FloatBalls.stack([a, a.T]), np.vstack([mid, mid.T])),
        (FloatBalls.stack([a, a.T], 1), np.hstack([mid, mid.T])),
    ]:
        assert np.array_equal(balls.mid, expected)
        assert np.array_equal(balls.rad, expected / 8)


def test_magnitude_and_frobenius_norm():
    rng = np.random.default_rng(7)
    for shape in [(5,), (3, 7), (7, 3)]:
        a = FloatBalls(rng.normal(size=shape), rng.random(shape))
        farthest = abs(rational(a.mid)) + rational(a.rad)
        assert (farthest <= rational(a.magnitude())).all()
        assert 1 <= ends(a.frobenius())[1] ** 2 / (farthest**2).sum() <= 1 + 1e-13


@pytest.mark.parametrize(
    "make",
    [
        lambda: FloatBalls.exact(np.array([[1.0, np.nan]])),
        lambda: FloatBalls(np.ones((1, 2)), np.array([[0, np.inf]])),
        lambda: FloatBalls.enclose([[arb(2) ** 2000]]),
        lambda: FloatBalls.enclose([[arb("nan")]]),
        lambda: FloatBalls.exact(np.array([[1e200]])) * FloatBalls.exact(np.array([[1e200]])),
        lambda: FloatBalls.exact(np.array([[1e200, -1e200]])) @ FloatBalls.exact(np.full((2, 1), 1e200)),
    ],
)
@pytest.mark.parametrize("way_out", [FloatBalls.magnitude, FloatBalls.frobenius])
def test_overflow_and_nan_are_refused(make, way_out):
    with np.errstate(all="ignore"), pytest.raises(NotProved, match="overflows"):
        way_out(make())


def test_a_norm_that_overflows_is_not_a_finite_bound():
    with np.errstate(all="ignore"):
        assert not FloatBalls.exact(np.full((2, 2), 1e200)).frobenius().is_finite()


def test_widening_covers_the_largest_error_and_its_own_rounding():
    wide = FloatBalls(np.zeros(2), np.array([0, 2.0**60])).widened(arb(-2, 1))
    assert 3 <= wide.rad[0] < 3.001 and wide.rad[1] > 2.0**60


def test_a_ball_that_is_not_finite_leaves_as_nan():
    found = FloatBalls(np.array([np.inf, 0, 1]), np.array([0, np.inf, 0])).balls()
    assert [x.is_nan() for x in found] == [True, True, False]
