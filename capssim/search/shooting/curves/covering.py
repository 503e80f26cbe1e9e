"""The job for one piece of a branch: prove it as one segment, or say how to split it."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction
from math import ceil, log10

import numpy as np
from threadpoolctl import threadpool_limits

from ....inputs.request import Request
from ....kernel.arithmetic.exact import round_down, round_up
from ....kernel.errors import InvalidCertificate, NotProved, Unsupported
from ....kernel.interface.segments import Fold, Segment
from ....kernel.interface.turns import check_windows
from ....kernel.shooting.curves.arcs import ARC, Arc
from ....kernel.shooting.curves.estimates import ArcEstimates
from ....kernel.shooting.matching import TubeTooWide
from ....kernel.shooting.profile import Profile, Settings
from ....kernel.stages import Progress
from ....kernel.theorems.branch import BranchCertificate, check_segment, examine_segment
from ...float_range import within_float64
from ...interface import Proof
from ...provenance import versions
from ...segments import ROOM, Piece, Proved, Unproved
from ..attempt import HEADROOM
from .fitting import MOST_TERMS, Fit
from .following import Follower
from .planning import ArcPlan, plan_branch

TERM_OVER_DELTA = 3e-5  # the first term that is left out, against δ: the rest is for the inverse
HOPELESS_RESIDUAL = 0.02  # against δ
SPARE_TERMS = (1, 4)  # for each try
WIDENINGS, NARROWEST = (1.2, 2, 8), 1e-9  # of a fold's window, over what the error of the slope needs; and in σ
ASTRAY = 0.02  # from the trace, as a length


def _fold(estimates: ArcEstimates, centre: float, half: float) -> Fold:
    start, end = Fraction(f"{centre - half:.12f}"), Fraction(f"{centre + half:.12f}")
    low, high = estimates.varied.range(start, end)
    room, digits = (high - low) / 20, len(str(int(max(abs(low), abs(high)) / (high - low)))) + 3
    return Fold(start, end, round_down(low - room, digits), round_up(high + room, digits))


def _with_folds(segment: Segment, estimates: ArcEstimates) -> Segment:
    """As `monotone`, with its folds; or as it is, if that cannot be shown."""
    slope = np.polynomial.Polynomial([float(c) for c in estimates.slope.polynomial.coeffs()] or [0.0])
    roots = sorted(x.real for x in np.atleast_1d(slope.trim().roots()) if not x.imag and abs(x) < 1)
    for widening in WIDENINGS:
        halves = [max(widening * float(estimates.slope.error) / abs(slope.deriv()(x)), NARROWEST) for x in roots]
        if all(half < 1 for half in halves):
            folds = tuple(_fold(estimates, *window) for window in zip(roots, halves, strict=True))
            try:
                check_windows(estimates.varied, estimates.slope, folds)
            except NotProved:
                continue
            return replace(segment, monotone=True, folds=folds)
    return segment


@dataclass(frozen=True)
class CoveringPlan(ArcPlan):
    def could_hold(self, saved: BranchCertificate) -> bool:
        segment = saved.segments[0]
        if saved.along != ARC or not all(isinstance(s, Fraction) for s in (segment.start, segment.end)):
            return False
        ends = segment.terms[0].origin, segment.terms[0].tail
        weights = tuple(tuple(own.weight for own in end.remainders) for end in ends)
        is_alike = (tuple(end.radius for end in ends), weights) == (self.ends.radii, self.ends.weights)
        return is_alike and segment.settings.sections == (self.section(segment.start), self.section(segment.end))

    def lies_on_trace(self, saved: BranchCertificate) -> bool:
        segment = saved.segments[0]
        start = [
            sum(term.constants[k] * (-1) ** n for n, term in enumerate(segment.terms))
            for k in range(len(self.ode.unknowns))
        ]
        return self.distance(start, self.length_at(segment.start)) < ASTRAY

    def cover(self, piece: Piece, saved: BranchCertificate | None, progress: Progress) -> Proved | Unproved:
        try:
            with within_float64():
                return (saved and self._checked_again(saved)) or self._proved(piece)
        except Unsupported as failure:
            return Unproved(str(failure), 1)
        except NotProved as failure:
            return Unproved(str(failure))

    def _checked_again(self, saved: BranchCertificate) -> Proved | None:
        try:
            segment, details = examine_segment(saved, 0)
        except InvalidCertificate:
            return None
        return Proved(replace(saved, segments=(segment,)), details) if self.lies_on_trace(saved) else None

    def _with_shared_ends(self, term: Profile) -> Profile:
        origin, tail = (
            replace(
                end, remainders=tuple(replace(own, weight=k) for own, k in zip(end.remainders, weights, strict=True))
            )
            for end, weights in zip((term.origin, term.tail), self.ends.weights, strict=True)
        )
        return replace(term, origin=origin, tail=tail)

    def _terms(self, fit: Fit, places: int) -> tuple[Profile, ...]:
        terms = list(map(self._with_shared_ends, fit.rounded(places)))
        if (pinned := Arc(terms, fit.sections).pinned) is not None:
            even = [(pinned[1] + pinned[0]) / 2, (pinned[1] - pinned[0]) / 2, *[Fraction(0)] * len(terms)]
            terms = [replace(term, constants=(*term.constants[:-1], x)) for term, x in zip(terms, even, strict=False)]
        return tuple(terms)

    def _proved(self, piece: Piece) -> Proved | Unproved:
        sections, middle = (self.section(piece.start), self.section(piece.end)), float(np.mean(self.lengths(piece)))
        delta = min(self.delta, piece.delta or self.delta)
        digits = self.digits + log10(self.delta / delta)
        follower = Follower(
            self.ode, self.nearest(middle), Arc((), sections).section(Fraction(0)), digits, self.ends.radii
        )
        follower.settle(digits, keeps_ends=True)
        fit, tolerance = Fit(follower, sections), float(delta) * TERM_OVER_DELTA
        fit.start()
        if (count := fit.terms_needed(tolerance) or 0) == 0:
            return Unproved("ū changes too fast along it", fit.parts_needed(tolerance), is_failure=False)
        settings = Settings(follower.bits, self.tube, sections=sections)
        for terms in dict.fromkeys(min(count + spare, MOST_TERMS) for spare in SPARE_TERMS):
            fit.extend(terms)
            if (residual := fit.shorten_steps(10 * tolerance)) > HOPELESS_RESIDUAL * delta:
                return Unproved(f"the residual of ū is {residual:.2g}")
            outcome = self._segment(piece, self._terms(fit, ceil(4 - log10(tolerance))), settings, delta)
            if isinstance(outcome, Proved):
                break
        return outcome

    def _segment(
        self, piece: Piece, terms: tuple[Profile, ...], settings: Settings, delta: Fraction
    ) -> Proved | Unproved:
        try:
            estimates = self.family.estimate(terms, settings)
        except TubeTooWide:
            settings = replace(settings, tube=settings.tube / 100 ** (1 + piece.failures // 2))
            estimates = self.family.estimate(terms, settings)
        if (found := round_up(estimates.delta * HEADROOM, 3)) > min(delta, settings.tube / ROOM):
            return Unproved(f"δ is {float(found):.2g}")
        segment = _with_folds(Segment(piece.start, piece.end, terms, settings, None, found, settings.tube), estimates)
        problem = self.request.problem
        claims = problem.strongest_claims(estimates)
        certificate = BranchCertificate(
            problem, ARC, (segment,), False, found, settings.tube, None, None, claims, versions()
        )
        check_segment(certificate, 0, estimates)
        return Proved(certificate, estimates.details)


def covering_plan(request: Request, prove: Callable[[Request, Progress], Proof], progress: Progress) -> CoveringPlan:
    """`prove` finds a single solution."""
    with threadpool_limits(1), within_float64():  # one thread, so that ū does not depend on the number of cores
        return plan_branch(request, prove, progress, CoveringPlan)
