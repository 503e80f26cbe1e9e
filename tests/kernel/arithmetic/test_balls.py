import random
from fractions import Fraction as F

import pytest
from flint import arb, ctx
from support import agrees, ends

from capssim.kernel.arithmetic.balls import (
    ball,
    largest,
    lower,
    power_bound,
    root_bound,
    total,
    upper,
    working_precision,
)
from capssim.kernel.errors import NotProved

pytestmark = pytest.mark.usefixtures("precise")


def test_precision_is_set_and_restored_even_after_an_error():
    with pytest.raises(KeyError), working_precision(77):
        raise KeyError(ctx.prec)
    assert ctx.prec == 200
    with working_precision(77):
        assert ctx.prec == 77


@pytest.mark.parametrize("value", [F(1, 3), F(-22, 7), 5, F(1, 10**500), F(10**500 + 1, 3)])
def test_ball_holds_its_number(value):
    low, high = ends(ball(value))
    assert low <= value <= high
    assert high - low <= abs(value) / 2**190


def test_upper_and_lower_round_outwards():
    rng = random.Random(1)
    for _ in range(200):
        x = arb(rng.uniform(-1, 1), rng.random() * 10.0 ** rng.randint(-70, 2)) / 3 * arb(2) ** rng.randint(-3000, 3000)
        low, high = ends(x)
        with working_precision(30):
            assert 0 <= upper(x) - high <= (abs(low) + abs(high)) / 2**27
            assert 0 <= low - lower(x) <= (abs(low) + abs(high)) / 2**27


@pytest.mark.parametrize("text", ["nan", "inf", "-inf", "[0 +/- inf]"])
@pytest.mark.parametrize("end", [upper, lower])
def test_what_is_not_finite_has_no_bound(end, text):
    with pytest.raises(NotProved, match="not a finite number"):
        end(arb(text))


def test_extreme_exponents_are_never_written_out():
    tiny = arb(2) ** -(2**21)
    assert upper(tiny) == F(1, 2 ** (2**20)) == -lower(-tiny)
    assert lower(tiny) == 0 == upper(-tiny)
    with pytest.raises(NotProved, match="too large"):
        upper(1 / tiny)


@pytest.mark.parametrize("below", range(-2, 12))
def test_bounds_hold_on_both_sides_of_the_smallest_exponent(below):
    x = 255 * arb(2) ** -(2**20 + below)
    numerator, denominator = upper(x).as_integer_ratio()
    assert numerator << (2**20 + below) >= 255 * denominator


def test_largest_skips_nothing():
    assert ends(largest([arb(1), arb(0.9, 5)]))[1] >= F(59, 10)
    assert not largest([arb(1), arb("nan")]).is_finite()
    assert largest([arb(-1)]) == 0
    assert largest([arb(2), arb(3), arb(1)]) == 3


def test_total():
    assert total([]) == 0
    assert total([arb(2), arb(3)]) == 5


def test_powers_of_balls_around_zero():
    assert agrees(power_bound(arb(-4, 4), F(2, 3)), 4, 1e-7)
    assert ends(power_bound(arb(-4, 4), F(2, 3)))[1] >= 4
    assert agrees(root_bound(arb(0, 9)), 3, 1e-7)
    assert power_bound(arb(0), F(1, 3)) == 0
    assert power_bound(arb(0), 0) == 1 == power_bound(arb.pos_inf(), 0)
    assert not power_bound(arb("nan"), 2).is_finite()
