"""Verified norms and eigenvalues of ball matrices. docs/proofs/mathematics.md, "Matrix norms".

LAPACK only proposes; each proposal is checked by a ball product.
"""

import numpy as np
from flint import arb

from ..errors import NotProved
from .balls import root_bound
from .float_balls import TINY, FloatBalls

LANCZOS_STEPS = 60


def identity(order: int) -> FloatBalls:
    return FloatBalls.exact(np.eye(order))


def _approx_symmetric(matrix: FloatBalls) -> np.ndarray:
    matrix.magnitude()  # refuses what is not finite, which LAPACK may loop on
    return matrix.mid / 2 + matrix.mid.T / 2


def _approx_lanczos(matrix: np.ndarray) -> np.ndarray:
    """The matrix on a Krylov space, whose extreme eigenvalues are near its own unless they lie in a cluster."""
    basis, images = np.zeros((2, LANCZOS_STEPS, len(matrix)))
    size, vector = np.abs(matrix).max() or 1.0, np.cos(np.arange(len(matrix)) ** 2.0)
    for k in range(LANCZOS_STEPS):
        for _ in range(2):
            vector = vector - basis @ vector @ basis
            vector /= np.linalg.norm(vector) or 1.0
        basis[k], images[k] = vector, matrix @ vector
        vector = images[k] / size
    return np.nan_to_num(basis @ images.T)


def largest_eigenvalue(symmetric: FloatBalls) -> arb:
    """λ_max(S) ≤ μ + ‖μI − S − RRᵀ‖ for every μ and R, since RRᵀ ≥ 0."""
    approx = _approx_symmetric(symmetric)
    for compress in [_approx_lanczos] * (len(approx) > 4 * LANCZOS_STEPS) + [np.asarray]:
        approx_spectrum = np.linalg.eigvalsh(compress(approx))
        shift = float(approx_spectrum[-1] + 1e-8 * np.abs(approx_spectrum).max() + TINY)
        shifted = FloatBalls.exact(shift * np.eye(len(approx)))
        try:
            factor = FloatBalls.exact(np.linalg.cholesky(shifted.mid - approx))
        except np.linalg.LinAlgError:
            continue
        return shift + (shifted - symmetric - factor @ factor.T).frobenius()
    raise NotProved("the norm of a matrix could not be verified")


def eigenvalues(symmetric: FloatBalls) -> list[arb]:
    """The k-th ball holds the k-th lowest eigenvalue: Ostrowski's theorem for QDQᵀ, then Weyl's for S − QDQᵀ."""
    approx_values, approx_vectors = np.linalg.eigh(_approx_symmetric(symmetric))
    order = np.argsort(approx_values)
    values, vectors = approx_values[order], FloatBalls.exact(approx_vectors[:, order])
    distance = (symmetric - (vectors * FloatBalls.exact(values)) @ vectors.T).frobenius()
    skew = (vectors @ vectors.T - identity(len(values))).frobenius()
    if not skew < 1:
        raise NotProved("the eigenvectors of a matrix could not be verified")
    return [float(value) * arb(1, skew) + arb(0, distance) for value in values]


class SpectralNorms:
    """Operator norms, sharp up to rounding. `gram` is the Gram matrix B of a family of functions."""

    def matrix(self, a: FloatBalls) -> arb:
        """‖A‖."""
        return root_bound(largest_eigenvalue(a @ a.T))

    def mixed(self, a: FloatBalls, gram: FloatBalls) -> arb:
        """‖A B Aᵀ‖^{1/2}."""
        return root_bound(largest_eigenvalue(a @ gram @ a.T))

    def scaled(self, diagonal: FloatBalls, gram: FloatBalls) -> arb:
        """`mixed` for a diagonal A."""
        return root_bound(largest_eigenvalue(diagonal[:, None] * gram * diagonal))


class EntrywiseNorms(SpectralNorms):
    """The paper's bounds on the same three norms: √(‖A‖₁‖A‖∞), and ‖ |A| w ‖ with w_j² = B_jj."""

    def matrix(self, a: FloatBalls) -> arb:
        size, ones = FloatBalls.exact(a.magnitude()), FloatBalls.exact(np.ones((len(a.mid), 1)))
        row_sum, column_sum = (arb(float((side @ ones).magnitude().max())) for side in (size, size.T))
        return root_bound(row_sum * column_sum)

    def mixed(self, a: FloatBalls, gram: FloatBalls) -> arb:
        lengths = FloatBalls.enclose([[root_bound(arb(float(square)))] for square in gram.diagonal().magnitude()])
        return (FloatBalls.exact(a.magnitude()) @ lengths).frobenius()

    def scaled(self, diagonal: FloatBalls, gram: FloatBalls) -> arb:
        return self.mixed(diagonal.diagonal(), gram)
