"""Families of systems that lead from one that is solved, at s = 0, to one that is wanted, at s = 1. docs/search.md."""

from collections.abc import Iterator, Mapping
from dataclasses import replace

import numpy as np

from ....kernel.statement.expression import Atom, Expr, Integral, Symbol, expr, of
from ....kernel.statement.invariance import without_fields
from ....kernel.statement.system import System, constant, field
from ..galerkin.approx_evaluation import exact_number
from ..galerkin.form_of_f import linear_part
from ..galerkin.iterate import State
from ..galerkin.newton import newton
from ..galerkin.trial_space import Space
from .continuation import follow

SHARE = "@share"
S = of(constant(SHARE))


def with_values(system: System, values: Mapping[Symbol, Expr]) -> System:
    """With these constants, the parameter among them, written out."""

    def image(atom: Atom) -> Expr | None:
        if isinstance(atom, Integral):
            return of(replace(atom, integrand=atom.integrand.substitute(image)))
        return values.get(atom) if isinstance(atom, Symbol) else None

    if not values:
        return system
    sides = {name: side.substitute(image) for name, side in system.sides.items()}
    return replace(
        system, sides=sides, constraints=tuple(g.substitute(image) for g in system.constraints), parameter=None
    )


def frozen(state: State) -> System:
    """The equations alone, with the constants of this state."""
    system = with_values(state.system, {symbol: exact_number(x) for symbol, x in state.numbers.items()})
    return replace(system, constraints=(), unknowns=(), leaks=())


def _between(first: Mapping[str, Expr], last: Mapping[str, Expr]) -> dict[str, Expr]:
    return {name: first[name] + S * (last[name] - first[name]) for name in last}


def from_zero(system: System, space: Space, whole: bool) -> State:
    """The start, u = 0, of the family that turns on the source; or with `whole`, all of f."""
    first = {name: expr(0) if whole else side - without_fields(side) for name, side in system.sides.items()}
    return State(replace(system, sides=_between(first, system.sides), parameter=SHARE), space, np.zeros(space.size))


def _offsets(system: System) -> dict[str, Expr]:
    return {name: of(constant(f"@offset {name}")) * of(field(name)) for name in system.sides}


def pinned(start: State, power: int) -> Iterator[State]:
    """Solutions of L u_j = s·f_j + τ_j·u_j, with unknown τ_j and each ∫φ_j^power held.

    So no component can fall to 0. The start is an eigenfunction of L in each. The linear part of f comes in
    first, all the way.
    """
    system, space, offsets = frozen(start), start.space, _offsets(start.system)
    parts = {name: start.c[own] for name, own in space.slices.items()}
    powers = [of(field(name)) ** power for name in parts]
    sizes = list(map(start.integral, powers))
    if not all(0 < size < np.inf for size in sizes):  # a high power has left float64
        return
    held = tuple(of(Integral(each)) / exact_number(size) - 1 for each, size in zip(powers, sizes, strict=True))
    linear = {name: offsets[name] + linear_part(side) for name, side in system.sides.items()}
    full = {name: offsets[name] + side for name, side in system.sides.items()}
    family = replace(system, constraints=held, unknowns=tuple(f"@offset {name}" for name in parts), parameter=SHARE)
    images = space.project(start.image)
    eigenvalues = np.array([images[space.slices[name]] @ c / (c @ c) for name, c in parts.items()])
    state = newton(State(replace(family, sides=_between(offsets, linear)), space, start.c, eigenvalues))
    state = state and next((point for point in follow(state) if point.parameter == 1), None)
    if state is not None:
        yield from follow(replace(state, system=replace(family, sides=_between(linear, full)), parameter=0.0))


def released(start: State, offsets: np.ndarray) -> State:
    """The start of the family that takes these offsets τ_j, and the constraints' present values, to 0."""
    system = start.system
    sides = {
        name: side + (1 - S) * exact_number(offset) * of(field(name))
        for (name, side), offset in zip(system.sides.items(), offsets.tolist(), strict=True)
    }
    constraints = tuple(g - (1 - S) * exact_number(float(start.quantities(g))) for g in system.constraints)
    return replace(start, system=replace(system, sides=sides, constraints=constraints, parameter=SHARE), parameter=0.0)
