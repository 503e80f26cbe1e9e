"""The ODE in float64: its right sides, rough conditions at both ends, and shots from the origin."""

import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...kernel.shooting.equation.ode import Ode
from ...kernel.shooting.equation.rescaling import Rescaled
from ...kernel.statement.expression import Expr, R, of
from .floats import Function, compiled
from .modes import EndPlan

START_CHANGE = 1e-5  # of v at the origin, up to the first radius
BLOW_UP = 1e4  # times the size so far
CALLS_A_SHOT, FARTHEST, SETTLED = 5_000, 1e3, 1e-4
_POINTS_A_LEG, _LEG = 48, 1.6


@dataclass(frozen=True)
class Curve:
    """The variables at some radii, and the constants."""

    radii: np.ndarray
    values: np.ndarray
    constants: np.ndarray

    def up_to(self, radius: float) -> "Curve":
        kept = self.radii <= radius
        return Curve(self.radii[kept], self.values[:, kept], self.constants)


class FloatEnd:
    """The change between (u, u′) and (v, θv) at one end."""

    def __init__(self, equation: Rescaled, symbols: Sequence[Any]) -> None:
        ode = equation.ode
        images = [equation.converted(of(variable)) for variable in ode.variables]
        self._images = [compiled(image, symbols) for image in images]
        self._matrix = [[compiled(image.derivative(v), symbols) for v in ode.variables] for image in images]
        self._limits = [compiled(equation.limits.get(part, of(R) * 0), symbols) for part in ode.sides]
        self.sides = [compiled(side, symbols) for side in equation.sides.values()]

    def limits(self, constants: np.ndarray) -> np.ndarray:
        return np.array([limit([np.nan, *constants]) for limit in self._limits])

    def to_u(self, r: Any, constants: np.ndarray, v: np.ndarray) -> np.ndarray:
        return np.array([image([r, *constants, *v]) + 0 * r for image in self._images])

    def at_limit(self, r: Any, constants: np.ndarray) -> np.ndarray:
        limits = self.limits(constants)
        return self.to_u(r, constants, np.append(limits, 0 * limits))

    def to_v(self, r: np.ndarray, constants: np.ndarray, u: np.ndarray) -> np.ndarray:
        """For an array of radii."""
        arguments = [r, *constants, *np.zeros(len(u))]
        matrix = np.array([[entry(arguments) + 0 * r for entry in row] for row in self._matrix]).transpose(2, 0, 1)
        moved = (u - self.to_u(r, constants, np.zeros(len(u)))).T[:, :, None]
        return np.linalg.solve(np.nan_to_num(matrix), moved)[:, :, 0].T


