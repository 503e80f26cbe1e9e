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
from .drafts import DraftEnd, DraftStep, log10, moved, padded, settled_step
from .end_sizes import EndSizer, FreeModes
from .trajectories import Curve, FloatOde

FIRST_DIGITS, DIGITS_A_ROUND = 12, 16
MOST_STIFFNESS = 3.5
MOST_STALLS = 8
_DRAFT_TUBE = Fraction(1, 10**60)  # not 0, so that a coefficient that happens to vanish is treated as the kernel will

Guess = Callable[[float], np.ndarray]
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
        self.steps = list(self._march(self.origin.series.radius, self.tail.series.radius, self._rough_guess(rough)))

    @property
    def tolerance(self) -> float:
        """In log₁₀."""
        return self.height - self.digits

    @property
    def bits(self) -> int:
        return min(ceil(3.33 * (self.digits + DIGITS_A_ROUND)) + 48, limits.MAX_PRECISION)

    def _setting(self) -> Setting:
        return Setting(self.ode, self.constants, Settings(self.bits, _DRAFT_TUBE))

    def _rough_guess(self, rough: Curve) -> Guess:
        spline = self.system.spline(rough)

        def guess(r: float) -> np.ndarray:
            if r < 30 * rough.radii[0]:
                return self._guess_from(self.origin)(r)
            return spline(r) if r <= rough.radii[-1] else self.system.tail.at_limit(r, rough.constants)

        return guess

    def _guess_from(self, end: DraftEnd) -> Guess:
        return lambda r: np.array([float(value) for value in end.at(Fraction(r)).values])

    # The mesh

    def _is_good(self, step: DraftStep, count: int, slack: float = 0.0) -> bool:
        """Far out in a fast tail, u keeps a few digits of its own, so that its sign can be told."""
        truncation = step.truncation(count)
        is_small = truncation <= min(self.tolerance, max(step.height - 6, self.tolerance - 12)) + slack
        return is_small and step.stiffness <= MOST_STIFFNESS * (1 + slack / 2)

    def _march(self, start: Fraction, end: Fraction, guess: Guess) -> Iterator[DraftStep]:
        count, length, tries = terms_for(self.digits), float(start) * 0.7, 0
        while start < end:
            stop = end if length * 1.2 > end - start else start + short(length, 2)
            half, values = float(stop - start) / 2, guess(float(start + stop) / 2).reshape(2, -1)
            stride = Stride(
                stop, padded(tuple((Fraction(u), Fraction(du * half)) for u, du in values.T.tolist()), count)
            )
            if (tries := tries + 1) > 4 * limits.MAX_STEPS or half < 1e-14 * start:
                raise self._too_many_steps(start)
            try:
                step = settled_step(self.setting, start, stride, 6)
                excess, stiffness = step.truncation(count) - self.tolerance, step.stiffness
            except (Unbounded, NotProved):
                length = half
                continue
            factor = min(10 ** (-max(excess, -50) / count), MOST_STIFFNESS / (stiffness + 1e-9)) * 0.92
            if self._is_good(step, count):
                yield step
                length, start = (
                    2
                    * half
                    * min(max(factor, 0.7), 2)
                    * min(float(stop / start), 1.7) ** (factor > 0.9 and stiffness < 2.5),
                    stop,
                )
            else:
                length = 2 * half * min(max(factor, 0.35), 0.75)

    def _too_many_steps(self, where: Fraction) -> Unsupported:
        return Unsupported(
            f"near r = {float(where):.4g} the equation needs too many steps, or too short ones: it may be singular, "
            "jump or be undefined along this solution, or be very stiff"
        )

    def _split(self, step: DraftStep, count: int, depth: int = 0) -> Iterator[DraftStep]:
        """Halves, as far as need be. Where f is not analytic at a point, they close in on it."""
        with suppress(Unbounded):
            if self._is_good(step, count, slack=1.0):
                yield step
                return
        if depth > 4 * self.digits + 20 or len(self.steps) > limits.MAX_STEPS:
            raise self._too_many_steps(step.start)
        middle = step.start + short(step.half, 2)
        for start, end in ((step.start, middle), (middle, step.end)):
            half = DraftStep(self.setting, start, step.part(start, end))
            with suppress(Unbounded):
                half = settled_step(self.setting, start, half.stride, self.digits)
            yield from self._split(half, count, depth + 1)

    def _adapt(self) -> bool:
        """Whether anything had to change for the pieces to be good to the present digits."""
        before, count = (self.origin.series.radius, len(self.steps), self.tail.series.radius), terms_for(self.digits)
        steps = [own for step in self.steps for own in self._split(step, count)]
        origin, tail = self.origin, self.tail
        self.origin = self.sizer.fitted_origin(origin, self.tolerance)
        self.tail = self.sizer.fitted_tail(tail, self.tolerance, self.free_modes)
        inner = self._from_series(origin, self.origin.series.radius, origin.series.radius)
        self.steps = [*inner, *steps, *self._from_series(tail, tail.series.radius, self.tail.series.radius)]
        if len(self.steps) > limits.MAX_STEPS:
            raise self._too_many_steps(self.tail.series.radius)
        return before != (self.origin.series.radius, len(self.steps), self.tail.series.radius)

    def _from_series(self, end: DraftEnd, start: Fraction, stop: Fraction) -> list[DraftStep]:
        return list(self._march(start, stop, self._guess_from(end)))

    # Newton's method

    def _rebuild(self, origin: Series, strides: list[Stride], tail: Series) -> None:
        self.setting, start, self.steps = self._setting(), origin.radius, []
        self.origin, self.tail = (
            DraftEnd(self.setting, *pair) for pair in ((origin, self.origin.plan), (tail, self.tail.plan))
        )
        for stride in strides:
            self.steps.append(DraftStep(self.setting, start, stride))
            start = stride.end

    def _lengthen(self, digits: float) -> None:
        self.digits, count = digits, terms_for(digits)
        strides = [replace(step.stride, polynomials=padded(step.stride.polynomials, count)) for step in self.steps]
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
        stalls = 0
        while True:
            self.progress(
                "refine", f"{min(self.achieved, self.digits):.0f} of {digits:.0f} digits, on {len(self.steps)} steps"
            )
            try:
                had = self._newton()
                changed = self._adapt()
            except Unbounded as failure:
                raise Diverged(f"Newton's method did not converge from the rough solution: {failure}") from None
            expected = min(2 * had, had + 11, self.digits + 2)
            stalls += expected < self.achieved + 1 and not changed
            if had < -1 or stalls > MOST_STALLS:
                raise Diverged("Newton's method did not converge from the rough solution")
            self.achieved = expected
            if self.digits >= digits and expected >= digits and not changed:
                return
            if expected >= self.digits - 4 and self.digits < digits:
                self._lengthen(
                    min(self.digits + DIGITS_A_ROUND, digits) if digits > self.digits + DIGITS_A_ROUND + 6 else digits
                )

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


def _rounded(numbers: tuple[Fraction, ...], places: int) -> tuple[Fraction, ...]:
    return tuple(round(x, places) for x in numbers)
