"""Shots from the origin as one constant varies. Where two end in different ways, a solution may lie between them."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from .trajectories import Curve, FloatOde, leading_count, sign_changes

LEAST_HALVINGS, MOST_HALVINGS = 4, 46
PATIENCE = 12  # halvings, after which a looser fit will do
BESIDE_ESCAPE = 8  # halvings, after which a change of crossings is put down to an equilibrium
_AHEAD = 14  # points of a shot, over which r grows by about 15%
CLOSE_FIT = 0.02  # the misfit of a shot from which collocation surely converges
ALIKE = 0.01  # two shots that differ by less, to their ends, have no growing mode between them


class Course(NamedTuple):
    """Of the first component. `crossings` changes as a shot passes a solution.

    Between a shot that escapes at once and one that does not, there is an equilibrium. Beside it may lie a window of
    shots with other crossings, which is the narrower the thinner the wall of a bubble is.
    """

    crossings: int
    escapes: bool


class Shot(NamedTuple):
    curve: Curve
    course: Course


class Courses:
    """With `zeros`, only the change from so many crossings to more counts. `spend` is called before each shot."""

    def __init__(self, system: FloatOde, zeros: int | None, spend: Callable[[], None]) -> None:
        self.system, self.zeros, self.spend = system, zeros, spend
        self.has_given_limit = bool(system.has_given_limit[0])

    def _gap_and_slope(self, curve: Curve) -> tuple[np.ndarray, np.ndarray]:
        """v, less its limit if that is given, and θv."""
        v = self.system.tail.to_v(curve.radii, curve.constants, curve.values)
        return v[0] - self.has_given_limit * self.system.tail.limits(curve.constants)[0], v[self.system.n]

    def _before_departure(self, curve: Curve) -> np.ndarray:
        """θv where the limit is free, up to where a growing mode has taken over."""
        v, slope = self._gap_and_slope(curve)
        steepness = abs(slope) / np.maximum.accumulate(abs(v) + 1e-300)
        return slope[: leading_count((steepness < 1 + 2 * steepness[0]) | (curve.radii < self.system.core)) + 1]

    def _is_decided(self, curve: Curve) -> bool:
        """Whether it has left, has too many crossings, or swings about some other level."""
        if not self.has_given_limit:
            return len(self._before_departure(curve)) < len(curve.radii)
        gap, slope = self._gap_and_slope(curve)
        crossings, turns = sign_changes(gap), sign_changes(slope[abs(slope) > 1e-6 * abs(gap)])
        return (self.zeros is not None and crossings > self.zeros) or turns > crossings + 4

    def _course(self, curve: Curve) -> Course:
        if not self.has_given_limit:
            return Course(sign_changes(self._before_departure(curve)), _escapes(curve.values[0]))
        gap, _ = self._gap_and_slope(curve)
        crossings = sign_changes(gap)
        if self.zeros is not None and crossings > self.zeros:
            return Course(self.zeros + 1, False)
        return Course(crossings if self.zeros is None else self.zeros, _escapes(gap))

    def shot(self, constants: np.ndarray, halvings: int = 0) -> Shot:
        """The nearer it is to its neighbours, the more accurate."""
        self.spend()
        curve = self.system.shoot(constants, self._is_decided, max(1e-6 / 2**halvings, 1e-11))
        return Shot(curve, self._course(curve))

    def fits(self, curve: Curve) -> np.ndarray:
        """At each radius, the worst misfit a little way ahead. It is poor before the last zero that is wanted."""
        misfit = np.append(self.system.misfit(curve), np.full(_AHEAD, np.nan))
        fits = np.nanmax(sliding_window_view(misfit, _AHEAD + 1), axis=1) + 0.1 * np.isnan(misfit[_AHEAD:])
        signs = np.sign(curve.values[0])
        zeros_so_far = np.append(0, np.cumsum(signs[1:] * signs[:-1] < 0))
        return fits + (curve.radii < self.system.core) + (zeros_so_far < (self.zeros or 0))

    def _are_alike(self, one: Curve, other: Curve) -> bool:
        one, other = sorted((one, other), key=lambda curve: curve.radii[-1])
        outer = one.radii >= min(self.system.core, one.radii[-1])
        values = one.values[0, outer]
        return bool(abs(other.at(one.radii[outer])[0] - values).max() < ALIKE * abs(values).max())

    def between(self, one: Shot, other: Shot, halvings: int = 0) -> Iterator[Curve]:
        """By bisection, shots that follow the tail for a while. Those nearer the first come first."""
        has_crossed = one.course.crossings != other.course.crossings
        if not has_crossed and one.course.escapes == other.course.escapes:
            return
        if has_crossed and (one.course.escapes or other.course.escapes) and halvings >= BESIDE_ESCAPE:
            return
        if halvings >= LEAST_HALVINGS:
            best = min((one.curve, other.curve), key=lambda curve: self.fits(curve).min())
            is_last = halvings >= MOST_HALVINGS or self._are_alike(one.curve, other.curve)
            is_close = self.fits(best).min() < CLOSE_FIT * (1 + max(halvings - PATIENCE, 0))
            if has_crossed and (is_close or is_last):
                yield best
                return
            if is_last:
                return
        middle = self.shot(_mean(one.curve.constants, other.curve.constants), halvings)
        yield from self.between(one, middle, halvings + 1)
        yield from self.between(middle, other, halvings + 1)


def _escapes(gap: np.ndarray) -> bool:
    """Whether it only ever moves away from 0, or stays where it starts."""
    return bool(gap[0] and (np.diff(gap / gap[0]) >= -1e-10).all())


def _mean(one: np.ndarray, other: np.ndarray) -> np.ndarray:
    """The geometric one where they have one sign, so that orders of magnitude are halved first."""
    return np.where(one * other > 0, one * np.sqrt(abs(other / one)), (one + other) / 2)
