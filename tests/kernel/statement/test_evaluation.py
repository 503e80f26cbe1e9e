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
from capssim.kernel.statement.evaluation import Balls, FarRanges, Floats, NearRanges, Ranges, is_weight
from capssim.kernel.statement.expression import R, expr, of

pytestmark = pytest.mark.usefixtures("precise")
INF = np.inf


@pytest.fixture(autouse=True)
def quiet():
    with np.errstate(all="ignore"):
        yield


def holds(interval, value):
    slack = abs(value) * mp.mpf(10) ** -40
    return float(interval.low) <= value + slack and value - slack <= float(interval.high)


@pytest.mark.parametrize("seed", range(20))
def test_at_a_point_each_arithmetic_is_narrow_and_right(seed):
    narrow = 0
    for text, formula, meaning, at in defined_cases(random.Random(seed), 15):
        truth, floats = meaning(at), {symbol: float(x) for symbol, x in at.items()}
        real = Balls({symbol: np.array(arb(x)) for symbol, x in floats.items()}).scalar(formula)
        assert abs(real - arb(str(truth))) < 1e-30 * (1 + abs(float(truth))), text
        rough = Floats({symbol: FloatBalls.exact(np.array([x])) for symbol, x in floats.items()})(formula)
        assert abs(truth - rough.mid.item()) <= rough.rad.item() + 1e-40, text
        ends = Ranges({symbol: Intervals.exact(x) for symbol, x in floats.items()})(formula)
        assert holds(ends, truth) or abs(truth) < 1e-40, text
        narrow += max(rough.rad.item(), ends.width()) < 1e-11 * (1 + abs(truth))
    assert narrow >= 13


@pytest.mark.parametrize("continuous", [True, False])
@pytest.mark.parametrize("seed", range(15))
def test_ranges_hold_every_value_in_a_box(continuous, seed):
    rng, finite = random.Random(f"{continuous} {seed}"), 0
    for text, formula, meaning, at in defined_cases(rng, 20):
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
    assert finite >= 7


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
        ("|r - pi/4|/(r - pi/4)", (-1, 1), (-1, 1)),
        ("|r - u|/(r - u)", None, (-1, 1)),
        ("2|u| + |u|^3 + |u|^(1/2)", (0, 74), (0, 74)),
        ("log(3/2 + u)", (np.log(0.5), np.log(5.5)), (np.log(0.5), np.log(5.5))),
        ("|u|^(-1/2) log|u|", None, (-INF, INF)),
    ],
)
def test_jumps_and_poles_in_a_field_are_undefined_and_those_in_position_are_not(text, strict, lax):
    values = {U: Intervals.between(-1, 4), X: Intervals.around_zero(1), R: Intervals.between(0, 1)}
    for continuous, expected in ((True, strict), (False, lax)):
        ends = Ranges(values, continuous)(read(text))
        assert ends.undefined if expected is None else (ends.low, ends.high) == pytest.approx(expected)


@pytest.mark.parametrize("seed", range(10))
def test_a_finite_complex_ball_holds_the_continuation_from_the_real_axis(seed):
    """The mean over a circle is the value at its centre only if no singularity or cut lies inside."""
    rng, finite = random.Random(seed), 0
    for text, formula, meaning, at in defined_cases(rng, 30):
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
    assert finite >= 2


@pytest.mark.parametrize(
    ("text", "point"),
    [("atan(u)", 1j), ("atan(u)", -1.5j), ("tanh(u)", 1.57j), ("log(u)", -1), ("log(u)", 0), ("1/u", 0), ("|u|", 2j)],
)
def test_a_ball_on_a_pole_or_a_cut_is_not_finite(text, point):
    wide = arb(0, 0.01)
    for outer in ("A", "exp(-abs(A)^2)", "tanh(A)", "atan(A)", "1/(3 + A)", "v*A"):
        if (outer, text) != ("exp(-abs(A)^2)", "|u|"):
            values = {U: np.array(acb(point) + acb(wide, wide)), V: np.array(arb(0, 1))}
            assert not Balls(values).scalar(read(outer.replace("A", text))).is_finite()
    assert Balls({U: np.array(acb(point) + acb(1.5 + wide, wide))}).scalar(read(text)).is_finite()


