"""Chooses in how large a basis the kernel finds the Morse index of each stretch of a branch."""

from contextlib import suppress
from functools import partial
from math import ceil

from ...kernel.errors import BasisTooSmall
from ...kernel.interface.segments import Place
from ...kernel.spectral.panels.method import Operator, index_is_constant
from ...kernel.stages import Progress, silent
from ...kernel.theorems.branch import BranchCertificate
from ...reports.interface import StretchIndex
from ..spectral.galerkin.inverse_size import largest_inverse
from ..stretches import indices_on_stretches

MAX_ORDER, GROWTHS = 2_000, 3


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
    return indices_on_stretches(certificate, partial(_index_at, certificate), index_is_constant(certificate), progress)
