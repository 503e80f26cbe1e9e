"""The claims that can be shown in H²(μ), and their check. docs/certificate.md, "Fields"."""

from fractions import Fraction

from ..arithmetic.balls import ball, upper, working_precision
from ..interface.claims import Claims, require
from ..statement.approximation import Approximation
from .constants import flat_norm_constant
from .estimates import SpectralEstimates
from .problem import Problem
from .vortices import check_vortices
from .zeros import Signs


def least_eta(problem: Problem, delta: Fraction) -> Fraction:
    with working_precision():
        return upper(flat_norm_constant(problem.d) * ball(delta))


def counted_signs(
    problem: Problem, approximation: Approximation, estimates: SpectralEstimates, delta: Fraction
) -> Signs:
    require(problem.has_countable_zeros, "positivity and zeros cannot be proved for this problem")
    return estimates.zeros(problem, approximation, delta)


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
        require(claims.eta >= least_eta(problem, delta), "claims.eta is too small")
    for key, proved in (
        ("nonzero_components", estimates.nonzero_components),
        ("positive_components", estimates.positive_components),
    ):
        if names := getattr(claims, key):
            require(len(problem.profiles) > 1, f"claims.{key} belongs to a system")
            require(set(names) <= set(proved(delta)), f"claims.{key} cannot be shown of each that it names")
    if claims.vortices:
        require(problem.branch is None, "claims.vortices belongs to a single solution")
        check_vortices(problem, approximation, delta, claims.vortices)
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
    signs = counted_signs(problem, approximation, estimates, delta)
    for key, count in counts.items():
        require(count == signs.zeros, f"{key} is {count}, but the solution has {signs.zeros} zeros")
    positive = signs.positive and problem.subspace.is_radial
    require(positive or not claims_positive, "claims.positive is false: the solution is not positive")
    require(positive or not needs_positivity, "the solution is not positive, which an even p requires")
