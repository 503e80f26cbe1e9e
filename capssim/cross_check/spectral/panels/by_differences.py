"""F(ū) by a plain rule, and its derivative by finite differences: no stand-in, no Taylor model, no symbolic derivative.

Radii mean nothing here. The values are midpoints, at a precision high enough for the differences.
"""

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb

from ....kernel.arithmetic.balls import ball
from ....kernel.spectral.panels.functionals import measure
from ....kernel.spectral.profile import Profile
from ....kernel.statement.approximation import Approximation
from ....kernel.statement.evaluation import Balls
from ....kernel.statement.expression import Atom, Integral, R, Symbol, Value
from ....kernel.statement.subspaces import Directions, Subspace
from ....kernel.statement.system import System, constant, field, functionals, image
from ....kernel.statement.traps import position
from ..values import Series, Values, product

STEP_BITS = 100  # a difference takes a step of 2^−STEP_BITS

State = dict[Atom, Any]
"""The fields on the grid, and the constants and point values. It is linear in (u, κ)."""


def _moved(directions: Directions, along: str, step: arb) -> Directions:
    if along == "azimuth":
        return replace(directions, angles=[angle + step for angle in directions.angles])
    turned = [
        (up * step.cos() - out * step.sin(), out * step.cos() + up * step.sin()) for up, out in directions.latitudes
    ]
    return replace(directions, latitudes=turned)


class PlainRule:
    """Gauss–Legendre of some order between some edges in t, in some directions."""

    def __init__(self, system: System, edges: Sequence[float], order: int, directions: Directions) -> None:
        self.system, self.directions = system, directions
        rule = [arb.legendre_p_root(order, i, weight=True) for i in range(order)]
        panels = [((arb(a) + b) / 2, (arb(b) - a) / 2) for a, b in zip(edges, edges[1:], strict=False)]
        self.t = np.array([(centre + half * x).mid() for centre, half in panels for x, _ in rule])
        lengths = np.array([half * weight for _, half in panels for _, weight in rule])
        self.weights = np.outer(lengths * np.array([2 * t ** (system.d - 1) for t in self.t]), directions.weights)

    def integral(self, values: Any) -> arb:
        return (self.weights * values).sum().mid()

    def _across(self, subspace: Subspace, values: Values, along: str) -> np.ndarray:
        """The slope across the radius, by turning the directions a little."""
        harmonics, step = list(values.series.sums), arb(2) ** -STEP_BITS
        if along == "azimuth" and subspace.winding:
            table = values.table * subspace.winding
        else:
            ahead, behind = (subspace.table(harmonics, _moved(self.directions, along, x)) for x in (step, -step))
            table = (ahead - behind) * (1 / (2 * step))
        if along == "azimuth":
            table = table / np.repeat([out for _, out in self.directions.latitudes], len(self.directions.angles))
        return product(values.radial, table) / (2 * values.column)

    def state(self, u: Approximation, constants: dict[Symbol, arb]) -> State:
        system, state = self.system, State(constants.items())
        for (name, subspace), own in zip(system.classes.items(), u.components, strict=True):
            series = Series(subspace, own)
            values = Values(series, self.t, subspace.table(list(series.sums), self.directions))
            state |= {field(name): values.root, image(name): values.image}
            formulas = [
                *system.sides.values(),
                *(a.integrand for a in functionals(system.constraints) if isinstance(a, Integral)),
            ]
            if any(symbol.axis for formula in formulas for symbol in formula.symbols("field")):
                slopes = {"r": values.slope}
                slopes |= {
                    along: self._across(subspace, values, along)
                    for along in ("azimuth", "polar")[: system.d - 1]
                    if system.d <= 3
                }
                for axis in (1, 2, 3):
                    state[field(name, axis)] = sum(
                        x * self.directions.frame(along)[axis - 1] for along, x in slopes.items()
                    )
            for atom in functionals(system.constraints):
                state |= (
                    {atom: Profile(subspace, own).at(position(atom))}
                    if isinstance(atom, Value) and atom.name == name
                    else {}
                )
        return state

    def map(self, state: State) -> tuple[list[np.ndarray], list[arb]]:
        """F: the residual of each equation on the grid, and each constraint."""
        middle = np.frompyfunc(arb.mid, 1, 1)
        position = {Symbol("direction", axis=i + 1): row for i, row in enumerate(self.directions.frame("r"))}
        on_grid = Balls(
            {atom: np.asarray(middle(x)) for atom, x in (state | position | {R: 2 * self.t[:, None]}).items()}
        )
        residuals = [state[image(name)] - on_grid(side) for name, side in self.system.sides.items()]
        integrals = {
            atom: np.array(measure(self.system) * self.integral(on_grid(atom.integrand)))
            for atom in functionals(self.system.constraints)
            if isinstance(atom, Integral)
        }
        return residuals, list(map(Balls({**on_grid.values, **integrals}).scalar, self.system.constraints))

    def derivative(self, state: State, direction: State) -> tuple[list[np.ndarray], list[arb]]:
        step = arb(2) ** -STEP_BITS
        ahead, behind = (
            self.map({atom: x + direction.get(atom, 0) * h for atom, x in state.items()}) for h in (step, -step)
        )
        equations = [(a - b) * (1 / (2 * step)) for a, b in zip(ahead[0], behind[0], strict=True)]
        return equations, [(a - b) / (2 * step) for a, b in zip(ahead[1], behind[1], strict=True)]


def constants_of(system: System, u: Approximation, parameter: arb | None) -> dict[Symbol, arb]:
    values = [*u.constants, *[Fraction(0)] * len(system.leaks)]
    own = {symbol: ball(value) for symbol, value in zip(system.constants, values, strict=True)}
    return own if parameter is None else own | {constant(system.parameter or ""): parameter}
