"""Zeros and positivity for the method `panels`. docs/general.md, "Zeros and positivity"."""

from collections.abc import Collection, Sequence
from fractions import Fraction

import numpy as np
from flint import arb

from ..arithmetic.balls import ball, total, working_precision
from ..arithmetic.intervals import Intervals
from ..bounds.neighbourhood import Neighbourhood
from ..bounds.origin import origin_caps
from ..bounds.shells import is_bounded_pointwise, pointwise_bound
from ..bounds.uniform import UniformEstimate
from ..errors import ErrorTooLarge, NotProved
from ..integrals.profile import Profile, cancellation_bits
from ..statement.expression import Expr, Symbol, expr
from ..statement.system import constant, field
from .zeros import Signs, sample_radii, signs_at

_SHARE = Fraction(1, 8)  # of the energy, that a first-order term is given


class SignProver:
    """For the solutions within delta of a curve of ū, where the equations are ODEs along one ray."""

    def __init__(self, found: UniformEstimate, delta: Fraction) -> None:
        self.system = system = found.system
        self.curve, self.delta, self.shells, self.weights = (
            found.curve,
            delta,
            found.parts.residuals.shells,
            found.parts.weights,
        )
        self.sides = {name: _zeroed(side, list(map(constant, system.leaks))) for name, side in system.sides.items()}
        symbols = [symbol for side in self.sides.values() for symbol in side.symbols("field")]
        if not system.group.isotropic or not all(is_bounded_pointwise(system, symbol) for symbol in symbols):
            raise NotProved("positivity and zeros cannot be proved for this problem")
        with working_precision():
            is_singular = any(self.shells.bounds[symbol].exponent for symbol in [*symbols, *map(field, system.classes)])
            self.caps = origin_caps(system, self.curve, delta, self.weights) if is_singular else {}

    def _near(self, names: Collection[str]) -> Neighbourhood:
        return Neighbourhood(self.shells, self.delta, self.weights, self.caps, from_zero=names)

    def _potential(self, names: Sequence[str]) -> list[arb]:
        """Q_i such that ∫|∇φ|² + ∫(r²/16)φ² ≤ ∫Qφ² on a nodal domain, for the components together."""
        near, rows, has_drift = self._near(names), [], False
        for name in names:
            side = self.sides[name]
            if not near.is_differentiable(side):
                raise ErrorTooLarge("the zeros cannot be counted: f may not be differentiable between 0 and u")
            row = near.range(side.derivative(field(name)))
            for other in (other for other in names if other != name):
                both = abs(near.range(side.derivative(field(other)))) + abs(
                    near.range(self.sides[other].derivative(field(name)))
                )
                row += both * Intervals.exact(0.5)
            if drift := side.derivative(field(name, 1)):
                has_drift, row = (
                    True,
                    row + (b := abs(near.range(drift))) * b * Intervals.exact(float(1 / (4 * _SHARE))),
                )
            rows.append(np.where(row.undefined, np.inf, row.high))
        highest = np.max(rows, axis=0)
        if not np.isfinite(highest).all():
            raise ErrorTooLarge("the zeros cannot be counted: f(u)/u has no bound")
        return [arb(max(q, 0)) / ball(1 - _SHARE * has_drift) - arb(self.system.d) / 4 for q in highest.tolist()]

    def _signs(self, names: Sequence[str]) -> list[Signs]:
        with working_precision():
            radii, gap = sample_radii(
                [*self.shells.inner.tolist(), self.shells.mesh.tail.reach], self._potential(names), arb(1)
            )
        columns = []
        for name in names:
            terms, floats = (
                self.curve.components(self.system, name),
                np.array([float(r) for r in radii]) * (1 - 2.0**-50),
            )
            with working_precision(max(map(cancellation_bits, terms)) + self.shells.mesh.bits):
                sizes = pointwise_bound(self.system, field(name), np.append(1, floats))[0][1:].tolist()
                profiles, column = [Profile(self.system.classes[name], u) for u in terms], []
                for r, size in zip(radii, sizes, strict=True):
                    first, *others = (profile.at([r, *[Fraction(0)] * (self.system.d - 1)]) for profile in profiles)
                    error = (size * ball(self.delta)).min(self.caps.get(field(name), np.inf)) + total(map(abs, others))
                    column.append(first + arb(0, error.abs_upper()))
                columns.append(column)
        known = [all(value != 0 for value in values) for values in zip(*columns, strict=True)]
        return [
            signs_at(radii, [value if is_known else arb(0) for value, is_known in zip(column, known, strict=True)], gap)
            for column in columns
        ]

    def _source(self, name: str, names: Collection[str]) -> Expr:
        """What is left of a side where these components are 0."""
        return _zeroed(
            self.sides[name], [symbol for symbol in self.sides[name].symbols("field") if symbol.name in names]
        )

    def zeros(self, name: str) -> Signs:
        if self._source(name, [name]):
            raise NotProved("the zeros cannot be counted where f has a source term")
        return self._signs([name])[0]

    def _are_positive(self, names: Sequence[str], positive: Collection[str]) -> bool:
        """By the maximum principle, if no source is negative and the components help each other."""
        with working_precision():
            near = self._near(names)
            for symbol in (field(name) for name in positive if field(name) in near.values):
                for values in (near.values, near.far_values):
                    values[symbol] = Intervals(np.maximum(values[symbol].low, 0), values[symbol].high)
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


def _zeroed(formula: Expr, symbols: Collection[Symbol]) -> Expr:
    return formula.substitute(lambda atom: expr(0) if atom in symbols else None)
