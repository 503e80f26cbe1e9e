"""Each arithmetic against values in mpmath."""

import random
from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
from flint import acb, arb
from formulas import SLOPE, S, U, V, X, defined_cases, read, value_of

from capssim.kernel.arithmetic.float_balls import FloatBalls
from capssim.kernel.arithmetic.intervals import Intervals
from capssim.kernel.statement.evaluation import Balls, FarRanges, Floats, NearRanges, Ranges
from capssim.kernel.statement.expression import R

pytestmark = pytest.mark.usefixtures("precise")
INF = np.inf


@pytest.fixture(autouse=True)
def quiet():
    with np.errstate(all="ignore"):
        yield


def holds(interval, value):
    slack = abs(value) * mp.mpf(10) ** -40
    return float(interval.low) <= value + slack and value - slack <= float(interval.high)


def test_at_a_point_each_arithmetic_is_narrow_and_right():
    narrow = 0
    for text, formula, meaning, at in defined_cases(random.Random(1), 400):
        truth, floats = meaning(at), {symbol: float(x) for symbol, x in at.items()}
        real = Balls({symbol: np.array(arb(x)) for symbol, x in floats.items()}).scalar(formula)
        assert abs(real - arb(str(truth))) < 1e-30 * (1 + abs(float(truth))), text
        rough = Floats({symbol: FloatBalls.exact(np.array([x])) for symbol, x in floats.items()})(formula)
        assert abs(truth - rough.mid.item()) <= rough.rad.item() + 1e-40, text
        ends = Ranges({symbol: Intervals.exact(x) for symbol, x in floats.items()})(formula)
        assert holds(ends, truth) or abs(truth) < 1e-40, text
        narrow += max(rough.rad.item(), ends.width()) < 1e-11 * (1 + abs(truth))
    assert narrow > 380


@pytest.mark.parametrize("continuous", [True, False])
def test_ranges_hold_every_value_in_a_box(continuous):
    rng, finite = random.Random(2), 0
    for text, formula, meaning, at in defined_cases(rng, 400):
        boxes = {symbol: sorted([float(at[symbol]), rng.choice([0, -1.5, 0.7, 3])]) for symbol in (U, V, SLOPE, S)}
        values = {symbol: Intervals.between(*ends) for symbol, ends in boxes.items()}
        ends = Ranges(values | {x: Intervals.exact(float(at[x])) for x in (R, X)}, continuous)(formula)
        finite += ends.magnitude() < INF
        for _ in range(0 if ends.undefined else 6):
            shares = {symbol: rng.choice([1e-9, 1 - 1e-9, rng.random()]) for symbol in boxes}
            point = at | {symbol: a + (mp.mpf(b) - a) * shares[symbol] for symbol, (a, b) in boxes.items()}
            try:
                truth = meaning(point)
            except ArithmeticError:
                continue
            assert holds(ends, truth) or abs(truth) < 1e-30, text
    assert finite > 230


@pytest.mark.parametrize(
    ("text", "strict", "lax"),
    [
        ("u/|u|", None, (-1, 1)),
        ("1/u", None, (-INF, INF)),
        ("|u|^(-1/2)", None, (0.5, INF)),
        ("log|u|", None, (-INF, np.log(4))),
        ("log(1 + u)", None, None),
        ("u^2", (0, 16), (0, 16)),
        ("u^(3/2)", (-8, 8), (-8, 8)),
        ("u^2 log|u|", (-4, 16 * np.log(4)), (-4, 16 * np.log(4))),
        ("x/r", (-1, 1), (-1, 1)),
    ],
)
def test_jumps_and_poles_in_a_field_are_undefined_and_those_in_position_are_not(text, strict, lax):
    values = {U: Intervals.between(-1, 4), X: Intervals.around_zero(1), R: Intervals.between(0, 1)}
    for continuous, expected in ((True, strict), (False, lax)):
        ends = Ranges(values, continuous)(read(text))
        assert ends.undefined if expected is None else (ends.low, ends.high) == pytest.approx(expected)


def test_a_finite_complex_ball_holds_the_continuation_from_the_real_axis():
    """The mean over a circle is the value at its centre only if no singularity or cut lies inside."""
    rng, finite = random.Random(3), 0
    for text, formula, meaning, at in defined_cases(rng, 300):
        if U not in formula.atoms:
            continue
        radius, centre = rng.choice([0.1, 0.5, 1.5]), arb(float(at[U]))
        circle = [centre + radius / 3 * acb(arb(k) / 16).exp_pi_i() for k in range(32)]
        disc = acb(centre + arb(0, radius), arb(0, radius))
        values = {symbol: np.array(arb(float(x))) for symbol, x in at.items()}
        whole, *around = Balls(values | {U: np.array([disc, *circle])})(formula)
        if whole.is_finite():
            finite += 1
            assert all(acb(whole).overlaps(acb(value)) for value in around), text
            assert abs(sum(around) / 32 - arb(str(meaning(at)))) < 1e-12 * (1 + abs(whole).upper()), text
    assert finite > 50


