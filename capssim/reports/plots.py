"""The kinds of picture of ū."""

from collections.abc import Callable
from math import log10
from typing import Any

import numpy as np

from ..kernel.bounds.admissible import check_admissible
from ..kernel.errors import BadInput, InvalidCertificate, NotProved
from ..kernel.statement.problem import Problem
from ..kernel.theorems.certificate import Certificate
from .equation import on_half_line, profile_name, radius_name
from .figures import Figure, MaxNLocator, new_figure, own_style
from .sampling import ApproxProfile, approx_eigenbasis_coefficients, approx_extent
from .summary import problem_label

COLOURS = "RdBu_r"
_SYMBOLS = {"u": r"$\bar{u}$", "φ": r"$\bar{\varphi}$", "g": r"$\bar{g}$"}


def kinds_for(problem: Problem) -> list[str]:
    """The default comes first."""
    spatial = {2: ["surface", "contour"], 3: ["slices"]}.get(problem.d, [])
    return [*["radial"] * problem.subspace.is_single, *spatial, "coefficients"]


@own_style()
def draw(certificate: Certificate, kind: str | None = None, extent: float | None = None) -> Figure:
    try:  # nothing else has held this ū to its class and to the limits on size
        check_admissible(certificate.problem, certificate.approximation, certificate.settings)
    except (BadInput, NotProved) as error:
        raise InvalidCertificate(str(error)) from None
    kinds = kinds_for(certificate.problem)
    kind = kind or kinds[0]
    if kind not in kinds:
        raise BadInput(f"--kind {kind} does not suit this profile: expected {' or '.join(kinds)}")
    if kind == "coefficients":
        return _coefficients(certificate)
    with np.errstate(all="ignore"):
        extent = extent or approx_extent(certificate)
        # The corners of a square or a cube lie further out than its sides.
        reach = extent * np.sqrt({"contour": 2, "slices": 3}.get(kind, 1))
        profile = ApproxProfile(certificate, reach)
    if not all(np.isfinite(factor).all() for factor in profile.factors.values()):
        raise BadInput("the approximate profile is too large to draw")
    return _SPATIAL[kind](profile, extent)


def _symbol(problem: Problem) -> str:
    return _SYMBOLS[profile_name(problem)]


def _radial(profile: ApproxProfile, extent: float) -> Figure:
    problem, x = profile.problem, profile.radii
    if problem.d == 1 and not on_half_line(problem):
        x = np.concatenate([-x[:0:-1], x])
    figure = new_figure(problem_label(problem))
    axes = figure.add_subplot(xlabel=f"${radius_name(problem)}$", ylabel=_symbol(problem), xlim=(x[0], extent))
    axes.axhline(0, color="0.5", linewidth=0.6)
    axes.plot(x, profile.at(x))
    axes.grid(alpha=0.3)
    return figure


def _height(*values: np.ndarray) -> float:
    """The colours are symmetric about 0, so that white is the nodal set."""
    return max(float(np.abs(part).max()) for part in values) or 1.0


def _surface(profile: ApproxProfile, extent: float) -> Figure:
    radii, angles = np.meshgrid(extent * np.linspace(0, 1, 60) ** 1.3, np.linspace(0, 2 * np.pi, 121))
    x, y = radii * np.cos(angles), radii * np.sin(angles)
    values = profile.at(x, y)
    figure, top = new_figure(problem_label(profile.problem), (5.4, 4.4)), _height(values)
    axes: Any = figure.add_subplot(projection="3d", xlabel="$x_1$", ylabel="$x_2$", zlabel=_symbol(profile.problem))
    axes.plot_surface(
        x, y, values, rstride=1, cstride=1, cmap="coolwarm", vmin=-top, vmax=top, linewidth=0, antialiased=False,
        rasterized=True,
    )  # fmt: skip
    axes.view_init(22, -70)
    for axis in (axes.xaxis, axes.yaxis, axes.zaxis):
        axis.set_major_locator(MaxNLocator(5))
    return figure


