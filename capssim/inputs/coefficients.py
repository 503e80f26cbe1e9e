"""Coefficient files: rows `l m c` or `l k m c`, and the lines `power`, `scale`, `component` and `constant`."""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from ..kernel import limits
from ..kernel.arithmetic.exact import decimal_text, ratio_text
from ..kernel.errors import BadInput
from ..kernel.limits import MAX_COEFFICIENT_BITS
from ..kernel.statement.approximation import Approximation, Mode, check_harmonic, check_indices
from ..kernel.statement.problem import Statement
from ..kernel.statement.subspaces import Subspace
from .encodings import read_text
from .entries import located
from .input_limits import MAX_COEFFICIENT_BYTES, MAX_COEFFICIENT_EXPONENT, MAX_COEFFICIENT_LINES
from .numbers import DECIMAL_COMMA, parse_number, parse_whole, split_numbers
from .spelling import expected_one_of, plain, plain_key, quoted

_DIRECTIVE = re.compile(r'"?(power|scale|component|constant)"?(?: ?[:=,;] ?| |$)(.*)', re.IGNORECASE)
_ERROR_VALUE = re.compile(r"#(?:N/A\b|NAME\?|(?:DIV/0|VALUE|REF|NUM|NULL|SPILL|CALC|ERROR)!)")
_MAX_OTHER_LINES = 5 * limits.MAX_COMPONENTS + limits.MAX_CONSTANTS  # headers and directives
_MAX_LINE = limits.MAX_DIGITS + 200
_MAX_COEFFICIENT = 10**MAX_COEFFICIENT_EXPONENT


def read_coefficients(path: Path | str, problem: Statement, component: str | None = None) -> Approximation:
    """ū exactly, or one component of it, with every mode in its class. It has either all its constants or none."""
    file = _File(problem, component)
    for number, line in _content_lines(Path(path), 4 if any(map(_has_orders, problem.classes.values())) else 3):
        try:
            if len(line) > _MAX_LINE:
                raise BadInput(f"the line is past the limit of {_MAX_LINE} characters")
            file.read_line(plain(line).rstrip(",; "))
        except BadInput as error:
            raise located(str(error), str(path), number) from None
    names = [component] if component else problem.names
    for name in names:
        if name not in file.tables or not file.tables[name].coefficients:
            whose = f" for {name}" if len(problem.names) > 1 else ""
            raise located(f"the file has no coefficients{whose}; expected lines `l m c`", str(path))
    first, *further = (file.tables[name].approximation() for name in names)
    unknowns = problem.system.unknowns if not component and file.constants.keys() >= {*problem.system.unknowns} else ()
    return replace(first, further=tuple(further), constants=tuple(file.constants[name] for name in unknowns))


def format_coefficients(approximation: Approximation, problem: Statement) -> str:
    """The text that `read_coefficients` reads back exactly."""
    constants = zip(problem.system.unknowns, approximation.constants, strict=False)
    lines = [f"constant {name} {_exact_text(value)}" for name, value in constants]
    for (name, subspace), component in zip(problem.classes.items(), approximation.components, strict=True):
        with_orders = _has_orders(subspace)
        lines += [f"component {name}"] if approximation.further else []
        lines.append(f"# Columns: {'l k m' if with_orders else 'l m'} coefficient")
        if component.power != 1:
            lines.append(f"power {component.power}")
        if component.scale != Fraction(1, component.power):
            lines.append(f"scale {ratio_text(component.scale)}")
        for (l, k, m), coefficient in sorted(component.coefficients.items()):
            lines.append((f"{l} {k} {m} " if with_orders else f"{l} {m} ") + _exact_text(coefficient))
    return "\n".join(lines) + "\n"


def _exact_text(value: Fraction) -> str:
    return text if len(text := decimal_text(value)) <= limits.MAX_DIGITS else ratio_text(value)


def parse_scale(text: str) -> Fraction:
    scale = parse_number(text)
    if not Fraction(1, limits.MAX_SCALE) <= scale <= limits.MAX_SCALE:
        raise BadInput(f"expected a scale from 1/{limits.MAX_SCALE} to {limits.MAX_SCALE}, not {quoted(text)}")
    return scale


