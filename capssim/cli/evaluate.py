"""`capssim eval`."""

from pathlib import Path
from typing import TYPE_CHECKING

import click

from . import options
from .terminal import say, say_json

if TYPE_CHECKING:
    from ..kernel.theorems.certificate import Certificate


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
    from ..inputs.where import check_where
    from ..kernel.theorems.branch import BranchCertificate
    from ..storage.certificate_files import load, naming_invalid

    certificate = load(path)
    check_where(where, certificate.problem)
    with naming_invalid(path):
        if isinstance(certificate, BranchCertificate):
            from .on_branches import say_passages

            say_passages(certificate, path, where or "", at, of, component, as_json)
        elif at is None:
            _say_quantities(certificate, of, as_json)
        else:
            _say_values(certificate, at, component, as_json)


def _say_values(certificate: "Certificate", at: str, component: str | None, as_json: bool) -> None:
    from ..inputs.points import chosen_components, parse_point
    from ..kernel.arithmetic.exact import decimal_text
    from ..kernel.spectral.pointwise import coordinates
    from ..kernel.theorems.values import enclose_values
    from ..reports.equation import profile_name
    from ..reports.rounding import outward
    from ..reports.text import plain
    from ..storage.checking import check

    problem = certificate.problem
    point, names = parse_point(at, problem.d), chosen_components(problem, component)
    coordinates(certificate, point)  # a bad point is refused before the long verification
    check(certificate)
    found = {name: outward(*enclose_values(certificate, [point], name)[0]).fields() for name in names}
    if as_json:
        say_json(found[names[0]] | ({"components": found} if len(names) > 1 else {}))
    else:
        place = ", ".join(map(decimal_text, point))
        say(_between(f"{plain(profile_name(problem, name))}*({place})", bounds) for name, bounds in found.items())


def _say_quantities(certificate: "Certificate", of: tuple[str, ...], as_json: bool) -> None:
    from ..kernel.theorems.values import enclose_quantities
    from ..reports.equation import quantity
    from ..reports.quoted import read_quantity
    from ..reports.rounding import outward
    from ..reports.text import plain
    from ..storage.checking import check

    texts = [read_quantity(text, certificate.problem) for text in of]
    check(certificate)
    found = [outward(*bounds).fields() for bounds in enclose_quantities(certificate, texts)]
    if as_json:
        say_json(found[0] if len(of) == 1 else [{"of": text} | bounds for text, bounds in zip(of, found, strict=True)])
    else:
        names = (plain(quantity(certificate.problem, text)) for text in texts)
        say(map(_between, names, found))


def _between(name: str, bounds: dict[str, str]) -> str:
    return f"{bounds['lower']} ≤ {name} ≤ {bounds['upper']}"
