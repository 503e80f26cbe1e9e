"""Coefficient files: rows `l m c` or `l k m c`, and the lines `power K` and `scale S`."""

import re
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path

from ..kernel import limits
from ..kernel.arithmetic.exact import decimal_text, ratio_text
from ..kernel.errors import BadInput
from ..kernel.limits import MAX_COEFFICIENT_BITS
from ..kernel.statement.approximation import Approximation, Mode, check_harmonic, check_indices
from ..kernel.statement.problem import Problem
from .encodings import read_text
from .entries import located
from .input_limits import MAX_COEFFICIENT_BYTES, MAX_COEFFICIENT_EXPONENT, MAX_COEFFICIENT_LINES
from .numbers import DECIMAL_COMMA, parse_number, parse_whole, split_numbers
from .spelling import plain, quoted

_DIRECTIVE = re.compile(r'"?(power|scale)"?(?: ?[:=,;] ?| |$)(.*)', re.IGNORECASE)
_ERROR_VALUE = re.compile(r"#(?:N/A\b|NAME\?|(?:DIV/0|VALUE|REF|NUM|NULL|SPILL|CALC|ERROR)!)")
_MAX_LINE = limits.MAX_DIGITS + 200
_MAX_COEFFICIENT = 10**MAX_COEFFICIENT_EXPONENT


def read_coefficients(path: Path | str, problem: Problem) -> Approximation:
    """ū exactly, with every mode in the problem's class. Whether its power suits f is left to `check_fits`."""
    table = CoefficientTable(problem)
    directives: dict[str, Fraction] = {}
    for number, line in _content_lines(Path(path), 4 if _has_orders(problem) else 3):
        try:
            if len(line) > _MAX_LINE:
                raise BadInput(f"the line is past the limit of {_MAX_LINE} characters")
            _read_line(plain(line).rstrip(",; "), table, directives)
        except BadInput as error:
            raise located(str(error), str(path), number) from None
    if not table.coefficients:
        raise located("the file has no coefficients; expected lines `l m c`", str(path))
    power = int(directives.get("power", 1))
    return Approximation(table.coefficients, directives.get("scale", Fraction(1, power)), power)


def format_coefficients(approximation: Approximation, problem: Problem) -> str:
    """The text that `read_coefficients` reads back exactly."""
    with_orders = _has_orders(problem)
    lines = [f"# Columns: {'l k m' if with_orders else 'l m'} coefficient"]
    if approximation.power != 1:
        lines.append(f"power {approximation.power}")
    if approximation.scale != Fraction(1, approximation.power):
        lines.append(f"scale {ratio_text(approximation.scale)}")
    for (l, k, m), coefficient in sorted(approximation.coefficients.items()):
        text = decimal_text(coefficient)
        if len(text) > limits.MAX_DIGITS:
            text = ratio_text(coefficient)
        lines.append(f"{l} {k} {m} {text}" if with_orders else f"{l} {m} {text}")
    return "\n".join(lines) + "\n"


def parse_scale(text: str) -> Fraction:
    scale = parse_number(text)
    if not Fraction(1, limits.MAX_SCALE) <= scale <= limits.MAX_SCALE:
        raise BadInput(f"expected a scale from 1/{limits.MAX_SCALE} to {limits.MAX_SCALE}, not {quoted(text)}")
    return scale


