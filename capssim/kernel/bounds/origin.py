"""Bounds on the error of a true solution at the origin, where H²(μ) gives none. docs/general.md, "At the origin"."""

from collections.abc import Mapping
from fractions import Fraction
from math import floor, log2

import numpy as np
from flint import arb

from ..arithmetic.balls import ball, working_precision
from ..arithmetic.intervals import Intervals
from ..errors import ErrorTooLarge
from ..integrals.fields import AlongRays
from ..integrals.taylor import Panel
from ..statement.curve import Curve, series_range
from ..statement.evaluation import NearRanges
from ..statement.expression import R, Symbol, of
from ..statement.system import System, field, image
from .shells import pointwise_bound, uniform

STEPS = 200
_SLIGHT = 2.0**-7  # the exponent that stands for a logarithm
_Growth = tuple[float, float]  # (m, e), for at most m·(ε/r)^e


def _integrated(source: _Growth, d: int, radius: float, at_edge: float) -> tuple[_Growth, _Growth]:
    """Of φ and χ in r ≤ radius, for a radial function with |Hφ| ≤ source, and |φ| ≤ at_edge at that radius."""
    size, exponent = arb(source[0]), arb(source[1])
    if not exponent < d:
        return (np.inf, 0.0), (np.inf, 0.0)
    slope = size * radius / (d - exponent)
    steepness = 0.0 if exponent <= 1.5 else max(float(Intervals.enclose(exponent - 2).high), _SLIGHT)
    value = at_edge + slope * radius / (arb(steepness) if steepness else 2 - exponent)
    return (float(uniform(value).values), steepness), (
        float(uniform(slope).values),
        max(float(Intervals.enclose(exponent - 1).high), 0.0),
    )


def _within(
    system: System, ranges: Mapping[Symbol, Intervals], delta: Fraction, radius: float
) -> dict[Symbol, float] | None:
    """Each step integrates H(φ* − φ̄) = f(φ*) − Hφ̄ from 0, which weakens the singularity that the errors may have."""
    errors: dict[Symbol, _Growth] = {}
    for symbol in (field(name, axis) for name in system.classes for axis in (0, 1)):
        size, exponent = pointwise_bound(system, symbol, np.array([radius, radius]))
        errors[symbol] = float(uniform(ball(delta) * float(size[0])).values), exponent
        errors[Symbol("edge", symbol.name, symbol.axis)] = float(uniform(ball(delta) * float(size[1])).values), 0.0
    edges = {field(s.name, s.axis): errors.pop(s)[0] for s in list(errors) if s.kind == "edge"}
    for _ in range(STEPS):
        values = {**ranges, **{s: ranges[s] + Intervals.around_zero(m) for s, (m, _) in errors.items()}}
        singular = {s: (float(values[s].magnitude()), e) for s, (_, e) in errors.items() if e}
        near, improved = NearRanges(values, singular, continuous=False), False
        for name, side in system.sides.items():
            found = _integrated(near.growth(side - of(image(name))), system.d, radius, edges[field(name)])
            for symbol, (m, e) in zip((field(name), field(name, 1)), found, strict=True):
                if m < np.inf and (e, 1.1 * m) < errors[symbol][::-1]:
                    errors[symbol], improved = (m, e), True
        if not improved:
            break
    return None if any(e for _, e in errors.values()) else {s: max(m, edges[s]) for s, (m, _) in errors.items()}


def origin_caps(
    system: System, curve: Curve, delta: Fraction, weights: Mapping[Symbol, Fraction]
) -> dict[Symbol, float]:
    """Bounds on |φ* − φ̄| and |χ* − χ̄| that hold everywhere, for radial solutions within delta of ū, with d ≥ 3."""
    symbols = [symbol for name in system.classes for symbol in (field(name), field(name, 1), image(name))]
    bits = min(max(delta.denominator.bit_length() - delta.numerator.bit_length(), 50), 900) + 96
    fields, best = AlongRays(system, curve, symbols, system.group, bits), None
    with working_precision(bits):
        half = 2.0 ** floor(log2(min(fields.widest, 0.25)))
        fields.prepare(half, 1, arb(2) ** (80 - bits))
        constants = {
            symbol: series_range(list(map(Intervals.enclose, series)))
            + Intervals.enclose(arb(0, 1) * ball(delta / weights[symbol] if symbol in weights else 0))
            for symbol, series in curve.constants(system).items()
        }
        for panel in (Panel(half / 2**k, half / 2**k) for k in range(0, 200, 1 + bits // 100)):
            ranges = {symbol: fields.ranges(symbol, [panel], 1)[0, 0] for symbol in symbols}
            found = _within(
                system, {**constants, **ranges, R: Intervals.between(0, 4 * panel.half)}, delta, 4 * panel.half
            )
            if (
                found is not None
                and best is not None
                and sum(found[s] for s in symbols[::3]) > 0.9 * sum(best[s] for s in symbols[::3])
                and panel.half < 2.0**-8 * half
            ):
                break
            if found is not None and (
                best is None or sum(found[s] for s in symbols[::3]) < sum(best[s] for s in symbols[::3])
            ):
                best = found
    if best is None:
        raise ErrorTooLarge("δ is too large to bound the solution at the origin")
    return best
