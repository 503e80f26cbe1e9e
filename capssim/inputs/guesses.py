"""The two keys that bring a function with them: `guess` and `profile`."""

import math
import os
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

from ..kernel.errors import BadInput
from ..kernel.limits import MAX_FREQUENCY, MAX_MAGNITUDE
from ..kernel.statement.approximation import Approximation
from ..kernel.statement.evaluation import Ranges
from ..kernel.statement.expression import Expr
from ..kernel.statement.formula import Parser
from ..kernel.statement.problem import Statement
from ..kernel.statement.subspaces import Symmetry, subspace_of
from ..kernel.theorems.certificate import Certificate
from .coefficients import CoefficientTable, read_coefficients
from .entries import HeldCertificate, Value, as_text, for_each_name
from .formulas import FormulaReader, read_real
from .proved_guesses import guess_from, is_certificate_file, single_solution
from .request import Guess
from .sketches import FormulaSketch
from .spelling import plain_formula, require_known_characters
from .symmetries import SYMMETRY_WORDS, maps_components, read_symmetry

_NUMBER = re.compile(r"[-+(. ]*(?:[0-9]|pi|sqrt\()(?:[-+*/^().,:_0-9edx ]|pi|sqrt)*")
_POSITION = re.compile(r"(?<![a-z_])(?:[ryz]|x[123]?)(?![a-z_0-9])")
_SUFFIX = re.compile(r"\.[a-z]\w*$")
WANTED = "a number, a formula in position, or the file of a certificate"

FormulaParts = Callable[[str, Any], tuple[Expr, ...]]
"""From a text and a problem to the real part of a formula, and its imaginary part if it may have one."""


class CoefficientFiles:
    """The files that one config names. A sweep asks for the same one at every value, and it is read once."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self._read: dict[tuple[object, ...], Approximation] = {}
        self._certificates: dict[str, Certificate | None] = {}

    def path(self, name: str) -> Path:
        require_known_characters(name)
        # A config written on Windows has backslashes.
        return self.folder / name.strip().replace("\\", "/")

    def read(self, name: str, problem: Statement, component: str | None = None) -> Approximation:
        key = name, component, problem.d, *problem.symmetries.items(), problem.has_kink, problem.system.unknowns
        if key not in self._read:
            self._read[key] = read_coefficients(self.path(name), problem, component)
        return self._read[key]

    def certificate(self, name: str) -> Certificate | None:
        """None for any other file, or for no file."""
        if isinstance(name, HeldCertificate):
            return single_solution(name.certificate)
        if name not in self._certificates:
            self._certificates[name] = single_solution(path) if is_certificate_file(path := self.path(name)) else None
        return self._certificates[name]


def read_profile(value: Value, problem: Statement, files: CoefficientFiles) -> Approximation:
    name = as_text(value, "the name of a coefficient file")
    profile, unknowns = files.read(name, problem), problem.system.unknowns
    if problem.branch is not None:
        raise BadInput("a file holds one solution, and a branch is a curve of them: give the file as `guess`")
    if unknowns and not profile.constants:
        raise BadInput(f"{files.path(name)}: expected a line `constant NAME VALUE` for each of {', '.join(unknowns)}")
    try:
        profile.check_lies_in(problem, len(unknowns))
    except BadInput as error:
        raise BadInput(f"{files.path(name)}: {error}; the file's line `power K` gives k") from None
    return profile


def read_guess(value: Value, problem: Statement, files: CoefficientFiles) -> Guess | dict[str, Guess] | None:
    """None for the problem's own symmetry class, which tells the search nothing. Only a system gets a dict."""
    if not isinstance(value, dict) or not maps_components(value, problem.names):
        return _guess(value, problem, files, None)
    if len(problem.names) == 1:
        return for_each_name(value, lambda _, item: _guess(item, problem, files, None), problem.names).popitem()[1]
    guesses = for_each_name(value, lambda name, item: _guess(item, problem, files, name), problem.names)
    return {name: guess for name, guess in guesses.items() if guess is not None} or None


