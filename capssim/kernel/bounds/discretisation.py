"""F and DF along a curve by the method `panels`: at each σ, and how far they are from that elsewhere.

docs/general.md, "The operator". A list of bounds has one for the equations together, then one for each constraint.
"""

from collections.abc import Mapping
from fractions import Fraction
from functools import cached_property, reduce
from operator import add

import numpy as np
from flint import arb

from ..arithmetic.balls import ball, root_bound, total, working_precision
from ..arithmetic.float_balls import FloatBalls
from ..arithmetic.intervals import Intervals
from ..errors import ErrorTooLarge
from ..integrals.gram_panels import Eigenbasis
from ..integrals.grid import Grid, Sample
from ..integrals.integrands import Demand
from ..integrals.mesh import Mesh
from ..statement.curve import Curve, series_disc
from ..statement.evaluation import Balls, Ranges
from ..statement.expression import Atom, Expr, Integral, Symbol, of
from ..statement.posedness import blame
from ..statement.settings import Settings
from ..statement.subspaces import Group
from ..statement.system import System, functionals, image
from .blocks import Border, Linear, length
from .functionals import Functional, functional_of, projected
from .multipliers import Multipliers
from .neighbourhood import Neighbourhood
from .shells import Shells

MAY_VANISH = "a divisor, or the argument of a root or a logarithm, may vanish"
LINEAR_TOLERANCE = 2.0**-24  # of the derivative, of which a proof needs only a few digits


def weights_of(system: System, settings: Settings) -> dict[Symbol, Fraction]:
    return dict(zip(system.constants, settings.weights or [Fraction(1)] * len(system.constants), strict=True))


def group_for(system: System, atoms: list) -> Group:
    """With an integrand that lacks the symmetry of the classes, the rule takes the whole sphere."""
    return system.group if all(atom.symmetric for atom in atoms if isinstance(atom, Integral)) else Group(system.d)


