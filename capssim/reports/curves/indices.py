"""The Morse index on each stretch of a branch, for people and for scripts."""

from collections.abc import Sequence
from typing import Any

from ...kernel.theorems.branch import BranchCertificate
from ..interface import StretchIndex
from ..rounding import interval_text
from ..text import plain, table
from .shape import varied_symbol


def stretch_fields(operator: str, found: Sequence[StretchIndex]) -> dict[str, Any]:
    rows = [
        {"from": x.start.fields(), "to": x.end.fields(), "at": x.at.fields()}
        | {"morse_index": x.morse_index, "throughout": x.throughout}
        for x in found
    ]
    return {"operator": operator, "stretches": rows}


def stretch_lines(
    certificate: BranchCertificate, operator: str, found: Sequence[StretchIndex], caveat: str | None, encoding: str
) -> list[str]:
    """`caveat` says that an index holds at one place only, if it does."""
    name, is_local = plain(varied_symbol(certificate)), caveat is not None
    rows = [("stretch", f"from {name} in", f"to {name} in", *[f"taken at {name} in"] * is_local, "Morse index")]
    for k, x in enumerate(found, 1):
        places = (interval_text(*own) for own in (x.start, x.end, *[x.at] * is_local))
        rows.append((str(k), *places, "undecided" if x.morse_index is None else str(x.morse_index)))
    notes = (caveat or "Each index holds on all of its stretch.").splitlines()
    if not certificate.has_no_other_folds:
        notes.append("Nothing is said of the segments on which folds are not excluded.")
    return [f"The Morse index of {operator}:", "", *table(rows, encoding), "", *notes]
