"""`capssim spectrum`."""

from pathlib import Path

import click

from . import options
from .terminal import note, output_encoding, say, say_json


@click.command("spectrum", short_help="Prove the Morse index and enclose the lowest eigenvalues.")
@options.certificate
@click.option("--full", is_flag=True, help="Count every angular sector, with multiplicity (radial profiles).")
@click.option("--count", type=int, default=3, show_default=True, metavar="K", help="Enclose at least K eigenvalues.")
@click.option("--width", metavar="W", help="The width wanted.  [default: 2.5e-7, or 0.02 with angular modes]")
@options.as_json
def command(path: Path, full: bool, count: int, width: str | None, as_json: bool) -> None:
    """Verify CERT, then enclose the lowest eigenvalues of L - f'(u*) in its symmetry class.

    The Morse index is the number of negative ones. It is undecided (null in JSON) if an eigenvalue cannot be separated
    from 0. Unknown constants are held fixed and constraints are not imposed; the output names the operator.
    For a branch, it gives the Morse index on each stretch between its folds.

    \b
    Example:
      capssim spectrum proofs_out/heat_d2_p3.json --full --count 5
    """
    from ..api import refuse_eigenvalues, spectrum
    from ..inputs.numbers import parse_number
    from ..kernel.stages import stage_text
    from ..kernel.theorems.branch import BranchCertificate
    from ..reports.rounding import above
    from ..reports.spectral.eigenvalues import spectrum_fields, spectrum_lines
    from ..search.spectral.sizing.spectrum_size import default_width
    from ..storage.certificate_files import load, naming_invalid

    certificate = load(path)
    with naming_invalid(path):
        if isinstance(certificate, BranchCertificate):
            from .on_branches import say_indices

            refuse_eigenvalues(count, full, width)
            return say_indices(certificate, path, as_json)
        found = spectrum(certificate, count, full, width, progress=lambda *stage: note(f"{path}: {stage_text(*stage)}"))
    assert not isinstance(found, list)
    if as_json:
        say_json(spectrum_fields(found, certificate.problem))
    else:
        say(spectrum_lines(found, certificate.problem, full, output_encoding()))
    wanted = default_width(certificate.problem) if width is None else parse_number(width)
    if found.width > wanted:
        note(
            f"warning: the width {above(wanted)} was not reached; the widest enclosure has {above(found.width, 2)}. "
            "The enclosures hold all the same. A proof with a smaller delta helps, until the size of the basis or "
            "float64 sets the width"
        )
