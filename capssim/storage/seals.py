"""A seal on a saved segment says that this kernel has checked it, for this user.

docs/branches.md, "Resuming".
"""

import hashlib
import hmac
import json
import os
import secrets
import tempfile
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cache, cached_property
from pathlib import Path
from typing import Any

import flint
import numpy as np

from .. import __version__, kernel
from ..kernel.theorems.branch import BranchCertificate
from ..kernel.theorems.branch_json import format_any

KEY_BYTES = 32
Details = dict[str, Fraction]


def key_path() -> Path:
    return Path(os.environ.get("XDG_STATE_HOME") or Path.home() / ".local" / "state") / "capssim" / "seal.key"


def _private_key(path: Path) -> bytes | None:
    """One that others could have read or written seals nothing."""
    with suppress(FileNotFoundError), path.open("rb") as file:
        status, key = os.fstat(file.fileno()), file.read(KEY_BYTES + 1)
        is_private = os.name != "posix" or (status.st_uid == os.getuid() and not status.st_mode & 0o077)
        return key if is_private and len(key) == KEY_BYTES else None
    return None


def _write_key(path: Path) -> None:
    path.parent.mkdir(parents=True, exist_ok=True, mode=0o700)
    handle, name = tempfile.mkstemp(dir=path.parent)  # which only its owner may read
    with os.fdopen(handle, "wb") as file:
        file.write(secrets.token_bytes(KEY_BYTES))
    os.replace(name, path)


@cache
def _kernel_digest() -> str:
    """Any change to the kernel, or to a library under it, voids every seal."""
    digest = hashlib.sha256(f"{__version__} {flint.__version__} {np.__version__}".encode())
    for path in sorted(Path(kernel.__file__).parent.rglob("*.py")):
        digest.update(path.read_bytes())
    return digest.hexdigest()


def _code(key: bytes, certificate: BranchCertificate, findings: Any) -> bytes:
    """Of the certificate as it was understood, and not of the text that it came from."""
    message = json.dumps([_kernel_digest(), format_any(replace(certificate, provenance={})), findings])
    return hmac.new(key, message.encode(), "sha256").hexdigest().encode()


class Seals:
    """With no key to be had, nothing is sealed, and every saved segment is checked again."""

    @cached_property
    def _key(self) -> bytes | None:
        with suppress(OSError, RuntimeError):  # the second, for a user with no home
            if _private_key(path := key_path()) is None:
                _write_key(path)
            return _private_key(path)
        return None

    def sealed(self, certificate: BranchCertificate, details: Details) -> BranchCertificate:
        """Only for a certificate of one segment that the kernel has just checked. The seal goes in its provenance."""
        if self._key is None:
            return certificate
        findings = [{name: str(x) for name, x in details.items()}, [fold.is_single for fold in certificate.folds]]
        seal = _code(self._key, certificate, findings).decode()
        return replace(certificate, provenance={"findings": findings, "seal": seal})

    def opened(self, saved: BranchCertificate) -> tuple[BranchCertificate, Details] | None:
        """What was given to `sealed`, if the seal is whole."""
        findings, seal = saved.provenance.get("findings"), saved.provenance.get("seal")
        if not isinstance(seal, str) or not seal.isascii() or self._key is None:
            return None
        with suppress(TypeError):  # findings that `sealed` cannot have written
            if hmac.compare_digest(seal.encode(), _code(self._key, saved, findings)):
                (details, singles), (segment,) = findings, saved.segments  # type: ignore[misc]
                folds = tuple(replace(fold, is_single=x) for fold, x in zip(segment.folds, singles, strict=True))
                checked = replace(saved, segments=(replace(segment, folds=folds),))
                return checked, {name: Fraction(x) for name, x in details.items()}
        return None
