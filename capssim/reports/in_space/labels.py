"""A problem in a few words."""

from ...kernel.statement.problem import Statement
from ...kernel.statement.subspaces import Symmetry
from ..equation import constraints, formulas, notation_of, on_half_line, parameters, potential
from ..text import plain

FAMILY_NAMES = {"schrodinger": "Schrödinger", "burgers": "Burgers", "gross_pitaevskii": "Gross–Pitaevskii"}


def family_name(problem: Statement) -> str:
    return FAMILY_NAMES.get(problem.equation, problem.equation)


def title(problem: Statement) -> str:
    kind = f"{family_name(problem)} {'system' if len(problem.profiles) > 1 else 'equation'}"
    return ", ".join([kind, *(f"${p}$" for p in parameters(problem))])


def problem_label(problem: Statement) -> str:
    """Such as `heat d=2 p=3 ε=−1 radial`."""
    words = [family_name(problem), *(plain(parameter).replace(" ", "") for parameter in parameters(problem))]
    show, details = notation_of(problem), []
    if problem.reading.texts:
        details.append(f"{problem.reading.key} = {', '.join(map(show, formulas(problem).values()))}")
    if problem.potential is not None:
        details.append(f"V = {show(potential(problem))}")
    details += constraints(problem)[len(problem.reading.potentials) :]
    return " ".join([*words, *([f"[{plain('; '.join(details))}]"] if details else []), symmetry_label(problem)])


def symmetry_label(problem: Statement) -> str:
    if on_half_line(problem):
        return "half line"
    if not problem.further_symmetries:
        return _class_label(problem.symmetry)
    return "; ".join(f"{name} {_class_label(symmetry)}" for name, symmetry in problem.symmetries.items())


def _class_label(symmetry: Symmetry) -> str:
    if symmetry.kind == "none":
        return "no symmetry"
    if lattice := symmetry.lattice:
        return f"lattice {lattice.fold}, winding {lattice.winding}"
    frequency = "" if symmetry.frequency is None else f" {symmetry.frequency}"
    return symmetry.kind + frequency + (f", {symmetry.x3} in x3" if symmetry.x3 in ("odd", "even") else "")
