"""Theorems and tables as lines of plain text. A number or a formula is never cut or wrapped."""

import re
import textwrap
from collections.abc import Iterator, Sequence
from fractions import Fraction

from ..kernel.theorems.branch_json import AnyCertificate
from .characters import encodable, printable, width
from .interface import Quantities, Sentence
from .theorem import BOUNDS_HEADER, UNVERIFIED, bound_notes, bound_rows, theorem_of

LINE_WIDTH = 100
_GROUP = re.compile(r"([_^√])\{([^{}]*)\}")
_UNBREAKABLE_SPACE = "\0"


def plain(marked: str) -> str:
    """Drop the markup of a sentence: u^{3} is u^3, u^{2/3} is u^(2/3), and Z_{1} is Z1."""
    text = re.sub("[$«»]", "", marked)
    while _GROUP.search(text):
        text = _GROUP.sub(_plain_group, text)
    return text


def _plain_group(group: re.Match[str]) -> str:
    mark, inside = group.groups()
    if mark == "_":
        return inside if re.fullmatch("[0-9/]+", inside) else f"_{inside}"
    return mark + (inside if re.fullmatch("[0-9]+|[^\\W\\d]", inside) else f"({inside})")


def table(rows: Sequence[Sequence[str]], encoding: str = "utf-8") -> list[str]:
    """The first row is the header. Cells are fitted to the encoding first, so that the columns still line up."""
    cells = [[encodable(printable(cell), encoding) for cell in row] for row in rows]
    widths = [max(map(width, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, [encodable("─", encoding) * size for size in widths])
    return [
        "  ".join(cell + " " * (size - width(cell)) for cell, size in zip(row, widths, strict=True)).rstrip()
        for row in cells
    ]


def theorem_lines(
    certificate: AnyCertificate,
    details: dict[str, Fraction] | None,
    encoding: str = "utf-8",
    quantities: Quantities | None = None,
) -> list[str]:
    """`details` come from the kernel's check of the certificate; None says that there was none."""
    theorem = theorem_of(certificate, quantities)
    heading = [UNVERIFIED, "", "Unverified statement"] if details is None else ["Theorem"]
    lines = [*heading[:-1], f"{heading[-1]} ({plain(theorem.title)}).", ""]
    for sentence in theorem.setting:
        lines += _wrapped(sentence, "")
    lines.append("")
    number = 0
    for sentence in theorem.conclusions:
        number += bool(sentence.words)  # a formula alone continues the conclusion before it
        lines += _wrapped(sentence, f"  {number}. ")
    rows = [[plain(cell) for cell in row] for row in bound_rows(certificate, details or {})]
    notes = [line for note in bound_notes(certificate, details or {}) for line in _wrapped(note, "")]
    return [*lines, "", *table([BOUNDS_HEADER, *rows], encoding), *(["", *notes] if notes else [])]


def _wrapped(sentence: Sentence, label: str) -> Iterator[str]:
    words = plain(re.sub(r"\$[^$]*\$", lambda math: math[0].replace(" ", _UNBREAKABLE_SPACE), sentence.words))
    wrapper = textwrap.TextWrapper(LINE_WIDTH, label, " " * len(label), break_long_words=False, break_on_hyphens=False)
    yield from (line.replace(_UNBREAKABLE_SPACE, " ") for line in wrapper.wrap(words))
    if sentence.formula:
        yield f"{' ' * (4 + len(label))}{plain(sentence.formula)}"
