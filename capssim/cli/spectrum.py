"""`capssim spectrum`."""

from pathlib import Path

import click

from . import options


@click.command("spectrum", short_help="Prove the Morse index and enclose the lowest eigenvalues.")
@options.certificate
@click.option("--full", is_flag=True, help="Count every angular sector, with multiplicity (radial profiles).")
@click.option("--count", type=int, default=3, show_default=True, metavar="K", help="Enclose at least K eigenvalues.")
@click.option("--width", metavar="W", help="The width wanted.  [default: 2.5e-7, or 0.02 with angular modes]")
@click.option(
    "--bogoliubov", is_flag=True, help="Enclose the frequencies of a condensate's small oscillations instead."
)
@click.option("--degree", metavar="L", help="Their angular degree; for d = 1, 0 is even and 1 odd.  [default: 0]")
@click.option("--near", metavar="Z", help="Only the frequency nearest to Z, which may be complex, as in 2.04+0.15i.")
@options.as_json
def command(
    path: Path,
    full: bool,
    count: int,
    width: str | None,
    bogoliubov: bool,
    degree: str | None,
    near: str | None,
    as_json: bool,
) -> None:
    """Verify CERT, then enclose the lowest eigenvalues of L - f'(u*) in its symmetry class.

    The Morse index is the number of negative ones. It is undecided (null in JSON) if an eigenvalue cannot be separated
    from 0. Unknown constants are held fixed and constraints are not imposed; the output names the operator.
    A profile that was proved as an ODE has those of its linearised equation, below any essential spectrum.
    For a branch, it gives the Morse index on each stretch between its folds.

    \b
    Example:
      capssim spectrum proofs_out/heat_d2_p3.json --full --count 5
    """
    from ..questions.wishes import read_oscillation, read_spectrum_wishes
    from ..storage.certificate_files import load, naming_invalid
    from .answers import say_stability

    certificate = load(path)
    wishes = read_spectrum_wishes(str(count), full, width, read_oscillation(bogoliubov, degree, near))
    with naming_invalid(path):
        say_stability(certificate, path, as_json, wishes)