class CoefficientTable:
    """Collects rows, from a file or from a config, and checks each as it comes."""

    def __init__(self, problem: Statement, component: str) -> None:
        self.problem, self.component, self.subspace = problem, component, problem.classes[component]
        self.directives: dict[str, Fraction] = {}
        self.coefficients: dict[Mode, Fraction] = {}
        self.bits = 0

    def add(self, cells: Sequence[str]) -> None:
        if len(cells) != 3 and not (len(cells) == 4 and _has_orders(self.subspace)):
            wanted = "`l k m c` or `l m c`" if _has_orders(self.subspace) else "`l m c`"
            raise BadInput(f"expected the columns {wanted}, but found {len(cells)} in {quoted(' '.join(cells))}")
        l, m = _index(cells[0]), _index(cells[-2])
        usual_order = self.subspace.winding if self.problem.d == 3 else 0
        mode = Mode(l, _index(cells[1], signed=True) if len(cells) == 4 else usual_order, m)
        indices = mode if len(cells) == 4 else (l, m)
        check_indices(mode)
        check_harmonic(mode.harmonic, self.problem, self.component)
        if mode in self.coefficients:
            raise BadInput(f"the mode {' '.join(map(str, indices))} is repeated")
        coefficient = _coefficient(cells[-1])
        self.bits += coefficient.numerator.bit_length() + coefficient.denominator.bit_length()
        if self.bits > MAX_COEFFICIENT_BITS:
            raise BadInput(f"the coefficients together are past the limit of {MAX_COEFFICIENT_BITS:,} bits")
        if len(self.coefficients) == limits.MAX_MODES:
            raise BadInput(f"the coefficients are past the limit of {limits.MAX_MODES:,} modes")
        self.coefficients[mode] = coefficient

    def approximation(self) -> Approximation:
        power = int(self.directives.get("power", 1))
        return Approximation(self.coefficients, self.directives.get("scale", Fraction(1, power)), power)


class _File:
    """Rows, `power` and `scale` belong to the component that was named last."""

    def __init__(self, problem: Statement, component: str | None) -> None:
        self.problem = problem
        self.tables: dict[str, CoefficientTable] = {}
        self.constants: dict[str, Fraction] = {}
        self.current = component or (problem.names[0] if len(problem.names) == 1 else None)

    @property
    def table(self) -> CoefficientTable:
        if self.current is None:
            raise BadInput(f"expected a line `component {self.problem.names[0]}` first: this problem is a system")
        if self.current not in self.tables:
            self.tables[self.current] = CoefficientTable(self.problem, self.current)
        return self.tables[self.current]

    def read_line(self, line: str) -> None:
        if directive := _DIRECTIVE.fullmatch(line):
            self.read_directive(directive[1].lower(), directive[2].strip('"'))
        elif line:
            cells = split_numbers(line)
            if re.fullmatch(r"(?:[^,;]*,){2}-?[0-9]+,[0-9]+(?:[eE][-+]?[0-9]+)?", line):  # l,m,1,5 or l,k,1,5
                raise BadInput(f"in {quoted(line)}, {DECIMAL_COMMA}; separate the columns with spaces")
            is_header = re.fullmatch(r"l (k )?m (c|coeff|coefficient)", " ".join(cells).lower())
            if not is_header or (self.current in self.tables and self.table.coefficients):
                self.table.add(cells)

    def read_directive(self, word: str, value: str) -> None:
        if word == "component":
            self.current = _new_name(word, value, self.problem.names, self.tables)
        elif word == "constant":
            if not (parts := re.fullmatch(r'([^ =,;:"]+)"? ?[ =,;:] ?"?(.+)', value)):
                raise BadInput("expected `constant NAME VALUE`")
            # A constant that this problem fixes may have been unknown in the one that the file comes from.
            known = dict.fromkeys([*self.problem.system.unknowns, *self.problem.constants])
            self.constants[_new_name(word, parts[1], known, self.constants)] = _coefficient(parts[2])
        elif word in self.table.directives:
            raise BadInput(f"`{word}` is repeated")
        else:
            number = parse_scale(value) if word == "scale" else parse_whole(value, 1, limits.MAX_POWER)
            self.table.directives[word] = Fraction(number)


def _new_name(kind: str, text: str, known: Collection[str], seen: Collection[str]) -> str:
    name = plain_key(text)
    if name not in known:
        raise BadInput(f"the problem has no {kind} {quoted(text)}; {expected_one_of(name, known)}")
    if name in seen:
        raise BadInput(f"the {kind} {name} is repeated")
    return name


def _coefficient(text: str) -> Fraction:
    coefficient = parse_number(text)
    if abs(coefficient) > _MAX_COEFFICIENT:
        raise BadInput(f"the coefficient {quoted(text)} is past the limit of ±1e{MAX_COEFFICIENT_EXPONENT}")
    return coefficient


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
    if len(lines) > limits.MAX_MODES + _MAX_OTHER_LINES:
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


def _index(text: str, signed: bool = False) -> int:
    if len(text) < 6 and text.isascii() and text.isdigit():  # nearly every row, and ten times faster
        return int(text)
    try:
        return parse_whole(text, -limits.MAX_MODES * signed, limits.MAX_MODES)
    except BadInput:
        raise BadInput(f"expected an index, a whole number from 0 up to the limit on n, not {quoted(text)}") from None


def _has_orders(subspace: Subspace) -> bool:
    """Whether l alone does not name a harmonic: in space, and in the plane where there are sines."""
    return not subspace.is_single and (subspace.d == 3 or -1 in subspace.orders(1))
