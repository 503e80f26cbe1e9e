"""Zeros and positivity for the method `panels`. docs/proofs/general.md, "Zeros and positivity"."""

from collections.abc import Collection, Sequence
from fractions import Fraction
from functools import reduce

import numpy as np
from flint import arb

from ...arithmetic.balls import ball, total, working_precision
from ...arithmetic.intervals import Intervals
from ...errors import ErrorTooLarge, NotProved
from ...statement.expression import Expr, Symbol
from ...statement.invariance import zeroed
from ...statement.system import constant, field
from ..profile import Profile, cancellation_bits
from ..zeros import Signs, sample_radii, signs_at
from .neighbourhood import Neighbourhood
from .origin import origin_caps
from .shells import is_bounded_pointwise, value_errors
from .tail import least
from .uniform import UniformEstimate

_SHARE = Fraction(1, 8)  # of the energy, that a first-order term is given


class SignProver:
    """For the solutions within delta of a curve of ū, where every component is a function of r."""

    def __init__(self, found: UniformEstimate, delta: Fraction) -> None:
        system = found.system
        self.system, self.curve, self.delta = system, found.curve, delta
        self.shells, self.weights = found.parts.residuals.shells, found.parts.weights
        self.sides = {name: zeroed(side, list(map(constant, system.leaks))) for name, side in system.sides.items()}
        symbols = [*map(field, system.classes), *(s for side in self.sides.values() for s in side.symbols("field"))]
        if not system.group.isotropic or not all(is_bounded_pointwise(system, symbol) for symbol in symbols):
            raise NotProved("positivity and zeros cannot be proved for this problem")
        with working_precision():
            is_singular = any(self.shells.bounds[symbol].exponent for symbol in symbols)
            self.caps = origin_caps(system, self.curve, delta, self.weights) if is_singular else {}

    def _near(self, names: Collection[str], positive: Collection[str] = ()) -> Neighbourhood:
        """From the solutions to where these components are 0."""
        return Neighbourhood(self.shells, self.delta, self.weights, self.caps, names, list(map(field, positive)))

    def _row(self, near: Neighbourhood, name: str, names: Sequence[str]) -> Intervals:
        """q + b²/(4·share) for one component, with its Gershgorin radius among the others."""

        def slope(row: str, symbol: Symbol) -> Intervals:
            return near.range(self.sides[row].derivative(symbol))

        drift = abs(slope(name, field(name, 1)))
        row = slope(name, field(name)) + drift * drift * Intervals.enclose(ball(1 / (4 * _SHARE)))
        for other in names:
            if other != name:
                row += (abs(slope(name, field(other))) + abs(slope(other, field(name)))) * Intervals.exact(0.5)
        return row

    def _potential(self, names: Sequence[str]) -> list[arb]:
        """Q_i such that ∫|∇φ|² + ∫(r²/16)φ² ≤ ∫Qφ² on a nodal domain, for the components together."""
        near = self._near(names)
        if not all(near.is_differentiable(self.sides[name]) for name in names):
            raise ErrorTooLarge("the zeros cannot be counted: f may not be differentiable between 0 and u")
        rows = reduce(Intervals.hull, (self._row(near, name, names) for name in names))
        if not np.isfinite(rows.magnitude()).all():  # from below too, for the strong maximum principle
            raise ErrorTooLarge("the zeros cannot be counted: f(u)/u has no bound")
        has_drift = any(field(name, 1) in self.sides[name].atoms for name in names)
        kept = ball(1 - _SHARE) if has_drift else 1
        return [arb(q) / kept - arb(self.system.d) / 4 for q in rows.high.tolist()]

    def _values(self, name: str, radii: list[Fraction]) -> list[arb]:
        """Balls around φ* at these radii, along all of the curve."""
        system, terms = self.system, self.curve.components(self.system, name)
        with working_precision(max(map(cancellation_bits, terms)) + self.shells.mesh.bits):
            errors = value_errors(system, name, [r * r for r in radii], self.delta)
            profiles, values = [Profile(system.classes[name], u) for u in terms], []
            for r, error in zip(radii, errors, strict=True):
                first, *others = (profile.at([r, *[Fraction(0)] * (system.d - 1)]) for profile in profiles)
                error = least(error, arb(self.caps.get(field(name), np.inf))) + total(map(abs, others))
                values.append(first + arb(0, error.abs_upper()))
        return values

    def _signs(self, names: Sequence[str]) -> list[Signs]:
        """A radius counts only where the sign of every one of these components is known."""
        with working_precision():
            edges = [*self.shells.inner.tolist(), self.shells.mesh.tail.reach]
            radii, gap = sample_radii(edges, self._potential(names), arb(1))
        rows = zip(*(self._values(name, radii) for name in names), strict=True)
        known = (row if all(value != 0 for value in row) else [arb(0)] * len(names) for row in rows)
        return [signs_at(radii, list(column), gap) for column in zip(*known, strict=True)]

    def _source(self, name: str, names: Collection[str]) -> Expr:
        """What is left of a side where these components are 0."""
        side = self.sides[name]
        return zeroed(side, [symbol for symbol in side.symbols("field") if symbol.name in names])

    def zeros(self, name: str) -> Signs:
        if self._source(name, [name]):
            raise NotProved("the zeros cannot be counted where f has a source term")
        return self._signs([name])[0]

    def _are_positive(self, names: Sequence[str], positive: Collection[str]) -> bool:
        """By the maximum principle, if no source is negative and the components help each other."""
        with working_precision():
            near = self._near(names, positive)
            for name in names:
                others = [s for s in self.sides[name].symbols("field") if s.name in names and s.name != name]
                formulas = [self._source(name, names), *map(self.sides[name].derivative, others)]
                if any(s.axis for s in others) or not all((near.range(formula).low >= 0).all() for formula in formulas):
                    return False
        try:
            return all(signs.positive for signs in self._signs(names))
        except NotProved:
            return False

    def positive(self) -> list[str]:
        """The components shown positive: one by one, each with the help of those before, or all together."""
        found: list[str] = []
        while left := [name for name, own in self.system.classes.items() if own.is_radial and name not in found]:
            groups = [[name] for name in left] + [left] * (len(left) > 1)
            if not (group := next((names for names in groups if self._are_positive(names, found)), None)):
                break
            found += group
        return [name for name in self.system.classes if name in found]
