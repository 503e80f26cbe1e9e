"""Choosing between exact moments, which write format 1, and panels, which take any problem. docs/search.md."""

from typing import NamedTuple

from ....inputs.request import Request
from ....kernel import limits
from ....kernel.errors import BadInput, NotProved, Unsupported
from ....kernel.statement.settings import PANELS
from ..refining.roots import least_power

SMALL_POWER = 6  # the largest k for which ū = Ū^k is chosen: it keeps format 1, and costs the square of k


class Route(NamedTuple):
    """A method of the kernel, and the power in ū = Ū^power."""

    method: str
    power: int = 1


def _by_moments(request: Request) -> Route:
    """Raises Unsupported, or BadInput for a profile, if they do not reach the request."""
    problem = request.problem
    if not problem.suits_moments:
        raise Unsupported(
            f"the method {request.method} needs f(ū) to be a polynomial times a Gaussian, and powers up to d/(d-2) for "
            "d ≥ 4: leave method out"
        )
    if request.profile is not None:
        request.profile.check_fits(problem)
        return Route(request.method, request.profile.power)
    power = least_power(problem)
    if power > limits.MAX_POWER:
        raise Unsupported(
            f"this exponent needs ū = Ū^{power}, and the limit is Ū^{limits.MAX_POWER}: leave method out, or take a p "
            "with a smaller denominator"
        )
    if power > 1 and problem.has_kink:
        raise Unsupported(
            f"the method {request.method} cannot combine a fractional power with a first-order term or an odd power of "
            "|x|: leave method out"
        )
    return Route(request.method, power)


def routes(request: Request) -> list[Route]:
    """In the order in which to try them."""
    if request.method == "paper":
        return [_by_moments(request)]
    try:
        moments = _by_moments(request)
    except (Unsupported, BadInput):
        return [Route(PANELS)]
    is_given = request.n is not None or request.profile is not None  # a given n is the degree of Ū
    return [moments] * (request.method != PANELS and (is_given or moments.power <= SMALL_POWER)) + [Route(PANELS)]


def may_be_the_methods_fault(request: Request, failure: NotProved) -> bool:
    """Whether panels may succeed where moments failed: past a limit on size, or where these need u > 0."""
    needs_positivity = any(term.absolute for term in request.problem.right_side.terms)
    return isinstance(failure, Unsupported) or (needs_positivity and request.profile is None)
