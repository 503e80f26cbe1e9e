"""From the kernel's estimates to a certificate: its norm, its claims and its provenance. The kernel checks it all."""

from dataclasses import replace
from fractions import Fraction
from math import ceil, log

import flint
import numpy as np

from .... import __version__
from ....kernel.arithmetic.exact import round_down, round_up
from ....kernel.errors import ErrorTooLarge
from ....kernel.interface.claims import Disc
from ....kernel.spectral.estimates import SpectralEstimates
from ....kernel.spectral.problem import Problem
from ....kernel.spectral.settings import Settings
from ....kernel.statement.approximation import Approximation
from ....kernel.theorems.certificate import Certificate, check
from .best_radii import HEADROOM, log_of
from .choose_claims import strongest_claims
from .methods import greatest_radius


def conclude(
    problem: Problem,
    approximation: Approximation,
    settings: Settings,
    estimates: SpectralEstimates,
    delta: Fraction,
    note: str | None,
    discs: tuple[Disc, ...] = (),
) -> Certificate:
    """A certificate that the kernel has checked."""
    (low, high), margin = estimates.norm, delta * HEADROOM
    if not low > margin:
        raise ErrorTooLarge("‖Lū‖ > δ fails, so the solution may be u = 0")
    digits = ceil((log_of(high) - log_of(margin)) / log(10)) + 4
    greatest, bounds = greatest_radius(problem, approximation, settings.method, estimates, delta)
    versions = {"capssim": __version__, "python-flint": flint.__version__, "numpy": np.__version__}
    certificate = Certificate(
        problem,
        approximation,
        settings,
        bounds,
        delta,
        greatest,
        round_down(low - margin, digits),
        round_up(high + margin, digits),
        replace(strongest_claims(problem, approximation, estimates, delta), vortices=discs),
        versions | ({"note": note} if note else {}),
    )
    check(certificate, estimates)
    return certificate
