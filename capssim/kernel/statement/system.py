"""A problem as the bounds see it: H φ_j = f_j for each component, and constraints.

docs/proofs/statement.md, "The system".
"""

from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from .expression import Expr, Integral, Symbol, Value
from .invariance import common_group
from .subspaces import Group, Subspace
from .traps import Trap


def field(name: str, axis: int = 0) -> Symbol:
    """φ = e^{z/2}u, or with an axis that component of χ = e^{z/2}∇u."""
    return Symbol("field", name, axis)


def image(name: str) -> Symbol:
    """H φ = e^{z/2}Lu."""
    return Symbol("image", name)


def constant(name: str) -> Symbol:
    return Symbol("constant", name)


def functionals(formulas: Iterable[Expr]) -> list[Integral | Value]:
    """The integrals and point values in some quantities, each once, and always in the same order."""
    return sorted({atom for formula in formulas for atom in formula.atoms if not isinstance(atom, Symbol)}, key=repr)


@dataclass(frozen=True, eq=False)
class System:
    """`sides` are e^{z/2}f_j in r, e^z, directions, fields and constants. Each constraint is a quantity that must be 0.

    There is one constraint for each of `unknowns` and `leaks`. A leak is the constant κ of a term κ·e^{−z} that makes a
    conserved mass a regular problem: it is 0 in ū and in every solution. `parameter` names the constant that runs
    along a branch. `terms` pairs each term of f, as the user wrote it, with its part of a side.
    With a `trap` that is not round, its operator M stands in the place of H.
    """

    classes: dict[str, Subspace]
    sides: dict[str, Expr]
    constraints: tuple[Expr, ...] = ()
    unknowns: tuple[str, ...] = ()
    leaks: tuple[str, ...] = ()
    parameter: str | None = None
    half_line: bool = False
    terms: tuple[tuple[str, Expr], ...] = ()
    trap: Trap | None = None

    @property
    def is_round(self) -> bool:
        """Whether the linear part is H itself."""
        return self.trap is None or self.trap.is_round

    @property
    def is_complex(self) -> bool:
        """Whether the two components are the parts of one complex function."""
        return self.trap is not None and self.trap.lattice is not None

    @property
    def d(self) -> int:
        return self.group.d

    @cached_property
    def group(self) -> Group:
        return common_group(self.classes)

    @property
    def is_ordinary(self) -> bool:
        """Whether the equations have one variable, on a ray or the line. Only then may f be other than a polynomial."""
        return self.d == 1 or self.group.isotropic

    @property
    def constants(self) -> list[Symbol]:
        """Those that are solved for, in the order of the Jacobian's last columns."""
        return [constant(name) for name in (*self.unknowns, *self.leaks)]

    @property
    def lowest_eigenvalue(self) -> Fraction:
        return min(subspace.lowest_eigenvalue for subspace in self.classes.values())