def _real_formula(text: str, problem: Statement) -> tuple[Expr]:
    return (Parser(FormulaReader.of(problem).formula(text), problem.reading.words, "guess", local=True).formula(),)


def read_function(
    text: str, problem: Statement, files: CoefficientFiles, component: str | None, parts: FormulaParts = _real_formula
) -> Any:
    """What every method takes: a number, a certificate or a formula. None for the name of any other file."""
    spelled = plain_formula(text).lower()
    has_position = _POSITION.search(spelled) and not _SUFFIX.search(spelled)
    if is_height(text):  # its pattern also lets through some formulas, such as 2x
        with suppress(*[BadInput] * bool(has_position)):
            return read_height(text, problem)
    if (certificate := files.certificate(text)) is not None:
        return guess_from(certificate, problem, component)
    if has_position and not os.path.exists(files.path(text)):
        try:
            return FormulaSketch(parts(text, problem), problem.starts)
        except BadInput as error:
            raise BadInput(f"there is no file of this name, and as a formula: {error}") from None
    return None


def _guess(value: Value, problem: Statement, files: CoefficientFiles, component: str | None) -> Any:
    """A certificate for all of a system may give a dict."""
    if isinstance(value, list):
        if component is None and len(problem.names) > 1:
            raise BadInput(f"rows belong to one component: expected {{{problem.names[0]}: [[0, 0, 1.5]], ...}}")
        return _inline_rows(value, problem, component or problem.names[0])
    if isinstance(value, dict) or plain_formula(value).casefold() in SYMMETRY_WORDS:
        return _smaller_class(read_symmetry(value, problem.d), problem, [component] if component else problem.names)
    text = as_text(value, f"a coefficient file, rows [l, m, c], a symmetry class, {WANTED}")
    return read_function(text, problem, files, component) or files.read(text, problem, component)


def is_height(text: str) -> bool:
    return bool(_NUMBER.fullmatch(plain_formula(text).lower()))


def read_height(text: str, problem: Statement) -> Fraction:
    height = read_real(text)
    if isinstance(height, str):
        rough = float(Ranges({})(problem.number(height, "guess")).high)
        height = Fraction(rough if math.isfinite(rough) else 0)
    if not Fraction(1, MAX_MAGNITUDE) <= abs(height) <= MAX_MAGNITUDE:
        raise BadInput(f"expected the profile's rough largest value, from 1/{MAX_MAGNITUDE} to {MAX_MAGNITUDE} in size")
    return height


def _inline_rows(rows: list[Value], problem: Statement, component: str) -> Approximation:
    table = CoefficientTable(problem, component)
    for number, row in enumerate(rows, 1):
        try:
            if not isinstance(row, list):
                raise BadInput("expected a list of rows, such as [[0, 0, 1.5], [0, 1, 0.2]]")
            table.add([as_text(cell, "a number") for cell in row])
        except BadInput as error:
            raise BadInput(f"row {number}: {error}") from None
    return Approximation(table.coefficients)


def _smaller_class(symmetry: Symmetry, problem: Statement, names: list[str]) -> Symmetry | None:
    if all(problem.symmetries[name] == symmetry for name in names):
        return None
    inner = subspace_of(symmetry, problem.d)
    # A class is an arithmetic progression of frequencies, so its first two members decide.
    degrees = range(3 * MAX_FREQUENCY + 2)
    for outer in (problem.classes[name] for name in names):
        if inner.winding or outer.winding or any(set(inner.orders(l)) - set(outer.orders(l)) for l in degrees):
            raise BadInput("expected a symmetry class that lies inside the problem's own")
    if names == problem.names:
        replace(problem, symmetry=symmetry, further_symmetries=(), zeros=None)  # refuses a class that f breaks
    return symmetry
