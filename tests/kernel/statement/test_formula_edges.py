"""The parser's refusals, each beside the nearest formula that it accepts."""

from fractions import Fraction as F

import mpmath as mp
import pytest
from formulas import SLOPE, S, U, V, read, value_of
from support import parse_formula

from capssim.kernel import limits
from capssim.kernel.errors import BadInput
from capssim.kernel.limits import MAX_EXPONENT, MAX_FORMULA_LENGTH, MAX_MAGNITUDE, MAX_NESTING, MAX_TERMS
from capssim.kernel.statement import formula
from capssim.kernel.statement.expression import Integral, Value, of
from capssim.kernel.statement.families import vocabulary
from capssim.kernel.statement.system import field


def nested(depth):
    return "(" * depth + "u" + ")" * depth


def weighted_terms(count):
    return "+".join(f"u*exp(-{k}*z)" for k in range(count))


PAIRS = {
    "sign": ("u^2*u^(2/3)", "u*u^(2/3)*u", "ambiguous"),
    "length": ("u".ljust(MAX_FORMULA_LENGTH), "u".ljust(MAX_FORMULA_LENGTH + 1), "characters"),
    "rate": (f"u*exp(-{MAX_MAGNITUDE}*z)", f"u*exp(-{MAX_MAGNITUDE + 1}*z)", "rate"),
    "nesting": (f"{nested(MAX_NESTING)}+{nested(MAX_NESTING)}", f"(u)+{nested(MAX_NESTING + 1)}", "nesting"),
    "power of u": (f"u^{MAX_EXPONENT} + u^0*u", f"u^{MAX_EXPONENT}*u", "a power of u or r"),
    "power of r": (f"u + r^{MAX_EXPONENT}", f"u + r^{MAX_EXPONENT}*r", "a power of u or r"),
    "terms": (weighted_terms(MAX_TERMS), weighted_terms(MAX_TERMS + 1), "terms"),
    "product of numbers": ("1e-9999*1e-2000*u", "1e-9999*1e-2100*u", "a number is past"),
    "power of a number": ("2^-39999*u", "4^-20001*u", "this power is past"),
    "one long number": ("1e-9999*1e-2000*u^2 + u", "1e-9999*(1e-2100*u^2 + u)", "a number is past"),
    "power of one": ("1^-40000*u", "1^-40001*u", "this power is past"),
}


@pytest.mark.parametrize("name", PAIRS)
def test_the_edge_of_each_refusal(name):
    accepted, refused, cause = PAIRS[name]
    assert parse_formula(accepted, 1).terms
    with pytest.raises(BadInput, match=cause):
        parse_formula(refused, 1)


def test_small_numbers_count_as_work(monkeypatch):
    monkeypatch.setattr(formula, "MAX_WORK", 100)
    with pytest.raises(BadInput, match="limit on work"):
        parse_formula("(1 + u)^20", 1)


def parser(text, local=True, d=1):
    return formula.Parser(text, vocabulary("custom", d, {"u": True, "v": True}, {"s": of(S)}), "f", local)


MEANINGS = {
    "e sqrt(4 + u) |u + v| abs(v - 1)": lambda u, v, s: mp.e * mp.sqrt(4 + u) * abs(u + v) * abs(v - 1),
    "|grad u| + abs(grad(v)) + log|u|": lambda u, v, s: 3 + 5 + mp.log(-u),
    "(u^(3/2))^-1 + (u + v)^-2 + (u + v)^0 + 0^0": lambda u, v, s: -((-u) ** -1.5) + (u + v) ** -2 + 2,
    "(u/2)^s + 0^(1/2) + 0^(3/2)": lambda u, v, s: -((-u / 2) ** s),
    "(u v^2)^(3/2) + |u|^-s + |u|^v + v^u": lambda u, v, s: -((-u * v * v) ** 1.5) + (-u) ** -s + (-u) ** v + v**u,
    "(u + v)^(1/2) + sin(v)^(1/2) + s^(1/2)": lambda u, v, s: mp.sqrt(u + v) + mp.sqrt(mp.sin(v)) + mp.sqrt(s),
}


