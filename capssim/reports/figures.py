"""Makes and saves figures without pyplot, so that no display and no backend is involved."""

import io
import os
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from ..kernel.errors import BadInput
from ..storage.atomic import write_atomically
from .characters import printable

# matplotlib refuses to load if MPLBACKEND names a backend that it lacks, as Jupyter's may be. Import it from here.
_backend = os.environ.pop("MPLBACKEND", None)
try:
    from matplotlib import rc_context, rcParams
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator
finally:
    if _backend is not None:
        os.environ["MPLBACKEND"] = _backend
if _backend:
    with suppress(ValueError):  # for the caller's own pyplot
        rcParams["backend"] = _backend

__all__ = ["Figure", "MaxNLocator", "figure_bytes", "figure_format", "label", "new_figure", "own_style", "save_figure"]

# Without a date, the same figure gives the same file.
_METADATA: dict[str, dict[str, Any]] = {"png": {}, "pdf": {"CreationDate": None}, "svg": {"Date": None}}
DOTS_PER_INCH = 130
TITLE_CHARACTERS_PER_INCH = 12


@contextmanager
def own_style() -> Iterator[None]:
    """Overrides the parts of a user's matplotlibrc that the figures depend on. Needed both to draw and to save."""
    with rc_context(
        {
            "text.usetex": False,  # titles hold Unicode and users' text
            "text.parse_math": True,
            "svg.hashsalt": "capssim",
            "svg.image_inline": True,
            "pdf.fonttype": 42,  # journals refuse Type 3 fonts
            "pdf.use14corefonts": False,
        }
    ):
        yield


def new_figure(title: str, size: tuple[float, float] = (6, 4)) -> Figure:
    figure = Figure(figsize=size, layout="compressed")
    columns = round(size[0] * TITLE_CHARACTERS_PER_INCH)
    lines = textwrap.wrap(printable(title), columns, max_lines=2, placeholder=" …", break_on_hyphens=False)
    figure.suptitle("\n".join(lines), fontsize="medium", parse_math=False)
    return figure


def label(text: str, longest: int) -> str:
    text = printable(text)
    return text if len(text) <= longest else text[: longest - 1] + "…"


def figure_format(path: Path) -> str:
    if (suffix := path.suffix.lower().lstrip(".")) not in _METADATA:
        raise BadInput(f"{path}: expected a file name that ends in .png, .pdf or .svg")
    return suffix


@own_style()
def figure_bytes(figure: Figure, suffix: str) -> bytes:
    data = io.BytesIO()
    figure.savefig(data, format=suffix, dpi=DOTS_PER_INCH, metadata=_METADATA[suffix])
    return data.getvalue()


def save_figure(figure: Figure, path: Path) -> None:
    write_atomically(path, figure_bytes(figure, figure_format(path)))
