"""`capssim show`."""

import json
from pathlib import Path

import click

from ..storage.atomic import check_destination
from . import options
from .terminal import note, output_encoding, say_or_write


@click.command("show", short_help="Print the theorem of a certificate, as text or LaTeX.")
@options.certificate
@click.option("--latex", is_flag=True, help="A theorem environment and a table, to paste or \\input.")
@click.option("--standalone", is_flag=True, help="The same as a whole LaTeX document.")
@click.option("--no-verify", is_flag=True, help="Skip the verification, and say so in the output.")
@options.text_out
@options.as_json
def command(path: Path, latex: bool, standalone: bool, no_verify: bool, out: Path | None, as_json: bool) -> None:
    """Verify CERT, then print its theorem and bounds, each number rounded in the safe direction.

    \b
    Example:
      capssim show proofs_out/burgers.json
      capssim show proofs_out/burgers.json --latex --out theorem.tex
    """
    if as_json and (latex or standalone):
        raise click.UsageError("choose either --json or LaTeX")
    from ..questions.kinds import ask
    from ..reports.latex import theorem_source
    from ..reports.quoted import with_quantities
    from ..reports.summary import summary_fields
    from ..reports.text import theorem_lines
    from ..storage.certificate_files import load, naming_invalid
    from .answers import check_on_all_cores

    certificate = load(path)
    if out is not None:
        check_destination(out, [path])
    with naming_invalid(path):
        checked = None if no_verify else check_on_all_cores(certificate, path)
        checked = checked and with_quantities(checked, ask(certificate).usual_quantities())
    certificate = checked.certificate if checked else certificate  # which says all that the verification found
    details, quantities = (checked.details, checked.quantities) if checked else (None, {})
    if as_json:
        lines = [json.dumps({"verified": not no_verify} | summary_fields(certificate, quantities))]
    elif latex or standalone:
        lines = theorem_source(certificate, details, path.name, standalone, quantities)
    else:
        lines = theorem_lines(certificate, details, output_encoding() if out is None else "utf-8", quantities)
    say_or_write(lines, out)
    note(f"warning: {path} has not been verified" if no_verify else f"Verified {path}")
