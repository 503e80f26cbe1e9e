"""The tactics of `panels`. Each trial radius costs a run of `variation`, so few are tried."""

from dataclasses import replace
from fractions import Fraction
from math import ceil, log

from flint import arb

from ....inputs.request import Request
from ....kernel import limits
from ....kernel.arithmetic.balls import upper, working_precision
from ....kernel.arithmetic.exact import decimal_text, round_down, round_up
from ....kernel.errors import ErrorTooLarge, Unsupported
from ....kernel.spectral.estimates import Bounds, SpectralEstimates
from ....kernel.spectral.problem import Problem
from ....kernel.spectral.settings import Settings
from ....kernel.statement.approximation import Approximation
from ..galerkin.iterate import State
from ..refining.duration import ARB_GRID, BAND, FLOAT_BITS, GRID, TAYLOR, grid_points
from ..rough.first_solution import state_of
from .best_radii import DIGITS, log_of, stored, with_slack
from .tactics import Tactics
from .tall import TallInverse, tall_inverse

FINEST_DELTA = round_up(Fraction(1, 2**limits.MAX_PANEL_PRECISION), 1)  # the tolerance at the highest precision
BLURRED_BITS = 3  # a Y that is this far above the residual gets more of them
Y_RANGE = 10**40  # how far below the present Y a better one is looked for
LEAST_TRIALS, LEAST_MARGIN = 6, Fraction(1, 1000)  # the margin over Y/(1 − Z) is tripled at each trial
GREATEST_TRIALS, GREATEST_TOLERANCE = 6, 0.2  # for the radius of uniqueness, and the relative gain worth a trial
AIMED_SHARE = Fraction(9, 10)  # of 1 − Z₁, for the growth at that radius
CAUTION, LEAST_POWER = 0.9, 0.05  # a trial goes at most this share of the way to a radius that failed, in logarithms
FARTHEST_RADIUS = 1000  # of ‖Lū‖, or of 1: a linear problem is unique in any ball


def _growth(estimates: SpectralEstimates, delta: Fraction) -> Fraction:
    """1, which never does, where f is not C¹ on the ball."""
    try:
        return stored(estimates.variation(delta))
    except ErrorTooLarge:
        return Fraction(1)


class ByPanels(Tactics):
    guard_bits, least_bits, most_bits = 10, limits.MIN_PANEL_PRECISION, limits.MAX_PANEL_PRECISION

    def wanting_bits(self, y: Fraction, log_error: float) -> int:
        """A may have magnified the errors of the panels."""
        excess = (log_of(y) - log_error) / log(2)
        return ceil(excess) if excess >= BLURRED_BITS else 0

    def refuse_unresolved(self, delta: Fraction, advice: str) -> None:
        if delta < FINEST_DELTA:
            raise Unsupported(
                f"the method panels resolves at most {self.most_bits} bits, and so aims at no δ below "
                f"{decimal_text(FINEST_DELTA)}: {advice}"
            )

    def state_of(self, problem: Problem, profile: Approximation) -> State:
        return state_of(problem, profile)

    def tall_inverse(self, request: Request, state: State) -> TallInverse | None:
        return tall_inverse(request, state)

    def least_y(self, y: Fraction) -> Fraction:
        return y / Y_RANGE

    def least_radius(self, estimates: SpectralEstimates, bounds: Bounds, even_powers: set[Fraction]) -> Fraction | None:
        growth = Fraction(0)
        for trial in range(LEAST_TRIALS):
            if not bounds.z1 + growth < 1:
                break
            delta = round_up(bounds.y / (1 - bounds.z1 - growth) * (1 + LEAST_MARGIN * 3**trial), DIGITS)
            growth = _growth(estimates, delta)
            if bounds.y + (bounds.z1 + growth) * delta < delta:
                return delta
        return None

    def greatest_radius(
        self, estimates: SpectralEstimates, smallest: Fraction, even_powers: set[Fraction]
    ) -> tuple[Fraction, Bounds]:
        bounds, least = with_slack(estimates.bounds), _growth(estimates, smallest)
        room, good, good_growth = 1 - bounds.z1, smallest, least
        bad, bad_growth = FARTHEST_RADIUS * max(estimates.norm[1], smallest, Fraction(1)), None
        for _ in range(GREATEST_TRIALS):
            # The growth is about a power of δ: the first power, until a radius has failed.
            gap = log_of(bad / good)
            power = 1.0 if bad_growth is None else max(log_of(bad_growth / good_growth) / gap, LEAST_POWER)
            step = log_of(AIMED_SHARE * room / good_growth) / power
            if step < GREATEST_TOLERANCE:
                break
            with working_precision():
                trial = round_down(good * upper(arb(min(step, CAUTION * gap)).exp()), DIGITS)
            if (growth := _growth(estimates, trial)) < room:
                good, good_growth = trial, growth
            else:
                bad, bad_growth = trial, growth
        return good, replace(bounds, growth=(least, good_growth))

    def integral_seconds(self, problem: Problem, n: int, degree: int, power: int, settings: Settings) -> float:
        if not problem.system.is_ordinary:
            return (GRID if settings.precision <= FLOAT_BITS else ARB_GRID) * grid_points(problem, n, degree)
        size = n / 1000
        return float(TAYLOR * len(problem.names) * size**2.3 + BAND * size * (settings.inverse_reach or 0) / 1000)
