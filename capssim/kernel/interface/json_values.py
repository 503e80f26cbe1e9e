"""Strict JSON, and a reader for each type of value. `where` names the place, for the message."""

import json
import re
from collections.abc import Callable, Collection
from fractions import Fraction
from typing import Any, TypeVar

from .. import limits
from ..arithmetic.exact import decimal_text, parse_exact
from ..errors import BadInput

_STRING_OR_BRACKET = re.compile(r'"(?:[^"\\]++|\\.)*+"?|[\[\]{}]', re.DOTALL)
_T = TypeVar("_T")
Reader = Callable[[Any, str], _T]


def typed(value: Any, kind: type[_T], where: str) -> _T:
    if type(value) is not kind:  # not isinstance: true is no integer
        name = {int: "an integer", str: "a string", dict: "an object", list: "a list", bool: "true"}[kind]
        raise BadInput(f"{where} must be {name}")
    return value


def object_with(value: Any, where: str, required: Collection[str], optional: Collection[str] = ()) -> dict[str, Any]:
    for key in typed(value, dict, where):
        if key not in required and key not in optional:
            raise BadInput(f"{where} has the unknown field {key[:40]!r}")
    for key in required:
        if key not in value:
            raise BadInput(f"{where} lacks the field {key!r}")
    return value


def number(value: Any, where: str) -> Fraction:
    written = typed(value, str, where)
    try:
        return parse_exact(written)
    except BadInput as error:
        raise BadInput(f"{where}: {error}") from None


def integer(value: Any, where: str) -> int:
    return typed(value, int, where)


def text(value: Any, where: str) -> str:
    return typed(value, str, where)


def read_fields(
    value: Any, where: str, required: Collection[str], **readers: Callable[[Any, str], Any]
) -> dict[str, Any]:
    """An object's fields, each through its reader."""
    return {
        key: readers[key](item, f"{where}.{key}") for key, item in object_with(value, where, required, readers).items()
    }


def list_of(reader: Reader[_T], most: int) -> Reader[tuple[_T, ...]]:
    def read(value: Any, where: str) -> tuple[_T, ...]:
        if not 1 <= len(typed(value, list, where)) <= most:
            raise BadInput(f"{where} must have from 1 to {most} entries")
        return tuple(reader(item, f"{where}[{i}]") for i, item in enumerate(value))

    return read


def true(value: Any, where: str) -> bool:
    if value is not True:
        raise BadInput(f"{where} must be true, or absent")
    return True


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    fields: dict[str, Any] = {}
    for key, value in pairs:
        if key in fields:
            raise BadInput(f"the key {key[:40]!r} is repeated")
        fields[key] = value
    return fields


def _refuse_constant(name: str) -> None:
    raise BadInput(f"{name} is not a number")


def load_json(source: str) -> Any:
    if len(source) > limits.MAX_CERTIFICATE_BYTES:
        raise BadInput(f"it is larger than the limit of {limits.MAX_CERTIFICATE_BYTES} bytes")
    depth = 0
    for count, token in enumerate(_STRING_OR_BRACKET.finditer(source)):
        depth += (token[0] in "[{") - (token[0] in "]}")
        if depth > limits.MAX_NESTING:
            raise BadInput(f"it is nested more than {limits.MAX_NESTING} deep")
        if count > limits.MAX_JSON_TOKENS:
            raise BadInput(f"it has more than {limits.MAX_JSON_TOKENS} strings and brackets")
    try:
        return json.loads(source, object_pairs_hook=_without_repeats, parse_constant=_refuse_constant)
    except ValueError as error:
        raise BadInput(f"it is not complete JSON: {error}") from None


def read_pair(value: Any, where: str, first: str, second: str) -> tuple[Fraction, Fraction]:
    fields = read_fields(value, where, (first, second), **{first: number, second: number})
    return fields[first], fields[second]


def number_fields(**numbers: Fraction) -> dict[str, str]:
    return {name: decimal_text(value) for name, value in numbers.items()}
