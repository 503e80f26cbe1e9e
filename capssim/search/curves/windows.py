"""Proposes a window about each fold of a segment, and claims that there is no other wherever the kernel agrees."""

from dataclasses import replace
from fractions import Fraction

import numpy as np
from numpy.polynomial import Chebyshev

from ...kernel.arithmetic.exact import round_down, round_up
from ...kernel.errors import NotProved
from ...kernel.interface.segments import Fold, Segment
from ...kernel.spectral.panels.method import PanelEstimates, check_turns, slope_error, window_range

# A window is this many times as wide as the error of the slope needs, so that another BLAS still verifies it.
WIDENINGS = 2, 8
NARROWEST = 1e-9  # in σ, well above the error of a root in float64
SLOW_SHARE, SLOW_DELTAS = 1e-3, 1e3  # of the steepest slope, and of δ: below either, the constant may stand still
MOST_DOUBT = 0.25  # of a segment: if more is in doubt, cutting that out is not worth the further segments
SAMPLES = 4001


def _fold(estimates: PanelEstimates, delta: Fraction, centre: float, half: float) -> Fold:
    start, end = Fraction(f"{centre - half:.12f}"), Fraction(f"{centre + half:.12f}")
    low, high = window_range(estimates, delta, start, end)
    digits = len(str(int(max(abs(low), abs(high)) / (high - low)))) + 3
    return Fold(start, end, round_down(low, digits), round_up(high, digits))


def _slope(segment: Segment) -> Chebyshev:
    return Chebyshev([0.0, *(float(term.constants[-1]) for term in segment.terms[1:])]).deriv()


def ends_at_rest(segment: Segment, weight: float) -> bool:
    """Whether the constant's slope is within δ of 0 at an end, where no window fits."""
    return bool(np.abs(_slope(segment)(np.array([-1.0, 1.0]))).min() * weight <= segment.delta_min)


def cuts_at_turns(segment: Segment, weight: float) -> list[float]:
    """The σ that part the short ranges where the constant nearly stands still from the rest, which is then monotone."""
    sigmas = np.linspace(-1, 1, SAMPLES)
    slopes = np.abs(_slope(segment)(sigmas))
    is_slow = slopes <= max(SLOW_SHARE * slopes.max(), SLOW_DELTAS * float(segment.delta_min) / weight)
    in_doubt = np.convolve(is_slow, np.ones(5), "same") > 0
    if in_doubt.mean() > MOST_DOUBT:
        return []
    return [float(sigma) for sigma in sigmas[1:-1][in_doubt[1:-1] != in_doubt[2:]]]


def with_folds(segment: Segment, estimates: PanelEstimates) -> Segment:
    """The segment as `monotone`, with its folds; or as it is, if that cannot be shown."""
    slope = _slope(segment)
    roots = sorted(x.real for x in np.atleast_1d(slope.trim().roots()) if not x.imag and abs(x) < 1)
    try:
        error = float(slope_error(estimates, segment.bounds))
    except NotProved:
        return segment
    for widening in WIDENINGS:
        halves = [max(widening * error / abs(slope.deriv()(x)), NARROWEST) for x in roots]
        if not all(half < 1 for half in halves):
            break
        folds = tuple(_fold(estimates, segment.delta_min, *window) for window in zip(roots, halves, strict=True))
        try:
            check_turns(estimates, segment.bounds, segment.delta_min, folds)
        except NotProved:
            continue
        return replace(segment, monotone=True, folds=folds)
    return segment
