"""Arguments and options that several commands share."""

from pathlib import Path
from typing import Any

import click

# The readers check the files, so that one bad file among many does not stop the rest.
FILE = click.Path(path_type=Path, readable=False)
STANDARD_OUTPUT = Path("-")  # known by identity, since Path("./-") is equal to it


def means_standard_output(out: object) -> bool:
    return out in ("-", "/dev/stdout")


class _Destination(click.ParamType):
    name = "path"

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Path:
        return STANDARD_OUTPUT if means_standard_output(value) else Path(value)


OUT = _Destination()


def _file_or_none(ctx: click.Context, param: click.Parameter, out: Path | None) -> Path | None:
    return None if out is STANDARD_OUTPUT else out


text_out = click.option(
    "--out", "-o", type=OUT, callback=_file_or_none, help="Write to this file.  [default: -, standard output]"
)
certificate = click.argument("path", metavar="CERT", type=FILE)
as_json = click.option("--json", "as_json", is_flag=True, help="Print the result as JSON.")
component = click.option("--component", metavar="NAME", help="Only this component of a system.  [default: all]")
quantities = click.option(
    "--of", multiple=True, metavar="QUANTITY", help="Such as 'integral(u^2)', 'u(0)' or mu. It may be given again."
)
jobs = click.option(
    "--jobs",
    "-j",
    type=click.IntRange(min=1),
    metavar="N",
    help="Run N at once on this machine; 1 stays in this process.  [default: one a core]",
)
scheduler = click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster with this scheduler.")
