"""Choosing between exact moments, which write format 1, and panels, which take any problem. docs/search.md."""

from fractions import Fraction
from typing import NamedTuple

from ....inputs.request import Request
from ....kernel import limits
from ....kernel.errors import BadInput, NotProved, Unsupported
from ....kernel.spectral.estimates import Bounds, SpectralEstimates
from ....kernel.spectral.problem import Problem
from ....kernel.spectral.settings import PANELS, Settings
from ....kernel.statement.approximation import Approximation
from ..refining.duration import DENSE, inverse_order
from ..refining.roots import least_power
from .by_moments import AsInThePaper, ByMoments
from .by_panels import FINEST_DELTA, ByPanels
from .tactics import Tactics

SMALL_POWER = 6  # the largest k for which ū = Ū^k is chosen: it keeps format 1, and costs the square of k
TACTICS: dict[str, Tactics] = {"sharp": ByMoments(), "paper": AsInThePaper(), PANELS: ByPanels()}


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


def _before_panels(request: Request) -> list[Route]:
    """Exact moments, if they reach the request and are worth trying."""
    try:
        moments = _by_moments(request)
    except (Unsupported, BadInput):
        return []
    is_given = request.n is not None or request.profile is not None  # a given n is the degree of Ū
    return [moments] * (request.method != PANELS and (is_given or moments.power <= SMALL_POWER))


def routes(request: Request) -> list[Route]:
    """In the order in which to try them. Raises Unsupported if there is none."""
    if request.method == "paper":
        return [_by_moments(request)]
    moments = _before_panels(request)
    if moments and request.delta is not None and request.delta < FINEST_DELTA:
        return moments
    refuse_past_panels(request)
    return [*moments, Route(PANELS)]


def refuse_past_panels(request: Request) -> None:
    if request.delta is not None:
        TACTICS[PANELS].refuse_unresolved(request.delta, "ask for a larger delta")


def may_be_the_methods_fault(request: Request, failure: NotProved) -> bool:
    """Whether panels may succeed where moments failed: past a limit on size, or where these need u > 0."""
    needs_positivity = any(term.absolute for term in request.problem.right_side.terms)
    return isinstance(failure, Unsupported) or (needs_positivity and request.profile is None)


def least_radius(
    problem: Problem, approximation: Approximation, method: str, estimates: SpectralEstimates, bounds: Bounds
) -> Fraction | None:
    """For these Y and Z₁. None if the inequalities never hold together."""
    return TACTICS[method].least_radius(estimates, bounds, estimates.even_powers(problem, approximation))


def greatest_radius(
    problem: Problem, approximation: Approximation, method: str, estimates: SpectralEstimates, smallest: Fraction
) -> tuple[Fraction, Bounds]:
    """With the bounds to store for the two radii."""
    return TACTICS[method].greatest_radius(estimates, smallest, estimates.even_powers(problem, approximation))


def kernel_seconds(problem: Problem, n: int, degree: int, power: int, settings: Settings) -> float:
    """For one run, with ū = Ū^power."""
    integrals = TACTICS[settings.method].integral_seconds(problem, n, degree, power, settings)
    return float(integrals + DENSE * (inverse_order(problem, settings) / 1000) ** 2.5)
