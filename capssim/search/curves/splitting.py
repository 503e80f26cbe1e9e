"""Whether a piece is too long for one segment, and where to cut it. It is told from a coarse fit, which is cheap."""

from collections.abc import Callable
from math import ceil, log

import numpy as np

from ...kernel import limits
from ...kernel.statement.curve import ELLIPSE
from ...kernel.statement.expression import Call
from ...kernel.statement.system import System
from ..spectral.galerkin.form_of_f import has_fields
from ..spectral.galerkin.grids import Array
from .outline import Outline

# A piece is too long if its terms fall more slowly than this, or if it needs a higher degree.
LEAST_DECAY, LEAST_ANALYTIC_DECAY = 3.5, 5.0
USUAL_DEGREE, HARMONICS_DEGREE = 14, 10
WIDEST_SPREAD = 0.66  # of `Outline.relative_spread`: the kernel needs more panels as it nears 1, and then fails
WIDEST_BLUR = 0.93  # of `Outline.blur`
MOST_SWELLING = 1e3  # of `Outline.swelling`: more costs the kernel nodes and panels
MOST_EXTRA_PANELS = 60  # past which two segments, with a few dozen panels each, are cheaper than one
LEAST_RISE = 8  # of the peak, from a point to the ellipse: with less, a shorter piece needs as many panels
MOST_PARTS, BISECTIONS = 16, 6
SPARE = 1.1  # a part is this many times shorter than it may be, since its ends are rounded


def _is_polynomial(system: System) -> bool:
    return all(
        not has_fields(base) or (not isinstance(base, Call) and power.plain(base) is not None)
        for side in system.sides.values()
        for base, power in side.factors()
    )


def widest_by_degree(outline: Outline, error: float | None) -> float:
    """In σ. `error` is that of the fit, or None where a corner keeps its terms from falling geometrically."""
    system = outline.model.system
    least = LEAST_DECAY if _is_polynomial(system) else LEAST_ANALYTIC_DECAY
    if error is not None:
        usual, digits = USUAL_DEGREE if system.is_ordinary else HARMONICS_DEGREE, log(outline.norm / error, 10)
        most = min(max(usual, digits), limits.MAX_CURVE_DEGREE - 3)
        if (degree := outline.degree_for(error / 2)) > most:
            least = max(least, outline.decay ** (degree / most))
    return 2 * outline.decay / least


def has_tight_ranges(outline: Outline, error: float, has_corner: bool) -> bool:
    """Whether those that the kernel takes over the whole piece keep the signs, and cost no more than the error."""
    problem = outline.model.space.problem
    if not outline.swelling() < MOST_SWELLING:
        return False
    if not problem.system.is_ordinary:
        return True
    signed = (name for name, own in problem.classes.items() if own.is_radial or problem.zeros is not None)
    if any(outline.blur(name) > WIDEST_BLUR for name in signed):
        return False
    return outline.range_cost() <= error if has_corner else outline.relative_spread(error) <= WIDEST_SPREAD


def extra_panels(peak: float, precision: int) -> float:
    """That the kernel lays out for a residual of this norm on its ellipse in σ, which no halving of a panel lowers.

    The error of its rule on a panel is 11 × half-width × peak² × ELLIPSE^(−2·order), and must fall to 4^(−precision).
    """
    order = max(24, precision // 2 + 8)
    return 11 / 2 * peak * peak * float(ELLIPSE) ** (precision - 2 * order)


def is_cheaper_in_halves(outline: Outline, precision: int) -> bool:
    """Of a finished fit. Its late terms, which a coarse fit lacks, may make f huge on the kernel's ellipse."""
    if not outline.model.system.is_ordinary:  # with many harmonics the kernel takes another rule
        return False
    at_point, on_ellipse = outline.peaks()
    return on_ellipse > LEAST_RISE * at_point and extra_panels(on_ellipse, precision) > MOST_EXTRA_PANELS


def _widest_from(start: float, widest: float, fits: Callable[[float, float], bool]) -> float:
    low, high = 2 / MOST_PARTS, min(widest, 1 - start)
    if high <= low or fits(start, start + high):
        return max(high, low)
    for _ in range(BISECTIONS):
        middle = (low * high) ** 0.5
        low, high = (middle, high) if fits(start, start + middle) else (low, middle)
    return low


def even_cuts(widest: float, fits: Callable[[float, float], bool]) -> Array:
    """The σ of as few cuts as make each part fit and no wider than `widest`. The parts share the room that is left."""
    edges, width = [-1.0], 0.0
    while True:
        rest, before = 1 - edges[-1], width
        width = _widest_from(edges[-1], widest, fits)
        if width >= rest:
            break
        edges.append(edges[-1] + width)
    # The last part takes up this share of a segment, if the curve is as hard there as just before.
    counts = np.append(np.arange(len(edges)), len(edges) - 1 + rest / max(before, rest))
    parts = min(ceil(SPARE * counts[-1]), MOST_PARTS) if len(edges) > 1 else 1
    return np.interp(counts[-1] * np.arange(1, parts) / parts, counts, [*edges, 1])
