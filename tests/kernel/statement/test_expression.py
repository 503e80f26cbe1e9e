"""The normal form against the meaning of the text, in mpmath."""

import pickle
import random
from fractions import Fraction as F
from itertools import product

import mpmath as mp
import pytest
from formulas import SLOPE, UNARY, S, U, V, defined_cases, read, value_of

from capssim.kernel.errors import BadInput
from capssim.kernel.statement import expression
from capssim.kernel.statement.expression import GAUSS, Call, Power, R, Value, bit_length, expr, of, raised

pytestmark = pytest.mark.usefixtures("precise")


def close(value, truth, digits=30):
    return abs(value - truth) <= 10.0**-digits * (1 + abs(truth))


@pytest.mark.parametrize("seed", range(30))
def test_the_normal_form_keeps_the_value(seed):
    for text, formula, meaning, at in defined_cases(random.Random(seed), 20, depth=4):
        assert close(value_of(formula, at), meaning(at)), text


def has_true_derivatives(formula, meaning, at):
    step = mp.mpf(10) ** -18
    for symbol in (U, SLOPE, S):
        truth = (meaning(at | {symbol: at[symbol] + step}) - meaning(at | {symbol: at[symbol] - step})) / (2 * step)
        if not close(value_of(formula.derivative(symbol), at), truth, 15):
            return False
    return True


@pytest.mark.parametrize("seed", range(30, 55))
def test_derivatives_against_central_differences(seed):
    for text, formula, meaning, at in defined_cases(random.Random(seed), 12):
        assert has_true_derivatives(formula, meaning, at), text


@pytest.mark.parametrize("outer", UNARY)
def test_each_function_of_a_product_and_of_a_sum(outer):
    at = {U: mp.mpf(-0.75), V: mp.mpf(-0.375), SLOPE: 1, S: mp.mpf(1.25)}
    inner = {
        "3 u v^3": lambda at: 3 * at[U] * at[V] ** 3,
        "s - u": lambda at: at[S] - at[U],
        "-log|u| |u|^s": lambda at: -mp.log(-at[U]) * abs(at[U]) ** at[S],
    }
    for text, argument in inner.items():
        if outer != "sqrt(A)" or text != "3 u v^3":
            formula, meaning = read(outer.replace("A", text)), lambda at, f=argument: UNARY[outer](f(at))
            assert close(value_of(formula, at), meaning(at)) and has_true_derivatives(formula, meaning, at)


@pytest.mark.parametrize("text", ["-3 u v^2", "-u exp(z)", "-u/3", "u - v/3", "-2", "-1/2", "u log|v|", "cosh(u)"])
def test_a_factor_of_any_expression(text):
    at = {U: mp.mpf(0.75), V: mp.mpf(-0.375), R: 1.5}
    x = value_of(read(text), at)
    for p, signed, logs in product([F(0), F(2), F(-3), F(3, 2)], [False, True], range(3)):
        truth = abs(x) ** value_of(p, at) * mp.sign(x) ** signed * mp.log(abs(x)) ** logs
        assert close(value_of(raised(read(text), Power(p, signed, logs)), at), truth)


def test_a_gaussian_with_logarithms():
    assert of(GAUSS, Power(F(3), logs=2)) == read("exp(3z) z^2")
    assert of(U, Power(F(0))) == raised(expr(0), Power(F(0))) == expr(1)


def test_a_logarithm_keeps_its_need_for_a_positive_argument():
    (monomial,) = read("log(u)")
    assert list(monomial) == [Call("log", of(U))]


def test_equal_hashes_are_not_equal_forms():
    assert hash(expr(-1)) == hash(expr(-2)) and expr(-1) != expr(-2) and expr(1) != 1


