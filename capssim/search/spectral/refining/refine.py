"""Newton's method past float64: the residual in Arb on the grid, the correction by the one float64 Jacobian."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from math import ceil, inf, log

import numpy as np
from flint import arb

from ....kernel import limits
from ....kernel.arithmetic.balls import ball, largest, working_precision
from ....kernel.spectral.profile import cancellation_bits
from ....kernel.statement.approximation import Approximation, Mode
from ....kernel.statement.expression import Symbol
from ..galerkin.approx_evaluation import approx_number, cancels_far_out
from ..galerkin.grids import Array
from ..galerkin.iterate import State
from ..galerkin.jacobians import solver
from ..galerkin.lattice_class import tied
from ..galerkin.resolution import FLOAT_FLOOR
from ..galerkin.trial_space import Space
from .long_residual import LongResidual, suits_table
from .precise_residual import PreciseResidual

COEFFICIENT_NOISE = 3e-14  # of the largest, as float64 leaves them
BEST_GAIN, WORST_GAIN = 1e-10, 0.3  # by which a step is trusted to shrink the residual: too much trust stops too soon
LONG_NOISE = 1e-8  # the share of a long residual that interpolation may leave: a smaller one is not yet truncation
TAIL_NOISE = 1e-13  # of u in float64, where it has decayed
TRUNCATION_SHARE = 0.1  # a residual with a smaller share inside the space is past the reach of Newton's method
# Coefficients are kept to e^−this of what the residual can feel: digits that lengthen a certificate and sharpen δ.
WORKING_MARGIN, FINAL_MARGIN = 4, 2
GUARD_BITS = 100
MOST_MISS = 2**200  # of a constraint, in the unit of the residual: its square must fit float64
TABLE_MARGIN = 56  # bits beyond the expected residual: with too few, a long table is built twice


@dataclass(frozen=True)
class Candidate:
    """ū, with the natural logarithm of its residual, which may be far below the range of float64."""

    approximation: Approximation
    log_error: float
    peak: float  # about sup|φ̄|


def short_decimals(values: Iterable[arb], log_quantum: float) -> list[Fraction]:
    quantum, values = Fraction(10) ** -ceil(-log_quantum / log(10)), list(values)
    # A short number, such as 1, may still be very many quanta.
    places = ceil((float(largest(map(abs, values)).max(ball(quantum)).log()) - log_quantum) / log(2))
    with working_precision(64 + max(places, *(x.bits() for x in values))):
        unit = ball(quantum)
        multiples = [(x / unit + 0.5).mid().floor().man_exp() for x in values]
    return [(int(odd) << int(twos)) * quantum for odd, twos in multiples]


def rounded(coefficients: dict[Mode, arb], log_quantum: float, scale: Fraction, power: int = 1) -> Approximation:
    """Coefficients as short decimals, to within e^log_quantum. Those that round to 0 are left out."""
    kept = {
        mode: x for mode, x in zip(coefficients, short_decimals(coefficients.values(), log_quantum), strict=True) if x
    }
    return Approximation(kept or {min(coefficients): Fraction(0)}, scale, power)


def norm_weights(state: State) -> list[float]:
    """For each constant, the size of the change of f with it: 1 if f lacks it."""
    return [state.space.length(state.by_constant(symbol)) or 1.0 for symbol in state.system.constants]


def exact_weights(weights: Iterable[float]) -> tuple[Fraction, ...]:
    """To two digits, and within the kernel's limits."""
    least, most = Fraction(1, limits.MAX_WEIGHT), Fraction(limits.MAX_WEIGHT)
    return tuple(min(max(Fraction(f"{weight:.2g}"), least), most) for weight in weights)


def _is_truncation(space: Space, residual: Array) -> bool:
    """Whether a residual lies mostly outside the space, where no Newton step reaches."""
    return bool(np.linalg.norm(space.project(residual)) < TRUNCATION_SHARE * space.length(residual))


def _step_gain(state: State) -> float:
    """By how much one step surely shrinks the residual. In the tail, f′ at float64's noise is its (p−1)th power."""
    excesses = [
        approx_number(power.exponent, state.numbers) - 1
        for side in state.sides
        for base, power in side.factors()
        if isinstance(base, Symbol) and base.kind == "field" and power.plain(base) is None
    ]
    return min(max([BEST_GAIN, *(TAIL_NOISE**excess for excess in excesses if excess > 0)]), WORST_GAIN)


