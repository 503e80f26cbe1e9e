"""The theorem of a curve: what docs/proofs/curves.md proves. Mathematics stands between $ signs."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

from ...kernel.errors import BadInput, InvalidCertificate, NotProved
from ...kernel.interface.method import Details
from ...kernel.shooting.curves.arcs import followed
from ...kernel.shooting.equation.ode import Ode
from ...kernel.shooting.profile import Profile
from ...kernel.theorems.branch import BranchCertificate
from ..curves import shape
from ..curves.summary import branch_fields, branch_label, folds_label
from ..interface import Quantities, Sentence, Theorem
from ..text import plain
from .reduced_theorem import ReducedAccount
from .theorem import PointAccount


def admit(certificate: BranchCertificate) -> None:
    """Without a verification, nothing else has seen that ū has the shape that the problem asks for."""
    try:
        certificate.family.admit(certificate)
    except (BadInput, NotProved) as error:
        raise InvalidCertificate(str(error)) from None


def _last_value(certificate: BranchCertificate) -> Fraction:
    """Of ū's constant that varies."""
    return sum((term.constants[-1] for term in certificate.segments[-1].terms), Fraction(0))


def range_text(certificate: BranchCertificate) -> str:
    """s means little to a reader, so this goes by the constant that varies."""
    name, count = shape.varied_symbol(certificate), len(certificate.folds)
    start = shape.value_text(certificate, certificate.problem.branch.start)
    folds = f", through at least {count} fold{'s' * (count > 1)}" * bool(count)
    return plain(f"from {name} = {start} to {name} ≈ {float(_last_value(certificate)):.6g}{folds}")


@dataclass(frozen=True)
class CurveAccount(PointAccount):
    """The theorem of a point, for each s."""

    certificate: BranchCertificate  # type: ignore[assignment]

    _in_plane = " whose constants lie in that plane"

    @cached_property
    def profile(self) -> Profile:
        """In the middle of the first segment. All that the theorem says of its shape is the same on the others."""
        admit(self.certificate)
        profile: Profile = self.certificate.segments[0].terms[0]
        return profile

    @property
    def ode(self) -> Ode:
        return followed(self.problem.radial, self.certificate.family.varied)

    @property
    def _varied(self) -> list[str]:
        return [shape.varied_symbol(self.certificate)]

    @property
    def _each_step(self) -> str:
        return "each step"

    def _fresh(self, letters: str) -> str:
        return super()._fresh(letters.replace(shape.parameter_name(self.certificate), ""))

    def _given(self, words: str) -> list[Sentence]:
        certificate, s = self.certificate, shape.parameter_name(self.certificate)
        return [
            Sentence(f"The real constant ${self._varied[0]}$ is unknown too. The parameter ${s}$ enters no equation."),
            Sentence(
                f"For ${shape.parameter_range(certificate)}$, take an approximation, and a plane among its real "
                f"constants, from {shape.segments_text(certificate)}. {words} For every such ${s}$:"
            ),
        ]

    def theorem(self, quantities: Quantities) -> Theorem:
        certificate, s, point = self.certificate, shape.parameter_name(self.certificate), super().theorem({})
        conclusions = [
            *point.conclusions,
            Sentence(f"This solution is continuous in ${s}$."),
            *shape.fold_sentences(certificate, f"${self._varied[0]}*$ is strictly monotone in ${s}$"),
            *shape.end_sentences(certificate),
        ]
        if not certificate.complete:
            last, delta = _last_value(certificate), certificate.segments[-1].delta_min
            conclusions.append(
                Sentence("It stops where", shape.varied_bounds(certificate, last - delta, last + delta) + ".")
            )
        return Theorem(shape.heading(certificate, point.title), point.setting, conclusions)

    def bound_notes(self, details: Details) -> list[Sentence]:
        return [Sentence("Each bound is the largest over the segments.")]

    def label(self) -> str:
        return f"{super().label()}, {branch_label(self.certificate)}"

    def shape_label(self) -> str:
        return folds_label(self.certificate)

    def shape_fields(self) -> dict[str, Any]:
        return branch_fields(self.certificate)


class ReducedCurveAccount(CurveAccount, ReducedAccount):  # type: ignore[misc]
    """For a problem on ℝ^d."""
