"""The Taylor polynomial of ū in σ, by Newton's method on the kernel's own pieces. Each step doubles its degree."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from fractions import Fraction
from math import ceil

import numpy as np
from flint import arb

from ....kernel.arithmetic.balls import working_precision
from ....kernel.shooting.curves.arcs import Arc, combined, spans_of
from ....kernel.shooting.matching import Matching, approx_inverse_along
from ....kernel.shooting.piece import Setting
from ....kernel.shooting.profile import Profile, Section, Series, Settings, Stride
from ....kernel.shooting.tables import enclose, padded, product, split
from ..drafts import DraftEnd, DraftStep, moved
from ..refining import DRAFT_TUBE, short
from .following import Follower

STAGES, MOST_TERMS = (2, 4, 8), 16
WORTH_HALVING = 8  # what the last halving of a step must have gained, for another


def _setting(follower: Follower, arc: Arc) -> Setting:
    settings = Settings(follower.bits, DRAFT_TUBE)
    return Setting(follower.ode, arc.profile.constants, settings, spans_of(*arc.sections), len(arc.terms))


def _halves(setting: Setting, start: Fraction, strides: Sequence[Stride]) -> list[tuple[Fraction, list[Stride]]]:
    """Of one step, which each term has a stride for."""
    steps = [DraftStep(setting, start, stride) for stride in strides]
    middle = start + short(steps[0].half, 2)
    return [(a, [step.part(a, b) for step in steps]) for a, b in ((start, middle), (middle, steps[0].end))]


def _corrected(follower: Follower, arc: Arc) -> list[Profile]:
    """By one step, for all of its terms."""
    profile, count, setting = arc.profile, len(arc.terms), _setting(follower, arc)
    origin, tail = (
        DraftEnd(setting, profile.origin, follower.origin.plan),
        DraftEnd(setting, profile.tail, follower.tail.plan),
    )
    steps = [DraftStep(setting, start, stride) for start, stride in zip(profile.nodes, profile.steps, strict=False)]
    matching = Matching(setting, origin, steps, tail)
    with working_precision(follower.bits):
        values, slopes = matching.equations
        unit = sum((x.abs_upper() for x in (*values, *(step.scale for step in steps))), arb(0)).mid()
        offsets = product(approx_inverse_along(slopes), enclose([[-value / unit] for value in values]))[:, 0]
        own = [offsets[columns] for columns in matching.columns]
        flows = [product(x.flow[: x.parts], x.with_residual(y, unit)) for x, y in zip(steps, own[1:], strict=False)]
        changes = (padded(split(x)[0], count) for x in (offsets, own[0], *flows, own[-1]))
        return [_moved(term, change, unit) for term, *change in zip(arc.terms, *changes, strict=True)]


def _moved(term: Profile, changes: list[np.ndarray], unit: arb) -> Profile:
    """`changes` are for the constants, and then for each piece."""

    def end(series: Series, change: np.ndarray) -> Series:
        numbers = iter(change.tolist())
        return replace(series, polynomials=tuple(moved(row, numbers, unit) for row in series.polynomials))

    def step(stride: Stride, change: np.ndarray) -> Stride:
        rows = zip(stride.polynomials, change[:, :, 0].tolist(), strict=True)
        return Stride(stride.end, tuple(moved(row, numbers, unit) for row, numbers in rows))

    constants, origin, *steps, tail = changes
    ends = end(term.origin, origin), end(term.tail, tail)
    return Profile(
        moved(term.constants, constants.tolist(), unit), ends[0], tuple(map(step, term.steps, steps)), ends[1]
    )


def _size(term: Profile) -> float:
    """As the tube measures it, by the first coefficients of each piece."""
    rows = [term.constants, *(row[:6] for end in (term.origin, term.tail) for row in end.polynomials)]
    for start, step in zip(term.nodes, term.steps, strict=False):
        rows += [(row[0], *(x * 2 / (step.end - start) for x in row[1:4])) for row in step.polynomials]
    return max(abs(float(x)) for row in rows for x in row) + 1e-300


class Fit:
    """Of the solutions whose planes run between two sections. The follower is at the middle one."""

    def __init__(self, follower: Follower, sections: tuple[Section, Section]) -> None:
        self.follower, self.sections, self.terms = follower, sections, [follower.profile()]

    def extend(self, count: int) -> None:
        zero = combined(self.terms[:1], lambda _: Fraction(0))
        self.terms = _corrected(self.follower, Arc([*self.terms, *[zero] * (count - len(self.terms))], self.sections))

    def start(self) -> None:
        """With enough terms to tell how fast they fall."""
        for count in STAGES:
            self.extend(count)

    def ratio(self) -> float:
        """From the last two terms, since one may happen to be small."""
        sizes, last = list(map(_size, self.terms)), len(self.terms) - 1
        first = last // 2
        return max((sizes[k] / sizes[first]) ** (1 / (k - first)) for k in (last, last - 1) if k > first)

    def next_size(self, count: int) -> float:
        """About that of the first term that so many leave out."""
        ratio, known = self.ratio(), len(self.terms)
        return max(_size(self.terms[k]) * ratio ** (count - k) for k in (known - 2, known - 1))

    def terms_needed(self, tolerance: float) -> int | None:
        return next(
            (count for count in range(len(self.terms), MOST_TERMS + 1) if self.next_size(count) <= tolerance), None
        )

    def parts_needed(self, tolerance: float) -> int:
        return min(max(ceil((self.next_size(MOST_TERMS) / tolerance) ** (1 / MOST_TERMS) * 1.05), 2), 8)

    def shorten_steps(self, tolerance: float) -> float:
        """Where f varies faster in σ than ū does, a shorter step has a smaller residual. Returns the largest."""
        setting, largest = _setting(self.follower, Arc(self.terms, self.sections)), 0.0

        def shortened(start: Fraction, strides: Sequence[Stride], before: float) -> Iterator[Sequence[Stride]]:
            nonlocal largest
            rows = zip(*(stride.polynomials for stride in strides), strict=True)
            varying = Stride(strides[0].end, tuple(tuple(zip(*own, strict=True)) for own in rows))
            if tolerance < (size := float(DraftStep(setting, start, varying).scale)) < before / WORTH_HALVING:
                for half in _halves(setting, start, strides):
                    yield from shortened(*half, size)
            else:
                largest = max(largest, size)
                yield strides

        steps = zip(self.terms[0].nodes, zip(*(term.steps for term in self.terms), strict=True), strict=False)
        found = [own for start, strides in steps for own in shortened(start, strides, np.inf)]
        self.terms = [replace(term, steps=own) for term, own in zip(self.terms, zip(*found, strict=True), strict=True)]
        return largest

    def rounded(self, places: int) -> Sequence[Profile]:
        """The first term keeps the digits of its smallest steps, where the sign of a fast tail is read."""
        first = combined(self.terms[:1], lambda own: round(own[0], places + 20))
        return [first, *(combined([term], lambda own: round(own[0], places)) for term in self.terms[1:])]
