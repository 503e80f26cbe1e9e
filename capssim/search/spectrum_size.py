"""Grows the basis for the kernel's spectrum until the enclosures are narrow enough."""

from contextlib import suppress
from fractions import Fraction
from math import ceil

from ..kernel.certificate import Certificate
from ..kernel.errors import BasisTooSmall, NotProved
from ..kernel.problem import Problem
from ..kernel.spectrum import Operator, Spectrum
from .progress import Progress, silent
from .prover import largest_inverse

MAX_ORDER = 4_000


def default_width(problem: Problem) -> Fraction:
    return Fraction(1, 4 * 10**6) if problem.subspace.is_single else Fraction(1, 50)


def enclose_spectrum(
    certificate: Certificate,
    wanted: int = 3,
    full: bool = False,
    width: Fraction | None = None,
    progress: Progress = silent,
) -> Spectrum:
    """The narrowest enclosures within the budget, if `width` is out of reach. The certificate must have verified."""
    operator, most = Operator(certificate), largest_inverse(certificate.problem, MAX_ORDER)
    width = width or default_width(certificate.problem)
    levels = min(
        max(certificate.settings.inverse_n, wanted + 8, ceil(operator.highest_potential * Fraction(3, 2))), most
    )
    best: Spectrum | None = None
    while True:
        progress("bounds", f"{levels} levels")
        with suppress(BasisTooSmall):
            found = operator.spectrum(levels, wanted, full)
            # Once δ or rounding sets the width, a larger basis no longer narrows it.
            stalled = best is not None and not found.width < best.width * Fraction(4, 5)
            best = found if best is None or found.width < best.width else best
            if best.width <= width or stalled:
                return best
        if levels == most:
            if best is None:
                raise NotProved(f"{most} levels, the most allowed, cannot bound the eigenvalues from below")
            return best
        levels = min(levels * 3 // 2, most)
