"""`capssim verify`."""

from pathlib import Path

import click

from ..batch.executors import choose_executor
from . import options
from .terminal import say, say_json


@click.command("verify", short_help="Recompute every bound and claim of certificates.")
@click.argument("paths", metavar="CERT...", nargs=-1, required=True, type=options.FILE)
@click.option("--cross-check", is_flag=True, help="Also compute the integrals by a second route, and compare.")
@options.jobs
@options.scheduler
@options.as_json
def command(paths: tuple[Path, ...], cross_check: bool, jobs: int | None, scheduler: str | None, as_json: bool) -> None:
    """Recompute every bound and claim from each certificate alone, and accept it only if all follow.

    \b
    Example:
      capssim verify proofs_out/*.json
    """
    executor = choose_executor(jobs, scheduler)
    from ..batch.tasks import run_tasks
    from ..batch.verifications import verification_tasks
    from .displays import progress_display
    from .results import exit_with_worst, result_fields, results_table, tally

    tasks = verification_tasks(paths, cross_check)
    with progress_display(len(tasks)) as display:
        results = run_tasks(tasks, executor, display)
    if as_json:
        say_json([result_fields(result) for result in results])
    elif len(results) > 1 or results[0].checked:
        say(results_table(results, "certificate"))
        for result in results:
            if result.checked and result.checked.routes:
                say(["", f"Cross-check of {result.task.label}:", *(f"  {line}" for line in result.checked.routes)])
        if len(results) > 1:
            say(["", tally(results)])
    exit_with_worst(results)
