"""A rough solution: from the given start, from where shots change their course, or from the shapes of both ends."""

from collections.abc import Callable, Iterator, Mapping
from contextlib import suppress
from itertools import zip_longest
from math import inf, log

import numpy as np

from ...kernel.errors import NotProved
from ...kernel.stages import Progress
from ...kernel.statement.expression import Symbol
from .collocation import Collocation
from .courses import CLOSE_FIT, Courses
from .shapes import blends, plateaus
from .trajectories import Curve, FloatOde, sign_changes

MOST_SHOTS, MOST_SOLVES = 500, 150
NEAR = 0.06  # of a start that is good to two digits, with room for the crude tail of a rough solution
_NEAR_OFFSETS = [0.015, 0.05, 0.1, 0.2, 0.35, 0.5]
_FAR_OFFSETS = [0.7 * k for k in range(1, 13)] + [10, 12, 15, 19, 24, 30, 38, 48]  # in the logarithm of an amplitude


class _OutOfEffort(Exception):
    pass


class FirstSolution:
    """`starts` has some of the constants. `zeros` is the count that the first component must have, if any."""

    def __init__(self, system: FloatOde, starts: Mapping[Symbol, float], zeros: int | None, progress: Progress) -> None:
        self.system, self.progress, self.constants = system, progress, system.ode.constants
        self.start = np.array([starts.get(symbol, 1.0) for symbol in self.constants])
        self.aims = [k for k in range(len(self.constants)) if k not in system.amplitudes]  # they fix a shot
        self.started = [k for k in self.aims if self.constants[k] in starts]
        self.is_started = self.started == self.aims
        at_origin = {s for limit in system.origin_plan.equation.limits.values() for s in limit.symbols("constant")}
        self.heights = [k for k in self.aims if self.constants[k] in at_origin]
        self.is_fast = next(iter(system.ode.tail.values())) is None
        self.zeros = 0 if zeros is None and self.is_fast and not self.is_started else zeros
        self.shots = self.solves = 0
        self.courses = Courses(system, self.zeros if self.is_fast else None, self._spend_shot)
        self.collocation = Collocation(system, self._spend_solve)
        self.others: list[Curve] = []  # solutions with other zeros than were asked for
        self.farther: list[Curve] = []  # solutions that are not near the start

    def _spend_solve(self) -> None:
        if self.solves == MOST_SOLVES:
            raise _OutOfEffort
        self.solves += 1

    def _spend_shot(self) -> None:
        if self.shots == MOST_SHOTS:
            raise _OutOfEffort
        self.shots += 1

    # Curves from which collocation starts

    def _cuts(self, curve: Curve, most: int) -> list[Curve]:
        """The curve, cut where it is nearest its tail; then farther out, and farther in."""
        if len(curve.radii) < 8:
            return []
        fits = self.courses.fits(curve)
        best = curve.radii[np.argmax(fits <= max(fits.min(), CLOSE_FIT / 4))]
        radii = [best * factor for factor in (1, 1.5, 0.7, 2.2) if best * factor <= curve.radii[-1]]
        return [curve.up_to(radius) for radius in radii[:most]]

    def _from_the_start(self) -> Iterator[Curve]:
        self.progress("solve", "from the given start")
        self._spend_shot()
        yield from self._cuts(self.system.shoot(self.start), 4)

    def _walk(self, k: int, values: list[float]) -> Iterator[Iterator[Curve]]:
        """For each value of one constant after the first, the shots between it and the one before."""
        before = None
        for value in values:
            if before is not None and self.distance(before.curve) > min(map(self.distance, self.farther), default=inf):
                return
            shot = self.courses.shot(np.where(np.arange(len(self.start)) == k, value, self.start))
            if before is not None:
                pair = [before, shot]
                if k not in self.started:  # then the simplest solution is wanted, and not the nearest
                    pair.sort(key=lambda own: (own.course.escapes, own.course.crossings))
                yield self.courses.between(pair[0], pair[1])
            before = shot

    def _outward(self, k: int, centre: float) -> Iterator[Curve]:
        """Up and down in turn: by factors for a height, and by growing steps for any other constant."""
        offsets = np.array([0, *_NEAR_OFFSETS * (k in self.started), *_FAR_OFFSETS])
        if k in self.heights and centre:
            ways = [centre * np.exp(side * offsets) for side in (1, -1)]
        else:
            ways = [centre + side * np.expm1(offsets[offsets < 10]) * (abs(centre) or 0.1) for side in (1, -1)]
        for pair in zip_longest(*(self._walk(k, way.tolist()) for way in ways), fillvalue=()):
            for curve in (curve for found in pair for curve in found):
                yield from self._cuts(curve, 2)

    def _scans(self, sign: int) -> Iterator[Curve]:
        """Constants with no start come first, and heights before others."""
        for k in sorted(
            self.aims if sign > 0 else self.heights, key=lambda k: (k in self.started, k not in self.heights)
        ):
            self.progress("solve", f"varying {self.constants[k].name}, for a shot that changes its course")
            yield from self._outward(k, sign * self.start[k])

    def _shapes(self, shapes: Callable[[FloatOde, np.ndarray, list[int]], Iterator[Curve]]) -> Iterator[Curve]:
        for curve in shapes(self.system, self.start, [k for k in self.heights if k not in self.started]):
            self.progress("solve", f"from a rough shape of height {abs(curve.values[0]).max():.2g}")
            yield curve

    def _candidates(self) -> Iterator[Curve]:
        """Bisection finds one constant. With a system's several, it is the last resort."""
        if self.is_started:
            yield from self._from_the_start()
        if not self.zeros:
            yield from self._shapes(plateaus)
        ways = [self._scans(1), self._scans(-1), self._shapes(blends)]
        if self.system.n > 1:
            ways = [] if self.farther else [self._shapes(blends), self._scans(1)]
        for way in ways:
            yield from way
            if self.farther:
                return

    # Solutions

    def distance(self, curve: Curve) -> float:
        """From the start, in the constants that have one: about the logarithm of their ratio."""
        moves = [0.0]
        for k in self.started:
            x, start = curve.constants[k], self.start[k]
            moves.append(abs(log(x / start)) if x * start > 0 else abs(x - start) / (abs(start) or 1) + bool(start))
        return max(moves)

    def remark(self, curve: Curve) -> str | None:
        """For a solution that is not the one at the start."""
        if not self.is_started or self.distance(curve) < NEAR:
            return None
        pairs = (f"{self.constants[k].name} = {curve.constants[k]:.4g}, not {self.start[k]:.4g}" for k in self.started)
        return f"the search found no solution at the start; the nearest that it found has {'; '.join(pairs)}"

    def _zeros_of(self, curve: Curve) -> int:
        """The last values of a fast tail are noise."""
        if self.is_fast:
            curve = curve.up_to(curve.radii[np.flatnonzero(self.system.misfit(curve) > 1e-3).max(initial=0)])
        return sign_changes(curve.values[0], 1e-12)

    def _is_level(self, curve: Curve) -> bool:
        """Whether it is a constant, such as the false vacuum itself. That is proved only if it is the start."""
        values = curve.values[: self.system.n]
        return bool(np.ptp(values, axis=1).max() < 1e-7 * abs(values).max())

    def solutions(self) -> Iterator[Curve]:
        """Those near the start as they are found; any others when the search is over, the nearest first."""
        with suppress(_OutOfEffort):
            for candidate in self._candidates():
                found = self.collocation.solution_near(candidate)
                if found is None or (self._is_level(found) and not (self.is_started and self.distance(found) < NEAR)):
                    continue
                if self.zeros not in (None, self._zeros_of(found)):
                    self.others.append(found)
                elif not self.is_started or self.distance(found) < NEAR:
                    yield found
                else:
                    self.farther.append(found)
        yield from sorted(self.farther, key=self.distance)

    def failure(self) -> NotProved:
        counts = sorted(set(map(self._zeros_of, self.others)))
        others = f", only some with {' or '.join(map(str, counts))} zeros" if counts else ""
        return NotProved(
            f"the search found no solution{others}, in {self.shots} shots from the origin (at most {MOST_SHOTS}) and "
            f"{self.solves} solves (at most {MOST_SOLVES}). That does not show that there is none: under `unknowns`, "
            "give each a start that is good to two digits, or u(0) as `guess`"
        )
