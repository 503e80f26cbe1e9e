"""A long run of eigenfunctions, cut down to the few combinations that W sees. docs/proofs/tall.md, "The band"."""

from fractions import Fraction
from math import ceil, pi, sqrt

import numpy as np
from flint import arb

from ... import limits
from ...arithmetic.balls import ball, root_bound
from ...arithmetic.float_balls import FloatBalls
from ...arithmetic.norms import identity
from ...errors import NotProved, Unsupported
from ...statement.subspaces import Subspace
from .gram_panels import Eigenbasis, Family
from .grid import Sample
from .integrands import Demand
from .recurrence import eigenfunction_tables

NEGLIGIBLE = 2.0**-6  # of |W|, and of a singular value: smaller ones cost vectors, and larger ones widen `error`
OVERSAMPLING = 1.3  # of the fastest eigenfunction, by the points from which the vectors are proposed
NODES_AT_ONCE = 1_536


def _approx_vectors(subspace: Subspace, whole: int, gains: np.ndarray, t: np.ndarray, sizes: np.ndarray) -> np.ndarray:
    """Nearly orthonormal columns that span Wψ(t) and L⁻¹Wψ(t) for all t, and diagonalise L⁻¹. Any would be sound."""
    order = np.argsort(t)
    t, envelope = t[order], np.maximum.accumulate(sizes[order][::-1])[::-1]
    step = pi * sqrt(gains[-1]) / (2 * OVERSAMPLING)
    count = ceil(t[envelope > NEGLIGIBLE].max(initial=step) / step)
    if count * (whole + len(gains)) > limits.MAX_BAND_SAMPLES:
        raise Unsupported("f′(ū) is too wide for so large an inverse_reach")
    points = (np.arange(count) + 0.5) * step
    factors = (np.interp(points, t, envelope) + NEGLIGIBLE) * np.sqrt(2 * step * points ** (subspace.d - 1))
    balls = (np.array(list(map(arb, x.tolist()))) for x in (points, factors))
    table = eigenfunction_tables(subspace.lowest_degree, subspace.alpha, whole + len(gains), *balls)[0][whole:]
    table.magnitude()  # refuses what is not finite
    vectors, values, _ = np.linalg.svd(np.hstack([table.mid, table.mid * (gains / gains[0])[:, None]]), False)
    vectors = vectors[:, : max(int(np.sum(values > NEGLIGIBLE)), 1)]
    return np.asarray(vectors @ np.linalg.eigh(vectors.T @ (vectors * gains[:, None]))[1])


def _column_lengths(matrix: FloatBalls) -> FloatBalls:
    mid, rad = matrix.T.row_lengths()
    return mid + rad


class BandBasis(Eigenbasis):
    """For one harmonic: the ψ of the first `levels`, and orthonormal combinations η of the rest, up to `reach`.

    The η stand for eigenfunctions, with `eigenvalues` μ. On the band, E = L⁻¹ − Σ ηηᵀ/μ is what that leaves out.
    ‖E‖ ≤ `gain`, and ‖WE‖ ≤ `error` for the stand-in W of the demand.
    """

    def __init__(self, sample: Sample, subspace: Subspace, levels: int, reach: int, demand: Demand) -> None:
        super().__init__(grid := sample.grid, subspace, subspace.basis(levels))
        whole, l, mesh = levels + 1, subspace.lowest_degree, sample.mesh
        if (reach + 1) * len(grid.t) > limits.MAX_BAND_VALUES:
            raise Unsupported(f"inverse_reach = {reach} is past the limit on work for a ū of this size")
        spectrum = subspace.eigenvalues(subspace.basis(reach))[whole:]
        gains, self.gain = FloatBalls.enclose([ball(1 / x) for x in spectrum]), ball(1 / spectrum[0])
        sizes = sample.floats(demand).magnitude().max(axis=1)
        vectors = FloatBalls.exact(_approx_vectors(subspace, whole, gains.mid, grid.t.astype(float), sizes))
        self.vectors, rank = vectors.mid, vectors.mid.shape[1]
        if whole + rank > limits.MAX_INVERSE_ORDER:
            raise Unsupported(f"the inverse has order {whole + rank}; the limit is {limits.MAX_INVERSE_ORDER}")
        # Exactly orthonormal columns lie within `skew` of these, in the spectral norm. The η are made of those.
        if not (skew := (vectors.T @ vectors - identity(rank)).frobenius()) < 1:
            raise NotProved("the vectors for the band could not be verified")
        drift = FloatBalls.enclose(arb(0, skew))
        ritz = [max(Fraction(1 / x), spectrum[0]) for x in (gains.mid @ vectors.mid**2).tolist()]
        ritz_gains = FloatBalls.enclose([[ball(1 / x)] for x in ritz])

        tables, missed = [], []
        for start in range(0, len(grid.t), NODES_AT_ONCE):
            nodes = slice(start, start + NODES_AT_ONCE)
            band = eigenfunction_tables(l, subspace.alpha, reach + 1, grid.t[nodes], self.roots[nodes])[0][whole:]
            lengths = _column_lengths(band)
            tables.append(vectors.T @ band + drift * lengths)
            if sizes[nodes].max() > NEGLIGIBLE:
                kept = tables[-1] * ritz_gains
                missed.append(_column_lengths(band * gains[:, None] - vectors @ kept) + drift * _column_lengths(kept))
            else:
                missed.append(lengths * FloatBalls.enclose(self.gain))
        radial = FloatBalls.stack([self.values.radial, FloatBalls.stack(tables, axis=1)])
        self.eigenvalues, self.values = self.eigenvalues + ritz, Family(radial, self.values.angular, [whole + rank])
        on_grid = (FloatBalls.stack(missed) * FloatBalls.exact(sizes)).frobenius()
        off_grid = mesh.rule_error(2, *[mesh.enclosures[demand].peak] * 2, tested=True) + mesh.far_gram_error([demand])
        self.error = root_bound(on_grid * on_grid + off_grid * self.gain * self.gain)
