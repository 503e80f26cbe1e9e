"""The most that a certificate can say of its solution. It is a proposal, which the kernel then checks."""

from fractions import Fraction

from ....kernel.arithmetic.exact import round_up
from ....kernel.errors import ErrorTooLarge
from ....kernel.interface.claims import Claims
from ....kernel.spectral.claims import counted_signs, least_eta
from ....kernel.spectral.estimates import SpectralEstimates
from ....kernel.spectral.problem import Problem
from ....kernel.statement.approximation import Approximation


def _short_eta(problem: Problem, delta: Fraction) -> Fraction | None:
    """A little above the least."""
    if problem.equation != "schrodinger":
        return None
    return round_up(least_eta(problem, delta) * (1 + Fraction(1, 10**9)), 6)


def strongest_claims(
    problem: Problem, approximation: Approximation, estimates: SpectralEstimates, delta: Fraction
) -> Claims:
    """Along a branch, ū is the first term of a segment."""
    if len(problem.profiles) > 1:
        if lost := [name for name in problem.names if name not in estimates.nonzero_components(delta)]:
            raise ErrorTooLarge(f"‖L{lost[0]}‖ > δ fails, so the component {lost[0]} may be 0")
        return Claims(
            nonzero_components=tuple(problem.names), positive_components=tuple(estimates.positive_components(delta))
        )
    eta = _short_eta(problem, delta)
    if problem.zeros is None:
        return Claims(bool(estimates.positive_components(delta)), eta=eta)
    signs = counted_signs(problem, approximation, estimates, delta)
    return Claims(signs.positive and problem.subspace.is_radial, signs.zeros, eta)
