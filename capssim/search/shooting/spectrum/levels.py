"""Bisects between counts until the kernel's enclosures are narrow enough."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import suppress
from fractions import Fraction

from threadpoolctl import threadpool_limits

from ....kernel.errors import NotProved
from ....kernel.interface.enclosures import Interval
from ....kernel.shooting.estimates import ShootingEstimates
from ....kernel.shooting.spectrum.counts import Count, Counts, OdeSpectrum
from ....kernel.stages import Progress, silent
from ....kernel.statement.problem import Statement
from .layouts import Layouts

DEFAULT_WIDTH = Fraction(1, 4 * 10**6)
FIRST_LEVEL = Fraction(1061, 1024)  # off the round numbers, which symmetries make eigenvalues
NARROWEST = Fraction(1, 2**50)
MOST_LEVELS = 40


class _Bisection:
    def __init__(self, counts: Counts, width: Fraction) -> None:
        self.counts, self.width, self.layouts = counts, max(width, NARROWEST), Layouts(counts, width)
        self.tried: dict[int, set[Fraction]] = defaultdict(set)

    def count(self, level: Fraction, degree: int) -> Count:
        self.tried[degree].add(level)
        return self.counts.made[degree].get(level) or self.counts.count(level, degree, self.layouts(level, degree))

    def _total(self, level: Fraction) -> Count:
        least = most = 0
        for degree in self.counts.degrees():
            if not (own := self.count(level, degree)).most:
                break
            least, most = (x + y * self.counts.multiplicity(degree) for x, y in zip((least, most), own, strict=True))
        return Count(least, most)

    def _rising(self) -> Iterator[Fraction]:
        """Up to the start of the essential spectrum, which is tried last if it is a simple fraction."""
        threshold = self.counts.threshold
        level = FIRST_LEVEL if threshold is None else min(FIRST_LEVEL, threshold - FIRST_LEVEL)
        for _ in range(MOST_LEVELS):
            yield level
            higher = level + abs(level) / 2 + FIRST_LEVEL
            if threshold is not None and threshold - level < max(min(self.width, DEFAULT_WIDTH), Fraction(1, 10**9)):
                if level < (simple := threshold.limit_denominator(1000)) <= threshold:
                    yield simple
                return
            level = higher if threshold is None else min(higher, threshold - (threshold - level) / 16)

    def top(self, wanted: int) -> Fraction:
        """A level with an exact count: of enough eigenvalues, and a positive one, if there are so many."""
        best, not_positive, failure = None, None, NotProved("δ is too large to count the eigenvalues")
        for level in self._rising():
            try:
                least, most = self._total(level)
            except NotProved as error:
                failure = error
                break
            if least == most:
                best = level
                if level > 0 and not_positive is None:
                    not_positive = least
                    with suppress(NotProved):
                        not_positive = self._total(Fraction(0)).most
                if not_positive is not None and least >= max(wanted, not_positive + 1):
                    break
        if best is None:
            raise failure
        return best

    def _brackets(self, top: Fraction) -> Iterator[tuple[int, Interval]]:
        for degree in self.counts.degrees():
            level = min(top, -FIRST_LEVEL)
            while all(count.most for count in self.counts.made[degree].values()):
                self.count(level := 4 * level, degree)
            if not (own := self.counts.brackets(degree, top)):
                return
            yield from ((degree, bracket) for bracket in own)

    def _next_level(self, degree: int, low: Fraction, high: Fraction) -> Fraction | None:
        """Where a count decided nothing, the bracket closes in on it from both sides."""
        if high - low <= (NARROWEST if low <= 0 <= high else self.width * Fraction(9, 10)):
            return None
        inside = sorted(x for x in self.tried[degree] if low < x < high)
        left, right = max((low, [*inside, high][0]), ([low, *inside][-1], high), key=lambda gap: gap[1] - gap[0])
        return (left + right) / 2 if 4 * (right - left) > high - low else None

    def _bisect(self, top: Fraction, is_wanted: Callable[[Interval], bool]) -> bool:
        """Each of those brackets once. False if none can be narrowed."""
        levels = {(self._next_level(degree, *own), degree) for degree, own in self._brackets(top) if is_wanted(own)}
        chosen = sorted((level, degree) for level, degree in levels if level is not None)
        for level, degree in chosen:
            with suppress(NotProved):
                self.count(level, degree)
        return bool(chosen)

    def narrowed(self, top: Fraction, wanted: int) -> OdeSpectrum:
        """First those that hold 0, since they decide how many are listed."""
        while self._bisect(top, lambda own: own[0] <= 0 <= own[1]):
            pass
        found = self.counts.spectrum(top, wanted)
        while self._bisect(top, lambda own: own[0] < found.eigenvalues[-1][1]):  # noqa: B023
            found = self.counts.spectrum(top, wanted)
        return found


def enclose_spectrum(
    problem: Statement,
    estimates: ShootingEstimates,
    wanted: int = 3,
    full: bool = False,
    width: Fraction | None = None,
    progress: Progress = silent,
) -> OdeSpectrum:
    """The narrowest enclosures that δ and float64 allow, if `width` is out of reach."""
    bisection = _Bisection(Counts(problem, estimates.enclosure, full), width or DEFAULT_WIDTH)
    progress("bounds", "counting zeros")
    with threadpool_limits(1):
        return bisection.narrowed(bisection.top(wanted), wanted)


def morse_index(problem: Statement, estimates: ShootingEstimates) -> int | None:
    """By one count, at 0. None if an eigenvalue may be 0. NotProved if the essential spectrum may reach below 0."""
    least, most = _Bisection(Counts(problem, estimates.enclosure), Fraction(1, 10**9)).count(Fraction(0), 0)
    return least if least == most else None
