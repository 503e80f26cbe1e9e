"""Writes output files whole or not at all."""

import errno
import os
import stat
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from ..kernel.errors import BadInput


def as_path(path: object) -> Path:
    if not isinstance(path, str | os.PathLike):
        raise BadInput(f"expected a path, not {type(path).__name__}")
    return Path(path)


@contextmanager
def refusing_os_errors(path: Path, action: str) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        if error.errno == errno.ENOMEM:  # no fault of the file
            raise
        raise BadInput(f"{path}: cannot {action} the file: {error.strerror or error}") from None
    except ValueError:
        raise BadInput(f"{str(path)!r} is not a possible file name") from None


def check_destination(path: Path, inputs: Iterable[Path] = ()) -> None:
    """Refuse now what `write_atomically` would refuse after a long computation. This leaves nothing behind."""
    with refusing_os_errors(path, "write"):
        target = Path(os.path.realpath(path))
        if _existing_mode(target) is not None:
            for source in inputs:
                if os.path.exists(source) and target.samefile(source):
                    raise BadInput(f"{path}: this is the input file {source}; choose another --out")
        with _scratch_file(next(folder for folder in target.parents if folder.exists())) as scratch:
            scratch.touch(exist_ok=False)


def write_atomically(path: Path, data: bytes) -> None:
    """Whatever happens, `path` holds either what it held before or all of `data`."""
    with refusing_os_errors(path, "write"):
        target = Path(os.path.realpath(path))  # so that a symbolic link stays one
        mode = _existing_mode(target)
        target.parent.mkdir(parents=True, exist_ok=True)
        with _scratch_file(target.parent) as scratch:
            with scratch.open("xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            if mode is not None:
                scratch.chmod(mode)
            os.replace(scratch, target)
    _sync_folder(target.parent)


def _existing_mode(target: Path) -> int | None:
    """The permissions of a file that may be replaced, or None if there is no file yet."""
    try:
        mode = target.stat().st_mode
    except FileNotFoundError:
        return None
    if not stat.S_ISREG(mode):
        raise OSError("it is a folder, pipe or device")
    if not os.access(target, os.W_OK):
        raise OSError(errno.EACCES, os.strerror(errno.EACCES))
    return stat.S_IMODE(mode)


@contextmanager
def _scratch_file(folder: Path) -> Iterator[Path]:
    """A fresh name that no `*.json` matches, in case a kill leaves the file behind."""
    scratch = folder / f".capssim-{os.urandom(8).hex()}.tmp"
    try:
        yield scratch
    finally:
        with suppress(OSError):
            scratch.unlink()


def _sync_folder(folder: Path) -> None:
    """Make the rename survive a power cut, on the file systems that can."""
    with suppress(OSError):
        descriptor = os.open(folder, os.O_RDONLY)
        try:
            os.fsync(descriptor)
        finally:
            os.close(descriptor)
