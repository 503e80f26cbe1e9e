"""The solutions at which a curve passes through a value of its constant. docs/proofs/curves.md, "Passages"."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import TYPE_CHECKING

from flint import arb_poly

from ...arithmetic.balls import ball, working_precision
from ...interface.enclosures import Interval
from ...interface.segments import Stretch
from ...interface.turns import Near, stretches_through
from ...statement.evaluation import Balls
from ...statement.expression import Expr, real
from .arcs import fixed_value
from .estimates import ArcEstimates

if TYPE_CHECKING:
    from ...theorems.branch import BranchCertificate

HALVINGS = 70


@dataclass(frozen=True)
class Passage:
    """A solution that is one of those on some short parts of the curve."""

    parts: Sequence[ArcEstimates]

    def enclose(self, quantities: Sequence[Expr]) -> list[Interval]:
        found = zip(*(part.enclose(quantities) for part in self.parts), strict=True)
        return [(min(low for low, _ in own), max(high for _, high in own)) for own in found]


class _Gap:
    """The constant that varies less a value, along a certificate that verifies."""

    def __init__(self, certificate: "BranchCertificate", value: Expr) -> None:
        self.certificate, self.value = certificate, value

    def _less_value(self, varied: Near) -> Near:
        with working_precision():
            return Near(varied.polynomial - Balls({}).scalar(self.value), varied.error)

    def on(self, index: int) -> Near:
        segment = self.certificate.segments[index]
        with working_precision():
            values = arb_poly([ball(term.constants[-1]) for term in segment.terms])
        return self._less_value(Near(values, segment.delta_min))

    def side(self, index: int, start: Fraction, end: Fraction) -> int | None:
        sections = self.certificate.segments[index].settings.sections
        if start == end and abs(start) == 1 and fixed_value(sections[start > 0]) == real(self.value):
            return 0
        return self.on(index).sign(start, end) or None

    def parts(self, stretch: Stretch) -> Iterator[ArcEstimates]:
        """They hold its one passage. The constant is monotone, so the passage lies between unlike sides."""
        (first, start), (last, end) = stretch.start, stretch.end
        for index in range(first, last + 1):
            ends = start if index == first else Fraction(-1), end if index == last else Fraction(1)
            sides = [self.side(index, sigma, sigma) for sigma in ends]
            if 0 in sides:
                yield self.certificate.solution(index, ends[sides.index(0)])
            elif None in sides or sides[0] != sides[1]:
                part = self.certificate.family.solutions(self.certificate, index, *_bracket(self.on(index), *ends))
                # On so short a part, the error of the constant is far below δ.
                yield part.part(*_bracket(self._less_value(part.varied), Fraction(-1), Fraction(1)))


def _bracket(gap: Near, left: Fraction, right: Fraction) -> tuple[Fraction, Fraction]:
    """A shorter one for the one zero of a monotone function. An end moves only to where its sign is still shown."""
    ends = []
    for inside, outside in ((left, right), (right, left)):
        side = gap.sign(inside, inside)
        for _ in range(HALVINGS if side else 0):
            middle = (inside + outside) / 2
            inside, outside = (middle, outside) if gap.sign(middle, middle) == side else (inside, middle)
        ends.append(inside)
    return min(ends), max(ends)


def passages(certificate: "BranchCertificate", value: Expr) -> list[Passage]:
    """One for each passage through the value, in order from the start, if the certificate verifies."""
    gap = _Gap(certificate, value)
    return [Passage(list(gap.parts(stretch))) for stretch in stretches_through(certificate, gap.side)]
