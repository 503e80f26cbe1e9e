"""Newton's method past float64: the residual in Arb on the grid, the correction by the one float64 Jacobian."""

from dataclasses import dataclass
from fractions import Fraction
from math import ceil, inf, log

import numpy as np
from flint import arb, arb_mat, arb_poly

from ..kernel import limits
from ..kernel.arithmetic.balls import ball, largest, working_precision
from ..kernel.integrals.laguerre import apply_operator
from ..kernel.integrals.profile import Profile, cancellation_bits, slope_of
from ..kernel.integrals.rays import Ray
from ..kernel.statement.approximation import Approximation, Mode
from ..kernel.statement.problem import Problem
from ..kernel.statement.subspaces import Harmonic
from .newton import State
from .resolution import FLOAT_FLOOR
from .spaces import Array, Space


@dataclass(frozen=True)
class Candidate:
    """ū, with the natural logarithm of its residual, which may be far below the range of float64."""

    approximation: Approximation
    log_error: float
    peak: float  # about sup|φ̄|


def _on_grid(rays: list[Ray], t: Array, angular: Array) -> Array:
    exact = [Ray((shape, arb_poly([c.mid() for c in p.coeffs()])) for shape, p in ray.pieces.items()) for ray in rays]
    table = [[ray(x).mid() for ray in exact] for x in t]  # with no radii to carry, Horner's rule is faster
    return np.array(table if angular.size == 1 else (arb_mat(table) * arb_mat(angular.tolist())).tolist())


def approx_residual(
    problem: Problem, approximation: Approximation, radii: Array, directions: dict[Harmonic, Array]
) -> tuple[Array, arb]:
    """R on a grid, at the working precision: float64 values of at most 1, and the size that they are relative to."""
    f, k, profile = problem.right_side, approximation.power, Profile(problem, approximation)
    t = np.array([arb(x) for x in radii.tolist()])
    roots, angular = list(profile.roots.values()), np.array([directions[harmonic] for harmonic in profile.roots])
    root = _on_grid(roots, t, angular)
    residual = _on_grid([apply_operator(g, h.l, problem.subspace.alpha) for h, g in profile.roots.items()], t, angular)
    slope = _on_grid([slope_of(g) for g in roots], t, angular) if f.drift or k > 1 else root
    column, phi = t[:, None], root
    if k > 1:  # L and ∂ of Ū^k by the chain rule, with ∂Ū/∂r = slope + tŪ/2
        well, gradient, lower = (
            (column * column + problem.d) / 4,
            slope + column * root / 2,
            _power(root, Fraction(k - 2)),
        )
        phi = lower * root * root
        residual = lower * ((residual - well * root) * root - gradient * gradient * (k - 1)) * k + well * phi
        slope = lower * root * gradient * k - column * phi / 2

    def gaussian(coefficient: Fraction, damping: Fraction) -> Array:
        size, rate = ball(coefficient), ball(damping)
        return np.array([[size * (-rate * x * x).exp() if damping else size] for x in t])

    for term in f.terms:
        product = _power(phi, term.power, term.absolute) * gaussian(term.coefficient, term.monomial.damping)
        residual = residual - (product * slope if term.slopes else product)
    for source in f.sources:
        residual = residual - gaussian(source.coefficient, source.damping) * (column * 2) ** source.degree
    size = largest(abs(x.mid()) for x in residual.flat).mid() + arb(2) ** -100_000
    return (residual * (1 / size)).astype(float), size


def _power(values: Array, exponent: Fraction, signed: bool = False) -> Array:
    power = ball(exponent)

    def one(x: arb) -> arb:
        x = x.mid()
        if x.is_zero():
            return arb(int(exponent == 0))
        return abs(x) ** power * x.sgn() if signed else x**power

    return np.frompyfunc(one, 1, 1)(values)


def rounded(coefficients: dict[Mode, arb], log_quantum: float, scale: Fraction, power: int = 1) -> Approximation:
    """Coefficients as short decimals, to within e^log_quantum. Those that round to 0 are left out."""
    quantum = Fraction(10) ** -ceil(-log_quantum / log(10))
    with working_precision(64 + max(x.bits() for x in coefficients.values())):
        unit = ball(quantum)
        multiples = {mode: (x / unit + 0.5).mid().floor().man_exp() for mode, x in coefficients.items()}
    kept = {mode: (int(odd) << int(twos)) * quantum for mode, (odd, twos) in multiples.items() if odd}
    return Approximation(kept or {min(coefficients): Fraction(0)}, scale, power)


def _is_truncation(space: Space, residual: Array) -> bool:
    """Whether a residual lies mostly outside the space, where no Newton step reaches."""
    return bool(np.linalg.norm(space.project(residual)) < 0.1 * space.length(residual))


def _step_gain(problem: Problem) -> float:
    """By how much one step surely shrinks the residual. In the tail, f′ at float64's noise is its (p−1)th power."""
    exponents = [float(term.power - 1) for term in problem.right_side.terms if term.absolute]
    return min(max([1e-10, *(1e-13**exponent for exponent in exponents)]), 0.3)


def refine(state: State, precision: int | None = None) -> Candidate:
    """Iterate until truncation, not rounding, makes the residual, or until `precision` bits are right."""
    space, log_norm, s = state.space, log(state.norm), float(state.space.scale)
    # A change of one coefficient changes R by up to this factor; √size of them add up.
    log_gain = log((space.n + 2) * (s + 1 / s) * np.sqrt(space.size) / s ** (space.problem.d / 4))
    floor = log_norm - (precision or limits.MAX_PRECISION) * log(2)
    coefficients, log_error, previous = space.modes(state.c), log(state.error or 1e-300), inf
    gain, log_noise = _step_gain(space.problem), log(3e-14 * np.abs(state.c).max() * s ** (space.problem.d / 4))
    done = state.error > FLOAT_FLOOR * state.norm and _is_truncation(space, state.residual)
    while not done:
        # Digits that are still noise are dropped, and whole modes with them: the early passes are short.
        approximation = rounded(coefficients, log_noise, space.scale)
        with working_precision(cancellation_bits(approximation) + ceil((log_norm - log_noise) / log(2)) + 100):
            directions = dict(zip(space.harmonics, space.exact_angular(), strict=True))
            residual, size = approx_residual(space.problem, approximation, space.t, directions)
            step = state.solver(space.project(residual))
            for mode, correction in space.modes(step).items():
                coefficients[mode] = (ball(approximation.coefficients.get(mode, 0)) - correction * size).mid()
            log_size = float(size.log())
        # To first order, the next residual is known in float64, which saves a last pass in Arb.
        before, following = space.length(residual) or 1.0, residual - state.linearised(step)
        after = max(space.length(following), gain * before)
        log_error, measured = max(log_size + log(after), floor), log_size + log(before)
        log_noise = log_error - log_gain - 4
        converged = after > gain * before and _is_truncation(space, following)
        done, previous = converged or log_error == floor or not measured < previous - 1, measured
    return Candidate(
        rounded(coefficients, log_error - log_gain - 2, space.scale), log_error, float(np.abs(state.values).max())
    )
