"""`capssim eval`."""

from pathlib import Path

import click

from . import options
from .terminal import say, say_json


@click.command("eval", short_help="Enclose the true profile at a point.")
@options.certificate
@click.option(
    "--at", required=True, metavar="POINT", help="Coordinates such as 1,0.5, or one number: r, or x if d = 1."
)
@options.as_json
def command(path: Path, at: str, as_json: bool) -> None:
    """Verify CERT, then enclose the true profile at a point: u, or phi for Schrodinger, or g for a vortex.

    \b
    Example:
      capssim eval proofs_out/heat_d2_p3.json --at 0
      capssim eval proofs_out/heat_d2_p3_dipole.json --at 1,0.5 --json
    """
    from ..inputs.points import parse_point
    from ..kernel.arithmetic.exact import decimal_text
    from ..kernel.theorems.pointwise import coordinates, enclose_values
    from ..reports.equation import profile_name
    from ..reports.rounding import outward
    from ..storage.certificate_files import load, naming_invalid
    from ..storage.checking import check

    certificate = load(path)
    point = parse_point(at, certificate.problem.d)
    coordinates(certificate, point)  # a bad point is refused before the long verification
    with naming_invalid(path):
        check(certificate)
    bounds = outward(*enclose_values(certificate, [point])[0]).fields()
    if as_json:
        say_json(bounds)
    else:
        value = f"{profile_name(certificate.problem)}*({', '.join(map(decimal_text, point))})"
        say([f"{bounds['lower']} ≤ {value} ≤ {bounds['upper']}"])
