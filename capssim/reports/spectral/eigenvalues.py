"""Eigenvalue enclosures, for people and for scripts."""

from typing import Any

from ...kernel.interface.enclosures import Spectrum
from ...kernel.spectral.problem import Problem
from ..eigenvalue_table import eigenvalue_fields, eigenvalue_rows, index_line
from ..equation import is_condensate, profile_name, trap_operator, vortices
from ..in_space.labels import symmetry_label
from ..in_space.setting import constants_of, fields_of
from ..sentences import listed
from ..text import plain, table


def operator_text(problem: Problem) -> str:
    """The operator whose eigenvalues are enclosed."""
    point = ", ".join(f"{u}*" for u in fields_of(problem))
    if not is_condensate(problem):
        return plain(f"L − f′({point})")
    return plain(f"{trap_operator(problem, '')}{' + V' * (problem.potential is not None)} + g′({point}) − μ*")


def operator_notes(problem: Problem) -> list[str]:
    notes = []
    if len(problem.names) > 1:
        notes.append("It acts on all components at once, and the prime is the Jacobian matrix.")
    if is_condensate(problem):
        units = "the trap" if problem.reading.trap is None else "μ"
        notes.append(f"It is in the units of {units}, and acts on real perturbations: this is no Bogoliubov spectrum.")
    if problem.system.constraints:
        held = plain(f"{listed(constants_of(problem))} held fixed, and " if problem.system.unknowns else "")
        notes.append(f"The linearisation is taken with {held}no constraint on the perturbations.")
    return notes


def spectrum_fields(spectrum: Spectrum, problem: Problem | None = None) -> dict[str, Any]:
    fields = eigenvalue_fields(spectrum)
    if problem is not None and (notes := operator_notes(problem)):
        fields["operator"] = " ".join([f"{operator_text(problem)}.", *notes])
    return fields


def spectrum_lines(spectrum: Spectrum, problem: Problem, full: bool, encoding: str = "utf-8") -> list[str]:
    whole = "all real functions" if is_condensate(problem) else "real H²(μ)"
    space = whole if full else f"the symmetry class ({symmetry_label(problem)})"
    if factors := [profile_name(problem, name) for name in vortices(problem)]:
        space += plain(f", for real perturbations of {listed(factors)}")
    return [
        f"The lowest eigenvalues of {operator_text(problem)} in {space}, with multiplicity:",
        "",
        *table(eigenvalue_rows(spectrum), encoding),
        "",
        *operator_notes(problem),
        index_line(spectrum),
    ]
