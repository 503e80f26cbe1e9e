"""A change of sign ends a branch only if the condition is continuous. On the last segment, 1.3 ≤ u(0) = c ≤ 1.5."""

from dataclasses import replace
from fractions import Fraction as F
from math import pi

import parabola
import pytest
from branch_cases import proved

from capssim.kernel.errors import InvalidCertificate
from capssim.kernel.theorems.branch import check_chain


def ending(until):
    return parabola.certificate(problem=parabola.problem(until=until))


@pytest.mark.parametrize(
    "until",
    [
        "1/(u(0) - 1.41) = 0",
        "1/(c - 1.49) = 0",
        "atan(1/(u(0) - 1.41)) = 0",
        "(c - 1.41)/|c - 1.41| = 1/2",
        pytest.param("1/(integral(u) - 17) = 0", marks=pytest.mark.slow),
    ],
)
def test_a_pole_or_a_jump_is_no_end(until):
    with pytest.raises(InvalidCertificate, match="not shown to be continuous"):
        check_chain(ending(until))


@pytest.mark.parametrize(
    "until",
    ["1/(u(0) - 1.299) = 10", "|c - 1.35| = 0.1", "sqrt(integral(u^2)) = 3.5", "integral(u^2)/integral(u) = 0.7"],
)
def test_a_continuous_condition_is_one(until):
    assert check_chain(ending(until)) is None


def test_an_integrand_that_may_jump_has_an_enclosure_but_is_not_called_continuous():
    whole = parabola.certificate()
    solution, quantity = whole.solution(2, F(0)), whole.problem.reading.quantity("integral(exp(-z) u/|u|)")
    ((low, high),) = solution.enclose([quantity])
    assert low < 4 * pi < high and not solution.is_continuous(quantity)


def test_the_parameter_itself_may_have_the_pole():
    whole = proved("widening")
    problem = replace(whole.problem, branch=replace(whole.problem.branch, end=None, until="1/(k - 1.19) = 0"))
    with pytest.raises(InvalidCertificate, match="not shown to be continuous"):
        check_chain(replace(whole, problem=problem))
