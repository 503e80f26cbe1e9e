"""The kinds of picture of ū."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from math import log10
from typing import Any

import numpy as np

from ...inputs.points import chosen_components
from ...kernel.errors import BadInput, InvalidCertificate, NotProved
from ...kernel.spectral.problem import Problem
from ...kernel.theorems.certificate import Certificate, check_admissible
from ..equation import on_half_line, profile_name, radius_name, unknown
from ..figures import Figure, MaxNLocator, new_figure, own_style
from ..in_space.labels import problem_label
from ..latex import math_source
from .sampling import (
    VISIBLE,
    ApproxProfile,
    approx_complex_values,
    approx_eigenbasis_coefficients,
    approx_extent,
    component_of,
)

COLOURS = "RdBu_r"
LOG_KINDS = ("radial", "contour", "slices", "coefficients")
SHALLOWEST_TAIL, DEEPEST_TAIL = Fraction(1, 1000), 1e-30


@dataclass(frozen=True)
class _Picture:
    """With a `floor`, the scale is logarithmic, down to that part of the peak."""

    profiles: Sequence[ApproxProfile]
    extent: float
    floor: float | None

    @property
    def problem(self) -> Problem:
        return self.profiles[0].problem

    def label(self, profile: ApproxProfile) -> str:
        symbol = _barred(profile_name(self.problem, profile.name))
        return f"${symbol}$" if self.floor is None else f"$|{symbol}|$"

    def panels(self, size: tuple[float, float], columns: int = 1, **options: Any) -> tuple[Figure, list[Any]]:
        """A row of `columns` axes for each component. Single axes stand side by side, two in a row."""
        count = len(self.profiles)
        rows, across = (count, columns) if columns > 1 else ((count + 1) // 2, min(count, 2))
        figure = new_figure(problem_label(self.problem), (size[0] * across / columns, size[1] * rows))
        return figure, [figure.add_subplot(rows, across, i + 1, **options) for i in range(count * columns)]


def kinds_for(problem: Problem, names: Sequence[str] = ()) -> list[str]:
    """For these components, by default all. The default kind comes first."""
    if problem.is_complex:
        return ["density", "coefficients"]
    classes = [problem.classes[name] for name in names or problem.names]
    is_curve = problem.d == 1 or all(subspace.is_single for subspace in classes)
    spatial = {2: ["surface", "contour"], 3: ["slices"]}.get(problem.d, [])
    return [*["radial"] * is_curve, *spatial, *["phase"] * any(own.winding for own in classes), "coefficients"]


@own_style()
def draw(
    certificate: Certificate,
    kind: str | None = None,
    extent: float | None = None,
    log: bool = False,
    component: str | None = None,
) -> Figure:
    try:  # nothing else has held this ū to its class and to the limits on size
        check_admissible(certificate.problem, certificate.approximation, certificate.settings)
    except (BadInput, NotProved) as error:
        raise InvalidCertificate(str(error)) from None
    names = chosen_components(certificate.problem, component)
    kinds = [kind for kind in kinds_for(certificate.problem, names) if kind in LOG_KINDS or not log]
    kind = kind or kinds[0]
    kind = "density" if kind == "phase" and "density" in kinds else kind  # one figure shows both
    if kind not in kinds:
        raise BadInput(f"--kind {kind} does not suit this profile{' with --log' * log}: expected {' or '.join(kinds)}")
    if kind == "coefficients":
        return _coefficients(certificate, names)
    names = certificate.problem.names if certificate.problem.is_complex else names
    # Below δ, the tail of ū may have nothing to do with that of the solution.
    floor = max(float(min(certificate.delta_min, SHALLOWEST_TAIL)), DEEPEST_TAIL) if log else None
    with np.errstate(all="ignore"):
        extent = extent or max(approx_extent(certificate, name, floor or VISIBLE) for name in names)
        # The corners of a square or a cube lie further out than its sides.
        reach = extent * np.sqrt({"contour": 2, "density": 2, "phase": 2, "slices": 3}.get(kind, 1))
        profiles = [ApproxProfile(certificate, reach, name) for name in names]
    if not all(np.isfinite(factor).all() for profile in profiles for factor in profile.factors.values()):
        raise BadInput("the approximate profile is too large to draw")
    return _SPATIAL[kind](_Picture(profiles, extent, floor))


def _barred(symbol: str) -> str:
    return math_source(symbol if symbol.startswith("«") else f"{symbol[0]}\u0304{symbol[1:]}")


def _radial(picture: _Picture) -> Figure:
    problem, x, profiles = picture.problem, picture.profiles[0].radii, picture.profiles
    if problem.d == 1 and not on_half_line(problem):
        x = np.concatenate([-x[:0:-1], x])
    figure = new_figure(problem_label(problem))
    axes = figure.add_subplot(xlabel=f"${radius_name(problem)}$", xlim=(x[0], picture.extent))
    if picture.floor is None:
        axes.axhline(0, color="0.5", linewidth=0.6)
    else:
        axes.set_yscale("log", nonpositive="mask")
    for profile in profiles:
        values = profile.at(x)
        axes.plot(x, values if picture.floor is None else np.abs(values), label=picture.label(profile))
    if len(profiles) > 1:
        axes.legend()
    else:
        axes.set_ylabel(picture.label(profiles[0]))
    axes.grid(alpha=0.3)
    return figure


def _height(*values: np.ndarray) -> float:
    """The colours are symmetric about 0, so that white is the nodal set."""
    return max(float(np.abs(part).max()) for part in values) or 1.0


def _surface(picture: _Picture) -> Figure:
    radii, angles = np.meshgrid(picture.extent * np.linspace(0, 1, 60) ** 1.3, np.linspace(0, 2 * np.pi, 121))
    x, y = radii * np.cos(angles), radii * np.sin(angles)
    figure, panels = picture.panels((5.4, 4.4), projection="3d", xlabel="$x_1$", ylabel="$x_2$")
    for axes, profile in zip(panels, picture.profiles, strict=True):
        top = _height(values := profile.at(x, y))
        axes.plot_surface(
            x, y, values, rstride=1, cstride=1, cmap="coolwarm", vmin=-top, vmax=top, linewidth=0, antialiased=False,
            rasterized=True,
        )  # fmt: skip
        if len(panels) > 1:  # the label of a third axis would fall under the next panel
            axes.set_title(picture.label(profile))
        else:
            axes.set_zlabel(picture.label(profile))
        axes.view_init(22, -70)
        for axis in (axes.xaxis, axes.yaxis, axes.zaxis):
            axis.set_major_locator(MaxNLocator(5))
    return figure


def _square(extent: float, count: int) -> tuple[np.ndarray, ...]:
    return tuple(np.meshgrid(*[np.linspace(-extent, extent, count)] * 2))


def _filled(picture: _Picture, profile: ApproxProfile, row: list[Any], planes: list[np.ndarray]) -> None:
    """Contours over the square in each of the axes, with one colour bar."""
    x, y = _square(picture.extent, len(planes[0]))
    top, floor, label = _height(*planes), picture.floor, picture.label(profile)
    for axes, values in zip(row, planes, strict=True):
        axes.set_aspect("equal")
        if floor is None:
            # An odd number of bands puts 0 inside one, and keeps rounding noise from showing as a change of sign.
            bands = axes.contourf(x, y, values, levels=np.linspace(-top, top, 26), cmap=COLOURS)
        else:
            levels = np.linspace(log10(floor * top), log10(top), 26)
            bands = axes.contourf(x, y, np.log10(np.abs(values) + floor * top / 10), levels=levels, extend="min")
    label = label if floor is None else rf"$\log_{{10}}$ {label}"
    ticks = MaxNLocator(7, symmetric=True) if floor is None else MaxNLocator(7, integer=True, prune="both")
    row[0].figure.colorbar(bands, ax=row, label=label, ticks=ticks)


def _contour(picture: _Picture) -> Figure:
    figure, panels = picture.panels((5.4, 4.4), xlabel="$x_1$", ylabel="$x_2$")
    for axes, profile in zip(panels, picture.profiles, strict=True):
        _filled(picture, profile, [axes], [profile.at(*_square(picture.extent, 201))])
    return figure


def _peak(profile: ApproxProfile, extent: float) -> list[float]:
    """Of |ū|. Along an axis that the class reflects, the positive side will do."""
    group, half, whole = profile.subspace.group, np.linspace(0, extent, 21), np.linspace(-extent, extent, 41)
    across = whole if group.fold == 1 else half
    grid = np.meshgrid(across, across, half if group.flat else whole)
    sizes = np.abs(profile.at(*grid))
    return [round(float(coordinate.flat[sizes.argmax()]), 2) + 0.0 for coordinate in grid]


def _slices(picture: _Picture) -> Figure:
    """Three planes through a peak of |ū|: on the coordinate planes an odd profile would vanish."""
    figure, panels = picture.panels((10.5, 3.4), columns=3)
    across, up = _square(picture.extent, 101)
    for index, profile in enumerate(picture.profiles):
        row, peak, planes = panels[3 * index : 3 * index + 3], _peak(profile, picture.extent), []
        if profile.subspace.winding:  # through the core of a vortex line
            peak = [0.0, 0.0, peak[2]]
        for axes, fixed in zip(row, (2, 1, 0), strict=True):
            coordinates = [across, up]
            coordinates.insert(fixed, np.full_like(across, peak[fixed]))
            planes.append(profile.at(*coordinates))
            first, second = (f"$x_{i + 1}$" for i in range(3) if i != fixed)
            axes.set(xlabel=first, ylabel=second, title=f"$x_{fixed + 1} = {peak[fixed]:g}$")
        _filled(picture, profile, row, planes)
    return figure


def _phase(picture: _Picture) -> Figure:
    """The hue is the argument of g·e^{ilθ}, and it fades with the modulus. In space, this is the plane x₃ = 0."""
    x, y = _square(picture.extent, 301)
    figure, panels = picture.panels((5.4, 4.4), xlabel="$x_1$", ylabel="$x_2$")
    for axes, profile in zip(panels, picture.profiles, strict=True):
        values = profile.at(x, y) * np.exp(1j * profile.subspace.winding * np.arctan2(y, x))
        axes.set_title("$x_3 = 0$" * (picture.problem.d == 3))
        _hues(axes, values, picture.extent, _barred(unknown(picture.problem, profile.name)))
    return figure


def _hues(axes: Any, values: np.ndarray, extent: float, symbol: str) -> None:
    image = axes.imshow(
        np.angle(values), alpha=np.abs(values) / _height(values), cmap="hsv", vmin=-np.pi, vmax=np.pi,
        origin="lower", extent=[-extent, extent] * 2, interpolation="nearest",
    )  # fmt: skip
    bar = axes.figure.colorbar(image, ax=axes, label=f"phase of ${symbol}$, fading with $|{symbol}|$")
    bar.set_ticks([-np.pi, 0, np.pi], labels=[r"$-\pi$", "0", r"$\pi$"])


def _density(picture: _Picture) -> Figure:
    """Of a complex ψ, with its phase beside it."""
    values, symbol = approx_complex_values(picture.profiles, *_square(picture.extent, 301)), _barred("ψ")
    figure = new_figure(problem_label(picture.problem), (10.5, 4.4))
    left, right = (figure.add_subplot(1, 2, i, xlabel="$x_1$", ylabel="$x_2$") for i in (1, 2))
    image = left.imshow(np.abs(values) ** 2, vmin=0, origin="lower", extent=(-picture.extent, picture.extent) * 2)
    figure.colorbar(image, ax=left, label=f"density $|{symbol}|^2$")
    _hues(right, values, picture.extent, symbol)
    return figure


def _coefficients(certificate: Certificate, names: Sequence[str]) -> Figure:
    problem = certificate.problem
    figure = new_figure(problem_label(problem), (6, 4 if len(names) == 1 else 3 * len(names)))
    for index, name in enumerate(names, 1):
        title = f"${_barred(unknown(problem, name))}$" if len(problem.names) > 1 else ""
        _decay(figure.add_subplot(len(names), 1, index, xlabel="level $m + l/2$", title=title), certificate, name)
    return figure


def _decay(axes: Any, certificate: Certificate, name: str) -> None:
    """Logarithms are taken of the exact numbers, which may lie far below the range of float64."""
    approximation = component_of(certificate, name)
    if certificate.problem.has_kink:  # its own modes are not orthogonal, and their coefficients do not decay
        coefficients, basis = approx_eigenbasis_coefficients(certificate, name), " in the eigenbasis of $L$"
    else:
        coefficients = approximation.coefficients
        basis = rf" of $\bar{{U}}$, where $\bar{{\varphi}} = \bar{{U}}^{{{approximation.power}}}$"
        basis = basis if approximation.power > 1 else ""
    nonzero = {mode: c for mode, c in coefficients.items() if c}
    levels = [mode.m + mode.l / 2 for mode in nonzero]
    sizes = [log10(abs(c.numerator)) - log10(c.denominator) for c in nonzero.values()]
    axes.set_ylabel(rf"$\log_{{10}}$ |coefficient|{basis}")
    axes.grid(alpha=0.3)
    if certificate.problem.classes[name].is_single:
        axes.scatter(levels, sizes, s=6)
    else:
        axes.figure.colorbar(
            axes.scatter(levels, sizes, s=6, c=[mode.l for mode in nonzero]), label="angular degree $l$"
        )


_SPATIAL: dict[str, Callable[[_Picture], Figure]] = {
    "radial": _radial,
    "surface": _surface,
    "contour": _contour,
    "slices": _slices,
    "phase": _phase,
    "density": _density,
}
