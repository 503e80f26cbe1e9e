from fractions import Fraction

import pytest

from capssim.inputs.config import request_from_mapping
from capssim.reports.equation import constraints, energy, equation, quantity, schrodinger_equation
from capssim.reports.notation import number
from capssim.reports.text import plain


def problem(**keys):
    return request_from_mapping(keys).problem


@pytest.mark.parametrize(
    ("keys", "text"),
    [
        ({"equation": "heat", "d": 2, "p": 3, "epsilon": -1}, "−Δu − (x/2)·∇u = (1/2) u + u^3"),
        ({"equation": "heat", "d": 3, "p": 2, "epsilon": -1}, "−Δu − (x/2)·∇u = u + |u| u"),
        ({"equation": "heat", "d": 2, "p": "5/3", "epsilon": 1}, "−Δu − (x/2)·∇u = (3/2) u − |u|^(2/3) u"),
        ({"equation": "burgers"}, "−u″ − (x/2) u′ = (1/4) u − u^2 u′"),
        ({"equation": "custom", "d": 2, "f": "u^5/3"}, "−Δu − (x/2)·∇u = (1/3) u^5"),
        ({"equation": "custom", "d": 2, "f": "u^3", "symmetry": {"vortex": 2}}, "−Δu − (x/2)·∇u = |u|^2 u"),
    ],
)
def test_the_equation_as_understood(keys, text):
    assert plain(equation(problem(**keys))) == text


@pytest.mark.parametrize(
    ("d", "symmetry", "f"),
    [
        (2, "radial", "-u + (3/2) exp(-3 r^2/7) u^2 - |u| u + u^(7/3) exp(r^2/8) - (2 - r + r^4) exp(-r^2)"),
        (1, "odd", "u^3 + x exp(-x^2) - x^3 exp(-x^2/2)/4"),
        (1, "even", "u^2 + |x| exp(-x^2) + x^2 exp(-x^2)"),
        (1, "even", "2 u' - exp(-x^2) u u' + x^2 exp(-x^2)"),
    ],
)
def test_the_printed_right_side_parses_to_the_same_terms(d, symmetry, f):
    original = problem(equation="custom", d=d, symmetry=symmetry, f=f)
    printed = plain(equation(original)).partition(" = ")[2]
    assert problem(equation="custom", d=d, symmetry=symmetry, f=printed).right_side == original.right_side


@pytest.mark.parametrize(
    ("d", "epsilon", "omega", "text"),
    [
        (2, 1, 3, "−Δφ + (|x|²/16) φ + (3/2) φ = (1/2) φ^3"),
        (1, -1, Fraction(-3, 2), "−φ″ + (x²/16) φ − (3/4) φ = −(1/2) φ^5"),
        (3, 1, 0, "−Δφ + (|x|²/16) φ = (1/2) |φ|^(4/3) φ"),
        (2, 1, 1, "−Δφ + (|x|²/16) φ + (1/2) φ = (1/2) φ^3"),
    ],
)
def test_the_schrodinger_equation_is_that_of_the_paper(d, epsilon, omega, text):
    assert plain(schrodinger_equation(problem(equation="schrodinger", d=d, epsilon=epsilon, omega=omega))) == text


@pytest.mark.parametrize("text", ["−5.7591436", "0.1", "5.75", "−5/2", "1/16", "22/7", "100", "−1.5e-30", "0"])
def test_a_decimal_stays_a_decimal_and_a_simple_ratio_a_ratio(text):
    assert number(Fraction(text.replace("−", "-"))) == text


def test_decimals_in_a_formula_are_printed_as_decimals_that_parse_back():
    original = problem(equation="custom", d=2, f="0.1234567 u - 1e-9 exp(-0.3701 r^2) u^2.13")
    printed = plain(equation(original)).partition(" = ")[2]
    assert printed == "0.1234567 u − 1e-9 exp(−0.3701 |x|²) |u|^(1.13) u"
    assert problem(equation="custom", d=2, f=printed).right_side == original.right_side


