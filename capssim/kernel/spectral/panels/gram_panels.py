"""Inner products with the eigenfunctions and their gradients, on a grid. docs/proofs/general.md, "Gram matrices"."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from flint import arb

from ...arithmetic.balls import ball
from ...arithmetic.float_balls import EPSILON, FloatBalls
from ...statement.subspaces import Basis, Subspace
from ..linear_part import Modes
from .cost import check_basis
from .fields import FRAMES
from .grid import Grid
from .recurrence import eigenfunction_tables


@dataclass(frozen=True)
class Family:
    """Functions on the grid, each a row of `radial` times the row of `angular` that owns it, with √weight in both."""

    radial: FloatBalls  # functions × nodes
    angular: FloatBalls  # harmonics × directions
    counts: list[int]
    factors: tuple[np.ndarray, np.ndarray] | None = None  # in latitude and azimuth; their products round to angular.mid
    vectors: FloatBalls | None = None  # if given, the family is that of these combinations of the functions

    @cached_property
    def owners(self) -> np.ndarray:
        return np.repeat(np.arange(len(self.counts)), self.counts)

    def lengths(self, weight: np.ndarray) -> tuple[FloatBalls, FloatBalls]:
        """With a weight ≥ 0 at each node, bounds on the length of each function, and on that of its error."""
        root = FloatBalls.exact(np.sqrt(weight))
        (mid, rad), (angular_mid, angular_rad) = self.radial.row_lengths(root.magnitude()), self.angular.row_lengths()
        whole = (angular_mid + angular_rad)[self.owners]
        return (mid + rad) * whole, rad * whole + mid * angular_rad[self.owners]


def _by_harmonics(rows: Family, weight: np.ndarray, columns: Family) -> Iterator[tuple[int, np.ndarray]]:
    """For each harmonic of the rows, Σ Y·weight·Y′ over the directions, as harmonics of the columns × nodes.

    On the sphere the azimuth is summed first, once for each pair of orders.
    """
    if rows.factors is None or columns.factors is None:
        yield from enumerate((columns.angular.mid * harmonic) @ weight.T for harmonic in rows.angular.mid)
        return
    (own, orders), (others, other_orders) = (
        np.unique(x.factors[1], return_inverse=True, axis=0) for x in (rows, columns) if x.factors
    )
    groups = [np.flatnonzero(other_orders == k) for k in range(len(others))]
    for k, wave in enumerate(own):
        by_order = ((others * wave) @ weight.reshape(-1, len(wave)).T).reshape(len(others), len(weight), -1)
        for h in np.flatnonzero(orders == k).tolist():
            coupling = np.empty((len(other_orders), len(weight)))
            for group, summed in zip(groups, by_order, strict=True):
                coupling[group] = (columns.factors[0][group] * rows.factors[0][h]) @ summed.T
            yield h, coupling


def gram(rows: Family, weight: FloatBalls, columns: Family) -> FloatBalls:
    """Σ row·weight·column over the grid. Midpoints go through BLAS, and Cauchy–Schwarz bounds the errors at once."""
    mid = np.empty((len(rows.owners), len(columns.owners)))
    for harmonic, coupling in _by_harmonics(rows, weight.mid, columns):
        own = rows.owners == harmonic
        mid[own] = rows.radial.mid[own] @ (coupling[columns.owners] * columns.radial.mid).T
    size = weight.magnitude().max(axis=1)
    rounding = FloatBalls.exact(size) * FloatBalls.exact(np.array((sum(weight.mid.shape) + 8) * EPSILON))
    spread = (rounding + FloatBalls.exact(weight.rad.max(axis=1))).magnitude()
    (left, left_error), (right, right_error) = rows.lengths(size), columns.lengths(size)
    # The error comes from the weight and the rounding, from the rows, and from the columns.
    first = np.array([x.magnitude() for x in (rows.lengths(spread)[0], left_error, left)])
    second = np.array([x.magnitude() for x in (columns.lengths(spread)[0], right, right_error)])
    matrix = FloatBalls(mid, (FloatBalls.exact(first.T) @ FloatBalls.exact(second)).magnitude())
    matrix = matrix if rows.vectors is None else rows.vectors.T @ matrix
    return matrix if columns.vectors is None else matrix @ columns.vectors


class Eigenbasis:
    """The ψ_j of one component, and the orthonormal ξ_j = ∇ψ_j/√λ_j in the frame of each direction.

    With `modes`, the ψ_j are their parts in this component, and λ_j in ξ_j is the level of each.
    """

    def __init__(self, grid: Grid, subspace: Subspace, basis: Basis, modes: Modes | None = None) -> None:
        """The grid must be made for the harmonics of the basis, and its mesh for the highest eigenvalue."""
        check_basis(basis, *grid.shape)
        self.grid, self.subspace, self.basis = grid, subspace, basis
        self.modes, self.eigenvalues = modes, modes.eigenvalues if modes else subspace.eigenvalues(basis)
        self.roots = roots = np.array([weight.sqrt() for weight in grid.weights[2]])
        self._roots = FloatBalls.enclose(roots), FloatBalls.enclose([mean.sqrt() for mean in grid.means])
        longest = {h.l: max(count for other, count in basis.items() if other.l == h.l) for h in basis}
        self._tables = {
            l: eigenfunction_tables(l, subspace.alpha, count, grid.t, roots) for l, count in longest.items()
        }
        self.values = self._family({l: own for l, (own, _) in self._tables.items()}, "r")

    def _family(self, tables: dict[int, FloatBalls], along: str) -> Family:
        radial = FloatBalls.stack([tables[harmonic.l][:count] for harmonic, count in self.basis.items()])
        directions = self.grid.directions
        latitudes, azimuths = self.subspace.factors(list(self.basis), directions, along)
        roots = [(weight / len(directions.angles)).sqrt() for weight in directions.latitude_weights]
        up, around = FloatBalls.enclose(latitudes * roots), FloatBalls.enclose(azimuths)
        angular = (up[:, :, None] * around[:, None, :]).reshape(len(self.basis), -1)
        is_sphere = min(len(directions.latitudes), len(directions.angles)) > 1
        factors, vectors = (up.mid, around.mid) if is_sphere else None, self.modes.vectors if self.modes else None
        return Family(radial, angular, list(self.basis.values()), factors, vectors)

    def gains(self, of_slope: bool) -> list[arb]:
        """The inverse of the linear part takes ψ_j to this multiple of itself; or its gradient does, of ξ_j."""
        if not of_slope:
            return [1 / ball(x) for x in self.eigenvalues]
        if self.modes is None:
            return [ball(x).rsqrt() for x in self.eigenvalues]
        return [ball(level).sqrt() / ball(x) for level, x in zip(self.modes.levels, self.eigenvalues, strict=True)]

    def combined(self, values: FloatBalls) -> FloatBalls:
        """A linear functional on the ψ_j, from its values on the basis."""
        return values if self.modes is None else (self.modes.vectors.T @ values[:, None])[:, 0]

    @cached_property
    def gradients(self) -> dict[str, Family]:
        """Along r, χ = lψ_{l,m}/r − √(m + l + α + 1)·ψ_{l+1,m}. Across it, ψ_{l,m}/r times the gradient of Y."""
        subspace, inverse_r = self.subspace, FloatBalls.enclose(1 / (2 * self.grid.t))
        outward, across = {}, {}
        for l, (own, raised) in self._tables.items():
            levels = [(ball(subspace.eigenvalue(l, m)), ball(m + l + subspace.alpha + 1)) for m in range(len(own.mid))]
            across[l] = own * inverse_r * FloatBalls.enclose([[x.rsqrt()] for x, _ in levels])
            ladder = FloatBalls.enclose([[(rung / x).sqrt()] for x, rung in levels])
            outward[l] = across[l] * FloatBalls.exact(np.array(float(l))) - raised * ladder
        frames = FRAMES[2 if subspace.winding else 1] if self.grid.mesh.system.is_ordinary else FRAMES[subspace.d]
        return {along: self._family(outward if along == "r" else across, along) for along in frames}

    def project(self, function: FloatBalls, along: str | None = None) -> FloatBalls:
        """Σ function·ψ_j over the grid, or with a vector of the frame, Σ function·(that component of ξ_j)."""
        family, (radial, angular) = self.values if along is None else self.gradients[along], self._roots
        by_harmonic = (function * radial[:, None]) @ (family.angular * angular).T
        ends = np.cumsum([0, *family.counts])
        blocks = (family.radial[ends[i] : ends[i + 1]] @ by_harmonic[:, i : i + 1] for i in range(len(family.counts)))
        return self.combined(FloatBalls.stack(list(blocks))[:, 0])
