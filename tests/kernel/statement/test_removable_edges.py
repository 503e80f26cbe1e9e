"""What looks like a removable term, and is none."""

from math import atan, log

import pytest
from formulas import S, U, V, read

from capssim.kernel.arithmetic.intervals import Intervals
from capssim.kernel.statement.evaluation import Ranges
from capssim.kernel.statement.invariance import without_fields

pytestmark = pytest.mark.filterwarnings("ignore::RuntimeWarning")
ABOUT_ZERO = dict.fromkeys([U, V], Intervals.between(-1, 1))


def test_only_a_field_makes_a_term_vanish_with_u():
    assert without_fields(read("r^2 + s + |u|^s + r u")) == read("r^2 + s")


@pytest.mark.parametrize("text", ["|u|/u", "|u|^(-1/2)"])
def test_a_field_without_a_positive_power_has_no_value_at_zero(text):
    with pytest.raises(ZeroDivisionError):
        without_fields(read(text))


def test_a_negative_power_of_a_field_is_not_bounded_by_the_sum():
    assert Ranges(ABOUT_ZERO, False)(read("v^4 |u|^(-1/2)/sqrt(u^2 + v^2)")).magnitude() == float("inf")


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        (lambda: read("u^2 atan(u^2 + v^2)"), 9 * atan(25)),
        (lambda: read("u^2 (u^2 + v^2)^s").derivative(S), 9 * 5 * log(25)),
        (lambda: read("-u^2/sqrt(u^2 + v^2)"), -9 / 5),
    ],
    ids=["function", "logarithm", "negative"],
)
def test_the_range_at_a_point_is_the_value(formula, value):
    found = Ranges({U: Intervals.exact(3), V: Intervals.exact(4), S: Intervals.exact(0.5)})(formula())
    assert (float(found.low), float(found.high)) == pytest.approx((value, value))


def test_a_term_that_blows_up_for_one_of_several_exponents_is_not_continuous():
    """At s = 3/2 it is unbounded at 0."""
    found = Ranges(ABOUT_ZERO | {S: Intervals.exact([0.5, 1.5])})(read("u^2 (u^2 + v^2)^(-s)"))
    assert found.undefined[1]
