"""Choosing inverse_n. Z²² = sup|V|/λ₊ + sup|W₁|/√λ₊ is most of Z₁."""

from fractions import Fraction
from math import ceil

from ..kernel import limits
from ..kernel.errors import Unsupported
from ..kernel.statement.approximation import Approximation
from ..kernel.statement.problem import Problem


def largest_inverse(problem: Problem, order: int = limits.MAX_INVERSE_ORDER) -> int:
    """The most levels whose matrix has at most this order."""
    if problem.subspace.is_single:
        return min(order, limits.MAX_INVERSE_N)
    return next(n for n in range(order) if problem.subspace.order(n + 1) > order)


def inverse_for_profile(problem: Problem, profile: Approximation, has_target: bool) -> int:
    """A given ū fixes Y, so only Z₁ can sharpen δ. With no target, match the size of ū, within reason."""
    small, large = (
        largest_inverse(problem, order) for order in ((120, 500) if problem.subspace.is_single else (300, 2300))
    )
    return small if has_target else min(max(profile.power * profile.degree // 2, small), large)


def refuse_if_too_tall(problem: Problem, potential: float) -> None:
    """Save the minutes that the largest inverse would take to fail."""
    most = largest_inverse(problem)
    if potential > 0.65 * float(problem.subspace.next_eigenvalue(most)):
        raise Unsupported(
            f"the profile is too tall for the method. Z₁ < 1 needs λ₊ well above sup|f′(u)|, which is at least "
            f"{potential:.0f} here, and the limit is inverse_n = {most}"
        )


def first_inverse(problem: Problem, potential: float, drift: float) -> int:
    """From about sup|V| and sup|W₁|."""
    refuse_if_too_tall(problem, potential)
    most = largest_inverse(problem)
    if not problem.subspace.is_single:
        return min(ceil(max(2 * potential, 8)), most)
    needed = 3 * potential + (drift / 0.2) ** 2
    return min(ceil(max(needed, min(2 * needed, 120), 30)), most)  # a small matrix is cheap: buy a sharper δ


def grown_inverse(problem: Problem, levels: int, excess: Fraction) -> int:
    """The levels that should divide Z₁ by `excess`, within the limit and at most three times as many."""
    ratio = float(min(excess, Fraction(3))) ** (2 if problem.right_side.drift else 1)
    added = float(problem.subspace.next_eigenvalue(levels)) * (min(1.05 * ratio, 3) - 1)
    return min(levels + max(ceil(added), 2), largest_inverse(problem))
