"""Bounds on the error of a true solution at the origin, where H²(μ) gives none.

docs/proofs/general.md, "At the origin".
"""

from collections.abc import Callable, Mapping
from fractions import Fraction
from math import floor, log2

import numpy as np
from flint import arb

from ...arithmetic.balls import ball, working_precision
from ...arithmetic.intervals import Intervals
from ...errors import ErrorTooLarge
from ...statement.curve import Curve, series_range
from ...statement.evaluation import NearRanges, PowerLaw
from ...statement.expression import R, Symbol, of
from ...statement.system import System, field, image
from .fields import AlongRays
from .shells import bound_beyond, bound_within
from .sizes import Sizes, uniform
from .taylor import Panel

MAX_ROUNDS = 200
_SLIGHT = 2.0**-7  # the exponent that stands for a logarithm


def _above(x: arb) -> float:
    return float(Intervals.enclose(x).high)


def _integrated(source: PowerLaw, d: int, radius: float, at_edge: float) -> tuple[PowerLaw, PowerLaw]:
    """Of φ and χ in r ≤ radius, for a radial function with |Hφ| ≤ source, and |φ| ≤ at_edge at that radius."""
    size, exponent = map(arb, source)
    if not (exponent < d and size.is_finite() and at_edge < np.inf):
        return PowerLaw(np.inf, 0.0), PowerLaw(np.inf, 0.0)
    slope = size * radius / (d - exponent)
    steepness = 0.0 if exponent <= 1.5 else max(_above(exponent - 2), _SLIGHT)
    value = at_edge + slope * radius / (steepness or 2 - exponent)
    return PowerLaw(_above(value), steepness), PowerLaw(_above(slope), max(_above(exponent - 1), 0.0))


def _approx_is_better(new: PowerLaw, old: PowerLaw) -> bool:
    """Both hold, so either may be kept."""
    return new.size < np.inf and (new.exponent, 1.1 * new.size) < (old.exponent, old.size)


def _within(
    system: System, ranges: Mapping[Symbol, Intervals], delta: Fraction, radius: float
) -> dict[Symbol, float] | None:
    """Each round integrates H(φ* − φ̄) = f(φ*) − Hφ̄ from 0, which weakens the singularity that the errors may have."""
    errors, beyond = {}, {}
    for symbol in (field(name, axis) for name in system.classes for axis in (0, 1)):
        law, (outside,) = bound_within(system, symbol, radius), bound_beyond(system, symbol, np.array([radius]))
        inside, beyond[symbol] = (Sizes(np.array([law.size, outside])) * uniform(ball(delta))).values.tolist()
        errors[symbol] = PowerLaw(inside, law.exponent)
    for _ in range(MAX_ROUNDS):
        values = {**ranges, **{s: ranges[s] + Intervals.around_zero(error.size) for s, error in errors.items()}}
        singular = {s: (float(values[s].magnitude()), error.exponent) for s, error in errors.items() if error.exponent}
        near, better = NearRanges(values, singular, continuous=False), {}
        for name, side in system.sides.items():
            found = _integrated(near.growth(side - of(image(name))), system.d, radius, beyond[field(name)])
            for symbol, error in zip((field(name), field(name, 1)), found, strict=True):
                if _approx_is_better(error, errors[symbol]):
                    better[symbol] = error
        if not better:
            break
        errors |= better
    if any(error.exponent for error in errors.values()):
        return None
    return {symbol: max(error.size, beyond[symbol]) for symbol, error in errors.items()}


def _approx_best(caps_within: Callable[[float], dict[Symbol, float] | None], half: float, bits: int) -> dict | None:
    """Halves the panel at 0 until that stops paying. Each result holds."""

    def size(caps: dict[Symbol, float] | None) -> float:
        return np.inf if caps is None else sum(cap for symbol, cap in caps.items() if not symbol.axis)

    best = None
    for halvings in range(0, 200, 1 + bits // 100):
        found = caps_within(half / 2**halvings)
        if halvings > 8 and 0.9 * size(best) < size(found) < np.inf:
            break
        best = min(best, found, key=size)
    return best


def _approx_half(fields: AlongRays) -> float:
    return 2.0 ** floor(log2(min(fields.widest, 0.25)))


def _working_bits(delta: Fraction) -> int:
    return min(max(delta.denominator.bit_length() - delta.numerator.bit_length(), 50), 900) + 96


def origin_caps(
    system: System, curve: Curve, delta: Fraction, weights: Mapping[Symbol, Fraction]
) -> dict[Symbol, float]:
    """Bounds on |φ* − φ̄| and |χ* − χ̄| that hold everywhere, for radial solutions within delta of ū, with d ≥ 3."""
    symbols = [symbol for name in system.classes for symbol in (field(name), field(name, 1), image(name))]
    bits = _working_bits(delta)
    with working_precision(bits):
        fields = AlongRays(system, curve, symbols, system.group, bits)
        fields.prepare(_approx_half(fields), 1, arb(2) ** (80 - bits))
        constants = {s: series_range(list(map(Intervals.enclose, x))) for s, x in curve.constants(system).items()}
        for symbol, weight in weights.items():
            constants[symbol] += Intervals.around_zero(_above(ball(delta / weight)))

        def caps_within(half: float) -> dict[Symbol, float] | None:
            radius = 4 * half  # the panel ends at t = 2·half
            ranges = {symbol: fields.ranges(symbol, [Panel(half, half)], 1)[0, 0] for symbol in symbols}
            return _within(system, {**constants, **ranges, R: Intervals.between(0, radius)}, delta, radius)

        caps = _approx_best(caps_within, _approx_half(fields), bits)
    if caps is None:
        raise ErrorTooLarge("δ is too large to bound the solution at the origin")
    return caps
