"""The picture of ū, with its tail. It is computed in floating point, and proves nothing."""

from fractions import Fraction
from typing import Any

import numpy as np
from numpy.polynomial.polynomial import polyval

from ...kernel.arithmetic.balls import ball, working_precision
from ...kernel.errors import BadInput, NotProved
from ...kernel.shooting.equation.complex_parts import real_and_imaginary
from ...kernel.shooting.equation.identities import log_coefficient
from ...kernel.shooting.problem import OdeProblem, ShootingProblem
from ...kernel.shooting.profile import Polynomials, Profile
from ...kernel.shooting.series.numbers import Numbers
from ...kernel.statement.expression import Expr, Power, R, call, expr, of
from ...kernel.theorems.certificate import Certificate
from ..figures import Figure, new_figure, own_style
from ..latex import math_source
from .notation import notation_of
from .statement import problem_label
from .theorem import admitted, barred

POINTS = 2000
VISIBLE = 1e-3  # of the peak
DECADES = 2  # of an algebraic tail, on logarithmic axes


def approx_values(problem: ShootingProblem, profile: Profile, name: str, r: np.ndarray) -> np.ndarray:
    """Of a component of ū at radii above 0, as complex numbers."""
    ode = problem.radial
    with working_precision():
        numbers = Numbers(dict(zip(ode.constants, map(ball, profile.constants), strict=True)), 64)
    rows = [list(ode.sides).index(part) for part in ode.parts[name]]

    def constant(formula: Expr) -> complex:
        x, y = (float(numbers(part)) for part in real_and_imaginary(formula))
        return complex(x, y)

    def polynomial(polynomials: Polynomials, tau: np.ndarray) -> Any:
        return sum(
            unit * polyval(tau, list(map(float, polynomials[i]))) for i, unit in zip(rows, (1, 1j), strict=False)
        )

    nodes = np.array(list(map(float, profile.nodes)))
    values, pieces = np.zeros(len(r), complex), np.searchsorted(nodes, r)
    for index, step in enumerate(profile.steps, 1):
        (left, right), inside = nodes[index - 1 : index + 1], pieces == index
        values[inside] = polynomial(step.polynomials, (2 * r[inside] - left - right) / (right - left))
    for own, series, inside in (
        (ode.origin[name], profile.origin, pieces == 0),
        (ode.tail[name], profile.tail, pieces == len(nodes)),
    ):
        if own is not None:
            x = r[inside]
            v = polynomial(series.polynomials, (x / float(series.radius)) ** float(series.power))
            values[inside] = x ** constant(own.exponent) * v
            b = log_coefficient(own.offset)
            values[inside] += constant(b) * np.log(x) if b else 0
            for term in (own.offset - b * call("log", of(R))).terms:
                k = next(iter(term)).exponent(R)
                values[inside] += constant(term * of(R, Power(-k))) * x ** constant(expr(k))
    return values


def _radii(certificate: Certificate, names: list[str], extent: float | None, log: bool, has_series: bool) -> np.ndarray:
    problem, profile = certificate.problem, certificate.approximation
    last = float(profile.tail.radius)
    if log and has_series:
        end = extent or last * 10**DECADES
        return np.geomspace(min(float(profile.origin.radius), end) / 10, end, POINTS)
    if extent is None and not has_series and not log:
        r = np.linspace(0, last, POINTS)[1:]
        sizes = [np.abs(approx_values(problem, profile, name, r)) for name in names]
        extent = max(r[size >= VISIBLE * size.max()].max(initial=r[0]) for size in sizes)
    return (extent or last * (1.25 if has_series else 1)) * np.linspace(0, 1, POINTS)[1:] ** 1.5


def _curves(problem: OdeProblem, name: str, parts: list[str], u: np.ndarray, log: bool) -> dict[str, np.ndarray]:
    symbol, own = barred(notation_of(problem).field(name)).replace("ū", "u\u0304"), problem.radial.parts[name]
    if len(own) == 1:
        return {f"|{symbol}|": np.abs(u)} if log else {symbol: u.real}
    found = {f"|{symbol}|": np.abs(u)} if set(own) <= set(parts) else {}
    for part, word, values in zip(own, ("«Re»", "«Im»"), (u.real, u.imag), strict=True):
        if part in parts and not (log and set(own) <= set(parts)):
            found |= {f"|{word} {symbol}|": np.abs(values)} if log else {f"{word} {symbol}": values}
    return found


@own_style()
def draw(certificate: Certificate, kind: str | None, extent: float | None, log: bool, parts: list[str]) -> Figure:
    if kind not in (None, "radial"):
        raise BadInput(f"--kind {kind} does not suit this profile: expected radial")
    problem, profile = certificate.problem, admitted(certificate)
    names = [name for name, own in problem.radial.parts.items() if set(own) & set(parts)]
    has_series = any(problem.radial.tail[name] for name in names)
    try:
        with np.errstate(all="ignore"):
            r = _radii(certificate, names, extent, log, has_series)
            values = {name: approx_values(problem, profile, name, r) for name in names}
    except (OverflowError, ZeroDivisionError, NotProved):
        raise BadInput("the approximate profile is too large to draw, or is not defined") from None
    figure = new_figure(problem_label(problem))
    axes = figure.add_subplot(xlabel="$r$", xscale="log" if log and has_series else "linear")
    axes.set_xlim(r[0] if log and has_series else 0, r[-1])
    if log:
        axes.set_yscale("log", nonpositive="mask")
    else:
        axes.axhline(0, color="0.5", linewidth=0.6)
    for name, u in values.items():
        if log and problem.radial.tail[name] is None:  # below δ, ū may have nothing to do with the solution
            u = np.where(np.abs(u) > float(min(certificate.delta_min, Fraction(1, 1000))), u, np.nan)
        for symbol, curve in _curves(problem, name, parts, u, log).items():
            axes.plot(r, curve, label=f"${math_source(symbol)}$")
    labels = axes.get_legend_handles_labels()[1]
    if len(labels) == 1:
        axes.set_ylabel(labels[0])
    if has_series and r[-1] > profile.tail.radius:
        axes.axvspan(float(profile.tail.radius), r[-1], color="0.92", zorder=0, label="the series of the tail")
    if len(axes.get_legend_handles_labels()[1]) > 1:
        axes.legend()
    axes.grid(alpha=0.3)
    return figure