def test_what_an_expression_is_made_of():
    formula = read("|u|^s sin(v + exp(u')) + pi r")
    assert formula.symbols("field") == [U, SLOPE, V] and formula.symbols("constant", "r") == [S, R]
    assert {U, V, SLOPE, S, R} < {base for base, _ in formula.factors()}
    assert not formula.is_constant and read("s^2 + pi").is_constant
    (monomial,) = read("u^3 v")
    assert list(monomial.only(lambda base: base == U)) == [U] and monomial.exponent(U) == 3
    assert (of(Value("u", (F(0),))) + of(S)).symbols("constant") == [S]
    assert read("u + v + u v").only(lambda term: U in term.atoms) == read("u + u v")
    assert bit_length(F(1, 8)) == bit_length(F(-9, 2)) == 4
    assert 2 - read("u") == read("2 - u")


@pytest.mark.parametrize(
    ("text", "seen"),
    [
        *((text, True) for text in ("exp(u) + cosh(v) + pi r", "1/(1 + u^2)", "|sin(u)|")),
        *((text, False) for text in ("sin(u^2)", "1/(1 + u)", "1 - u^2/2", "log|u|", "r u", "log(1/2 + u^2)")),
    ],
)
def test_what_is_not_negative_by_its_form(text, seen):
    assert read(text).is_nonnegative == seen


def test_the_limit_on_one_product(monkeypatch):
    left, right = read("1 + u"), read("1 + v + s")
    monkeypatch.setattr(expression, "MAX_PRODUCT_TERMS", 6)
    assert len(left * right) == 6
    with pytest.raises(BadInput, match="limit on work"):
        right * right


def test_the_gaussian_is_an_atom_of_its_own():
    formula = read("r^3 exp(-2z)")
    assert formula.derivative(R) == read("3 r^2 exp(-2z)")
    assert formula.derivative(GAUSS) * of(GAUSS) == -2 * formula


@pytest.mark.parametrize("image", ["-u", "v u exp(-z)/2", "-3 v^2", "u - v", "v - u - 1", "u log|v|", "-2/3", "|v|^s"])
@pytest.mark.parametrize("seed", range(4))
def test_substitution_is_composition(image, seed):
    replacements = {U: read(image), V: of(U), S: read("s + 1")}
    for text, formula, meaning, at in defined_cases(random.Random(f"{image} {seed}"), 15):
        try:
            truth = meaning(at | {symbol: value_of(new, at) for symbol, new in replacements.items()})
        except ArithmeticError:
            continue
        assert close(value_of(formula.substitute(replacements.get), at), truth, 25), text


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("|grad u|^2", "u_x1^2 + u_x2^2"),
        ("|u + v| |u + v|", "(u + v)^2"),
        ("sqrt(2)^2", "2"),
        ("sin(-u) + cos(v - u)", "cos(u - v) - sin(u)"),
        ("1/(1 - u)", "-1/(u - 1)"),
        ("log|u^2 exp(z)|", "2 log|u| + z"),
        ("(-u)^0 + (u + v)^0 + exp(-z)^0 + |-u|^pi", "3 + |u|^pi"),
        ("exp(u - r^2)", "exp(u) exp(-4z)"),
        ("exp(-x1^2 - x2^2)/(1 + x1^2 + x2^2)", "exp(-r^2)/(1 + r^2)"),
        ("sin(0) + cos(0) + log(1) + 0^(1/2) + 0^0", "2"),
    ],
)
def test_equal_functions_with_equal_forms(one, other):
    assert read(one, 2) == read(other, 2)


@pytest.mark.parametrize("text", ["1/u", "log|u|", "u/|u|", "log(u)"])
def test_what_has_no_value_at_zero(text):
    with pytest.raises(ZeroDivisionError):
        read(text).substitute({U: expr(0)}.get)


@pytest.mark.parametrize("text", ["u^2 log|u|", "|u|^(1/2)", "u^pi", "exp(u) - cos(u)"])
def test_what_vanishes_at_zero(text):
    assert not read(text).substitute({U: expr(0)}.get)


def test_text_and_pickling():
    formula = read("2 - u^(3/2)/3 + v/|v| + u^2 log|u| + exp(-r^2)/(1 + s)")
    assert str(formula) == "2 - (1/3) |u|^(1/2) u + sign(v) + |u|^2 log(|u|) + (1 + s)^-1 exp(- r^2)"
    assert pickle.loads(pickle.dumps(formula)) == formula
