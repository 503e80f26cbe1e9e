"""The terms of each family against the equation as the paper writes it, and their derivatives against differences."""

from fractions import Fraction as F

import numpy as np
import pytest
from support import CASES, custom, parse_formula

from capssim.kernel.statement.terms import Monomial, Term, signed_power

R = np.array([0.3, 1.1, 2.5])
PHI, CHI = np.array([[0.7], [1.9], [0.2]]), np.array([[-0.4], [0.6], [1.3]])


def total(monomials):
    z = R[:, None] ** 2 / 4
    return sum(
        float(w.coefficient) * np.exp(-float(w.damping) * z) * PHI ** float(w.power) * CHI**w.slopes for w in monomials
    )


@pytest.mark.parametrize("name", CASES)
def test_terms_and_their_derivatives(name):
    case = CASES[name]
    f, unit = case.problem.right_side, np.exp(-(R[:, None] ** 2) / 8)
    assert total(term.monomial for term in f.terms) * unit == pytest.approx(case.f(R[:, None], PHI * unit, CHI * unit))
    by_value, by_slope = case.space(4).multipliers(case.f, PHI * unit, CHI * unit, R)
    assert float(f.shift) + total(f.potential) == pytest.approx(by_value)
    assert total(f.drift) + 0 * PHI == pytest.approx(by_slope)
    assert all(w.coefficient for w in f.potential + f.drift)


def test_products_of_monomials():
    left, right = Monomial(F(2), F(1, 3), F(5, 3), 1), Monomial(F(-3), F(1, 2), F(2), 2)
    assert total([left * right]) == pytest.approx(total([left]) * total([right]))


def test_derivative_in_the_slope():
    assert Monomial(F(2), F(1), F(5), 3).by_slope() == Monomial(F(6), F(1), F(5), 2)


def test_only_the_plain_term_u_is_the_shift():
    f = custom("3*u + 5*u*exp(-r^2) + 7*u*u' + 11*u^3", d=1).right_side
    assert (f.shift, len(f.varying), f.degree) == (3, 3, 3)
    assert (custom("u^2").right_side.shift, custom("exp(-r^2)").right_side.degree) == (0, 1)


@pytest.mark.parametrize(("power", "absolute"), [(1, False), (2, True), (3, False), (4, True), (F(5, 3), True)])
def test_a_signed_power_is_odd_and_a_plain_one_only_for_odd_exponents(power, absolute):
    term = signed_power(F(1), F(power))
    assert (term.absolute, term.is_odd) == (absolute, True)
    assert Term(F(1), F(power)).is_odd == (not absolute)


@pytest.mark.parametrize(
    "text",
    [
        *("u^pi", "u exp(-pi z)", "u^3 log|u|", "u sin(u)", "u u'^2", "u |u'|", "r^(1/2) exp(-z)", "exp(-z)/r"),
        *("u/|u|", "x/r*u", "1/u*u'", "u^(1/2)", "u^2 exp(-z)/u^2*u'/|u'|"),
    ],
)
def test_what_is_no_plain_term(text):
    assert parse_formula(text, 1) is None


def test_only_the_line_has_plain_coordinates_and_slopes():
    assert parse_formula("u u_x1", 2) is parse_formula("x1 exp(-z)", 2) is None


@pytest.mark.parametrize(
    ("text", "stays"), [("u^3 exp(z) + exp(-0.51z)", True), ("u^3 exp(1.01z)", False), ("exp(-z/2)", False)]
)
def test_the_weights_that_stay_in_l2(text, stays):
    assert parse_formula(text, 1).stays_in_l2 == stays
