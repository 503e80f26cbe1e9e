"""Taylor models, germs and formal series, against mpmath. They are cut early, so that every remainder matters."""

import random
from fractions import Fraction
from math import inf

import mpmath
import pytest
from flint import arb, arb_poly, ctx
from mpmath import atan, cos, cosh, exp, log, sign, sin, sinh, sqrt, tanh
from ode_cases import horner, mp, problem

from capssim.kernel.arithmetic.balls import ball, upper
from capssim.kernel.shooting.equation.notation import OdeParser
from capssim.kernel.shooting.remainders import least
from capssim.kernel.shooting.series.expanders import Expander, FormalExpander, GermExpander
from capssim.kernel.shooting.series.formal import Formal
from capssim.kernel.shooting.series.germs import Germ
from capssim.kernel.shooting.series.models import Model
from capssim.kernel.shooting.series.numbers import Numbers, Unbounded
from capssim.kernel.statement.expression import R, expr
from capssim.kernel.statement.system import field

pytestmark = pytest.mark.usefixtures("precise")

U, NUMBERS, WORDS = field("u"), Numbers({}, 200), problem("u'' = u").reading.words


def parsed(text):
    return OdeParser(text, WORDS, None, True, 1).formula()


def model_of(coefficients, error=0, order=0, terms=40):
    with NUMBERS.precision(terms):
        return Model(arb_poly(list(map(ball, coefficients))), (ball(error), order))


def share(model, value, tau):
    """Of the model's remainder, that this value takes up."""
    distance = abs(value - horner(model.polynomial.coeffs(), tau)) - 1e-40
    return distance / (mp(upper(model.error)) * abs(tau) ** mp(model.order) + 1e-45) if model.order < inf else distance


def drawn(rng, start, spread):
    return [start, *(Fraction(rng.randint(-100, 100), 100) * spread for _ in range(rng.randint(1, 2)))]


# Each has the range of u(0), and the least share of the bound that the true error must reach in some trial.
ON_A_STEP = {
    "u^2": (lambda r, u: u**2, (-2, 2), 0.9),
    "r u^3 - u": (lambda r, u: r * u**3 - u, (-2, 2), 0.8),
    "exp(u)": (lambda r, u: exp(u), (-2, 2), 0.5),
    "exp(6u)": (lambda r, u: exp(6 * u), (-2, 2), 0.02),
    "sin(u)": (lambda r, u: sin(u), (-2, 2), 0.6),
    "cos(u)": (lambda r, u: cos(u), (-2, 2), 0.6),
    "atan(u)": (lambda r, u: atan(u), (-1, 1), 0.6),
    "log(u/4)": (lambda r, u: log(u / 4), (1, 2), 0.6),
    "log(|u|)^2": (lambda r, u: log(-u) ** 2, (-3, -2), 0.3),
    "1/u": (lambda r, u: 1 / u, (-2, -1), 0.4),
    "1/u^2 + |u|": (lambda r, u: 1 / u**2 - u, (-3, -2), 0.1),
    "1/(u/100 + r/1000)": (lambda r, u: 1 / (u / 100 + r / 1000), (1, 2), 0.1),
    "u^(7/3)": (lambda r, u: sign(u) * abs(u) ** (mp(7) / 3), (-3, -1), 0.1),
    "sqrt(u)": (lambda r, u: sqrt(u), (1, 2), 0.4),
    "|u|^(-pi)": (lambda r, u: abs(u) ** -mpmath.pi, (1, 3), 0.1),
    "sinh(u) + cosh(r)": (lambda r, u: sinh(u) + cosh(r), (-1, 1), 0.3),
    "tanh(u)": (lambda r, u: tanh(u), (-3, -1), 0.02),
    "u exp(-r^2/4)/r": (lambda r, u: u * exp(-r * r / 4) / r, (1, 2), 0.1),
    "|u|^(3/2)": (lambda r, u: abs(u) ** 1.5, (0, 0), 0.9),
    "u^2 log(|u|)^2": (lambda r, u: u * u * log(abs(u)) ** 2, (0, 0), 1e-4),
}


@pytest.mark.parametrize("is_cut", [True, False], ids=["cut", "inherited"])
@pytest.mark.parametrize("text", ON_A_STEP)
def test_a_model_holds_its_formula_and_is_sharp(text, is_cut):
    function, (low, high), sharpness = ON_A_STEP[text]
    rng, shares = random.Random(text), []
    for _ in range(12):
        coefficients = drawn(rng, Fraction(rng.randint(10 * low, 10 * high), 10), Fraction(1, 4 if is_cut else 20))
        terms, error = (3, 0) if is_cut else (30, Fraction(1, 4))
        order = rng.randint(0, 2)
        values = {U: model_of(coefficients, error, order), R: model_of([2, Fraction(1, 2)])}
        found = Expander(values, NUMBERS, terms)(parsed(text))
        for tau in map(mp, (-1, -0.4, 0.001, 0.7, 1)):
            for side in {mp(error), -mp(error)}:
                u = horner(coefficients, tau) + side * abs(tau) ** order
                shares.append(share(found, function(2 + tau / 2, u), tau))
    assert sharpness <= max(shares) <= 1


