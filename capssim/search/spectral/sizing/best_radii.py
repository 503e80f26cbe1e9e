"""The least and the greatest radius that the kernel's estimates allow, with the slack and rounding of a certificate."""

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from math import log

from flint import arb

from ....kernel.arithmetic.balls import ball, upper, working_precision
from ....kernel.arithmetic.exact import round_down, round_up
from ....kernel.errors import ErrorTooLarge
from ....kernel.spectral.estimates import Bounds, SpectralEstimates
from ....kernel.spectral.problem import Problem
from ....kernel.spectral.radii import contraction, image_radius
from ....kernel.statement.approximation import Approximation
from ....kernel.statement.settings import PANELS

SLACK = Fraction(1001, 1000)  # so that another BLAS, which rounds differently, still verifies
DIGITS = 6
TINIEST = Fraction(1, 10**3000)
# With panels each trial radius costs a run of `variation`, so few are tried.
LEAST_TRIALS, LEAST_MARGIN = 6, Fraction(1, 1000)  # the margin over Y/(1 − Z) is tripled at each trial
GREATEST_TRIALS, GREATEST_TOLERANCE = 6, 0.2  # for the radius of uniqueness, and the relative gain worth a trial
AIMED_SHARE = Fraction(9, 10)  # of 1 − Z₁, for the growth at that radius
CAUTION, LEAST_POWER = 0.9, 0.05  # a trial goes at most this share of the way to a radius that failed, in logarithms
FARTHEST_RADIUS = 1000  # of ‖Lū‖, or of 1: a linear problem is unique in any ball


def log_of(value: Fraction) -> float:
    return log(value.numerator) - log(value.denominator)


def stored(value: Fraction) -> Fraction:
    return round_up(max(value, TINIEST) * SLACK, DIGITS)


def with_slack(bounds: Bounds) -> Bounds:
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


def _contracting(bounds: Bounds, smallest: Fraction, even_powers: set[Fraction]) -> Fraction:
    def contracts(delta: Fraction) -> bool:
        return upper(contraction(bounds, delta, smallest, even_powers)) < 1

    return round_down(last_that_holds(contracts, smallest, max(10**6 * smallest, Fraction(10**100))), DIGITS)


def _least_by_moments(bounds: Bounds, even_powers: set[Fraction]) -> Fraction | None:
    def maps_into(delta: Fraction) -> bool:
        return upper(image_radius(bounds, delta)) < delta

    with working_precision():
        if not maps_into(turning_point := _contracting(bounds, bounds.y, set())):
            return None
        smallest = round_up(last_that_holds(maps_into, turning_point, bounds.y), DIGITS)
        return smallest if upper(contraction(bounds, smallest, smallest, even_powers)) < 1 else None


def _growth(estimates: SpectralEstimates, delta: Fraction) -> Fraction:
    """1, which never does, where f is not C¹ on the ball."""
    try:
        return stored(estimates.variation(delta))
    except ErrorTooLarge:
        return Fraction(1)


def _least_by_panels(estimates: SpectralEstimates, bounds: Bounds) -> Fraction | None:
    growth = Fraction(0)
    for trial in range(LEAST_TRIALS):
        if not bounds.z1 + growth < 1:
            break
        delta = round_up(bounds.y / (1 - bounds.z1 - growth) * (1 + LEAST_MARGIN * 3**trial), DIGITS)
        growth = _growth(estimates, delta)
        if bounds.y + (bounds.z1 + growth) * delta < delta:
            return delta
    return None


def least_radius(
    problem: Problem, approximation: Approximation, method: str, estimates: SpectralEstimates, bounds: Bounds
) -> Fraction | None:
    """For these Y and Z₁. None if the inequalities never hold together."""
    if method == PANELS:
        return _least_by_panels(estimates, bounds)
    return _least_by_moments(bounds, approximation.exponents_needing_positivity(problem))


def greatest_radius(
    problem: Problem, approximation: Approximation, method: str, estimates: SpectralEstimates, smallest: Fraction
) -> tuple[Fraction, Bounds]:
    """With the bounds to store for the two radii."""
    bounds = with_slack(estimates.bounds)
    if method != PANELS:
        with working_precision():
            return _contracting(bounds, smallest, approximation.exponents_needing_positivity(problem)), bounds
    room, least = 1 - bounds.z1, _growth(estimates, smallest)
    (good, good_growth), bad, bad_growth = (
        (smallest, least),
        FARTHEST_RADIUS * max(estimates.norm[1], smallest, Fraction(1)),
        None,
    )
    for _ in range(GREATEST_TRIALS):
        # The growth is about a power of δ: the first power, until a radius has failed.
        power = 1.0 if bad_growth is None else max(log_of(bad_growth / good_growth) / log_of(bad / good), LEAST_POWER)
        gap, step = log_of(bad / good), log_of(AIMED_SHARE * room / good_growth) / power
        if step < GREATEST_TOLERANCE:
            break
        with working_precision():
            trial = round_down(good * upper(arb(min(step, CAUTION * gap)).exp()), DIGITS)
        if (growth := _growth(estimates, trial)) < room:
            good, good_growth = trial, growth
        else:
            bad, bad_growth = trial, growth
    return good, replace(bounds, growth=(least, good_growth))
