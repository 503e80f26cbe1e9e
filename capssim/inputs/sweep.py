"""Configs in which one key holds a list or a range: one request for each value."""

import hashlib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

from ..kernel.arithmetic.exact import decimal_text, ratio_text
from ..kernel.errors import BadInput
from .config import FORMULA_KEYS, KEYS, RANGE_KEYS, SWEEP_KEYS, read_request, swept_places
from .document import read_settings
from .entries import Settings, Value, as_number, as_whole, settings_from_mapping
from .formulas import read_formula, read_real
from .guesses import CoefficientFiles
from .input_limits import MAX_RANGE_DIGITS, MAX_SWEEP_VALUES
from .names import declared_names, shown
from .request import Request
from .spelling import expected_one_of, quoted

_MAX_LABEL = 32


@dataclass(frozen=True)
class Sweep:
    """`requests[i]` has `parameter` set to `values[i]`: a Fraction, or the text of a formula or another constant."""

    name: str
    parameter: str
    values: tuple[Fraction | str, ...]
    requests: tuple[Request, ...]

    @property
    def shown_parameter(self) -> str:
        """For people: in the letter case in which it was declared."""
        spelled = declared_names(self.requests[0].problem).get(self.parameter, self.parameter)
        return spelled if spelled == self.parameter else shown(spelled)


def load_sweep(path: Path | str) -> Sweep:
    path = Path(path)
    return _sweep(read_settings(path), path.stem, path.parent)


def sweep_from_mapping(mapping: Mapping[str, object], name: str = "sweep") -> Sweep:
    return _sweep(settings_from_mapping(mapping), name, Path())


def _sweep(settings: Settings, name: str, folder: Path) -> Sweep:
    settings.require_known(KEYS)
    key, inner = _only_place(settings)
    parameter, written = _name(key, inner), settings.values[key]
    siblings = written if inner is not None and isinstance(written, dict) else {}
    with settings.blame(key):
        values = _values(key, written if inner is None else siblings[inner])
    files = CoefficientFiles(folder)
    requests = []
    for value in values:
        entry: Value = _text(value) if inner is None else {**siblings, inner: _text(value)}
        single = replace(settings, values={**settings.values, key: entry})
        try:
            requests.append(read_request(single, f"{name}_{parameter}_{_label(key, value)}", files))
        except BadInput as error:
            raise BadInput(f"{error} (where {parameter} is {quoted(_text(value))})", error.key) from None
    return Sweep(name, parameter, tuple(values), tuple(requests))


def _only_place(settings: Settings) -> tuple[str, str | None]:
    swept = swept_places(settings)
    if "branch" in settings:
        raise settings.error("branch", "a sweep proves single solutions; for a branch, run `capssim prove`")
    if not swept:
        wanted = f"expected a list or a range for a named parameter, or for one of {', '.join(SWEEP_KEYS)}"
        raise settings.error(None, f"{wanted}; for a single problem, run `capssim prove`")
    if len(swept) > 1:
        cause = f"a sweep varies one key only, and {_name(*swept[0])} varies already"
        raise settings.error(swept[1][0], f"expected one value: {cause}")
    return swept[0]


def _name(key: str, inner: str | None) -> str:
    """As formulas know it: sigma, or mass_a."""
    return key if inner is None else inner if key == "parameters" else f"{key}_{inner}"


def _values(key: str, written: Value) -> list[Fraction | str]:
    if isinstance(written, dict):
        if key in FORMULA_KEYS:
            raise BadInput("expected a formula or a list of formulas, not a mapping")
        return list(_range(written))
    if not 1 <= len(written) <= MAX_SWEEP_VALUES:
        raise BadInput(f"expected from 1 to {MAX_SWEEP_VALUES} values, not {len(written)}")
    values: dict[Fraction | str, None] = {}
    for item in written:
        value = read_formula(item) if key in FORMULA_KEYS else read_real(item)
        if value in values:
            raise BadInput(f"the value {quoted(_text(value))} is repeated")
        values[value] = None
    return list(values)


def _range(written: dict[str, Value]) -> list[Fraction]:
    """From `from` to `to` inclusive. A step that does not divide the distance stops short of `to`."""
    for key in written:
        if key not in RANGE_KEYS:
            raise BadInput(f"unknown key {quoted(key)} in a range; {expected_one_of(key, RANGE_KEYS)}")
    if sorted(RANGE_KEYS[key] for key in written) not in (["from", "step", "to"], ["count", "from", "to"]):
        raise BadInput("expected a range {from: A, to: B, step: S} or {from: A, to: B, count: N}")
    parts = {RANGE_KEYS[key]: value for key, value in written.items()}
    first, last = _range_number(parts["from"]), _range_number(parts["to"])
    if "count" in parts:
        count = as_whole(parts["count"], 1, MAX_SWEEP_VALUES)
        if (count == 1) != (first == last):
            raise BadInput("expected a count of 1 where the two ends are equal, and of 2 or more where they differ")
        step = (last - first) / max(count - 1, 1)
    else:
        step = _range_number(parts["step"])
        if not step or (last - first) / step < 0:
            raise BadInput(f"expected a {'negative' if last < first else 'positive'} step, from `from` towards `to`")
        count = (last - first) // step + 1
        if count > MAX_SWEEP_VALUES:
            raise BadInput(f"the range is past the limit of {MAX_SWEEP_VALUES} values")
    return [first + index * step for index in range(count)]


def _range_number(value: Value) -> Fraction:
    number = as_number(value)
    if max(abs(number.numerator), number.denominator) >= 10**MAX_RANGE_DIGITS:
        raise BadInput(f"a number in the range is past the limit of {MAX_RANGE_DIGITS} digits")
    return number


def _text(value: Fraction | str) -> str:
    return value if isinstance(value, str) else min(ratio_text(value), decimal_text(value), key=len)


def _label(key: str, value: Fraction | str) -> str:
    """Part of a file name that depends on the value alone, so that a sweep resumes after its list has changed."""
    if isinstance(value, str):
        return _digest(value)
    text = decimal_text(value) if key == "delta" else ratio_text(value)
    return text.replace("/", "_").replace(".", "p") if len(text) <= _MAX_LABEL else _digest(text)


def _digest(text: str) -> str:
    return "h" + hashlib.sha256(text.encode(errors="surrogatepass")).hexdigest()[:16]
