"""A config's values, still as text, and the place where each was written."""

import math
import os
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from numbers import Rational
from typing import TypeAlias, TypeVar

from ..kernel.arithmetic.exact import ratio_text
from ..kernel.errors import BadInput
from ..kernel.limits import MAX_DIGITS, MAX_MAGNITUDE, MAX_NESTING
from ..kernel.theorems.branch_json import AnyCertificate
from .input_limits import MAX_CONFIG_VALUES, MIN_DELTA
from .numbers import parse_number, parse_whole
from .spelling import expected_one_of, plain, plain_key, quoted, spelled_key

Value: TypeAlias = "str | list[Value] | dict[str, Value]"
T = TypeVar("T")


class HeldCertificate(str):
    """Stands where a config file would have the name of a certificate's file."""

    certificate: AnyCertificate


@dataclass(frozen=True)
class Settings:
    """Keys are in their plain spelling. `origin` names the file, and `lines` has the line of each key.

    `spellings` has the letter case of each key, by the key above it, or "" at the top, and its own plain spelling.
    """

    values: dict[str, Value]
    origin: str = ""
    lines: dict[str, int] = field(default_factory=dict)
    spellings: dict[tuple[str, str], str] = field(default_factory=dict)

    def __contains__(self, key: str) -> bool:
        return key in self.values

    def error(self, key: str | None, message: str) -> BadInput:
        return located(message, self.origin, self.lines.get(key or ""), key)

    @contextmanager
    def blame(self, key: str | None = None) -> Iterator[None]:
        """Add the place to errors, which belong to `key`, or else to the key that they name."""
        try:
            yield
        except BadInput as error:
            raise self.error(key or error.key, str(error)) from None

    def read(self, key: str, reader: Callable[[Value], T]) -> T | None:
        with self.blame(key):
            return reader(self.values[key]) if key in self else None

    def require_known(self, keys: Collection[str]) -> None:
        for key in self.values:
            if key not in keys:
                message = f"unknown key {quoted(key)}; {expected_one_of(key, keys)}"
                if any(key in re.findall(r"[a-z]\w*", str(self.values.get(own)).lower()) for own in ("ode", "f", "g")):
                    message += ". A constant of your own goes under `parameters`"
                raise BadInput(str(located(message, self.origin, self.lines.get(key))), key)


def located(message: str, origin: str, line: int | None = None, key: str | None = None) -> BadInput:
    """`FILE, line N: KEY: message`, with the parts that are known."""
    place = f"{origin}, line {line}" if line else origin
    return BadInput(": ".join(part for part in (place, key, message) if part), key)


def as_text(value: Value, wanted: str) -> str:
    if not isinstance(value, str):
        raise BadInput(f"expected {wanted}, not a {'list' if isinstance(value, list) else 'mapping'}")
    if not value.strip():
        raise BadInput(f"expected {wanted}, but the value is empty")
    return value


def as_number(value: Value) -> Fraction:
    return parse_number(as_text(value, "a number"))


def as_whole(value: Value, lowest: int, highest: int) -> int:
    return parse_whole(as_text(value, "a whole number"), lowest, highest)


def as_delta(value: Value) -> Fraction:
    delta = as_number(value)
    if not MIN_DELTA <= delta <= MAX_MAGNITUDE:
        raise BadInput(f"expected a positive error such as 1e-30, from 1e-1000 to {MAX_MAGNITUDE}")
    return delta


def as_word(value: Value, choices: Collection[str]) -> str:
    text = as_text(value, f"one of {', '.join(choices)}")
    word = plain(text).casefold()
    if word not in choices:
        raise BadInput(f"{quoted(text)} is unknown; {expected_one_of(word, choices)}")
    return word


def for_each_name(
    entries: dict[str, Value], reader: Callable[[str, Value], T], names: Collection[str] | None = None
) -> dict[str, T]:
    """Read the values of an inner mapping, so that an error says which. With `names`, no other key is taken."""
    found = {}
    for name, value in entries.items():
        if names is not None and name not in names:
            raise BadInput(f"there is no component {quoted(name)}; {expected_one_of(name, names)}")
        try:
            found[name] = reader(name, value)
        except BadInput as error:
            raise BadInput(f"{name if name.isidentifier() and len(name) <= 40 else quoted(name)}: {error}") from None
    return found


def settings_from_mapping(mapping: Mapping[str, object]) -> Settings:
    """Python values written out as text, so that they take the same path as a file's. None is an absent key."""
    if not isinstance(mapping, Mapping):
        raise BadInput(f"expected a mapping of config keys, not {type(mapping).__name__}")
    count = 0

    def convert(value: object, depth: int, is_guess: bool = False) -> Value:
        nonlocal count
        count += 1
        if depth > MAX_NESTING or count > MAX_CONFIG_VALUES:
            raise BadInput(f"past the limit of {MAX_NESTING} levels of nesting or {MAX_CONFIG_VALUES} values")
        if is_guess and isinstance(value, AnyCertificate):
            held = HeldCertificate(repr(value))
            held.certificate = value
            return held
        if isinstance(value, Mapping):
            return {key: convert(item, depth + 1, is_guess) for key, item in _plain_items(value).items()}
        if isinstance(value, list | tuple) or (isinstance(value, Iterable) and getattr(value, "ndim", 0) > 0):
            return [convert(item, depth + 1) for item in value]
        return _scalar_text(value)

    settings = Settings({})
    for key, value in _plain_items(mapping).items():
        with settings.blame(key):
            settings.values[key] = convert(value, 1, key == "guess")
    for above, entries in [("", mapping), *_plain_items(mapping).items()]:
        for written in map(_scalar_text, entries) if isinstance(entries, Mapping) else ():
            settings.spellings[above, plain_key(written)] = spelled_key(written)
    return settings


def _plain_items(mapping: Mapping[str, object]) -> dict[str, object]:
    items: dict[str, object] = {}
    for written, value in mapping.items():
        key = plain_key(_scalar_text(written))
        if key in items:
            raise BadInput(f"the key {quoted(key)} is repeated", key)
        items[key] = value
    return {key: value for key, value in items.items() if value is not None}


def number_text(value: object) -> str:
    """An argument that should be a number, as text for the parsers, which refuse it if it is none."""
    return _scalar_text(value) if isinstance(value, Rational) else str(value)


def _scalar_text(value: object) -> str:
    if isinstance(value, str | bool | Decimal | os.PathLike):
        return str(value)
    if isinstance(value, float):
        return repr(float(value))
    if isinstance(value, Rational):
        exact = Fraction(int(value.numerator), int(value.denominator))
        if math.log10(max(abs(exact.numerator), exact.denominator)) > MAX_DIGITS:
            raise BadInput(f"a number is past the limit of {MAX_DIGITS} digits")
        return ratio_text(exact)
    if getattr(value, "ndim", None) == 0:  # numpy's other scalars, and its arrays of no dimension
        return str(value)
    raise BadInput(f"expected text, a number, a list or a mapping, not {type(value).__name__}")
