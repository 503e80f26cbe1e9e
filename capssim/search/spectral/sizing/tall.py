"""Choosing `inverse_l` or `inverse_reach`, which keep the inverse small for a tall profile. docs/proofs/tall.md."""

from bisect import bisect_right
from dataclasses import dataclass, replace
from math import ceil, sqrt

import numpy as np

from ....inputs.request import Request
from ....kernel import limits
from ....kernel.spectral.panels.method import Multipliers, admits_tall_inverse
from ....kernel.spectral.problem import Problem
from ....kernel.spectral.settings import Settings
from ..galerkin.inverse_size import HARMONICS_LEVELS_PER_HEIGHT
from ..galerkin.iterate import State

LEAST_ORDER, LEAST_HARMONICS_ORDER = 400, 1_000  # of the plain inverse: below these it is quick enough
REACH_PER_HEIGHT = 2.3  # the first reach, against sup|V|
GAIN_PER_ROOT = 0.6  # ‖A‖ is about this times √sup|V|, until the kernel has found it
BAND_SHARE, HARMONICS_SHARE = 0.08, 0.5  # of Z₁ for the band's error, and of Z²² for the high harmonics
BAND_SHIFT = 0.3  # what the band's vectors miss of W counts as this much of the constant a
DECAYED = 0.01  # r²|W| at the end of the grid, over its largest value
# Past these δ, panels run in Arb on the whole grid or cannot resolve the residual, and exact moments go first.
FINEST_DELTA, FINEST_HARMONICS_DELTA = 1e-100, 1e-9


@dataclass
class TallInverse:
    """With f′ = a + W: sup|f′|, |a|, sup r²|W| and about ‖A‖. Sizes are in levels, to which P reaches."""

    problem: Problem
    potential: float
    shift: float
    moment: float
    gain: float

    @property
    def first_levels(self) -> int:
        per_height = REACH_PER_HEIGHT if self.problem.subspace.is_single else HARMONICS_LEVELS_PER_HEIGHT
        return ceil(per_height * self.potential)

    @property
    def most_levels(self) -> int:
        if self.problem.subspace.is_single:
            return limits.MAX_INVERSE_REACH
        return bisect_right(range(limits.MAX_INVERSE_N + 1), limits.MAX_INVERSE_ORDER, key=self.order) - 1

    def _whole(self, levels: int) -> int:
        wanted = self.gain * (self.shift + BAND_SHIFT) / BAND_SHARE * levels / self.first_levels
        return min(ceil(wanted), levels - 1, limits.MAX_INVERSE_N)

    def _degree(self, levels: int) -> int:
        """Where (sup r²|W|)/l² + 2|a|/l has fallen to its share."""
        share, subspace = HARMONICS_SHARE * self.potential / max(levels, 1), self.problem.subspace
        first = ceil((self.shift + sqrt(self.shift**2 + share * self.moment)) / share)
        return max(min(first, 2 * limits.MAX_INVERSE_N), subspace.lowest_degree, 2)

    def order(self, levels: int) -> int:
        """Of the inverse, without the few vectors of a band."""
        subspace = self.problem.subspace
        return self._whole(levels) + 1 if subspace.is_single else subspace.order(levels, self._degree(levels))

    def sized(self, settings: Settings, levels: int) -> Settings:
        if self.problem.subspace.is_single:
            return replace(settings, inverse_n=self._whole(levels), inverse_reach=levels)
        return replace(settings, inverse_n=levels, inverse_l=self._degree(levels))


def tall_inverse(request: Request, state: State | None) -> TallInverse | None:
    """If the kernel has one for this problem, and it is much smaller than the plain inverse."""
    problem, system = request.problem, request.problem.system
    if state is None or request.inverse_n is not None or not admits_tall_inverse(system):
        return None
    ((whole,),), (shift,) = map(dict.values, state.multipliers), Multipliers(system, 1.0).shifts.values()
    a, potential, subspace = float(state.local(shift)), state.heights[0], problem.subspace
    moments = np.abs(whole - a).max(axis=1) * (2 * state.space.t) ** 2
    if system.is_ordinary != subspace.is_single or not moments[-1] < DECAYED * moments.max():
        return None
    tall = TallInverse(problem, potential, abs(a), float(moments.max()), GAIN_PER_ROOT * sqrt(potential))
    levels = tall.first_levels
    if not 0 < levels <= tall.most_levels:
        return None
    least = LEAST_ORDER if subspace.is_single else LEAST_HARMONICS_ORDER
    return tall if subspace.order(levels) > max(least, 1.5 * tall.order(levels)) else None


def suits_panels(request: Request, state: State | None) -> bool:
    """Whether a tall inverse makes panels quicker than exact moments, and nothing in the request is meant for those."""
    finest = FINEST_DELTA if request.problem.system.is_ordinary else FINEST_HARMONICS_DELTA
    is_open = request.method != "paper" and request.n is None and request.precision is None
    return is_open and (request.delta or 1) >= finest and tall_inverse(request, state) is not None
