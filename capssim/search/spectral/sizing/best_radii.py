"""What the choice of both radii needs: the headroom and rounding of a certificate, and bisection."""

from collections.abc import Callable
from fractions import Fraction
from math import log

from ....kernel.arithmetic.balls import ball, upper, working_precision
from ....kernel.arithmetic.exact import round_down, round_up
from ....kernel.spectral.estimates import Bounds

HEADROOM = Fraction(1001, 1000)  # so that another BLAS, which rounds differently, still verifies
DIGITS = 6
TINIEST = Fraction(1, 10**3000)


def log_of(value: Fraction) -> float:
    return log(value.numerator) - log(value.denominator)


def stored(value: Fraction) -> Fraction:
    return round_up(max(value, TINIEST) * HEADROOM, DIGITS)


def with_slack(bounds: Bounds) -> Bounds:
    """With the headroom that a certificate stores."""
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
