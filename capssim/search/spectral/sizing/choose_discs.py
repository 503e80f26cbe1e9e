"""A small disc around each vortex of ū. It is a proposal, which the kernel then checks."""

from collections.abc import Sequence
from fractions import Fraction
from math import floor

from ....kernel.errors import ErrorTooLarge, NotProved
from ....kernel.interface.claims import Disc
from ....kernel.spectral.problem import Problem
from ....kernel.spectral.vortices import Winding
from ....kernel.statement.approximation import Approximation
from ..rough.lattices import NEAR, NEAR_SHARE, polished
from .best_radii import HEADROOM, log_of

STEP = 1e-6  # of the differences in Newton's method
LEAST_DIGITS, MOST_DIGITS = 1, 12  # of a radius after the point. A centre has one more, and float64 finds it


def _disc(winding: Winding, core: complex, digits: int) -> Disc:
    unit = Fraction(1, 10 ** (digits + 1))
    return Disc(round(Fraction(core.real) / unit) * unit, round(Fraction(core.imag) / unit) * unit, 10 * unit)


def smallest_discs(problem: Problem, u: Approximation, delta: Fraction, starts: Sequence[complex]) -> tuple[Disc, ...]:
    """Each radius is a power of ten."""
    if not starts:
        return ()
    winding, discs = Winding(problem, u, delta * HEADROOM), []
    most = min(floor(-log_of(delta) / log_of(Fraction(10))), MOST_DIGITS)
    for start in starts:
        core = polished(lambda z: complex(winding.at(Fraction(z.real), Fraction(z.imag))), start, STEP, 5)
        if not abs(core - start) <= max(NEAR, NEAR_SHARE * abs(start)):
            raise NotProved(f"ū has no vortex near ({start.real:.2g}, {start.imag:.2g}): change `vortices`")
        trials = (_disc(winding, core, digits) for digits in range(most, LEAST_DIGITS - 1, -1))
        if (disc := next(filter(winding.winds_once, trials), None)) is None:
            raise ErrorTooLarge(f"the winding number 1 cannot be shown around ({core.real:.2g}, {core.imag:.2g})")
        discs.append(disc)
    return tuple(discs)
