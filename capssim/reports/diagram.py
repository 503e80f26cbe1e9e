"""The norm against the parameter of a sweep: points only, since nothing is proved between them."""

from collections.abc import Collection, Sequence
from fractions import Fraction
from math import log10

from ..inputs.sweep import Sweep
from ..storage.checking import Checked
from .figures import Figure, label, new_figure, own_style
from .summary import CAVEAT

_AXIS_LABELS = {"omega": r"$\omega$", "epsilon": r"$\varepsilon$", "delta": r"$\log_{10}$ of the $\delta$ wanted"}


@own_style()
def sweep_diagram(sweep: Sweep, proofs: Sequence[Checked | None], undecided: Collection[int] = ()) -> Figure:
    """`undecided` are the positions of the values on which there is no verdict."""
    figure = new_figure(CAVEAT)
    axes = figure.add_subplot(
        xlabel=_AXIS_LABELS.get(sweep.parameter, sweep.parameter), ylabel=r"$\Vert u^\star\Vert$ in $H^2(\mu)$"
    )
    places = [_place(sweep, index) for index in range(len(proofs))]
    if sweep.parameter == "f":
        axes.set_xticks(places, [label(str(f), 28) for f in sweep.values], rotation=30, ha="right", parse_math=False)
    proved = [(x, proof.certificate) for x, proof in zip(places, proofs, strict=True) if proof is not None]
    if proved:
        middles = [float((c.norm_lower + c.norm_upper) / 2) for _, c in proved]
        radii = [float((c.norm_upper - c.norm_lower) / 2) for _, c in proved]
        axes.errorbar([x for x, _ in proved], middles, radii, fmt="o", markersize=4, label="proved")
    failed = [index for index, proof in enumerate(proofs) if proof is None and index not in undecided]
    for indices, marker, status in ((failed, "rx", "not proved"), (undecided, "k+", "no verdict")):
        if xs := [places[index] for index in indices]:  # on the edge of the frame, because they have no norm
            axes.plot(xs, [0] * len(xs), marker, transform=axes.get_xaxis_transform(), clip_on=False, label=status)
    axes.grid(alpha=0.3)
    axes.legend()
    return figure


def _place(sweep: Sweep, index: int) -> float:
    value = sweep.values[index]
    if not isinstance(value, Fraction):
        return index
    return log10(value.numerator) - log10(value.denominator) if sweep.parameter == "delta" else float(value)
