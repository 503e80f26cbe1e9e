"""What every method says of its eigenvalues."""

from typing import Any

from ..kernel.interface.enclosures import Spectrum
from .rounding import Enclosure


def eigenvalue_fields(spectrum: Spectrum) -> dict[str, Any]:
    eigenvalues = [Enclosure(*interval).fields() for interval in spectrum.eigenvalues]
    fields = {"morse_index": spectrum.morse_index, "eigenvalues": eigenvalues}
    return fields | ({"undecided": spectrum.undecided} if spectrum.undecided else {})


def eigenvalue_rows(spectrum: Spectrum) -> list[tuple[str, ...]]:
    rows: list[tuple[str, ...]] = [("k", "lower", "upper", "sign")]
    for k, (low, high) in enumerate(spectrum.eigenvalues, 1):
        sign = "negative" if high < 0 else "positive" if low > 0 else "undecided"
        rows.append((str(k), *Enclosure(low, high).fields().values(), sign))
    return rows


def index_line(spectrum: Spectrum) -> str:
    if spectrum.morse_index is not None:
        return f"Morse index: {spectrum.morse_index}"
    return (
        f"Morse index: undecided, from {spectrum.negative} to {spectrum.negative + spectrum.undecided}. "
        "An eigenvalue cannot be separated from 0; a symmetry of the equation can make it exactly 0."
    )
