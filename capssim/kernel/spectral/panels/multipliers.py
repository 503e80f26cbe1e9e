"""The derivative of a system in its fields: f′(u)h = a·h + W₀h + W₁·∇h. docs/proofs/general.md, "The linearisation"."""

from collections import defaultdict
from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import reduce
from operator import add

import numpy as np
from flint import arb

from ...arithmetic.balls import ball, root_bound, total
from ...arithmetic.float_balls import FloatBalls
from ...arithmetic.intervals import Intervals
from ...statement.curve import series_at, series_disc
from ...statement.evaluation import Balls, Ranges
from ...statement.expression import Symbol
from ...statement.invariance import without_fields
from ...statement.system import System, field
from ..blocks import Coupling, length
from .gram_panels import Eigenbasis, Family, gram
from .grid import Sample
from .integrands import Demand
from .neighbourhood import Neighbourhood
from .products import product_change
from .shells import Shells

_ZERO = Intervals.exact(0)
Bases = Mapping[str, Eigenbasis]
_Piece = tuple[str, str]  # a component, and a vector of the frame
_Entries = Mapping[tuple[str, Symbol], Demand]
_Matrices = tuple[FloatBalls, FloatBalls, FloatBalls]  # the first three fields of a Coupling


def along_frame(sample: Sample, vector: Mapping[int, Demand], along: str) -> FloatBalls:
    """The component along a vector of the frame, of a vector given by its Cartesian components."""
    frame = FloatBalls.enclose(sample.grid.directions.frame(along))
    return reduce(add, (sample.floats(demand) * frame[axis - 1] for axis, demand in vector.items()))


def by_owner(bases: Bases) -> dict[str, list[str]]:
    """The components that have each block of the ψ_j: one, or both parts of a complex ψ."""
    owners = {name: own.modes.owner if own.modes else name for name, own in bases.items()}
    return {owner: [name for name in bases if owners[name] == owner] for owner in owners.values()}


