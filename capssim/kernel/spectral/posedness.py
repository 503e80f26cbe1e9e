"""Terms that cannot work, whatever ū is, and why. The bounds would refuse each of them later, in fewer words."""

from collections.abc import Callable, Mapping
from fractions import Fraction
from functools import cache, partial
from itertools import islice

import numpy as np
from flint import arb

from ..arithmetic.intervals import Intervals
from ..errors import BadInput, Unsupported
from ..statement.definedness import enclosure
from ..statement.evaluation import FarRanges, NearRanges, Ranges, is_weight
from ..statement.expression import GAUSS, Expr, R, Symbol, gaussian, is_nonnegative, of
from ..statement.fading import far_sup
from ..statement.invariance import is_polynomial, is_weighted_polynomial, without_fields, zeroed
from ..statement.removable import without_harmless_signs
from ..statement.system import System, constant

SLOWEST_DECAY = Fraction(1, 4096)  # of e^{z/2} times a source, as a rate in z
_FAR, _SMALL = 2.0**10, 2.0**-30
_SAMPLES = np.arange(257) / 8  # of r
_DECAYS = "which every u in H²(μ) comes near as it decays"


def blame(system: System, fails: Callable[[Expr], object], otherwise: str = "a term") -> str:
    """Names the first term of f that fails a test."""
    return next((f"the term {text[:80]}" for text, term in system.terms if fails(term)), otherwise)


def _environment(formula: Expr, constants: Mapping[Symbol, Intervals], r: Intervals, d: int) -> dict[Symbol, Intervals]:
    """For small fields. On the line, each direction has a row of its own."""
    fields = dict.fromkeys(formula.symbols("field"), Intervals.around_zero(_SMALL))
    direction = Intervals.exact([[-1], [1]]) if d == 1 else Intervals.around_zero(1)
    return {**constants, **fields, **dict.fromkeys(formula.symbols("direction"), direction), R: r}


def _has_vanishing_divisor(formula: Expr, samples: Ranges) -> bool:
    """In position alone."""
    for base, (exponent, _, _) in dict.fromkeys(formula.factors()):
        is_divisor = is_weight(base) and base != GAUSS and isinstance(exponent, Fraction) and exponent < 0
        if is_divisor and (base == R or not is_nonnegative(base)):
            values = samples.base(base)
            if ((values.low <= 0).any(axis=-1) & (values.high >= 0).any(axis=-1)).any():
                return True
    return False


def _seems_to_decay(source: Expr, far: FarRanges) -> bool:
    """By samples, so that a source which has its weight is not told to get one."""
    values = {atom: arb(float(np.max(own.high))) for atom, own in far.values.items()}
    samples = (enclosure(source * gaussian(SLOWEST_DECAY), values | {R: arb(r)}) for r in (32, 128, 512))
    sizes = [np.inf if ends is None else max(map(abs, ends)) for ends in samples]
    return max(sizes) < _SMALL and sizes[-1] <= sizes[0]


def _flaw(formula: Expr, constants: Mapping[Symbol, Intervals], d: int, is_coupling: bool = False) -> str:
    """Why the formula is not seen to be a C¹ map from H²(μ) to L²(μ), or nothing. A coupling is a condensate's g."""
    far = FarRanges(_environment(formula, constants, Intervals.between(_FAR, np.inf), d))
    if _has_vanishing_divisor(formula, Ranges(_environment(formula, constants, Intervals.exact(_SAMPLES), d))):
        return "has a divisor that may vanish at some point"
    for base, power in dict.fromkeys(formula.factors()):
        if of(base).is_constant and not np.isfinite(far.factor(base, power).magnitude()).all():
            return f"holds {str(of(base, power))[:80]}, which is not seen to be a finite real number"
    try:
        source = zeroed(formula, formula.symbols("field"))
    except ZeroDivisionError:
        return f"is not defined where u = 0, {_DECAYS}"
    if far(formula).undefined.any():
        return f"may be undefined, or jump, far out and near u = 0, {_DECAYS}"
    for derivative in map(formula.derivative, formula.symbols("field")):
        if any(far(without_harmless_signs(term)).undefined.any() for term in derivative.terms):
            return f"may not be differentiable at u = 0, {_DECAYS}: a root, |u| or log|u| needs a power above 1"
        if not np.isfinite(FarRanges(far.values, continuous=False)(derivative).magnitude()).all():
            if is_coupling and far_sup(without_fields(derivative), far.values) < np.inf:
                return (
                    "has a coefficient that is not seen to be bounded as r grows. The bounds for large r use no "
                    "Gaussian decay of a condensate, so every power of the profile needs a bounded one"
                )
            return (
                "leaves L²(μ), or its derivative has no bound as r grows: a term of degree p in u may have a weight "
                "of at most a constant times exp((p-1) r^2/8), and so a linear one a bounded weight"
            )
    if far_sup(source * gaussian(SLOWEST_DECAY), far.values) == np.inf:
        if _seems_to_decay(source, far):
            return (
                "seems to decay fast enough, but the bounds for large r do not show it: write it as a Gaussian times "
                "factors that are each bounded, or powers of r"
            )
        rate = "like a Gaussian" if is_coupling else "faster than exp(-r^2/8)"
        return (
            f"leaves L²(μ), or is not seen to stay in it: where u = 0 it must decay {rate}, "
            "so give it a Gaussian weight"
        )
    return ""


