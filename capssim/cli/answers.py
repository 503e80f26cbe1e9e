"""How the commands that read one certificate verify it, and print what it encloses."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

from ..batch.executors import choose_executor
from ..batch.jobs import Job, Quiet, spread_over
from ..kernel.stages import Progress, silent, stage_text
from ..kernel.theorems.branch_json import AnyCertificate
from ..questions.interface import SpectrumWishes
from ..questions.kinds import ask
from ..questions.wishes import read_quantities, read_values
from ..reports.rounding import outward
from ..storage.checking import Checked, check
from .terminal import note, output_encoding, say, say_json


def _noting(path: Path) -> Progress:
    return lambda stage, detail: note(f"{path}: {stage_text(stage, detail)}")


def _on_all_cores(jobs: Sequence[Job[Any]], deliver: Any) -> None:
    spread_over(choose_executor(None, None), Quiet())(jobs, deliver)


def check_on_all_cores(certificate: AnyCertificate, path: Path, aloud: bool = False) -> Checked:
    """A verification of several jobs is long, and so always tells its progress."""
    progress = _noting(path) if aloud or len(certificate.checks()) > 1 else silent
    checked = check(certificate, progress, spread=_on_all_cores)
    for warning in ask(certificate).warnings(str(path)):
        note(f"warning: {warning}")
    return checked


def say_enclosures(
    certificate: AnyCertificate,
    path: Path,
    where: str | None,
    at: str | None,
    of: Sequence[str],
    component: str | None,
    as_json: bool,
) -> None:
    """Bad input is refused before the long verification."""
    questions = ask(certificate)
    place = questions.place(where)
    if at is None:
        asked = read_quantities(questions, of)
    else:
        asked = read_values(questions, at, questions.reporter.components(certificate.problem, component))
    check_on_all_cores(certificate, path)
    keys, labels, quantities = zip(*asked, strict=True)
    rows = [[outward(*x).fields() for x in own.enclose(quantities)] for own in questions.solutions(place)]

    def fields(row: list[dict[str, str]]) -> Any:
        if len(row) == 1:
            return row[0]
        if at is None:
            return [{"of": key} | bounds for key, bounds in zip(keys, row, strict=True)]
        return row[0] | {"components": dict(zip(keys, row, strict=True))}

    def lines(row: list[dict[str, str]]) -> list[str]:
        return [f"{ends['lower']} ≤ {label} ≤ {ends['upper']}" for label, ends in zip(labels, row, strict=True)]

    if as_json:
        say_json(questions.answer(list(map(fields, rows))))
    else:
        say(questions.answer_lines(list(map(lines, rows))))


def say_stability(certificate: AnyCertificate, path: Path, as_json: bool, wishes: SpectrumWishes | None = None) -> None:
    found = ask(certificate).stability(
        wishes or SpectrumWishes(), _noting(path), lambda: check_on_all_cores(certificate, path, aloud=True)
    )
    if as_json:
        say_json(found.fields)
    else:
        say(found.lines(output_encoding()))
    for warning in found.warnings:
        note(f"warning: {warning}")
