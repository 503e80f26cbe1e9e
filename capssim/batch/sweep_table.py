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


def value_text(value: Fraction | str) -> str:
    return value if isinstance(value, str) else decimal_text(value)


def summary_csv(sweep: Sweep, results: Sequence[Result], quantities: Sequence[str] = ()) -> str:
    """The swept value and every bound exactly. The first column is named after the parameter."""
    # A sweep over `zeros` would otherwise have two columns of that name.
    columns = [f"claimed_{name}" if name == sweep.parameter else name for name in _PROVED_COLUMNS]
    ends = [f"{text}_{end}" for text in quantities for end in ("lower", "upper")]
    rows = [[sweep.parameter, "status", *columns, "approx_value", "seconds", "reason", *ends]]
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
        *map(decimal_text, numbers),
        "true" if claims.positive else "",
        "" if claims.zeros is None else str(claims.zeros),
        "" if claims.eta is None else decimal_text(claims.eta),
        result.task.destination.name,
    ]
