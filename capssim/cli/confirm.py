"""`capssim confirm`."""

import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import click

from ..batch.executors import choose_executor
from ..batch.jobs import Job, Outcome, Quiet, as_refusal
from ..kernel.errors import CapssimError, NoVerdict
from ..kernel.stages import stage_text
from . import options
from .terminal import complain, note, say, say_json

_STATUSES = {0: "confirmed", 1: "not confirmed", 2: "not read", 3: "no verdict"}


class _Stages(Quiet):
    """One line as a certificate comes to each stage."""

    def __init__(self, paths: Sequence[Path]) -> None:
        self.paths, self.seen = paths, set[tuple[int, str]]()

    def stage(self, index: int, stage: str, detail: str) -> None:
        if stage in ("bounds", "quadrature") and (index, stage) not in self.seen:
            self.seen.add((index, stage))
            note(f"{self.paths[index]}: {stage_text(stage, detail)}")

    def notice(self, message: str) -> None:
        note(message)


def _named(path: Path, error: CapssimError) -> CapssimError:
    return type(error)(f"{path}: {'no verdict: ' * isinstance(error, NoVerdict)}{error}")


@click.command("confirm", short_help="Prove the solutions of certificates again, by shooting.")
@click.argument("paths", metavar="CERT...", nargs=-1, required=True, type=options.FILE)
@options.jobs
@options.as_json
def command(paths: tuple[Path, ...], jobs: int | None, as_json: bool) -> None:
    """Prove each solution again as an ODE, and check the certificate's delta.min, norm and claims against it.

    It reads single solutions of format 1 or 2 with one harmonic, and no branch. It does not examine uniqueness.

    \b
    Example:
      capssim confirm proofs_out/heat_d2_p3.json

    Exit status: 0 confirmed, 1 shown false or not confirmed, 2 of a kind that it does not read, 3 no verdict.
    """
    executor = choose_executor(jobs, None, len(paths))
    from ..batch.confirmations import confirmation_job, refusal_of, text_to_confirm
    from ..reports.confirmation import confirmation_fields, confirmation_lines

    outcomes: dict[Path, Outcome[Any]] = {}
    work: dict[Path, Job[Any]] = {}
    for path in paths:
        try:
            work[path] = partial(confirmation_job, text_to_confirm(path))
        except Exception as error:
            outcomes[path] = Outcome(
                error=error if isinstance(error, CapssimError) else _named(path, as_refusal(error))
            )

    def deliver(index: int, outcome: Outcome[Any]) -> None:
        path, refusal = list(work)[index], outcome.error or refusal_of(outcome.value)  # type: ignore[arg-type]
        outcomes[path] = Outcome(outcome.value, refusal and _named(path, refusal), outcome.seconds)

    if work:
        executor.run(list(work.values()), deliver, _Stages(list(work)))
    results, statuses = [], []
    for path, outcome in ((path, outcomes[path]) for path in paths):
        statuses.append(outcome.error.exit_status if outcome.error else 0)
        fields = {"input": str(path), "status": _STATUSES[statuses[-1]], "seconds": round(outcome.seconds, 3)}
        fields |= {"error": str(outcome.error)} if outcome.error else {}
        results.append(fields | (confirmation_fields(outcome.value) if outcome.value else {}))
        if outcome.value and not as_json:
            lines = (f"  {line}" for line in confirmation_lines(outcome.value))
            say([f"{path}: {fields['status']} ({outcome.seconds:.2f} s)", *lines])
        if outcome.error:
            complain(str(outcome.error))
    if as_json:
        say_json(results)
    elif len(paths) > 1:
        say(["", f"{statuses.count(0)} of {len(paths)} confirmed"])
    sys.exit(max(statuses))
