"""Makes and saves figures without pyplot, so that no display and no backend is involved."""

import io
import os
import textwrap
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from contextvars import ContextVar
from pathlib import Path
from typing import Any, cast

import numpy as np

from ..kernel.errors import BadInput
from ..storage.atomic import write_atomically
from .characters import printable

# matplotlib refuses to load if MPLBACKEND names a backend that it lacks, as Jupyter's may be. Import it from here.
_backend = os.environ.pop("MPLBACKEND", None)
try:
    from matplotlib import rc_context, rcParams
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure
    from matplotlib.ticker import MaxNLocator
finally:
    if _backend is not None:
        os.environ["MPLBACKEND"] = _backend
if _backend:
    with suppress(ValueError):  # for the caller's own pyplot
        rcParams["backend"] = _backend

__all__ = [
    "Figure",
    "MaxNLocator",
    "drawn_into",
    "figure_bytes",
    "figure_format",
    "label",
    "new_figure",
    "own_style",
    "save_figure",
]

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


class _OwnFigure(Figure):
    def _repr_png_(self) -> bytes:
        """Jupyter shows a plain Figure only once pyplot has been used."""
        return figure_bytes(self, "png")


class _LentAxes:
    """Stands for a figure while a picture is drawn, and hands out the caller's axes as its panels."""

    def __init__(self, axes: list[Any]) -> None:
        self.unused, self.count, self.colorbar = axes, len(axes), axes[0].figure.colorbar

    def add_subplot(self, *_: int, projection: str = "rectilinear", **options: Any) -> Any:
        if not self.unused:
            raise BadInput(
                f"this picture has more panels than the {self.count} of `ax`: give a list, with one for each"
            )
        if (axes := self.unused.pop(0)).name != projection:
            advice = '; kind="contour" suits flat axes' * (projection == "3d")
            raise BadInput(f'this picture needs axes with projection="{projection}"{advice}')
        axes.set(**options)
        return axes

    def subplots(self, rows: int, **_: bool) -> np.ndarray:
        """One column."""
        return np.array([[self.add_subplot()] for _ in range(rows)])


_lent: ContextVar[_LentAxes | None] = ContextVar("lent", default=None)


def drawn_into(ax: Any, draw: Callable[[], Figure]) -> Figure:
    """Any picture that starts with `new_figure`, in the caller's axes and without its title. Returns their figure."""
    axes = list(np.array(ax, dtype=object).flat)
    if not axes or not all(isinstance(own, Axes) for own in axes):
        raise BadInput(f"`ax` must be matplotlib's Axes, or a list of them, not {type(ax).__name__}")
    figure, token = axes[0].figure.figure, _lent.set(_LentAxes(axes))  # past a subfigure
    try:
        draw()
    finally:
        _lent.reset(token)
    return cast(Figure, figure)


def new_figure(title: str, size: tuple[float, float] = (6, 4)) -> Figure:
    if lent := _lent.get():
        return cast(Figure, lent)
    figure = _OwnFigure(figsize=size, layout="compressed")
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
