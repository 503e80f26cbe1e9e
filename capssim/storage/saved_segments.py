"""The segments of an unfinished branch, kept beside its destination so that a later run can take them up."""

import hashlib
from contextlib import suppress
from pathlib import Path

from ..kernel.errors import CapssimError
from ..kernel.limits import MAX_SEGMENTS
from ..kernel.theorems.branch import BranchCertificate
from .atomic import write_atomically
from .certificate_files import certificate_bytes, load

SUFFIX = ".segment"  # which no `*.json` matches


class SavedSegments:
    """Each file is a certificate of one segment. Whoever takes one up must check it again, or its seal."""

    def __init__(self, destination: Path) -> None:
        self.folder = destination.with_name(f"{destination.name}.segments")

    def _files(self) -> list[Path]:
        with suppress(OSError):
            return sorted(self.folder.glob(f"*{SUFFIX}"), key=lambda path: path.stat().st_mtime)
        return []

    def read(self) -> list[BranchCertificate]:
        """The oldest first. A damaged file is passed over."""
        found = []
        for path in self._files()[-2 * MAX_SEGMENTS :]:
            with suppress(CapssimError):
                if isinstance(certificate := load(path), BranchCertificate):
                    found.append(certificate)
        return found

    def keep(self, certificate: BranchCertificate) -> None:
        """A failure to write costs only the chance to resume."""
        with suppress(CapssimError):
            data = certificate_bytes(certificate)
            write_atomically(self.folder / f"{hashlib.sha256(data).hexdigest()[:16]}{SUFFIX}", data)

    def discard(self) -> None:
        """Any other file in the folder stays, and the folder with it."""
        with suppress(OSError):
            for path in self._files():
                path.unlink()
            self.folder.rmdir()
