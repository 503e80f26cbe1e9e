"""The radial eigenfunctions at many points, in float64 with a proved error.

docs/proofs/general.md, "Tables in float64".
"""

from fractions import Fraction
from math import sqrt

import numpy as np
from flint import arb

from ...arithmetic.balls import ball
from ...arithmetic.float_balls import EPSILON, TINY, FloatBalls

_STEP_ERROR = 4 * EPSILON  # of one step, relative to the sum of its two terms
_SAFETY = 1 + 64 * EPSILON  # covers the rounding in the error bounds themselves
_LEAST_EXPONENT = -800  # a value below this power of two is lost in TINY


def _split(values: list[arb]) -> tuple[FloatBalls, np.ndarray]:
    """Balls > 0, which float64 may not hold, as balls near 1 and powers of two."""
    exponents = [int(twos) + odd.bit_length() for odd, twos in (x.mid().man_exp() for x in values)]
    return FloatBalls.enclose([x * arb(2) ** -e for x, e in zip(values, exponents, strict=True)]), np.array(exponents)


def eigenfunction_tables(
    l: int, alpha: Fraction, count: int, t: np.ndarray, factors: np.ndarray
) -> tuple[FloatBalls, FloatBalls]:
    """factors × ψ_{l,m}(t), and factors × ψ_{l+1,m}(t), for m < count: indices × points. t and factors are balls > 0.

    The two interleave in one three-term recurrence. Balls would widen exponentially along it, so the error is kept in
    the frame of the solution itself: the true pair is (1 ± along) times the computed one, ± across times it turned.
    """
    a, first = float(l + alpha), ball(l + alpha + 1).gamma().rsqrt()
    start, exponents = _split([first * x**l * (-x * x / 2).exp() * y for x, y in zip(t, factors, strict=True)])
    points = FloatBalls.enclose(t)
    step_error, t_squared = _STEP_ERROR + _SAFETY * points.rad / points.mid, (points.mid + points.rad) ** 2
    current, previous, length, link = start.mid, np.zeros(len(t)), start.mid, 0.0
    along, across = _SAFETY * start.rad / start.mid, np.zeros(len(t))
    mid, rad = np.empty((2, 2 * count, len(t)))
    for k in range(2 * count):
        if k % 8 == 0:  # powers of two keep the pair near 1, exactly
            length, shift = np.frexp(length)
            current, previous, exponents = np.ldexp(current, -shift), np.ldexp(previous, -shift), exponents + shift
            size = np.ldexp(1.0, np.maximum(exponents, _LEAST_EXPONENT))
        mid[k], rad[k] = current * size, (along + across) * length * size

        next_link = sqrt(k // 2 + 1 + (0 if k % 2 else a))
        near, far = points.mid * current, link * previous
        current, previous = (far - near if k % 2 else far + near) / next_link, current
        next_length = np.sqrt(current * current + previous * previous)

        slip = step_error * (np.abs(near) + np.abs(far)) / (next_link * next_length)
        shrink, determinant = length / next_length, link / next_link
        matrix_norm = np.sqrt(t_squared / next_link**2 + (determinant**2 + 1))
        added, leaning = slip * (1 + along), across * shrink
        along = (along + added + leaning * matrix_norm) * _SAFETY
        across = (added + leaning * (determinant * shrink + slip)) * _SAFETY
        length, link = next_length, next_link
    mid[np.abs(mid) < TINY / 2] = 0
    rad *= _SAFETY
    rad += TINY
    return FloatBalls(mid[::2], rad[::2]), FloatBalls(mid[1::2], rad[1::2])
