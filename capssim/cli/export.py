"""`capssim export`."""

from pathlib import Path

import click

from ..storage.atomic import check_destination
from . import options
from .terminal import say_or_write


@click.command("export", short_help="Write the coefficients, or a grid of enclosures as CSV.")
@options.certificate
@click.option("--grid", is_flag=True, help="Verify, then enclose the true profile on a grid.")
@click.option("--extent", metavar="R", help="The grid reaches R along each axis.  [default: 6]")
@click.option(
    "--points",
    type=click.IntRange(min=2),
    metavar="N",
    help="Points along each axis.  [default: 121 on a line, 25 in the plane, 7 in space]",
)
@options.component
@options.text_out
def command(
    path: Path, grid: bool, extent: str | None, points: int | None, component: str | None, out: Path | None
) -> None:
    """Write the approximate profile in CERT as a coefficient file, which `profile` and `guess` read back exactly.

    \b
    Example:
      capssim export proofs_out/heat_d2_p3.json --out profile.txt
      capssim export proofs_out/heat_d2_p3.json --grid --extent 4 --points 41
    """
    if not grid and (extent, points, component) != (None, None, None):
        raise click.UsageError("--extent, --points and --component belong to --grid")
    from ..inputs.points import parse_extent
    from ..questions.kinds import ask
    from ..reports.grid_table import grid_csv
    from ..storage.certificate_files import load, naming_invalid
    from ..storage.checking import check

    questions = ask(load(path))
    certificate, reporter = questions.single(str(path)), questions.reporter
    if out is not None:
        check_destination(out, [path])
    if grid:
        places = reporter.grid(certificate.problem, None if extent is None else parse_extent(extent), points)
        names = reporter.components(certificate.problem, component)
        with naming_invalid(path):
            text = grid_csv(check(certificate), places, names)
    else:
        text = reporter.coefficients(certificate)
    say_or_write(text.splitlines(), out)
