"""The spectrum of a profile that was proved as an ODE, for people and for scripts."""

from typing import Any

from ...kernel.shooting.profile import ODE
from ...kernel.shooting.spectrum.counts import OdeSpectrum
from ...kernel.statement.families import CONDENSATE
from ...kernel.statement.problem import Statement
from ..eigenvalue_table import eigenvalue_fields, eigenvalue_rows, index_line
from ..equation import trap_operator
from ..rounding import Enclosure, outward
from ..text import plain, table


def _operator(problem: Statement) -> str:
    if problem.equation == ODE:
        return "h ↦ −h″ − (∂g/∂u′) h′ − (∂g/∂u) h"
    if problem.equation == CONDENSATE:
        return plain(f"{trap_operator(problem, '')}{' + V' * (problem.potential is not None)} + g′(ψ*) − μ*")
    return "L − f′(u*)"


def _notes(spectrum: OdeSpectrum, problem: Statement, full: bool) -> list[str]:
    notes = ["The equation is written u″ + g(r, u, u′) = 0."] * (problem.equation == ODE)
    start = "h′(0) = 0" if spectrum.is_neumann else "h the smaller solution at r = 0 (Friedrichs's extension)"
    notes.append(f"It acts in the weighted L² on r > 0 where it is self-adjoint, with {start}.")
    if full:
        notes.append(
            "Odd perturbations, with h(0) = 0, are counted too."
            if problem.d == 1
            else f"Each angular degree l adds l(l + d − 2)/r² to −Δ, with d = {problem.d}."
        )
    if problem.equation == CONDENSATE:
        notes.append("It is in the units of μ, and acts on real perturbations: this is no Bogoliubov spectrum.")
    return [*notes, "All constants are held fixed, and no constraint is put on the perturbations."]


def operator_sentence(problem: Statement) -> str:
    """For a branch."""
    return f"{_operator(problem)}, for perturbations of the radial profile"


def branch_caveat(problem: Statement) -> str:
    words = "The equation is written u″ + g(r, u, u′) = 0.\n" * (problem.equation == ODE)
    return f"{words}All constants are held fixed, with no constraint. Each index is proved only where it is taken."


def _essential(spectrum: OdeSpectrum) -> Enclosure | None:
    return None if spectrum.essential is None else outward(*spectrum.essential, most_digits=12)


def spectrum_fields(spectrum: OdeSpectrum, problem: Statement) -> dict[str, Any]:
    fields = eigenvalue_fields(spectrum)
    fields["operator"] = " ".join([f"{_operator(problem)}.", *_notes(spectrum, problem, spectrum.is_full)])
    return fields | ({"essential_spectrum": own.fields()} if (own := _essential(spectrum)) else {})


def _essential_line(essential: Enclosure, count: int) -> str:
    low, high = essential.fields().values()
    if low == high:
        return f"There is no {'other ' * (count > 0)}eigenvalue below {low}, where the essential spectrum starts."
    return (
        f"There is no {'other ' * (count > 0)}eigenvalue below {low}. "
        f"The essential spectrum starts between that and {high}."
    )


def spectrum_lines(spectrum: OdeSpectrum, problem: Statement, encoding: str) -> list[str]:
    space = f"for all perturbations on R^{problem.d}" if spectrum.is_full else "for perturbations of the radial profile"
    lines = [f"The lowest eigenvalues of {_operator(problem)}, {space}, with multiplicity:", ""]
    if spectrum.eigenvalues:
        lines += [*table(eigenvalue_rows(spectrum), encoding), ""]
    if essential := _essential(spectrum):
        lines.append(_essential_line(essential, len(spectrum.eigenvalues)))
    lines += _notes(spectrum, problem, spectrum.is_full)
    if spectrum.essential is None or spectrum.essential[0] >= 0:
        return [*lines, index_line(spectrum)]
    if spectrum.essential[1] < 0:
        return [*lines, "Morse index: infinite, since the essential spectrum reaches below 0."]
    return [*lines, f"Morse index: undecided, and at least {spectrum.negative}. The count does not reach up to 0."]
