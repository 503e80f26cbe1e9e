"""The kernel's pieces without their error bounds, and Newton's method on one of them."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import cached_property

import numpy as np
from flint import arb, arb_poly

from ...kernel.arithmetic.balls import ball, working_precision
from ...kernel.shooting.ends import End
from ...kernel.shooting.piece import Setting
from ...kernel.shooting.profile import Polynomials, Series, Stride
from ...kernel.shooting.series.models import size
from ...kernel.shooting.series.numbers import Unbounded
from ...kernel.shooting.steps import Step
from .modes import EndPlan

MOST_ITERATIONS, DIGITS_AN_ITERATION = 12, 10  # the second is what a correction in float64 surely gains


def exact(value: arb) -> Fraction:
    """Its midpoint."""
    if not value.is_finite():
        raise Unbounded("Newton's method has diverged")
    mantissa, exponent = map(int, value.mid().man_exp())
    return Fraction(mantissa << exponent) if exponent >= 0 else Fraction(mantissa, 1 << -exponent)


def moved(coefficients: Sequence[Fraction], changes: Iterable[float], unit: arb) -> tuple[Fraction, ...]:
    """At the working precision."""
    return tuple(exact(ball(c) + unit * change) for c, change in zip(coefficients, changes, strict=False))


def padded(polynomials: Polynomials, count: int) -> Polynomials:
    return tuple((*own, *[Fraction(0)] * (count - len(own))) if own else own for own in polynomials)


def log10(value: arb) -> float:
    """Of its upper end, which may be past float64."""
    return -np.inf if value.is_zero() else float(value.abs_upper().log()) / np.log(10) if value.is_finite() else np.inf


class DraftStep(Step):
    def __init__(self, setting: Setting, start: Fraction, stride: Stride) -> None:
        super().__init__(setting, start, stride)
        self.stride = stride

    @property
    def count(self) -> int:
        return len(self.stride.polynomials[0])

    def terms_above(self, tolerance: float) -> int:
        """How many terms it has up to the last whose log₁₀ is above the tolerance."""
        with working_precision():
            least = arb(10) ** tolerance
            is_large = [any(abs(own[k]) > least for own in self.polynomials[: self.parts]) for k in range(self.count)]
        return max((k + 1 for k, holds in enumerate(is_large) if holds), default=0)

    @cached_property
    def errors(self) -> np.ndarray:
        return np.zeros((self.size, self.flow.mid.shape[2]))

    def corrected(self, offsets: np.ndarray, unit: arb) -> Stride:
        """By the linearised flow from these offsets, which also removes the residual."""
        with working_precision(self.setting.centre.bits):
            changes = self.flow.mid[: self.parts] @ np.append(offsets, float(self.scale / unit))
            pairs = zip(self.stride.polynomials, changes.tolist(), strict=True)
            return Stride(self.end, tuple(moved(own, change, unit) for own, change in pairs))

    def truncation(self, count: int) -> float:
        """log₁₀ of the part of the residual that a polynomial with so many terms cannot remove."""
        with working_precision():
            return max(log10(size(own.polynomial.right_shift(count - 2)) / count + own.error) for own in self.residuals)

    @cached_property
    def height(self) -> float:
        """log₁₀ of the size of u."""
        with working_precision():
            return max(log10(size(own)) for own in self.polynomials[: self.parts])

    @cached_property
    def stiffness(self) -> float:
        """About the logarithm of Gronwall's factor."""
        coefficients, distances = self._linear
        rates, n = np.nan_to_num(np.abs(coefficients).sum(axis=(0, 3)) + distances, posinf=1e300), self.parts
        generator = np.block([[np.zeros((n, n)), np.eye(n)], [rates[:, : 2 * n]]])
        return float(np.abs(np.linalg.eigvals(generator)).max())

    def part(self, start: Fraction, end: Fraction) -> Stride:
        """The same polynomials, on another interval."""
        with working_precision(self.setting.centre.bits):
            inner = self.setting.centre.polynomial(
                [((start + end) / 2 - self.middle) / self.half, (end - start) / 2 / self.half]
            )
            shifted: list[arb_poly] = [own(inner) for own in self.polynomials[: self.parts]]
            return Stride(end, tuple(tuple(exact(own[k]) for k in range(self.count)) for own in shifted))


def settled_step(setting: Setting, start: Fraction, stride: Stride, digits: float) -> DraftStep:
    """The Taylor polynomials through the same value and slope at the middle. Each iteration doubles their order."""
    step, count = DraftStep(setting, start, stride), len(stride.polynomials[0])
    for _ in range(MOST_ITERATIONS + int(digits) // DIGITS_AN_ITERATION):
        with working_precision():
            low = max(log10(size(own.polynomial.truncate(count - 2))) for own in step.residuals)
        if low < max(step.height - digits, step.truncation(count) - 1) or low == -np.inf:
            break
        step = DraftStep(setting, start, step.corrected(np.zeros(step.flow.mid.shape[2] - 1), step.scale))
    return step


class DraftEnd(End):
    def __init__(self, setting: Setting, series: Series, plan: EndPlan) -> None:
        super().__init__(setting, series, plan.expansion)
        self.plan = plan

    @cached_property
    def errors(self) -> dict[str, np.ndarray]:
        return {name: np.zeros((3, self.width)) for name in self.remainders}

    def corrected(self, offsets: np.ndarray, unit: arb) -> Series:
        changes = iter(offsets.tolist())
        with working_precision(self.setting.centre.bits):
            return replace(self.series, polynomials=tuple(moved(own, changes, unit) for own in self.series.polynomials))

    def newton_step(self) -> tuple[np.ndarray, arb]:
        """For its conditions alone, with the constants and the free coefficients as they are."""
        values, slopes = self.conditions
        with working_precision(self.setting.centre.bits):
            unit = sum((abs(value.mid()) for value in values), arb(0)).mid()
            if unit.is_zero():
                return np.zeros(self.count), unit
            matrix, sides = slopes.mid[:, : self.count], [-float(value / unit) for value in values]
        rows = 1 / (abs(matrix).max(axis=1) + 1e-300)
        if len(matrix) == self.count:
            return np.linalg.solve(matrix * rows[:, None], sides * rows), unit
        return np.linalg.lstsq(matrix * rows[:, None], sides * rows, rcond=None)[0], unit


def settled_end(setting: Setting, series: Series, plan: EndPlan, digits: float) -> DraftEnd:
    """With the coefficients that the equation gives. Raises Unbounded where the radius is too far from the end."""
    end = DraftEnd(setting, series, plan)
    for _ in range((MOST_ITERATIONS + int(digits) // DIGITS_AN_ITERATION) * bool(end.count)):
        offsets, unit = end.newton_step()
        if log10(unit * float(abs(offsets).max())) < -digits:
            break
        end = DraftEnd(setting, end.corrected(offsets, unit), plan)
        if log10(unit * float(abs(offsets).max())) < 11 - digits < -11:  # the next step would be too small to count
            break
    return end


def at_radius(series: Series, radius: Fraction) -> Series:
    """The same functions of r, at the working precision."""
    factor = ball(radius / series.radius) ** ball(series.power)
    polynomials = tuple(tuple(exact(ball(a) * factor**k) for k, a in enumerate(own)) for own in series.polynomials)
    return replace(series, radius=radius, polynomials=polynomials)
