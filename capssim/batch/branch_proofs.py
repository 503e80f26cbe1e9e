"""The proof of a branch, with its files: the segments saved on the way, and the part that is left if it stops."""

from collections.abc import Sequence
from pathlib import Path

from ..inputs.request import Request
from ..kernel.errors import BadInput, NotProved
from ..kernel.stages import Progress, Spread
from ..kernel.theorems.branch import BranchCertificate
from ..kernel.theorems.verdict import largest
from ..reports.methods import reporter_for
from ..search.prover import search_for
from ..storage.atomic import check_destination
from ..storage.certificate_files import save
from ..storage.checking import Checked
from ..storage.saved_segments import SavedSegments
from ..storage.seals import Seals


class BranchStopped(NotProved):
    """A branch that is not proved to its end. `part` is the certificate of what is proved."""

    def __init__(self, message: str, part: BranchCertificate | None = None) -> None:
        super().__init__(message)
        self.part = part


def part_path(destination: Path) -> Path:
    return destination.with_name(f"{destination.name.removesuffix('.json')}.partial.json")


def _saved_part(part: BranchCertificate, destination: Path | None, inputs: Sequence[Path]) -> str:
    if destination is None:
        return "nothing is written"
    try:
        check_destination(part_path(destination), inputs)
        save(part, part_path(destination))
    except (BadInput, NotProved) as error:
        return f"it could not be saved: {error}"
    return f"it is saved as {part_path(destination)}"


def lead_branch(
    request: Request, destination: Path | None, inputs: Sequence[Path], progress: Progress, spread: Spread
) -> Checked[BranchCertificate]:
    """The caller writes the certificate of a whole branch, and then discards its `SavedSegments`."""
    search = search_for(request.method)
    if destination is None:
        proof = search.prove_branch(request, progress, spread)
    else:
        segments = SavedSegments(destination)
        proof = search.prove_branch(request, progress, spread, segments.read(), segments.keep, Seals())
    if proof.obstacle is None:
        return Checked(proof.certificate, largest(proof.details))
    fate = _saved_part(proof.certificate, destination, inputs)
    if destination is not None and fate.startswith("it is saved"):
        SavedSegments(destination).discard()
    reporter = reporter_for(proof.certificate.method_name, proof.certificate.problem)
    part = f"A part is proved, {reporter.range_text(proof.certificate)}; {fate}"
    raise BranchStopped(f"the branch does not reach its end: {proof.obstacle}. {part}", proof.certificate)
