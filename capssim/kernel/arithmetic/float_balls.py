"""Midpoint–radius arrays in float64, for the large matrices. docs/proofs/mathematics.md, "Float64 balls".

The error bounds assume round-to-nearest and nothing of the order of summation, FMA or underflow.
"""

from dataclasses import dataclass
from math import isfinite
from typing import Any

import numpy as np
from flint import arb

from ..errors import NotProved

EPSILON = 2.0**-52  # twice the unit roundoff
TINY = 2.0**-400  # covers all underflow, and keeps subnormal numbers, which are slow, out of the arrays


def _inflate(radius: np.ndarray) -> np.ndarray:
    """An upper bound on a value ≥ 0 that took at most 16 roundings to compute."""
    return radius * (1 + 16 * EPSILON) + TINY


def _lengths(matrix: np.ndarray, axis: int) -> np.ndarray:
    """Upper bounds on the Euclidean lengths along an axis."""
    squares = np.einsum("ij,ij->j" if axis == 0 else "ij,ij->i", matrix, matrix)
    return _inflate(np.sqrt(squares * (1 + (matrix.shape[axis] + 2) * EPSILON)))


@dataclass(frozen=True)
class FloatBalls:
    """The set of arrays x with |x − mid| ≤ rad in every entry."""

    mid: np.ndarray
    rad: np.ndarray

    @staticmethod
    def exact(values: np.ndarray) -> "FloatBalls":
        return FloatBalls(values, np.broadcast_to(0.0, values.shape))

    @staticmethod
    def enclose(balls: Any) -> "FloatBalls":
        """From an array or nested list of Arb balls. float() of a ball is within one ulp of its midpoint."""
        array = np.asarray(balls, dtype=object)
        mid = array.astype(float)
        rad = np.array([float(x.rad()) for x in array.flat]).reshape(array.shape)
        return FloatBalls(np.where(np.abs(mid) < TINY / 2, 0.0, mid), _inflate(rad + EPSILON * np.abs(mid)))

    def balls(self) -> np.ndarray:
        """The same sets as Arb balls; NaN where one is not finite."""
        pairs = zip(np.ravel(self.mid).tolist(), np.ravel(self.rad).tolist(), strict=True)
        return np.array([arb(m, r) if isfinite(m + r) else arb.nan() for m, r in pairs]).reshape(np.shape(self.mid))

    @staticmethod
    def stack(blocks: list["FloatBalls"], axis: int = 0) -> "FloatBalls":
        return FloatBalls(np.concatenate([b.mid for b in blocks], axis), np.concatenate([b.rad for b in blocks], axis))

    @property
    def T(self) -> "FloatBalls":
        return FloatBalls(self.mid.T, self.rad.T)

    def reshape(self, *shape: int) -> "FloatBalls":
        return FloatBalls(self.mid.reshape(shape), self.rad.reshape(shape))

    def widened(self, error: arb) -> "FloatBalls":
        return FloatBalls(self.mid, _inflate(self.rad + float(error.abs_upper())))

    def __getitem__(self, index: Any) -> "FloatBalls":
        return FloatBalls(self.mid[index], self.rad[index])

    def diagonal(self) -> "FloatBalls":
        """The diagonal of a matrix, or the diagonal matrix of a vector."""
        return FloatBalls(np.diag(self.mid), np.diag(self.rad))

    def __add__(self, other: "FloatBalls") -> "FloatBalls":
        mid = self.mid + other.mid
        return FloatBalls(mid, _inflate(self.rad + other.rad + EPSILON * np.abs(mid)))

    def __sub__(self, other: "FloatBalls") -> "FloatBalls":
        return self + FloatBalls(-other.mid, other.rad)

    def __mul__(self, other: "FloatBalls") -> "FloatBalls":
        mid = self.mid * other.mid
        spread = np.abs(self.mid) * other.rad + self.rad * (np.abs(other.mid) + other.rad)
        return FloatBalls(mid, _inflate(spread + EPSILON * np.abs(mid)))

    def __matmul__(self, other: "FloatBalls") -> "FloatBalls":
        """One BLAS product; Cauchy–Schwarz on each row and column bounds its rounding and the radii."""
        rows, row_errors = _lengths(self.mid, 1), _lengths(self.rad, 1)
        columns, column_errors = _lengths(other.mid, 0), _lengths(other.rad, 0)
        rounding = (self.mid.shape[1] + 1) * EPSILON * rows
        rad = np.outer(_inflate(rounding + row_errors), columns) + np.outer(rows + row_errors, column_errors)
        mid = self.mid @ other.mid
        return FloatBalls(mid, _inflate(rad))

    def row_lengths(self, weights: np.ndarray | float = 1.0) -> tuple["FloatBalls", "FloatBalls"]:
        """Bounds on the length of each row's midpoints and of its radii, with each column times its weight."""
        mid, rad = (FloatBalls.exact(_inflate(_lengths(part * weights, 1))) for part in (self.mid, self.rad))
        return mid, rad

    def magnitude(self) -> np.ndarray:
        """Upper bounds on the absolute values."""
        bound = _inflate(np.abs(self.mid) + self.rad)
        if not np.isfinite(bound).all():
            raise NotProved("a matrix entry overflows float64")
        return bound

    def frobenius(self) -> arb:
        """A bound on the Euclidean length of all the entries, and so on a matrix's spectral norm."""
        rows = _lengths(np.atleast_2d(self.magnitude()), 1)
        return arb(float(_lengths(rows[None, :], 1)[0]))
