"""Terms that cannot work, whatever ū is, and why. The bounds would refuse each of them later, in fewer words."""

from collections.abc import Callable, Iterator, Mapping
from fractions import Fraction

import numpy as np

from ..arithmetic.intervals import Intervals
from ..errors import BadInput, Unsupported
from .evaluation import FarRanges, NearRanges, Ranges, is_weight
from .expression import Call, Expr, Power, R, Symbol, gaussian, is_nonnegative
from .invariance import is_polynomial, without_fields
from .system import System

SLOWEST_DECAY = Fraction(1, 4096)  # of e^{z/2} times a source, as a rate in z
_FAR, _SMALL = 2.0**10, 2.0**-30
_DECAYS = "which every u in H²(μ) comes near as it decays"


def blame(system: System, fails: Callable[[Expr], object]) -> str:
    """Names the first term of f that fails a test."""
    return next((f"the term {text[:80]}" for text, term in system.terms if fails(term)), "a term")


def _environment(formula: Expr, constants: Mapping[Symbol, Intervals], r: Intervals) -> dict[Symbol, Intervals]:
    fields = dict.fromkeys(formula.symbols("field"), Intervals.around_zero(_SMALL))
    return {**constants, **fields, **dict.fromkeys(formula.symbols("direction"), Intervals.around_zero(1)), R: r}


def _divisors(formula: Expr) -> Iterator[tuple[Symbol | Call, Power]]:
    """The bases in position alone that have a negative power, at any depth."""
    for base, power in (factor for monomial in formula for factor in monomial.items()):
        if isinstance(base, Call):
            yield from _divisors(base.argument)
        if is_weight(base) and isinstance(power.exponent, Fraction) and power.exponent < 0:
            yield from [(base, power)] if isinstance(base, Call) or base == R else []


def _flaw(formula: Expr, constants: Mapping[Symbol, Intervals]) -> str:
    """Why the formula is no C¹ map from H²(μ) to L²(μ), or nothing."""
    far = FarRanges(_environment(formula, constants, Intervals.between(_FAR, np.inf)))
    samples = Ranges(_environment(formula, constants, Intervals.exact(np.arange(1025) / 16)))
    for base, _ in _divisors(formula):
        values = samples.base(base)
        if (values.low <= 0).any() and (values.high >= 0).any() and (base == R or not is_nonnegative(base)):
            return "has a divisor that vanishes at some point"
    try:
        source = without_fields(formula)
    except ZeroDivisionError:
        return f"is not defined where u = 0, {_DECAYS}"
    if far(formula).undefined:
        return f"is not defined, or jumps, near u = 0, {_DECAYS}"
    for derivative in map(far, map(formula.derivative, formula.symbols("field"))):
        if derivative.undefined:
            return f"is not differentiable at u = 0, {_DECAYS}: a power that is not whole must be above 1"
        if not derivative.magnitude() < np.inf:
            return (
                "leaves L²(μ), or its derivative grows without bound in r: a term of degree p in u may have a weight "
                "of at most a constant times exp((p-1) r^2/8), and so a linear one a bounded weight"
            )
    if not far(source * gaussian(SLOWEST_DECAY)).magnitude() < np.inf:
        return "leaves L²(μ): where u = 0 it must decay faster than exp(-r^2/8), so give it a Gaussian weight"
    return ""


def check_posed(system: System, constants: Mapping[Symbol, Intervals], key: str) -> None:
    for side in system.sides.values():
        if flaw := _flaw(side, constants):
            raise BadInput(f"{blame(system, lambda term: _flaw(term, constants) == flaw)} {flaw}", key)  # noqa: B023


def singular_exponents(d: int) -> tuple[float, float]:
    """Near 0, a radial φ in H²(μ) is at most a multiple of r to minus the first, and χ to minus the second."""
    return max(d / 2 - 2, 2.0**-7 * (d == 4)), max(d / 2 - 1, 0)


def require_within_reach(system: System, constants: Mapping[Symbol, Intervals]) -> None:
    """Refuse a well-posed problem that the method does not reach."""
    d = system.d
    has_bounded_slopes = system.is_ordinary and not any(subspace.winding for subspace in system.classes.values())

    def is_past_quadratic(term: Expr) -> bool:
        slopes = [symbol for symbol in term.symbols("field") if symbol.axis]
        if not slopes or has_bounded_slopes:
            return False
        return not is_polynomial(term) or any(sum(m[s].whole or 0 for s in slopes if s in m) > 2 for m in term)

    def is_too_steep(term: Expr) -> bool:
        exponents = {symbol: singular_exponents(d)[symbol.axis > 0] for symbol in term.symbols("field")}
        singular = {symbol: (_SMALL, e) for symbol, e in exponents.items() if e and system.is_ordinary}
        near = NearRanges(_environment(term, constants, Intervals.between(0, _SMALL)), singular, False)
        size, exponent = near.growth(term)
        return bool(singular) and not (size < np.inf and exponent < d / 2)

    limit = (
        f"powers of u below d/(d-4) = {Fraction(d, d - 4)}, and " if d > 4 else "powers of u, and " if d == 4 else ""
    )
    for fails, cause in (
        (
            lambda term: not system.is_ordinary and not is_polynomial(term),
            "is not a polynomial in x, u and ∇u, which a class with many harmonics needs; |u|^(p-1) u is one only if p "
            "is an odd integer",
        ),
        (
            is_past_quadratic,
            "is more than quadratic in the gradient, which only a radial or one-dimensional problem allows",
        ),
        (
            is_too_steep,
            f"grows too fast: for d = {d}, H²(μ) holds functions that it takes out of L²(μ) at the origin. The method "
            f"reaches {limit}powers of the gradient below d/(d-2) = {Fraction(d, max(d - 2, 1))}",
        ),
    ):
        if any(fails(term) for _, term in system.terms):
            raise Unsupported(f"{blame(system, fails)} {cause}")
