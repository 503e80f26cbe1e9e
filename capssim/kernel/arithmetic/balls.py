"""Safe crossings between exact numbers and Arb balls. Each function here closes a trap in python-flint."""

import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction

import numpy as np
from flint import arb, ctx, fmpq

from ..errors import NotProved

SCALAR_BITS = 128
_EXTREME_EXPONENT = 2**20
_context_lock = threading.RLock()


@contextmanager
def working_precision(bits: int = SCALAR_BITS) -> Iterator[None]:
    """Set FLINT's precision, which is global to the process, and put the caller's back.

    numpy's warnings are off meanwhile: a radius covers underflow, and overflow ends in a refusal.
    """
    with _context_lock, np.errstate(all="ignore"):
        saved = ctx.prec
        ctx.prec = bits
        try:
            yield
        finally:
            ctx.prec = saved


def ball(value: Fraction | int | arb) -> arb:
    return value if isinstance(value, arb) else arb(fmpq(value.numerator, value.denominator))


def upper(x: arb) -> Fraction:
    """An exact number ≥ every point of x. Comparisons are made on these, where no NaN can hide."""
    if not x.is_finite():
        raise NotProved("a bound is not a finite number")
    mantissa, exponent = (int(part) for part in x.upper().man_exp())
    if exponent > _EXTREME_EXPONENT:
        raise NotProved("a bound is too large to represent")
    if exponent < -_EXTREME_EXPONENT - mantissa.bit_length():
        return Fraction(int(mantissa > 0), 2**_EXTREME_EXPONENT)
    return mantissa * Fraction(2) ** exponent


def lower(x: arb) -> Fraction:
    """An exact number ≤ every point of x."""
    return -upper(-x)


def largest(values: Iterable[arb]) -> arb:
    """max(0, values). Python's own max would skip a NaN or a wide ball."""
    result = arb(0)
    for value in values:
        result = result.max(value)
    return result


def total(values: Iterable[arb]) -> arb:
    return sum(values, arb(0))


def power_bound(x: arb, exponent: Fraction | int) -> arb:
    """A ball whose upper end is ≥ |x|^exponent, for exponent ≥ 0. Arb's power of a ball around 0 is NaN."""
    if exponent == 0:
        return arb(1)
    return arb(0) if x.is_zero() else x.abs_upper() ** ball(exponent)


def root_bound(x: arb) -> arb:
    """A ball whose upper end is ≥ √x, for a ball x around a number known to be ≥ 0."""
    return power_bound(x, Fraction(1, 2))
