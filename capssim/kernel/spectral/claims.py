"""The claims that can be shown in H²(μ), and their check. docs/certificate.md, "Fields"."""

from fractions import Fraction

from ..arithmetic.balls import ball, upper, working_precision
from ..arithmetic.exact import round_up
from ..errors import ErrorTooLarge
from ..interface.claims import Claims, require
from ..statement.approximation import Approximation
from .constants import flat_norm_constant
from .estimates import SpectralEstimates
from .problem import Problem
from .zeros import Signs


def _least_eta(problem: Problem, delta: Fraction) -> Fraction:
    with working_precision():
        return upper(flat_norm_constant(problem.d) * ball(delta))


def _approx_eta(problem: Problem, delta: Fraction) -> Fraction | None:
    """A short number, a little above the least."""
    if problem.equation != "schrodinger":
        return None
    return round_up(_least_eta(problem, delta) * (1 + Fraction(1, 10**9)), 6)


def _zeros(problem: Problem, approximation: Approximation, estimates: SpectralEstimates, delta: Fraction) -> Signs:
    require(problem.has_countable_zeros, "positivity and zeros cannot be proved for this problem")
    return estimates.zeros(problem, approximation, delta)


def strongest_claims(
    problem: Problem, approximation: Approximation, estimates: SpectralEstimates, delta: Fraction
) -> Claims:
    """A proposal, which `check_claims` then checks. Along a branch, ū is the first term of a segment."""
    if len(problem.names) > 1:
        if lost := [name for name in problem.names if name not in estimates.nonzero_components(delta)]:
            raise ErrorTooLarge(f"‖L{lost[0]}‖ > δ fails, so the component {lost[0]} may be 0")
        return Claims(
            nonzero_components=tuple(problem.names), positive_components=tuple(estimates.positive_components(delta))
        )
    eta = _approx_eta(problem, delta)
    if problem.zeros is None:
        return Claims(bool(estimates.positive_components(delta)), eta=eta)
    signs = _zeros(problem, approximation, estimates, delta)
    return Claims(signs.positive and problem.subspace.is_radial, signs.zeros, eta)


def check_claims(
    problem: Problem,
    approximation: Approximation,
    estimates: SpectralEstimates,
    delta: Fraction,
    claims: Claims,
    needs_positivity: bool = False,
) -> None:
    if claims.eta is not None:
        require(problem.equation == "schrodinger", "claims.eta belongs to the Schrödinger equation")
        require(claims.eta >= _least_eta(problem, delta), "claims.eta is too small")
    for key, proved in (
        ("nonzero_components", estimates.nonzero_components),
        ("positive_components", estimates.positive_components),
    ):
        if names := getattr(claims, key):
            require(len(problem.names) > 1, f"claims.{key} belongs to a system")
            require(set(names) <= set(proved(delta)), f"claims.{key} cannot be shown of each that it names")
    counts = {"problem.zeros": problem.zeros, "claims.zeros": claims.zeros}
    stated = {key: count for key, count in counts.items() if count is not None}
    if stated or needs_positivity:
        check_signs(problem, approximation, estimates, delta, stated, claims.positive, needs_positivity)
    elif claims.positive:
        estimates.check_positive(problem, approximation, delta)


def check_signs(
    problem: Problem,
    approximation: Approximation,
    estimates: SpectralEstimates,
    delta: Fraction,
    counts: dict[str, int],
    claims_positive: bool,
    needs_positivity: bool = False,
) -> None:
    """By counting the zeros. `counts` are the numbers that the certificate states, by their fields."""
    signs = _zeros(problem, approximation, estimates, delta)
    for key, count in counts.items():
        require(count == signs.zeros, f"{key} is {count}, but the solution has {signs.zeros} zeros")
    positive = signs.positive and problem.subspace.is_radial
    require(positive or not claims_positive, "claims.positive is false: the solution is not positive")
    require(positive or not needs_positivity, "the solution is not positive, which an even p requires")
