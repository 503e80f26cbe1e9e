"""The picture of ū for a problem on ℝ^d. It is computed in floating point, and proves nothing."""

from fractions import Fraction

import numpy as np

from ...kernel.errors import BadInput, NotProved
from ...kernel.theorems.certificate import Certificate
from ..equation import on_half_line, profile_name, radius_name
from ..figures import Figure, new_figure, own_style
from ..in_space.labels import problem_label
from ..latex import math_source
from .plots import POINTS, VISIBLE, approx_values
from .theorem import admitted, barred


def _reported(certificate: Certificate, name: str, r: np.ndarray, floor: float = 0.0) -> np.ndarray:
    """The profile that `eval` encloses, and NaN where the ODE's function is below the floor."""
    problem = certificate.problem
    try:
        with np.errstate(all="ignore"):
            values = approx_values(problem, admitted(certificate), name, r).real
    except (OverflowError, ZeroDivisionError, NotProved):
        raise BadInput("the approximate profile is too large to draw, or is not defined") from None
    rate = float(problem.reduction.rate) * (problem.equation != "schrodinger")
    return np.where(np.abs(values) >= floor, values, np.nan) * np.exp(-rate * r**2 / 4)


@own_style()
def draw(certificate: Certificate, kind: str | None, extent: float | None, log: bool, names: list[str]) -> Figure:
    if kind not in (None, "radial"):
        raise BadInput(f"--kind {kind} does not suit the method ode: expected radial")
    problem, r = certificate.problem, np.linspace(0, float(admitted(certificate).tail.radius), POINTS)[1:]
    if extent is None:
        sizes = [np.abs(_reported(certificate, name, r)) for name in names]
        extent = max(r[size >= VISIBLE * (not log) * size.max()].max(initial=r[0]) for size in sizes)
    r, is_line = extent * np.linspace(0, 1, POINTS)[1:] ** 1.5, problem.d == 1 and not on_half_line(problem)
    figure = new_figure(problem_label(problem))
    axes = figure.add_subplot(xlabel=f"${radius_name(problem)}$", xlim=(-extent * is_line, extent))
    if log:
        axes.set_yscale("log", nonpositive="mask")
    else:
        axes.axhline(0, color="0.5", linewidth=0.6)
    for name in names:
        # Below δ, ū may have nothing to do with the solution.
        x, u = r, _reported(certificate, name, r, log * float(min(certificate.delta_min, Fraction(1, 1000))))
        if is_line:
            x, u = np.append(-r[::-1], r), np.append(u[::-1] * (-1 if problem.classes[name].odd else 1), u)
        symbol = barred(profile_name(problem, name)).replace("ū", "u\u0304")
        axes.plot(x, np.abs(u) if log else u, label=f"${math_source(f'|{symbol}|' if log else symbol)}$")
    if len(names) > 1:
        axes.legend()
    else:
        axes.set_ylabel(axes.get_legend_handles_labels()[1][0])
    axes.grid(alpha=0.3)
    return figure
