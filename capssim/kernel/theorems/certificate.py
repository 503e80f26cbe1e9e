"""A certificate, and the check that all it says follows from its problem and ū."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any

from ..arithmetic.balls import upper, working_precision
from ..arithmetic.exact import decimal_text, ratio_text, round_up
from ..errors import BadInput, InvalidCertificate, NotProved
from ..spectral.claims import Claims, check_claims, require
from ..spectral.estimates import Bounds, Estimates, estimate
from ..spectral.problem import Problem
from ..spectral.radii import contraction, image_radius
from ..statement.approximation import Approximation
from ..statement.settings import Settings

__all__ = ["Certificate", "Claims", "check", "check_existence", "named", "verify"]


@dataclass(frozen=True)
class Certificate:
    """A solution lies within delta_min of ū, and is the only one of its class within delta_max. Not yet checked."""

    problem: Problem
    approximation: Approximation
    settings: Settings
    bounds: Bounds
    delta_min: Fraction
    delta_max: Fraction
    norm_lower: Fraction
    norm_upper: Fraction
    claims: Claims
    provenance: dict[str, Any] = field(default_factory=dict, compare=False)


def named(bounds: Bounds) -> dict[str, Fraction]:
    """Y, Z1, Z2, …, and Z5/3 for the Hölder constant of p = 5/3; or Y, Z1, Zmin and Zmax."""
    growth = dict(zip(("Zmin", "Zmax"), bounds.growth or (), strict=False))
    return {"Y": bounds.y, "Z1": bounds.z1} | growth | {f"Z{ratio_text(k)}": value for k, value in bounds.z.items()}


def _check_bounds(stored: dict[str, Fraction], computed: dict[str, Fraction]) -> None:
    require(stored.keys() == computed.keys(), f"bounds must hold exactly {', '.join(computed)}")
    for name, value in computed.items():
        require(stored[name] >= value, f"bounds.{name} is below the recomputed {decimal_text(round_up(value, 6))}")


def check_existence(
    bounds: Bounds, smallest: Fraction, greatest: Fraction, estimates: Estimates, even_powers: set[Fraction]
) -> None:
    """That a solution lies within `smallest` of ū, and no other within `greatest`."""
    require(0 < smallest <= greatest, "0 < delta.min ≤ delta.max fails")
    computed = estimates.bounds
    if estimates.uniform is not None:
        computed = replace(computed, growth=(estimates.variation(smallest), estimates.variation(greatest)))
    with working_precision():
        _check_bounds(named(bounds), named(computed))
        require(upper(image_radius(bounds, smallest)) < smallest, "Y + ∫𝒵 < δ fails at delta.min")
        require(upper(contraction(bounds, greatest, smallest, even_powers)) < 1, "𝒵(δ) < 1 fails at delta.max")


def check_norm(lower: Fraction, upper: Fraction, estimates: Estimates, delta: Fraction) -> None:
    require(lower > 0, "norm.lower > 0 fails, so the solution may be u = 0")
    require(lower <= estimates.norm[0] - delta, "norm.lower is above ‖Lū‖ − δ")
    require(upper >= estimates.norm[1] + delta, "norm.upper is below ‖Lū‖ + δ")


def check(certificate: Certificate, estimates: Estimates) -> None:
    """Raise NotProved unless every statement follows from the estimates for this certificate's problem and ū."""
    problem, approximation, delta = certificate.problem, certificate.approximation, certificate.delta_min
    even_powers = set() if estimates.uniform else approximation.exponents_needing_positivity(problem)
    check_existence(certificate.bounds, delta, certificate.delta_max, estimates, even_powers)
    check_norm(certificate.norm_lower, certificate.norm_upper, estimates, delta)
    check_claims(problem, approximation, estimates, delta, certificate.claims, bool(even_powers))


def verify(certificate: Certificate, announce: Callable[[str], None] = lambda _: None) -> Estimates:
    """Recompute every bound and claim. Raises InvalidCertificate with the first that does not follow."""
    try:
        estimates = estimate(certificate.problem, certificate.approximation, certificate.settings, announce)
        check(certificate, estimates)
    except (BadInput, NotProved) as failure:
        raise InvalidCertificate(str(failure)) from None
    return estimates
