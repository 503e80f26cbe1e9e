"""CSV that a spreadsheet can open without running any of it."""

import csv
import io
import re
from collections.abc import Iterable

from .characters import printable

_NUMBER = re.compile(r"-?[0-9]+(?:/[0-9]+|(?:\.[0-9]+)?(?:e[-+]?[0-9]+)?)")
# After a semicolon too, since that separates the cells in some locales.
_FORMULA_START = re.compile(r"(^|;)(?=[ \"]*[-+=@])")


def csv_text(rows: Iterable[Iterable[str]]) -> str:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerows(map(_inert, row) for row in rows)
    return text.getvalue()


def _inert(cell: str) -> str:
    return cell if _NUMBER.fullmatch(cell) else _FORMULA_START.sub(r"\1'", printable(cell))
