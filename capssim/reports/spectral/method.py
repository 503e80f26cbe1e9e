"""The way into the words and the pictures for H²(μ). What few commands need is imported when it is used."""

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from ...kernel.interface.enclosures import Spectrum
from ...kernel.spectral.problem import Problem
from ...kernel.theorems.branch import BranchCertificate
from ...kernel.theorems.certificate import Certificate
from ..equation import is_condensate
from ..in_space.reporter import InSpaceReporter
from ..interface import Account, Reporter, StretchIndex

if TYPE_CHECKING:
    from ..figures import Figure


class SpectralReporter(InSpaceReporter):
    def account(self, certificate: Any) -> Account:
        from .accounts import ACCOUNTS

        return ACCOUNTS[certificate.kind](certificate)

    def norm_name(self, problem: Problem) -> str:
        return "norm of the solution" if is_condensate(problem) or problem.names != ["u"] else "‖u*‖ in H²(μ)"

    def picture(
        self, certificate: Certificate, kind: str | None, extent: float | None, log: bool, component: str | None
    ) -> "Figure":
        from .plots import draw

        return draw(certificate, kind, extent, log, component)

    def coefficients(self, certificate: Certificate) -> str:
        from ...inputs.coefficients import format_coefficients

        return format_coefficients(certificate.approximation, certificate.problem)

    def spectrum_fields(self, spectrum: Spectrum, problem: Problem) -> dict[str, Any]:
        from .eigenvalues import spectrum_fields

        return spectrum_fields(spectrum, problem)

    def spectrum_lines(self, spectrum: Spectrum, problem: Problem, full: bool, encoding: str) -> list[str]:
        from .eigenvalues import spectrum_lines

        return spectrum_lines(spectrum, problem, full, encoding)

    def range_text(self, certificate: BranchCertificate) -> str:
        from ..curves.summary import range_text

        return range_text(certificate)

    def diagram(
        self, certificate: BranchCertificate, texts: Sequence[str], indices: Sequence[StretchIndex]
    ) -> "Figure":
        from .bifurcation_diagram import bifurcation_diagram

        return bifurcation_diagram(certificate, texts, indices)

    def index_fields(self, certificate: BranchCertificate, found: Sequence[StretchIndex]) -> dict[str, Any]:
        from .morse_indices import index_fields

        return index_fields(certificate, found)

    def index_lines(self, certificate: BranchCertificate, found: Sequence[StretchIndex], encoding: str) -> list[str]:
        from .morse_indices import index_lines

        return index_lines(certificate, found, encoding)


REPORTER: Reporter = SpectralReporter()
