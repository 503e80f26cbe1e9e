"""ū = Ū^k for fractional powers: the least k, and the fit of Ū to a solution. docs/search.md."""

from fractions import Fraction
from math import ceil, lcm, log

import numpy as np
from flint import arb, arb_mat

from ..kernel import limits
from ..kernel.arithmetic.balls import ball, working_precision
from ..kernel.errors import NotProved, Unsupported
from ..kernel.integrals.laguerre import BITS_PER_INDEX, tabulate
from ..kernel.integrals.profile import Profile, cancellation_bits
from ..kernel.statement.approximation import Mode
from ..kernel.statement.problem import Problem
from ..kernel.statement.subspaces import Harmonic
from .refine import Candidate, approx_residual, rounded
from .resolution import climb
from .spaces import Array, radial_grid


def least_power(problem: Problem) -> int:
    """The least k with k(p − 1) even for each |u|^{p−1}u. An even p needs none where positivity can be proved."""
    exponents = [term.power for term in problem.right_side.terms if term.absolute]
    if all(p.denominator == 1 for p in exponents) and problem.has_countable_zeros:
        return 1
    k = lcm(*(((p - 1) / 2).denominator for p in exponents))
    if k > limits.MAX_POWER:
        raise Unsupported(
            f"this exponent needs ū = Ū^{k}, and the limit is Ū^{limits.MAX_POWER}: take a p with a smaller denominator"
        )
    if k > 1 and problem.has_kink:
        raise Unsupported("a fractional power cannot be combined with a first-order term or an odd power of |x|")
    return k


def _target(problem: Problem, solution: Candidate, t: Array) -> list[arb]:
    """φ on the grid. Where it sinks into its own error, its asymptotic form z^{a−d/2}e^{−z/2} takes over."""
    (phi,) = Profile(problem, solution.approximation).roots.values()
    noise, exponent = arb(solution.log_error).exp() * 3, ball(problem.right_side.shift - Fraction(problem.d, 2))
    values: list[arb] = []
    for x in t:
        if not (value := phi(x).mid()) > noise:
            break
        values.append(value)
    if not values:
        raise NotProved("the profile is not positive, and a power that is not an odd integer needs it to be")
    last, z = values[-1], t[len(values) - 1] ** 2
    return values + [(last * (x * x / z) ** exponent * ((z - x * x) / 2).exp()).mid() for x in t[len(values) :]]


def _fit(problem: Problem, solution: Candidate, n: int, scale: Fraction, k: int, expected_log: float) -> Candidate:
    """Least squares with the weight Ū^{k−1}, which is what an error in Ū costs. A floor on it holds the tail down."""
    radii, weights = radial_grid(problem, n, float(scale), density=2.5)
    accuracy = ceil((max(0.0, -expected_log) + abs(log(solution.peak))) / log(2))
    with working_precision(cancellation_bits(solution.approximation) + int(BITS_PER_INDEX * n) + 2 * accuracy + 96):
        t = np.array([arb(x) for x in radii.tolist()])
        phi, floor = _target(problem, solution, t), arb(expected_log).exp()
        root = np.array([value.root(k) for value in phi])
        cost = np.array(
            [(v + floor) / (v + floor).root(k) * float(np.sqrt(w)) for v, w in zip(phi, weights, strict=True)]
        )
        basis = tabulate(0, problem.subspace.alpha, n + 1, t * t * ball(scale))
    with working_precision(2 * accuracy + 96):
        design = arb_mat((basis * cost).tolist()).mid()
        fitted = (
            (design * design.transpose())
            .mid()
            .solve(design * arb_mat(len(t), 1, list(root * cost)), algorithm="approx")
        )
    log_gain = log(k * (n + 2) ** 1.5 * float(scale + 1 / scale)) + log(solution.peak) * (k - 1) / k
    coefficients = {Mode(0, 0, m): value for m, value in enumerate(fitted.entries())}
    approximation = rounded(coefficients, solution.log_error - log_gain - 4, scale, k)
    with working_precision(cancellation_bits(approximation) + accuracy + 96):
        values, size = approx_residual(problem, approximation, radii, {Harmonic(0): np.ones(1)})
        return Candidate(approximation, float(size.log()) + log(weights @ values[:, 0] ** 2) / 2, solution.peak)


def fit_root(
    problem: Problem, solution: Candidate, n: int, scale: Fraction, steps: tuple[float, ...], expected_log: float
) -> Candidate:
    """Ū of degree n, from a more accurate plain solution. The scale is tuned by these factors."""
    k, fits = least_power(problem), {}

    def error_at(trial: Fraction) -> float:
        fits[trial] = _fit(problem, solution, n, trial, k, expected_log)
        return fits[trial].log_error

    best = fits[climb(error_at, scale, steps)]
    while best.log_error > expected_log + 8:  # a floor far below the error reached does not hold the tail
        expected_log += 6
        trial = _fit(problem, solution, n, best.approximation.scale, k, expected_log)
        best = min(best, trial, key=lambda candidate: candidate.log_error)
    return best
