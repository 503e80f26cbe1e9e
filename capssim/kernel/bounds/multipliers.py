"""The derivative of a system in its fields: f′(u)h = a·h + W₀h + W₁·∇h. docs/general.md, "The linearisation"."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import reduce
from operator import add

import numpy as np
from flint import arb

from ..arithmetic.balls import ball, root_bound, total
from ..arithmetic.float_balls import FloatBalls
from ..arithmetic.intervals import Intervals
from ..integrals.gram_panels import Eigenbasis, Family, gram
from ..integrals.grid import Sample
from ..integrals.integrands import Demand
from ..statement.curve import series_at
from ..statement.evaluation import Balls
from ..statement.invariance import without_fields
from ..statement.system import System, field
from .blocks import Coupling, length
from .neighbourhood import Neighbourhood
from .shells import Shells

Bases = Mapping[str, Eigenbasis]
_Piece = tuple[str, str]  # a component, and a vector of the frame


def along_frame(sample: Sample, vector: Mapping[int, Demand], along: str) -> FloatBalls:
    """The component along a vector of the frame, of a vector given by its Cartesian components."""
    frame = FloatBalls.enclose(sample.grid.directions.frame(along))
    return reduce(add, (sample.floats(demand) * frame[axis - 1] for axis, demand in vector.items()))


def _assembled(bases: Bases, block: Callable[[str, str], list[FloatBalls]]) -> FloatBalls:
    def summed(row: str, column: str) -> FloatBalls:
        parts = block(row, column)
        shape = len(bases[row].eigenvalues), len(bases[column].eigenvalues)
        return reduce(add, parts) if parts else FloatBalls.exact(np.zeros(shape))

    return FloatBalls.stack([FloatBalls.stack([summed(row, column) for column in bases], axis=1) for row in bases])


class Multipliers:
    """`entries` are ∂f_j/∂(a field), by j and the field. `demands` are the same, less the constants a_j in `shifts`."""

    def __init__(self, system: System, tolerance: float) -> None:
        self.system = system
        self.entries = {
            (name, s): side.derivative(s) for name, side in system.sides.items() for s in side.symbols("field")
        }
        self.shifts = {
            name: without_fields(side.derivative(field(name))).only(lambda term: term.is_constant)
            for name, side in system.sides.items()
        }
        varying = {(name, s): w - self.shifts[name] if s == field(name) else w for (name, s), w in self.entries.items()}
        self.demands = {key: Demand(w, "multiplier", tolerance) for key, w in varying.items() if w}

    def shift_values(self, sample: Sample) -> dict[str, arb]:
        constants = Balls(
            {symbol: np.array(series_at(series, sample.sigma)) for symbol, series in sample.mesh.constants.items()}
        )
        return {name: constants.scalar(shift) for name, shift in self.shifts.items()}

    def couplings(self, sample: Sample, bases: Bases, next_eigenvalue: Fraction) -> list[Coupling]:
        spectrum = [ball(x) for basis in bases.values() for x in basis.eigenvalues]
        found = []
        if demands := {key: demand for key, demand in self.demands.items() if not key[1].axis}:
            weights = {(name, (s.name, "r")): sample.floats(demand) for (name, s), demand in demands.items()}
            matrices = self._matrices(
                sample, bases, list(demands.values()), weights, {(n, "r"): b.values for n, b in bases.items()}
            )
            found.append(Coupling(*matrices, FloatBalls.enclose([1 / x for x in spectrum]), 1 / ball(next_eigenvalue)))
        if demands := {key: demand for key, demand in self.demands.items() if key[1].axis}:
            vectors: dict[tuple[str, str], dict[int, Demand]] = {}
            for (name, s), demand in demands.items():
                vectors.setdefault((name, s.name), {})[s.axis] = demand
            pieces = {(n, along): family for _, n in vectors for along, family in bases[n].gradients.items()}
            weights = {
                (name, (n, along)): along_frame(sample, v, along)
                for (name, n), v in vectors.items()
                for along in bases[n].gradients
            }
            matrices = self._matrices(sample, bases, list(demands.values()), weights, pieces)
            found.append(
                Coupling(*matrices, FloatBalls.enclose([x.rsqrt() for x in spectrum]), ball(next_eigenvalue).rsqrt())
            )
        return found

    def _matrices(
        self,
        sample: Sample,
        bases: Bases,
        demands: list[Demand],
        weights: Mapping[tuple[str, _Piece], FloatBalls],
        pieces: Mapping[_Piece, Family],
    ) -> tuple[FloatBalls, FloatBalls, FloatBalls]:
        """G = ⟨ψ, W·ξ⟩, and by Parseval the Gram matrices of what W·ξ and Wψ have beyond it."""
        mesh = sample.mesh
        peak = reduce(add, (Intervals.exact(mesh.enclosures[demand].peak) for demand in demands)).magnitude()
        linear, square = (mesh.rule_error(2, *[peak] * n, tested=True) + mesh.far_gram_error(demands) for n in (1, 2))

        def product(left: Family, pairs: list[tuple[tuple[str, _Piece], ...]], right: Family) -> list[FloatBalls]:
            terms = [weights[a] * weights[b] for a, b in pairs if a in weights and b in weights]
            return [gram(left, reduce(add, terms), right)] if terms else []

        def of_matrix(row: str, column: str) -> list[FloatBalls]:
            return [
                gram(bases[row].values, w, pieces[piece])
                for (name, piece), w in weights.items()
                if (name, piece[0]) == (row, column)
            ]

        def of_outgoing(row: str, column: str) -> list[FloatBalls]:
            pairs = [(a, b) for a in pieces for b in pieces if (a[0], b[0]) == (row, column)]
            return [x for a, b in pairs for x in product(pieces[a], [((n, a), (n, b)) for n in bases], pieces[b])]

        def of_incoming(row: str, column: str) -> list[FloatBalls]:
            return product(
                bases[row].values, [((row, piece), (column, piece)) for piece in pieces], bases[column].values
            )

        matrix = _assembled(bases, of_matrix).widened(linear)
        incoming = _assembled(bases, of_incoming).widened(square) - matrix @ matrix.T
        if len(bases) == 1 and all(family is bases[name].values for (name, _), family in pieces.items()):
            return matrix, incoming, incoming
        return matrix, _assembled(bases, of_outgoing).widened(square) - matrix.T @ matrix, incoming

    def slack(self, shells: Shells) -> arb:
        """‖(f′(ū) − its stand-in)L⁻¹‖."""
        mesh = shells.mesh
        return total(
            shells.operator(shells.from_panels(mesh.enclosures[demand].slack, mesh.beyond(demand)), symbol)
            for (_, symbol), demand in self.demands.items()
        )

    def sup(self, near: Neighbourhood, of_slopes: bool) -> arb:
        """Of the matrix a + W₀ or W₁, by √(largest row sum × largest column sum) in each shell."""
        squares: dict[tuple[str, str], Intervals] = {}
        for (name, symbol), w in self.entries.items():
            if (symbol.axis > 0) == of_slopes:
                size = Intervals.exact(near.range(w).magnitude())
                squares[name, symbol.name] = squares.get((name, symbol.name), Intervals.exact(0)) + size * size
        sizes = {
            key: Intervals.exact(np.nextafter(np.sqrt(square.magnitude()), np.inf)) for key, square in squares.items()
        }
        rows, columns = (
            reduce(
                np.maximum,
                (
                    sum((x for key, x in sizes.items() if key[side] == name), Intervals.exact(0)).magnitude()
                    for name in self.system.classes
                ),
            )
            for side in (0, 1)
        )
        return root_bound(arb(float((Intervals.exact(rows) * Intervals.exact(columns)).magnitude().max())))

    def change(self, near: Neighbourhood) -> arb:
        """‖(f′(u) − f′(ū))L⁻¹‖ over the neighbourhood."""
        blocks: dict[tuple[str, str], arb] = {}
        for (name, symbol), w in self.entries.items():
            blocks[name, symbol.name] = blocks.get((name, symbol.name), arb(0)) + near.multiplier_change(w, symbol)
        return length(list(blocks.values()))
