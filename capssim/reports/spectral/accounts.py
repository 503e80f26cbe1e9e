"""What is said of a single solution, and what of a curve."""

from dataclasses import dataclass
from typing import Any

from ...kernel.interface.method import Details
from ...kernel.theorems.branch import BranchCertificate
from ...kernel.theorems.certificate import Certificate
from ..curves.shape import heading
from ..curves.summary import branch_fields, branch_label, folds_label
from ..in_space.labels import problem_label, title
from ..in_space.setting import solution_symbols
from ..interface import Account, Quantities, Sentence, Theorem
from .bounds import even_power_notes, rows_of, truncation_notes
from .branch_theorem import branch_existence, branch_setting, branch_shape, branch_symbols
from .conclusions import existence, properties, setting_of, values


@dataclass(frozen=True)
class PointAccount(Account):
    certificate: Certificate

    def theorem(self, quantities: Quantities) -> Theorem:
        certificate, problem = self.certificate, self.certificate.problem
        conclusions = existence(certificate) + properties(certificate) + values(problem, quantities)
        return Theorem(title(problem), setting_of(certificate), conclusions)

    def bound_rows(self, details: Details) -> list[tuple[str, str, str]]:
        return rows_of(self.certificate.named_bounds, details, *solution_symbols(self.certificate.problem))

    def bound_notes(self, details: Details) -> list[Sentence]:
        approximate = solution_symbols(self.certificate.problem)[1]
        return truncation_notes(details, approximate) + even_power_notes(self.certificate)

    def label(self) -> str:
        return problem_label(self.certificate.problem)


@dataclass(frozen=True)
class CurveAccount(Account):
    certificate: BranchCertificate

    def theorem(self, quantities: Quantities) -> Theorem:
        certificate, problem = self.certificate, self.certificate.problem
        conclusions = branch_existence(certificate) + properties(certificate) + branch_shape(certificate)
        return Theorem(heading(certificate, title(problem)), branch_setting(certificate), conclusions)

    def bound_rows(self, details: Details) -> list[tuple[str, str, str]]:
        return rows_of(self.certificate.named_bounds, details, *branch_symbols(self.certificate))

    def bound_notes(self, details: Details) -> list[Sentence]:
        notes = truncation_notes(details, branch_symbols(self.certificate)[1])
        return [*notes, Sentence("Each bound is the largest over the segments.")]

    def label(self) -> str:
        return f"{problem_label(self.certificate.problem)}, {branch_label(self.certificate)}"

    def shape_label(self) -> str:
        return folds_label(self.certificate)

    def shape_fields(self) -> dict[str, Any]:
        return branch_fields(self.certificate)


ACCOUNTS: dict[str, Any] = {"point": PointAccount, "curve": CurveAccount}
