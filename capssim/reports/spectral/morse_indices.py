"""The Morse index on each stretch of a branch, for people and for scripts."""

from collections.abc import Sequence
from typing import Any

from ...kernel.spectral.panels.method import index_is_constant
from ...kernel.theorems.branch import BranchCertificate
from ..equation import is_condensate, profile_name, vortices
from ..in_space.labels import symmetry_label
from ..interface import StretchIndex
from ..rounding import interval_text
from ..sentences import listed
from ..text import plain, table
from .branch_theorem import varied_name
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
    rows = [
        {"from": x.start.fields(), "to": x.end.fields(), "at": x.at.fields()}
        | {"morse_index": x.morse_index, "throughout": x.throughout}
        for x in found
    ]
    return {"operator": operator_sentence(certificate), "stretches": rows}


def index_lines(certificate: BranchCertificate, found: Sequence[StretchIndex], encoding: str = "utf-8") -> list[str]:
    name, is_constant = plain(varied_name(certificate.problem)), index_is_constant(certificate)
    rows = [
        ("stretch", f"from {name} in", f"to {name} in", *[f"taken at {name} in"] * (not is_constant), "Morse index")
    ]
    for k, x in enumerate(found, 1):
        places = (interval_text(*own) for own in (x.start, x.end, *[x.at] * (not is_constant)))
        rows.append((str(k), *places, "undecided" if x.morse_index is None else str(x.morse_index)))
    notes = ["Each index holds on all of its stretch."]
    if not is_constant:
        reason = "no constraint is imposed" if certificate.problem.constraints else "g or the potential depends on one"
        notes = [f"The unknowns are held fixed and {reason}, so each index holds only where it is taken."]
    if not certificate.has_no_other_folds:
        notes.append("Nothing is said of the segments on which folds are not excluded.")
    return [f"The Morse index of {operator_sentence(certificate)}:", "", *table(rows, encoding), "", *notes]