def _assembled(bases: Bases, block: Callable[[str, str], list[FloatBalls]]) -> FloatBalls:
    owners = by_owner(bases)

    def summed(row: str, column: str) -> FloatBalls:
        parts = [part for one in owners[row] for other in owners[column] for part in block(one, other)]
        shape = len(bases[row].eigenvalues), len(bases[column].eigenvalues)
        return reduce(add, parts) if parts else FloatBalls.exact(np.zeros(shape))

    return FloatBalls.stack([FloatBalls.stack([summed(row, column) for column in owners], axis=1) for row in owners])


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
        constants = Balls({s: np.array(series_at(x, sample.sigma)) for s, x in sample.mesh.constants.items()})
        return {name: constants.scalar(shift) for name, shift in self.shifts.items()}

    def couplings(self, sample: Sample, bases: Bases, next_eigenvalue: Fraction) -> list[Coupling]:
        """For W₀ and for W₁, where there is one."""
        blocks, following = [bases[owner] for owner in by_owner(bases)], ball(next_eigenvalue)
        found = []
        if demands := {key: demand for key, demand in self.demands.items() if not key[1].axis}:
            gains = FloatBalls.enclose([x for own in blocks for x in own.gains(of_slope=False)])
            found.append(Coupling(*self._of_values(sample, bases, demands), gains, 1 / following))
        if demands := {key: demand for key, demand in self.demands.items() if key[1].axis}:
            gains = FloatBalls.enclose([x for own in blocks for x in own.gains(of_slope=True)])
            found.append(Coupling(*self._of_slopes(sample, bases, demands), gains, following.rsqrt()))
        return found

    def incoming(self, sample: Sample, bases: Bases, demand: Demand) -> FloatBalls:
        """For one component and another W: the Gram matrix of what Wψ has beyond the ψ."""
        return self._of_values(sample, bases, dict.fromkeys(self.demands, demand))[2]

    def _of_values(self, sample: Sample, bases: Bases, demands: _Entries) -> _Matrices:
        weights = {(name, (symbol.name, "r")): sample.floats(demand) for (name, symbol), demand in demands.items()}
        pieces = {(name, "r"): basis.values for name, basis in bases.items()}
        return self._matrices(sample, bases, list(demands.values()), weights, pieces)

    def _of_slopes(self, sample: Sample, bases: Bases, demands: _Entries) -> _Matrices:
        vectors: dict[tuple[str, str], dict[int, Demand]] = {}
        for (name, symbol), demand in demands.items():
            vectors.setdefault((name, symbol.name), {})[symbol.axis] = demand
        weights, pieces = {}, {}
        for (row, column), vector in vectors.items():
            for along, family in bases[column].gradients.items():
                weights[row, (column, along)], pieces[column, along] = along_frame(sample, vector, along), family
        return self._matrices(sample, bases, list(demands.values()), weights, pieces)

    def _matrices(
        self,
        sample: Sample,
        bases: Bases,
        demands: list[Demand],
        weights: Mapping[tuple[str, _Piece], FloatBalls],
        pieces: Mapping[_Piece, Family],
    ) -> _Matrices:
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
        is_symmetric = len(bases) == 1 or self.system.is_complex  # there f′ is a multiple of 1 plus one of χχᵀ
        if is_symmetric and all(family is bases[name].values for (name, _), family in pieces.items()):
            return matrix, incoming, incoming
        return matrix, _assembled(bases, of_outgoing).widened(square) - matrix.T @ matrix, incoming

    def slack(self, shells: Shells) -> arb:
        """‖(f′(ū) − its stand-in)L⁻¹‖."""
        mesh = shells.mesh
        return total(
            shells.operator(shells.from_panels(mesh.enclosures[demand].slack, mesh.beyond(demand)), symbol)
            for (_, symbol), demand in self.demands.items()
        )

    def peak(self, shells: Shells) -> arb:
        """‖(the stand-in for f′(ū))L⁻¹‖, for complex σ in the ellipse."""
        mesh = shells.mesh
        constants = Balls({symbol: np.array(series_disc(series)) for symbol, series in mesh.constants.items()})
        steady = total(constants.scalar(a).abs_upper() * shells.gain(field(name)) for name, a in self.shifts.items())
        return steady + total(mesh.peak(demand) * shells.gain(symbol) for (_, symbol), demand in self.demands.items())

    def sup(self, near: Neighbourhood, of_slopes: bool) -> arb:
        """Of the matrix a + W₀ or W₁, by √(largest row sum × largest column sum) in each shell."""
        squares: dict[tuple[str, str], Intervals] = defaultdict(lambda: _ZERO)
        for (name, symbol), w in self.entries.items():
            if (symbol.axis > 0) == of_slopes:
                size = Intervals.exact(near.sizes(w).values)
                squares[name, symbol.name] += size * size
        sizes = {key: Intervals.exact(np.nextafter(np.sqrt(x.magnitude()), np.inf)) for key, x in squares.items()}

        def largest_sum(side: int) -> Intervals:
            sums = (sum((x for key, x in sizes.items() if key[side] == name), _ZERO) for name in self.system.classes)
            return reduce(Intervals.hull, sums)

        squared = (largest_sum(0) * largest_sum(1)).magnitude()
        if self.system.is_complex and not of_slopes and near.delta.is_zero():
            squared = np.minimum(squared, np.append(self._squared_by_modulus(near.shells), np.inf))
        return root_bound(arb(float(squared.max())))

    def _squared_by_modulus(self, shells: Shells) -> np.ndarray:
        """‖f′(ū)‖² in each bounded shell. A phase turns f′(χ) into f′(|χ|), which is diagonal."""
        first, second = map(field, self.system.classes)
        ranges = Ranges({**shells.values, first: shells.modulus, second: _ZERO}, continuous=False)
        diagonal = (ranges(side.derivative(field(name))) for name, side in self.system.sides.items())
        size = Intervals.exact(shells.over_rays(reduce(Intervals.hull, diagonal)).magnitude())
        return (size * size).magnitude()

    def change(self, near: Neighbourhood) -> arb:
        """‖(f′(u) − f′(ū))L⁻¹‖ over the neighbourhood."""
        blocks: dict[tuple[str, str], arb] = defaultdict(arb)
        for (name, symbol), w in self.entries.items():
            blocks[name, symbol.name] += product_change(near, w, symbol)
        return length(list(blocks.values()))