def _bits(state: State, approximation: Approximation, log_range: float) -> int:
    """Of the working precision, to resolve e^−log_range of ū."""
    far = state.space.t[-1] ** 2 / 2 if any(map(cancels_far_out, state.sides)) else 0
    return max(map(cancellation_bits, approximation.components)) + ceil((log_range + far) / log(2)) + GUARD_BITS


def refine(state: State, precision: int | None = None, expected_log: float | None = None) -> Candidate:
    """Iterate until truncation, not rounding, makes the residual, or until `precision` bits are right.

    `expected_log` is about the logarithm of that residual, if the solution is known to be smooth.
    """
    space, system, log_norm, s = state.space, state.system, log(state.norm), float(state.space.scale)
    unknowns, log_weights = len(system.unknowns), np.log(norm_weights(state)).tolist()

    def exact(columns: Sequence[dict[Mode, arb]], constants: Sequence[arb], log_quantum: float) -> Approximation:
        first, *further = (rounded(column, log_quantum, space.scale) for column in columns)
        decimals = (
            short_decimals([x], log_quantum - weight)[0] for x, weight in zip(constants, log_weights, strict=False)
        )
        return tied(space.problem.symmetry.lattice, replace(first, further=tuple(further), constants=tuple(decimals)))

    # A change of one coefficient changes R by up to this factor; √size of them add up.
    log_gain = log((space.n + 2) * (s + 1 / s) * np.sqrt(space.size) / s ** (space.problem.d / 4))
    floor = log_norm - (precision or limits.MAX_PRECISION) * log(2)
    columns = [own.modes(part) for own, part in space.split(state.c)]
    constants, log_error, previous = (
        [arb(x) for x in state.constants[:unknowns].tolist()],
        log(state.error or 1e-300),
        inf,
    )
    gain, log_noise = _step_gain(state), log(COEFFICIENT_NOISE * np.abs(state.c).max() * s ** (space.problem.d / 4))
    done, solve = state.error > FLOAT_FLOOR * state.norm and _is_truncation(space, state.residual), cache(solver)
    long = None
    if expected_log is not None and suits_table(state):
        long = LongResidual(state, ceil((log_norm - max(expected_log, floor) + log_gain) / log(2)) + TABLE_MARGIN)
    while not done:
        # Digits that are still noise are dropped, and whole modes with them: the early passes are short.
        approximation = exact(columns, constants, log_noise)
        with working_precision(_bits(state, approximation, log_norm - log_noise)):
            log_range = log_norm - log_noise - log(gain)
            if long:
                solve(state)  # first, lest its large temporaries lie beside the table
                (residual, size), misses = long.on_grid(approximation, ceil(log_range / log(2))), []
            else:
                precise = PreciseResidual(
                    space.problem, system, approximation, space.n, Fraction(state.parameter), space.highest
                )
                residual, size = precise.on(space.t)
                misses = precise.constraints(space.edges, ceil(log_range / log(10)))
                # Where the basis holds the solution, R may be 0 while a constraint is still missed.
                unit = max([size, *(abs(x).mid() / MOST_MISS for x in misses)])
                residual, size = residual * float(size / unit), unit
            step = solve(state)(np.concatenate([space.project(residual), [float(x / size) for x in misses]]))
            if not np.isfinite(step).all():  # the kernel may yet prove the ū that there is
                break
            for column, kept, (own, part) in zip(columns, approximation.components, space.split(step), strict=True):
                column |= {m: (ball(kept.coefficients.get(m, 0)) - x * size).mid() for m, x in own.modes(part).items()}
            changes = zip(approximation.constants, step[space.size :].tolist(), strict=False)
            constants, log_size = [(ball(x) - change * size).mid() for x, change in changes], float(size.log())
        # To first order, the next residual is known in float64, which saves a last pass in Arb.
        following = residual - state.linearised(step)
        before = max(space.length(residual), float(np.linalg.norm(step[: space.size])) if misses else 0) or 1.0
        after = max(space.length(following), gain * before)
        log_error, measured = max(log_size + log(after), floor), log_size + log(before)
        log_noise = log_error - log_gain - WORKING_MARGIN
        converged = after > max(gain, LONG_NOISE if long else 0) * before and _is_truncation(space, following)
        done, previous = converged or log_error == floor or not measured < previous - 1, measured
    approximation = exact(columns, constants, log_error - log_gain - FINAL_MARGIN)
    return Candidate(approximation, log_error, float(np.abs(state.values).max()))
