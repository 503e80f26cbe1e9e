"""`capssim plot`."""

import sys
from pathlib import Path

import click

from ..storage.atomic import check_destination
from . import options
from .terminal import say, say_bytes


@click.command("plot", short_help="Draw the approximate profile of a certificate, or the diagram of a branch.")
@options.certificate
@click.option("--out", "-o", type=options.OUT, help="A .png, .pdf or .svg file, or - for a PNG.  [default: NAME.png]")
@click.option(
    "--kind",
    type=click.Choice(
        ["radial", "surface", "contour", "slices", "phase", "density", "coefficients"], case_sensitive=False
    ),
    help="[default: radial for a function of r or x, else surface if d = 2 and slices if d = 3]",
)
@click.option("--extent", metavar="R", help="Draw out to this radius.  [default: where the profile has decayed]")
@click.option(
    "--log",
    is_flag=True,
    help="Draw the modulus on a logarithmic scale, to show the tail; for an algebraic one, r too.",
)
@options.quantities
@options.component
def command(
    path: Path,
    out: Path | None,
    kind: str | None,
    extent: str | None,
    log: bool,
    of: tuple[str, ...],
    component: str | None,
) -> None:
    """Draw the approximate profile in CERT, or the decay of its coefficients. No display is needed.

    For a branch, draw each --of quantity against the constant that varies, with its folds and Morse indices.
    A picture is computed in floating point and proves nothing, so CERT is not verified.

    \b
    Example:
      capssim plot proofs_out/heat_d2_p3.json --out profile.pdf
      capssim plot proofs_out/heat_d2_p3_dipole.json --kind contour
    """
    from ..api import plot
    from ..reports.figures import figure_bytes, figure_format, save_figure
    from ..storage.certificate_files import load, naming_invalid

    certificate, out = load(path), out or Path(f"{path.stem}.png")
    if out is not options.STANDARD_OUTPUT:
        figure_format(out)
        check_destination(out, [path])
    elif sys.stdout is not None and sys.stdout.isatty():
        raise click.UsageError("--out - writes a PNG: send standard output to a file or a pipe")
    with naming_invalid(path):
        figure = plot(certificate, kind=kind, extent=extent, log=log, component=component, of=of)
    if out is options.STANDARD_OUTPUT:
        say_bytes(figure_bytes(figure, "png"))
    else:
        save_figure(figure, out)
        say([f"Wrote {out}"])
