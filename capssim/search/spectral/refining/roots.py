"""ū = Ū^k for fractional powers: the least k, and the fit of Ū to a solution. docs/search.md."""

from fractions import Fraction
from math import ceil, lcm, log

import numpy as np
from flint import arb, arb_mat

from ....kernel.arithmetic.balls import ball, working_precision
from ....kernel.errors import NotProved
from ....kernel.spectral.laguerre import BITS_PER_INDEX, tabulate
from ....kernel.spectral.problem import Problem
from ....kernel.spectral.profile import Profile, cancellation_bits
from ....kernel.statement.approximation import Mode
from ..galerkin.grids import Array, panel_edges, radial_rule
from ..galerkin.resolution import climb
from .precise_residual import PreciseResidual
from .refine import Candidate, rounded

MAX_ROOT_N = 400  # the fit of Ū is cubic in its degree
MAX_EXPANDED_DEGREE = 18_000  # of Ū^{kp}, whose square the kernel's time follows
GUARD_BITS = 96
FIT_DENSITY = 2.5  # radii for each level of Ū: each is a column of the least squares in Arb
NOISE_MARGIN = 3  # φ below this multiple of its residual is no longer trusted
FLOOR_GAP, FLOOR_STEP = 8, 6  # in logarithms: a floor this far below the error does not hold the tail, and is raised


def least_power(problem: Problem) -> int:
    """The least k with k(p − 1) even for each |u|^{p−1}u. An even p needs none where positivity can be proved."""
    exponents = [term.power for term in problem.right_side.terms if term.absolute]
    if all(p.denominator == 1 for p in exponents) and problem.has_countable_zeros:
        return 1
    return lcm(*(((p - 1) / 2).denominator for p in exponents))


def largest_root_n(problem: Problem, power: int) -> int:
    return min(MAX_ROOT_N, int(MAX_EXPANDED_DEGREE / (power * problem.right_side.degree)))


def _target(problem: Problem, solution: Candidate, t: Array) -> list[arb]:
    """φ on the grid. Where it sinks into its own error, its asymptotic form z^{a−d/2}e^{−z/2} takes over."""
    (phi,) = Profile(problem, solution.approximation).roots.values()
    noise, exponent = (
        arb(solution.log_error).exp() * NOISE_MARGIN,
        ball(problem.right_side.shift - Fraction(problem.d, 2)),
    )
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
    radii, weights = radial_rule(problem, panel_edges(problem, n, float(scale), FIT_DENSITY))
    accuracy = ceil((max(0.0, -expected_log) + abs(log(solution.peak))) / log(2))
    with working_precision(
        cancellation_bits(solution.approximation) + int(BITS_PER_INDEX * n) + 2 * accuracy + GUARD_BITS
    ):
        t = np.array([arb(x) for x in radii.tolist()])
        phi, floor = _target(problem, solution, t), arb(expected_log).exp()
        root = np.array([value.root(k) for value in phi])
        cost = np.array(
            [(v + floor) / (v + floor).root(k) * float(np.sqrt(w)) for v, w in zip(phi, weights, strict=True)]
        )
        basis = tabulate(0, problem.subspace.alpha, n + 1, t * t * ball(scale))
    with working_precision(2 * accuracy + GUARD_BITS):
        design = arb_mat((basis * cost).tolist()).mid()
        fitted = (
            (design * design.transpose())
            .mid()
            .solve(design * arb_mat(len(t), 1, list(root * cost)), algorithm="approx")
        )
    log_gain = log(k * (n + 2) ** 1.5 * float(scale + 1 / scale)) + log(solution.peak) * (k - 1) / k
    coefficients = {Mode(0, 0, m): value for m, value in enumerate(fitted.entries())}
    approximation = rounded(coefficients, solution.log_error - log_gain - 4, scale, k)
    with working_precision(cancellation_bits(approximation) + accuracy + GUARD_BITS):
        values, size = PreciseResidual(problem, problem.system, approximation, n).on(radii)
        return Candidate(approximation, float(size.log()) + log(weights @ values[0, :, 0] ** 2) / 2, solution.peak)


def fit_root(
    problem: Problem, solution: Candidate, n: int, scale: Fraction, steps: tuple[float, ...], expected_log: float
) -> Candidate:
    """Ū of degree n, from a more accurate plain solution. The scale is tuned by these factors."""
    k, fits = least_power(problem), {}

    def error_at(trial: Fraction) -> float:
        fits[trial] = _fit(problem, solution, n, trial, k, expected_log)
        return fits[trial].log_error

    best = fits[climb(error_at, scale, steps)]
    while best.log_error > expected_log + FLOOR_GAP:
        expected_log += FLOOR_STEP
        trial = _fit(problem, solution, n, best.approximation.scale, k, expected_log)
        best = min(best, trial, key=lambda candidate: candidate.log_error)
    return best
