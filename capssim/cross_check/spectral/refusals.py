"""What it means when a second route to a single solution stops."""

from collections.abc import Iterator
from contextlib import contextmanager

from ...kernel.errors import BadInput, InvalidCertificate, NotProved, Unsupported
from ...kernel.stages import Progress
from ...kernel.theorems.certificate import Certificate, check_admissible


class TooManyNodes(Unsupported):
    """The certificate may be valid, but its second route is too long."""

    exit_status = 3  # no verdict


@contextmanager
def comparing(certificate: Certificate, progress: Progress) -> Iterator[None]:
    """A rule that is too long says nothing against the certificate. Any other refusal does."""
    progress("quadrature", "by the second route")
    try:
        check_admissible(certificate.problem, certificate.approximation, certificate.settings)
        yield
    except TooManyNodes:
        raise
    except (BadInput, NotProved) as failure:
        raise InvalidCertificate(f"cross-check: {failure}") from None
