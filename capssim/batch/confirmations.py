"""The jobs of `confirm`. They import nothing of the methods whose certificates they confirm."""

from pathlib import Path

from ..kernel.errors import BadInput, CapssimError, InvalidCertificate, NotProved, Unsupported
from ..kernel.interface.confirmation import Confirmation
from ..kernel.stages import Progress
from ..kernel.theorems.stated_json import parse_stated
from ..reports.confirmation import objection, undecided
from ..search.prover import confirm_stated
from ..storage.certificate_files import read_text

_UNREAD = "not a certificate that confirm reads"


def text_to_confirm(path: Path) -> str:
    try:
        return read_text(path)
    except InvalidCertificate as error:
        raise BadInput(f"{path}: {_UNREAD}: {error}") from None


def confirmation_job(text: str, progress: Progress) -> Confirmation:
    """Raises BadInput for a kind that is not read, and NotProved if there is no second proof."""
    try:
        stated = parse_stated(text)
    except (BadInput, Unsupported) as error:
        raise BadInput(f"{_UNREAD}: {error}") from None
    try:
        return confirm_stated(stated, progress)
    except (BadInput, NotProved) as error:
        raise NotProved(undecided(f"shooting proves no solution: {error}")) from None


def refusal_of(confirmation: Confirmation) -> CapssimError | None:
    if confirmation.is_confirmed:
        return None
    return (InvalidCertificate if confirmation.is_refuted else NotProved)(objection(confirmation))
