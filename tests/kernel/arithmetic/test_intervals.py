"""Against exact rationals and mpmath, out to both ends of float64."""

import itertools
import operator
from fractions import Fraction as F

import mpmath as mp
import numpy as np
import pytest
from flint import arb

from capssim.kernel.arithmetic.intervals import Intervals

pytestmark = pytest.mark.usefixtures("precise")
INF, NAN = np.inf, Intervals.exact(np.nan)
SIZES = [5e-324, 1e-200, 0.1, 1 / 3, 1.0, 3.7, 700.0, 2000.0, 1e200, 1.7e308]
POINTS = sorted([0.0, *SIZES, *(-x for x in SIZES)])
PAIRS = [(a, b) for a, b in itertools.combinations_with_replacement([-INF, *POINTS, INF], 2) if a < INF and b > -INF]
ALL = Intervals.between(*np.array(PAIRS).T)


@pytest.fixture(autouse=True)
def quiet():
    with np.errstate(all="ignore"):
        yield


def members(pair):
    """The least and the greatest finite ones."""
    return max(pair[0], POINTS[0]), min(pair[1], POINTS[-1])


def ends(interval):
    return float(interval.low), float(interval.high)


@pytest.mark.parametrize("operation", [operator.add, operator.sub, operator.mul])
def test_arithmetic_encloses(operation):
    for pair in PAIRS[::7]:
        results = operation(Intervals.between(*pair), ALL)
        for other, low, high in zip(PAIRS, results.low.tolist(), results.high.tolist(), strict=True):
            values = [operation(F(a), F(b)) for a in members(pair) for b in members(other)]
            assert low <= min(values) and max(values) <= high
            if all(0.01 < abs(x) < 1e4 for x in pair + other):
                assert (low, high) == pytest.approx((float(min(values)), float(max(values))), rel=1e-15)


def test_signs_and_zeros_survive():
    tiny, ray, zero = Intervals.exact(1e-200), Intervals.between(0, INF), Intervals.exact(0)
    assert (tiny * tiny).low == (-tiny * -tiny).low == (tiny * -tiny).high == (-tiny * tiny).high == 0
    assert ends(ray * ray) == (0, INF) and ends(ray + ray) == (0, INF)
    assert ends(zero * Intervals.around_zero(INF)) == ends(Intervals.around_zero(INF) * zero) == (0, 0)
    signs = Intervals.between([-1, -1, 0, 0, -2], [1, 0, 1, 0, -1]).sign()
    assert (signs.low.tolist(), signs.high.tolist()) == ([-1, -1, 1, 1, -1], [1, -1, 1, 1, -1])


def test_modulus_reciprocal_and_measures():
    sizes = abs(ALL)
    inverses = sizes.reciprocal()
    for i, (a, b) in enumerate(PAIRS):
        least, most = 0 if a <= 0 <= b else min(abs(a), abs(b)), max(abs(a), abs(b))
        assert ends(sizes[i]) == (least, most) and ALL.magnitude()[i] == most
        low, high = ends(inverses[i])
        assert (high >= 1 / F(least) if least else high == INF) and low >= 0
        assert low == 0 if most == INF else not most or low <= 1 / F(most)
    assert ends(Intervals.between(2, 4).reciprocal()) == pytest.approx((0.25, 0.5), rel=1e-15)
    assert F(1) + F(1e-30) <= F(float(Intervals.between(-1e-30, 1).width())) < 1 + 1e-15
    total = Intervals.exact([-3.0] + [2.0**-52] * 120).total()  # a float sum drops some of the small ones
    assert 3 + 120 * arb(2) ** -52 <= total < 3 + 1e-12
    assert ends(Intervals.between(-0.0, -0.0).reciprocal())[1] == INF
    assert ends(Intervals.exact(-3) + Intervals.exact(2)) == pytest.approx((-1, -1))
    assert float(Intervals.exact(0).apply("log").high) < -600
    one, other = Intervals.between(0, 2), Intervals.between(1, 3)
    assert (ends(one.hull(other)), ends(one.within(other)), ends(one.within(NAN))) == ((0, 3), (1, 2), (0, 2))


@pytest.mark.parametrize("function", ["exp", "log", "sin", "cos", "sinh", "cosh", "tanh", "atan"])
def test_functions_enclose(function):
    results = ALL.apply(function)
    truths = {x: getattr(mp, function)(mp.mpf(x)) for x in POINTS if function != "log" or x >= 0}
    for i, (a, b) in enumerate(PAIRS):
        if function == "log" and a < 0:
            assert results[i].undefined
            continue
        low, high = ends(results[i])
        values = [truth for x, truth in truths.items() if a <= x <= b]
        assert low <= min(values) and max(values) <= high
        if all(0.01 < abs(x) < 1e3 for x in (a, b)) and (a == b or function not in ("sin", "cos")):
            assert (low, high) == pytest.approx((float(min(values)), float(max(values))), rel=1e-14, abs=1e-15)


def test_waves_between_the_ends_and_limits_beyond_them():
    for function, (a, b) in itertools.product(("sin", "cos"), [(1, 2), (-0.1, 0.3), (3, 3.2), (2.0**41, 2.0**41 + 1)]):
        low, high = ends(Intervals.between(a, b).apply(function))
        values = getattr(np, function)(np.linspace(a, b, 201))
        assert -1 <= low <= values.min() and values.max() <= high <= 1
        assert high - low <= b - a + 1e-9 or a > 1e9
    line = Intervals.around_zero(INF)
    limits = {"exp": (0, INF), "cosh": (1, INF), "sinh": (-INF, INF), "tanh": (-1, 1), "atan": (-1.571, 1.571)}
    assert {function: ends(line.apply(function)) for function in limits} == limits


def test_what_is_undefined_stays_so():
    zero = Intervals.exact(0)
    for bad in (NAN, Intervals.between(np.nan, 1), Intervals.between(1, np.nan)):
        results = [bad + zero, bad * zero, zero * bad, abs(bad), bad.sign(), bad.reciprocal(), bad.hull(zero)]
        results += [bad.within(zero), *map(bad.apply, ("exp", "log", "sin", "cosh", "tanh"))]
        assert all(result.undefined for result in results)
        assert bad.magnitude() == bad.width() == INF


def test_balls_are_enclosed():
    balls = [
        arb(1) / 3,
        arb(1, 0.5),
        arb(-2, 1e-20),
        arb(2) ** -1500,
        -(arb(2) ** -1080),
        arb(2) ** 1500,
        arb(0, 1e308) * 9,
    ]
    found = Intervals.enclose(balls)
    for ball, low, high in zip(balls, found.low.tolist(), found.high.tolist(), strict=True):
        assert arb(low) <= ball <= arb(high)
    assert found.low[3] == found.high[4] == found.low[5] == 0
    assert ends(found[1]) == pytest.approx((0.5, 1.5), rel=1e-8)
    assert ends(Intervals.enclose(arb(0))) == (0, 0)
    assert Intervals.enclose(arb.nan()).undefined


def test_balls_among_the_subnormal_numbers():
    unit = arb(2) ** -1074 / 8
    balls = [arb(mid * unit, rad * unit) for mid in range(-20, 21) for rad in range(20)]
    found = Intervals.enclose(balls)
    assert all(arb(a) <= x <= arb(b) for x, a, b in zip(balls, found.low.tolist(), found.high.tolist(), strict=True))


def test_the_total_of_one_interval():
    assert 3 <= Intervals.between(-3, 1).total() < 3 + 1e-14
