"""What a certificate may say of its solution, beyond where it lies. docs/certificate.md, "Fields"."""

from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction

from ..arithmetic.balls import ball, upper, working_precision
from ..arithmetic.exact import round_up
from ..errors import ErrorTooLarge, NotProved
from ..statement.approximation import Approximation
from .constants import flat_norm_constant
from .estimates import Estimates
from .panels.signs import SignProver
from .problem import Problem
from .zeros import Signs, count_zeros


@dataclass(frozen=True)
class Claims:
    """The first three are for one equation. A system names its components that are not 0, and those that are > 0."""

    positive: bool = False
    zeros: int | None = None
    eta: Fraction | None = None
    nonzero_components: tuple[str, ...] = ()
    positive_components: tuple[str, ...] = ()


def require(holds: bool, failure: str) -> None:
    if not holds:
        raise NotProved(failure)


def _least_eta(problem: Problem, delta: Fraction) -> Fraction:
    with working_precision():
        return upper(flat_norm_constant(problem.d) * ball(delta))


def _approx_eta(problem: Problem, delta: Fraction) -> Fraction | None:
    """A short number, a little above the least."""
    if problem.equation != "schrodinger":
        return None
    return round_up(_least_eta(problem, delta) * (1 + Fraction(1, 10**9)), 6)


def _zeros(problem: Problem, approximation: Approximation, estimates: Estimates, delta: Fraction) -> Signs:
    require(problem.has_countable_zeros, "positivity and zeros cannot be proved for this problem")
    if estimates.uniform is not None:
        return SignProver(estimates.uniform, delta).zeros(problem.names[0])
    assert estimates.envelope is not None
    return count_zeros(problem, approximation, estimates.envelope, delta)


def _positive(estimates: Estimates, delta: Fraction) -> list[str]:
    with suppress(NotProved):
        return [] if estimates.uniform is None else SignProver(estimates.uniform, delta).positive()
    return []


def _nonzero(estimates: Estimates, delta: Fraction) -> list[str]:
    return [name for name, norm in estimates.least_norms.items() if norm > delta]


def strongest_claims(problem: Problem, approximation: Approximation, estimates: Estimates, delta: Fraction) -> Claims:
    """A proposal, which `check_claims` then checks. Along a branch, ū is the first term of a segment."""
    if len(problem.names) > 1:
        if lost := [name for name in problem.names if name not in _nonzero(estimates, delta)]:
            raise ErrorTooLarge(f"‖L{lost[0]}‖ > δ fails, so the component {lost[0]} may be 0")
        return Claims(nonzero_components=tuple(problem.names), positive_components=tuple(_positive(estimates, delta)))
    eta = _approx_eta(problem, delta)
    if problem.zeros is None:
        return Claims(bool(_positive(estimates, delta)), eta=eta)
    signs = _zeros(problem, approximation, estimates, delta)
    return Claims(signs.positive and problem.subspace.is_radial, signs.zeros, eta)


def check_claims(
    problem: Problem,
    approximation: Approximation,
    estimates: Estimates,
    delta: Fraction,
    claims: Claims,
    needs_positivity: bool = False,
) -> None:
    if claims.eta is not None:
        require(problem.equation == "schrodinger", "claims.eta belongs to the Schrödinger equation")
        require(claims.eta >= _least_eta(problem, delta), "claims.eta is too small")
    for key, proved in (("nonzero_components", _nonzero), ("positive_components", _positive)):
        if names := getattr(claims, key):
            require(len(problem.names) > 1, f"claims.{key} belongs to a system")
            require(set(names) <= set(proved(estimates, delta)), f"claims.{key} cannot be shown of each that it names")
    counts = {"problem.zeros": problem.zeros, "claims.zeros": claims.zeros}
    counts = {key: count for key, count in counts.items() if count is not None}
    if estimates.uniform is not None and not counts:  # the maximum principle, which allows a source
        if claims.positive:
            require(len(problem.names) == 1 and bool(_positive(estimates, delta)), "claims.positive cannot be shown")
    elif counts or claims.positive or needs_positivity:
        signs = _zeros(problem, approximation, estimates, delta)
        for key, count in counts.items():
            require(count == signs.zeros, f"{key} is {count}, but the solution has {signs.zeros} zeros")
        positive = signs.positive and problem.subspace.is_radial
        require(positive or not claims.positive, "claims.positive is false: the solution is not positive")
        require(positive or not needs_positivity, "the solution is not positive, which an even p requires")
