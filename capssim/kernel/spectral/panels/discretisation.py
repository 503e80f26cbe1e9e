"""F and DF along a curve by the method `panels`: at each σ, and how far they are from that elsewhere.

docs/general.md, "The operator". A list of bounds has one for the equations together, then one for each constraint.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

import numpy as np
from flint import arb

from ...arithmetic.balls import SCALAR_BITS, ball, root_bound, total, working_precision
from ...arithmetic.float_balls import FloatBalls
from ...arithmetic.intervals import Intervals
from ...errors import ErrorTooLarge
from ...statement.curve import Curve, series_disc
from ...statement.evaluation import Balls, Ranges
from ...statement.expression import Atom, Expr, Integral, Symbol, of
from ...statement.settings import Settings
from ...statement.subspaces import Group
from ...statement.system import System, functionals, image
from ..blocks import Border, Linear, length
from ..posedness import blame
from .band import BandBasis
from .functionals import Functional, Gradient, functional_of, projected
from .gram_panels import Eigenbasis
from .grid import Grid, Sample
from .integrands import Demand
from .mesh import Mesh
from .multipliers import Multipliers
from .neighbourhood import Neighbourhood
from .rellich import HighHarmonics
from .shells import Shells

MAY_VANISH = "a divisor, or the argument of a root or a logarithm, may vanish"
LINEAR_TOLERANCE = 2.0**-24  # of the derivative, of which a proof needs only a few digits


def weights_of(system: System, settings: Settings) -> dict[Symbol, Fraction]:
    return dict(zip(system.constants, settings.weights or [Fraction(1)] * len(system.constants), strict=True))


def group_for(system: System, atoms: list) -> Group:
    """With an integrand that lacks the symmetry of the classes, the rule takes the whole sphere."""
    return system.group if all(atom.symmetric for atom in atoms if isinstance(atom, Integral)) else Group(system.d)


def _approx_unit(square: arb) -> arb:
    """A positive number near the root, by which to scale what may lie far below the range of float64 balls."""
    return (root_bound(square) + arb(2) ** -1000).upper()


def _as_rows(vectors: Sequence[FloatBalls]) -> FloatBalls:
    return FloatBalls.stack([vector[None, :] for vector in vectors])


def _size(value: Intervals) -> arb:
    return arb(float(value.magnitude()))


def _change(formula: Expr, ranges: Ranges, moves: Mapping[Atom, arb]) -> arb:
    """As each atom moves within its range, by the mean value theorem. A formal derivative would not see a jump."""
    if ranges(formula).undefined:
        return arb.pos_inf()
    return total(_size(ranges(formula.derivative(atom))) * move for atom, move in moves.items())


class Residuals:
    """R_j = Hφ̄_j − f_j and the constraints, on a mesh that also meets the `further` demands.

    `top` is the highest eigenvalue of P, or None where only their sizes are wanted, and no gradient.
    """

    def __init__(
        self,
        system: System,
        curve: Curve,
        weights: Mapping[Symbol, Fraction],
        precision: int,
        further: list[Demand],
        top: Fraction | None,
    ) -> None:
        self.system, self.weights, tolerance = system, weights, 2.0**-precision
        self.equations = {
            name: Demand(of(image(name)) - side, "function", tolerance) for name, side in system.sides.items()
        }
        constants = (symbol for constraint in system.constraints for symbol in constraint.symbols("constant"))
        atoms = [*functionals(system.constraints), *dict.fromkeys(constants)]
        tolerances = tolerance, None if top is None else LINEAR_TOLERANCE
        self.atoms: dict[Atom, Functional] = {
            atom: functional_of(atom, system, curve, weights, tolerances, precision + SCALAR_BITS) for atom in atoms
        }
        demands = [*self.equations.values(), *(demand for own in self.atoms.values() for demand in own.demands)]
        self.mesh = Mesh(system, curve, demands + further, top, group_for(system, atoms))

    @cached_property
    def shells(self) -> Shells:
        return Shells(self.mesh)

    @cached_property
    def centre(self) -> Neighbourhood:
        return Neighbourhood(self.shells, Fraction(0), self.weights)

    def culprit(self, fails: Callable[[Expr], object]) -> str:
        """Names a term of f, for a message. A field that cancels out of f has no ranges, so its terms are skipped."""
        known, otherwise = set(self.shells.fields), "a term of f or of a constraint" if self.atoms else "a term"
        return blame(self.system, lambda term: known.issuperset(term.symbols("field")) and fails(term), otherwise)

    def scalars(self, sample: Sample) -> Balls:
        with working_precision(self.mesh.bits):
            return Balls({atom: np.array(own.value(sample)) for atom, own in self.atoms.items()})

    def constraints(self, sample: Sample) -> list[arb]:
        scalars = self.scalars(sample)
        with working_precision(self.mesh.bits):
            return list(map(scalars.scalar, self.system.constraints))

    def ranges(self, moves: Mapping[Atom, arb], at_point: Sample | None) -> Ranges:
        """For the atoms, each within its move of its stand-in. An integral is known best at a point."""
        centres = {
            atom: own.on_curve(self.mesh)[0] if at_point is None else Intervals.enclose(own.value(at_point))
            for atom, own in self.atoms.items()
        }
        return Ranges({atom: x + Intervals.enclose(arb(0, moves[atom].abs_upper())) for atom, x in centres.items()})

    def slacks(self, at_point: Sample | None) -> list[arb]:
        """‖F(ū) − its stand-in‖."""
        moves = {atom: own.slack(self.shells)[0] for atom, own in self.atoms.items()}
        ranges = self.ranges(moves, at_point)
        by_constraint = (_change(constraint, ranges, moves) for constraint in self.system.constraints)
        return [length(list(map(self.mesh.slack, self.equations.values()))), *by_constraint]

    @cached_property
    def discs(self) -> Balls:
        return Balls({atom: np.array(own.on_curve(self.mesh)[1]) for atom, own in self.atoms.items()})

    def peaks(self) -> list[arb]:
        """‖the stand-in for F(ū)‖, for σ in the ellipse."""
        by_constraint = (self.discs.scalar(c).abs_upper() for c in self.system.constraints)
        return [length(list(map(self.mesh.peak, self.equations.values()))), *by_constraint]


class Discretisation:
    def __init__(self, system: System, curve: Curve, settings: Settings) -> None:
        self.system, self.weights, levels = system, weights_of(system, settings), settings.inverse_n
        self.multipliers = Multipliers(system, LINEAR_TOLERANCE)
        self.columns = {
            (name, symbol): Demand(side.derivative(symbol), "function", LINEAR_TOLERANCE)
            for name, side in system.sides.items()
            for symbol in side.symbols("constant")
            if symbol in self.weights
        }
        reach, degree, varying = settings.inverse_reach or levels, settings.inverse_l, self.multipliers.demands.values()
        self.next_eigenvalue = min(own.next_eigenvalue(reach) for own in system.classes.values())
        top = max(own.lowest_eigenvalue for own in system.classes.values()) + reach
        self.high = None if degree is None else HighHarmonics(system.d, degree + 1, *varying)
        further = [*varying, *self.columns.values(), *([self.high.demand] if self.high else [])]
        self.residuals = Residuals(system, curve, self.weights, settings.precision, further, top)
        self.mesh, bases = self.residuals.mesh, {n: own.basis(levels, degree) for n, own in system.classes.items()}
        self.grid = Grid(self.mesh, [harmonic for basis in bases.values() for harmonic in basis])
        self.at_point = self.sample(arb(0)) if curve.is_point else None
        self.band = None
        if settings.inverse_reach is not None:
            (subspace,) = system.classes.values()
            self.band = BandBasis(self.sample(arb(0)), subspace, levels, reach, *varying)
        self.bases = {n: self.band or Eigenbasis(self.grid, system.classes[n], basis) for n, basis in bases.items()}

    @property
    def _shift(self) -> arb:
        """The constant a, of one equation at one point."""
        (shift,) = self.multipliers.shift_values(self.sample(arb(0))).values()
        return shift

    def sample(self, sigma: arb) -> Sample:
        return Sample(self.grid, sigma)

    def residual(self, sample: Sample) -> tuple[arb, list[arb], list[arb]]:
        """‖R‖², P R and the constraints."""
        square, coefficients = arb(0), list[arb]()
        for name, demand in self.residuals.equations.items():
            own = sample.integral(demand)
            unit = _approx_unit(own)
            scaled = self.bases[name].project(sample.floats(demand, unit))
            coefficients += list(scaled.widened(self.mesh.projection_error(demand) / unit).balls() * unit)
            square += own
        return square, coefficients, self.residuals.constraints(sample)

    def linear(self, sample: Sample) -> Linear:
        shifts = self.multipliers.shift_values(sample)
        diagonal = FloatBalls.enclose(
            [1 - shifts[name] / ball(x) for name, own in self.bases.items() for x in own.eigenvalues]
        )
        couplings = self.multipliers.couplings(sample, self.bases, self.next_eigenvalue)
        if self.high:
            beyond = self.multipliers.incoming(sample, self.bases, self.high.demand), self.high.gain
            couplings = [replace(coupling, high_harmonics=beyond) for coupling in couplings]
        return Linear(diagonal, couplings, self._border(sample) if self.weights else None)

    def _vector(self, parts: Mapping[str | Symbol, FloatBalls]) -> FloatBalls:
        """Over the modes and then the constants, with 0 for those that `parts` lacks."""
        sizes = {name: len(own.eigenvalues) for name, own in self.bases.items()} | dict.fromkeys(self.weights, 1)
        return FloatBalls.stack([parts.get(key, FloatBalls.exact(np.zeros(size))) for key, size in sizes.items()])

    def _column(self, sample: Sample, symbol: Symbol) -> tuple[FloatBalls, arb]:
        """−∂f/∂κ over the weight of κ: on P, and its norm beyond."""
        demands = {name: demand for (name, own), demand in self.columns.items() if own == symbol}
        parts = {name: projected(sample, self.bases, name, {0: demand}) for name, demand in demands.items()}
        column = self._vector({name: part for name, (part, _) in parts.items()})[: -len(self.weights)]
        weight = ball(self.weights[symbol])
        return column * FloatBalls.enclose(-1 / weight), length([tail for _, tail in parts.values()]) / weight

    def _row(self, constraint: Expr, scalars: Balls, gradients: Mapping[Atom, Gradient]) -> tuple[FloatBalls, arb]:
        """Σ c_a·Da: on P, and its norm beyond."""
        row, tail = self._vector({}), arb(0)
        for atom, (parts, beyond) in gradients.items():
            factor = scalars.scalar(constraint.derivative(atom))
            row, tail = row + self._vector(parts) * FloatBalls.enclose(factor), tail + abs(factor) * beyond
        return row, tail

    def _border(self, sample: Sample) -> Border:
        atoms, scalars = self.residuals.atoms, self.residuals.scalars(sample)
        gradients = {atom: own.gradient(sample, self.bases, self.next_eigenvalue) for atom, own in atoms.items()}
        columns, column_tails = zip(*(self._column(sample, symbol) for symbol in self.weights), strict=True)
        rows, row_tails = zip(*(self._row(c, scalars, gradients) for c in self.system.constraints), strict=True)
        return Border(_as_rows(columns).T, _as_rows(rows), length(column_tails), list(row_tails))

    def high_block(self) -> arb:
        """Z²²."""
        centre, eigenvalue = self.residuals.centre, ball(self.next_eigenvalue)
        norm = self.multipliers.sup(centre, False) / eigenvalue + self.multipliers.sup(centre, True) / eigenvalue.sqrt()
        return length([norm, self.high.norm(centre, self._shift)]) if self.high else norm

    def _constraint_changes(
        self, near: Neighbourhood, moves: Mapping[Atom, arb], bends: Mapping[Atom, arb]
    ) -> list[arb]:
        """Of each gradient Σ c_a·Da, if each atom a changes by its move, and Da by its bend."""
        atoms = self.residuals.atoms
        from_stand_ins = {atom: moves[atom] + own.slack(near.shells)[0] for atom, own in atoms.items()}
        ranges = self.residuals.ranges(from_stand_ins, self.at_point)

        def change(constraint: Expr) -> arb:
            bound = arb.pos_inf() if ranges(constraint).undefined else arb(0)
            for atom, own in atoms.items():
                factor = constraint.derivative(atom)
                bound += _size(ranges(factor)) * bends[atom]
                if not (moved := _change(factor, ranges, moves)).is_zero():
                    bound += moved * own.slope(near)
            return bound

        return list(map(change, self.system.constraints))

    def slacks(self) -> list[arb]:
        """‖DF(ū) − its stand-in‖."""
        shells = self.residuals.shells
        columns = total(
            self.mesh.slack(demand) / ball(self.weights[symbol]) for (_, symbol), demand in self.columns.items()
        )
        slacks = {atom: own.slack(shells) for atom, own in self.residuals.atoms.items()}
        moves, bends = ({atom: pair[i] for atom, pair in slacks.items()} for i in (0, 1))
        left_out = self.high.slack(self.mesh) if self.high else 0
        left_out += abs(self._shift) * self.band.gain + self.band.error if self.band else 0
        return [
            self.multipliers.slack(shells) + columns + left_out,
            *self._constraint_changes(self.residuals.centre, moves, bends),
        ]

    def peaks(self) -> list[arb]:
        """‖the stand-in for DF(ū), less the identity‖, for σ in the ellipse."""
        mesh, residuals, gain = self.mesh, self.residuals, self.residuals.shells.gain
        constants = Balls({symbol: np.array(series_disc(series)) for symbol, series in mesh.constants.items()})
        equations = total(
            constants.scalar(shift).abs_upper() * gain(Symbol("field", name))
            for name, shift in self.multipliers.shifts.items()
        )
        equations += total(mesh.peak(demand) * gain(symbol) for (_, symbol), demand in self.multipliers.demands.items())
        equations += total(
            mesh.peak(demand) / ball(self.weights[symbol]) for (_, symbol), demand in self.columns.items()
        )
        slopes = {atom: own.complex_slope(residuals.shells, residuals.centre) for atom, own in residuals.atoms.items()}
        by_constraint = (
            total(residuals.discs.scalar(c.derivative(atom)).abs_upper() * x for atom, x in slopes.items())
            for c in self.system.constraints
        )
        return [equations, *by_constraint]

    def changes(self, delta: Fraction) -> list[arb]:
        """‖DF(u) − DF(ū)‖ within delta of ū. Raises unless F is C¹ there."""
        near = Neighbourhood(self.residuals.shells, delta, self.weights)
        integrands = [atom.integrand for atom in self.residuals.atoms if isinstance(atom, Integral)]
        if not all(near.is_differentiable(formula) for formula in (*self.system.sides.values(), *integrands)):
            term = self.residuals.culprit(lambda term: not near.is_differentiable(term))
            raise ErrorTooLarge(f"{term} may not be differentiable near ū: {MAY_VANISH}")
        columns = [
            near.norm_change(demand.expression, 2) / ball(self.weights[symbol])
            for (_, symbol), demand in self.columns.items()
        ]
        atoms = self.residuals.atoms
        moves = {atom: own.slope(near) * ball(delta) for atom, own in atoms.items()}
        by_constraint = self._constraint_changes(near, moves, {atom: own.bend(near) for atom, own in atoms.items()})
        return [length([self.multipliers.change(near), *columns]), *by_constraint]
