"""`capssim prove`."""

from pathlib import Path

import click

from ..batch.executors import choose_executor
from . import options
from .terminal import note, output_encoding, say, say_bytes, say_json


@click.command("prove", short_help="Find a profile, prove it, and write its certificate.")
@click.argument("configs", metavar="CONFIG...", nargs=-1, required=True, type=options.FILE)
@click.option(
    "--out", "-o", metavar="PATH", help="A file or - for one proof, else a folder.  [default: proofs_out/NAME.json]"
)
@click.option("--timings", is_flag=True, help="Also print the time and memory of each stage.")
@options.jobs
@options.scheduler
@options.as_json
def command(
    configs: tuple[Path, ...], out: str | None, timings: bool, jobs: int | None, scheduler: str | None, as_json: bool
) -> None:
    """Find the profile that each CONFIG describes, prove it, and write its certificate.

    One config prints its theorem, and several print one table. A failure writes nothing and does not stop the other
    proofs; the exit status is the worst among them. A branch that stops short saves what is proved as
    NAME.partial.json, and one that is interrupted resumes.

    \b
    Example:
      capssim prove configs/heat_d2_p3.yaml
      capssim prove configs/*.yaml --out build/proofs
    """
    piped = options.means_standard_output(out)
    if piped and (len(configs) > 1 or as_json or timings):
        raise click.UsageError("--out - prints only a certificate: give one config, and no --json or --timings")
    executor = choose_executor(jobs, scheduler)
    from ..batch.proofs import proof_tasks
    from ..batch.tasks import run_tasks
    from ..reports.text import theorem_lines
    from ..storage.certificate_files import certificate_bytes
    from .displays import progress_display
    from .results import exit_with_worst, result_fields, results_table, tally, timings_table

    tasks = proof_tasks(configs, out, write=not piped, quote=len(configs) == 1 and not piped)
    with progress_display(len(tasks)) as display:
        results = run_tasks(tasks, executor, display)
    written = [result.task.destination for result in results if result.checked and result.task.destination]
    if as_json:
        say_json([result_fields(result, timings) for result in results])
    elif len(results) > 1:
        where = f"; certificates in {written[0].parent}" if written else ""
        say([*results_table(results, "config"), "", f"{tally(results)}{where}"])
    elif (checked := results[0].checked) and piped:
        say_bytes(certificate_bytes(checked.certificate))
    elif checked:
        theorem = theorem_lines(checked.certificate, checked.details, output_encoding(), checked.quantities)
        say([*theorem, "", f"Wrote {written[0]}"])
    for result in results:
        if result.checked and (remark := result.checked.certificate.provenance.get("note")):
            note(f"{result.task.label}: remark: {remark}")
    if timings and not as_json and any(result.stages for result in results):
        say(["", *timings_table(results)])
    exit_with_worst(results)