def _square(extent: float, count: int) -> tuple[np.ndarray, ...]:
    return tuple(np.meshgrid(*[np.linspace(-extent, extent, count)] * 2))


def _filled(axes: Any, x: np.ndarray, y: np.ndarray, values: np.ndarray, top: float) -> Any:
    axes.set_aspect("equal")
    # An odd number of bands puts 0 inside one, and keeps rounding noise from showing as a change of sign.
    return axes.contourf(x, y, values, levels=np.linspace(-top, top, 26), cmap=COLOURS)


def _contour(profile: ApproxProfile, extent: float) -> Figure:
    x, y = _square(extent, 201)
    values, figure = profile.at(x, y), new_figure(problem_label(profile.problem), (5.4, 4.4))
    bands = _filled(figure.add_subplot(xlabel="$x_1$", ylabel="$x_2$"), x, y, values, _height(values))
    figure.colorbar(bands, label=_symbol(profile.problem), ticks=MaxNLocator(7, symmetric=True))
    return figure


def _slices(profile: ApproxProfile, extent: float) -> Figure:
    """Three planes through a peak of |ū|: on the coordinate planes an odd profile would vanish."""
    octant = np.meshgrid(*[np.linspace(0, extent, 21)] * 3)
    sizes = np.abs(profile.at(*octant))
    peak = [round(float(coordinate.flat[sizes.argmax()]), 2) for coordinate in octant]
    across, up = _square(extent, 101)
    planes = []
    for fixed in (2, 1, 0):
        coordinates = [across, up]
        coordinates.insert(fixed, np.full_like(across, peak[fixed]))
        planes.append((fixed, profile.at(*coordinates)))
    figure, top = new_figure(problem_label(profile.problem), (10.5, 3.4)), _height(*(values for _, values in planes))
    for axes, (fixed, values) in zip(figure.subplots(1, 3), planes, strict=True):
        first, second = (f"$x_{i + 1}$" for i in range(3) if i != fixed)
        axes.set(xlabel=first, ylabel=second, title=f"$x_{fixed + 1} = {peak[fixed]:g}$")
        bands = _filled(axes, across, up, values, top)
    figure.colorbar(bands, ax=figure.axes, label=_symbol(profile.problem), ticks=MaxNLocator(7, symmetric=True))
    return figure


def _coefficients(certificate: Certificate) -> Figure:
    """Logarithms are taken of the exact numbers, which may lie far below the range of float64."""
    approximation = certificate.approximation
    if certificate.problem.has_kink:  # its own modes are not orthogonal, and their coefficients do not decay
        coefficients, basis = approx_eigenbasis_coefficients(certificate), " in the eigenbasis of $L$"
    else:
        coefficients = approximation.coefficients
        basis = rf" of $\bar{{U}}$, where $\bar{{\varphi}} = \bar{{U}}^{{{approximation.power}}}$"
        basis = basis if approximation.power > 1 else ""
    nonzero = {mode: c for mode, c in coefficients.items() if c}
    levels = [mode.m + mode.l / 2 for mode in nonzero]
    sizes = [log10(abs(c.numerator)) - log10(c.denominator) for c in nonzero.values()]
    degrees = [mode.l for mode in nonzero]
    figure = new_figure(problem_label(certificate.problem))
    axes = figure.add_subplot(xlabel="level $m + l/2$", ylabel=rf"$\log_{{10}}$ |coefficient|{basis}")
    axes.grid(alpha=0.3)
    if certificate.problem.subspace.is_single:
        axes.scatter(levels, sizes, s=6)
    else:
        figure.colorbar(axes.scatter(levels, sizes, s=6, c=degrees), label="angular degree $l$")
    return figure


_SPATIAL: dict[str, Callable[[ApproxProfile, float], Figure]] = {
    "radial": _radial,
    "surface": _surface,
    "contour": _contour,
    "slices": _slices,
}
