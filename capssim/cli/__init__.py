"""The command line. A command imports what it computes with only when it runs, so that --help is instant."""

import os
import sys
from collections.abc import Callable, Sequence
from functools import wraps
from typing import Any

import click

from ..batch.jobs import as_refusal
from ..batch.resources import THREAD_VARIABLES, memory_is_limited
from ..kernel.errors import NoVerdict
from . import confirm, evaluate, example, export, plot, prove, show, spectrum, sweep, verify
from .supervisor import Supervisor, reserve_standard_output
from .terminal import complain

INTERRUPTED, PIPE_CLOSED = 130, 141  # 128 + the signal's number, as a shell reports them


class _Commands(click.Group):
    """Turns every failure into one line and an exit status."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

    def main(self, args: Sequence[str] | None = None, *others: Any, **options: Any) -> Any:
        if args is not None:  # called by another program, whose process is not ours to change
            return super().main(args, *others, **options)
        reserve_standard_output()
        if memory_is_limited():  # threads take address space, and OpenBLAS raises SIGINT if it cannot start one
            os.environ.update(dict.fromkeys(THREAD_VARIABLES, "1"))
        supervisor = Supervisor()
        try:
            return super().main(args, *others, obj=supervisor, **options)
        except SystemExit as end:
            supervisor.conclude(int(end.code or 0))
            raise

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (click.ClickException, click.exceptions.Exit):
            raise
        except KeyboardInterrupt:
            complain("interrupted; every file is either untouched or complete")
            sys.exit(INTERRUPTED)
        except BrokenPipeError:
            sys.exit(PIPE_CLOSED)
        except Exception as error:
            refusal = as_refusal(error)
            complain(f"no verdict: {refusal}" if isinstance(refusal, NoVerdict) else str(refusal))
            sys.exit(refusal.exit_status)


@click.group("capssim", cls=_Commands, context_settings={"help_option_names": ["-h", "--help"]})
@click.version_option(package_name="capssim")
def main() -> None:
    """Computer-assisted proofs of self-similar profiles: solutions of L u = f, where L = -Laplacian - (x/2).grad.

    \b
    Example:
      capssim example heat_d2_p3 > heat.yaml
      capssim prove heat.yaml
      capssim verify proofs_out/heat.json

    Exit status: 0 proved or valid, 1 not proved or not valid, 2 bad input, 3 no verdict (the machine failed).
    """


def _supervised(command: Callable[..., None]) -> Callable[..., None]:
    @wraps(command)
    def run(**options: Any) -> None:
        # Workers are watched by their pool. Under a limit on memory, even loading numpy can end this process.
        has_workers = options.get("jobs", 1) != 1 or options.get("scheduler") is not None
        supervisor = click.get_current_context().find_object(Supervisor)
        if supervisor is not None and (not has_workers or memory_is_limited()):
            supervisor.start()
        command(**options)

    return run


for _module in (prove, verify, confirm, evaluate, spectrum, show, plot, export, sweep, example):
    _module.command.callback = _supervised(_module.command.callback)
    main.add_command(_module.command)