def _size(value: Intervals) -> arb:
    return arb(float(value.magnitude()))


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
        atoms = [
            *functionals(system.constraints),
            *dict.fromkeys(s for c in system.constraints for s in c.symbols("constant")),
        ]
        self.atoms: dict[Atom, Functional] = {
            atom: functional_of(
                atom, system, curve, weights, (tolerance, None if top is None else LINEAR_TOLERANCE), precision + 128
            )
            for atom in atoms
        }
        demands = [
            *self.equations.values(),
            *(demand for own in self.atoms.values() for demand in own.demands),
            *further,
        ]
        self.mesh = Mesh(system, curve, demands, top, group_for(system, atoms))

    @cached_property
    def shells(self) -> Shells:
        return Shells(self.mesh)

    @cached_property
    def centre(self) -> Neighbourhood:
        return Neighbourhood(self.shells, Fraction(0), self.weights)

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
        by_constraint = (
            total(_size(ranges(c.derivative(atom))) * move for atom, move in moves.items()) + 0 * _size(ranges(c))
            for c in self.system.constraints
        )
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
        self.next_eigenvalue = min(own.next_eigenvalue(levels) for own in system.classes.values())
        top = max(own.lowest_eigenvalue for own in system.classes.values()) + levels
        further = [*self.multipliers.demands.values(), *self.columns.values()]
        self.residuals = Residuals(system, curve, self.weights, settings.precision, further, top)
        self.mesh, bases = self.residuals.mesh, {name: own.basis(levels) for name, own in system.classes.items()}
        self.grid = Grid(self.mesh, [harmonic for basis in bases.values() for harmonic in basis])
        self.bases = {name: Eigenbasis(self.grid, system.classes[name], basis) for name, basis in bases.items()}
        self.at_point = self.sample(arb(0)) if curve.is_point else None

    def sample(self, sigma: arb) -> Sample:
        return Sample(self.grid, sigma)

    def residual(self, sample: Sample) -> tuple[arb, list[arb], list[arb]]:
        """‖R‖², P R and the constraints."""
        square, coefficients = arb(0), list[arb]()
        for name, demand in self.residuals.equations.items():
            own = sample.integral(demand)
            size = root_bound(own).upper() + arb(2) ** -1000
            scaled = (
                self.bases[name].project(sample.floats(demand, size)).widened(self.mesh.projection_error(demand) / size)
            )
            square, coefficients = square + own, coefficients + list(scaled.balls() * size)
        return square, coefficients, self.residuals.constraints(sample)

    def linear(self, sample: Sample) -> Linear:
        shifts = self.multipliers.shift_values(sample)
        diagonal = FloatBalls.enclose(
            [1 - shifts[name] / ball(x) for name, own in self.bases.items() for x in own.eigenvalues]
        )
        couplings = self.multipliers.couplings(sample, self.bases, self.next_eigenvalue)
        return Linear(diagonal, couplings, self._border(sample) if self.weights else None)

    def _vector(self, parts: Mapping[str | Symbol, FloatBalls], with_constants: bool = True) -> FloatBalls:
        sizes = {name: len(own.eigenvalues) for name, own in self.bases.items()} | dict.fromkeys(
            self.weights if with_constants else (), 1
        )
        return FloatBalls.stack(
            [parts[key] if key in parts else FloatBalls.exact(np.zeros(size)) for key, size in sizes.items()]
        )

    def _border(self, sample: Sample) -> Border:
        columns, column_tails = [], []
        for symbol, weight in self.weights.items():
            parts = {
                name: projected(sample, self.bases, name, {0: demand})
                for (name, s), demand in self.columns.items()
                if s == symbol
            }
            columns.append(
                self._vector({name: part for name, (part, _) in parts.items()}, False)
                * FloatBalls.enclose(ball(-1 / weight))
            )
            column_tails += [tail / ball(weight) for _, tail in parts.values()]
        scalars = self.residuals.scalars(sample)
        gradients = {
            atom: own.gradient(sample, self.bases, self.next_eigenvalue) for atom, own in self.residuals.atoms.items()
        }
        rows, row_tails = [], []
        for constraint in self.system.constraints:
            factors = {atom: scalars.scalar(constraint.derivative(atom)) for atom in gradients}
            rows.append(
                reduce(add, (self._vector(gradients[atom][0]) * FloatBalls.enclose(x) for atom, x in factors.items()))
            )
            row_tails.append(total(abs(x) * gradients[atom][1] for atom, x in factors.items()))
        stacked = (FloatBalls.stack([vector[None, :] for vector in vectors]) for vectors in (columns, rows))
        return Border(next(stacked).T, next(stacked), length(column_tails), row_tails)

    def high_block(self) -> arb:
        """Z²²."""
        centre, eigenvalue = self.residuals.centre, ball(self.next_eigenvalue)
        return self.multipliers.sup(centre, False) / eigenvalue + self.multipliers.sup(centre, True) / eigenvalue.sqrt()

    def _constraint_changes(
        self, near: Neighbourhood, moves: Mapping[Atom, arb], bends: Mapping[Atom, arb]
    ) -> list[arb]:
        """Of each gradient Σ c_a·Da, if each atom a changes by its move, and Da by its bend."""
        slacks = {atom: own.slack(near.shells)[0] for atom, own in self.residuals.atoms.items()}
        ranges = self.residuals.ranges({atom: move + slacks[atom] for atom, move in moves.items()}, self.at_point)

        def change(slope: Expr, atom: Atom) -> arb:
            curvature = total(_size(ranges(slope.derivative(other))) * move for other, move in moves.items())
            return _size(ranges(slope)) * bends[atom] + (
                0 if curvature.is_zero() else curvature * self.residuals.atoms[atom].slope(near)
            )

        return [
            total(change(c.derivative(atom), atom) for atom in moves) + 0 * _size(ranges(c))
            for c in self.system.constraints
        ]

    def slacks(self) -> list[arb]:
        """‖DF(ū) − its stand-in‖."""
        shells = self.residuals.shells
        columns = total(
            self.mesh.slack(demand) / ball(self.weights[symbol]) for (_, symbol), demand in self.columns.items()
        )
        slacks = {atom: own.slack(shells) for atom, own in self.residuals.atoms.items()}
        moves, bends = ({atom: pair[i] for atom, pair in slacks.items()} for i in (0, 1))
        return [
            self.multipliers.slack(shells) + columns,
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
            term = blame(self.system, lambda term: not near.is_differentiable(term))
            raise ErrorTooLarge(f"{term} is not differentiable near ū: {MAY_VANISH}")
        columns = [
            near.norm_change(demand.expression, 2) / ball(self.weights[symbol])
            for (_, symbol), demand in self.columns.items()
        ]
        atoms = self.residuals.atoms
        moves = {atom: own.slope(near) * ball(delta) for atom, own in atoms.items()}
        by_constraint = self._constraint_changes(near, moves, {atom: own.bend(near) for atom, own in atoms.items()})
        return [length([self.multipliers.change(near), *columns]), *by_constraint]
