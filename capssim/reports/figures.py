"""Makes and saves figures without pyplot, so that no display and no backend is involved."""

import io
from pathlib import Path
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure

from ..kernel.errors import BadInput
from ..storage.atomic import write_atomically
from .characters import printable

# Without a date, the same figure gives the same file.
_METADATA: dict[str, dict[str, Any]] = {"png": {}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}
DOTS_PER_INCH = 130
LONGEST_LABEL = 80


def new_figure(title: str, size: tuple[float, float] = (6, 4)) -> Figure:
    figure = Figure(figsize=size, layout="compressed")
    figure.suptitle(label(title), fontsize="medium", parse_math=False)
    return figure


def label(text: str, longest: int = LONGEST_LABEL) -> str:
    text = printable(text)
    return text if len(text) <= longest else text[: longest - 1] + "…"


def figure_format(path: Path) -> str:
    if (suffix := path.suffix.lower().lstrip(".")) not in _METADATA:
        raise BadInput(f"{path}: expected a file name that ends in .png, .pdf or .svg")
    return suffix


def save_figure(figure: Figure, path: Path) -> None:
    suffix, data = figure_format(path), io.BytesIO()
    with rc_context({"svg.hashsalt": "capssim", "pdf.fonttype": 42}):  # journals refuse Type 3 fonts
        figure.savefig(data, format=suffix, dpi=DOTS_PER_INCH, metadata=_METADATA[suffix])
    write_atomically(path, data.getvalue())
