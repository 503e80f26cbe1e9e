"""The ways in which capssim says no."""


class CapssimError(Exception):
    """A refusal whose message is meant for the user."""

    exit_status = 1


class BadInput(CapssimError):
    """Input that states no problem. `key` is the config key at fault, where there is one."""

    exit_status = 2

    def __init__(self, message: str, key: str | None = None) -> None:
        super().__init__(message)
        self.key = key


class NotProved(CapssimError):
    """A well-formed problem for which there is no proof."""


class Unsupported(NotProved):
    """A problem outside the method or past its limits: larger sizes would not help."""


class ErrorTooLarge(NotProved):
    """A solution exists, but δ is too large to show one of its properties: a better ū may."""


class BasisTooSmall(NotProved):
    """Eigenvalues that a larger basis may enclose."""


class InvalidCertificate(CapssimError):
    """A certificate that is malformed, or that says more than its data show."""


class NoVerdict(CapssimError):
    """The machine, a worker, the cluster or capssim itself failed. This says nothing about the mathematics."""

    exit_status = 3
