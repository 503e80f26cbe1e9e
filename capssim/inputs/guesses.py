"""The two keys that bring a function with them: `guess` and `profile`."""

import re
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from ..kernel.errors import BadInput
from ..kernel.limits import MAX_FREQUENCY, MAX_MAGNITUDE
from ..kernel.statement.approximation import Approximation
from ..kernel.statement.problem import Problem
from ..kernel.statement.subspaces import Symmetry
from .coefficients import CoefficientTable, read_coefficients
from .entries import Value, as_text
from .numbers import parse_number
from .problems import SYMMETRY_WORDS, read_symmetry
from .request import Guess
from .spelling import plain, require_known_characters


class CoefficientFiles:
    """The files that one config names. A sweep asks for the same one at every value, and it is read once."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._read: dict[tuple[str, int, Symmetry, bool], Approximation] = {}

    def path(self, name: str) -> Path:
        require_known_characters(name)
        # A config written on Windows has backslashes.
        return self.folder / name.strip().replace("\\", "/")

    def read(self, name: str, problem: Problem) -> Approximation:
        key = name, problem.d, problem.symmetry, problem.has_kink
        if key not in self._read:
            self._read[key] = read_coefficients(self.path(name), problem)
        return self._read[key]


def read_profile(value: Value, problem: Problem, files: CoefficientFiles) -> Approximation:
    name = as_text(value, "the name of a coefficient file")
    profile = files.read(name, problem)
    try:
        profile.check_fits(problem)
    except BadInput as error:
        raise BadInput(f"{files.path(name)}: {error}; the file's line `power K` gives k") from None
    return profile


def read_guess(value: Value, problem: Problem, files: CoefficientFiles) -> Guess | None:
    """None for the problem's own symmetry class, which tells the search nothing."""
    if isinstance(value, list):
        return _inline_rows(value, problem)
    if isinstance(value, dict) or plain(value).casefold() in SYMMETRY_WORDS:
        symmetry = read_symmetry(value, problem.d)
        return None if symmetry == problem.symmetry else _smaller_class(symmetry, problem)
    text = as_text(value, "a coefficient file, a number, rows [l, m, c] or a symmetry class")
    if re.fullmatch(r"[-+(. ]*[0-9][-+*/^().,:_0-9edx ]*", plain(text).lower()):
        return _height(text)
    return files.read(text, problem)


def _height(text: str) -> Fraction:
    height = parse_number(text)
    if not Fraction(1, MAX_MAGNITUDE) <= abs(height) <= MAX_MAGNITUDE:
        raise BadInput(f"expected the profile's rough largest value, from 1/{MAX_MAGNITUDE} to {MAX_MAGNITUDE} in size")
    return height


def _inline_rows(rows: list[Value], problem: Problem) -> Approximation:
    table = CoefficientTable(problem)
    for number, row in enumerate(rows, 1):
        try:
            if not isinstance(row, list):
                raise BadInput("expected a list of rows, such as [[0, 0, 1.5], [0, 1, 0.2]]")
            table.add([as_text(cell, "a number") for cell in row])
        except BadInput as error:
            raise BadInput(f"row {number}: {error}") from None
    return Approximation(table.coefficients)


def _smaller_class(symmetry: Symmetry, problem: Problem) -> Symmetry:
    inner, outer = replace(problem, symmetry=symmetry, zeros=None).subspace, problem.subspace
    # A class is an arithmetic progression of frequencies, so its first two members decide.
    degrees = range(3 * MAX_FREQUENCY + 2)
    is_inside = all(set(inner.orders(l)) <= set(outer.orders(l)) for l in degrees)
    if not is_inside or "vortex" in (symmetry.kind, problem.symmetry.kind):
        raise BadInput("expected a symmetry class that lies inside the problem's own")
    return symmetry
