"""From a rough solution to ū: Newton's method on all pieces at once, with a mesh and orders that follow the digits."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from math import ceil, log

import numpy as np
from flint import arb

from ...kernel import limits
from ...kernel.arithmetic.balls import working_precision
from ...kernel.arithmetic.exact import round_up
from ...kernel.errors import NotProved, Unsupported
from ...kernel.shooting.matching import Matching, approx_inverse
from ...kernel.shooting.piece import Setting
from ...kernel.shooting.profile import Profile, Series, Settings, Stride
from ...kernel.shooting.series.numbers import Unbounded
from ...kernel.stages import Progress
from .drafts import DraftEnd, DraftStep, exact, log10, moved, padded, settled_step
from .end_sizes import EndSizer, FreeModes
from .trajectories import Curve, FloatOde

FIRST_DIGITS, DIGITS_A_ROUND = 12, 16
MOST_STIFFNESS = 3.5
MOST_STALLS = 8
EVEN_DIGITS = 40  # up to here all steps have one order. Beyond, those that stiffness keeps short have fewer terms
DRAFT_TUBE = Fraction(1, 10**60)  # not 0, so that a coefficient that happens to vanish is treated as the kernel will

Guess = Callable[[Fraction], list[Fraction]]
"""The variables at a radius."""


def terms_for(digits: float) -> int:
    """A step then spans about a quarter of its radius of convergence."""
    return min(ceil(1.7 * digits) + 2, limits.MAX_ORDER)


def short(radius: float | Fraction, digits: int = 3) -> Fraction:
    return round_up(Fraction(radius), digits)


class Diverged(NotProved):
    """Newton's method has left the rough solution."""


