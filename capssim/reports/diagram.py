"""Quantities, or the norm, against the parameter of a sweep: points only, since nothing is proved between them."""

from collections.abc import Collection, Sequence
from fractions import Fraction
from math import log10
from typing import Any

from ..inputs.config import FORMULA_KEYS
from ..inputs.request import Request
from ..inputs.sweep import Sweep
from ..kernel.statement.evaluation import Ranges
from ..storage.checking import Checked
from .figures import Figure, label, new_figure, own_style
from .methods import reporter_for
from .summary import CAVEAT
from .text import plain

_LARGEST = 10**300


@own_style()
def sweep_diagram(
    sweep: Sweep, proofs: Sequence[Checked | None], undecided: Collection[int] = (), quantities: Sequence[str] = ()
) -> Figure:
    """A panel for each quantity. `undecided` are the positions of the values on which there is no verdict."""
    request, count = sweep.requests[0], max(len(quantities), 1)
    figure = new_figure(CAVEAT, (6, 1.6 + 2.4 * count))
    panels = figure.subplots(count, sharex=True, squeeze=False)[:, 0]
    places = [_place(sweep, index) for index in range(len(proofs))]
    failed = [index for index, proof in enumerate(proofs) if proof is None and index not in undecided]
    texts: Sequence[str | None] = quantities or [None]
    for axes, text in zip(panels, texts, strict=True):
        axes.set_ylabel(label(_name(request, text), 36), parse_math=False)
        _mark_proved(axes, [(x, proof) for x, proof in zip(places, proofs, strict=True) if proof is not None], text)
        for indices, marker, status in ((failed, "rx", "not proved"), (undecided, "k+", "no verdict")):
            if xs := [places[index] for index in indices]:  # on the edge of the frame, because they have no height
                axes.plot(xs, [0] * len(xs), marker, transform=axes.get_xaxis_transform(), clip_on=False, label=status)
        axes.grid(alpha=0.3)
    if _varies_formula(sweep):
        ticks = [label(str(f), 28) for f in sweep.values]
        panels[-1].set_xticks(places, ticks, rotation=30, ha="right", parse_math=False)
    panels[-1].set_xlabel("log₁₀ of the δ wanted" if _varies_delta(sweep) else _name(request, sweep.parameter))
    panels[0].legend()
    return figure


def _name(request: Request, text: str | None) -> str:
    reporter = reporter_for(request.method, request.problem)
    if text is None:
        return reporter.norm_name(request.problem)
    # Any other stays as it was typed: as it is understood, it may hold the value of the parameter at one point.
    return plain(reporter.constant_name(request.problem, text)) if text.isidentifier() else text


def _mark_proved(axes: Any, points: list[tuple[float, Checked]], text: str | None) -> None:
    bounds = [
        (x, *((proof.certificate.norm_lower, proof.certificate.norm_upper) if text is None else proof.quantities[text]))
        for x, proof in points
        if (proof.certificate.norm_lower is not None if text is None else text in proof.quantities)
    ]
    rows = [
        (x, float((low + high) / 2), float((high - low) / 2)) for x, low, high in bounds if max(-low, high) < _LARGEST
    ]
    if points:
        axes.errorbar(*([row[i] for row in rows] for i in range(3)), fmt="o", markersize=4, label="proved")


def _varies_formula(sweep: Sweep) -> bool:
    constants = sweep.requests[0].problem.constants
    return sweep.parameter.partition("_")[0] in FORMULA_KEYS and sweep.parameter not in constants


def _varies_delta(sweep: Sweep) -> bool:
    return sweep.parameter == "delta" and "delta" not in sweep.requests[0].problem.constants


def _place(sweep: Sweep, index: int) -> float:
    value, problem = sweep.values[index], sweep.requests[index].problem
    if _varies_formula(sweep):
        return index
    if not isinstance(value, Fraction):
        return float(Ranges({})(problem.number(value, sweep.parameter)).high)
    return log10(value.numerator) - log10(value.denominator) if _varies_delta(sweep) else float(value)
