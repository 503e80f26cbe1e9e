"""Choosing n and the scale. ‖R‖ falls like exp(−c·n^{2/3}) when the scale grows like n^{1/3}; see docs/search.md."""

from collections.abc import Callable
from fractions import Fraction
from math import ceil, log

from ..kernel.statement.approximation import Approximation
from ..kernel.statement.problem import Problem
from .newton import State, newton

MAX_RADIAL_N = 2_000
MAX_HALF_LINE_N = 400
MAX_ORDER = 25_000
FLOAT_FLOOR = 1e-11  # of ‖R‖/‖Lu‖: float64 cannot tell smaller residuals apart


def largest_n(problem: Problem) -> int:
    """The budget for sizes that the tool picks."""
    if problem.subspace.is_single:
        return MAX_HALF_LINE_N if problem.has_kink else MAX_RADIAL_N
    return next(n for n in range(201) if n == 200 or problem.subspace.order(n + 1) > MAX_ORDER)


def short_scale(scale: float | Fraction) -> Fraction:
    """Three digits keep the kernel's rational arithmetic cheap."""
    return Fraction(f"{min(max(float(scale), 0.01), 9000):.3g}")


def scale_for(n: int, known_n: int, known_scale: Fraction) -> Fraction:
    return short_scale(float(known_scale) * (max(n, 1) / max(known_n, 1)) ** (1 / 3))


def plain_scale(approximation: Approximation) -> Fraction:
    """A scale that suits φ̄ itself, where the approximation is Ū^k."""
    return approximation.scale + 1 - Fraction(1, approximation.power)


def size_for(wanted_log: float, known_log: float, known_n: int) -> int:
    """The n at which log(‖R‖/‖Lu‖) should reach `wanted_log`."""
    gained = max(1 - known_log, 1.0)  # the law extrapolates back to about e, not 1, at n = 0
    return max(ceil(known_n * ((1 - wanted_log) / gained) ** 1.5 * 1.03), known_n + 2 + known_n // 12)


def climb(error_at: Callable[[Fraction], float], scale: Fraction, factors: tuple[float, ...]) -> Fraction:
    """A local minimum of the error over scales, by steps of each factor in turn."""
    errors = {scale: error_at(scale)}
    for factor in factors:
        for step in (factor, 1 / factor):
            start = scale
            while (trial := short_scale(float(scale) * step)) not in errors:
                errors[trial] = error_at(trial)
                if not errors[trial] < errors[scale]:
                    break
                scale = trial
            if scale != start:
                break
    return scale


def tune_scale(state: State, factors: tuple[float, ...], hold_norm: bool = False) -> State:
    """The same solution at the scale that gives the smallest residual."""
    states = {state.space.scale: state}

    def error_at(scale: Fraction) -> float:
        if scale not in states:
            best = min(states.values(), key=lambda known: known.error)
            solved = newton(best.moved_to(best.space.n, scale), hold_norm=hold_norm)
            if solved is None or not 0.7 < solved.norm / state.norm < 1.4:
                return float("inf")
            states[scale] = solved
        return states[scale].error

    return states[climb(error_at, state.space.scale, factors)]


def resized(state: State, n: int, hold_norm: bool = False) -> State | None:
    return newton(state.moved_to(n, scale_for(n, state.space.n, state.space.scale)), hold_norm=hold_norm)


def resolve(state: State, relative: float, most: int, factors: tuple[float, ...], hold_norm: bool = False) -> State:
    """Tune the scale and grow n, by at most 2 times a step, until ‖R‖/‖Lu‖ ≤ relative or n reaches `most`."""
    while state.error > relative * state.norm:
        state = tune_scale(state, factors, hold_norm)
        n = state.space.n
        if state.error <= relative * state.norm or n >= most:
            break
        grown = resized(
            state, min(size_for(log(relative), log(state.error / state.norm), n), 2 * n + 1, most), hold_norm
        )
        if grown is None or (state.error < 100 * FLOAT_FLOOR * state.norm and not grown.error < state.error):
            break
        state = grown
    return state
