"""From the kernel's estimates to a certificate: slack, rounding, and the best radii. The kernel then checks it all."""

from collections.abc import Callable
from fractions import Fraction
from math import ceil, log

import flint
import numpy as np

from .. import __version__
from ..kernel.arithmetic.balls import ball, upper, working_precision
from ..kernel.arithmetic.exact import round_down, round_up
from ..kernel.bounds.estimates import Bounds, Estimates
from ..kernel.bounds.radii import contraction, image_radius
from ..kernel.errors import ErrorTooLarge
from ..kernel.statement.approximation import Approximation
from ..kernel.statement.problem import Problem
from ..kernel.statement.settings import Settings
from ..kernel.theorems.certificate import Certificate, check
from ..kernel.theorems.claims import strongest_claims

SLACK = Fraction(1001, 1000)  # so that another BLAS, which rounds differently, still verifies
DIGITS = 6
TINIEST = Fraction(1, 10**3000)


def log_of(value: Fraction) -> float:
    return log(value.numerator) - log(value.denominator)


def with_slack(bounds: Bounds) -> Bounds:
    def stored(value: Fraction) -> Fraction:
        return round_up(max(value, TINIEST) * SLACK, DIGITS)

    return Bounds(stored(bounds.y), stored(bounds.z1), {k: stored(value) for k, value in bounds.z.items()})


def last_that_holds(
    holds: Callable[[Fraction], bool], good: Fraction, bad: Fraction, tolerance: float = 1e-7
) -> Fraction:
    """Bisect in the logarithm, from a value that holds towards one that does not."""
    with working_precision():
        while not 1 - tolerance < good / bad < 1 + tolerance:
            middle = round_down(upper(ball(good * bad).sqrt()), 10)
            good, bad = (middle, bad) if holds(middle) else (good, middle)
    return good


def radii(bounds: Bounds, even_powers: set[Fraction]) -> tuple[Fraction, Fraction] | None:
    """The least and the greatest radius that the bounds allow, or None if the inequalities never hold together."""

    def maps_into(delta: Fraction) -> bool:
        return upper(image_radius(bounds, delta)) < delta

    def greatest(smallest: Fraction, powers: set[Fraction]) -> Fraction:
        def contracts(delta: Fraction) -> bool:
            return upper(contraction(bounds, delta, smallest, powers)) < 1

        return round_down(last_that_holds(contracts, smallest, max(10**6 * smallest, Fraction(10**100))), DIGITS)

    with working_precision():
        if not maps_into(turning_point := greatest(bounds.y, set())):
            return None
        smallest = round_up(last_that_holds(maps_into, turning_point, bounds.y), DIGITS)
        if not upper(contraction(bounds, smallest, smallest, even_powers)) < 1:
            return None
        return smallest, greatest(smallest, even_powers)


def conclude(
    problem: Problem,
    approximation: Approximation,
    settings: Settings,
    estimates: Estimates,
    deltas: tuple[Fraction, Fraction],
) -> Certificate:
    """A certificate that the kernel has checked."""
    (low, high), margin = estimates.norm, deltas[0] * SLACK
    if not low > margin:
        raise ErrorTooLarge("‖Lū‖ > δ fails, so the solution may be u = 0")
    digits = ceil((log_of(high) - log_of(margin)) / log(10)) + 4
    certificate = Certificate(
        problem,
        approximation,
        settings,
        with_slack(estimates.bounds),
        *deltas,
        round_down(low - margin, digits),
        round_up(high + margin, digits),
        strongest_claims(problem, approximation, estimates, deltas[0]),
        {"capssim": __version__, "python-flint": flint.__version__, "numpy": np.__version__},
    )
    check(certificate, estimates)
    return certificate
