"""What the unknown constants add to DF: a column −∂f/∂κ for each, and a row for each constraint.

docs/proofs/general.md, "The operator". The norm counts a constant with its weight, so each column is divided by that.
"""

from collections.abc import Mapping, Sequence
from fractions import Fraction

import numpy as np
from flint import arb

from ...arithmetic.balls import ball, total
from ...arithmetic.float_balls import FloatBalls
from ...statement.expression import Symbol
from ...statement.system import System
from ..blocks import Border, length
from .constraints import Constraints
from .functionals import projections
from .grid import Sample
from .integrands import Demand
from .lebesgue import L2
from .mesh import Mesh
from .multipliers import Bases, by_owner
from .neighbourhood import Neighbourhood


class Columns:
    """`demands` are the ∂f_j/∂κ, by j and κ. Each bound is on the norm of all the columns, as one operator."""

    def __init__(self, system: System, weights: Mapping[Symbol, Fraction], tolerance: float) -> None:
        self.weights = weights
        self.demands = {
            (name, symbol): Demand(side.derivative(symbol), "function", tolerance)
            for name, side in system.sides.items()
            for symbol in side.symbols("constant")
            if symbol in weights
        }

    def slack(self, mesh: Mesh) -> arb:
        """Of their distance from their stand-ins."""
        return total(mesh.slack(demand) / ball(self.weights[symbol]) for (_, symbol), demand in self.demands.items())

    def peak(self, mesh: Mesh) -> arb:
        """Of their stand-ins, for complex σ in the ellipse."""
        return total(mesh.peak(demand) / ball(self.weights[symbol]) for (_, symbol), demand in self.demands.items())

    def change(self, near: Neighbourhood) -> arb:
        """Of their change over the neighbourhood."""
        entries = self.demands.items()
        return length([L2.change(near, own.expression) / ball(self.weights[symbol]) for (_, symbol), own in entries])


def border(sample: Sample, bases: Bases, next_eigenvalue: Fraction, columns: Columns, rows: Constraints) -> Border:
    """Of the stand-ins at one σ: the entries on P, and the norms of the tails beyond it."""
    modes = {owner: len(bases[owner].eigenvalues) for owner in by_owner(bases)}
    whole = modes | dict.fromkeys(columns.weights, 1)

    column_heads, column_tails = [], []
    for unknown, weight in columns.weights.items():
        vectors = {name: {0: demand} for (name, symbol), demand in columns.demands.items() if symbol == unknown}
        parts = projections(sample, bases, vectors)
        head = _vector(modes, {name: coefficients for name, (coefficients, _) in parts.items()})
        column_heads.append(head * FloatBalls.enclose(-1 / ball(weight)))
        column_tails.append(length([tail for _, tail in parts.values()]) / ball(weight))

    atoms = rows.atoms_at(sample)
    gradients = {atom: own.gradient(sample, bases, next_eigenvalue) for atom, own in rows.atoms.items()}
    row_heads, row_tails = [], []
    for constraint in rows.formulas:  # by the chain rule
        head, tail = _vector(whole, {}), arb(0)
        for atom, gradient in gradients.items():
            factor = atoms.scalar(constraint.derivative(atom))
            head += _vector(whole, gradient.head) * FloatBalls.enclose(factor)
            tail += abs(factor) * gradient.tail
        row_heads.append(head)
        row_tails.append(tail)
    return Border(_as_rows(column_heads).T, _as_rows(row_heads), length(column_tails), row_tails)


def _vector(sizes: Mapping, parts: Mapping) -> FloatBalls:
    """One block for each of the sizes, which is 0 where `parts` has none."""
    return FloatBalls.stack([parts.get(key, FloatBalls.exact(np.zeros(size))) for key, size in sizes.items()])


def _as_rows(vectors: Sequence[FloatBalls]) -> FloatBalls:
    return FloatBalls.stack([vector[None, :] for vector in vectors])
