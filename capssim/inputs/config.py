"""From a config, in a file or a mapping, to a request. docs/config.md is the reference."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from .document import read_settings
from .entries import Settings, settings_from_mapping
from .guesses import CoefficientFiles
from .methods import read_by_method
from .problems import ODE_KEYS, PROBLEM_KEYS
from .request import Request

KEYS = (*PROBLEM_KEYS, *ODE_KEYS, "n", "delta", "method", "profile", "guess", "inverse_n", "scale", "precision")
FORMULA_KEYS = ("f", "g", "potential")
SWEEP_KEYS = ("p", "omega", "d", "epsilon", "zeros", "n", "delta", "beta", "mass", "mu", "rotation", *FORMULA_KEYS)
RANGE_KEYS = {"from": "from", "to": "to", "step": "step", "count": "count", "start": "from", "stop": "to"}


def load_config(path: Path | str) -> Request:
    """The request in a YAML file, named after the file."""
    path = Path(path)
    return _single_request(read_settings(path), path.stem, path.parent)


def request_from_mapping(mapping: Mapping[str, object], name: str = "problem", folder: Path = Path(".")) -> Request:
    """The same from Python values. A float stands for its repr, so 0.1 is 1/10; files are relative to `folder`."""
    return _single_request(settings_from_mapping(mapping), name, Path(folder))


def swept_places(settings: Settings) -> list[tuple[str, str | None]]:
    """Where a list or a range stands: a key, and the name under it if that key maps names to values."""
    places: list[tuple[str, str | None]] = []
    for key, value in settings.values.items():
        maps_names = key in ("parameters", "f", "g") or (
            key in ("mass", "mu") and not any(k in value for k in RANGE_KEYS)
        )
        if isinstance(value, dict) and maps_names:
            places += [(key, name) for name, item in value.items() if not isinstance(item, str)]
        elif key in SWEEP_KEYS and not isinstance(value, str):
            places.append((key, None))
    return places


def _single_request(settings: Settings, name: str, folder: Path) -> Request:
    settings.require_known(KEYS)
    if swept := swept_places(settings):
        raise settings.error(
            swept[0][0], "expected one value; to prove each value of a list or range, run `capssim sweep`"
        )
    return read_request(settings, name, CoefficientFiles(folder))


def read_request(settings: Settings, name: str, files: CoefficientFiles) -> Request:
    return replace(read_by_method(settings, name, files), lines=settings.lines)
