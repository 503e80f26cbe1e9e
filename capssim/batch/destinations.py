"""Where the certificate of a config goes."""

import os
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from ..inputs.document import read_settings
from ..inputs.guesses import CoefficientFiles
from ..kernel.errors import BadInput

DEFAULT_FOLDER = Path("proofs_out")


def certificate_path(name: str, out: str | os.PathLike[str] | None, alone: bool = True) -> Path:
    """`out` is the file itself for a proof that is alone, unless it is a folder or ends in a slash."""
    if out is None:
        return DEFAULT_FOLDER / f"{name}.json"
    is_folder = not alone or os.path.isdir(out) or os.fspath(out).endswith(("/", os.sep))
    return Path(out) / f"{name}.json" if is_folder else Path(out)


def coefficient_files(values: Iterable[tuple[str, object]], folder: Path) -> Iterator[Path]:
    """The files that a config's keys and values may name."""
    for key, value in values:
        if key in ("profile", "guess"):
            names = value.values() if isinstance(value, dict) else [value]
            yield from (CoefficientFiles(folder).path(name) for name in names if isinstance(name, str))


def input_files(configs: Iterable[Path]) -> list[Path]:
    """The configs and the coefficient files that they name: no output may replace one."""
    found = []
    for config in configs:
        found.append(config)
        with suppress(BadInput):  # reported when the config is loaded
            found += coefficient_files(read_settings(config).values.items(), config.parent)
    return found
