"""The radii inequalities. docs/mathematics.md, "The fixed-point theorem"."""

from fractions import Fraction

from flint import arb

from ..arithmetic.balls import ball, total
from .estimates import Bounds, divisor


def _growth(bounds: Bounds, k: Fraction, delta: Fraction) -> arb:
    return ball(bounds.z[k]) * ball(delta) ** ball(k - 1) / divisor(k)


def image_radius(bounds: Bounds, delta: Fraction) -> arb:
    """Y + ∫₀^δ 𝒵: T takes the ball of radius δ > 0 into the ball of this radius. With `growth`, δ is delta.min."""
    constant = bounds.z1 + (bounds.growth[0] if bounds.growth else 0)
    return ball(bounds.y) + ball(delta) * (
        ball(constant) + total(_growth(bounds, k, delta) / ball(k) for k in bounds.z)
    )


def contraction(bounds: Bounds, delta: Fraction, smallest: Fraction, even_powers: set[Fraction]) -> arb:
    """𝒵(δ), plus what it costs to read u^p as |u|^{p−1}u, for even p, once u* > 0 lies within `smallest` of ū."""
    reading = total(2 * _growth(bounds, p, smallest) for p in even_powers)
    constant = bounds.z1 + (bounds.growth[1] if bounds.growth else 0)
    return ball(constant) + total(_growth(bounds, k, delta) for k in bounds.z) + reading
