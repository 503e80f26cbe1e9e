"""The job for one piece of a branch: prove it as one segment, or say how to split it."""

from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from math import ceil, log2
from time import monotonic

import numpy as np

from ...kernel import limits
from ...kernel.arithmetic.exact import round_down, round_up
from ...kernel.errors import ErrorTooLarge, InvalidCertificate, NotProved, Unsupported
from ...kernel.interface.segments import Segment
from ...kernel.spectral.panels.method import PanelEstimates
from ...kernel.spectral.settings import PANELS, Settings
from ...kernel.stages import Progress, silent
from ...kernel.theorems.branch import BranchCertificate, check_segment, examine_segment
from ..float_range import OutOfRange, within_float64
from ..rounds import Attempt
from ..segments import ROOM, Proved, Unproved
from ..spectral.galerkin.inverse_size import first_inverse, grown_inverse
from ..spectral.galerkin.resolution import scale_for
from ..spectral.galerkin.trial_space import Space
from ..spectral.sizing.attempt import SMALL_PROFILE
from ..spectral.sizing.best_radii import HEADROOM, with_slack
from ..spectral.sizing.choose_claims import strongest_claims
from ..spectral.sizing.methods import greatest_radius, least_radius
from .fitting import ASTRAY, CORNER_N, Fit, Fitter, guess_between, guides_for
from .outline import Outline
from .planning import Piece, Plan
from .splitting import even_cuts, has_tight_ranges, is_cheaper_in_halves, widest_by_degree
from .windows import cuts_at_turns, ends_at_rest, with_folds

DEFAULT_DELTA, HARMONICS_DELTA, CORNER_DELTA = 1e-8, 1e-5, 1e-4
COARSEST = 1e-4  # of ‖Lu‖: the error of ū, however large a δ is asked for
FOLD_SHARE, LARGE_FOLD = 0.3, 10  # of δ: the error of the constant at a fold, which is relative past the second
# δ over the error of ū that is aimed for. More saves second runs, and is dear with a corner or many harmonics.
MARGIN, COSTLY_MARGIN = 8, 4
SPARE_BITS = 7
LEAST_GAIN = 0.8  # a fit whose error is not lower by this factor has met the limits
CORNER_GAIN = 0.3  # the most that is asked of one step past the short budget, where each digit is dear
# Above the first Z₁ the inverse grows, towards the second. With many harmonics each further run is dear.
Z1_RANGE, HARMONICS_Z1_RANGE = (Fraction(4, 5), Fraction(3, 5)), (Fraction(19, 20), Fraction(4, 5))
HARMONICS_EXCESS = 8  # so a δ this many times the default is kept
LEAN_LEVELS, LEAN_SHARE = 250, 0.68  # past the first, the inverse is this share of a point's: each node pays its cube
LONG_Z = Fraction(1, 4)  # the parts of Z₁ that a shorter segment lowers
LEAST_FALL = Fraction(3, 4)  # of Z¹¹, as the inverse grows
RANGE_SHARE = 2e-5  # of ‖Lu‖, for `Outline.range_cost`: the price of a moving corner, which only a shorter piece lowers
PANEL_ERRORS = 32  # times the kernel's tolerance: a smaller slack may only need more bits
RANGE_GAIN = 10  # about δ over that cost
SHORTEST_FORESEEN = 0.002  # in length: of a shorter piece only the kernel can tell
SHARP = 1e-3  # of ‖Lu‖: a claim that fails with a smaller δ needs a shorter segment, not a better ū
RANGE_ORDER = 3  # Y is taken to fall like this power of the length, where the kernel pays by the range
QUIET_SECONDS = 5.0  # the least time between two reports from within a segment
_NOT_ANALYTIC = "f is not analytic near the curve"


class _NoRoom(ErrorTooLarge):
    """Only a smaller δ mends this, where a shorter segment may mend a claim."""


