"""The normal form against the meaning of the text, in mpmath."""

import pickle
import random

import mpmath as mp
import pytest
from formulas import SLOPE, S, U, V, defined_cases, read, value_of

from capssim.kernel.statement.expression import GAUSS, R, expr, of

pytestmark = pytest.mark.usefixtures("precise")


def close(value, truth, digits=30):
    return abs(value - truth) <= 10.0**-digits * (1 + abs(truth))


def test_the_normal_form_keeps_the_value():
    for text, formula, meaning, at in defined_cases(random.Random(1), 700, depth=4):
        assert close(value_of(formula, at), meaning(at)), text


def test_derivatives_against_central_differences():
    step = mp.mpf(10) ** -18
    for text, formula, meaning, at in defined_cases(random.Random(2), 400):
        for symbol in (U, SLOPE, S):
            truth = (meaning(at | {symbol: at[symbol] + step}) - meaning(at | {symbol: at[symbol] - step})) / (2 * step)
            assert close(value_of(formula.derivative(symbol), at), truth, 15), text


def test_the_gaussian_is_an_atom_of_its_own():
    formula = read("r^3 exp(-2z)")
    assert formula.derivative(R) == read("3 r^2 exp(-2z)")
    assert formula.derivative(GAUSS) * of(GAUSS) == -2 * formula


@pytest.mark.parametrize("image", ["-u", "v u exp(-z)/2", "-3 v^2", "u - v", "v - u - 1", "u log|v|", "-2/3", "|v|^s"])
def test_substitution_is_composition(image):
    replacements = {U: read(image), V: of(U), S: read("s + 1")}
    for text, formula, meaning, at in defined_cases(random.Random(3), 150):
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