@pytest.mark.parametrize(
    ("keys", "printed"),
    [
        ({"f": "sigma exp(u - z)", "parameters": {"sigma": "1/2"}}, "σ exp(−|x|²/4) exp(u)"),
        ({"f": "u^3/(1 + u^2) - |grad u|^2/2 + r u' exp(-z)"}, "u^3/(1 + u^2) − (1/2) |∇u|^2 + |x| exp(−|x|²/4) u′"),
        ({"f": "k_a u^3 + big u^5", "parameters": {"k_a": 1, "big": "pi"}}, "k_a u^3 + big u^5"),
        ({"f": "u^a", "parameters": {"a": "sqrt(5)"}}, "|u|^(a − 1) u"),
        ({"f": "u^a", "parameters": {"a": 2}}, "u^2"),  # even in u, which |u|^(a − 1) u is not
        ({"f": "u^3/(a - 1)", "parameters": {"a": 3}}, "u^3/(a − 1)"),
        ({"f": "x2 u u_x1 exp(-z)", "symmetry": "none"}, "x2 exp(−|x|²/4) u u_x1"),
        ({"f": "x^3 sin(pi x) exp(-z) u^2", "d": 1}, "x^3 sin(π x) exp(−x²/4) u^2"),
        ({"f": "u^3/(1 + u^2)", "symmetry": {"vortex": 1}}, "|u|^2 u/(1 + |u|^2)"),
        ({"f": "sqrt(2) u^3 sqrt(1 + u^2)"}, "√2 u^3 √(1 + u^2)"),
    ],
)
def test_a_general_formula_keeps_its_names_and_parses_back(keys, printed):
    original = problem(**{"equation": "custom", "d": 2} | keys)
    assert plain(equation(original)).partition(" = ")[2] == printed
    assert problem(**{"equation": "custom", "d": 2} | keys | {"f": printed}).system.sides == original.system.sides


def test_a_condensate_is_stated_in_its_own_units():
    mixture = problem(equation="gross_pitaevskii", d=1, g={"a": "a b^2", "b": "b a^2"}, mu={"b": 3}, potential="cos(x)")
    assert plain(equation(mixture)).split("; ")[1] == "μ_b b = −(1/2) b″ + (1/2) x² b + cos(x) b + b a^2"
    assert list(map(plain, constraints(mixture))) == ["∫ |a|² dx = 1"]
    assert plain(energy(mixture)).endswith("+ (1/2) x² b^2 + cos(x) b^2 + a^2 b^2) dx")


@pytest.mark.parametrize(
    ("g", "s", "is_named"),
    [("psi^3/(1 + s psi^2)", 2, True), ("psi^3/(1 + s psi^2)", 0, False), ("psi (1 + psi^2)^s", -1, False)],
)
def test_the_energy_names_a_parameter_only_where_that_says_the_same(g, s, is_named):
    text = plain(energy(problem(equation="gross_pitaevskii", d=1, g=g, mass=1, parameters={"s": s})))
    assert ("s" in text.replace("psi", "")) == is_named


def test_a_constraint_is_stated_as_an_equation():
    keys = {"equation": "custom", "d": 2, "f": "a u + u^3", "unknowns": {"a": 0}}
    (text,) = constraints(problem(**keys, constraints=["integral(u^2 + |grad u|^2)/u(1,0.5) = 2 a"]))
    assert plain(text) == "(∫ (u^2 + |∇u|^2) dx)/u(1, 1/2) = 2 a"


def test_a_value_of_a_vortex_is_said_to_have_no_phase():
    vortex = problem(equation="gross_pitaevskii", d=2, beta=1, symmetry={"vortex": 2})
    assert plain(quantity(vortex, "psi(1,0) + psi(0,1)")) == "ψ(1, 0) + (exp(−2iθ) ψ)(0, 1)"
