"""The zeros of the linearised solution across cells. docs/proofs/sturm.md, Lemmas 3 and 4."""

from collections.abc import Callable, Sequence
from fractions import Fraction

import numpy as np
from flint import arb

from ...arithmetic.balls import ball
from ...arithmetic.float_balls import FloatBalls
from ...errors import NotProved
from ..steps import gronwall
from ..tables import product, product_bound, sum_bound, widened
from .coefficients import TERMS

_POWERS = np.arange(TERMS)
_DERIVATIVE = FloatBalls.exact(np.diag(1.0 * _POWERS[1:], 1))
_SHIFTS = np.arange(2 * TERMS)[:, None] - _POWERS


def _sizes(polynomials: FloatBalls) -> np.ndarray:
    """Of an array cells × coefficients × columns, for |τ| ≤ 1."""
    return product_bound(np.ones(polynomials.mid.shape[1]), polynomials.magnitude())


def _times(factors: np.ndarray, polynomials: FloatBalls) -> FloatBalls:
    padded = np.hstack([factors, np.zeros((len(factors), 2 * TERMS))])
    return product(FloatBalls.exact(padded[:, _SHIFTS]), polynomials)


def _approx_flow(alpha: np.ndarray, beta: np.ndarray) -> np.ndarray:
    """Taylor polynomials of two solutions, which start exactly with the value and slope (1, 0) and (0, 1)."""
    values, slopes = np.zeros((2, len(alpha), TERMS, 2))
    values[:, 0, 0] = values[:, 1, 1] = slopes[:, 0, 1] = 1
    for k in range(TERMS - 2):
        side = alpha[:, None, k::-1] @ slopes[:, : k + 1] + beta[:, None, k::-1] @ values[:, : k + 1]
        slopes[:, k + 1] = side[:, 0] / (k + 1)
        values[:, k + 2] = slopes[:, k + 1] / (k + 2)
    return values


def _check_one_zero(alpha: FloatBalls, beta: FloatBalls) -> None:
    """That no solution has two zeros in a cell. Lemma 3."""
    least = beta[:, 0] - FloatBalls.exact(_sizes(beta[:, 1:, None])[:, 0]) + FloatBalls.exact(np.array(1.0))
    if not ((_sizes(alpha[:, :, None]) < 1).all() and (least.mid > least.rad).all()):
        raise NotProved("a cell is too long for its zeros to be counted")


def _matrices(entries: list[list[FloatBalls]]) -> FloatBalls:
    return FloatBalls.stack([FloatBalls.stack([x[:, None, None] for x in row], axis=2) for row in entries], axis=1)


def transfers(cells: Sequence[FloatBalls], level: Fraction, centrifugal: int) -> FloatBalls:
    """For each cell, a positive multiple of the matrix that takes (h, h′) from its start to its end. Lemma 4."""
    rows = FloatBalls.stack([cell[None] for cell in cells])
    factors = FloatBalls.enclose([arb(1), arb(centrifugal), ball(-level)])
    alpha, beta, half, inverse = rows[:, 0], product(factors, rows[:, 1:4]), rows[:, 4, 0], rows[:, 5, 0]
    _check_one_zero(alpha, beta)
    values = FloatBalls.exact(_approx_flow(alpha.mid, beta.mid))
    slopes = product(_DERIVATIVE, values)
    sides = _times(alpha.mid, slopes) + _times(beta.mid, values)
    spreads = (product_bound(c.rad, np.ones((TERMS, 1))) * _sizes(x) for c, x in ((alpha, slopes), (beta, values)))
    defects = sum_bound(_sizes(sides[:, :TERMS] - product(_DERIVATIVE, slopes)), _sizes(sides[:, TERMS:]), *spreads)
    gains = gronwall(np.array([[_sizes(own[:, :, None]).max() for own in (beta, alpha)]]))[:, 0]

    def at(tau: float) -> list[FloatBalls]:
        powers = FloatBalls.exact(tau**_POWERS)
        own = (
            widened(product(powers, x), sum_bound(c * defects)) for x, c in zip((values, slopes), gains, strict=True)
        )
        return [x[:, column] for x in own for column in (0, 1)]

    (p, q, r, s), (w, x, y, z), minus = at(-1.0), at(1.0), FloatBalls.exact(np.array(-1.0))
    adjugate = _matrices([[s, minus * q * half], [minus * r, p * half]])
    return product(_matrices([[w, x], [y * inverse, z * inverse]]), adjugate)


def shoot(matrices: list[list[list[arb]]], slope: arb, rounded: Callable[[arb], arb]) -> tuple[int, arb]:
    """The number of zeros, and the last h′/h, from the first. Rounding h′/h down only brings the zeros sooner."""
    zeros, slope = 0, rounded(slope)
    for (a, b), (c, d) in matrices:
        value = a + b * slope
        if not (value > 0 or value < 0):
            raise NotProved("the linearised solution may vanish at the end of a cell")
        zeros, slope = zeros + (value < 0), rounded((c + d * slope) / value)
    return zeros, slope
