"""`capssim eval`."""

from pathlib import Path

import click

from . import options


@click.command("eval", short_help="Enclose the true profile at a point, or a quantity such as an integral.")
@options.certificate
@click.option("--at", metavar="POINT", help="Coordinates such as 1,0.5, or one number: r, or x if d = 1.")
@options.quantities
@click.option("--where", metavar="NAME=VALUE", help="On a branch: at each passage through this value.")
@options.component
@options.as_json
def command(
    path: Path, at: str | None, of: tuple[str, ...], where: str | None, component: str | None, as_json: bool
) -> None:
    """Verify CERT, then enclose the true profile at a point, or a quantity.

    The profile is u, or phi for Schrodinger, psi for a condensate, or g for a vortex. A quantity is arithmetic on
    integral(...), values such as u(0), parameters and unknowns, and a condensate's mu, mass, energy and rms.
    A radial ODE also has u'(1), and a complex one re(...), im(...) and abs(...).

    \b
    Example:
      capssim eval proofs_out/heat_d2_p3_dipole.json --at 1,0.5 --json
      capssim eval proofs_out/heat_d2_p3.json --of 'integral(u^4)' --of 'u(1)/u(0)'
      capssim eval proofs_out/keller_segel_fold.json --where sigma=1/2 --at 0
    """
    if (at is None) == (not of):
        raise click.UsageError("give either --at POINT or --of QUANTITY")
    if of and component is not None:
        raise click.UsageError("--component belongs to --at; a quantity names its components, as in --of 'v(0)'")
    from ..storage.certificate_files import load, naming_invalid
    from .answers import say_enclosures

    certificate = load(path)
    with naming_invalid(path):
        say_enclosures(certificate, path, where, at, of, component, as_json)
