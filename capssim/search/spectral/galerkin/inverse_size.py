"""Choosing inverse_n. Z²² = sup|V|/λ₊ + sup|W₁|/√λ₊ is most of Z₁."""

from fractions import Fraction
from functools import lru_cache
from math import ceil, log

from ....kernel import limits
from ....kernel.errors import Unsupported
from ....kernel.spectral.panels.method import admits_tall_inverse
from ....kernel.spectral.problem import Problem
from ....kernel.statement.approximation import Approximation
from .form_of_f import has_drift
from .iterate import State
from .resolution import most_levels

# A larger inverse costs the cube of its order, and lowers Z₁ and with it δ.
PROFILE_ORDERS, PROFILE_HARMONICS_ORDERS = (120, 500), (300, 2300)  # the least and the most, for a given ū
TALLEST = 0.65  # of the largest λ₊: with sup|V| above it, Z₁ < 1 has never held
BEYOND_REACH = 2  # a curve is followed to this multiple of that height, since it may come down again
TALL_GAIN = 3  # about how much taller a profile may be with `inverse_l` or `inverse_reach`
LEVELS_PER_HEIGHT, HARMONICS_LEVELS_PER_HEIGHT = 3, 2  # the first inverse, against sup|V|
DRIFT_SHARE, HARMONICS_DRIFT_SHARE = 0.195, 0.35  # of Z₁, that sup|W₁|/√λ₊ may take at first
LEAST_LEVELS, LEAST_HARMONICS_LEVELS = 30, 8
TRIAL_ORDER = 1_000  # where the drift alone asks for more, Z₁ is first measured here: it often closes already
CHEAP_LEVELS = 120  # up to here the first inverse is doubled, for a sharper δ
HOPE = 0.5  # Z₁ may yet fall by this power of λ₊ faster than it has: more hope spends minutes on fewer refusals
MOST_GROWTH, EXTRA_GROWTH = 3, 1.05  # of λ₊ in one round, and beyond what the law asks for


def next_eigenvalue(problem: Problem, levels: int) -> float:
    return float(min(subspace.next_eigenvalue(levels) for subspace in problem.classes.values()))


@lru_cache(maxsize=16)
def largest_inverse(problem: Problem, order: int = limits.MAX_INVERSE_ORDER) -> int:
    """The most levels whose matrix has at most this order."""
    constants = len(problem.system.constants)
    return most_levels(problem, order - constants, limits.MAX_INVERSE_N)


def inverse_for_profile(problem: Problem, profile: Approximation, has_target: bool) -> int:
    """A given ū fixes Y, so only Z₁ can sharpen δ. With no target, match the size of ū, within reason."""
    orders = PROFILE_ORDERS if problem.system.is_ordinary else PROFILE_HARMONICS_ORDERS
    small, large = (largest_inverse(problem, order) for order in orders)
    return small if has_target else min(max(profile.power * profile.degree // 2, small), large)


def is_too_tall(problem: Problem, potential: float) -> bool:
    """For every inverse that the kernel may have for this problem."""
    return is_past_plain_inverse(problem, potential / (TALL_GAIN if admits_tall_inverse(problem.system) else 1))


def is_past_plain_inverse(problem: Problem, potential: float) -> bool:
    return potential > TALLEST * next_eigenvalue(problem, largest_inverse(problem))


def is_out_of_reach(state: State) -> bool:
    """Whether a curve has grown so tall that no later point of it is likely to have a proof."""
    return is_too_tall(state.space.problem, state.heights[0] / BEYOND_REACH)


def first_inverse(problem: Problem, potential: float, drift: float) -> int:
    """From about sup|V| and sup|W₁|. A refusal here saves the minutes that the largest inverse would take to fail."""
    most = largest_inverse(problem)
    if is_past_plain_inverse(problem, potential):
        raise Unsupported(
            f"the profile is too tall for the method. Z₁ < 1 needs λ₊ well above sup|f′(u)|, which is about "
            f"{potential:.0f} here, and the limit is inverse_n = {most}"
            + ". Components of very different sizes make it large: rescale them to be alike"
            * (len(problem.names) > 1)
        )
    if not problem.system.is_ordinary:
        needed = HARMONICS_LEVELS_PER_HEIGHT * potential + (drift / HARMONICS_DRIFT_SHARE) ** 2
        trial = max(HARMONICS_LEVELS_PER_HEIGHT * potential, largest_inverse(problem, TRIAL_ORDER))
        return min(ceil(max(needed, LEAST_HARMONICS_LEVELS)), ceil(trial), most)
    needed = LEVELS_PER_HEIGHT * potential + (drift / DRIFT_SHARE) ** 2
    return min(ceil(max(needed, min(2 * needed, CHEAP_LEVELS), LEAST_LEVELS)), most)


def is_hopeless(problem: Problem, before: tuple[int, Fraction], now: tuple[int, Fraction], most: int) -> bool:
    """Whether Z₁, measured with these two numbers of levels, would stay above 1 with the `most`."""
    first, second, last = (log(next_eigenvalue(problem, n)) for n in (before[0], now[0], most))
    if not second > first or now[1] < 1:
        return False
    power = log(before[1] / now[1]) / (second - first)
    return power <= 0 or log(now[1]) > (power + HOPE) * (last - second)


def grown_inverse(problem: Problem, levels: int, excess: Fraction, most: int | None = None) -> int:
    """The levels that should divide Z₁ by `excess`, within the limits."""
    ratio = float(min(excess, Fraction(MOST_GROWTH))) ** (2 if has_drift(problem.system) else 1)
    added = next_eigenvalue(problem, levels) * (min(EXTRA_GROWTH * ratio, MOST_GROWTH) - 1)
    return min(levels + max(ceil(added), 2), most or largest_inverse(problem))
