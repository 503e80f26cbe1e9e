"""Identities that the normal form of a formula does not see by itself."""

from fractions import Fraction
from functools import lru_cache
from math import prod

from ...errors import BadInput
from ...statement.expression import PI, Base, Call, Expr, Power, R, Real, add, call, expr, of, raised, real

_QUARTER_TURNS = (("sin", 1), ("cos", 1), ("sin", -1), ("cos", -1))
_SMALL_FRACTIONS = sorted({Fraction(n, d) for d in (1, 2) for n in range(-8 * d, 8 * d + 1)}, key=abs)


@lru_cache(maxsize=4096)
def vanishes(formula: Expr) -> bool:
    """Whether it is seen to be 0 wherever it is defined. A sum is cancelled against its own powers."""
    for base in dict.fromkeys(base for monomial in formula for base in monomial):
        powers = [monomial[base] for monomial in formula if base in monomial]
        if isinstance(base, Call) and not base.function and powers:
            gaps = {real(expr(power.exponent) - powers[0].exponent): power for power in powers}
            lowest = gaps[min(gap for gap in gaps if isinstance(gap, Fraction))]
            formula *= of(base, Power(-lowest.exponent, lowest.signed))
    return not formula


def _exponent(value: Real) -> Real:
    """p/(p − 1) − 1/(p − 1) as 1."""
    if isinstance(value, Fraction) or not value.depth:
        return value
    return next((small for small in _SMALL_FRACTIONS if vanishes(value - small)), value)


def log_coefficient(formula: Expr) -> Expr:
    """b, where the formula has the terms b·log r with a constant b."""
    of_log = formula.only(lambda term: (term.derivative(R) * of(R)).is_constant and not term.symbols("field", "gauss"))
    return of_log.derivative(R) * of(R)


def _function(name: str, argument: Expr) -> Expr:
    """sin(π + x) as −sin x, and exp(b·log r + x) as r^b·exp(x)."""
    if name == "exp" and (b := log_coefficient(argument)):
        return of(R, Power(real(b))) * call(name, argument - b * call("log", of(R)))
    quarters = real(2 * argument.only(lambda term: term.atoms == {PI} and not (term / of(PI)).atoms) / of(PI))
    if name not in ("sin", "cos") or not isinstance(quarters, Fraction) or quarters.denominator > 1:
        return call(name, argument)
    turned, sign = _QUARTER_TURNS[(quarters.numerator + (name == "cos")) % 4]
    return call(turned, argument - of(PI) * quarters / 2) * sign


def _factor(base: Base, power: Power) -> Expr:
    if not isinstance(base, Call):
        return of(base, power)
    value = _function(base.function, simplified(base.argument))
    exponents = [monomial.exponent(R) for monomial in value]
    odd = next((k for k in exponents if isinstance(k, Expr) or k.denominator > 1), None)
    if base.function or odd is None or len(value) < 2 or power.logs:
        return raised(value, power)
    return raised(simplified(value * of(R, Power(-odd))), power) * of(R, Power(odd * power.exponent))


def simplified(formula: Expr) -> Expr:
    """The same function for r > 0, with whole powers of r where that can be had, and no whole quarter turns."""
    try:
        total = add(prod((_factor(*factor) for factor in m.items()), start=expr(c)) for m, c in formula.items())
    except ZeroDivisionError:
        raise BadInput("a divisor, or the argument of a logarithm, is 0") from None
    return add(
        Expr({m.only(lambda base: base != R): c}) * of(R, m[R]._replace(exponent=_exponent(m[R].exponent)))
        if R in m
        else Expr({m: c})
        for m, c in total.items()
    )
