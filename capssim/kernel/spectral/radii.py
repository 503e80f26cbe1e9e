"""The radii inequalities. docs/proofs/mathematics.md, "The fixed-point theorem"."""

from fractions import Fraction

from flint import arb

from ..arithmetic.balls import ball, total, upper, working_precision
from ..arithmetic.exact import decimal_text, round_up
from ..interface.claims import require
from .estimates import Bounds, SpectralEstimates, divisor, named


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


def _check_bounds(stored: dict[str, Fraction], computed: dict[str, Fraction]) -> None:
    require(stored.keys() == computed.keys(), f"bounds must hold exactly {', '.join(computed)}")
    for name, value in computed.items():
        require(stored[name] >= value, f"bounds.{name} is below the recomputed {decimal_text(round_up(value, 6))}")


def check_existence(
    bounds: Bounds, smallest: Fraction, greatest: Fraction, estimates: SpectralEstimates, even_powers: set[Fraction]
) -> None:
    """That a solution lies within `smallest` of ū, and no other within `greatest`."""
    require(0 < smallest <= greatest, "0 < delta.min ≤ delta.max fails")
    computed = estimates.bounds_within(smallest, greatest)
    with working_precision():
        _check_bounds(named(bounds), named(computed))
        require(upper(image_radius(bounds, smallest)) < smallest, "Y + ∫𝒵 < δ fails at delta.min")
        require(upper(contraction(bounds, greatest, smallest, even_powers)) < 1, "𝒵(δ) < 1 fails at delta.max")


def check_norm(lower: Fraction | None, upper: Fraction | None, estimates: SpectralEstimates, delta: Fraction) -> None:
    assert lower is not None and upper is not None
    require(lower > 0, "norm.lower > 0 fails, so the solution may be u = 0")
    require(lower <= estimates.norm[0] - delta, "norm.lower is above ‖Lū‖ − δ")
    require(upper >= estimates.norm[1] + delta, "norm.upper is below ‖Lū‖ + δ")
