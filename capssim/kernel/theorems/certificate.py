"""A certificate, and the check that all it says follows from its problem and ū."""

from collections.abc import Callable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any

from ..arithmetic.balls import ball, upper, working_precision
from ..arithmetic.exact import decimal_text, ratio_text, round_up
from ..bounds.constants import flat_norm_constant
from ..bounds.estimates import Bounds, Estimates, estimate
from ..bounds.radii import contraction, image_radius
from ..errors import BadInput, InvalidCertificate, NotProved
from ..statement.approximation import Approximation
from ..statement.problem import Problem
from ..statement.settings import Settings
from .zeros import count_zeros


@dataclass(frozen=True)
class Claims:
    """The first three are for one equation. A system names its components that are not 0, and those that are > 0."""

    positive: bool = False
    zeros: int | None = None
    eta: Fraction | None = None
    nonzero_components: tuple[str, ...] = ()
    positive_components: tuple[str, ...] = ()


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


def _require(holds: bool, failure: str) -> None:
    if not holds:
        raise NotProved(failure)


def _check_bounds(stored: dict[str, Fraction], computed: dict[str, Fraction]) -> None:
    _require(stored.keys() == computed.keys(), f"bounds must hold exactly {', '.join(computed)}")
    for name, value in computed.items():
        _require(stored[name] >= value, f"bounds.{name} is below the recomputed {decimal_text(round_up(value, 6))}")


def _check_radii(certificate: Certificate, even_powers: set[Fraction]) -> None:
    bounds, smallest, greatest = certificate.bounds, certificate.delta_min, certificate.delta_max
    _require(0 < smallest <= greatest, "0 < delta.min ≤ delta.max fails")
    _require(upper(image_radius(bounds, smallest)) < smallest, "Y + ∫𝒵 < δ fails at delta.min")
    _require(upper(contraction(bounds, greatest, smallest, even_powers)) < 1, "𝒵(δ) < 1 fails at delta.max")


def _check_claims(certificate: Certificate, estimates: Estimates, needs_positivity: bool) -> None:
    problem, claims, delta = certificate.problem, certificate.claims, certificate.delta_min
    if claims.eta is not None:
        _require(problem.equation == "schrodinger", "claims.eta belongs to the Schrödinger equation")
        _require(claims.eta >= upper(flat_norm_constant(problem.d) * ball(delta)), "claims.eta is too small")
    if not (claims.positive or needs_positivity or claims.zeros is not None or problem.zeros is not None):
        return
    _require(problem.has_countable_zeros, "positivity and zeros cannot be proved for this problem")
    signs = count_zeros(problem, certificate.approximation, estimates.envelope, delta)
    for name, count in (("problem.zeros", problem.zeros), ("claims.zeros", claims.zeros)):
        _require(count in (None, signs.zeros), f"{name} is {count}, but the solution has {signs.zeros} zeros")
    positive = signs.positive and problem.subspace.is_radial
    _require(positive or not claims.positive, "claims.positive is false: the solution is not positive")
    _require(positive or not needs_positivity, "the solution is not positive, which an even p requires")


def check(certificate: Certificate, estimates: Estimates) -> None:
    """Raise NotProved unless every statement follows from the estimates for this certificate's problem and ū."""
    even_powers = certificate.approximation.exponents_needing_positivity(certificate.problem)
    (low, high), delta = estimates.norm, certificate.delta_min
    with working_precision():
        _check_bounds(named(certificate.bounds), named(estimates.bounds))
        _check_radii(certificate, even_powers)
        _require(certificate.norm_lower > 0, "norm.lower > 0 fails, so the solution may be u = 0")
        _require(certificate.norm_lower <= low - delta, "norm.lower is above ‖Lū‖ − δ")
        _require(certificate.norm_upper >= high + delta, "norm.upper is below ‖Lū‖ + δ")
        _check_claims(certificate, estimates, bool(even_powers))


def verify(certificate: Certificate, announce: Callable[[str], None] = lambda _: None) -> Estimates:
    """Recompute every bound and claim. Raises InvalidCertificate with the first that does not follow."""
    try:
        estimates = estimate(certificate.problem, certificate.approximation, certificate.settings, announce)
        check(certificate, estimates)
    except (BadInput, NotProved) as failure:
        raise InvalidCertificate(str(failure)) from None
    return estimates
