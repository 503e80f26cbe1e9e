"""`capssim sweep`."""

import sys
from pathlib import Path

import click

from ..batch.executors import choose_executor
from ..batch.jobs import run_job
from ..batch.resources import available_cores
from ..kernel.stages import silent
from ..storage.atomic import check_destination, write_atomically
from . import options
from .terminal import complain, note, say, say_json


@click.command("sweep", short_help="Prove each value of a parameter's list or range.")
@click.argument("config", type=options.FILE)
@click.option("--out", "-o", type=options.OUT, metavar="FOLDER", help="[default: proofs_out/NAME/]")
@click.option(
    "--format",
    "suffix",
    type=click.Choice(["png", "pdf", "svg"], case_sensitive=False),
    default="png",
    show_default=True,
    help="The format of the diagram.",
)
@options.quantities
@options.jobs
@options.scheduler
@options.as_json
def command(
    config: Path,
    out: Path | None,
    suffix: str,
    of: tuple[str, ...],
    jobs: int | None,
    scheduler: str | None,
    as_json: bool,
) -> None:
    """Prove each value of the list or range in CONFIG, and write the certificates, summary.csv and a diagram.

    A failure does not stop the other values. A second run verifies and keeps the certificates that still answer the
    config, and proves the rest. Each point is proved; the curve between the points is not.

    Each --of adds its enclosure to the summary, and a panel to the diagram in the place of the norm. For a condensate
    the default is mu and the energy.

    \b
    Example:
      capssim example schrodinger_omega > omega.yaml
      capssim sweep omega.yaml
    """
    if out is options.STANDARD_OUTPUT:
        raise click.UsageError("a sweep writes a folder, not standard output; --json prints its results")
    executor = choose_executor(jobs, scheduler, available_cores() if jobs is None else jobs)
    from ..batch.destinations import DEFAULT_FOLDER, input_files
    from ..batch.sweep_table import draw_diagram, summary_csv, unenclosed, value_text
    from ..batch.sweeps import sweep_quantities, sweep_tasks
    from ..batch.tasks import run_tasks
    from ..inputs.sweep import load_sweep
    from ..reports.summary import CAVEAT
    from ..reports.understood import understood_sweep_lines
    from .displays import progress_display
    from .results import result_fields, results_table, tally

    sweep, inputs = load_sweep(config), input_files([config])
    quantities = sweep_quantities(sweep, of)
    folder = out or DEFAULT_FOLDER / sweep.name
    summary, diagram = folder / "summary.csv", folder / f"diagram.{suffix}"
    for destination in (summary, diagram):
        check_destination(destination, inputs)
    tasks = sweep_tasks(sweep, config, folder, inputs, quantities)
    for line in understood_sweep_lines(sweep.requests):
        note(f"{config}: {line}")
    with progress_display(len(tasks), stages=False) as display:
        results = run_tasks(tasks, executor, display)

    write_atomically(summary, summary_csv(sweep, results, quantities).encode())
    # A failure here must not cost the results.
    drawn = run_job(lambda _: draw_diagram(sweep, results, quantities, diagram), silent)
    values = [value_text(value) for value in sweep.values]
    if as_json:
        points = [{"value": value} | result_fields(result) for value, result in zip(values, results, strict=True)]
        files = {"summary": str(summary), "diagram": None if drawn.error else str(diagram)}
        say_json({"parameter": sweep.parameter, "points": points, **files, "note": CAVEAT})
    else:
        reused = sum(result.status == "reused" for result in results)
        count = tally(results) + (f", {reused} by a certificate of an earlier run, verified again" if reused else "")
        say([*results_table(results, sweep.shown_parameter, values, quantities), "", f"{count}.", CAVEAT])
        say([f"Wrote {summary}{'' if drawn.error else f' and {diagram}'}, beside the certificates"])
    if drawn.error:
        complain(f"no diagram: {drawn.error}")
    gaps = [f"{result.task.label}: {reason}" for result in results for reason in unenclosed(result)]
    for gap in gaps:
        (complain if of else note)(gap)
    sys.exit(
        max(
            drawn.error.exit_status if drawn.error else 0,
            int(bool(gaps and of)),
            *(result.exit_status for result in results),
        )
    )