@pytest.mark.parametrize(
    ("text", "point"),
    [("atan(u)", 1j), ("atan(u)", -3j), ("tanh(u)", 1.57j), ("log(u)", -1), ("log(u)", 0), ("1/u", 0), ("|u|", 2j)],
)
def test_a_ball_on_a_pole_or_a_cut_is_not_finite(text, point):
    wide = arb(0, 0.01)
    for outer in ("A", "exp(-abs(A)^2)", "tanh(A)", "atan(A)", "1/(3 + A)", "v*A"):
        if (outer, text) != ("exp(-abs(A)^2)", "|u|"):
            values = {U: np.array(acb(point) + acb(wide, wide)), V: np.array(arb(0, 1))}
            assert not Balls(values).scalar(read(outer.replace("A", text))).is_finite()
    assert Balls({U: np.array(acb(point) + acb(1.5 + wide, wide))}).scalar(read(text)).is_finite()


def test_floats_that_overflow_give_no_number():
    values = {U: FloatBalls.exact(np.array([1e200, 800.0, 1.0]))}
    for text in ("tanh(u^2*exp(u))", "1/(1 + exp(u))", "exp(u) - exp(u)^2"):
        assert [x.is_finite() for x in Floats(values)(read(text)).balls()] == [False, False, True]


FAR = {  # each with how far above its sup over r ≥ 2 the bound may be
    "r^2 exp(-z)": 1.01,
    "r^8 exp(-z)": 21,
    "exp(3r - z)/r": INF,
    "r^3 exp(-r)": 3,
    "exp(r - r^2)": 1.01,
    "r^2/(1 + r^2)": 1.01,
    "-r^3/(1 + r^2)^2": 2,
    "r/cosh(r)": 1.1,
    "cosh(r) exp(-r^2)": 2,
    "sinh(1 - r) exp(-2r)": 30,
    "sqrt(1 + r^2) exp(-r^2)": 1.01,
    "log(r)^2 exp(-r^2)": 9,
    "log(r)/r^2": 3,
    "log(1 + r^2) exp(-r^2)": 3.2,
    "1/(2 + r^2/(1 + r^2))": 1.1,
    "r^s exp(-s r^2)": 1.01,
    "tanh(r)/r^(1/2)": 1.1,
}


@pytest.mark.parametrize("text", FAR)
def test_far_ranges(text):
    formula = read(text)
    ends = FarRanges({R: Intervals.between(2, INF), S: Intervals.exact(1.5)})(formula)
    values = [value_of(formula, {R: r, S: 1.5}) for r in [*np.arange(2, 12, 0.125), 30, 300]]
    assert all(holds(ends, value) for value in values)
    assert ends.magnitude() <= FAR[text] * max(map(abs, values))


@pytest.mark.parametrize(
    "text", ["r", "log(r)", "exp(r)/r^9", "r^3/(1 + r^2)", "cosh(2r) exp(-r)", "exp(z)/cosh(r)", "log(1 + r)", "r^s/r"]
)
def test_what_grows_has_no_far_range(text):
    assert FarRanges({R: Intervals.between(2, INF), S: Intervals.between(0, 1.5)})(read(text)).magnitude() == INF


@pytest.mark.parametrize(
    ("text", "exponent", "factor"),
    [
        ("u/|u| + r", 0, 1.01),
        ("u^3", 1.5, 1.01),
        ("-2 r u^3 exp(-z)", 0.5, 1.1),
        ("r^2 u^2", 0, 1.01),
        ("u^(3/2) + v/r", 1, 1.01),
        ("u u' - u", 2, 1.01),
        ("(1 + u^2)^(3/2)", 1.5, 1.01),
        ("u^3/(1 + u^2)", 1.5, 12),
        ("u^2 log|u|", 1 + 1 / 128, 100),
    ],
)
def test_growth_towards_the_origin(text, exponent, factor):
    edge, formula = 0.25, read(text)
    near = NearRanges(
        {R: Intervals.between(0, edge), V: Intervals.around_zero(2)}, {U: (3, 0.5), SLOPE: (5, 1.5)}, False
    )
    size, found = near.growth(formula)
    assert exponent <= found <= exponent + 1e-12
    ratios = [
        abs(value_of(formula, {R: edge / t, U: a * t**0.5, SLOPE: b * t**1.5, V: 2})) / t**found
        for t in (1, 3, 100, 1e30)
        for a in (3, -3, 0.2)
        for b in (5, -5)
    ]
    assert max(ratios) <= size <= factor * max(ratios)


@pytest.mark.parametrize("text", ["exp(u)", "1/u", "log|u|", "u log(r)", "u log(1 + u)", "r^4/v"])
def test_what_has_no_power_law_at_the_origin(text):
    near = NearRanges({R: Intervals.between(0, 0.25), V: Intervals.around_zero(2)}, {U: (3, 0.5)}, False)
    assert near.growth(read(text))[0] == INF


def test_a_number_is_exact_only_if_a_float_holds_it():
    ranges = Ranges({})
    assert ranges(Fraction(3, 8)).width() == 0
    for number in (Fraction(1, 3), 1 + Fraction(1, 2**70), Fraction(1, 2**1200)):
        assert Fraction(float(ranges(number).low)) < number < Fraction(float(ranges(number).high))