def _short(value: Fraction | float) -> str:
    return f"{float(value):.3g}" if value < 10**300 else "more than 1e300"


class _Reporter:
    """Says what is being done on a piece, once that has taken a while. A quick piece stays silent."""

    def __init__(self, plan: Plan, piece: Piece, progress: Progress) -> None:
        self.where = f"the segment from {plan.place(piece.start)} to {plan.place(piece.end).partition('≈ ')[2]}"
        self.progress, self.last, self.nodes = progress, monotonic(), 0

    def say(self, stage: str, detail: str) -> None:
        if monotonic() - self.last >= QUIET_SECONDS:
            self.progress(stage, f"{self.where}: {detail}")
            self.last = monotonic()

    def announce(self, stage: str) -> None:
        """The kernel names its bounds as it starts them, and again after each node."""
        self.nodes = self.nodes + 1 if stage == "bounds" else -1
        self.say(stage, f"{self.nodes} node(s) done" if stage == "bounds" else "laying out the panels")


class _Attempt(Attempt[PanelEstimates, Proved | Unproved]):
    """`needed` is the δ without which there is no segment, if any, and `wanted` the one that is aimed for."""

    most_rounds = 4

    def __init__(self, plan: Plan, piece: Piece, reporter: _Reporter) -> None:
        self.plan, self.piece, self.request, self.reporter = plan, piece, plan.request, reporter
        self.problem, self.fitter = plan.request.problem, Fitter(plan, piece)
        self.needed = min(filter(None, [self.request.delta, piece.delta]), default=None)
        default = DEFAULT_DELTA if self.problem.system.is_ordinary else HARMONICS_DELTA
        default = (CORNER_DELTA if self.fitter.rough_term else default) * min(self.fitter.norm / SMALL_PROFILE, 1)
        self.wanted = min(float(self.request.delta or default), float(self.needed or np.inf))
        if plan.has_fold(piece):
            size = abs(self.fitter.probes[0].constants[len(plan.family.system.unknowns) - 1])
            self.wanted *= min(FOLD_SHARE * plan.varied_weight * max(size / LARGE_FOLD, 1), 1)
        heights = np.max([state.heights for state in self.fitter.probes], axis=0)
        self.inverse_n = first_inverse(self.problem, *heights)
        if self.problem.system.is_ordinary:
            self.inverse_n = min(self.inverse_n, max(ceil(LEAN_SHARE * self.inverse_n), LEAN_LEVELS))
        margin = MARGIN if self.problem.system.is_ordinary and not self.fitter.rough_term else COSTLY_MARGIN
        self.error = min(self.wanted / margin, COARSEST * self.fitter.norm)
        self.spare_bits, is_ordinary = SPARE_BITS, self.problem.system.is_ordinary
        self.last_z11: Fraction | float = np.inf
        self.high_z1, self.aimed_z1 = Z1_RANGE if is_ordinary else HARMONICS_Z1_RANGE
        # What is good enough, if it is not above `needed`. A corner makes each digit dear.
        self.enough = np.inf if self.fitter.rough_term else self.wanted * (1 if is_ordinary else HARMONICS_EXCESS)
        self.best: Proved | None = None
        self.delta: Fraction | None = None
        self.reason = ""

    @cached_property
    def outline(self) -> Outline:
        """With a corner, on a grid that is fine enough to see it move."""
        outline, known = self.fitter.outline, self.fitter.outline.model.space
        if self.fitter.rough_term is None or known.n >= CORNER_N or not self.problem.system.is_ordinary:
            return outline
        return outline.moved_into(Space(self.problem, CORNER_N, scale_for(CORNER_N, known.n, known.scale, False)))

    def split(self) -> Unproved | None:
        """Before the kernel runs, if the piece is too long."""
        has_corner, (start, end) = self.fitter.rough_term is not None, self.plan.lengths(self.piece)
        allowed = min(RANGE_SHARE * self.fitter.norm, float(self.needed or np.inf) / RANGE_GAIN)

        def fits(low: float, high: float) -> bool:
            part = self.outline.part(low, high)
            is_short = (end - start) * (high - low) / 2 < SHORTEST_FORESEEN
            return is_short or has_tight_ranges(part, allowed if has_corner else self.error, has_corner)

        sigmas = even_cuts(widest_by_degree(self.fitter.outline, None if has_corner else self.error), fits)
        cuts = tuple(map(self._length_at, sigmas))
        return Unproved("the curve turns too sharply", len(cuts) + 1, False, cuts) if cuts else None

    def _length_at(self, sigma: float) -> float:
        return self.plan.length_at(Fraction(self.fitter.s_at(sigma)))

    def _is_short(self) -> bool:
        start, end = self.plan.lengths(self.piece)
        return end - start < SHORTEST_FORESEEN

    def split_for_cost(self, fit: Fit, settings: Settings) -> Unproved | None:
        """Before each run of the kernel, if two segments would cost less than this one."""
        is_dear = fit.outline and not self._is_short() and is_cheaper_in_halves(fit.outline, settings.precision)
        return Unproved("its bounds would cost too much", is_failure=False) if is_dear else None

    def _has_its_shape(self, segment: Segment) -> bool:
        """Whether a better ū would show no more of its folds."""
        return self.plan.along is None or segment.monotone or ends_at_rest(segment, self.plan.varied_weight)

    def split_at_turns(self, outcome: Proved | Unproved) -> Unproved | None:
        """A fold at an end of the branch has no window, nor has a point where the constant only pauses."""
        if isinstance(outcome, Unproved) or self.plan.along is None or outcome.segment.monotone:
            return None
        if self.piece.is_cut_at_turns or self._is_short():
            return None
        cuts = tuple(map(self._length_at, cuts_at_turns(outcome.segment, self.plan.varied_weight)))
        return Unproved("folds are not excluded", len(cuts) + 1, False, cuts, True) if cuts else None

    def _settings(self, fit: Fit) -> Settings:
        bits = max(ceil(-log2(fit.error)) + self.spare_bits, limits.MIN_PANEL_PRECISION)
        levels = self.inverse_n if self.request.inverse_n is None else self.request.inverse_n
        return Settings(
            levels, self.request.precision or min(bits, limits.MAX_PANEL_PRECISION), PANELS, self.plan.weights
        )

    def _proved(self, fit: Fit, settings: Settings, estimates: PanelEstimates, delta: Fraction) -> Proved:
        self.reporter.say("bounds", "its radii and its claims")
        (low, high), margin, first = estimates.norm, delta * HEADROOM, fit.terms[0]
        greatest, bounds = greatest_radius(self.problem, first, PANELS, estimates, delta)
        if not greatest > ROOM * delta:
            raise _NoRoom(f"the radius of uniqueness is too near δ = {_short(delta)}")
        claims = strongest_claims(self.problem, first, estimates, delta)
        segment = Segment(self.piece.start, self.piece.end, fit.terms, settings, bounds, delta, greatest)
        if self.plan.along is not None:
            segment = with_folds(segment, estimates)
        norm = round_down((low - margin) / HEADROOM, 4), round_up((high + margin) * HEADROOM, 4)
        alone = BranchCertificate(self.problem, self.plan.along, (segment,), False, delta, greatest, *norm, claims)
        check_segment(alone, 0, estimates)
        counted = replace(segment, folds=alone.family.counted_folds(segment, estimates))
        return Proved(replace(alone, segments=(counted,)), estimates.details)

    def _mend_z1(self, estimates: PanelEstimates) -> Unproved | None:
        details, z1 = estimates.details, estimates.bounds.z1
        reason = f"Z₁ < 1 fails, with Z₁ = {_short(z1)} and ‖A‖ = {_short(details['A'])}"
        if _changes_far_out(estimates):
            return Unproved(f"{reason}, as a weight that does not decay, such as cos(k x), may vary only in size", 1)
        # What a constraint holds beyond P adds to Z¹¹ too. That falls as the inverse grows, unless it was seen not to.
        is_tail = self.plan.family.system.constraints and details["Z22"] and details["Z11"] < self.last_z11 * LEAST_FALL
        z11 = details["Z11"] - (details["Z21"] * details["Z12"] / details["Z22"] if is_tail else Fraction(0))
        self.last_z11 = details["Z11"]
        if max(z11, Fraction(0)) + details["truncation"] > LONG_Z:
            is_singular = z11 > details["truncation"]
            return Unproved(f"{reason}, as {'the solution may not be isolated' if is_singular else _NOT_ANALYTIC}")
        before, self.inverse_n = self.inverse_n, grown_inverse(self.problem, self.inverse_n, z1 / self.aimed_z1)
        if self.request.inverse_n is not None:
            return Unproved(f"{reason}: raise inverse_n, or leave it out", 1)
        return None if self.inverse_n > before else Unproved(f"{reason}, at the limit on inverse_n", 1)

    def _advice(self) -> str:
        if self.request.n is not None:
            return f"raise n (now {self.request.n}), or give delta in its place"
        term = self.fitter.rough_term
        cause = f", as the term {term} is only finitely smooth" if term else ""
        return f"the error falls no further within the limits{cause}" + "; ask for a larger delta" * bool(self.needed)

    @cached_property
    def fit(self) -> Fit:
        """The proposal, which `mend` replaces. No ū is worth much less of an error than a moving corner costs."""
        floor = self.outline.range_cost() if self.fitter.rough_term and self.problem.system.is_ordinary else 0
        return self.fitter.fit(max(self.error, floor / COSTLY_MARGIN))

    def foresee(self) -> Unproved | None:
        return self.split_for_cost(self.fit, self._settings(self.fit))

    def estimate(self) -> PanelEstimates:
        curve = self.plan.family.curve(self.piece.start, self.piece.end, self.fit.terms)
        estimates: PanelEstimates = self.plan.family.estimate(curve, self._settings(self.fit), self.reporter.announce)
        return estimates

    def _is_z1_high(self, estimates: PanelEstimates) -> bool:
        return with_slack(estimates.bounds).z1 >= (self.high_z1 if self.request.inverse_n is None else 1)

    def conclude(self, estimates: PanelEstimates) -> Proved | Unproved | None:
        """A proof that is not good enough is kept as `best`. `delta` and `reason` tell `mend` what fell short."""
        if self._is_z1_high(estimates):
            return None
        bounds = with_slack(estimates.bounds)
        self.delta = delta = least_radius(self.problem, self.fit.terms[0], PANELS, estimates, bounds)
        self.reason = f"Y + ∫𝒵 < δ fails for every δ, with Y = {_short(bounds.y)}"
        if delta is None:
            return None
        if self.needed is not None and delta > self.needed:
            self.reason = f"δ = {_short(delta)} is above {_short(self.needed)}"
            return None
        try:
            self.best = self._proved(self.fit, self._settings(self.fit), estimates, delta)
        except ErrorTooLarge as failure:
            self.reason = str(failure)
            if delta <= min(self.enough, SHARP * self.fitter.norm) and not isinstance(failure, _NoRoom):
                return self.best or Unproved(self.reason)
        is_enough = self.best and delta <= self.enough and self._has_its_shape(self.best.segment)
        return self.best if is_enough else None

    def mend(self, estimates: PanelEstimates) -> Proved | Unproved | None:
        bounds = with_slack(estimates.bounds)
        if self._is_z1_high(estimates):
            self.reason = f"Z₁ = {_short(bounds.z1)} does not fall as the inverse grows"
            refusal = self._mend_z1(estimates)
            return refusal and (self.best or refusal)
        if _pays_by_range(estimates, self.fit):
            parts = int(np.clip((float(min(bounds.y, Fraction(10**9))) / self.wanted) ** (1 / RANGE_ORDER) + 1, 2, 5))
            is_good_enough = self.fitter.rough_term is not None or self.piece.failures >= 2
            return self.best if self.best and is_good_enough else Unproved(f"{self.reason}, as {_NOT_ANALYTIC}", parts)
        self.spare_bits = SPARE_BITS + max(ceil(log2(estimates.details["A"])) - 2, 0)
        gain = self.wanted / float(self.delta) / 2 if self.delta is not None and self.delta > self.wanted else 0.01
        return None if self._fit_finer(gain) else self.best or Unproved(f"{self.reason}: {self._advice()}", 1)

    def _fit_finer(self, gain: float) -> bool:
        self.reporter.say("refine", "a finer fit")
        error = self.fit.error
        self.fit = self.fitter.fit(error * max(gain, 1e-6))
        if self.best is None and self.fitter.is_brief and not self.fit.error < LEAST_GAIN * error:
            self.fitter.is_brief = False
            self.fit = self.fitter.fit(error * max(gain, CORNER_GAIN))
        return self.fit.error < LEAST_GAIN * error

    def out_of_rounds(self) -> Proved | Unproved:
        return self.best or Unproved(self.reason)


