"""What `prove`, `verify` and `sweep` print about their results."""

import sys
from collections.abc import Sequence
from typing import Any, NoReturn

from ..batch.tasks import Result
from ..kernel.errors import NoVerdict
from ..kernel.stages import STAGES
from ..reports.rounding import interval_text
from ..reports.summary import HEADER, summary_fields, summary_row
from ..reports.text import table
from .terminal import output_encoding


def results_table(
    results: Sequence[Result], heading: str, names: Sequence[str] = (), quantities: Sequence[str] = ()
) -> list[str]:
    rows: list[tuple[str, ...]] = [(heading, "status", *HEADER, *quantities, "time")]
    for result, name in zip(results, names or [result.task.label for result in results], strict=True):
        summary = summary_row(result.checked.certificate) if result.checked else ("-",) * len(HEADER)
        found = result.checked.quantities if result.checked else {}
        values = (interval_text(*found[text]) if text in found else "-" for text in quantities)
        rows.append((name, result.status, *summary, *values, f"{result.seconds:.2f} s"))
    return table(rows, output_encoding())


def timings_table(results: Sequence[Result]) -> list[str]:
    rows = [("config", "stage", "time", "peak memory")]
    for result in results:
        for stage, seconds, peak in result.stages:
            memory = "-" if peak is None else f"{peak / 1e6:.0f} MB"
            rows.append((result.task.label, STAGES[stage], f"{seconds:.3f} s", memory))
    return table(rows, output_encoding())


def tally(results: Sequence[Result]) -> str:
    text = f"{sum(result.checked is not None for result in results)} of {len(results)} {results[0].task.verdict}"
    undecided = sum(isinstance(result.error, NoVerdict) for result in results)
    return text + (f", {undecided} with no verdict" if undecided else "")


def result_fields(result: Result, timings: bool = False) -> dict[str, Any]:
    fields: dict[str, Any] = {"input": result.task.label, "status": result.status, "seconds": round(result.seconds, 3)}
    if result.checked is None:
        fields["error"] = str(result.error)
    else:
        fields["certificate"] = str(result.task.destination or result.task.label)
        fields |= summary_fields(result.checked.certificate, result.checked.quantities)
        if result.checked.routes:
            fields["cross_check"] = result.checked.routes
    if timings:
        fields["timings"] = [stage._asdict() for stage in result.stages]
    return fields


def exit_with_worst(results: Sequence[Result]) -> NoReturn:
    sys.exit(max(result.exit_status for result in results))
