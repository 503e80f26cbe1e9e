"""The CSV summary of a sweep, and its diagram."""

from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path

from ..inputs.sweep import Sweep
from ..kernel.arithmetic.exact import decimal_text
from ..kernel.errors import NoVerdict
from ..reports.rounding import below, outward
from ..reports.spreadsheet import csv_text
from .tasks import Result

_PROVED_COLUMNS = ("delta_min", "delta_max", "norm_lower", "norm_upper", "positive", "zeros", "eta", "certificate")
_ENDS = ("lower", "upper")


def value_text(value: Fraction | str) -> str:
    return value if isinstance(value, str) else decimal_text(value)


def summary_csv(sweep: Sweep, results: Sequence[Result], quantities: Sequence[str] = ()) -> str:
    """The swept value and every bound exactly. The first column is named after the parameter."""
    rows = [_header(sweep.parameter, quantities)]
    for value, result in zip(sweep.values, results, strict=True):
        status, reason = (
            ("proved", "; ".join(unenclosed(result))) if result.checked else (result.status, str(result.error))
        )
        approx = "" if isinstance(value, str) else below(value, 15)  # a plotting tool cannot read 5/3
        row = [value_text(value), status, *_proved_cells(result), approx, f"{result.seconds:.2f}", reason]
        found = result.checked.quantities if result.checked else {}
        for text in quantities:
            row += outward(*found[text]).fields().values() if text in found else ["", ""]
        rows.append(row)
    return csv_text(rows)


def _header(parameter: str, quantities: Sequence[str]) -> list[str]:
    """No two names are alike, even to a program that ignores letter case."""
    claimed = [f"claimed_{name}" if name == parameter else name for name in _PROVED_COLUMNS]
    fixed = ["status", *claimed, "approx_value", "seconds", "reason"]
    header = [f"parameter_{parameter}" if parameter in fixed else parameter, *fixed]
    for text in quantities:
        while any(f"{text}_{end}".lower() in map(str.lower, header) for end in _ENDS):
            text = f"of_{text}"
        header += [f"{text}_{end}" for end in _ENDS]
    return header


def unenclosed(result: Result) -> list[str]:
    """Why a proved value lacks some of its quantities."""
    return (
        [f"no enclosure of {text}: {why}" for text, why in result.checked.unenclosed.items()] if result.checked else []
    )


def draw_diagram(sweep: Sweep, results: Sequence[Result], quantities: Sequence[str], path: Path) -> None:
    from ..reports.diagram import sweep_diagram
    from ..reports.figures import save_figure

    undecided = [index for index, result in enumerate(results) if isinstance(result.error, NoVerdict)]
    save_figure(sweep_diagram(sweep, [result.checked for result in results], undecided, quantities), path)


def _proved_cells(result: Result) -> list[str]:
    if result.checked is None or result.task.destination is None:
        return [""] * len(_PROVED_COLUMNS)
    certificate, claims = result.checked.certificate, result.checked.certificate.claims
    numbers = certificate.delta_min, certificate.delta_max, certificate.norm_lower, certificate.norm_upper
    return [
        *("" if number is None else decimal_text(number) for number in numbers),
        "true" if claims.positive else "",
        "" if claims.zeros is None else str(claims.zeros),
        "" if claims.eta is None else decimal_text(claims.eta),
        result.task.destination.name,
    ]