class FloatOde:
    def __init__(self, origin: EndPlan, tail: EndPlan) -> None:
        self.ode: Ode = origin.equation.ode
        self.origin_plan, self.tail_plan, self.n = origin, tail, len(self.ode.sides)
        self.symbols = [R, *self.ode.constants, *self.ode.variables]
        self.sides = list(map(self.function, self.ode.sides.values()))
        self.origin, self.tail = (FloatEnd(plan.equation, self.symbols) for plan in (origin, tail))

    def function(self, formula: Expr) -> Function:
        return compiled(formula, self.symbols)

    def slopes(self, r: Any, values: np.ndarray, constants: Iterable[float]) -> list[Any]:
        arguments = [r, *constants, *values]
        return [*values[self.n : 2 * self.n], *(side(arguments) + 0 * r for side in self.sides)]

    @cached_property
    def amplitudes(self) -> list[int]:
        """The constants that only set the size of a tail, and can be read off a curve."""
        others = [
            *self.ode.sides.values(),
            *self.origin_plan.equation.limits.values(),
            *self.tail_plan.expansion.leading.values(),
        ]
        others += [own.exponent for own in self.tail_plan.equation.asymptotes.values()]
        held = {symbol for formula in others for symbol in formula.symbols("constant")}
        limits = {symbol for limit in self.tail_plan.equation.limits.values() for symbol in limit.symbols("constant")}
        return [k for k, symbol in enumerate(self.ode.constants) if symbol in limits - held]

    def first_radius(self, constants: np.ndarray) -> float:
        """Within it, v is nearly its limit."""
        radii, limits = np.geomspace(1e-2, 1e-14, 49), self.origin.limits(constants)
        arguments = [radii, *constants, *limits, *0 * limits]
        change = np.max([abs(side(arguments) + 0 * radii) for side in self.origin.sides], axis=0)
        return float(radii[np.argmax(np.append(change[:-1] <= START_CHANGE * (abs(limits).max() or 1), True))])

    def misfit(self, curve: Curve) -> np.ndarray:
        """At each radius, how far the curve is from its tail, against how far it has been."""
        v = self.tail.to_v(curve.radii, curve.constants, curve.values)
        gap = v[: self.n] - self.tail.limits(curve.constants)[:, None]
        sizes = abs(v[self.n :]) + abs(gap) * self.has_given_limit[:, None]
        relative = [np.hypot.reduce(sizes[rows], axis=0) for rows in self.rows.values()]
        return np.nan_to_num(np.max([x / np.maximum.accumulate(x + 1e-300) for x in relative], axis=0), nan=1)

    @cached_property
    def rows(self) -> dict[str, list[int]]:
        return {name: [list(self.ode.sides).index(part) for part in parts] for name, parts in self.ode.parts.items()}

    @cached_property
    def has_given_limit(self) -> np.ndarray:
        read_off = {self.ode.constants[k] for k in self.amplitudes}
        limits = self.tail_plan.equation.limits
        return np.array([part not in limits or not read_off & limits[part].atoms for part in self.ode.sides])

    def tail_conditions(self, r: float, values: np.ndarray, constants: np.ndarray) -> list[float]:
        """That the modes which are not free are absent, to the first order of the series."""
        v = self.tail.to_v(np.array([r]), constants, values[:, None])[:, 0]
        gap, slope, found = v[: self.n] - self.tail.limits(constants), v[self.n :], []
        sides = np.array([side([r, *constants, *v]) for side in self.tail.sides])
        for name, rows in self.rows.items():
            modes, scale = self.tail_plan.modes[name], r ** abs(float(self.tail_plan.power))
            y, dy = (complex(*x[rows]) for x in (gap, slope))
            orders = self.tail_plan.free_orders(self.ode.parts[name][0])
            root = orders[0] if orders else modes.root * scale**modes.steepness
            conditions = {"value": y, "slope": (dy - root * y) / (1 + abs(root))}
            if name not in self.tail_plan.equation.fast and not modes.steepness and not orders:
                stiffness = 1 + abs(modes.other) * scale**modes.other_steepness
                conditions = {
                    "value": y - dy * (modes.free == "none"),
                    "slope": (complex(*sides[rows]) - dy) / stiffness,
                }
            kept = [x for mode, x in conditions.items() if mode != modes.free][len(orders) :]
            found += [part for x in kept for part in (x.real, x.imag)[: len(rows)]]
        return found

    def shoot(self, constants: np.ndarray) -> Curve:
        """From the origin, until it blows up, has reached its tail, or has used up its calls."""
        from scipy.integrate import odeint

        first, fixed, calls = self.first_radius(constants), constants.tolist(), 0
        curve = Curve(np.array([first]), self.origin.at_limit(first, constants)[:, None], constants)
        while calls < CALLS_A_SHOT and curve.radii[-1] < FARTHEST:
            size, last = abs(curve.values[: self.n]).max() + 1e-300, curve.radii[-1]
            radii = (
                np.geomspace(last, last * _LEG, _POINTS_A_LEG)
                if len(curve.radii) > 1
                else np.geomspace(last, 30 * last, 16)
            )
            with warnings.catch_warnings(action="ignore"):
                values, report = odeint(
                    lambda y, r: self.slopes(np.float64(r), y, fixed),
                    curve.values[:, -1], radii, rtol=1e-7, atol=1e-12 * size, mxstep=100, full_output=True,
                )  # fmt: skip
            is_good = (report["tcur"] >= radii[1:] * (1 - 1e-9)) & (
                abs(values[1:, : self.n]).max(axis=1) < BLOW_UP * max(size, 1)
            )
            count = int(np.argmin(np.append(is_good & np.isfinite(values[1:]).all(axis=1), False)))
            curve = Curve(
                np.append(curve.radii, radii[1 : count + 1]),
                np.hstack([curve.values, values[1 : count + 1].T]),
                constants,
            )
            if count < len(radii) - 1 or (
                len(curve.radii) > 3 * _POINTS_A_LEG and self.misfit(curve)[-count:].max() < SETTLED
            ):
                break
            calls += report["nfe"][-1]
        return curve


def sign_changes(values: np.ndarray, floor: float = 0.0) -> int:
    """Among the values that are larger than this share of the largest."""
    signs = np.sign(values[abs(values) > floor * abs(values).max(initial=0)])
    return int(np.count_nonzero(signs[1:] != signs[:-1]))
