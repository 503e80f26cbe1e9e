"""From a curve that is near a solution to a rough solution, by scipy's collocation on longer and longer intervals."""

from collections.abc import Callable
from math import hypot
from typing import Any

import numpy as np

from ...kernel.shooting.equation.ode import variable_of
from ...kernel.statement.expression import Integral, Value
from ...kernel.statement.system import functionals
from .floats import compiled
from .trajectories import Curve, FloatOde

TOLERANCE, MOST_NODES, LEAST_NODES = 1e-3, 4_000, 60
_CHANGE, _LOG_CHANGE = 0.08, 0.25  # from one node to the next
GROWTH, MOST_EXTENSIONS, STEADY = 1.3, 10, 3e-3
LEAST_SHARE = 1 / 64  # of the way from the curve's own conditions to the true ones, in one solve
_BLUR = 0.02  # a value at r is the integral of the slope up to r, cut off over this share of r


class Collocation:
    """`spend` is called before each solve, and may raise to end the search."""

    def __init__(self, system: FloatOde, spend: Callable[[], None]) -> None:
        self.system, self.spend, ode = system, spend, system.ode
        self.atoms = functionals(ode.constraints)
        self.integrands = [
            system.function(atom.integrand) if isinstance(atom, Integral) else None for atom in self.atoms
        ]
        leading = [
            plan.expansion.leading[part]
            for plan in (system.origin_plan, system.tail_plan)
            for part, own in plan.expansion.identities.items()
            if 0 not in own
        ]
        self.constraints = [compiled(x, [*ode.constants, *self.atoms]) for x in (*ode.constraints, *leading)]

    def _slopes(self, r: np.ndarray, values: np.ndarray, constants: np.ndarray) -> np.ndarray:
        """With one more row for each integral or value in the constraints."""
        slopes = self.system.slopes(r, values, constants)
        for atom, integrand in zip(self.atoms, self.integrands, strict=True):
            if integrand is not None:
                slopes.append(integrand([r, *constants, *values]) + 0 * r)
            elif isinstance(atom, Value):
                cutoff = (1 - np.tanh((r / (hypot(*atom.point) + 1e-300) - 1) / _BLUR)) / 2
                slopes.append(slopes[self.system.ode.variables.index(variable_of(atom))] * cutoff)
        return np.array(slopes)

    def _starts(self, values: np.ndarray) -> list[float]:
        variables = self.system.ode.variables
        return [values[variables.index(variable_of(atom))] if isinstance(atom, Value) else 0.0 for atom in self.atoms]

    def _conditions(self, radii: np.ndarray, left: np.ndarray, right: np.ndarray, constants: np.ndarray) -> np.ndarray:
        system, m = self.system, 2 * self.system.n
        limits = system.origin.limits(constants)
        start = system.origin.to_v(radii[:1], constants, left[:m, None])[:, 0] - np.append(limits, 0 * limits)
        constraints = [constraint([*constants, *right[m:]]) for constraint in self.constraints]
        tail = system.tail_conditions(radii[-1], right[:m], constants)
        return np.concatenate([start, left[m:] - self._starts(left), tail, constraints])

    def _with_amplitudes(self, curve: Curve) -> Curve:
        """The sizes of the tails, read off the end of the curve."""
        system, constants = self.system, curve.constants.copy()
        v = system.tail.to_v(curve.radii[-1:], constants, curve.values[:, -1:])[: system.n, 0]
        for _ in range(3 * bool(system.amplitudes)):
            limits, moves = system.tail.limits(constants), 1e-6 * np.eye(len(constants))[system.amplitudes]
            slopes = np.array([system.tail.limits(constants + move) - limits for move in moves]).T / 1e-6
            constants[system.amplitudes] += np.linalg.lstsq(
                np.nan_to_num(slopes), np.nan_to_num(v - limits), rcond=None
            )[0]
        return Curve(curve.radii, curve.values, constants)

    def _solve(self, curve: Curve, share: float = 1.0) -> Curve | None:
        """With that share of the curve's own violation of the conditions removed."""
        from scipy.integrate import cumulative_trapezoid, solve_bvp

        self.spend()
        kept = _evenly_changing(curve)
        radii, values, m = curve.radii[kept], curve.values[:, kept], 2 * self.system.n
        running = cumulative_trapezoid(self._slopes(radii, values, curve.constants)[m:], radii, initial=0)
        values = np.vstack([values, running + np.array(self._starts(values[:, 0]))[:, None]])
        sizes = abs(values).max(axis=1, keepdims=True) + 1e-12 * abs(values).max() + 1e-300
        length, units = radii[-1], abs(curve.constants) + 1e-3 * (abs(curve.constants).max(initial=0) or 1)
        violation = (1 - share) * self._conditions(radii, values[:, 0], values[:, -1], curve.constants)

        def slopes(x: np.ndarray, y: np.ndarray, p: Any = np.zeros(0)) -> np.ndarray:  # noqa: B008
            return self._slopes(x * length, y * sizes, p * units) * length / sizes

        def conditions(left: np.ndarray, right: np.ndarray, p: Any = np.zeros(0)) -> np.ndarray:  # noqa: B008
            return self._conditions(radii, left * sizes[:, 0], right * sizes[:, 0], p * units) - violation

        try:
            found = solve_bvp(
                slopes, conditions, radii / length, values / sizes, curve.constants / units if len(units) else None,
                tol=TOLERANCE, bc_tol=1e-5 * sizes.max(), max_nodes=MOST_NODES,
            )  # fmt: skip
        except (np.linalg.LinAlgError, ValueError):  # from a NaN
            return None
        if not found.success or not np.isfinite(found.y).all():
            return None
        return Curve(found.x * length, (found.y * sizes)[:m], found.p * units if len(units) else units)

    def _by_stages(self, curve: Curve) -> Curve | None:
        """All at once if that works. A constraint that is far from met takes several solves."""
        left, stride = 1.0, 1.0
        while stride >= (LEAST_SHARE if self.atoms else 1 / 4):
            found = self._solve(curve, min(stride / left, 1))
            if found is None or _is_lost(found, curve, self.system.n):
                stride /= 4 if stride == 1 else 2
            elif stride >= left:
                return found
            else:
                curve, left, stride = found, left - stride, stride * 2
        return None

    def _extended(self, curve: Curve) -> Curve:
        """With v as it is at the end, for the components that have a limit; and 0 for the others."""
        system, radii = self.system, curve.radii[-1] * np.linspace(1, GROWTH, 25)[1:]
        v = system.tail.to_v(curve.radii[-1:], curve.constants, curve.values[:, -1:])[:, 0]
        gap = v[: system.n] - (limits := system.tail.limits(curve.constants))
        fading = gap[:, None] * (curve.radii[-1] / radii) ** 4
        values = system.tail.to_u(
            radii, curve.constants, np.vstack([limits[:, None] + fading, -4 * fading / float(system.tail_plan.power)])
        )
        return Curve(np.append(curve.radii, radii), np.hstack([curve.values, values]), curve.constants)

    def _has_settled(self, before: Curve, after: Curve) -> bool:
        inner = before.up_to(before.radii[-1] / 2)
        moved = [np.interp(inner.radii, after.radii, row) for row in after.values[: self.system.n]] - inner.values[
            : self.system.n
        ]
        return bool(abs(moved).max() < STEADY * abs(inner.values[: self.system.n]).max())

    def solution_near(self, curve: Curve) -> Curve | None:
        """One that hardly changes as its interval grows."""
        found = self._by_stages(self._with_amplitudes(curve)) if len(curve.radii) > 4 else None
        for _ in range(MOST_EXTENSIONS):
            if found is None:
                break
            before, found = found, self._by_stages(self._extended(found))
            if found is not None and self._has_settled(before, found):
                return found
        return None


def _evenly_changing(curve: Curve) -> np.ndarray:
    """Indices of nodes, between which r and the variables change by about as much everywhere."""
    sizes = abs(curve.values).max(axis=1, keepdims=True) + 1e-300
    changes = abs(np.diff(curve.values / sizes)).max(axis=0) / _CHANGE + np.diff(np.log(curve.radii)) / _LOG_CHANGE
    length = np.append(0, np.cumsum(changes + np.diff(curve.radii) / curve.radii[-1] * LEAST_NODES))
    return np.unique([*np.searchsorted(length, np.arange(length[-1])), len(length) - 1])


def _is_lost(found: Curve, start: Curve, n: int) -> bool:
    """Whether a component has fallen to 0, which solves most problems."""
    return bool(abs(found.values[:n]).max() < 1e-3 * abs(start.values[:n]).max())
