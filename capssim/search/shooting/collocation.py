"""From a curve that is near a solution to a rough solution, by scipy's collocation on longer and longer intervals."""

from collections.abc import Callable
from math import hypot

import numpy as np

from ...kernel.shooting.equation.ode import variable_of
from ...kernel.statement.expression import Integral, Value
from ...kernel.statement.system import functionals
from .floats import compiled
from .trajectories import Curve, FloatOde

TOLERANCE, LAST_TOLERANCE = 3e-3, 1e-5
MOST_NODES, LEAST_NODES = 1_500, 60
_CHANGE, _LOG_CHANGE = 0.08, 0.25  # from one node to the next
GROWTH, MOST_EXTENSIONS, STEADY = 1.3, 12, 5e-3
IN_TAIL = 0.2  # the misfit at the end of a solution
LEAST_SHARE = 1 / 64  # of the way from the curve's own conditions to the true ones, in one solve
_BLUR = 0.02  # a value at r is the integral of the slope up to r, cut off over this share of r

Conditions = Callable[[np.ndarray, np.ndarray, np.ndarray], np.ndarray]
"""Of the values at both ends, and the constants."""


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

    def _conditions(self, curve: Curve, values: np.ndarray) -> Conditions:
        """On the interval of this curve, each relative to its size there. `values` have the running integrals."""
        system, m, (first, last) = self.system, 2 * self.system.n, curve.radii[[0, -1]]
        origin_size = abs(system.origin.to_v(first, curve.constants, curve.values[:, 0])).max() or 1
        tail_size = system.gaps(curve)[:, curve.radii >= min(system.core or last, last / 3)].max() or 1
        atom_sizes = abs(values[m:]).max(axis=1) + 1e-300
        arguments = np.append(curve.constants, values[m:, -1])
        changed = arguments * (1 + np.eye(len(arguments)) / 8)
        constraint_sizes = [max(8 * abs(f([*x]) - f([*arguments])) for x in changed) or 1 for f in self.constraints]

        def conditions(left: np.ndarray, right: np.ndarray, constants: np.ndarray) -> np.ndarray:
            limits = system.origin.limits(constants)
            origin = system.origin.to_v(first, constants, left[:m]) - np.append(limits, 0 * limits)
            atoms = left[m:] - self._starts(left)
            tail = np.array(system.tail_conditions(last, right[:m], constants))
            constraints = np.array([constraint([*constants, *right[m:]]) for constraint in self.constraints])
            return np.concatenate(
                [origin / origin_size, atoms / atom_sizes, tail / tail_size, constraints / constraint_sizes]
            )

        return conditions

    def _with_amplitudes(self, curve: Curve) -> Curve:
        """The sizes of the tails, read off the end of the curve."""
        system, constants = self.system, curve.constants.copy()
        v = system.tail.to_v(curve.radii[-1:], constants, curve.values[:, -1:])[: system.n, 0]
        for _ in range(3 * bool(system.amplitudes)):
            limits, moves = system.tail.limits(constants), 1e-6 * np.eye(len(constants))[system.amplitudes]
            slopes = np.array([system.tail.limits(constants + move) - limits for move in moves]).T / 1e-6
            slopes, gaps = np.nan_to_num(slopes), np.nan_to_num(v - limits)
            constants[system.amplitudes] += np.linalg.lstsq(slopes, gaps, rcond=None)[0]
        return Curve(curve.radii, curve.values, constants)

    def _solve(self, curve: Curve, share: float = 1.0, tolerance: float = TOLERANCE) -> Curve | None:
        """With that share of the curve's own violation of the conditions removed.

        The solver works in log r, with r·u′ for u′ and every row of size 1. So it sees no scale of the profile.
        """
        from scipy.integrate import cumulative_trapezoid, solve_bvp

        self.spend()
        n, kept = self.system.n, _evenly_changing(curve)
        radii, values = curve.radii[kept], curve.values[:, kept]
        running = cumulative_trapezoid(self._slopes(radii, values, curve.constants)[2 * n :], radii, initial=0)
        values = np.vstack([values, running + np.array(self._starts(values[:, 0]))[:, None]])
        is_slope = (np.arange(len(values)) // n == 1)[:, None]
        sizes = abs(values * radii**is_slope).max(axis=1, keepdims=True)
        sizes += 1e-9 * sizes[: 2 * n].max() * (np.arange(len(values)) < 2 * n)[:, None] + 1e-300
        units = np.where(abs(curve.constants) > 1e-100, abs(curve.constants), 1)
        conditions = self._conditions(curve, values)
        violation = (1 - share) * conditions(values[:, 0], values[:, -1], curve.constants)
        factors = (sizes / radii[[0, -1]] ** is_slope).T

        def slopes(log_r: np.ndarray, y: np.ndarray, p: np.ndarray = units) -> np.ndarray:
            r = np.exp(log_r)
            factor = sizes / r**is_slope
            return self._slopes(r, y * factor, p * units) * r / factor + y * is_slope

        def ends(left: np.ndarray, right: np.ndarray, p: np.ndarray = units) -> np.ndarray:
            return conditions(left * factors[0], right * factors[1], p * units) - violation

        start = np.log(radii), values * radii**is_slope / sizes, curve.constants / units if len(units) else None
        try:
            found = solve_bvp(slopes, ends, *start, tol=tolerance, bc_tol=tolerance / 30, max_nodes=MOST_NODES)
        except (np.linalg.LinAlgError, ValueError):  # from a NaN
            return None
        if not found.success or not np.isfinite(found.y).all():
            return None
        radii = np.exp(found.x)
        return Curve(radii, (found.y * sizes / radii**is_slope)[: 2 * n], found.p * units if len(units) else units)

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
        v = np.vstack([limits[:, None] + fading, -4 * fading / float(system.tail_plan.power)])
        return curve.continued(radii, system.tail.to_u(radii, curve.constants, v))

    def _has_settled(self, before: Curve, after: Curve) -> bool:
        """Whether it has reached its tail, and changed little on the inner half, also outside a tall core."""
        inner, n = before.up_to(before.radii[-1] / 2), self.system.n
        sizes = abs(inner.values[:n]).max(axis=0)
        moves = abs(self.system.spline(after)(inner.radii) - inner.values)[:n].max(axis=0)
        outside = inner.radii >= min(self.system.core, inner.radii[-1] / 2)
        is_steady = moves.max() < STEADY * sizes.max() and moves[outside].max() < 4 * STEADY * sizes[outside].max()
        return bool(is_steady and self.system.misfit(after)[-1] < IN_TAIL)

    def solution_near(self, curve: Curve) -> Curve | None:
        """One that hardly changes as its interval grows."""
        is_long = len(curve.radii) > 4 and curve.radii[-1] > 4 * curve.radii[0]
        found = self._by_stages(self._with_amplitudes(curve)) if is_long else None
        for _ in range(MOST_EXTENSIONS):
            if found is None:
                break
            before, found = found, self._by_stages(self._extended(found))
            if found is not None and self._has_settled(before, found):
                return self._solve(found, tolerance=LAST_TOLERANCE) or found
        return None


def _evenly_changing(curve: Curve) -> np.ndarray:
    """Indices of nodes, between which r and the variables change by about as much everywhere."""
    values = curve.values * np.repeat([curve.radii**0, curve.radii], len(curve.values) // 2, axis=0)
    sizes = abs(values).max(axis=1, keepdims=True) + 1e-6 * abs(values).max() + 1e-300
    changes = abs(np.diff(values / sizes)).max(axis=0) / _CHANGE + np.diff(np.log(curve.radii)) / _LOG_CHANGE
    length = np.append(0, np.cumsum(changes + np.diff(curve.radii) / curve.radii[-1] * LEAST_NODES))
    return np.unique([*np.searchsorted(length, np.arange(length[-1])), len(length) - 1])


def _is_lost(found: Curve, start: Curve, n: int) -> bool:
    """Whether it has fallen to 0, which solves most problems, or has jumped from u to about −u."""
    new, old = found.at(start.radii)[:n], start.values[:n]
    return bool(abs(new).max() < 1e-3 * abs(old).max() or abs(new + old).max() < 0.3 * abs(old).max())
