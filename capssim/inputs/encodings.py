"""Reads a text file, whichever editor saved it."""

import codecs
import re
import stat
from pathlib import Path

from ..kernel.errors import BadInput

UNKNOWN_CHARACTER = "\ufffd"

# UTF-32 comes first, because its little-endian mark begins with that of UTF-16.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
# Dashes, quotes, the no-break space, ², ³, · and × of Windows-1252. Where another code page has something else at
# one of these bytes, it is a character that no key, number or formula may hold, so the guess cannot change a meaning.
_SAFE_BYTES = b"\x91\x92\x93\x94\x96\x97\xa0\xb2\xb3\xb7\xd7"
_STRAY_BYTES = {
    0xDC00 + byte: bytes([byte]).decode("cp1252") if byte in _SAFE_BYTES else UNKNOWN_CHARACTER
    for byte in range(128, 256)
}


def read_text(path: Path, max_bytes: int) -> str:
    """The text, with plain line ends. A byte that only a code page could explain becomes UNKNOWN_CHARACTER."""
    try:
        # Before opening, which on a pipe would wait for ever.
        if not stat.S_ISREG(path.stat().st_mode):
            raise BadInput(f"{path}: expected a regular file, not a folder, pipe or device")
        with path.open("rb") as file:
            data = file.read(max_bytes + 1)
    except OSError as error:
        raise BadInput(f"{path}: cannot read the file: {error.strerror}") from None
    except ValueError:
        raise BadInput(f"{str(path)!r} is not a possible file name") from None
    if len(data) > max_bytes:
        raise BadInput(f"{path}: the file is past the limit of {max_bytes:,} bytes")
    try:
        text = _decode(data)
    except UnicodeDecodeError as error:
        raise BadInput(f"{path}: the file is cut short or is not valid {error.encoding}; save it as UTF-8") from None
    if "\0" in text:
        raise BadInput(f"{path}: expected a text file, but this one holds binary data")
    # DOS tools end a file with Ctrl-Z.
    text = text.rstrip("\x1a").replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return re.sub("[\x85\u2028\u2029]", "\n", text)


def _decode(data: bytes) -> str:
    for mark, encoding in _MARKS.items():
        if data.startswith(mark):
            return data.decode(encoding)
    # Unmarked UTF-16 shows by the zero byte beside each ASCII character.
    if 4 * data.count(0) > len(data):
        return data.decode("utf-16-be" if data[::2].count(0) > data[1::2].count(0) else "utf-16-le")
    try:
        return data.decode("utf-8-sig")
    except UnicodeDecodeError:
        return data.decode("utf-8-sig", "surrogateescape").translate(_STRAY_BYTES)
