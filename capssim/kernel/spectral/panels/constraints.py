"""The constraints c(u, κ) and their gradients Σ c_a·Da, from those of their atoms a.

docs/proofs/general.md, "Constraints".

Each list has an entry for each constraint, in the system's order. A bound that fails is not finite.
"""

from collections.abc import Mapping, Sequence
from functools import cached_property

import numpy as np
from flint import arb

from ...arithmetic.balls import total, working_precision
from ...arithmetic.intervals import Intervals
from ...statement.evaluation import Balls, Ranges
from ...statement.expression import Atom, Expr
from .functionals import Functional
from .grid import Sample
from .mesh import Mesh
from .neighbourhood import Neighbourhood
from .shells import Shells

ByAtom = Mapping[Atom, arb]


def _size(value: Intervals) -> arb:
    return arb(float(value.magnitude()))


def _change(formula: Expr, ranges: Ranges, moves: ByAtom) -> arb:
    """As each atom moves within its range, by the mean value theorem. A formal derivative would not see a jump."""
    if ranges(formula).undefined:
        return arb.pos_inf()
    return total(_size(ranges(formula.derivative(atom))) * move for atom, move in moves.items())


class Constraints:
    """The mesh must meet the demands of the atoms. With an `at_point`, a bound holds at that σ, and else at every σ."""

    def __init__(self, formulas: Sequence[Expr], atoms: Mapping[Atom, Functional], mesh: Mesh) -> None:
        self.formulas, self.atoms, self.mesh = formulas, atoms, mesh

    def atoms_at(self, sample: Sample) -> Balls:
        """Evaluates formulas in the atoms' stand-ins."""
        with working_precision(self.mesh.bits):
            return Balls({atom: np.array(own.value(sample)) for atom, own in self.atoms.items()})

    def values(self, sample: Sample) -> list[arb]:
        """Of the stand-ins."""
        atoms = self.atoms_at(sample)
        with working_precision(self.mesh.bits):
            return list(map(atoms.scalar, self.formulas))

    def ranges(self, moves: ByAtom, at_point: Sample | None) -> Ranges:
        """For formulas in the atoms, each within its move of its stand-in. An integral is known best at a point."""
        centres = {
            atom: own.on_curve(self.mesh).real if at_point is None else Intervals.enclose(own.value(at_point))
            for atom, own in self.atoms.items()
        }
        return Ranges({atom: x + Intervals.enclose(arb(0, moves[atom].abs_upper())) for atom, x in centres.items()})

    def value_slacks(self, shells: Shells, at_point: Sample | None) -> list[arb]:
        """|c(ū) − its stand-in|."""
        moves = {atom: own.slack(shells).value for atom, own in self.atoms.items()}
        ranges = self.ranges(moves, at_point)
        return [_change(formula, ranges, moves) for formula in self.formulas]

    def gradient_slacks(self, centre: Neighbourhood, at_point: Sample | None) -> list[arb]:
        """‖Dc(ū) − its stand-in‖. `centre` is ū alone."""
        slacks = {atom: own.slack(centre.shells) for atom, own in self.atoms.items()}
        moves = {atom: slack.value for atom, slack in slacks.items()}
        return self._gradient_changes(centre, at_point, moves, {atom: x.gradient for atom, x in slacks.items()})

    def gradient_changes(self, near: Neighbourhood, at_point: Sample | None) -> list[arb]:
        """‖Dc(u) − Dc(ū)‖ over the neighbourhood, on which every integrand must be C¹."""
        moves = {atom: own.slope(near) * near.delta for atom, own in self.atoms.items()}
        return self._gradient_changes(near, at_point, moves, {atom: own.bend(near) for atom, own in self.atoms.items()})

    def _gradient_changes(
        self, near: Neighbourhood, at_point: Sample | None, moves: ByAtom, bends: ByAtom
    ) -> list[arb]:
        """If each atom a changes from its value at ū by at most its move, and Da by at most its bend."""
        from_stand_ins = {atom: moves[atom] + own.slack(near.shells).value for atom, own in self.atoms.items()}
        ranges = self.ranges(from_stand_ins, at_point)

        def change(formula: Expr) -> arb:
            bound = arb.pos_inf() if ranges(formula).undefined else arb(0)
            for atom, own in self.atoms.items():
                factor = formula.derivative(atom)
                bound += _size(ranges(factor)) * bends[atom]
                if not (moved := _change(factor, ranges, moves)).is_zero():
                    bound += moved * own.slope(near)
            return bound

        return list(map(change, self.formulas))

    @cached_property
    def _on_ellipse(self) -> Balls:
        return Balls({atom: np.array(own.on_curve(self.mesh).ellipse) for atom, own in self.atoms.items()})

    def value_peaks(self) -> list[arb]:
        """|the stand-in for c(ū)|, for complex σ in the ellipse."""
        return [self._on_ellipse.scalar(formula).abs_upper() for formula in self.formulas]

    def gradient_peaks(self, centre: Neighbourhood) -> list[arb]:
        """‖the stand-in for Dc(ū)‖, for complex σ in the ellipse."""
        slopes = {atom: own.complex_slope(centre.shells, centre) for atom, own in self.atoms.items()}
        return [
            total(self._on_ellipse.scalar(formula.derivative(atom)).abs_upper() * x for atom, x in slopes.items())
            for formula in self.formulas
        ]
