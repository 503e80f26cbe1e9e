"""Remarks on documented readings of a problem that a user may not have meant."""

from ..kernel.statement.families import CONDENSATE
from ..kernel.statement.problem import Statement
from .names import NAME, formula_texts


def remarks_on(problem: Statement) -> list[str]:
    return [*_on_z(problem), *_on_the_half_line(problem)]


def _on_z(problem: Statement) -> list[str]:
    """In space z is a common name of the third coordinate, and in a trap of its long axis."""
    has_z = any(word.lower() == "z" for _, text in formula_texts(problem) for word in NAME.findall(text))
    if not has_z or not (problem.d == 3 or problem.equation == CONDENSATE):
        return []
    coordinates = {1: ": the coordinate is x", 2: ": those are x1 and x2", 3: ": the third coordinate is x3"}
    return [f"z is r²/4 and no coordinate{coordinates.get(problem.d, '')}"]


def _on_the_half_line(problem: Statement) -> list[str]:
    if not problem.reading.half_line or problem.equation == "burgers":
        return []
    integrals = "The mass and every other integral are" if problem.equation == CONDENSATE else "Every integral is"
    twice = ", so the even state on the whole line has twice the mass" * (problem.equation == CONDENSATE)
    return [
        f"an even problem with a derivative in `{problem.reading.key}` is posed on the half line x ≥ 0. {integrals} "
        f"over that half{twice}. `symmetry: none` is the whole line"
    ]
