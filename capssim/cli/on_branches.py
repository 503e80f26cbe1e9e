"""What `eval`, `spectrum` and `plot` do with the certificate of a branch."""

from collections.abc import Sequence
from pathlib import Path

from ..batch.executors import choose_executor
from ..batch.jobs import Quiet, spread_over
from ..inputs.points import chosen_components, parse_point
from ..inputs.where import parse_where
from ..kernel.arithmetic.exact import decimal_text
from ..kernel.spectral.pointwise import profile_at
from ..kernel.stages import Progress, stage_text
from ..kernel.theorems.branch import BranchCertificate
from ..reports.equation import profile_name, quantity
from ..reports.quoted import read_quantity
from ..reports.rounding import outward
from ..reports.spectral.morse_indices import index_fields, index_lines
from ..reports.text import plain
from ..storage.checking import Checked, check
from .terminal import note, output_encoding, say, say_json


def _noting(path: Path) -> Progress:
    return lambda stage, detail: note(f"{path}: {stage_text(stage, detail)}")


def check_on_all_cores(certificate: BranchCertificate, path: Path) -> Checked[BranchCertificate]:
    checked = check(certificate, _noting(path), spread=spread_over(choose_executor(None, None), Quiet()))
    if not certificate.complete:
        note(f"warning: {path} holds only a part of its branch")
    return checked


def say_passages(
    certificate: BranchCertificate,
    path: Path,
    where: str,
    at: str | None,
    of: Sequence[str],
    component: str | None,
    as_json: bool,
) -> None:
    """In JSON, each passage is what `eval` prints for a single solution."""
    from ..search.curves.crossings import sharp_passages

    problem, value = certificate.problem, parse_where(where, certificate.problem)
    if at is None:
        texts = [read_quantity(text, problem) for text in of]
        quantities, labels = list(map(problem.reading.quantity, texts)), [quantity(problem, text) for text in texts]
    else:
        point, names = parse_point(at, problem.d), chosen_components(problem, component)
        quantities = [profile_at(problem, point, name) for name in names]
        labels = [f"{profile_name(problem, name)}*({', '.join(map(decimal_text, point))})" for name in names]
    check_on_all_cores(certificate, path)
    found = [[outward(*x).fields() for x in own.enclose(quantities)] for own in sharp_passages(certificate, value)]
    if as_json and len(quantities) == 1:
        say_json([row[0] for row in found])
    elif as_json and at is None:
        say_json([[{"of": text} | bounds for text, bounds in zip(of, row, strict=True)] for row in found])
    elif as_json:
        say_json([row[0] | {"components": dict(zip(names, row, strict=True))} for row in found])
    elif not found:
        say(["The curve that is proved does not pass through that value."])
    else:
        say(
            f"passage {number}: {bounds['lower']} ≤ {plain(label)} ≤ {bounds['upper']}"
            for number, row in enumerate(found, 1)
            for label, bounds in zip(labels, row, strict=True)
        )


def say_indices(certificate: BranchCertificate, path: Path, as_json: bool) -> None:
    from ..search.curves.stability import morse_indices

    found = morse_indices(certificate, _noting(path))  # first, since it refuses at once what is not self-adjoint
    check_on_all_cores(certificate, path)
    if as_json:
        say_json(index_fields(certificate, found))
    else:
        say(index_lines(certificate, found, output_encoding()))
