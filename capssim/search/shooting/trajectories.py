"""The ODE in float64: its right sides, rough conditions at both ends, and shots from the origin."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from ...kernel.shooting.equation.complex_parts import real_and_imaginary
from ...kernel.shooting.equation.ode import Ode
from ...kernel.shooting.equation.rescaling import Rescaled
from ...kernel.statement.expression import Expr, R, expr
from .floats import Function, compiled
from .modes import EndPlan

START_CHANGE = 1e-5  # of v at the origin, up to the first radius
BLOW_UP = 1e4  # times the size so far
CALLS_A_SHOT, FARTHEST, SETTLED = 6_000, 1e4, 1e-4  # the second in lengths of the tail; the third is a misfit
_POINTS_A_LEG, _LEG, _LONG_LEG = 48, 1.6, 8  # a shot is looked at each time that r has grown by these factors


@dataclass(frozen=True)
class Curve:
    """The variables at some radii, and the constants."""

    radii: np.ndarray
    values: np.ndarray
    constants: np.ndarray

    def up_to(self, radius: float) -> "Curve":
        kept = self.radii <= radius
        return Curve(self.radii[kept], self.values[:, kept], self.constants)

    def continued(self, radii: np.ndarray, values: np.ndarray) -> "Curve":
        return Curve(np.append(self.radii, radii), np.hstack([self.values, values]), self.constants)

    def at(self, radii: np.ndarray) -> np.ndarray:
        return np.array([np.interp(radii, self.radii, row) for row in self.values])


def _complex_function(formula: Expr, symbols: Sequence[Any]) -> Function:
    x, y = real_and_imaginary(formula)
    real, imaginary = compiled(x, symbols), compiled(y, symbols)
    return (lambda values: real(values) + 1j * imaginary(values)) if y else real


class FloatEnd:
    """The change between (u, u′) and (v, θv) at one end, where u = offset + r^k·v. r may be an array."""

    def __init__(self, equation: Rescaled, symbols: Sequence[Any]) -> None:
        ode = equation.ode
        self._power, self._n = float(equation.power), len(ode.sides)
        self._components = [
            (
                [list(ode.sides).index(part) for part in ode.parts[name]],
                [_complex_function(x, symbols) for x in (own.offset, own.offset.derivative(R), own.exponent)],
            )
            for name, own in equation.asymptotes.items()
        ]
        self._limits = [compiled(equation.limits.get(part, expr(0)), symbols) for part in ode.sides]
        self.sides = [compiled(side, symbols) for side in equation.sides.values()]

    def limits(self, constants: np.ndarray) -> np.ndarray:
        return np.array([limit([np.nan, *constants]) for limit in self._limits])

    def _changed(self, r: Any, constants: np.ndarray, given: np.ndarray, is_u: bool) -> np.ndarray:
        found: list[Any] = [None] * len(given)
        for rows, asymptote in self._components:
            offset, offset_slope, k = (function([r, *constants]) for function in asymptote)
            x, dx = (
                given[rows[0] + shift] + 1j * given[rows[1] + shift] if rows[1:] else given[rows[0] + shift]
                for shift in (0, self._n)
            )
            if is_u:
                value = (x - offset) / r**k
                slope = ((dx - offset_slope) * r ** (1 - k) - k * value) / self._power
            else:
                value, slope = offset + x * r**k, offset_slope + (k * x + self._power * dx) * r ** (k - 1)
            for row, part in zip(rows, (np.real, np.imag), strict=False):
                found[row], found[row + self._n] = part(value), part(slope)
        return np.array(found)

    def to_u(self, r: Any, constants: np.ndarray, v: np.ndarray) -> np.ndarray:
        return self._changed(r, constants, v, False)

    def to_v(self, r: Any, constants: np.ndarray, u: np.ndarray) -> np.ndarray:
        return self._changed(r, constants, u, True)

    def at_limit(self, r: Any, constants: np.ndarray) -> np.ndarray:
        limits = self.limits(constants)
        return self.to_u(r, constants, np.append(limits, 0 * limits))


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

    def spline(self, curve: Curve) -> Callable[[Any], np.ndarray]:
        """The variables of a solution, between its radii."""
        from scipy.interpolate import CubicHermiteSpline

        slopes = np.nan_to_num(self.slopes(curve.radii, curve.values, curve.constants))
        return CubicHermiteSpline(curve.radii, curve.values, slopes, axis=1)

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

    @cached_property
    def length(self) -> float:
        """The radius from which the tail's drift, mass or trap tells. It is 1 if there is none."""
        return self.tail_plan.length or 1.0

    @cached_property
    def core(self) -> float:
        """Within this radius no profile counts as being in its tail, however far it has fallen from its peak."""
        return self.tail_plan.length / 3

    def first_radius(self, constants: np.ndarray) -> float:
        """Within it, v is nearly its limit."""
        radii, limits = self.length * np.geomspace(1e-2, 1e-26, 97), self.origin.limits(constants)
        arguments = [radii, *constants, *limits, *0 * limits]
        change = np.max([abs(side(arguments) + 0 * radii) for side in self.origin.sides], axis=0)
        is_near = change <= START_CHANGE * (abs(limits).max() or 1)
        return float(radii[np.argmax(is_near) if is_near.any() else np.argmin(np.nan_to_num(change, nan=np.inf))])

    def gaps(self, curve: Curve) -> np.ndarray:
        """For each component at each radius: |θv| in the tail's variables, plus |v − limit| if that is given."""
        v = self.tail.to_v(curve.radii, curve.constants, curve.values)
        gap = v[: self.n] - self.tail.limits(curve.constants)[:, None]
        sizes = abs(v[self.n :]) + abs(gap) * self.has_given_limit[:, None]
        return np.array([np.hypot.reduce(sizes[rows], axis=0) for rows in self.rows.values()])

    def misfit(self, curve: Curve) -> np.ndarray:
        """At each radius, how far the curve is from its tail, against how far it has been outside the core."""
        gaps, is_outside = self.gaps(curve), curve.radii >= self.core
        farthest = np.maximum.accumulate(gaps * is_outside + 1e-300, axis=1)
        return np.where(is_outside, np.nan_to_num((gaps / farthest).max(axis=0), nan=1), 1)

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
        v = self.tail.to_v(r, constants, values)
        gaps, slopes, found = v[: self.n] - self.tail.limits(constants), v[self.n :], []
        scale = r ** abs(float(self.tail_plan.power))
        for name, rows in self.rows.items():
            modes, orders = self.tail_plan.modes[name], self.tail_plan.free_orders(self.ode.parts[name][0])
            gap, slope = complex(*gaps[rows]), complex(*slopes[rows])
            if name in self.tail_plan.equation.fast or modes.steepness or orders:
                root = orders[0] if orders else modes.root * scale**modes.steepness
                conditions = {"value": gap, "slope": (slope - root * gap) / (1 + abs(root))}
            else:  # v = limit + a·τ, so that θ²v = θv = v − limit
                side = complex(*(self.tail.sides[row]([r, *constants, *v]) for row in rows))
                stiffness = 1 + abs(modes.other) * scale**modes.other_steepness
                conditions = {"value": gap - slope, "slope": (side - slope) / stiffness}
            kept = [x for mode, x in conditions.items() if mode != modes.free][len(orders) :]
            found += [part for x in kept for part in (x.real, x.imag)[: len(rows)]]
        return found

    def _leg(
        self, start: np.ndarray, radii: np.ndarray, constants: np.ndarray, accuracy: float
    ) -> tuple[np.ndarray, int]:
        """The values at the radii after the first, as far as the solver gets; and the calls that it made."""
        from scipy.integrate import odeint

        fixed, n, sides = constants.tolist(), self.n, self.sides

        def slopes(values: np.ndarray, r: float) -> list[float]:
            variables = values.tolist()  # Python's floats are several times quicker than numpy's
            arguments = [r, *fixed, *variables]
            try:
                return variables[n:] + [side(arguments) for side in sides]
            except ArithmeticError:
                return [np.nan] * (2 * n)

        size = max(abs(start[:n]).max(), abs(start[n:]).max() * radii[0]) or 1e-100
        floors = 1e-3 * accuracy * size * np.repeat([1, 1 / radii[0]], n)
        with warnings.catch_warnings(action="ignore"):
            values, report = odeint(slopes, start, radii, rtol=accuracy, atol=floors, mxstep=200, full_output=True)
        is_good = (report["tcur"] >= radii[1:] * (1 - 1e-9)) & np.isfinite(values[1:]).all(axis=1)
        count = leading_count(is_good)
        return values[1 : count + 1].T, int(report["nfe"][count - 1]) if count else 0

    def shoot(
        self, constants: np.ndarray, is_decided: Callable[[Curve], bool] = lambda _: False, accuracy: float = 1e-8
    ) -> Curve:
        """From the origin, until it blows up, has reached its tail, is decided, or has used up its calls."""
        first, calls = self.first_radius(constants), 0
        curve = Curve(np.array([first]), self.origin.at_limit(np.float64(first), constants)[:, None], constants)
        while calls < CALLS_A_SHOT and (last := curve.radii[-1]) < FARTHEST * self.length:
            is_long = len(curve.radii) == 1 or last * _LONG_LEG < self.core  # where u may grow like a high power
            points = _POINTS_A_LEG * (3 if is_long else 1)
            radii = last * (_LONG_LEG if is_long else _LEG) ** np.linspace(0, 1, points + 1)
            values, spent = self._leg(curve.values[:, -1], radii, constants, accuracy)
            most = (1e20 if is_long else BLOW_UP) * abs(curve.values[: self.n]).max() or np.inf
            count = leading_count(abs(values[: self.n]).max(axis=0) <= most)
            curve, calls = curve.continued(radii[1 : count + 1], values[:, :count]), calls + spent
            if count < points or is_decided(curve):
                break
            if last > self.core and self.misfit(curve)[-count:].max() < SETTLED:
                break
        return curve


def leading_count(holds: np.ndarray) -> int:
    """How many hold before the first that does not."""
    return int(np.argmin(np.append(holds, False)))


def sign_changes(values: np.ndarray, floor: float = 0.0) -> int:
    """Among the values that are larger than this share of the largest."""
    signs = np.sign(values[abs(values) > floor * abs(values).max(initial=0)])
    return int(np.count_nonzero(signs[1:] != signs[:-1]))
