"""A certificate for a curve of solutions, and the checks of its segments, joins and ends. docs/proofs/branches.md."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property, partial
from itertools import pairwise
from typing import Any

from ..errors import BadInput, InvalidCertificate, NotProved
from ..interface.claims import Claims, require
from ..interface.method import Announce, Details, Estimates, Method, Posed, Quantity
from ..interface.segments import Fold, Segment, sign_of
from ..stages import Progress, one_by_one, silent
from .certificate import check_scope, short_repr
from .methods import method_named
from .verdict import Check, Findings, largest, run_checks

MAX_PARTS, SHORTEST_PART = 400, Fraction(1, 2**24)  # of a segment, on each of which a quantity is to be continuous


def _unheard(stage: str) -> None:
    """An Announce that can be pickled."""


@dataclass(frozen=True)
class BranchCertificate:
    """A continuous curve of solutions. Unless it is `complete`, it stops short of the end. Not yet checked."""

    problem: Posed
    along: str | None
    segments: tuple[Segment, ...]
    complete: bool
    delta_min: Fraction
    delta_max: Fraction
    norm_lower: Any  # a Fraction, or None for a method that has no norm
    norm_upper: Any
    claims: Claims
    provenance: dict[str, Any] = field(default_factory=dict, compare=False)

    kind = "curve"

    def __repr__(self) -> str:
        return short_repr(self)

    @property
    def method_name(self) -> str:
        return self.segments[0].settings.method

    @property
    def method(self) -> Method:
        return method_named(self.method_name)

    @property
    def named_bounds(self) -> dict[str, Fraction]:
        """The largest over the segments."""
        return largest(self.method.named(segment.bounds) for segment in self.segments)

    @property
    def approx_cost(self) -> int:
        return sum(self.method.approx_cost(term) for segment in self.segments for term in segment.terms)

    @cached_property
    def family(self) -> Any:
        """Its method's `Family`."""
        return self.method.family(self.problem, self.along)

    @cached_property
    def curves(self) -> list[Any]:
        return [self.family.curve(segment.start, segment.end, segment.terms) for segment in self.segments]

    @property
    def weights(self) -> Any:
        """Of the unknown constants in the norm, for a method that has such weights."""
        return self.family.weights(self.segments[0].settings)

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

    def solution(self, index: int, sigma: Fraction) -> Any:
        """The true `Solution` at a point −1 ≤ σ ≤ 1 of a segment, if the certificate verifies."""
        return self.family.solution(self, index, sigma)

    def checks(self, announce: Announce = _unheard) -> list[Check]:
        """The chain, and then each segment. A job carries only its own, since it may travel to another machine."""
        alone = (replace(self, segments=(segment,)) for segment in self.segments)
        jobs = (partial(_segment_job, own, number, announce) for number, own in enumerate(alone, 1))
        return [partial(_chain_job, self), *jobs]

    def with_findings(self, found: Sequence[Findings]) -> "BranchCertificate":
        """With its folds counted."""
        return replace(self, segments=tuple(segment for own in found for segment in own.segments))


def check_segment(certificate: BranchCertificate, index: int, estimates: Estimates) -> None:
    """All that is said of one segment, given the estimates for its curve. The joins are left to `check_chain`."""
    segment = certificate.segments[index]
    check_scope(certificate.method, certificate.claims, (certificate.norm_lower, certificate.norm_upper))
    require(segment.monotone or not segment.folds, "a segment with a fold must be monotone elsewhere")
    if segment.monotone:
        require(certificate.along is not None, "monotone belongs to a branch that is followed along a quantity")
    certificate.family.check_segment(certificate, index, estimates)


def examine_segment(
    certificate: BranchCertificate, index: int, announce: Announce = _unheard, number: int | None = None
) -> tuple[Segment, Details]:
    """Returns the segment with its folds counted, and its details. A refusal calls it by `number`, if one is given."""
    segment = certificate.segments[index]
    try:
        estimates = certificate.family.estimate(certificate.curves[index], segment.settings, announce)
        check_segment(certificate, index, estimates)
    except (BadInput, NotProved) as failure:
        raise InvalidCertificate(f"segment {number or index + 1}: {failure}") from None
    return replace(segment, folds=certificate.family.counted_folds(segment, estimates)), estimates.details


