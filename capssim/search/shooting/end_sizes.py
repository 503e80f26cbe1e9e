"""The radius, the number of terms and the weights of each end."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from itertools import product
from math import ceil, floor, inf, log
from typing import NamedTuple

import numpy as np

from ...kernel import limits
from ...kernel.arithmetic.balls import ball, working_precision
from ...kernel.arithmetic.exact import round_down, round_up
from ...kernel.errors import NotProved, Unsupported
from ...kernel.shooting.ends import End
from ...kernel.shooting.piece import Setting
from ...kernel.shooting.profile import Remainder, Series
from ...kernel.shooting.remainders import NoContraction
from ...kernel.shooting.series.models import Order
from ...kernel.shooting.series.numbers import Unbounded
from .drafts import DraftEnd, at_radius, log10, padded, settled_end
from .modes import EndPlan, Modes, plan_end, powers_for
from .trajectories import Curve, FloatOde, leading_count

MOST_MOVES = 60
FAST_WEIGHT = 64  # for a fast component with no free mode, which any weight would do for
SETTLED = 0.03  # the misfit from which a rough solution is taken to be in its tail


class FreeModes(NamedTuple):
    """log₁₀ of the free number of each part that has one, in a tail from this radius."""

    radius: Fraction
    sizes: Mapping[str, float]


def _scale(series: Series) -> float:
    """By which a rate at the radius 1 is multiplied, for each unit of its steepness."""
    return float(series.radius) ** abs(float(series.power))


def _terms(series: Series) -> int:
    return max(1, *map(len, series.polynomials))


def _most_terms(end: End) -> Order:
    """That the equation's smoothness allows, near these coefficients."""
    return min((end.smoothness(part) + end.expansion.poles[part] for part in end.cuts), default=inf)