@pytest.mark.parametrize(
    ("text", "point", "truth"),
    [
        ("atan(u)", 0.5j, mp.atan(0.5j)),
        ("sin(u)", 2j, mp.sin(2j)),
        ("u + 2 u^2", 0, 0),
        *(("1/u", x, 1 / x) for x in (1, -1, 2j)),
    ],
)
def test_what_is_analytic_off_the_real_axis_or_at_zero(text, point, truth):
    value = Balls({U: np.array(acb(point))}).scalar(read(text))
    assert value.is_finite() and complex(value) == pytest.approx(complex(truth))


@pytest.mark.parametrize("text", ["atan(u)", "tanh(u)", "1/u"])
def test_a_limit_at_infinity_is_no_value(text):
    assert not Balls({U: np.array(arb.pos_inf())}).scalar(read(text)).is_finite()


def test_a_weight_varies_with_position_and_with_no_field():
    texts = ["r", "sin(s r)", "s", "u", "sin(r u)"]
    assert [is_weight(next(read(text).factors())[0]) for text in texts] == [True, True, False, False, False]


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
    "r^2 exp(-r^2)/(1/4 + r^2 exp(-r^2))": 1.3,
    "r^2 exp(-r^2)/(1 + r^2 exp(-r^2))": 1.1,
}


@pytest.mark.parametrize("text", FAR)
def test_far_ranges(text):
    formula = read(text)
    ends = FarRanges({R: Intervals.between(2, INF), S: Intervals.exact(1.5)})(formula)
    values = [value_of(formula, {R: r, S: 1.5}) for r in [*np.arange(2, 12, 0.125), 30, 300]]
    assert all(holds(ends, value) for value in values)
    assert ends.magnitude() <= FAR[text] * max(map(abs, values))


@pytest.mark.parametrize("starts", [[1.0], [0.125, 2.0]])
@pytest.mark.parametrize(
    ("text", "rest"),
    [
        *((text, (1, 1)) for text in ("r^3", "exp(-z)", "exp(r)^-2")),
        ("r log(r)^2", (0, 1)),
        ("log(r^2/2 + r)", (0, 1.5)),
        ("log(5 + 4r)^2", (0, 81)),
        ("cosh(r)^2", (0.25, 1)),
        ("sinh(r)^2", (0, 0.25)),
        ("sinh(r - 3)", (-0.5, 0.5)),
        ("1/(1 + r^2)", (0.5, 1)),
        ("1/(1 + 1/r)", (0.5, 1)),
        *(
            (text, None)
            for text in ("1/log(1 + r)", "|log(1 + r)|^(-1/2)", "log|cosh(r)|", "log|r - 3|", "1/(s + r^s)")
        ),
    ],
)
def test_each_factor_is_a_power_times_an_exponential_times_a_rest(text, rest, starts):
    far = FarRanges({R: Intervals.between(starts, INF), S: Intervals.exact(1.5)}, False)
    degree, exponent, found = far._split(*next(read(text).factors()))
    found += Intervals.exact(np.zeros(len(starts)))
    for i, start in enumerate(starts):
        for r in (start, 2.5, 40):
            at = {R: r, S: 1.5}
            growth = r ** value_of(degree, at) * mp.exp(value_of(exponent, at))
            assert holds(found[i], value_of(read(text), at) / growth)
    if rest and (starts == [1] or text == "r^3"):
        assert (found.low[0], found.high[0]) == pytest.approx(rest)


