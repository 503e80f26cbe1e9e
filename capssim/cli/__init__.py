"""The command line. A command imports what it computes with only when it runs, so that --help is instant."""

import sys
from typing import Any

import click

from ..batch.jobs import as_refusal
from . import evaluate, example, export, plot, prove, show, spectrum, sweep, verify
from .terminal import complain

INTERRUPTED, PIPE_CLOSED = 130, 141  # 128 + the signal's number, as a shell reports them


class _Commands(click.Group):
    """Turns every failure into one line and an exit status."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(self.commands)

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
            complain(str(refusal))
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

    Exit status: 0 proved or valid, 1 not proved or not valid, 2 bad input.
    """


for _module in (prove, verify, evaluate, spectrum, show, plot, export, sweep, example):
    main.add_command(_module.command)
