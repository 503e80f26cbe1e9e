"""What a certificate may say of its solution, beyond where it lies. docs/certificate.md, "Fields"."""

from dataclasses import dataclass, fields
from fractions import Fraction
from typing import NamedTuple

from ..errors import NotProved


class Disc(NamedTuple):
    x1: Fraction
    x2: Fraction
    radius: Fraction


@dataclass(frozen=True)
class Claims:
    """The first three are for one equation. A system names its components that are not 0, and those that are > 0.

    `in_h2` says that the solution lies in H²(μ), where the method does not start from that space.
    """

    positive: bool = False
    zeros: int | None = None
    eta: Fraction | None = None
    nonzero_components: tuple[str, ...] = ()
    positive_components: tuple[str, ...] = ()
    in_h2: bool = False
    vortices: tuple[Disc, ...] = ()  # disjoint, and a complex profile has the winding number 1 around each
    critical_points: int | None = None  # in r > 0: of a real profile, or of the modulus of a complex one with no zero

    @property
    def made(self) -> list[str]:
        """The names of the fields that claim something."""
        return [field.name for field in fields(self) if getattr(self, field.name) != field.default]


def require(holds: bool, failure: str) -> None:
    if not holds:
        raise NotProved(failure)