@pytest.mark.parametrize(("degree", "exponent", "sup"), [(-1, "-r", np.exp(-2) / 2), (0, "-s r", 1)])
def test_a_growth_that_falls_from_the_start(degree, exponent, sup):
    far = FarRanges({R: Intervals.between(2, INF), S: Intervals.between(0, 1)})
    ends = far._growth(expr(degree), read(exponent))
    assert (ends.low, ends.high) == pytest.approx((0, sup))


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
        ("u^2 log|u| log|u|", 1 + 1 / 64, 4000),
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


@pytest.mark.parametrize(("size", "logs"), [(2.0**-40, 1), (2.0**-40, 2), (2.0**40, 1), (2.0**40, 2)])
def test_a_logarithm_near_the_origin_is_bounded_where_it_is_worst(size, logs):
    """That is at |u| = e^{−logs/2} among small values, and at e^64 for the power that stands in for it."""
    near = NearRanges({R: Intervals.between(0, 1)}, {U: (size, 1.0)}, False)
    bound, exponent = near.growth(read("u^2" + " log|u|" * logs))
    for u in (mp.exp(-logs / 2), mp.exp(64)):
        assert u * u * abs(mp.log(u)) ** logs <= bound * max(u / size, 1) ** exponent
    assert bound == pytest.approx((logs + 1) ** logs / 2**logs + 64**logs * size ** (2 + logs / 64))


def test_a_growth_holds_for_every_entry_of_an_array():
    values = {R: Intervals.between(0, 0.25), V: Intervals.between([1, -1], [1, 5]), S: Intervals.between(-0.5, 1)}
    near = NearRanges(values, {U: (3, 0.5)}, True)
    edges = NearRanges({R: Intervals.between(0, [0.25, 0.5])}, {U: (3, 0.5)}, True)
    assert edges.growth(read("r u")) == pytest.approx((1.5, 0))
    assert NearRanges({V: Intervals.exact(0)}, {U: (3, 0.5)}, True).growth(read("v log(u)"))[0] == INF
    assert near.growth(of(V)) == (5, 0)
    assert near.growth(read("u v")) == pytest.approx((15, 0.5))
    assert near.growth(read("v - 2")) == pytest.approx((3, 0))
    assert near.growth(read("(u^2 + log(v))^(3/2)"))[0] == INF
    assert NearRanges(values, {U: (3, 0.5)}, False).growth(read("|u|^s"))[0] == INF


@pytest.mark.parametrize("text", ["exp(u)", "1/u", "log|u|", "u log(r)", "u log(1 + u)", "r^4/v"])
def test_what_has_no_power_law_at_the_origin(text):
    near = NearRanges({R: Intervals.between(0, 0.25), V: Intervals.around_zero(2)}, {U: (3, 0.5)}, False)
    assert near.growth(read(text))[0] == INF


def test_a_number_is_exact_only_if_a_float_holds_it():
    ranges = Ranges({})
    assert ranges(Fraction(3, 8)).width() == 0
    for number in (Fraction(1, 3), 1 + Fraction(1, 2**70), Fraction(1, 2**1200)):
        assert Fraction(float(ranges(number).low)) < number < Fraction(float(ranges(number).high))


def test_a_logarithm_times_a_negative_power_has_no_floor():
    ends = Ranges({U: Intervals.between(1 / 256, 1)})(read("|u|^(-1/2) log|u|"))
    assert ends.low == pytest.approx(-16 * np.log(256))


@pytest.mark.parametrize("continuous", [True, False])
@pytest.mark.parametrize("text", ["atan(1/cos(pi/2))", "u exp(-1/sin(pi)^2)", "|cos(pi/2)|/cos(pi/2)"])
def test_a_number_that_may_have_no_value_has_no_range(text, continuous):
    ranges = Ranges({U: Intervals.between(1, 2)}, continuous)
    assert ranges(read(text)).undefined
    assert not ranges(read(text.replace("pi", "3"))).undefined and not ranges(read("sqrt(|cos(pi/2)|)")).undefined