class EndSizer:
    def __init__(self, system: FloatOde, rough: Curve) -> None:
        self.system, self.rough, self.ode = system, rough, system.ode
        self.limited: dict[Fraction, int] = {}  # the most terms, by the power, where the equation is not analytic

    def _count(self, power: Fraction, terms: int) -> int:
        """A series in a root of r needs more terms for the same digits, and so does one that diverges."""
        factor = min(max(1 / abs(float(power)), 1.0) * (1.5 if -2 < power < 0 else 1), 4)
        return min(ceil(terms * factor), self.limited.get(power, limits.MAX_ORDER))

    def _start(self, plan: EndPlan, radius: Fraction, count: int) -> Series:
        end = self.system.origin if plan.power > 0 else self.system.tail
        limits_of_v = dict(zip(self.ode.sides, end.limits(self.rough.constants).tolist(), strict=True))
        polynomials = tuple((Fraction(limits_of_v[part]),) * (part in plan.equation.limits) for part in self.ode.sides)
        return self._with_modes(Series(radius, plan.power, padded(polynomials, count), ()), plan)

    def _with_modes(self, series: Series, plan: EndPlan) -> Series:
        """With weights that only a draft can use."""
        weight = _terms(series)
        remainders = (own.remainder(weight + own.steepness + 8, _scale(series)) for own in plan.modes.values())
        return replace(series, remainders=tuple(remainders))

    def _first(self, setting: Setting, plan: EndPlan, radius: Fraction, terms: int) -> DraftEnd:
        """At the first radius, from this one towards the end, at which the series can be computed."""
        failure = None
        for _ in range(MOST_MOVES // 3):
            try:
                count = self._count(plan.power, terms)
                if (most := _most_terms(DraftEnd(setting, self._start(plan, radius, count), plan))) < count:
                    if most < 1:
                        break
                    count = self.limited[plan.power] = floor(most)
                end = settled_end(setting, self._start(plan, radius, count), plan, 8)
                if end.residuals:
                    return end
            except (Unbounded, np.linalg.LinAlgError) as error:
                failure = error
            radius = radius / 4 if plan.power > 0 else radius * 2
        place = "at the origin" if plan.power > 0 else "in the tail"
        raise Unsupported(
            f"the equation has no series {place} that the method can bound" + f": {failure}" * bool(failure)
        )

    def moved(self, end: DraftEnd, radius: Fraction) -> DraftEnd:
        if not Fraction(1, limits.MAX_RADIUS**8) <= radius <= limits.MAX_RADIUS:
            place = "origin" if end.plan.power > 0 else "tail"
            raise Unsupported(
                f"the series of the {place} cannot reach this accuracy within the limit on its radius: the equation "
                "has a logarithm there, or a power of r that is no small fraction. Ask for a larger delta"
            )
        with working_precision(end.setting.centre.bits):
            return DraftEnd(end.setting, self._with_modes(at_radius(end.series, radius), end.plan), end.plan)

    def lengthened(self, end: DraftEnd, terms: int) -> Series:
        series = replace(end.series, polynomials=padded(end.series.polynomials, self._count(end.plan.power, terms)))
        return self._with_modes(series, end.plan)

    def _excess(self, end: DraftEnd, tolerance: float) -> float:
        """How many digits the remainder is above the tolerance, which is for u."""
        growths = [float(end.setting.centre(k)) for k in end.equation.growths.values()]
        from_v_to_u = max(0, *(k * log(end.series.radius, 10) for k in growths))
        # The remainder is its source over the margin of a mode, which a drift or a mass widens unless it oscillates.
        widening = 1 if end.loss else _scale(end.series) ** min(end.expansion.poles.values())
        return log10(end.scale) - log(_terms(end.series) * widening, 10) + from_v_to_u - tolerance

    def _towards_the_end(self, end: DraftEnd, excess: float) -> Fraction:
        """The radius at which the remainder would have lost so many digits."""
        order = _terms(end.series) * float(end.plan.power)
        factor = 10 ** (-(excess + 0.5) / order) if end.count else 1.08  # a fast tail has no order to go by
        least = 0.3 if order > 8 else 1e-6  # beyond its radius of convergence, a long series overstates the excess
        return round_up(end.series.radius * Fraction(min(max(factor, least), 8)), 3)

    def first_origin(self, setting: Setting, terms: int, tolerance: float) -> DraftEnd:
        """In r itself if that can be had, since it serves any integrand; else the series that goes farthest."""
        rough, ends = self.rough, []
        v = self.system.origin.to_v(rough.radii, rough.constants, rough.values)[: self.system.n]
        has_moved = abs(v - v[:, :1]).max(axis=0) > 0.3 * abs(v[:, 0]).max()
        first_moved = rough.radii[leading_count(~has_moved[:-1])]
        radius = round_down(Fraction(min(first_moved, rough.radii[-1] / 8, self.system.length / 3)), 2)
        powers = powers_for(self.ode, 1)
        for power in dict.fromkeys([min(powers[0], Fraction(1)), *powers]):
            with suppress(Unsupported, Unbounded):
                ends.append(self._first(setting, plan_end(self.ode, power, rough.constants.tolist()), radius, terms))
                if power not in self.limited:
                    break
        if not ends:
            raise Unsupported("the equation has no series at the origin that the method can bound")
        return self.fitted_origin(max(ends, key=lambda end: end.count * end.plan.power), tolerance)

    def _fitted(self, end: DraftEnd, tolerance: float) -> DraftEnd:
        """Moved towards its end, until its remainder is within the tolerance."""
        is_origin = end.plan.power > 0
        for _ in range(MOST_MOVES):
            try:
                if (excess := self._excess(end, tolerance)) <= 1:
                    return end
            except Unbounded:
                excess = end.count * (0.3 if is_origin else 0.1)
            end = self.moved(end, self._towards_the_end(end, excess))
        place, way = ("at the origin", "shrinks") if is_origin else ("of the tail", "grows")
        raise Unsupported(f"the series {place} does not become accurate as its radius {way}")

    def fitted_origin(self, end: DraftEnd, tolerance: float) -> DraftEnd:
        return self._fitted(end, tolerance)

    def first_tail(self, setting: Setting, terms: int, tolerance: float) -> DraftEnd:
        rough, plan = self.rough, plan_end(self.ode, self.system.tail_plan.power, self.rough.constants.tolist())
        unsettled = np.flatnonzero(self.system.misfit(rough) > SETTLED)
        radius = round_up(Fraction(rough.radii[unsettled.max(initial=0)]), 2)
        end = self._first(setting, plan, radius * (8 if plan.equation.limits else 1), terms)
        return self.fitted_tail(self._pulled_in(end, radius, tolerance), tolerance, None)

    def _pulled_in(self, end: DraftEnd, least: Fraction, tolerance: float) -> DraftEnd:
        """As far as the last terms of the series allow."""
        with working_precision():
            rows = [row for row in end.series.polynomials if row]
            last = [(k, log10(ball(row[k]))) for row in rows for k in range(max(len(row) - 3, 1), len(row))]
        factor = max([0.0, *(10 ** ((size - tolerance) / (k * -float(end.plan.power))) for k, size in last)])
        return self.moved(end, max(least, round_up(end.series.radius * Fraction(min(factor, 1)), 3)))

    def longer_tail(self, end: DraftEnd, terms: int, tolerance: float, free_modes: FreeModes | None) -> DraftEnd:
        """The new terms of a series that diverges are computed farther out, where they are still small."""
        least = self._without_modes(end, tolerance, free_modes)
        if (longer := self.lengthened(end, terms)).polynomials != end.series.polynomials:
            far = self.moved(end, end.series.radius * ceil(sum(map(len, longer.polynomials)) / end.count))
            end = settled_end(end.setting, self.lengthened(far, terms), end.plan, 6 - tolerance)
        return self.fitted_tail(self._pulled_in(end, least, tolerance), tolerance, None)

    def _without_modes(self, end: DraftEnd, tolerance: float, free_modes: FreeModes | None) -> Fraction:
        """A radius, no smaller than the end's, at which the free modes have decayed to the tolerance."""
        radii, power = [end.series.radius], -float(end.plan.power)
        for part, size in free_modes.sizes.items() if free_modes else ():
            if free_modes and size > tolerance + 1.5:
                rate, steepness = end.plan.modes[end.owners[part]].rate(float(free_modes.radius) ** power)
                decay = (size - tolerance) * log(10) / rate
                growth = (1 + decay * steepness) ** (1 / (steepness * power))
                radii.append(round_up(free_modes.radius * Fraction(min(growth, 8)), 3))
        return max(radii)

    def fitted_tail(self, end: DraftEnd, tolerance: float, free_modes: FreeModes | None) -> DraftEnd:
        if (radius := self._without_modes(end, tolerance, free_modes)) > end.series.radius:
            end = self.moved(end, radius)
        return self._fitted(end, tolerance)


def _weight(modes: Modes, scale: float, terms: int, share: float) -> float:
    """That share of the rate of its free mode, and at most the terms that its series allows, if it has one."""
    most = terms if terms > 0 else inf
    if modes.free != "none":
        return min(modes.rate(scale)[0] * share, most)
    return most if terms > 0 else FAST_WEIGHT * share


def _weights(series: Series, plan: EndPlan, loss: int) -> Iterator[tuple[Remainder, ...]]:
    """The likeliest first. A weight must stay below the rate of a free mode, and within the order of the series."""
    ode, scale = plan.equation.ode, _scale(series)
    counts = {name: len(series.polynomials[list(ode.sides).index(parts[0])]) for name, parts in ode.parts.items()}
    for share, gap in product((0.5, 0.25, 0.75, 0.1), (None, 0, 4)):
        weights = {
            name: _weight(modes, scale, max(counts[name] - loss, 1) if counts[name] else 0, share)
            for name, modes in plan.modes.items()
        }
        if gap is not None:  # a component that is driven by another cannot decay faster than that one
            least = min(weights.values())
            weights = {name: least - (gap if counts[name] else 0) for name in weights}
        whole = {name: max(floor(weights[name]), modes.steepness + loss + 1) for name, modes in plan.modes.items()}
        yield tuple(own.remainder(min(whole[name], 2 * limits.MAX_ORDER), scale) for name, own in plan.modes.items())


def with_weights(setting: Setting, series: Series, draft: DraftEnd, most_rate: float) -> Series:
    """The first with which the remainder's equation contracts at this rate. Raises NotProved if there is none."""
    plan, failure = draft.plan, NotProved("the remainder's equation contracts too slowly")
    for remainders in dict.fromkeys(_weights(series, plan, draft.loss)):
        try:
            end = End(setting, replace(series, remainders=remainders), plan.expansion)
            if end.errors and end.rate() <= most_rate and end.stays_in_tube(np.zeros(end.width - 1), end.scale):
                return end.series
        except (NoContraction, Unbounded) as error:
            failure = error
    raise failure
