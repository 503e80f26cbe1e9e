"""What `theorems/branch.py` asks of curves by shooting."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import lru_cache
from itertools import pairwise
from typing import TYPE_CHECKING

from flint import arb, arb_poly

from ... import limits
from ...arithmetic.balls import ball, largest, upper, working_precision
from ...arithmetic.exact import decimal_text, round_up
from ...errors import BadInput, NotProved, Unsupported
from ...interface import family
from ...interface.claims import require
from ...interface.method import Announce
from ...interface.segments import Fold, Segment
from ...interface.turns import check_windows
from ...statement.expression import Expr, of
from ...statement.problem import Number
from ...statement.system import constant
from ..admissible import check_admissible, work
from ..problem import ShootingProblem
from ..profile import Profile, Series, Settings
from ..series.models import size
from .arcs import ARC, Arc, check_alike, fixed_value, followed
from .estimates import ArcEstimates

if TYPE_CHECKING:
    from ...theorems.branch import BranchCertificate

SHORT_PART, FEW_POWERS = Fraction(1, 2**20), 3  # in σ; on so short a part, higher powers do not count


@dataclass(frozen=True)
class Family(family.Family):
    problem: ShootingProblem
    along: str | None

    @property
    def varied(self) -> str:
        assert self.problem.branch is not None
        return self.problem.branch.vary

    def curve(self, start: Number, end: Number, terms: Sequence[Profile]) -> Sequence[Profile]:
        """s plays no part in the equations."""
        return terms

    def arc(self, terms: Sequence[Profile], settings: Settings) -> Arc:
        """Refuses what the bounds do not cover, and what is past the limits on size."""
        ode = followed(self.problem.radial, self.varied)
        if (
            self.along != ARC
            or len(terms) < 2
            or [len(own) for own in settings.sections] != [len(ode.unknowns) + 1] * 2
        ):
            raise BadInput(f"expected `along: {ARC}`, and segments with two terms or more, and with two planes")
        check_admissible(ode, terms[0], settings)
        if work(ode, terms[0], settings.precision) * (1 + len(terms) ** 2 // 24) > limits.MAX_SHOOTING_WORK:
            raise Unsupported("the work on a segment is past the limit")
        check_alike(terms)
        return Arc(terms, (settings.sections[0], settings.sections[1]))

    def _arc(self, certificate: "BranchCertificate", index: int) -> Arc:
        return self.arc(certificate.segments[index].terms, certificate.segments[index].settings)

    def admit(self, certificate: "BranchCertificate") -> None:
        arcs = [self.arc(segment.terms, segment.settings) for segment in certificate.segments]
        shapes = {(_shape(arc.terms[0].origin), _shape(arc.terms[0].tail)) for arc in arcs}
        require(len(shapes) == 1, "the segments have different radii, orders or weights at an end")
        for number, (before, after) in enumerate(pairwise(arcs), 1):
            require(
                before.sections[1] == after.sections[0], f"there is a gap after segment {number}: the planes differ"
            )

    def estimate(
        self, curve: Sequence[Profile], settings: Settings, announce: Announce = lambda _: None
    ) -> ArcEstimates:
        announce("bounds")
        return ArcEstimates(self.problem.radial, self.varied, self.arc(curve, settings), settings)

    def check_segment(self, certificate: "BranchCertificate", index: int, estimates: ArcEstimates) -> None:
        segment, recomputed = certificate.segments[index], decimal_text(round_up(estimates.delta, 6))
        require(estimates.delta <= segment.delta_min, f"delta.min is below the recomputed {recomputed}")
        require(segment.delta_max <= estimates.settings.tube, "delta.max is above the tube")
        estimates.check_heading()
        self.problem.check_claims(estimates, certificate.claims)
        if segment.monotone:
            check_windows(estimates.varied, estimates.slope, segment.folds)

    def counted_folds(self, segment: Segment, estimates: ArcEstimates) -> tuple[Fold, ...]:
        """No second derivative is bounded, so a window is only known to hold a turn."""
        return segment.folds

    def distance_at_join(self, certificate: "BranchCertificate", index: int) -> Fraction:
        before, after = (self._arc(certificate, index + k).part(sigma, sigma) for k, sigma in enumerate(_ENDS[::-1]))
        with working_precision(certificate.segments[index].settings.precision):
            return upper(largest(_differences(before.terms[0], after.terms[0])))

    def solutions(self, certificate: "BranchCertificate", index: int, start: Fraction, end: Fraction) -> ArcEstimates:
        """Those for all σ from start to end."""
        return _on_part(self, certificate.segments[index], start, end)

    def solution(self, certificate: "BranchCertificate", index: int, sigma: Fraction) -> ArcEstimates:
        return self.solutions(certificate, index, sigma, sigma)

    def condition_at(self, value: Number) -> Expr:
        return of(constant(self.varied)) - self.problem.number(value, "branch")

    def condition_until(self, equation: str) -> Expr:
        return self.problem.quantity(equation, "branch", equation=True)

    def vanishes_by_form(self, certificate: "BranchCertificate", index: int, condition: Expr) -> bool:
        values = map(fixed_value, self._arc(certificate, index).sections)
        return any(condition in (self.condition_at(x), -self.condition_at(x)) for x in values if x is not None)

    def is_continuous(
        self, certificate: "BranchCertificate", index: int, start: Fraction, end: Fraction, quantity: Expr
    ) -> bool:
        try:
            return self.solutions(certificate, index, start, end).is_continuous(quantity)
        except NotProved:
            return False


_ENDS = (Fraction(-1), Fraction(1))


@lru_cache(maxsize=4)
def _on_part(own: Family, segment: Segment, start: Fraction, end: Fraction) -> ArcEstimates:
    arc = own.arc(segment.terms, segment.settings)
    powers = min(FEW_POWERS, len(arc.terms)) if 0 < end - start < SHORT_PART else None
    part = arc if (start, end) == _ENDS else arc.part(start, end)
    return ArcEstimates(own.problem.radial, own.varied, part, segment.settings, powers)


def _shape(series: Series) -> tuple[object, ...]:
    """What the tube at an end depends on, beside the coefficients."""
    weights = ((own.weight, own.steepness) for own in series.remainders)
    return series.radius, series.power, *map(len, series.polynomials), *weights


def _on(profile: Profile, start: Fraction, end: Fraction) -> Iterator[arb_poly]:
    """Its polynomials on an interval that lies within one of its steps."""
    index = max(k for k, node in enumerate(profile.nodes) if node <= start)
    left, right = profile.nodes[index : index + 2]
    inner = arb_poly([ball((start + end - left - right) / (right - left)), ball((end - start) / (right - left))])
    return (arb_poly(list(map(ball, own)))(inner) for own in profile.steps[index].polynomials)


def _differences(one: Profile, other: Profile) -> Iterator[arb]:
    """All that the tube measures, for two profiles whose ends have the same shape."""
    rows = ((own.constants, *own.origin.polynomials, *own.tail.polynomials) for own in (one, other))
    for left, right in zip(*rows, strict=True):
        yield from (abs(ball(a - b)) for a, b in zip(left, right, strict=True))
    for start, end in pairwise(sorted({*one.nodes, *other.nodes})):
        for a, b in zip(_on(one, start, end), _on(other, start, end), strict=True):
            yield from (size(a - b), size((a - b).derivative()) * ball(2 / (end - start)))
