"""Terms whose factors jump or blow up where the term itself does not."""

import itertools

import mpmath as mp
import pytest
from formulas import SLOPE, S, U, V, read, value_of

from capssim.kernel.arithmetic.intervals import Intervals
from capssim.kernel.statement.evaluation import Ranges
from capssim.kernel.statement.expression import GAUSS, R
from capssim.kernel.statement.invariance import without_fields
from capssim.kernel.statement.removable import field_powers, without_harmless_signs

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")
BOX = {U: (-0.5, 0.25), V: (-0.25, 0.5), SLOPE: (-1, 2), R: (1, 1)}


def range_of(formula, continuous=True):
    return Ranges({symbol: Intervals.between(*ends) for symbol, ends in BOX.items()}, continuous)(formula)


def true_sup(formula):
    axes = ([*mp.linspace(*BOX[symbol], 6), mp.mpf(1) / 10**9] for symbol in (U, V, SLOPE))
    points = ({U: u, V: v, SLOPE: slope, R: 1, GAUSS: mp.exp(0.25)} for u, v, slope in itertools.product(*axes))
    return max(abs(value_of(formula, point)) for point in points)


@pytest.mark.parametrize(
    ("text", "continuous", "factor"),
    [
        ("u^2/sqrt(u^2 + v^2)", True, 1.5),
        ("-u^2/sqrt(u^2 + v^2)", True, 1.5),
        ("3 u v u'/sqrt(u^2 + v^2) - 5", True, 2),
        ("u^2/sqrt(u^2/9 + v^2/50)", True, 1.2),
        ("u^3/(exp(-8z) u^2 + v^4/10)", True, 1.1),
        ("u^2/sqrt(u^2 + v^2) + v^2/sqrt(u^2 + v^2)", True, 2.1),
        ("u/sqrt(u^2/4 + v^2)", False, 1.001),
        ("u^2 v/(u^2 + 4 v^2)^(3/2)", False, 2.7),
    ],
)
def test_a_quotient_by_a_sum_of_squares_is_bounded_through_zero(text, continuous, factor):
    formula = read(text)
    assert true_sup(formula) <= range_of(formula, False).magnitude() <= factor * true_sup(formula)
    assert range_of(formula).undefined != continuous


@pytest.mark.parametrize(
    "text",
    [
        *("u/(u^2 + v^2)", "u'/sqrt(u^2 + v^2)", "u^3/(u^2 - v^2)", "u^3/(u^2 + v)", "u^3/(u^2 v^2 + v^4)"),
        *(
            "u^2/sqrt(u^2 + v^2)/v",
            "u^2/sqrt(u^2 + v^2)/u'",
            "u^2 log|u|/(u^2 + v^2)",
            "u^2 log|u^2 + v^2|/(u^2 + v^2)",
        ),
        *("u^3/sin(u^2 + v^2)^2", "u^3/(u'^2 u^2 + v^2)", "u^2/cos(9 u^2 + 9 v^2)"),
    ],
)
def test_what_is_unbounded_stays_so(text):
    assert range_of(read(text)).undefined
    assert range_of(read(text), False).magnitude() == float("inf")


def test_a_derivative_in_the_exponent_keeps_its_logarithm():
    values = {U: Intervals.between(-1, 1), V: Intervals.between(-1, 1), S: Intervals.exact(-1)}
    assert Ranges(values, False)(read("u^2 (u^2 + v^2)^s").derivative(S)).magnitude() == float("inf")


@pytest.mark.parametrize("text", ["r s", "|u|/u", "|u|^(-1/2)", "|u|^s", "u log|u|", "cos(u)"])
def test_only_a_positive_power_of_a_field_counts(text):
    assert field_powers(*(read(text) * read("v^3"))) == {V: 3}


def test_away_from_zero_the_range_keeps_its_sign():
    found = Ranges({U: Intervals.exact(3), V: Intervals.exact(4)})(read("u v/sqrt(u^2 + v^2)"))
    assert 2.39999 < found.low <= 2.4 <= found.high < 2.40001


@pytest.mark.parametrize(
    ("f", "by", "harmless"),
    [
        ("|u| u'", U, True),
        ("|u| |u'|^(3/2) v", U, True),
        ("|u| v'", U, False),
        ("|u| v", U, False),
        ("u |u'|", SLOPE, False),
        ("|u|^(1/2) u'", U, False),
        ("|u - 1/8| u'", U, False),
        ("|u| u' |v|/v", U, False),
        ("|u| |u'|/u'", U, False),
    ],
)
def test_only_a_sign_beside_its_own_slope_is_harmless(f, by, harmless):
    formula = read(f).derivative(by)
    values = {symbol: Intervals.between(-1, 1) for symbol in formula.symbols("field")}
    assert Ranges(values)(formula).undefined
    assert Ranges(values)(without_harmless_signs(formula)).undefined != harmless


@pytest.mark.parametrize("f", ["|u| u' + 3 u", "sqrt(u^2 + v^2) u + 3 u"])
def test_their_derivatives_have_a_value_at_zero(f):
    assert without_fields(read(f).derivative(U)) == read("3")
