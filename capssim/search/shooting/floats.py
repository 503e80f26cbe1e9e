"""Formulas as functions in float64. An ODE solver calls them thousands of times, so the walk is done once."""

from collections.abc import Callable, Sequence
from functools import reduce
from operator import itemgetter
from typing import Any

import numpy as np

from ...kernel.statement.expression import GAUSS, PI, Base, Call, Power, R, Real, Symbol, expr, of

Function = Callable[[Sequence[Any]], Any]
"""Of the values of some symbols, in order. They may be arrays."""

_TINY = 1e-300  # under a power, so that |u|^(1/2)·u is no NaN at 0


def _times(f: Function, g: Function) -> Function:
    return lambda values: f(values) * g(values)


def _plus(f: Function, g: Function) -> Function:
    return lambda values: f(values) + g(values)


def _multiple(c: float, f: Function) -> Function:
    return f if c == 1 else lambda values: c * f(values)


def _number(value: float) -> Function:
    return lambda _: value


def _base(base: Base, symbols: Sequence[Any]) -> Function:
    if not isinstance(base, Call):
        return _number(np.pi) if base == PI else itemgetter(symbols.index(base))
    argument = compiled(base.argument, symbols)
    if not base.function:
        return argument
    function = getattr(np, "arctan" if base.function == "atan" else base.function)
    return lambda values: function(argument(values))


def _factor(base: Base, power: Power, symbols: Sequence[Any]) -> Function:
    if base == GAUSS:
        return _base(Call("exp", of(R) ** 2 * expr(power.exponent) / 4), symbols)
    value, exponent, n = _base(base, symbols), compiled(power.exponent, symbols), power.plain(base)
    if n is not None:
        return value if n == 1 else lambda values: value(values) ** n

    def general(values: Sequence[Any]) -> Any:
        x = value(values)
        size = abs(x) + _TINY
        result = size ** exponent(values) * (x / size if power.signed else 1)
        return result * np.log(size) ** power.logs if power.logs else result

    return general


def compiled(formula: Real, symbols: Sequence[Symbol | Any]) -> Function:
    terms = []
    for monomial, c in expr(formula).items():
        factors = [_factor(base, power, symbols) for base, power in monomial.items()]
        terms.append(_multiple(float(c), reduce(_times, factors)) if factors else _number(float(c)))
    return reduce(_plus, terms) if terms else _number(0.0)