class CoefficientTable:
    """Collects rows, from a file or from a config, and checks each as it comes."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.coefficients: dict[Mode, Fraction] = {}
        self.bits = 0

    def add(self, cells: Sequence[str]) -> None:
        if len(cells) != 3 and not (len(cells) == 4 and _has_orders(self.problem)):
            wanted = "`l k m c` or `l m c`" if _has_orders(self.problem) else "`l m c`"
            raise BadInput(f"expected the columns {wanted}, but found {len(cells)} in {quoted(' '.join(cells))}")
        indices = [_index(cell) for cell in cells[:-1]]
        mode = Mode(indices[0], indices[1] if len(indices) == 3 else 0, indices[-1])
        check_indices(mode)
        check_harmonic(mode.harmonic, self.problem)
        if mode in self.coefficients:
            raise BadInput(f"the mode {' '.join(map(str, indices))} is repeated")
        coefficient = parse_number(cells[-1])
        if abs(coefficient) > _MAX_COEFFICIENT:
            raise BadInput(f"the coefficient {quoted(cells[-1])} is past the limit of ±1e{MAX_COEFFICIENT_EXPONENT}")
        self.bits += coefficient.numerator.bit_length() + coefficient.denominator.bit_length()
        if self.bits > MAX_COEFFICIENT_BITS:
            raise BadInput(f"the coefficients together are past the limit of {MAX_COEFFICIENT_BITS:,} bits")
        if len(self.coefficients) == limits.MAX_MODES:
            raise BadInput(f"the coefficients are past the limit of {limits.MAX_MODES:,} modes")
        self.coefficients[mode] = coefficient


def _content_lines(path: Path, columns: int) -> list[tuple[int, str]]:
    """The lines that hold more than a comment, with their numbers."""
    text = read_text(path, MAX_COEFFICIENT_BYTES)
    if text.count("\n") > MAX_COEFFICIENT_LINES:
        raise located(f"the file is past the limit of {MAX_COEFFICIENT_LINES:,} lines", str(path))
    for number, line in enumerate(text.split("\n"), 1):
        if "#" in line and (cell := _error_cell(line[:_MAX_LINE], columns)):
            message = f"{quoted(cell)} is a spreadsheet's error value: mend the cell, or begin a comment with `# `"
            raise located(message, str(path), number)
    stripped = (line.partition("#")[0].strip() for line in text.split("\n"))
    lines = [(number, line) for number, line in enumerate(stripped, 1) if line]
    if len(lines) > limits.MAX_MODES + 3:  # a header and two directives
        raise located(f"the file is past the limit of {limits.MAX_MODES:,} modes", str(path))
    return lines


def _error_cell(line: str, columns: int) -> str | None:
    """A cell such as #DIV/0!, which would pass for a comment and take its row, or the row's end, with it."""
    if known := _ERROR_VALUE.match(line, line.index("#")):
        return known[0]
    # Other languages have other words, so go by the shape: a row of numbers, but for cells like #WERT! or ####.
    cells = [cell.strip(' "') for cell in re.split(";" if ";" in line else "[,\t]", line.rstrip(",; \t\r"))]
    others = [cell for cell in cells if not re.fullmatch(r"[-+0-9.,/eE]+", cell)]
    if 3 <= len(cells) <= columns and all(re.fullmatch(r"#[^-+\s0-9]\S*", c) and c == c.upper() for c in others):
        return others[0] if others else None
    return None


def _read_line(line: str, table: CoefficientTable, directives: dict[str, Fraction]) -> None:
    if directive := _DIRECTIVE.fullmatch(line):
        name, value = directive[1].lower(), directive[2].strip('"')
        if name in directives:
            raise BadInput(f"`{name}` is repeated")
        directives[name] = parse_scale(value) if name == "scale" else Fraction(parse_whole(value, 1, limits.MAX_POWER))
    elif line:
        cells = split_numbers(line)
        if re.fullmatch(r"(?:[^,;]*,){2}-?[0-9]+,[0-9]+(?:[eE][-+]?[0-9]+)?", line):  # l,m,1,5 or l,k,1,5
            raise BadInput(f"in {quoted(line)}, {DECIMAL_COMMA}; separate the columns with spaces")
        if table.coefficients or not re.fullmatch(r"l (k )?m (c|coeff|coefficient)", " ".join(cells).lower()):
            table.add(cells)


def _index(text: str) -> int:
    if len(text) < 6 and text.isascii() and text.isdigit():  # nearly every row, and ten times faster
        return int(text)
    try:
        return parse_whole(text, 0, limits.MAX_MODES)
    except BadInput:
        raise BadInput(f"expected an index, a whole number from 0 up to the limit on n, not {quoted(text)}") from None


def _has_orders(problem: Problem) -> bool:
    return problem.d == 3 and not problem.subspace.is_single
