"""About how long a proof will take, for the progress display. The rates are fitted to docs/performance.md's machine."""

from ....kernel.spectral.problem import Problem
from ....kernel.spectral.settings import Settings
from ..galerkin.form_of_f import whole_degree
from ..galerkin.resolution import order

# Seconds at a size of 1,000, which is n, the order of the inverse, or for a grid the thousands of points.
SOLVE, REFINE, MOMENTS, RECURRENCE, TAYLOR, BAND, DENSE = 0.35, 1.2, 0.8, 5.5, 3.0, 0.6, 1.2
GRID, ARB_GRID = 0.004, 0.1
FLOAT_BITS = 44  # of precision, past which a grid is in Arb
NODES_PER_LEVEL = 12


def grid_points(problem: Problem, n: int, degree: int) -> float:
    """In thousands, for R² with harmonics up to this degree."""
    extent = 2 * max(whole_degree(problem.system, "field"), 1) * degree
    return problem.system.group.size(extent, extent) * NODES_PER_LEVEL * n / 1000


def search_seconds(problem: Problem, n: int, degree: int) -> float:
    """To solve and refine with n levels, and harmonics up to this degree."""
    if not problem.system.is_ordinary:
        return GRID / 10 * grid_points(problem, n, degree)
    return SOLVE * (order(problem, n) / 1000) ** 3 + REFINE * len(problem.names) * float((n / 1000) ** 2.2)


def inverse_order(problem: Problem, settings: Settings) -> int:
    """Without the constants, and the few vectors of a band."""
    return sum(own.order(settings.inverse_n, settings.inverse_l) for own in problem.classes.values())
