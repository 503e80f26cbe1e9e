"""Points of a traced curve, in a form that can pass between processes and serve any parametrisation."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction

import numpy as np

from ...kernel.spectral.problem import Problem
from ...kernel.statement.expression import Expr, Symbol
from ...kernel.statement.problem import Number
from ...kernel.statement.system import System, constant
from ..spectral.galerkin.approx_evaluation import approx_number
from ..spectral.galerkin.grids import Array
from ..spectral.galerkin.iterate import State
from ..spectral.galerkin.trial_space import Space


def varied(problem: Problem) -> Symbol:
    assert problem.branch is not None
    return constant(problem.branch.vary)


def approx_end(problem: Problem, end: Number) -> float:
    return approx_number(problem.number(end, "branch"))


def recast(state: State, system: System, parameter: float) -> State:
    """The same point, for a system with other unknowns or another parameter."""
    return State(system, state.space, state.c, np.array([state.numbers[s] for s in system.constants]), parameter)


def measuring(state: State, quantities: Sequence[Expr]) -> State:
    """A state whose `quantities` and `gradient` know these."""
    return replace(state, system=replace(state.system, constraints=tuple(quantities)))


def approx_value(state: State, quantity: Expr) -> float:
    return float(measuring(state, [quantity]).quantities(quantity))


@dataclass(frozen=True, eq=False)
class Knot:
    """The solution at the parameter `s`, which lies `length` along the curve. `value` is the constant that varies."""

    n: int
    scale: Fraction
    c: Array
    constants: Array
    s: float
    value: float
    length: float

    @staticmethod
    def of(state: State, length: float) -> "Knot":
        value = state.numbers[varied(state.space.problem)]
        return Knot(state.space.n, state.space.scale, state.c, state.constants, state.parameter, value, length)

    def state(self, problem: Problem, system: System) -> State:
        return State(system, Space(problem, self.n, self.scale), self.c, self.constants, self.s)
