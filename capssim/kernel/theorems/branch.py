"""A certificate for a curve of solutions, and the check of each segment and each join. docs/branches.md."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from itertools import pairwise
from typing import Any

from ..arithmetic.balls import ball, upper, working_precision
from ..errors import BadInput, InvalidCertificate, NotProved
from ..interface.claims import Claims, require
from ..spectral.claims import check_claims
from ..spectral.estimates import Bounds
from ..spectral.panels.admissible import check_curve
from ..spectral.panels.discretisation import weights_of
from ..spectral.panels.estimates import estimate_curve
from ..spectral.panels.method import PanelEstimates
from ..spectral.panels.quantities import Solution
from ..spectral.panels.tangent import distance, speed
from ..spectral.problem import Problem
from ..spectral.radii import check_existence, check_norm
from ..statement.approximation import Approximation
from ..statement.curve import Curve
from ..statement.evaluation import Balls
from ..statement.expression import Expr, Symbol, of
from ..statement.problem import Number
from ..statement.settings import PANELS, Settings
from ..statement.system import System, constant
from .folds import Fold, check_turns, counted

MAX_PARTS, SHORTEST_PART = 400, Fraction(1, 2**24)  # of a segment, on each of which a quantity is to be continuous


@dataclass(frozen=True)
class Segment:
    """From s = `start` to `end`, a solution lies within delta_min of Σ terms[k]·T_k(σ), and no other in delta_max.

    With `monotone`, the constant that varies has a derivative in s other than 0, but within the windows of `folds`.
    """

    start: Number
    end: Number
    terms: tuple[Approximation, ...]
    settings: Settings
    bounds: Bounds
    delta_min: Fraction
    delta_max: Fraction
    monotone: bool = False
    folds: tuple[Fold, ...] = ()


@dataclass(frozen=True)
class Family:
    """The problem of a branch, and its parameter s: the quantity `along`, or else the constant that varies."""

    problem: Problem
    along: str | None

    @cached_property
    def system(self) -> System:
        return self.problem.reading.system_along(self.along)

    def curve(self, start: Number, end: Number, terms: Sequence[Approximation]) -> Curve:
        return Curve(terms, (self.problem.number(start, "branch"), self.problem.number(end, "branch")))

    def estimate(
        self, curve: Curve, settings: Settings, announce: Callable[[str], None] = lambda _: None
    ) -> PanelEstimates:
        if settings.method != PANELS or curve.is_point:
            raise BadInput(f"a segment needs the method {PANELS}, and two ends that differ")
        check_curve(self.problem, self.system, curve, settings)
        return estimate_curve(self.system, curve, settings, announce)


@dataclass(frozen=True)
class BranchCertificate:
    """A continuous curve of solutions. Unless it is `complete`, it stops short of the end. Not yet checked."""

    problem: Problem
    along: str | None
    segments: tuple[Segment, ...]
    complete: bool
    delta_min: Fraction
    delta_max: Fraction
    norm_lower: Fraction
    norm_upper: Fraction
    claims: Claims
    provenance: dict[str, Any] = field(default_factory=dict, compare=False)

    @cached_property
    def family(self) -> Family:
        return Family(self.problem, self.along)

    @cached_property
    def curves(self) -> list[Curve]:
        return [self.family.curve(segment.start, segment.end, segment.terms) for segment in self.segments]

    @property
    def weights(self) -> dict[Symbol, Fraction]:
        return weights_of(self.family.system, self.segments[0].settings)

    @property
    def folds(self) -> list[Fold]:
        return [fold for segment in self.segments for fold in segment.folds]

    @property
    def has_no_other_folds(self) -> bool:
        """Outside the windows of `folds`. Each window may hold several."""
        return self.along is None or all(segment.monotone for segment in self.segments)

    @property
    def has_exact_fold_count(self) -> bool:
        """Whether the curve has exactly one fold for each of `folds`, and no other. See `Fold.is_single`."""
        return self.has_no_other_folds and all(fold.is_single for fold in self.folds)

    def solution(self, index: int, sigma: Fraction) -> Solution:
        """The true one at a point −1 ≤ σ ≤ 1 of a segment, if the certificate verifies."""
        return Solution(self.family.system, self.curves[index].at(sigma), self.segments[index].delta_min, self.weights)

    def solutions(self, index: int, start: Fraction, end: Fraction) -> Solution:
        """One ball that holds the true solutions for all σ from start to end. The parameter s varies in it too."""
        system, curve = self.family.system, self.curves[index]
        assert curve.span is not None and system.parameter is not None
        with working_precision():
            half = ball((end - start) / 2)
            radius = self.segments[index].delta_min + upper(speed(system, self.weights, curve) * half)
            reach = upper(abs(Balls({}).scalar((curve.span[1] - curve.span[0]) / 2)) * half)
        weights = self.weights | {constant(system.parameter): radius / reach}
        return Solution(system, curve.at((start + end) / 2), radius, weights)


def sign_of(number: Expr) -> int:
    """Of a constant, exactly."""
    with working_precision(1024):
        value = Balls({}).scalar(number)
    require(not number or value != 0, "two values of the parameter cannot be told apart")
    return 0 if not number else 1 if value > 0 else -1


def check_segment(certificate: BranchCertificate, index: int, estimates: PanelEstimates) -> None:
    """All that is said of one segment, given the estimates for its curve. The joins are left to `check_chain`."""
    segment, delta = certificate.segments[index], certificate.segments[index].delta_min
    check_existence(segment.bounds, delta, segment.delta_max, estimates, set())
    check_norm(certificate.norm_lower, certificate.norm_upper, estimates, delta)
    check_claims(certificate.problem, segment.terms[0], estimates, delta, certificate.claims)
    require(segment.monotone or not segment.folds, "a segment with a fold must be monotone elsewhere")
    if segment.monotone:
        require(certificate.along is not None, "monotone belongs to a branch that is followed along a quantity")
        check_turns(estimates, segment.bounds, delta, segment.folds)


def with_counted_folds(segment: Segment, estimates: PanelEstimates) -> Segment:
    """A segment that has passed `check_segment`, with `is_single` on each fold as far as that can be shown."""
    return replace(segment, folds=counted(estimates, segment.bounds, segment.delta_min, segment.folds))


def examine_segment(
    certificate: BranchCertificate, index: int, announce: Callable[[str], None] = lambda _: None
) -> tuple[Segment, dict[str, Fraction]]:
    """Segments may be verified in any order, or at once. Returns it with its folds counted, and the parts of Z₁."""
    segment = certificate.segments[index]
    try:
        estimates = certificate.family.estimate(certificate.curves[index], segment.settings, announce)
        check_segment(certificate, index, estimates)
    except (BadInput, NotProved) as failure:
        raise InvalidCertificate(f"segment {index + 1}: {failure}") from None
    return with_counted_folds(segment, estimates), estimates.details


def verify_segment(
    certificate: BranchCertificate, index: int, announce: Callable[[str], None] = lambda _: None
) -> dict[str, Fraction]:
    """Returns the parts of Z₁."""
    return examine_segment(certificate, index, announce)[1]


def _is_continuous(certificate: BranchCertificate, index: int, quantity: Expr) -> bool:
    """Along a segment, which is halved until each part lies in a ball on which the quantity is continuous."""
    pending = [(Fraction(-1), Fraction(1))]
    for _ in range(MAX_PARTS):
        start, end = pending.pop()
        if not certificate.solutions(index, start, end).is_continuous(quantity):
            if end - start < SHORTEST_PART:
                return False
            pending += [(start, (start + end) / 2), ((start + end) / 2, end)]
        if not pending:
            return True
    return False


def _holds_somewhere(certificate: BranchCertificate, index: int, condition: Expr) -> bool:
    """Whether a quantity is 0 on a segment: at an end by its very form, or inside by the intermediate value theorem."""
    system, span = certificate.family.system, certificate.curves[index].span
    assert span is not None and system.parameter is not None
    s = of(constant(system.parameter))
    own = s if certificate.along is None else system.constraints[-1] + s
    if any(condition in (own - end, end - own) for end in span):
        return True
    (first,), (last,) = (certificate.solution(index, Fraction(sigma)).enclose([condition]) for sigma in (-1, 1))
    if not (first[1] < 0 < last[0] or last[1] < 0 < first[0]):
        return False
    require(
        _is_continuous(certificate, index, condition),
        "the sides of the condition at an end change order, but are not shown to be continuous: "
        "they may pass a pole or a jump, and never meet",
    )
    return True


def _check_ends(certificate: BranchCertificate) -> None:
    problem, branch = certificate.problem, certificate.problem.branch
    assert branch is not None
    varied = of(constant(branch.vary))
    require(
        _holds_somewhere(certificate, 0, varied - problem.number(branch.start, "branch")),
        "the first segment is not shown to reach `from`",
    )
    if certificate.complete:
        end = (
            problem.reading.quantity(branch.until, "branch", equation=True)
            if branch.until
            else varied - problem.number(branch.end or Fraction(0), "branch")
        )
        require(_holds_somewhere(certificate, -1, end), "the last segment is not shown to reach the end of the branch")


def _check_joins(certificate: BranchCertificate) -> None:
    spans = [curve.span for curve in certificate.curves if curve.span]
    require({sign_of(end - start) for start, end in spans} in ({1}, {-1}), "the segments do not all run the same way")
    require(
        len({segment.settings.weights for segment in certificate.segments}) == 1, "the segments have different weights"
    )
    for i, (before, after) in enumerate(pairwise(certificate.segments)):
        require(spans[i][1] == spans[i + 1][0], f"there is a gap after segment {i + 1}")
        ends = [(certificate.curves[i + k].at(Fraction(sigma)).terms[0], sigma) for k, sigma in enumerate((1, -1))]
        with working_precision():
            apart = upper(distance(certificate.family.system, certificate.weights, ends))
        room = max(after.delta_max - before.delta_min, before.delta_max - after.delta_min)
        require(
            apart <= room, f"segments {i + 1} and {i + 2} are not shown to join: they may lie on different branches"
        )


def check_chain(certificate: BranchCertificate) -> None:
    """All that is not said of one segment alone. Raises InvalidCertificate."""
    try:
        for segment, curve in zip(certificate.segments, certificate.curves, strict=True):
            check_curve(certificate.problem, certificate.family.system, curve, segment.settings)
            require(certificate.delta_min >= segment.delta_min > 0, "delta.min is below that of a segment")
            require(
                0 < certificate.delta_max <= segment.delta_max, "delta.max is above that of a segment, or not positive"
            )
        require(certificate.delta_min <= certificate.delta_max, "0 < delta.min ≤ delta.max fails")
        _check_joins(certificate)
        _check_ends(certificate)
    except (BadInput, NotProved) as failure:
        raise InvalidCertificate(str(failure)) from None


def verify_branch(
    certificate: BranchCertificate, announce: Callable[[str], None] = lambda _: None
) -> list[dict[str, Fraction]]:
    """Recompute every bound and claim. Raises InvalidCertificate with the first that does not follow."""
    check_chain(certificate)
    return [verify_segment(certificate, index, announce) for index in range(len(certificate.segments))]