class Refinement:
    """`digits` count from the size of the profile, which is 10^height. The pieces are accurate to so many."""

    def __init__(self, system: FloatOde, rough: Curve, progress: Progress) -> None:
        self.system, self.ode, self.progress = system, system.ode, progress
        self.constants = tuple(map(Fraction, rough.constants.tolist()))
        self.height = float(np.log10(abs(rough.values[: system.n]).max()))
        self.digits, self.achieved = float(FIRST_DIGITS), 2.0
        self.free_modes = FreeModes(Fraction(1), {})
        self.setting = self._setting()
        self.sizer = EndSizer(system, rough)
        self.origin = self.sizer.first_origin(self.setting, terms_for(self.digits), self.tolerance)
        self.tail = self.sizer.first_tail(self.setting, terms_for(self.digits), self.tolerance)
        if self.tail.series.radius <= self.origin.series.radius:
            self.tail = self.sizer.moved(self.tail, 2 * self.origin.series.radius)
        self.steps = list(self._march(self.origin.series.radius, self.tail.series.radius, self._rough_guess(rough), 6))

    @property
    def tolerance(self) -> float:
        """In log₁₀."""
        return self.height - self.digits

    @property
    def bits(self) -> int:
        return min(ceil(3.33 * (self.digits + DIGITS_A_ROUND)) + 48, limits.MAX_PRECISION)

    def _setting(self) -> Setting:
        return Setting(self.ode, self.constants, Settings(self.bits, DRAFT_TUBE))

    def _rough_guess(self, rough: Curve) -> Guess:
        spline = self.system.spline(rough)

        def guess(r: Fraction) -> list[Fraction]:
            if r < 30 * rough.radii[0]:
                return self._guess_from(self.origin)(r)
            x = np.float64(r)
            values = spline(x) if x <= rough.radii[-1] else self.system.tail.at_limit(x, rough.constants)
            return list(map(Fraction, values.tolist()))

        return guess

    def _guess_from(self, end: DraftEnd) -> Guess:
        return lambda r: list(map(exact, end.at(r).values))

    # The mesh

    def _is_accurate(self, step: DraftStep, slack: float) -> bool:
        """Far out in a fast tail, u keeps a few digits of its own, so that its sign can be told."""
        own_digits = max(step.height - 6, self.tolerance - 12)
        return _error(step) <= min(self.tolerance, own_digits) + slack

    def _is_good(self, step: DraftStep, slack: float = 0.0) -> bool:
        return self._is_accurate(step, slack) and step.stiffness <= MOST_STIFFNESS * (1 + slack / 2)

    def _line(self, start: Fraction, stop: Fraction, guess: Guess) -> Stride:
        """The tangent at the middle."""
        values, n = guess((start + stop) / 2), self.system.n
        lines = tuple((u, slope * (stop - start) / 2) for u, slope in zip(values[:n], values[n:], strict=True))
        return Stride(stop, padded(lines, terms_for(self.digits)))

    def _length_factor(self, step: DraftStep) -> float:
        """By which its length would make it just accurate enough, and just not too stiff."""
        excess = max(_error(step) - self.tolerance, -50)
        return 0.92 * min(10 ** (-excess / step.count), MOST_STIFFNESS / (step.stiffness + 1e-9))

    def _march(self, start: Fraction, end: Fraction, guess: Guess, digits: float) -> Iterator[DraftStep]:
        """Steps through the guess, each of which solves the equation to so many digits."""
        length, tries = float(start) * 0.7, 0
        while start < end:
            stop = end if length * 1.2 > end - start else start + short(length, 2)
            length, tries = float(stop - start), tries + 1
            if tries > 2 * limits.MAX_STEPS or length < 1e-14 * start:
                raise self._too_many_steps(start)
            try:
                step = DraftStep(self.setting, start, self._line(start, stop, guess))
                if step.stiffness <= 2 * MOST_STIFFNESS:
                    step = settled_step(self.setting, start, step.stride, 6)
                    factor, is_good = self._length_factor(step), self._is_good(step)
                else:
                    factor, is_good = MOST_STIFFNESS / step.stiffness, False
            except NotProved:
                factor, is_good = 0.5, False
            if not is_good:
                length *= min(max(factor, 0.35 if factor > 0.1 else 0.1), 0.75)
                continue
            yield self._settled(step, digits) if digits > 6 else step
            follows_radius = factor > 0.9 and step.stiffness < 2.5  # the singularity at 0 is what limits it
            length *= min(max(factor, 0.7), 2) * (min(float(stop / start), 1.7) if follows_radius else 1)
            start = stop

    def _settled(self, step: DraftStep, digits: float) -> DraftStep:
        """To so many digits of the whole profile."""
        return settled_step(self.setting, step.start, step.stride, digits + max(step.height - self.height, -digits))

    def _too_many_steps(self, where: Fraction) -> Unsupported:
        return Unsupported(
            f"near r = {float(where):.4g} the equation needs too many steps, or too short ones: it may be singular, "
            "jump or be undefined along this solution, or be very stiff"
        )

    def _halves(self, step: DraftStep) -> list[DraftStep]:
        middle = step.start + short(step.half, 2)
        return [DraftStep(self.setting, a, step.part(a, b)) for a, b in ((step.start, middle), (middle, step.end))]

    def _split(self, step: DraftStep, depth: int = 0) -> Iterator[DraftStep]:
        """More terms, or else halves, as far as need be. Where f is not analytic at a point, they close in on it."""
        with suppress(Unbounded):
            if self._is_good(step, slack=1.0):
                yield step
                return
        if depth > 4 * self.digits + 20 or len(self.steps) > limits.MAX_STEPS:
            raise self._too_many_steps(step.start)
        if step.count < (count := min(terms_for(self.digits), ceil(1.25 * step.count))):
            yield from self._split(DraftStep(self.setting, step.start, _padded(step, count)), depth)
            return
        for half in self._halves(step):
            with suppress(Unbounded):
                half = settled_step(self.setting, half.start, half.stride, min(self.digits, self.achieved + 6))
            yield from self._split(half, depth + 1)

    def _adapt(self) -> bool:
        """Whether anything had to change for the pieces to be good to the present digits."""
        before = self.sizes
        steps = [own for step in self.steps for own in self._split(step)]
        origin, tail = self.origin, self.tail
        self.origin = self.sizer.fitted_origin(origin, self.tolerance)
        self.tail = self.sizer.fitted_tail(tail, self.tolerance, self.free_modes)
        inner = self._from_series(origin, self.origin.series.radius, origin.series.radius)
        self.steps = [*inner, *steps, *self._from_series(tail, tail.series.radius, self.tail.series.radius)]
        if len(self.steps) > limits.MAX_STEPS:
            raise self._too_many_steps(self.tail.series.radius)
        return before != self.sizes

    @property
    def sizes(self) -> tuple[Fraction, int, Fraction]:
        return self.origin.series.radius, sum(step.count for step in self.steps), self.tail.series.radius

    def _from_series(self, end: DraftEnd, start: Fraction, stop: Fraction) -> list[DraftStep]:
        return list(self._march(start, stop, self._guess_from(end), min(self.achieved, self.digits)))

    # Newton's method

    def _rebuild(self, origin: Series, strides: list[Stride], tail: Series) -> None:
        self.setting, start, self.steps = self._setting(), origin.radius, []
        self.origin, self.tail = (
            DraftEnd(self.setting, *pair) for pair in ((origin, self.origin.plan), (tail, self.tail.plan))
        )
        for stride in strides:
            self.steps.append(DraftStep(self.setting, start, stride))
            start = stride.end

    def _terms_needed(self, step: DraftStep, digits: float) -> int:
        """By the rate at which its terms fall so far, and for a correction, whose terms fall like stiffness^k/k!."""
        if digits <= EVEN_DIGITS:
            return terms_for(digits)
        return ceil(max(step.terms_above(self.tolerance) * digits / self.digits, digits / 3)) + 12

    def _lengthen(self, digits: float) -> None:
        count = terms_for(digits)
        strides = [_padded(step, min(count, self._terms_needed(step, digits))) for step in self.steps]
        self.digits = digits
        self._rebuild(self.sizer.lengthened(self.origin, count), strides, self.tail.series)
        tail, self.tail = self.tail, self.sizer.longer_tail(self.tail, count, self.tolerance, self.free_modes)
        self.steps += self._from_series(tail, tail.series.radius, self.tail.series.radius)

    def _newton(self) -> float:
        """The digits that ū had before this step."""
        matching = Matching(self.setting, self.origin, self.steps, self.tail)
        with working_precision(self.bits):
            values, slopes = matching.equations
            unit = sum((abs(x.mid()) for x in (*values, *(step.scale for step in self.steps))), arb(0)).mid()
            offsets = approx_inverse(np.nan_to_num(slopes.mid)) @ [-float(value / unit) for value in values]
            self.constants = moved(self.constants, offsets.tolist(), unit)
            own = [offsets[columns] for columns in matching.columns]
            free = zip(self.tail.free, own[-1][self.tail.count :].tolist(), strict=False)
            self.free_modes = FreeModes(self.tail.series.radius, {part: log10(unit * x) for part, x in free})
            change = max(abs(x[: step.parts]).max() for x, step in zip(own[1:], self.steps, strict=False))
            change = max(log10(unit * float(change)), *(log10(step.scale) - 2 for step in self.steps))
            strides = [step.corrected(x, unit) for x, step in zip(own[1:], self.steps, strict=False)]
            self._rebuild(self.origin.corrected(own[0], unit), strides, self.tail.corrected(own[-1], unit))
        return self.height - change

    def refine(self, digits: float) -> None:
        """Raises Diverged, or Unsupported."""
        stalls = 0.0
        while True:
            reached = max(min(self.achieved, self.digits), 0)
            self.progress("refine", f"{reached:.0f} of {digits:.0f} digits, on {len(self.steps)} steps")
            try:
                had, before = self._newton(), self.achieved
                self.achieved = expected = min(2 * had, had + 11, self.digits + 2)
                changed = had >= -1 and self._adapt()
            except Unbounded as failure:
                raise Diverged(f"Newton's method did not converge from the rough solution: {failure}") from None
            stalls += (expected < before + 1) / (4 if changed else 1)
            if had < -1 or stalls > MOST_STALLS:
                raise Diverged("Newton's method did not converge from the rough solution")
            if self.digits >= digits and expected >= digits and not changed:
                return
            if expected >= self.digits - 4 and self.digits < digits:
                is_last = digits <= self.digits + DIGITS_A_ROUND + 6
                self._lengthen(digits if is_last else self.digits + DIGITS_A_ROUND)

    def shorten_last_step(self) -> None:
        """The slope at the start of a fast tail is known only roughly. On a long step that would hide the sign of u."""
        while self.tail.equation.fast and self.steps[-1].stiffness > 1:
            self.steps[-1:] = self._halves(self.steps[-1])

    def move_tail(self, factor: float) -> None:
        tail = self.tail
        self.tail = self.sizer.moved(tail, short(tail.series.radius * Fraction(factor)))
        self.steps += self._from_series(tail, tail.series.radius, self.tail.series.radius)

    def move_origin(self, factor: float) -> None:
        origin = self.origin
        self.origin = self.sizer.moved(origin, short(origin.series.radius * Fraction(factor)))
        self.steps[:0] = self._from_series(origin, self.origin.series.radius, origin.series.radius)

    def profile(self) -> Profile:
        """In decimals, with no more digits than count."""
        places = ceil(3 - self.tolerance)

        def stride(step: DraftStep) -> Stride:
            own = max(places - min(round(log(step.half, 10)), 0), ceil(10 - max(step.height, self.tolerance - 30)))
            return Stride(step.end, tuple(_rounded(row, own) for row in step.stride.polynomials))

        def series(end: DraftEnd) -> Series:
            return replace(end.series, polynomials=tuple(_rounded(row, places + 3) for row in end.series.polynomials))

        return Profile(
            _rounded(self.constants, places + 3), series(self.origin), tuple(map(stride, self.steps)), series(self.tail)
        )


def _error(step: DraftStep) -> float:
    """In log₁₀. A very short step leaves an error in u′ that is much larger than that in u, and is carried on."""
    return step.truncation(step.count) - min(log(64 * step.half / step.middle, 10), 0)


def _padded(step: DraftStep, count: int) -> Stride:
    """With just so many terms."""
    return Stride(step.end, tuple(own[:count] for own in padded(step.stride.polynomials, count)))


def _rounded(numbers: tuple[Fraction, ...], places: int) -> tuple[Fraction, ...]:
    return tuple(round(x, places) for x in numbers)
