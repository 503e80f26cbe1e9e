"""Bounds on y = v − series at an end, from its linear equation. docs/proofs/ends.md, Lemmas 2 to 4."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from math import floor, inf
from typing import NamedTuple

import numpy as np
from flint import arb, arb_mat

from ..arithmetic.balls import ball, root_bound, total
from ..arithmetic.float_balls import FloatBalls
from ..errors import NotProved
from ..statement.expression import Power, R, expr, of
from ..statement.system import field
from .equation.rescaling import Rescaled
from .profile import Remainder
from .series.expanders import GermExpander
from .series.germs import Germ
from .series.models import Model, Order
from .tables import above, product_bound, sum_bound


class NoContraction(NotProved):
    """An end whose remainder is not controlled. Another radius or weight may mend it."""


class Bound(NamedTuple):
    """At most size·τ^order. `size` may be an array, with an entry for each column."""

    size: np.ndarray
    order: Order


def bound_of(germ: Germ) -> Bound:
    whole = germ.series.blurred(0)
    return Bound(np.array(above(whole.error)), germ.shift + whole.order)


def least(germ: Germ, order: int) -> arb:
    """A lower bound on germ/τ^order for 0 < τ ≤ 1. It is NaN or not positive where none is found."""
    if germ.shift > order:
        return arb(0)
    model, poles, carried = germ.series, order - germ.shift, arb(0)
    for k in range(poles):  # c/τ ≥ c for c ≥ 0
        carried += model.polynomial[k].lower() - (model.error if k <= model.order < k + 1 else 0)
        if not carried >= 0:
            return arb(0)
    rest = Model(model.polynomial.right_shift(poles), (model.error if model.order >= poles else arb(0), 0))
    return (carried + rest.range().lower()).lower()


Matrix = list[list[Germ]]


def _norm(matrix: Matrix) -> Bound:
    """Frobenius's."""
    bounds = [bound_of(entry) for row in matrix for entry in row]
    size = root_bound(total(arb(float(bound.size)) ** 2 for bound in bounds))
    return Bound(np.array(above(size)), min(bound.order for bound in bounds))


def _times(left: Matrix, right: Matrix) -> Matrix:
    return (np.array(left) @ np.array(right)).tolist()


def _plus(*matrices: Matrix) -> Matrix:
    return sum(map(np.array, matrices[1:]), np.array(matrices[0])).tolist()


