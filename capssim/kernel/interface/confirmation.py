"""What a certificate in H²(μ) says, apart from how it was proved, and what a second proof finds of it."""

from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from ..statement.approximation import Approximation
from .claims import Claims
from .enclosures import Interval
from .method import Posed

CONFIRMING_METHOD = "ode"


@dataclass(frozen=True)
class Stated:
    """`problem` is posed for the confirming method, and its count of zeros is kept apart in `zeros`.

    `weights` are those of the unknowns in the norm, in the order of `approximation.constants`.
    """

    problem: Posed
    zeros: int | None
    approximation: Approximation
    weights: tuple[Fraction, ...]
    delta_min: Fraction
    delta_max: Fraction
    norm: Interval
    claims: Claims


class Finding(NamedTuple):
    """`claim` is a field of the certificate, and `name` the unknown or the component that it is about, if any.

    `holds` is False only if the certificate is shown to be false, and None if the claim is left open. `found` encloses
    the true value of a number.
    """

    claim: str
    holds: bool | None
    stated: Interval | None = None
    found: Interval | None = None
    name: str = ""


@dataclass(frozen=True)
class Confirmation:
    """One finding for each statement of a certificate, but for uniqueness within `delta.max`, which is not examined."""

    findings: tuple[Finding, ...]

    @property
    def is_confirmed(self) -> bool:
        return all(finding.holds is True for finding in self.findings)

    @property
    def is_refuted(self) -> bool:
        return any(finding.holds is False for finding in self.findings)
