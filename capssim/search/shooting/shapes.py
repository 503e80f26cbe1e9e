"""Curves that solve nothing, but look like a solution, for problems where shots from the origin do not find one."""

from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from .trajectories import Curve, FloatOde

_HEIGHTS, _WIDTHS = (1, 3, 9, 1 / 3), (1, 2, 1 / 2)  # against the starts, and half the length of the tail
_POINTS = 400
_WIDE = 3  # lengths of the tail. A plateau that is narrower is within reach of a shot


def _curve(radii: np.ndarray, values: np.ndarray, constants: np.ndarray) -> Curve:
    return Curve(radii, np.vstack([values, np.gradient(values, radii, axis=1, edge_order=2)]), constants)


def blends(system: FloatOde, start: np.ndarray, heights: Sequence[int]) -> Iterator[Curve]:
    """The first term of the origin, blended into that of the tail. `heights` are the constants that may be scaled."""
    for width, height in product(_WIDTHS, _HEIGHTS if heights else (1,)):
        constants, width = start.copy(), width * system.length / 2
        constants[list(heights)] *= height
        radii = np.geomspace(system.first_radius(constants), 4 * width, _POINTS)
        near, far = (end.at_limit(radii, constants)[: system.n] for end in (system.origin, system.tail))
        # The tail's term may have a pole at 0, which its share must outweigh.
        pole = np.diff(np.log(abs(far[:, :2] / near[:, :2]))) / np.log(radii[0] / radii[1])
        share = np.tanh(radii / width) ** 2
        values = near * (1 - share) + far * share ** (1 + np.nan_to_num(pole, posinf=0).clip(0) / 2)
        yield _curve(radii, values, constants)


def plateaus(system: FloatOde, start: np.ndarray, heights: Sequence[int]) -> Iterator[Curve]:
    """Thomas and Fermi's profile, if it is wide: at each radius, the least u > 0 above which u″ turns positive.

    A shot leaves such a plateau too fast for float64 to follow it.
    """
    if system.n > 1 or not system.tail_plan.equation.fast:
        return
    radii, levels = system.length * np.geomspace(1e-2, 1e2, _POINTS), np.geomspace(1e-8, 1e8, 4 * _POINTS)[:, None]
    sides = system.sides[0]([radii, *start, levels, 0.0]) + 0 * radii * levels
    turns = (sides[:-1] < 0) & (sides[1:] >= 0)
    profile = np.where(turns.any(axis=0), levels[turns.argmax(axis=0), 0], 0)
    if profile[-1] or (edge := radii[profile > 0].max(initial=0)) < _WIDE * system.length:
        return
    from scipy.ndimage import gaussian_filter1d

    even = np.linspace(0, 1.25 * edge, _POINTS)
    smooth = gaussian_filter1d(np.interp(even, radii, profile), _POINTS / 80, mode="nearest")
    constants = start.copy()
    constants[list(heights)] = smooth.max()
    radii = np.append(np.geomspace(system.first_radius(constants), even[1], 20, endpoint=False), even[1:])
    yield _curve(radii, np.interp(radii, even, smooth)[None], constants)
