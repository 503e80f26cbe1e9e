"""Chooses where, and in how large a basis, the kernel finds the Morse index of each stretch of a branch."""

from contextlib import suppress
from fractions import Fraction
from math import ceil

from ...kernel.errors import BasisTooSmall
from ...kernel.interface.segments import Place, Stretch, stretches
from ...kernel.spectral.panels.method import Operator, index_is_constant
from ...kernel.stages import Progress, silent
from ...kernel.statement.expression import of
from ...kernel.theorems.branch import BranchCertificate
from ...reports.interface import StretchIndex
from ...reports.rounding import Enclosure, outward
from ..spectral.galerkin.inverse_size import largest_inverse
from .knots import varied

SHARES = Fraction(1, 2), Fraction(1, 5), Fraction(4, 5)  # of a stretch: at its ends an eigenvalue may be near 0
MAX_ORDER, GROWTHS = 2_000, 3


def _inside(stretch: Stretch, share: Fraction) -> Place:
    start, end = (index + (1 + sigma) / 2 for index, sigma in (stretch.start, stretch.end))
    index, rest = divmod(start + share * (end - start), 1)
    return index, 2 * rest - 1


def _index_at(certificate: BranchCertificate, place: Place) -> int | None:
    operator = Operator((certificate.problem, certificate.solution(*place)))
    levels = max(certificate.segments[place[0]].settings.inverse_n, ceil(2 * operator.highest_potential), 8)
    most = max(largest_inverse(certificate.problem, MAX_ORDER), levels)
    for size in sorted({min(levels * 2**k, most) for k in range(GROWTHS)}):
        with suppress(BasisTooSmall):
            if (index := operator.index_at_fixed_mass(size)) is not None:
                return index
    return None


def morse_indices(certificate: BranchCertificate, progress: Progress = silent) -> list[StretchIndex]:
    """They hold if the certificate verifies. Raises Unsupported unless the linearisation is self-adjoint."""

    def value_at(place: Place) -> Enclosure:
        ((low, high),) = certificate.solution(*place).enclose([of(varied(certificate.problem))])
        return outward(low, high, 20)

    found, every = [], stretches(certificate)
    for number, stretch in enumerate(every, 1):
        progress("bounds", f"the Morse index on stretch {number} of {len(every)}")
        for place in (_inside(stretch, share) for share in SHARES):
            if (index := _index_at(certificate, place)) is not None:
                break
        start, end, at = map(value_at, (stretch.start, stretch.end, place))
        found.append(StretchIndex(start, end, at, index, index_is_constant(certificate), stretch))
    return found
