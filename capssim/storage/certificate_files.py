"""Certificates as files."""

import json
import stat
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path

from ..kernel.errors import BadInput, InvalidCertificate, NotProved
from ..kernel.limits import MAX_CERTIFICATE_BYTES
from ..kernel.theorems.branch_json import AnyCertificate, format_any, parse_any
from .atomic import as_path, refusing_os_errors, write_atomically


@contextmanager
def naming_invalid(path: str | PathLike[str]) -> Iterator[None]:
    """Put the file's name on a rejection."""
    try:
        yield
    except InvalidCertificate as error:
        raise InvalidCertificate(f"{path}: not valid: {error}") from None


def load(path: str | PathLike[str]) -> AnyCertificate:
    """Read a certificate. This checks its form only; `verify` checks what it says."""
    with naming_invalid(path):
        return parse_any(read_text(as_path(path)))


def save(certificate: AnyCertificate, path: str | PathLike[str]) -> None:
    """Write a certificate atomically, provided that it reads back as it is."""
    try:
        data = certificate_bytes(certificate)
    except NotProved as error:
        raise NotProved(f"{path}: {error}") from None
    write_atomically(as_path(path), data)


def certificate_bytes(certificate: AnyCertificate) -> bytes:
    if not isinstance(certificate, AnyCertificate):
        raise BadInput(f"expected a Certificate to save, not {type(certificate).__name__}")
    text = format_any(certificate)
    try:
        if parse_any(text) != certificate:
            raise InvalidCertificate("it would change")
    except InvalidCertificate as error:
        raise NotProved(f"not written, because the certificate could not be read back: {error}") from None
    return text.encode()


def read_text(path: Path) -> str:
    with refusing_os_errors(path, "read"):
        status = path.stat()
        if not stat.S_ISREG(status.st_mode):  # before opening, which on a pipe would wait for ever
            raise BadInput(f"{path}: expected a regular file, not a folder, pipe or device")
        if status.st_size > MAX_CERTIFICATE_BYTES:
            raise InvalidCertificate(f"it is larger than the limit of {MAX_CERTIFICATE_BYTES} bytes")
        with path.open("rb") as file:
            data = file.read(status.st_size + 1)
    try:
        return data.decode(json.detect_encoding(data))
    except UnicodeDecodeError as error:
        raise InvalidCertificate(f"it is not {error.encoding} text") from None