class Remainders:
    """The equations θy = m·y + z and θz = (A − m)z + E·y + couplings + h, for each component.

    A and B are the slopes of a side by θv and by v, anywhere in the tube, and E = B + (A − m + steepness)·m.
    `lowered` is taken off every weight. All is to be called at the precision of `tube`.
    """

    def __init__(self, equation: Rescaled, tube: GermExpander, remainders: Sequence[Remainder], lowered: int) -> None:
        self.equation, self.tube = equation, tube
        self.remainders = dict(zip(equation.ode.parts, remainders, strict=True))
        self.weights = {name: own.weight - lowered for name, own in self.remainders.items()}
        if any(self.weights[name] <= own.steepness for name, own in self.remainders.items()):
            raise NoContraction("a weight is too small for the remainder and its derivative to tend to 0")
        self._inverse = self._solved(self._contraction())

    def _root(self, name: str, sign: int = 1) -> Matrix:
        """±m, as it acts on the real parts."""
        own, count = self.remainders[name], len(self.equation.ode.parts[name])
        x, y = (sign * part for part in own.root)
        rows = [[x]] if count == 1 else [[x, -y], [y, x]]
        return [[Germ(Model.constant(ball(entry)), -own.steepness) for entry in row] for row in rows]

    def _slopes(self, name: str, other: str, axis: int) -> Matrix:
        parts, sides = self.equation.ode.parts, self.equation.sides
        return [
            [self.tube.derivative(sides[row], field(column, axis)) for column in parts[other]] for row in parts[name]
        ]

    def _skew(self, name: str) -> Germ:
        """The entry off the diagonal in the symmetric part of A. What turns the phase cancels as a formula."""
        if len(parts := self.equation.ode.parts[name]) == 1:
            return self.tube(expr(0))
        x, y = parts
        sides = self.equation.sides
        return self.tube((sides[x].derivative(field(y, 1)) + sides[y].derivative(field(x, 1))) / 2).blurred()

    def _drift(self, part: str, is_free: bool) -> Germ:
        """A on the diagonal. A term that may vanish, and only adds to the margin, is left out: a ball has no sign."""
        side, slope, numbers = self.equation.sides[part], field(part, 1), self.tube.numbers
        for k in dict.fromkeys(monomial.exponent(R) for monomial in side) if numbers.spans and not is_free else ():
            factor = of(R, Power(k)) * of(slope)
            size = (side / factor).only(lambda term: term.is_constant)
            if size and numbers(size).contains(0) and numbers.is_nonnegative(-size):
                side -= size * factor
        return self.tube.derivative(side, slope)

    def margins(self, name: str, mode: str) -> list[Germ]:
        """By how much y ("value") or z ("slope") decays faster than its weight if it is free, and else slower."""
        own, root = self.remainders[name], self._root(name)[0][0]
        if mode == "value":
            rates, skew = [root - self.tube(expr(self.weights[name]))], self.tube(expr(0))
        else:
            weight = self.tube(expr(self.weights[name] - own.steepness))
            rates = [self._drift(part, own.free == mode) - root - weight for part in self.equation.ode.parts[name]]
            skew = self._skew(name)
        return [(rate if own.free == mode else -rate) - skew for rate in rates]

    def _gain(self, name: str, mode: str, order: Order) -> float:
        """The mode over its weight is at most this times the size of a source of this order."""
        weight = self.weights[name] - self.remainders[name].steepness * (mode == "slope")
        margins = [least(margin, floor(min(order - weight, 0))) for margin in self.margins(name, mode)]
        if not all(margin > 0 for margin in margins):
            raise NoContraction(f"a mode of {name} does not outgrow, or fall behind, the weight of its remainder")
        return max(above(1 / margin) for margin in margins)

    def _pushed(self, name: str, source: Bound, weight: Order = 0) -> np.ndarray:
        """The bound on z that a term of h gives, which is the source times a remainder of this weight."""
        return sum_bound(source.size * self._gain(name, "slope", source.order + weight))

    def _contraction(self) -> np.ndarray:
        """Q with (Y, Z) ≤ Q·(Y, Z) + what the sources and the free numbers give."""
        count = len(self.remainders)
        matrix = np.zeros((2 * count, 2 * count))
        for j, (name, own) in enumerate(self.remainders.items()):
            matrix[j, count + j] = self._gain(name, "value", self.weights[name] - own.steepness)
            for k, (other, theirs) in enumerate(self.remainders.items()):
                by_slope = self._slopes(name, other, 1)
                if other == name:
                    steepness = np.where(np.eye(len(by_slope)), self.tube(expr(own.steepness)), self.tube(expr(0)))
                    by_slope = _plus(by_slope, self._root(name, -1), steepness.tolist())
                else:
                    weight = self.weights[other] - theirs.steepness
                    matrix[count + j, count + k] = self._pushed(name, _norm(by_slope), weight)
                by_value = _plus(self._slopes(name, other, 0), _times(by_slope, self._root(other)))
                matrix[count + j, k] = self._pushed(name, _norm(by_value), self.weights[other])
        return matrix

    def _solved(self, contraction: np.ndarray) -> np.ndarray:
        """(I − Q)⁻¹. If it takes (1, …, 1) to a positive vector, Q has a spectral radius below 1, and it is ≥ 0."""
        count = len(contraction)
        self.contraction = contraction
        inverse = (arb_mat(np.eye(count).tolist()) - arb_mat(contraction.tolist())).inv(nonstop=True).tolist()
        if not all(total(row) > 0 for row in inverse):
            raise NoContraction("the remainder's equation is no contraction")
        return FloatBalls.enclose(inverse).magnitude()

    def bounds(self, sources: Mapping[str, Sequence[Bound]], free: Mapping[str, np.ndarray]) -> dict[str, np.ndarray]:
        """For each component, the rows Y and Z. They are linear in the sizes of its sources and its free numbers."""
        pushes = []
        for mode in ("value", "slope"):
            for name, own in self.remainders.items():
                terms = [
                    self._pushed(name, source) for source in sources[name] if mode == "slope" and source.order < inf
                ]
                pushes.append(sum_bound(free[name] * (own.free == mode), *terms))
        found = product_bound(self._inverse, np.array(pushes)).reshape(2, len(self.remainders), -1)
        return {name: found[:, k] for k, name in enumerate(self.remainders)}

    def modulus_of_root(self, name: str) -> float:
        return above(root_bound(ball(sum((x * x for x in self.remainders[name].root), Fraction(0)))))
