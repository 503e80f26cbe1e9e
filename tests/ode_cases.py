"""Stored certificates of the method `ode`, the closed forms of their solutions, and pieces made by hand."""

from dataclasses import replace
from fractions import Fraction
from functools import cache, reduce
from pathlib import Path

import mpmath
from flint import arb

from capssim.kernel.arithmetic.balls import lower, upper
from capssim.kernel.shooting.ends import End
from capssim.kernel.shooting.piece import Setting
from capssim.kernel.shooting.problem import OdeProblem
from capssim.kernel.shooting.profile import Series, Settings
from capssim.kernel.theorems.certificate_json import parse_certificate

FOLDER = Path(__file__).parent / "kernel" / "shooting" / "certificates"


def text_of(name):
    return (FOLDER / f"{name}.json").read_text("utf-8")


@cache
def stored(name):
    return parse_certificate(text_of(name))


def reworded(name, **keys):
    """The same ū, for another problem."""
    return replace(stored(name), problem=replace(stored(name).problem, **keys))


def problem(ode, origin=None, tail=None, d=None, unknowns=(), **keys):
    """`unknowns` are names."""
    starts = tuple((name, Fraction(1)) for name in unknowns)
    return OdeProblem("ode", d, None, None, unknowns=starts, ode=ode, origin=origin, tail=tail, **keys)


def exact(x):
    """A number of any kind, as a Fraction."""
    if not isinstance(x, mpmath.mpf):
        return Fraction(x)
    sign, mantissa, exponent, _ = x._mpf_
    return (-1) ** sign * int(mantissa) * Fraction(2) ** exponent


def mp(x):
    if isinstance(x, arb):
        return mpmath.mpf(tuple(map(int, x.mid().man_exp())))
    return mpmath.mpf(x.numerator) / x.denominator if isinstance(x, Fraction) else mpmath.mpmathify(x)


def holds(ball, value, slack=1e-40):
    """The slack covers the rounding of mpmath."""
    return mp(lower(ball)) - slack <= value <= mp(upper(ball)) + slack


def horner(coefficients, x):
    return reduce(lambda total, c: total * x + mp(c), reversed(coefficients), mpmath.mpf(0))


def setting_of(posed, constants=(), tube="1e-6"):
    return Setting(posed.radial, list(map(exact, constants)), Settings(160, Fraction(tube)))


def end_of(posed, radius, power, polynomials, remainders, constants=(), tube="1e-6"):
    polynomials = tuple(tuple(map(exact, w)) for w in polynomials)
    series = Series(Fraction(radius), Fraction(power), polynomials, tuple(remainders))
    return End(setting_of(posed, constants, tube), series)
