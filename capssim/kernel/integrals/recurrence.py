"""The radial eigenfunctions at many points, in float64 with a proved error. docs/general.md, "Tables in float64"."""

from fractions import Fraction
from math import sqrt

import numpy as np
from flint import arb

from ..arithmetic.balls import ball
from ..arithmetic.float_balls import EPSILON, TINY, FloatBalls

_STEP_ERROR = 4 * EPSILON  # of one step, relative to the sum of its two terms
_SAFETY = 1 + 64 * EPSILON  # covers the rounding in the error bounds themselves


def eigenfunction_tables(
    l: int, alpha: Fraction, count: int, t: np.ndarray, factors: np.ndarray
) -> tuple[FloatBalls, FloatBalls]:
    """factors × ψ_{l,m}(t), and factors × ψ_{l+1,m}(t), for m < count: indices × points. t and factors are balls > 0.

    The two interleave in one three-term recurrence. Balls would widen exponentially along it, so the error is kept in
    the frame of the solution itself: the true pair is (1 ± along) times the computed one, ± across times it turned.
    """
    a, first = float(l + alpha), ball(l + alpha + 1).gamma().rsqrt()
    starts = [first * factor * x**l * (-x * x / 2).exp() for x, factor in zip(t, factors, strict=True)]
    exponents = np.array([int(twos) + odd.bit_length() for odd, twos in (x.mid().man_exp() for x in starts)])
    start = FloatBalls.enclose([x * arb(2) ** -e for x, e in zip(starts, exponents.tolist(), strict=True)])
    points = FloatBalls.enclose(t)
    step_error = _STEP_ERROR + _SAFETY * points.rad / points.mid
    current, previous, length, link = start.mid, np.zeros(len(t)), start.mid, 0.0
    along, across = _SAFETY * start.rad / start.mid, np.zeros(len(t))
    mid, rad = np.empty((2, 2 * count, len(t)))
    for k in range(2 * count):
        if k % 8 == 0:  # powers of two keep the pair near 1, exactly
            length, shift = np.frexp(length)
            current, previous, exponents = np.ldexp(current, -shift), np.ldexp(previous, -shift), exponents + shift
            size = np.ldexp(1.0, np.maximum(exponents, -800))  # far below TINY, all is lost in it
        mid[k], rad[k] = current * size, (along + across) * length * size
        following_link = sqrt(k // 2 + 1 + a * (1 - k % 2))
        near, far = points.mid * current, link * previous
        current, previous = (far - near if k % 2 else far + near) / following_link, current
        following_length = np.sqrt(current * current + previous * previous)
        slip = step_error * (np.abs(near) + np.abs(far)) / (following_link * following_length)
        shrink, determinant = length / following_length, link / following_link
        stretch = shrink * np.sqrt((points.mid + points.rad) ** 2 / following_link**2 + (determinant**2 + 1))
        added = slip * (1 + along)
        along, across = along + added + across * stretch, added + across * shrink * (determinant * shrink + slip)
        along, across, length, link = along * _SAFETY, across * _SAFETY, following_length, following_link
    mid[np.abs(mid) < TINY / 2] = 0
    rad *= _SAFETY
    rad += TINY
    return FloatBalls(mid[::2], rad[::2]), FloatBalls(mid[1::2], rad[1::2])
