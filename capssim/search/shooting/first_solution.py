"""A rough solution: from the given start, or from where the shots from the origin change their course."""

from collections.abc import Iterator, Mapping
from contextlib import suppress

import numpy as np

from ...kernel.errors import NotProved
from ...kernel.stages import Progress
from ...kernel.statement.expression import Symbol
from .collocation import Collocation
from .trajectories import Curve, FloatOde, sign_changes

MOST_SHOTS, MOST_SOLVES = 250, 120
HALVINGS, MOST_HALVINGS = 10, 40
NEAR = 0.08  # of a start that is good to two digits, with room for the crude tail of a rough solution
CLOSE_FIT = 0.02
_NEAR_OFFSETS = [0.02, 0.05, 0.1, 0.2, 0.35]
_FAR_OFFSETS = [0.7 * k for k in range(1, 17)]  # in the logarithm of an amplitude


class _OutOfEffort(Exception):
    pass


class FirstSolution:
    """`starts` has some of the constants. `zeros` is the count that the first component must have, if any."""

    def __init__(self, system: FloatOde, starts: Mapping[Symbol, float], zeros: int | None, progress: Progress) -> None:
        self.system, self.starts, self.zeros, self.progress = system, starts, zeros, progress
        self.constants = system.ode.constants
        self.start = np.array([starts.get(symbol, 1.0) for symbol in self.constants])
        self.shots = self.solves = 0
        self.collocation = Collocation(system, self._spend_solve)
        self.others: list[Curve] = []  # solutions that were not what was asked for

    def _spend_solve(self) -> None:
        self.solves += 1
        if self.solves > MOST_SOLVES:
            raise _OutOfEffort

    def _shoot(self, constants: np.ndarray) -> Curve:
        self.shots += 1
        if self.shots > MOST_SHOTS:
            raise _OutOfEffort
        return self.system.shoot(constants)

    def _cuts(self, curve: Curve, most: int) -> list[Curve]:
        """The curve, cut where it is nearest its tail; then farther out, and farther in."""
        if len(curve.radii) < 8:
            return []
        misfit = self.system.misfit(curve)
        ahead = np.searchsorted(curve.radii, curve.radii * 1.1)
        steady = np.array([misfit[k : end + 1].max() for k, end in enumerate(ahead)]) + (ahead >= len(misfit))
        best = curve.radii[np.argmax(steady <= max(steady.min(), CLOSE_FIT / 4))]
        radii = [best * factor for factor in (1, 1.5, 0.7, 2.2) if best * factor <= curve.radii[-1]]
        return [curve.up_to(radius) for radius in radii[:most]]

    def _course(self, curve: Curve) -> int:
        """What changes as a shot passes a solution: how often the first component crosses its tail."""
        v = self.system.tail.to_v(curve.radii, curve.constants, curve.values)
        if not self.system.has_given_limit[0]:
            return sign_changes(v[self.system.n])
        crossings = sign_changes(v[0] - self.system.tail.limits(curve.constants)[0])
        return crossings if self._wanted_zeros is None or not self._is_fast else int(crossings > self._wanted_zeros)

    @property
    def _is_fast(self) -> bool:
        return next(iter(self.system.ode.tail.values())) is None

    @property
    def _is_started(self) -> bool:
        """Whether the shot from the start is the user's own."""
        return all(symbol in self.starts or k in self.system.amplitudes for k, symbol in enumerate(self.constants))

    @property
    def _wanted_zeros(self) -> int | None:
        return 0 if self.zeros is None and self._is_fast and not self._is_started else self.zeros

    def _between(self, one: Curve, other: Curve) -> Curve:
        """By bisection, until the shot follows its tail for a while."""
        course = self._course(one)
        for count in range(MOST_HALVINGS):
            middle = self._shoot((one.constants + other.constants) / 2)
            one, other = (middle, other) if self._course(middle) == course else (one, middle)
            if count >= HALVINGS // 2 and self.system.misfit(middle).min() < CLOSE_FIT * (1 + max(count - HALVINGS, 0)):
                break
        return middle

    def _scan(self, k: int, is_amplitude: bool) -> Iterator[Curve]:
        """Outward from the start, in one constant."""
        centre, first = self.start[k], self._shoot(self.start)
        last = dict.fromkeys((1, -1), first)
        for offset in _NEAR_OFFSETS * (self.constants[k] in self.starts) + _FAR_OFFSETS:
            for side in (1, -1):
                constants = self.start.copy()
                by_factor = is_amplitude and centre
                constants[k] = (
                    centre * np.exp(side * offset)
                    if by_factor
                    else centre + side * np.expm1(offset) * max(abs(centre), 0.1)
                )
                before, last[side] = last[side], self._shoot(constants)
                if self._course(before) != self._course(last[side]):
                    yield self._between(before, last[side])

    def _candidates(self) -> Iterator[Curve]:
        if self._is_started:
            self.progress("solve", "from the given start")
            yield from self._cuts(self._shoot(self.start), 4)
        at_origin = {s for limit in self.system.origin_plan.equation.limits.values() for s in limit.symbols("constant")}
        indices = [k for k in range(len(self.constants)) if k not in self.system.amplitudes]
        for k in sorted(indices, key=lambda k: (self.constants[k] in self.starts, self.constants[k] not in at_origin)):
            self.progress("solve", f"varying {self.constants[k].name}, for a shot that changes its course")
            for curve in self._scan(k, self.constants[k] in at_origin):
                yield from self._cuts(curve, 2)

    def _distance(self, curve: Curve) -> float:
        """From the start, in the constants that have one."""
        pairs = zip(self.constants, curve.constants, strict=True)
        moves = (
            abs(x - self.starts[s]) / max(abs(self.starts[s]), 1e-3)
            for k, (s, x) in enumerate(pairs)
            if s in self.starts and k not in self.system.amplitudes
        )
        return max(moves, default=0.0)

    def _zeros_of(self, curve: Curve) -> int:
        return sign_changes(curve.values[0], 1e-4 * self._is_fast)

    def solutions(self) -> Iterator[Curve]:
        """Those near the start as they are found; any others when the search is over, the nearest first."""
        farther: list[Curve] = []
        with suppress(_OutOfEffort):
            for candidate in self._candidates():
                if (found := self.collocation.solution_near(candidate)) is None:
                    continue
                if self._wanted_zeros not in (None, self._zeros_of(found)):
                    self.others.append(found)
                elif not self._is_started or self._distance(found) < NEAR:
                    yield found
                elif len(farther := [*farther, found]) > 2:
                    break
        yield from sorted(farther, key=self._distance)

    def failure(self) -> NotProved:
        counts = sorted(set(map(self._zeros_of, self.others)))
        others = f", only some with {' or '.join(map(str, counts))} zeros" if counts else ""
        return NotProved(
            f"the search found no solution{others}, in {min(self.shots, MOST_SHOTS)} shots from the origin (at most "
            f"{MOST_SHOTS}) and {min(self.solves, MOST_SOLVES)} solves (at most {MOST_SOLVES}). That does not show "
            "that there is none: under `unknowns`, give each a start that is good to two digits, or u(0) as `guess`"
        )
