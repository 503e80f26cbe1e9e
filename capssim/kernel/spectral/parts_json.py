"""ū and the settings as JSON, which both methods write alike. docs/certificate.md, "Fields"."""

import json
from fractions import Fraction
from typing import Any

from .. import limits
from ..arithmetic.exact import decimal_text
from ..errors import BadInput
from ..interface.json_values import Reader, integer, list_of, number, read_fields, text, typed
from ..statement.approximation import Approximation, Mode
from .settings import Settings

_SHAPE = ("scale", "power", "coefficients")


def _coefficients(value: Any, where: str) -> dict[Mode, Fraction]:
    if len(typed(value, list, where)) > limits.MAX_MODES:
        raise BadInput(f"{where} has more than {limits.MAX_MODES} rows")
    coefficients, bits = {}, 0
    for i, row in enumerate(value):
        if len(typed(row, list, place := f"{where}[{i}]")) != 4:
            raise BadInput(f"{place} must be [l, k, m, coefficient]")
        mode = Mode(*(integer(index, f"an index in {place}") for index in row[:3]))
        if mode in coefficients:
            raise BadInput(f"{place} repeats a mode")
        coefficients[mode] = c = number(row[3], place)
        if (bits := bits + c.numerator.bit_length() + c.denominator.bit_length()) > limits.MAX_COEFFICIENT_BITS:
            raise BadInput(f"{where} are together past the limit of {limits.MAX_COEFFICIENT_BITS} bits")
    return coefficients


def read_component(value: Any, where: str, **readers: Reader[Any]) -> Approximation:
    return Approximation(
        **read_fields(value, where, _SHAPE, scale=number, power=integer, coefficients=_coefficients, **readers)
    )


def read_approximation(value: Any, where: str) -> Approximation:
    further, constants = list_of(read_component, limits.MAX_COMPONENTS), list_of(number, 2 * limits.MAX_CONSTANTS)
    return read_component(value, where, further=further, constants=constants)


def read_settings(value: Any, where: str) -> Settings:
    readers = dict.fromkeys(("inverse_n", "precision", "inverse_l", "inverse_reach"), integer)
    weights = list_of(number, 2 * limits.MAX_CONSTANTS)
    return Settings(
        **read_fields(value, where, ("method", "inverse_n", "precision"), method=text, weights=weights, **readers)
    )


def settings_fields(settings: Settings) -> dict[str, Any]:
    fields = {"method": settings.method, "inverse_n": settings.inverse_n, "precision": settings.precision}
    extras = {"weights": list(map(decimal_text, settings.weights)) or None, "inverse_l": settings.inverse_l}
    extras["inverse_reach"] = settings.inverse_reach
    return fields | {key: value for key, value in extras.items() if value is not None}


def approximation_text(u: Approximation) -> str:
    """One line for each coefficient."""
    rows = ",\n".join(f"  {json.dumps([*mode, decimal_text(c)])}" for mode, c in sorted(u.coefficients.items()))
    shape = f'"scale": "{decimal_text(u.scale)}", "power": {u.power}'
    shape += f', "constants": {json.dumps(list(map(decimal_text, u.constants)))}' if u.constants else ""
    further = f', "further": [{", ".join(map(approximation_text, u.further))}]' if u.further else ""
    return f'{{{shape}, "coefficients": [\n{rows}\n ]{further}}}'
