"""The operator M of a trap that is not round, on a Galerkin space. docs/proofs/traps.md, "The matrix of M"."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cached_property, lru_cache
from typing import Any

import numpy as np

from ....kernel.arithmetic.balls import working_precision
from ....kernel.spectral.trap_matrix import TrapMatrix, radial_squares
from ....kernel.statement.subspaces import Harmonic
from ....kernel.statement.traps import Trap
from .expansions import Expansion
from .grids import Array, Grid


@lru_cache(maxsize=4)
def _matrix(trap: Trap) -> TrapMatrix:
    with working_precision():
        return TrapMatrix(trap)


@lru_cache(maxsize=2**14)
def _angular(
    trap: Trap, name: str, harmonic: Harmonic
) -> tuple[dict[Harmonic, float], list[tuple[str, Harmonic, float]]]:
    with working_precision():
        stretching = {own: float(c) for own, c in _matrix(trap).angular(harmonic).items()}
        return stretching, [(other, own, float(c)) for other, own, c in _matrix(trap).turning(name, harmonic)]


class TrapOperator:
    """M is a sparse matrix that keeps each level, plus a `multiplier` on the grid that makes up for the scale."""

    def __init__(self, trap: Trap, grid: Grid, expansions: Mapping[str, Expansion]) -> None:
        self.trap, self.scale, self.alpha = trap, float(grid.scale), Fraction(grid.problem.d, 2) - 1
        self.places: dict[tuple[str, Harmonic], tuple[int, int]] = {}  # the first index of each harmonic, and its count
        self.size = 0
        for name, own in expansions.items():
            for harmonic, count in zip(own.harmonics, own.present.sum(axis=1).tolist(), strict=True):
                self.places[name, harmonic], self.size = (self.size, count), self.size + count
        squares = sum(float(w) * n * n for w, n in zip(_matrix(trap).weights, grid.sphere.frames["r"], strict=False))
        self.multiplier = (1 - self.scale**2) / 4 * np.outer(grid.t**2, squares)
        self._radial = lru_cache(maxsize=None)(radial_squares)
        self.within_levels, self.galerkin = self._matrices()

    def _matrices(self) -> tuple[Any, Any]:
        from scipy.sparse import coo_array

        rows, columns, steady, stretched, keeps_level = [], [], [], [], []

        def link(start: int, target: tuple[str, Harmonic], step: int, plain: float, square: Array, keeps: bool) -> None:
            first, count = self.places.get(target, (0, 0))
            m = np.arange(max(-step, 0), min(len(square), count - step))
            rows.append(first + m + step)
            columns.append(start + m)
            steady.append(np.full(len(m), plain))
            stretched.append(square[m])
            keeps_level.append(np.full(len(m), keeps))

        for (name, harmonic), (start, count) in self.places.items():
            stretching, turning = _angular(self.trap, name, harmonic)
            for other, own, c in [(name, harmonic, float(_matrix(self.trap).shift)), *turning]:
                link(start, (other, own), 0, c, np.zeros(count), True)
            for own, c in stretching.items():
                for step, squares in self._radial(harmonic.l, own.l, self.alpha, count).items():
                    entries = c * np.sign(squares) * np.sqrt(np.abs(squares))
                    link(start, (name, own), step, 0, entries, own.l + 2 * step == harmonic.l)
        at, s = (np.concatenate(rows), np.concatenate(columns)), self.scale
        whole, keeps = np.concatenate(stretched), np.concatenate(keeps_level)
        level = np.concatenate(steady) + s / 2 * whole * keeps
        first, second = (coo_array((x, at), (self.size,) * 2).tocsc() for x in (level, level + (1 / s - s) / 4 * whole))
        return first, second

    def solver(self, shift: float = 0.0) -> Callable[[Array], Array]:
        """With the Galerkin matrix of M + shift."""
        from scipy.sparse import identity
        from scipy.sparse.linalg import splu

        matrix = (self.galerkin + shift * identity(self.size)).tocsc()
        return splu(matrix, "MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True}).solve  # type: ignore[no-any-return]

    @cached_property
    def solve(self) -> Callable[[Array], Array]:
        return self.solver()
