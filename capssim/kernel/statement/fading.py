"""The sup of a formula far out, where it may be small only by cancellation. docs/proofs/general.md, "The tail"."""

from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache
from math import prod
from typing import Any

import numpy as np

from ..arithmetic.intervals import Intervals
from .evaluation import FarRanges
from .expression import GAUSS, Base, Call, Expr, Power, Symbol, add, call, expr, of, raised

FADE = Symbol("constant", "@fade")  # no user can write this name


def _faded(formula: Expr, inside: bool = False) -> Expr:
    """With the factor FADE on each term inside a function or a power that has a decaying Gaussian."""

    def factor(base: Base, power: Power) -> Expr:
        return (
            raised(call(base.function, _faded(base.argument, True)), power)
            if isinstance(base, Call)
            else of(base, power)
        )

    def fade(rate: Any) -> Expr | int:
        return of(FADE) if inside and isinstance(rate, Fraction) and rate < 0 else 1

    return add(
        prod((factor(*own) for own in m.items()), start=expr(c)) * fade(m.exponent(GAUSS)) for m, c in formula.items()
    )


@lru_cache(maxsize=256)
def fading_parts(formula: Expr) -> tuple[Expr, Expr, Expr] | None:
    """A path from FADE = 0 to the formula at FADE = 1, its start and its derivative; None if it has no start."""
    try:
        path = _faded(formula)
        return path, path.substitute(lambda atom: expr(0) if atom == FADE else None), path.derivative(FADE)
    except ZeroDivisionError:
        return None


def far_sup(formula: Expr, values: Mapping[Any, Intervals]) -> float:
    """Directly; or by the mean value theorem in FADE, for such as e^{z/2}·sin(e^{−z}) and e^{z/2}·(e^u − 1)."""
    size = FarRanges(values, continuous=False)(formula).magnitude().max()
    if size < np.inf or (parts := fading_parts(formula)) is None:
        return float(size)
    path, start, slope = parts
    along = {**values, FADE: Intervals.between(0, 1)}
    if FarRanges(along)(path).undefined.any():
        return np.inf
    ranges = FarRanges(along, continuous=False)
    return float((abs(ranges(start)) + abs(ranges(slope))).magnitude().max())
