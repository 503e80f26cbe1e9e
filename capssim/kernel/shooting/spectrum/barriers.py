"""What an end adds to the quadratic form, by Riccati's inequality. docs/proofs/sturm.md, Lemmas 1 and 2."""

from fractions import Fraction
from typing import NamedTuple

from flint import arb, arb_poly

from ...arithmetic.balls import ball
from ...errors import NotProved
from ..series.germs import Germ
from ..series.models import Model
from .coefficients import TERMS, EndCoefficients, order_of

Barrier = dict[int, float]
"""A guess w at θh/h, as its coefficient for each power of τ."""


class NoBarrier(NotProved):
    """Another w, or a shorter end, may serve."""


def _germ(terms: Barrier, axis: int = 0) -> Germ:
    """w, or θw."""
    return sum((Germ(Model.constant(arb(c) * k**axis), k) for k, c in terms.items()), Germ(Model(arb_poly())))


def _is_nonnegative(germ: Germ) -> bool:
    """Every power of τ lies in (0, 1]."""
    first, *others = germ.series.polynomial.coeffs() or [arb(0)]
    return germ.is_zero or sum((c.min(0) for c in others), first) > germ.series.error


class Riccati(NamedTuple):
    """θw = B + A·w − w² on one end. `is_neumann` says that its functions need not vanish near the origin."""

    end: EndCoefficients
    B: Germ
    is_neumann: bool

    def defect(self, barrier: Barrier) -> Germ:
        with self.end.numbers.precision(TERMS):
            w = _germ(barrier)
            return self.B + (self.end.A - w) * w - _germ(barrier, 1)

    def _slope(self, barrier: Barrier) -> arb:
        """h′/h at the end's radius."""
        with self.end.numbers.precision(TERMS):
            if self.is_neumann and not order_of(_germ(barrier)) * self.end.power > 1:
                raise NoBarrier("a barrier does not have h′(0) = 0")
            return sum(map(arb, barrier.values()), arb(0)) * ball(Fraction(self.end.power, self.end.radius))

    def from_below(self, barrier: Barrier) -> arb:
        """The end adds at least as much as Robin's condition with this h′/h. Lemma 1."""
        with self.end.numbers.precision(TERMS):
            if not _is_nonnegative(self.defect(barrier)):
                raise NoBarrier("Riccati's inequality fails for a lower barrier")
        return self._slope(barrier)

    def from_above(self, barrier: Barrier) -> arb:
        """It can be made to add at most as much. Lemma 2."""
        with self.end.numbers.precision(TERMS):
            growth = _germ(barrier) + _germ(barrier) - self.end.A
            if not _is_nonnegative(-self.defect(barrier)):
                raise NoBarrier("Riccati's inequality fails for an upper barrier")
            if not (self.is_neumann or order_of(growth) > 0 or _is_nonnegative(growth)):
                raise NoBarrier("an upper barrier is not as small as the principal solution")
        return self._slope(barrier)
