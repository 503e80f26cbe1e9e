"""Files on disk: written whole, read back, and checked."""

from typing import Any


def __getattr__(name: str) -> Any:
    """`load` and `save` are imported on first use, so that `capssim --help` loads no FLINT."""
    if name not in ("load", "naming_invalid", "save"):
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from . import certificate_files

    return getattr(certificate_files, name)
