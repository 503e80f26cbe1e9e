"""Results go to standard output, and all else to standard error."""

import json
import os
import sys
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, TextIO

from ..kernel.errors import BadInput
from ..reports.characters import encodable, printable
from ..storage.atomic import write_atomically


def encoding_of(stream: TextIO) -> str:
    return getattr(stream, "encoding", None) or "utf-8"


def output_encoding() -> str:
    return encoding_of(sys.stdout)


def say(lines: Iterable[str]) -> None:
    _say(_encoded(lines, sys.stdout))


def say_bytes(data: bytes) -> None:
    _say(data)


def _say(data: str | bytes) -> None:
    try:
        _write(sys.stdout, data)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise BadInput(f"cannot write to standard output: {error.strerror}") from None


def say_json(value: Any) -> None:
    say([json.dumps(value)])


def say_or_write(lines: list[str], out: Path | None) -> None:
    if out is None:
        say(lines)
    else:
        write_atomically(out, "".join(f"{line}\n" for line in lines).encode())
        note(f"Wrote {out}")


def note(message: str) -> None:
    """A proof goes on when nobody reads its progress."""
    with suppress(OSError):
        _write(sys.stderr, _encoded([message], sys.stderr))


def complain(message: str) -> None:
    note(f"error: {message}")


def _encoded(lines: Iterable[str], stream: TextIO) -> str:
    return encodable("".join(f"{printable(line)}\n" for line in lines), encoding_of(stream))


def _write(stream: TextIO | None, data: str | bytes) -> None:
    if stream is None:  # closed before Python started
        return
    try:
        if isinstance(data, str):
            stream.write(data)
        else:
            stream.buffer.write(data)
        stream.flush()
    except OSError:
        # What is left in the buffer would fail again, aloud, when Python exits.
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        raise
