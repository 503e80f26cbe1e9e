"""Encloses a quantity only where its text is defined. docs/proofs/statement.md, "Where a quantity is defined"."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

import numpy as np
from flint import arb

from ..arithmetic.balls import lower, upper
from ..arithmetic.intervals import Intervals
from .evaluation import Balls, Ranges
from .expression import Atom, Expr, Monomial


class WithSteps(Expr):
    """A normal form, with the reciprocals, logarithms, roots and integrals of its text, which it may have cancelled."""

    def __init__(self, items: Mapping[Monomial, Fraction], steps: Iterable[Expr] = ()) -> None:
        super().__init__(items)
        self.steps = tuple(steps)

    def __reduce__(self) -> Any:
        return type(self), (dict(self), self.steps)


def with_steps(quantity: Expr) -> list[Expr]:
    """All that must be defined. The quantity itself comes first."""
    return [quantity, *(quantity.steps if isinstance(quantity, WithSteps) else ())]


def enclosure(quantity: Expr, values: Mapping[Atom, arb]) -> tuple[Fraction, Fraction] | None:
    """None unless the quantity and each of its steps is seen to be defined for all these values."""
    found = [_enclosure(formula, values) for formula in with_steps(quantity)]
    return None if None in found else found[0]


def _enclosure(formula: Expr, values: Mapping[Atom, arb]) -> tuple[Fraction, Fraction] | None:
    """In balls; or in intervals, where a root or an absolute value meets 0."""
    value = Balls({atom: np.array(x) for atom, x in values.items()}).scalar(formula)
    if value.is_finite():
        return lower(value), upper(value)
    # In its continuous mode a pole is undefined, even inside a bounded function.
    ends = Ranges({atom: Intervals.enclose(x) for atom, x in values.items()}, continuous=True)(formula)
    return (Fraction(float(ends.low)), Fraction(float(ends.high))) if ends.magnitude() < np.inf else None
