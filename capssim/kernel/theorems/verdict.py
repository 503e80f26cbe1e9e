"""The verdict on a certificate of either kind, from its independent checks."""

from collections.abc import Callable, Sequence

from ..interface.method import Details
from ..stages import Progress, Spread

Check = Callable[[Progress], Details]
"""Raises InvalidCertificate. It can be pickled, and so run on another machine."""


def run_checks(checks: Sequence[Check], progress: Progress, spread: Spread) -> list[Details]:
    """The certificate is valid if this returns. The first check runs here and at once, and `spread` runs the others."""
    first, *others = checks
    details, found = first(progress), dict[int, Details]()

    def deliver(index: int, own: Details) -> None:
        found[index] = own
        progress("bounds", f"{len(found)} of {len(others)} segments verified")

    if others:
        spread(others, deliver)
    return [details, *(found[index] for index in range(len(others)))]  # so that a check that was lost is no pass
