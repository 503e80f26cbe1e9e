"""Eigenvalue enclosures, for people and for scripts."""

from typing import Any

from ..kernel.statement.problem import Problem
from ..kernel.theorems.spectrum import Spectrum
from .rounding import Enclosure
from .summary import symmetry_label
from .text import table


def spectrum_fields(spectrum: Spectrum) -> dict[str, Any]:
    eigenvalues = [Enclosure(*interval).fields() for interval in spectrum.eigenvalues]
    fields = {"morse_index": spectrum.morse_index, "eigenvalues": eigenvalues}
    return fields | {"undecided": spectrum.undecided} if spectrum.undecided else fields


def spectrum_lines(spectrum: Spectrum, problem: Problem, full: bool, encoding: str = "utf-8") -> list[str]:
    space = "real H²(μ)" if full else f"the symmetry class ({symmetry_label(problem)})"
    if problem.symmetry.kind == "vortex":
        space += ", for real perturbations of g"
    rows: list[tuple[str, ...]] = [("k", "lower", "upper", "sign")]
    for k, (low, high) in enumerate(spectrum.eigenvalues, 1):
        sign = "negative" if high < 0 else "positive" if low > 0 else "undecided"
        rows.append((str(k), *Enclosure(low, high).fields().values(), sign))
    if spectrum.morse_index is None:
        verdict = (
            f"Morse index: undecided, from {spectrum.negative} to {spectrum.negative + spectrum.undecided}. "
            "An eigenvalue cannot be separated from 0; a symmetry of the equation can make it exactly 0."
        )
    else:
        verdict = f"Morse index: {spectrum.morse_index}"
    return [
        f"The lowest eigenvalues of L − f′(u*) in {space}, with multiplicity:",
        "",
        *table(rows, encoding),
        "",
        verdict,
    ]