@pytest.mark.parametrize("size", [Fraction(1, 10**40), Fraction(1), Fraction(10**40)])
@pytest.mark.parametrize("logs", [0, 1])
def test_a_root_near_a_zero_vanishes_no_faster_than_it_does(size, logs):
    found = Expander({U: model_of([0, 0, size])}, NUMBERS, 8)(parsed(f"|u|^(1/2) log(|u|)^{logs}"))
    for tau in map(mp, (1e-30, 1e-7, 1e-3, 0.5, 1)):
        u = mp(size) * tau**2
        assert abs(sqrt(u) * log(u) ** logs) <= mp(found.error) * tau ** mp(found.order) * (1 + 1e-15)
    assert found.order >= Fraction(7, 8) and not found.polynomial.length()


def test_a_model_takes_the_worst_of_each_ball():
    model = Model(arb_poly([3]), (arb(-1, 1), 0))
    assert model.error >= 2 and model.size() >= 5 and model.sign() == 1 and (-model).sign() == -1
    assert Model.constant(arb(0)).sign() == 0


def test_a_model_in_floats_counts_its_rounding_and_what_it_drops():
    coefficients, distance = model_of([Fraction(1, 3), 1], Fraction(1, 10**30)).in_floats(2)
    assert 0 < abs(Fraction(coefficients.flat[0]) - Fraction(1, 3)) <= distance < 1e-16
    assert model_of([1, 2, 4], 1).in_floats(2)[1] == pytest.approx(5)


@pytest.mark.parametrize("text", ["1/u", "log(u)", "log(|u|)", "|u|/u", "|u|^(-1/2)", "log(u - 3)", "exp(log(u)/2)"])
def test_a_formula_that_may_be_undefined_has_no_model(text):
    with pytest.raises(Unbounded):
        Expander({U: model_of([1, Fraction(1, 2)], Fraction(1, 2))}, NUMBERS, 8)(parsed(text))


def test_only_a_derivative_may_jump():
    expander = Expander({U: model_of([0, 1])}, NUMBERS, 8)
    assert expander.derivative(parsed("|u|"), U).range().contains(arb(0, 1).mid() + 1)
    for text in ("|u|/u", "|u|^(1/2)"):
        with pytest.raises(Unbounded):
            expander.derivative(parsed(text), U)


def test_the_callers_precision_and_cap_change_no_model_and_are_put_back():
    values, formula = {U: model_of([1, Fraction(1, 3)])}, parsed("exp(u)/u")
    expected = Expander(values, NUMBERS, 20)(formula)
    saved, ctx.prec, ctx.cap = ctx.cap, 10, 2
    try:
        found = Expander(values, NUMBERS, 20)(formula)
        assert (ctx.prec, ctx.cap) == (10, 2)
    finally:
        ctx.cap = saved
    assert found.error == expected.error and found.polynomial.length() == 20


def entropy(x):
    return sqrt(abs(x)) * log(abs(x))


# With r = 2/τ. Each has the order that its germ must reach at least.
AT_AN_END = {
    "r sin(2u/r)": (lambda r, u: r * sin(2 * u / r), 0),
    "(exp(u/r) - 1) r^2": (lambda r, u: (exp(u / r) - 1) * r * r, -1),
    "u/r^(3/2)": (lambda r, u: u / r**1.5, 1),
    "r^(1/2) + u": (lambda r, u: sqrt(r) + u, -1),
    "u r^(-sqrt(2))": (lambda r, u: u * r ** -sqrt(2), 1),
    "(r + u)^(-5/2)": (lambda r, u: (r + u) ** -2.5, 2),
    "(r + u)^pi": (lambda r, u: (r + u) ** mpmath.pi, -4),
    "(r^2 + u)^(-1/2)": (lambda r, u: (r * r + u) ** -0.5, 1),
    "exp(-r u)": (lambda r, u: exp(-r * u), 1),
    "exp(-r^2/4)": (lambda r, u: exp(-r * r / 4), 2),
    "sin(r) + cos(r u)": (lambda r, u: sin(r) + cos(r * u), 0),
    "tanh(-r u) + 1": (lambda r, u: 1 - tanh(r * u), 1),
    "1/cosh(r u)": (lambda r, u: 1 / cosh(r * u), 1),
    "atan(r u)": (lambda r, u: atan(r * u), 0),
    "atan(u/r)": (lambda r, u: atan(u / r), 1),
    "log(r)^2/r": (lambda r, u: log(r) ** 2 / r, 0),
    "|9r + u|^(5/2) log(|9r + u|)": (lambda r, u: (9 * r + u) ** 2.5 * log(9 * r + u), -3),
    "log(1e30 r + u)": (lambda r, u: log(10**30 * r + u), -1),
    "log(1/r^9 + u/r^10)": (lambda r, u: log(1 / r**9 + u / r**10), -1),
    "|1/r - u/r^2 - 1/r^2|^(1/2) log(|1/r - u/r^2 - 1/r^2|)": (lambda r, u: entropy(1 / r - (u + 1) / r**2), 0),
    "log(r^3 + u)": (lambda r, u: log(r**3 + u), -1),
    "|u - 3/2 + 1/r|^(3/2)/r": (lambda r, u: abs(u - 1.5 + 1 / r) ** 1.5 / r, 1),
}


