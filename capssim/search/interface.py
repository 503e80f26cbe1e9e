"""What the rest of capssim may ask of a method's search. Each folder answers in its `method.py`."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Protocol

from ..inputs.request import Request
from ..kernel.errors import BadInput
from ..kernel.interface.confirmation import Confirmation, Stated
from ..kernel.interface.enclosures import Spectrum
from ..kernel.interface.frequencies import ComplexFrequency, Frequencies
from ..kernel.interface.method import Details, Estimates, Posed, Solution
from ..kernel.stages import Progress, Spread
from ..kernel.statement.expression import Expr
from ..kernel.theorems.branch import BranchCertificate
from ..kernel.theorems.certificate import Certificate
from ..reports.interface import StretchIndex


@dataclass(frozen=True)
class Proof:
    """A checked certificate, and the kernel's estimates behind it, which are of its method's own type."""

    certificate: Certificate
    estimates: Estimates

    @property
    def details(self) -> Details:
        return self.estimates.details


@dataclass(frozen=True)
class BranchProof:
    """`details` are the kernel's, for each segment. `obstacle` says why a certificate is not complete."""

    certificate: BranchCertificate
    details: list[Details]
    obstacle: str | None


class Sealer(Protocol):
    """Marks a segment that the kernel has checked, in a way that no one else can, and knows its mark again."""

    def sealed(self, certificate: BranchCertificate, details: Details) -> BranchCertificate: ...

    def opened(self, saved: BranchCertificate) -> tuple[BranchCertificate, Details] | None: ...


class Search(ABC):
    @abstractmethod
    def prove(self, request: Request, progress: Progress) -> Proof:
        """Raises NotProved with the reason, or BadInput."""

    def confirm(self, stated: Stated, progress: Progress) -> Confirmation:
        """Prove the solution of another method's certificate again. Raises NotProved if there is no such proof."""
        raise BadInput("this method confirms no certificate")

    def cost(self, request: Request) -> int:
        """Of a proof, only to start the dearest first."""
        return 0

    @abstractmethod
    def default_delta(self, problem: Posed) -> Fraction: ...

    @abstractmethod
    def spectrum(
        self, certificate: Certificate, count: int, full: bool, width: Fraction | None, progress: Progress
    ) -> Spectrum:
        """The lowest eigenvalues, as near `width` as the budget allows. The certificate must have verified."""

    @abstractmethod
    def default_width(self, problem: Posed) -> Fraction: ...

    def frequencies(
        self,
        certificate: Certificate,
        degree: int,
        count: int,
        near: complex | None,
        width: Fraction,
        progress: Progress,
    ) -> Frequencies | ComplexFrequency:
        """Bogoliubov's: the lowest, or the one nearest to a guess. The certificate must have verified."""
        raise BadInput(
            f"the method {certificate.method_name} encloses no Bogoliubov frequencies: they need a condensate "
            "(`equation: gross_pitaevskii`) that was proved by the method panels"
        )

    # Curves. A method that proves none leaves these as they are.

    def prove_branch(
        self,
        request: Request,
        progress: Progress,
        spread: Spread,
        saved: Sequence[BranchCertificate] = (),
        keep: Callable[[BranchCertificate], None] = lambda _: None,
        sealer: Sealer | None = None,
    ) -> BranchProof:
        """As far as it goes. Each segment goes to `keep`, and may come back as `saved` in a later run."""
        raise _no_curves(request.method)

    def passages(self, certificate: BranchCertificate, value: Expr) -> Sequence[Solution]:
        """A sharp one for each passage through a value of the constant that varies, in order from the start."""
        raise _no_curves(certificate.method_name)

    def morse_indices(self, certificate: BranchCertificate, progress: Progress) -> list[StretchIndex]:
        raise _no_curves(certificate.method_name)


def _no_curves(method: str) -> BadInput:
    return BadInput(f"the method {method} proves no branch", "branch")
