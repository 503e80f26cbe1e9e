"""A certificate, and the check that all it says follows from its problem and ū."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from functools import partial
from typing import Any

from ..arithmetic.exact import decimal_text, round_up
from ..errors import BadInput, InvalidCertificate, NotProved
from ..interface.claims import Claims, require
from ..interface.method import Announce, Estimates, Method, Posed
from ..stages import Progress
from .methods import method_named
from .verdict import Check, Findings

__all__ = ["Certificate", "Claims", "check", "check_admissible", "check_scope", "estimate", "verify"]


@dataclass(frozen=True)
class Certificate:
    """A solution lies within delta_min of ū, and is the only one of its class within delta_max. Not yet checked.

    `approximation`, `settings` and `bounds` are of the method's own types. A method with no norm has None for its ends.
    """

    problem: Posed
    approximation: Any
    settings: Any
    bounds: Any
    delta_min: Fraction
    delta_max: Fraction
    norm_lower: Fraction | None
    norm_upper: Fraction | None
    claims: Claims
    provenance: dict[str, Any] = field(default_factory=dict, compare=False)

    kind = "point"

    def __repr__(self) -> str:
        return short_repr(self)

    @property
    def method_name(self) -> str:
        return self.settings.method

    @property
    def method(self) -> Method:
        return method_named(self.method_name)

    @property
    def named_bounds(self) -> dict[str, Fraction]:
        return self.method.named(self.bounds)

    @property
    def approx_cost(self) -> int:
        return self.method.approx_cost(self.approximation)

    def checks(self) -> list[Check]:
        return [partial(_verify_as_job, self)]

    def with_findings(self, found: Sequence[Findings]) -> "Certificate":
        return self


def short_repr(certificate: Any) -> str:
    """Of either kind. It names fields, and does not say that they have been checked."""
    delta = decimal_text(round_up(certificate.delta_min, 2))
    fields = f"equation {certificate.problem.equation}, method {certificate.method_name}, delta_min {delta}"
    return f"<{type(certificate).__name__}: {fields}>"


def check_admissible(problem: Posed, approximation: Any, settings: Any) -> None:
    """Refuse what the bounds do not cover, and what is past the limits on size."""
    if problem.branch is not None:
        raise BadInput("a single ū cannot stand for a branch", "branch")
    method_named(settings.method).admit(problem, approximation, settings)


def estimate(problem: Posed, approximation: Any, settings: Any, announce: Announce = lambda _: None) -> Any:
    """The method's estimates: the one computation behind both `prove` and `verify`."""
    check_admissible(problem, approximation, settings)
    return method_named(settings.method).estimate(problem, approximation, settings, announce)


def check_scope(method: Method, claims: Claims, norm: tuple[Fraction | None, Fraction | None]) -> None:
    """A certificate may say only what its method checks."""
    for name in claims.made:
        require(name in method.checked_claims, f"claims.{name} is none that its method can show")
    stated = {end is not None for end in norm}
    require(stated == {method.states_norm}, f"its method {'needs' if method.states_norm else 'cannot show'} a norm")


def check(certificate: Certificate, estimates: Estimates) -> None:
    """Raise NotProved unless every statement follows from the estimates for this certificate's problem and ū."""
    check_scope(certificate.method, certificate.claims, (certificate.norm_lower, certificate.norm_upper))
    certificate.method.check(certificate, estimates)


def verify(certificate: Certificate, announce: Announce = lambda _: None) -> Estimates:
    """Recompute every bound and claim. Raises InvalidCertificate with the first that does not follow."""
    try:
        estimates = estimate(certificate.problem, certificate.approximation, certificate.settings, announce)
        check(certificate, estimates)
    except (BadInput, NotProved) as failure:
        raise InvalidCertificate(str(failure)) from None
    return estimates


def _verify_as_job(certificate: Certificate, progress: Progress) -> Findings:
    return Findings(verify(certificate, lambda stage: progress(stage, "")).details)
