"""The checks that come before any computation."""

from .. import limits
from ..errors import BadInput, Unsupported
from ..integrals.cost import expansion_bits, work
from ..statement.approximation import Approximation
from ..statement.problem import Problem
from ..statement.settings import Settings


def check_admissible(problem: Problem, approximation: Approximation, settings: Settings) -> None:
    """Refuse what the bounds do not cover, and what is past the limits on size."""
    problem.require_supported()
    if not problem.suits_moments:
        raise Unsupported(f"the method {settings.method} does not reach this problem, which needs the method panels")
    approximation.check_fits(problem)
    if settings.method == "paper" and not problem.subspace.is_radial:
        raise BadInput("the paper's method is for radial problems", "method")
    if (order := problem.subspace.order(settings.inverse_n)) > limits.MAX_INVERSE_ORDER:
        raise Unsupported(
            f"inverse_n = {settings.inverse_n} gives a matrix of order {order}; the limit is {limits.MAX_INVERSE_ORDER}"
        )
    sizes = problem, approximation, settings.precision, settings.inverse_n
    if (size := expansion_bits(*sizes)) > limits.MAX_EXPANSION_BITS:
        raise Unsupported(
            f"f(ū) would take {size // 8_000_000} MB as polynomials, and the limit is "
            f"{limits.MAX_EXPANSION_BITS // 8_000_000} MB: lower n, ask for a larger delta, or take a p with a "
            "smaller denominator"
        )
    if (amount := work(*sizes)) > limits.MAX_WORK:
        raise Unsupported(
            f"the integrals would take {amount / limits.MAX_WORK:.2g} times the limit on work: lower n or inverse_n, "
            "ask for a larger delta, or write f with fewer terms"
        )
