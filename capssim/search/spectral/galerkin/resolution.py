"""Choosing n and the scale. ‖R‖ falls like exp(−c·n^{2/3}) when the scale grows like n^{1/3}; see docs/search.md."""

from bisect import bisect_right
from collections.abc import Callable
from fractions import Fraction
from functools import lru_cache, partial
from math import ceil, exp, log

import numpy as np

from ....kernel.spectral.problem import Problem
from ....kernel.statement.approximation import Approximation
from .form_of_f import needs_odd_powers
from .iterate import State
from .newton import Hold, newton

# The budget for sizes that the tool picks: each trades the δ within reach for time and memory.
MAX_RADIAL_N = 3_000
MAX_HALF_LINE_N = 400
MAX_HARMONICS_N = 200
MAX_ORDER = 60_000  # modes, with many harmonics, before the highest degrees are left out
MAX_DENSE_ORDER = 4_000  # modes, on a ray or the line, where the Jacobian is dense
FLOAT_FLOOR = 1e-11  # of ‖R‖/‖Lu‖: float64 cannot tell smaller residuals apart
NEAR_FLOOR = 100 * FLOAT_FLOOR  # below it, a larger n that gains nothing has met rounding
SCALE_GROWTH, CORNER_SCALE_GROWTH = 1 / 3, 0.8  # the best scale is n to this power, for a smooth f(u) and for others
CORNER_ORDER = 2  # with a corner, ‖R‖ is taken to fall like n to minus this: too high costs steps, too low modes
DEGREE_SHARE = 0.1  # of the residual, that harmonics left out may make: a smaller one costs directions
SPARE_N, LEAST_GROWTH = 1.03, 12  # n grows by this factor beyond the law, and by 1 in this many at least
# While a curve is followed: a coarser resolution is quicker, and may lose it.
ROUGH = 2e-3  # the ‖R‖/‖Lu‖ that is enough to stay on it
LOST = 30 * ROUGH
ROUGH_N, ROUGH_HARMONICS_N = 300, 50
SAME_SOLUTION = 1.4  # a change of resolution that moves ‖Lu‖ by a larger factor has found another solution
ROUGH_STEPS = (1.5,)  # factors by which the scale is tuned


def order(problem: Problem, levels: int) -> int:
    """The number of modes, of all components."""
    return sum(subspace.order(levels) for subspace in problem.classes.values())


def most_levels(problem: Problem, most_order: int, most: int) -> int:
    """The most levels, up to `most`, that have at most this order."""
    return max(bisect_right(range(most + 1), most_order, key=partial(order, problem)) - 1, 0)


@lru_cache(maxsize=16)
def largest_n(problem: Problem) -> int:
    if problem.system.is_ordinary:
        return most_levels(problem, MAX_DENSE_ORDER, MAX_HALF_LINE_N if needs_odd_powers(problem) else MAX_RADIAL_N)
    return most_levels(problem, MAX_ORDER, MAX_HARMONICS_N)


def rough_budget(problem: Problem) -> int:
    return min(largest_n(problem), ROUGH_N if problem.system.is_ordinary else ROUGH_HARMONICS_N)


def short_scale(scale: float | Fraction) -> Fraction:
    """Three digits keep the kernel's rational arithmetic cheap."""
    return Fraction(f"{min(max(float(scale), 0.01), 9000):.3g}")


def scale_for(n: int, known_n: int, known_scale: Fraction, is_smooth: bool = True) -> Fraction:
    growth = SCALE_GROWTH if is_smooth else CORNER_SCALE_GROWTH
    return short_scale(float(known_scale) * (max(n, 1) / max(known_n, 1)) ** growth)


def plain_scale(approximation: Approximation) -> Fraction:
    """A scale that suits φ̄ itself, where the approximation is Ū^k."""
    return approximation.scale + 1 - Fraction(1, approximation.power)


def size_for(wanted_log: float, known_log: float, known_n: int, is_smooth: bool = True) -> int:
    """The n at which log(‖R‖/‖Lu‖) should reach `wanted_log`."""
    gained = max(1 - known_log, 1.0)  # the law extrapolates back to about e, not 1, at n = 0
    growth = ((1 - wanted_log) / gained) ** 1.5 if is_smooth else exp(min((known_log - wanted_log) / CORNER_ORDER, 9))
    return max(ceil(known_n * growth * SPARE_N), known_n + 2 + known_n // LEAST_GROWTH)


def highest_degree(state: State, n: int) -> int | None:
    """Of the harmonics that n levels need, from a solution with fewer. They fall off geometrically in the degree."""
    space = state.space
    if space.problem.system.is_ordinary or state.error < FLOAT_FLOOR * state.norm:
        return None
    degrees = np.concatenate([own.degrees[np.nonzero(own.present)[0]] for own in space.expansions.values()])
    beyond = np.sqrt(np.cumsum(np.bincount(degrees, space.project(state.image) ** 2)[::-1]))
    needed = max(
        int(np.sum(beyond > DEGREE_SHARE * state.error)), *(own.lowest_degree for own in space.problem.classes.values())
    )
    spacing = int(np.diff(np.unique(degrees)).max(initial=0))
    return ceil((needed + spacing) * (n / max(space.n, 1)) ** (2 / 3))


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


def tune_scale(state: State, factors: tuple[float, ...], hold: Hold | None = None) -> State:
    """The same solution at the scale that gives the smallest residual."""
    states = {state.space.scale: state}

    def error_at(scale: Fraction) -> float:
        if scale not in states:
            best = min(states.values(), key=lambda known: known.error)
            solved = newton(best.moved_to(best.space.n, scale), hold=hold)
            if solved is None or not 1 / SAME_SOLUTION < solved.norm / state.norm < SAME_SOLUTION:
                return float("inf")
            states[scale] = solved
        return states[scale].error

    return states[climb(error_at, state.space.scale, factors)]


def resolve(
    state: State,
    relative: float,
    most: int,
    factors: tuple[float, ...],
    hold: Hold | None = None,
    is_smooth: bool = True,
) -> State:
    """Tune the scale and grow n, by at most 2 times a step, until ‖R‖/‖Lu‖ ≤ relative or n reaches `most`."""
    while state.error > relative * state.norm:
        state = tune_scale(state, factors, hold)
        known = state.space
        if state.error <= relative * state.norm or known.n >= most:
            break
        n = min(size_for(log(relative), log(state.error / state.norm), known.n, is_smooth), 2 * known.n + 1, most)
        grown = newton(state.moved_to(n, scale_for(n, known.n, known.scale, is_smooth)), hold=hold)
        if grown is None or (state.error < NEAR_FLOOR * state.norm and not grown.error < state.error):
            break
        state = grown
    return state


def resolve_roughly(state: State, hold: Hold | None = None) -> State:
    return resolve(state, ROUGH, rough_budget(state.space.problem), ROUGH_STEPS, hold)


def is_lost(state: State) -> bool:
    return not state.error <= LOST * state.norm
