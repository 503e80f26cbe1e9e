"""F(ū) along a curve, on a mesh. docs/proofs/general.md, "The operator".

Quadrature sees only a stand-in for F(ū), which is analytic in the curve's parameter σ. Its *slack* bounds the distance
between the two for real σ. Its *peak* bounds the stand-in for complex σ, which limits how it varies between samples.
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cached_property

from ...arithmetic.balls import SCALAR_BITS
from ...statement.curve import Curve
from ...statement.expression import Atom, Expr, Integral, Symbol, of
from ...statement.subspaces import Group
from ...statement.system import System, functionals, image
from ..blocks import length
from ..posedness import blame
from .constraints import Constraints
from .functionals import Functional, functional_of
from .grid import Sample
from .integrands import Demand
from .mesh import Mesh
from .neighbourhood import Neighbourhood
from .rows import RowBounds
from .shells import Shells

LINEAR_TOLERANCE = 2.0**-24  # of the derivative, of which a proof needs only a few digits


def group_for(system: System, atoms: list) -> Group:
    """With an integrand that lacks the symmetry of the classes, the rule takes the whole sphere."""
    return system.group if all(atom.symmetric for atom in atoms if isinstance(atom, Integral)) else Group(system.d)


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
        self.constraints = Constraints(system.constraints, self.atoms, self.mesh)

    @cached_property
    def shells(self) -> Shells:
        return Shells(self.mesh)

    @cached_property
    def centre(self) -> Neighbourhood:
        """ū alone."""
        return Neighbourhood(self.shells, Fraction(0), self.weights)

    def residual_slack(self, at_point: Sample | None) -> RowBounds:
        """‖F(ū) − its stand-in‖ at this one σ, or else at every real σ."""
        equations = length(list(map(self.mesh.slack, self.equations.values()))) + self.mesh.fields.image_error
        return RowBounds(equations, self.constraints.value_slacks(self.shells, at_point))

    def residual_peak(self) -> RowBounds:
        """‖the stand-in for F(ū)‖, for complex σ in the ellipse."""
        return RowBounds(length(list(map(self.mesh.peak, self.equations.values()))), self.constraints.value_peaks())

    def culprit(self, fails: Callable[[Expr], object]) -> str:
        """Names a term of f, for a message. A field that cancels out of f has no ranges, so its terms are skipped."""
        known, otherwise = set(self.shells.fields), "a term of f or of a constraint" if self.atoms else "a term"
        return blame(self.system, lambda term: known.issuperset(term.symbols("field")) and fails(term), otherwise)
