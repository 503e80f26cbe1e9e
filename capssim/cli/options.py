"""Arguments and options that several commands share."""

from fractions import Fraction
from pathlib import Path
from typing import Any

import click

from ..kernel.errors import BadInput

MAX_EXTENT = 1000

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
jobs = click.option(
    "--jobs",
    "-j",
    type=click.IntRange(min=1),
    metavar="N",
    help="Run N at once on this machine; 1 stays in this process.  [default: one a core]",
)
scheduler = click.option("--scheduler", metavar="ADDRESS", help="Run on the Dask cluster with this scheduler.")


def parse_extent(text: str) -> Fraction:
    from ..inputs.numbers import parse_number

    extent = parse_number(text)
    if not Fraction(1, MAX_EXTENT) <= extent <= MAX_EXTENT:
        raise BadInput(f"--extent: expected a radius from 1/{MAX_EXTENT} to {MAX_EXTENT}")
    return extent
