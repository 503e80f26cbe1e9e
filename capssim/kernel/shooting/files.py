"""The method's part of a certificate, as JSON. docs/certificate.md."""

import json
from fractions import Fraction
from typing import Any

from .. import limits
from ..arithmetic.exact import decimal_text, ratio_text
from ..errors import BadInput
from ..interface.json_values import Reader, integer, list_of, number, read_fields, text, typed
from .profile import Polynomials, Profile, Remainder, Series, Settings, Stride

_MOST_CONSTANTS = 2 * (limits.MAX_CONSTANTS + limits.MAX_COMPONENTS)


def _any_list_of(reader: Reader[Any], most: int) -> Reader[tuple[Any, ...]]:
    """It may be empty."""
    return lambda value, where: list_of(reader, most)(value, where) if typed(value, list, where) else ()


def _short_number(value: Any, where: str) -> Fraction:
    found = number(value, where)
    if max(found.numerator.bit_length(), found.denominator.bit_length()) > 4 * limits.MAX_PRECISION:
        raise BadInput(f"{where} has more digits than any precision can use")
    return found


_polynomials: Reader[Polynomials] = list_of(_any_list_of(_short_number, limits.MAX_ORDER), 2 * limits.MAX_COMPONENTS)


def _remainder(value: Any, where: str) -> Remainder:
    fields = read_fields(
        value, where, ("weight",), weight=integer, free=text, root=list_of(_short_number, 2), steepness=integer
    )
    fields["root"] = (*fields.get("root", ()), Fraction(0), Fraction(0))[:2]
    return Remainder(**fields)


def _series(value: Any, where: str) -> Series:
    readers = {"radius": _short_number, "power": _short_number, "polynomials": _polynomials}
    readers["remainders"] = list_of(_remainder, limits.MAX_COMPONENTS)
    return Series(**read_fields(value, where, readers, **readers))


def _stride(value: Any, where: str) -> Stride:
    return Stride(**read_fields(value, where, ("end", "polynomials"), end=_short_number, polynomials=_polynomials))


def read_profile(value: Any, where: str) -> Profile:
    readers: dict[str, Reader[Any]] = {"origin": _series, "steps": list_of(_stride, limits.MAX_STEPS), "tail": _series}
    readers["constants"] = _any_list_of(_short_number, _MOST_CONSTANTS)
    return Profile(**read_fields(value, where, readers, **readers))


def read_settings(value: Any, where: str) -> Settings:
    readers: dict[str, Reader[Any]] = {"method": text, "precision": integer, "tube": _short_number}
    sections = list_of(list_of(_short_number, _MOST_CONSTANTS + 2), 2)
    return Settings(**read_fields(value, where, readers, sections=sections, **readers))


def settings_fields(settings: Settings) -> dict[str, Any]:
    fields = {"method": settings.method, "precision": settings.precision, "tube": decimal_text(settings.tube)}
    return fields | ({"sections": _texts(settings.sections)} if settings.sections else {})


def _texts(polynomials: Polynomials) -> list[list[str]]:
    return [list(map(decimal_text, coefficients)) for coefficients in polynomials]


def _remainder_fields(own: Remainder) -> dict[str, Any]:
    root = list(map(decimal_text, own.root[: 1 + bool(own.root[1])])) if any(own.root) else None
    fields = {"weight": own.weight, "free": own.free != "none" and own.free, "root": root, "steepness": own.steepness}
    return {key: value for key, value in fields.items() if value}


def _series_text(series: Series) -> str:
    head = {"radius": decimal_text(series.radius), "power": ratio_text(series.power)}
    remainders = list(map(_remainder_fields, series.remainders))
    return json.dumps(head | {"remainders": remainders, "polynomials": _texts(series.polynomials)})


def profile_text(profile: Profile) -> str:
    """One line for each piece."""
    steps = (
        json.dumps({"end": decimal_text(own.end), "polynomials": _texts(own.polynomials)}) for own in profile.steps
    )
    lines = [
        f'"constants": {json.dumps(list(map(decimal_text, profile.constants)))}',
        f'"origin": {_series_text(profile.origin)}',
        '"steps": [\n   ' + ",\n   ".join(steps) + "\n  ]",
        f'"tail": {_series_text(profile.tail)}',
    ]
    return "{\n  " + ",\n  ".join(lines) + "\n }"
