"""The Morse index on each stretch of a branch, for people and for scripts."""

from collections.abc import Sequence
from typing import Any

from ...kernel.spectral.panels.method import index_is_constant
from ...kernel.theorems.branch import BranchCertificate
from ..curves.indices import stretch_fields, stretch_lines
from ..equation import is_condensate, profile_name, vortices
from ..in_space.labels import symmetry_label
from ..interface import StretchIndex
from ..sentences import listed
from ..text import plain
from .eigenvalues import operator_text


def operator_sentence(certificate: BranchCertificate) -> str:
    problem = certificate.problem
    text = f"{operator_text(problem)} in the symmetry class ({symmetry_label(problem)})"
    if factors := [profile_name(problem, name) for name in vortices(problem)]:
        text += plain(f", for real perturbations of {listed(factors)}")
    elif is_condensate(problem):
        text += ", for real perturbations"
    if fixed := len(problem.reading.potentials):
        text += f" that keep the {'mass' if fixed == 1 else 'masses'} to first order"
    return text


def index_fields(certificate: BranchCertificate, found: Sequence[StretchIndex]) -> dict[str, Any]:
    return stretch_fields(operator_sentence(certificate), found)


def index_lines(certificate: BranchCertificate, found: Sequence[StretchIndex], encoding: str = "utf-8") -> list[str]:
    caveat = None
    if not index_is_constant(certificate):
        reason = "no constraint is imposed" if certificate.problem.constraints else "g or the potential depends on one"
        caveat = f"The unknowns are held fixed and {reason}, so each index holds only where it is taken."
    return stretch_lines(certificate, operator_sentence(certificate), found, caveat, encoding)