def _pays_by_range(estimates: PanelEstimates, fit: Fit) -> bool:
    """Whether Y mostly comes from panels on which the kernel takes the range of f over the whole segment."""
    slack = float(estimates.uniform.parts.residuals.residual_slack(None).equations)
    is_real = slack > PANEL_ERRORS * 2.0**-estimates.uniform.settings.precision
    return slack > 2 * fit.error or (is_real and slack > estimates.bounds.y / estimates.details["A"] / 2)


def _changes_far_out(estimates: PanelEstimates) -> bool:
    """Whether Z₁ is large through a weight in f′ that does not decay and changes its shape. No length lowers that."""
    parts = estimates.uniform.parts
    moving = (own for own in parts.multipliers.demands.values() if own.steady_part(True) != own.steady_part(False))
    return any(float(parts.mesh.beyond(demand)) > LONG_Z / estimates.details["A"] for demand in moving)


def lies_on_trace(plan: Plan, saved: BranchCertificate) -> bool:
    """Of a saved segment: another guess may have led an earlier run to another curve."""
    piece = Piece(saved.segments[0].start, saved.segments[0].end)
    traced = guess_between(guides_for(plan, piece), (plan.approx(piece.start) + plan.approx(piece.end)) / 2)
    components = saved.curves[0].at(Fraction(0)).terms[0].components
    c = traced.space.adopt(dict(zip(saved.problem.names, components, strict=True)))
    return bool(np.linalg.norm(c - traced.c) < ASTRAY * np.linalg.norm(c))


def _recheck(plan: Plan, saved: BranchCertificate, reporter: _Reporter) -> Proved | None:
    try:
        segment, details = examine_segment(saved, 0, reporter.announce)
    except InvalidCertificate:
        return None
    return Proved(replace(saved, segments=(segment,)), details) if lies_on_trace(plan, saved) else None


def cover(plan: Plan, piece: Piece, saved: BranchCertificate | None, progress: Progress = silent) -> Proved | Unproved:
    """`saved` is a segment for this piece from an earlier run."""
    reporter = _Reporter(plan, piece, progress)
    try:
        with within_float64():
            if saved is not None and (rechecked := _recheck(plan, saved, reporter)):
                return rechecked
            attempt = _Attempt(plan, piece, reporter)
            outcome = attempt.split() or attempt.run()
            return attempt.split_at_turns(outcome) or outcome
    except OutOfRange:  # a shorter piece may keep within it
        return Unproved("the search left the range of float64")
    except Unsupported as failure:
        return Unproved(str(failure), 1)
    except NotProved as failure:
        return Unproved(str(failure))
