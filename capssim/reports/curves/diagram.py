"""Quantities along a branch, against the constant that varies. Like any picture it is drawn in floating point."""

from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import groupby
from typing import Any

import numpy as np
from numpy.polynomial import Chebyshev

from ...kernel.interface.method import Quantity
from ...kernel.interface.segments import Place
from ...kernel.theorems.branch import BranchCertificate
from ..figures import Figure, label, new_figure, own_style
from ..interface import StretchIndex
from ..methods import account_of
from ..text import plain
from .shape import reporter_of, varied_symbol

NODES, POINTS = 7, 60  # on each segment: where a quantity is computed, and where it is drawn
_STYLES = "-", "--", "-.", (0, (3, 1, 1, 1, 1, 1))

Values = Callable[[BranchCertificate, Place, Sequence[Quantity]], list[float]]


def enclosed_values(certificate: BranchCertificate, place: Place, quantities: Sequence[Quantity]) -> list[float]:
    return [float((a + b) / 2) for a, b in certificate.solution(*place).enclose(quantities)]


def _interpolants(certificate: BranchCertificate, texts: Sequence[str], values: Values) -> list[list[Chebyshev]]:
    """Segments × quantities."""
    quantities = [certificate.method.quantity(certificate.problem, text) for text in texts]
    nodes = [Fraction(f"{x:.3f}") for x in np.cos(np.pi * np.arange(NODES) / (NODES - 1))]
    found = []
    for index in range(len(certificate.segments)):
        rows = [values(certificate, (index, x), quantities) for x in nodes]
        found.append([Chebyshev.fit(np.array(nodes, float), own, NODES - 1, (-1, 1)) for own in np.array(rows).T])
    return found


def _style(index: int | None, has_indices: bool, remark: Callable[[int], str]) -> dict[str, Any]:
    if index is None:
        return {"color": "0.45", "linestyle": ":", "label": "index not known"} if has_indices else {"color": "C0"}
    style, words = _STYLES[min(index, len(_STYLES) - 1)], f"Morse index {index}{remark(index)}"
    return {
        "color": f"C{(0, 3, 1, 2, 4)[index % 5]}",
        "linestyle": style,
        "label": words,
    }


def _places(certificate: BranchCertificate, indices: Sequence[StretchIndex]) -> list[Place]:
    evenly = ((i, Fraction(2 * k, POINTS) - 1) for i in range(len(certificate.segments)) for k in range(POINTS + 1))
    return sorted({*evenly, *(place for x in indices for place in (x.stretch.start, x.stretch.end))})


@own_style()
def draw_diagram(
    certificate: BranchCertificate,
    texts: Sequence[str],
    indices: Sequence[StretchIndex],
    remark: Callable[[int], str] = lambda _: "",
    values: Values = enclosed_values,
) -> Figure:
    """A panel for each quantity. Each stretch is drawn in the style of its Morse index, with a remark on that."""
    problem, known = certificate.problem, [x for x in indices if x.throughout and x.morse_index is not None]
    curves = _interpolants(certificate, [problem.branch.vary, *texts], values)

    def at(places: Sequence[Place], column: int) -> list[float]:
        return [curves[index][column](float(sigma)) for index, sigma in places]

    def index_at(place: Place) -> int | None:
        return next((x.morse_index for x in known if x.stretch.start <= place <= x.stretch.end), None)

    runs = [(index, list(run)) for index, run in groupby(_places(certificate, known), index_at)]
    folds = [(i, (x.start + x.end) / 2) for i, segment in enumerate(certificate.segments) for x in segment.folds]
    figure = new_figure(account_of(certificate).label(), (6, 1.2 + 2.8 * len(texts)))
    panels = figure.subplots(len(texts), sharex=True, squeeze=False)[:, 0]
    for column, (axes, text) in enumerate(zip(panels, texts, strict=True), 1):
        for index, run in runs:
            if len(run) > 1:
                axes.plot(at(run, 0), at(run, column), linewidth=1.8, **_style(index, bool(known), remark))
        if folds:
            axes.plot(at(folds, 0), at(folds, column), "ko", markersize=5, label="fold")
        axes.set_ylabel(label(plain(reporter_of(certificate).quantity_name(problem, text)), 36), parse_math=False)
        axes.grid(alpha=0.3)
    panels[-1].set_xlabel(plain(varied_symbol(certificate)), parse_math=False)
    handles = {name: handle for handle, name in zip(*panels[0].get_legend_handles_labels(), strict=True)}
    if handles:
        panels[0].legend(handles.values(), handles)
    return figure
