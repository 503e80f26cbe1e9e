"""The checks that come before any computation."""

from ... import limits
from ...errors import BadInput, Unsupported
from ...statement.approximation import Approximation
from ..admissible import check_order
from ..problem import Problem
from ..settings import PANELS, Settings
from .cost import expansion_bits, work


def admit(problem: Problem, approximation: Approximation, settings: Settings) -> None:
    problem.require_supported()
    if not problem.suits_moments:
        raise Unsupported(f"the method {settings.method} does not reach this problem, which needs the method {PANELS}")
    approximation.check_fits(problem)
    if settings.method == "paper" and not problem.subspace.is_radial:
        raise BadInput("the paper's method is for radial problems", "method")
    check_order(problem.subspace.order(settings.inverse_n), settings)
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