def _culprit(system: System, side: Expr, flaw_of: Callable[[Expr], str]) -> str:
    """A term with the side's flaw: if there is one, the term without which the flaw goes."""
    flaw = flaw_of(side)
    suspects = list(islice((term for _, term in system.terms if flaw_of(term) == flaw), 8))
    culprit = next((term for term in suspects if flaw_of(side - term) != flaw), suspects[0] if suspects else None)
    return blame(system, lambda term: term == culprit)


def _is_past_quadratic(formula: Expr) -> bool:
    for term in formula.terms:
        slopes = [symbol for symbol in term.symbols("field") if symbol.axis]
        degree = sum(power.whole or 0 for base, power in term.factors() if base in slopes)
        if slopes and (degree > 2 or not is_polynomial(term)):
            return True
    return False


def _refuse_if(system: System, fails: Callable[[Expr], bool], cause: str) -> None:
    if any(map(fails, system.sides.values())):
        raise Unsupported(f"{blame(system, fails)} {cause}")


def _require_form(system: System) -> None:
    """What classes with many harmonics, and vortices, ask of f."""
    if not system.is_ordinary:
        _refuse_if(
            system,
            lambda formula: not is_weighted_polynomial(formula),
            "is not a polynomial in x, u and ∇u, which a class with many harmonics needs; |u|^(p-1) u is one only if p "
            "is an odd integer",
        )
    if not system.is_ordinary or any(subspace.winding for subspace in system.classes.values()):
        _refuse_if(
            system,
            _is_past_quadratic,
            "is not a polynomial that is at most quadratic in the gradient, which it must be unless the problem is "
            "radial or one-dimensional",
        )


def check_posed(system: System, constants: Mapping[Symbol, Intervals], key: str) -> None:
    flaw_of = cache(partial(_flaw, constants=constants, d=system.d, is_coupling=key == "g"))
    for side in system.sides.values():
        if flaw := flaw_of(side):
            _require_form(system)  # without it, the flaw may be one of crude ranges alone
            raise BadInput(f"{_culprit(system, side, flaw_of)} {flaw}", key)


def singular_exponents(d: int) -> tuple[float, float]:
    """Near 0, a radial φ in H²(μ) is at most a multiple of r to minus the first, and χ to minus the second."""
    return max(d / 2 - 2, 2.0**-7 * (d == 4)), max(d / 2 - 1, 0)


def _is_too_steep(formula: Expr, constants: Mapping[Symbol, Intervals], d: int) -> bool:
    exponents = {symbol: singular_exponents(d)[symbol.axis > 0] for symbol in formula.symbols("field")}
    singular = {symbol: (_SMALL, exponent) for symbol, exponent in exponents.items() if exponent}
    if not singular:
        return False
    near = NearRanges(_environment(formula, constants, Intervals.between(0, _SMALL), d), singular, False)
    size, exponent = near.growth(formula)
    return not (size < np.inf and exponent < d / 2)


def _reach(d: int) -> str:
    powers = f"powers of u below d/(d-4) = {Fraction(d, d - 4)}" if d > 4 else "every power of u"
    return f"{powers}, and powers of the gradient below d/(d-2) = {Fraction(d, d - 2)}"


def require_within_reach(system: System, constants: Mapping[Symbol, Intervals]) -> None:
    """Refuse a well-posed problem that the method does not reach."""
    d = system.d
    _require_form(system)
    if system.is_ordinary and d > 2:
        leaks = {constant(name): Intervals.between(0, 0) for name in system.leaks}  # as in ū and in every solution
        _refuse_if(
            system,
            partial(_is_too_steep, constants={**constants, **leaks}, d=d),
            f"may grow too fast: for d = {d}, functions in H²(μ) or their gradients may be unbounded at the origin. "
            f"The method reaches {_reach(d)}",
        )
