"""The verdict on a certificate of either kind, from its independent checks."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from typing import NamedTuple, Protocol, Self, TypeVar

from ..interface.method import Details
from ..interface.segments import Segment
from ..stages import Progress, Spread


class Findings(NamedTuple):
    """Of a check that has passed. `segments` are those that it examined, with their folds counted."""

    details: Details
    segments: tuple[Segment, ...] = ()


Check = Callable[[Progress], Findings]
"""Raises InvalidCertificate. It can be pickled, and so run on another machine."""


class Checkable(Protocol):
    def checks(self) -> list[Check]: ...

    def with_findings(self, found: Sequence[Findings]) -> Self: ...


_Kind = TypeVar("_Kind", bound=Checkable)


def largest(rows: Iterable[dict[str, Fraction]]) -> dict[str, Fraction]:
    """Under each name."""
    found: dict[str, Fraction] = {}
    for row in rows:
        found |= {name: max(value, found.get(name, value)) for name, value in row.items()}
    return found


def run_checks(checks: Sequence[Check], progress: Progress, spread: Spread) -> list[Findings]:
    """The first runs here and at once, and `spread` runs the others."""
    first, *others = checks
    head, found = first(progress), dict[int, Findings]()

    def deliver(index: int, own: Findings) -> None:
        found[index] = own
        progress("bounds", f"{len(found)} of {len(others)} segments verified")

    if others:
        spread(others, deliver)
    return [head, *(found[index] for index in range(len(others)))]  # by index, so that a lost check is no pass


def verdict(certificate: _Kind, progress: Progress, spread: Spread) -> tuple[_Kind, Details]:
    """Raises InvalidCertificate. Returns the certificate with all that its checks found, and the largest details."""
    found = run_checks(certificate.checks(), progress, spread)
    return certificate.with_findings(found), largest(own.details for own in found)
