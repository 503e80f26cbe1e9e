"""Computer-assisted proofs of self-similar profiles. docs/commands.md describes the functions exported here."""

import sys
from typing import TYPE_CHECKING, Any

from .kernel.errors import BadInput, CapssimError, InvalidCertificate, NotProved, NoVerdict
from .old_paths import OldPaths

if TYPE_CHECKING:
    from .api import (
        BranchCertificate,
        Certificate,
        confirm,
        evaluate,
        load,
        plot,
        prove,
        sample,
        save,
        spectrum,
        sweep,
        theorem,
        verify,
    )

__version__ = "0.1.0"

__all__ = [
    "BadInput",
    "BranchCertificate",
    "CapssimError",
    "Certificate",
    "InvalidCertificate",
    "NoVerdict",
    "NotProved",
    "confirm",
    "evaluate",
    "load",
    "plot",
    "prove",
    "sample",
    "save",
    "spectrum",
    "sweep",
    "theorem",
    "verify",
]


def __getattr__(name: str) -> Any:
    """The API is imported on first use, so that `capssim --help` loads neither numpy nor FLINT."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    from . import api

    return getattr(api, name)


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


sys.meta_path.insert(0, OldPaths())
