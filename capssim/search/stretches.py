"""Chooses where on each stretch of a branch its Morse index is found, by any method."""

from collections.abc import Callable
from fractions import Fraction

from ..kernel.interface.segments import Place, Stretch, stretches
from ..kernel.stages import Progress
from ..kernel.statement.expression import of
from ..kernel.statement.system import constant
from ..kernel.theorems.branch import BranchCertificate
from ..reports.interface import StretchIndex
from ..reports.rounding import Enclosure, outward

SHARES = Fraction(1, 2), Fraction(1, 5), Fraction(4, 5)  # of a stretch: at its ends an eigenvalue may be near 0


def _inside(stretch: Stretch, share: Fraction) -> Place:
    start, end = (index + (1 + sigma) / 2 for index, sigma in (stretch.start, stretch.end))
    index, rest = divmod(start + share * (end - start), 1)
    return index, 2 * rest - 1


def indices_on_stretches(
    certificate: BranchCertificate, index_at: Callable[[Place], int | None], throughout: bool, progress: Progress
) -> list[StretchIndex]:
    """`throughout` says that the method shows an index to be the same on all of a stretch."""

    def value_at(place: Place) -> Enclosure:
        ((low, high),) = certificate.solution(*place).enclose([of(constant(certificate.problem.branch.vary))])
        return outward(low, high, 20)

    found, every = [], stretches(certificate)
    for number, stretch in enumerate(every, 1):
        progress("bounds", f"the Morse index on stretch {number} of {len(every)}")
        for place in (_inside(stretch, share) for share in SHARES):
            if (index := index_at(place)) is not None:
                break
        at, start, end = map(value_at, (place, stretch.start, stretch.end))
        found.append(StretchIndex(start, end, at, index, throughout, stretch))
    return found
