import random
from fractions import Fraction

import pytest

from capssim.reports.rounding import NEGLIGIBLE, above, below, outward


def test_outward_rounding_encloses_and_hardly_widens():
    draw = random.Random(0)
    for _ in range(300):
        low = Fraction(draw.randint(-(10**70), 10**70), 3 ** draw.randint(100, 200))
        high = low + abs(low) * Fraction(draw.randint(1, 999), 7 ** draw.randint(0, 80))
        texts = outward(low, high).fields()
        wide_low, wide_high = Fraction(texts["lower"]), Fraction(texts["upper"])
        assert wide_low <= low and high <= wide_high and "/" not in "".join(texts.values())
        assert wide_high - wide_low <= Fraction(101, 100) * (high - low)


TINY = NEGLIGIBLE / 3


@pytest.mark.parametrize("interval", [(0, 0), (1, 1), (TINY, 2 * TINY), (-2 * TINY, -TINY), (-TINY, 1)])
def test_outward_rounding_of_points_and_tiny_numbers(interval):
    low, high = outward(*map(Fraction, interval))
    assert low <= interval[0] and interval[1] <= high


def test_above_and_below():
    assert (below(Fraction(2, 3)), above(Fraction(1, 3))) == ("0.666666", "0.333334")
    assert (below(Fraction(-1, 3)), above(Fraction(-2, 3))) == ("-0.333334", "-0.666666")