@pytest.mark.parametrize("text", MEANINGS)
def test_meanings(text):
    u, v, s = map(mp.mpf, (-0.75, 1.25, 1.5))
    at = {U: u, V: v, S: s, SLOPE: -3, field("v", 1): 5}
    assert float(value_of(read(text), at)) == pytest.approx(float(MEANINGS[text](u, v, s)))


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("u^v", "exp(v log(u))"),
        ("e", "exp(1)"),
        ("|u|^v", "exp(v log(|u|))"),
        ("|u|^pi |u|^(-1/2)", "|u|^(pi - 1/2)"),
        ("(-2)^(1/2)", "exp(log(-2)/2)"),
        ("1/(1 + x1^2 + x2^2) + (x1^2 + x2^2)^2", "1/(1 + r^2) + x1^4 + 2 x1^2 x2^2 + x2^4"),
    ],
)
def test_the_form_of_a_power(one, other):
    assert read(one, 2) == read(other, 2)


def test_a_quantity_and_an_equation():
    far = limits.MAX_MAGNITUDE
    found = parser(f"2 integral(u v) = u(1/2, -{far}) - s", False, 2).formula(equation=True)
    assert found == 2 * of(Integral(read("u v"))) - of(Value("u", (F(1, 2), F(-far)))) + of(S)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("u(0)", "expected an equation"),
        ("integral(u) u = 1", "needs integral"),
        ("|grad u| = 1", "needs integral"),
        ("integral u) = 1", "stands only"),
        ("u 0) = 1", "needs integral"),
        ("u(0 = 1", "a point of rational"),
        ("u(0, pi) = 1", "a point of rational"),
        (f"u(-{limits.MAX_MAGNITUDE + 1}) = 1", "a point of rational"),
    ],
)
def test_what_is_no_equation_of_quantities(text, cause):
    with pytest.raises(BadInput, match=cause):
        parser(text, local=False).formula(equation=True)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("abs u + v)", "with parentheses"),
        ("sin^2", "with parentheses"),
        ("u + (v", "character 5, .*never closed"),
        ("(1,5)", "with a point"),
        ("|grad(u|", "expected .grad u"),
        ("|grad u", "expected .grad u"),
        ("|grad w|", "unknown name 'w'"),
        ("|grad s|", "name of a profile"),
        ("\N{KELVIN SIGN}", "expected a number"),
        ("(u v)^(3/2)", "fractional power"),
        ("(-u/2)^(3/2)", "fractional power"),
        ("(u s)^(3/2)", "fractional power"),
        ("0^(-1/2)", "other than 0"),
        ("(1 + u)^-65", "exponent from"),
        ("u^-64/u", "a power of u or r"),
    ],
)
def test_further_refusals(text, cause):
    with pytest.raises(BadInput, match=cause):
        read(text)


def test_a_constant_holds_no_integral():
    with pytest.raises(BadInput, match="stands only"):
        formula.Parser("integral(1)", formula.Vocabulary(), "p", local=False).formula()


def test_the_outermost_terms_keep_their_text():
    reader = parser("u*(1 + v)  -  v   u^2")
    reader.formula()
    assert reader.summands == [("u*(1 + v)", read("u + u v")), ("v u^2", read("-v u^2"))]


FORMAT_1 = ["u/2", "u^0*u^2*2^-1", "abs(u)*|x|*u'", "u^(1/2)*exp(-z)", "(|u|*exp(z))^(3/2)", "x^2"]
FORMAT_2 = ["1/u", "u(1 - u)(2 + 0u)", "u^-1", "s", "exp|x|", "|u + 1|", "sqrt(u^2)", "cos(0)", "exp(u)", "u'^2 + u"]
FORMAT_2 += ["u^(-1/2)", "(2u)^(3/2)", "r^(1/2)", "(u*exp(z))^(3/2)", "(u + u^2 - u^2)^u"]


@pytest.mark.parametrize("text", FORMAT_1 + FORMAT_2)
def test_syntax_that_format_1_lacks(text):
    reader = parser(text)
    reader.formula()
    assert reader.extended == (text in FORMAT_2)


@pytest.mark.parametrize(
    ("limit", "most", "accepted", "refused"),
    [("MAX_FORMULA_SIZE", 3, "u + u v", "u + u v s"), ("MAX_TERMS", 2, "u + v", "u + v + s")],
)
def test_limits_on_size(monkeypatch, limit, most, accepted, refused):
    monkeypatch.setattr(limits, limit, most)
    assert read(accepted)
    with pytest.raises(BadInput, match="limit"):
        read(refused)


def test_parameters_may_nest_as_deep_again(monkeypatch):
    words = formula.Vocabulary({"s": read("sin(sin(sin(s)))")})
    monkeypatch.setattr(limits, "MAX_NESTING", 2)
    assert formula.Parser("sin(s)", words, "p", False).formula()
    with pytest.raises(BadInput, match="limit on size"):
        formula.Parser("sin(sin(s))", words, "p", False).formula()