def verify_segment(certificate: BranchCertificate, index: int, announce: Announce = _unheard) -> Details:
    """Segments may be verified in any order, or at once."""
    return examine_segment(certificate, index, announce)[1]


def _segment_job(alone: BranchCertificate, number: int, announce: Announce, progress: Progress) -> Findings:
    segment, details = examine_segment(alone, 0, announce, number)
    return Findings(details, (segment,))


def _is_continuous(certificate: BranchCertificate, index: int, quantity: Quantity) -> bool:
    """Along a segment, which is halved until each part lies in a ball on which the quantity is continuous."""
    pending = [(Fraction(-1), Fraction(1))]
    for _ in range(MAX_PARTS):
        start, end = pending.pop()
        if not certificate.family.is_continuous(certificate, index, start, end, quantity):
            if end - start < SHORTEST_PART:
                return False
            pending += [(start, (start + end) / 2), ((start + end) / 2, end)]
        if not pending:
            return True
    return False


def _holds_somewhere(certificate: BranchCertificate, index: int, condition: Quantity) -> bool:
    """Whether a quantity is 0 on a segment: at an end by its very form, or inside by the intermediate value theorem."""
    if certificate.family.vanishes_by_form(certificate, index, condition):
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
    family, branch = certificate.family, certificate.problem.branch
    start = family.condition_at(branch.start)
    require(_holds_somewhere(certificate, 0, start), "the first segment is not shown to reach `from`")
    if certificate.complete:
        end = family.condition_until(branch.until) if branch.until else family.condition_at(branch.end or Fraction(0))
        require(_holds_somewhere(certificate, -1, end), "the last segment is not shown to reach the end of the branch")


def _check_joins(certificate: BranchCertificate) -> None:
    """The solution at the end of one segment must lie in the other's ball of uniqueness."""
    spans = [[certificate.problem.number(s, "branch") for s in (x.start, x.end)] for x in certificate.segments]
    require({sign_of(end - start) for start, end in spans} in ({1}, {-1}), "the segments do not all run the same way")
    for i, (before, after) in enumerate(pairwise(certificate.segments)):
        require(spans[i][1] == spans[i + 1][0], f"there is a gap after segment {i + 1}")
        room = max(after.delta_max - before.delta_min, before.delta_max - after.delta_min)
        require(
            certificate.family.distance_at_join(certificate, i) <= room,
            f"segments {i + 1} and {i + 2} are not shown to join: they may lie on different branches",
        )


def check_chain(certificate: BranchCertificate) -> None:
    """All that is not said of one segment alone. Raises InvalidCertificate."""
    try:
        require(len({x.settings.method for x in certificate.segments}) == 1, "the segments must all have one method")
        certificate.family.admit(certificate)
        for segment in certificate.segments:
            require(certificate.delta_min >= segment.delta_min > 0, "delta.min is below that of a segment")
            require(
                0 < certificate.delta_max <= segment.delta_max, "delta.max is above that of a segment, or not positive"
            )
        require(certificate.delta_min <= certificate.delta_max, "0 < delta.min ≤ delta.max fails")
        _check_joins(certificate)
        _check_ends(certificate)
    except (BadInput, NotProved) as failure:
        raise InvalidCertificate(str(failure)) from None


def _chain_job(certificate: BranchCertificate, progress: Progress) -> Findings:
    progress("bounds", "the joins and the ends")
    check_chain(certificate)
    return Findings({})


def verify_branch(certificate: BranchCertificate, announce: Announce = _unheard) -> list[Details]:
    """Recompute every bound and claim. Raises InvalidCertificate with the first that does not follow."""
    _, *segments = run_checks(certificate.checks(announce), silent, one_by_one(silent))
    return [found.details for found in segments]
