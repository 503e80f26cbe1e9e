"""The tactics of `sharp` and `paper`. Their bounds are polynomials in δ, so a trial radius costs next to nothing."""

from fractions import Fraction

from ....kernel import limits
from ....kernel.arithmetic.balls import upper, working_precision
from ....kernel.arithmetic.exact import round_down, round_up
from ....kernel.spectral.estimates import Bounds, SpectralEstimates
from ....kernel.spectral.problem import Problem
from ....kernel.spectral.radii import contraction, image_radius
from ....kernel.spectral.settings import Settings
from ..refining.duration import ARB_GRID, MOMENTS, RECURRENCE, grid_points, inverse_order
from .best_radii import DIGITS, TINIEST, last_that_holds, with_slack
from .tactics import Tactics


def _contracting(bounds: Bounds, smallest: Fraction, even_powers: set[Fraction]) -> Fraction:
    def contracts(delta: Fraction) -> bool:
        return upper(contraction(bounds, delta, smallest, even_powers)) < 1

    return round_down(last_that_holds(contracts, smallest, max(10**6 * smallest, Fraction(10**100))), DIGITS)


class ByMoments(Tactics):
    guard_bits, least_bits, most_bits = 24, 64, limits.MAX_PRECISION

    def least_y(self, y: Fraction) -> Fraction:
        return TINIEST

    def least_radius(self, estimates: SpectralEstimates, bounds: Bounds, even_powers: set[Fraction]) -> Fraction | None:
        def maps_into(delta: Fraction) -> bool:
            return upper(image_radius(bounds, delta)) < delta

        with working_precision():
            if not maps_into(turning_point := _contracting(bounds, bounds.y, set())):
                return None
            smallest = round_up(last_that_holds(maps_into, turning_point, bounds.y), DIGITS)
            return smallest if upper(contraction(bounds, smallest, smallest, even_powers)) < 1 else None

    def greatest_radius(
        self, estimates: SpectralEstimates, smallest: Fraction, even_powers: set[Fraction]
    ) -> tuple[Fraction, Bounds]:
        bounds = with_slack(estimates.bounds)
        with working_precision():
            return _contracting(bounds, smallest, even_powers), bounds

    def integral_seconds(self, problem: Problem, n: int, degree: int, power: int, settings: Settings) -> float:
        if not problem.system.is_ordinary:
            return ARB_GRID * grid_points(problem, n, degree)
        size, rows = n * power / 1000, inverse_order(problem, settings) / 1000
        return float(MOMENTS * (size * float(problem.right_side.degree) / 3) ** 2.2 + RECURRENCE * rows**2.7)


class AsInThePaper(ByMoments):
    fixes_sizes = True