@pytest.mark.parametrize("text", AT_AN_END)
def test_a_germ_holds_its_formula(text):
    (function, order), rng = AT_AN_END[text], random.Random(text)
    for _ in range(4):
        coefficients, error = drawn(rng, Fraction(3, 2), Fraction(1, 20)), Fraction(rng.randint(0, 1), 20)
        with NUMBERS.precision(4):
            values = {U: Germ(model_of(coefficients, error, 2))}
        found = GermExpander(values, NUMBERS, 4, Fraction(2), Fraction(-1))(parsed(text))
        assert found.shift >= order
        for tau in map(mp, (1e-9, 3e-4, 0.03, 0.5, 1)):
            for side in (mp(error), -mp(error)):
                value = function(2 / tau, horner(coefficients, tau) + side * tau**2)
                assert share(found.series, value / tau**found.shift, tau) <= 1 + 1e-12


def test_a_germ_knows_the_order_of_its_remainder_and_a_slope_that_jumps_has_none():
    with NUMBERS.precision(4):
        expander = GermExpander({U: Germ(model_of([], 1, 2))}, NUMBERS, 4, Fraction(2), Fraction(-1))
    assert expander(parsed("(1 + u)/r^3")).order == 5
    slope = expander.derivative(parsed("|u|"), U)
    assert slope.order == 0 and slope.series.error >= 1


@pytest.mark.parametrize("text", ["log(r)", "log(r + 0.01/r)"])
def test_a_logarithm_is_below_its_power_where_they_are_nearest(text):
    """|log τ|·τ^(1/8) is largest at τ = e⁻⁸, where r = e⁶⁴."""
    found = GermExpander({}, NUMBERS, 4, Fraction(1), Fraction(-1, 8))(parsed(text))
    assert 0.8 < share(found.series, 64 / exp(-8) ** found.shift, exp(-8)) <= 1


@pytest.mark.parametrize(
    "text", ["exp(r)", "exp(r sin(r))", "atan(r sin(r))", "1/sin(r)", "log(1 - r)", "1/(r - 3)", "|r - 3| log(|r - 3|)"]
)
def test_a_formula_that_grows_fast_or_may_be_undefined_has_no_germ(text):
    with pytest.raises(Unbounded):
        GermExpander({}, NUMBERS, 8, Fraction(2), Fraction(-1))(parsed(text))


@pytest.mark.parametrize("text", ["exp(u) sin(r u)", "atan(u)/(u + r)", "u^(7/3) + cos(u)", "log(u) tanh(r)"])
def test_a_formal_series_has_the_taylor_coefficients_as_far_as_it_claims(text):
    function = {
        "e": lambda r, u: exp(u) * sin(r * u),
        "a": lambda r, u: atan(u) / (u + r),
        "u": lambda r, u: u ** (mp(7) / 3) + cos(u),
        "l": lambda r, u: log(u) * tanh(r),
    }[text[0]]
    with NUMBERS.precision(5):
        values = {U: Germ(Formal([expr(2), expr(-1), expr(3)], 3, NUMBERS))}
    found = FormalExpander(values, NUMBERS, 5, Fraction(1))(parsed(text))
    assert 3 <= found.order <= 4
    for unknown in (0, 5):
        true = mpmath.taylor(lambda r: function(r, horner([2, -1, 3, unknown], r)), 0, 3)  # noqa: B023
        own = [mp(NUMBERS(found.series[k - found.shift])) for k in range(found.order)]
        assert own == pytest.approx(true[: found.order], abs=1e-12)


@pytest.mark.parametrize(("text", "is_flat"), [("r^9 exp(-r)", True), ("1/cosh(r)", True), ("1/r^20", False)])
def test_a_formal_series_is_zero_only_if_it_is_flat(text, is_flat):
    assert FormalExpander({}, NUMBERS, 5, Fraction(-1))(parsed(text)).is_zero == is_flat


def test_the_least_value_of_a_germ_over_a_power_is_a_lower_bound_and_is_often_reached():
    rng, reached = random.Random(1), 0
    for _ in range(300):
        coefficients = [Fraction(rng.randint(1, 9)), *(Fraction(rng.randint(-4, 4)) for _ in range(3))]
        error, order, shift, power = (
            rng.randint(0, 3),
            Fraction(rng.randint(0, 6), 2),
            -rng.randint(0, 2),
            -rng.randint(0, 2),
        )
        with NUMBERS.precision(8):
            found = least(Germ(model_of(coefficients, error, order), shift), power)
        if found > 0:
            taus = map(mp, (1e-9, 0.1, 0.5, 0.8, 1))
            true = min((horner(coefficients, t) - error * t ** mp(order)) * t ** (shift - power) for t in taus)
            assert mp(found) <= true
            reached += mp(found) > 0.99 * true
    assert reached > 10
