"""Curves ū(σ) in every class, with their fields in float64 at complex t and σ, from `oracle.py`."""

from dataclasses import dataclass
from fractions import Fraction as F

import numpy as np
import oracle
from numpy.polynomial.chebyshev import chebval
from numpy.polynomial.legendre import leggauss
from support import approximation

from capssim.kernel.spectral.panels import mesh as meshes
from capssim.kernel.statement.curve import Curve
from capssim.kernel.statement.expression import Symbol, of
from capssim.kernel.statement.subspaces import Symmetry, subspace_of
from capssim.kernel.statement.system import System

PHI, IMAGE = Symbol("field", "u"), Symbol("image", "u")
CHI = {axis: Symbol("field", "u", axis) for axis in (1, 2, 3)}
ELLIPSE = (4 * np.exp(1j * np.pi * np.arange(16) / 8) + np.exp(-1j * np.pi * np.arange(16) / 8) / 4) / 2


def phi():
    return of(PHI)


@dataclass(frozen=True)
class Shape:
    """`terms` has the coefficients of each T_k(σ), with the keys of `support.approximation`."""

    d: int
    symmetry: tuple
    terms: tuple
    scale: F = F(1)
    power: int = 1

    @property
    def subspace(self):
        return subspace_of(Symmetry(*self.symmetry), self.d)

    @property
    def system(self):
        return System({"u": self.subspace}, {})

    @property
    def curve(self):
        return Curve([approximation(term, self.scale, self.power) for term in self.terms])

    @property
    def symbols(self):
        axes = self.d if not self.subspace.is_single else 2 if self.symmetry[0] == "vortex" else 1
        return [PHI, IMAGE, *(CHI[axis + 1] for axis in range(axes))]

    def mesh(self, demands, top=None):
        return meshes.Mesh(self.system, self.curve, demands, top)

    def harmonic(self, l, k, polar, azimuth):
        """A vortex has no phase, and the half line's odd powers are even in x."""
        kind = self.symmetry[0]
        if self.d == 1:
            return np.cos(azimuth) ** (l == 1)
        if kind == "radial" or (kind, self.d) == ("vortex", 2):
            return np.ones_like(azimuth)
        order = l if self.d == 2 else abs(k)
        wave = 0.5**0.5 if kind == "vortex" else np.sin(order * azimuth) if k < 0 else np.cos(order * azimuth)
        return oracle.harmonic(self.d, l, abs(k), polar, 0 * azimuth) * wave

    def _field(self, term, symbol, r, polar, azimuth):
        roots, total, step = {}, 0, 1e-5
        for (l, k, m), c in approximation(term).coefficients.items():
            owner = (0, 0) if (self.d, l) == (1, 3) else (l, k)
            roots[owner] = roots.get(owner, 0) + float(c) * oracle.mode(self.d, l, m, r, float(self.scale))
        for (l, k), root in roots.items():
            jet = oracle.gaussian(1 / 2, r)
            for _ in range(self.power):
                jet = oracle._product(jet, root)
            y = self.harmonic(l, k, polar, azimuth)
            if not symbol.axis:
                total = total + np.outer(jet[0] if symbol == PHI else oracle.apply_l(self.d, l, jet, r), y)
                continue
            down, around = (
                (self.harmonic(l, k, polar + a, azimuth + b) - self.harmonic(l, k, polar - a, azimuth - b)) / (2 * step)
                for a, b in ((step, 0), (0, step))
            )
            around = self.symmetry[1] * y if self.symmetry[0] == "vortex" else around
            flat = [np.cos(azimuth), np.sin(azimuth), 0][symbol.axis - 1]
            outward = np.sin(polar) * flat + np.cos(polar) * (symbol.axis == 3)
            across = down * (np.cos(polar) * flat - np.sin(polar) * (symbol.axis == 3))
            across = across + around / np.sin(polar) * [-np.sin(azimuth), np.cos(azimuth), 0][symbol.axis - 1]
            total = total + np.outer(jet[1], y * outward) + np.outer(jet[0] / r, across)
        return total * np.exp(r**2 / 8)[:, None]

    def series(self, symbol, t, angles=None):
        """Terms × t × directions, which are by default the rays of a problem in one variable or some five others."""
        if angles is None and (self.d == 1 or self.subspace.is_single):
            azimuth = np.array([0, np.pi][: 1 + (self.symmetry[0] == "none")], float)
            angles = 0 * azimuth + np.pi / 2, azimuth
        elif angles is None:
            azimuth = np.arange(5) * 1.3 * (self.symmetry[0] != "vortex")
            angles = np.linspace(0.1, 2.8, 5) if self.d == 3 else np.full(5, np.pi / 2), azimuth
        return np.array([self._field(term, symbol, 2 * np.ravel(t), *angles) for term in self.terms])

    def field(self, symbol, t, sigma=0.0, angles=None):
        """t × directions, and × σ if that is an array."""
        return chebval(sigma, self.series(symbol, t, angles))


def angles_of(directions):
    pairs = [(np.arccos(float(up)), float(angle)) for up, _ in directions.latitudes for angle in directions.angles]
    return tuple(np.array(pairs).T)


def dense_rule(edges, order=40):
    """Nodes and weights on the intervals between the edges."""
    (x, w), low, width = leggauss(order), np.array(edges[:-1])[:, None], np.diff(edges)[:, None]
    return (low + width * (x + 1) / 2).ravel(), (width * w / 2).ravel()


def leave_coarse(monkeypatch, order, half=0.5, reach=6):
    """Every mesh gets this rule, these panels and this tail, so that their errors show."""
    monkeypatch.setattr(meshes.Mesh, "_approx_sizes", lambda self: (50, order, 146))
    monkeypatch.setattr(meshes.Mesh, "_approx_half", lambda self, top: half)
    monkeypatch.setattr(meshes.Mesh, "_approx_cells", lambda self, width: round(reach / width))
    monkeypatch.setattr(meshes.Mesh, "_approx_wanting", lambda self, panels, *_: np.zeros(len(panels), bool))


GROUND = Shape(2, ("radial",), ({0: 1},))  # φ = e^{−z/2}
ORDINARY = {
    "radial": Shape(3, ("radial",), ({0: 1, 2: "-3/4"}, {1: "1/5"}, {0: "-1/20"}), F(3, 2)),
    "odd": Shape(1, ("odd",), ({(1, 0, 0): 1, (1, 0, 2): "1/2"},), F(2, 3)),
    "line": Shape(1, ("none",), ({0: 1, (1, 0, 0): "-3/2", (1, 0, 1): "1/4"}, {1: "1/8"}), F(2)),
    "half line": Shape(1, ("even",), ({0: 1, 1: "1/4", (3, 0, 0): "1/3"},), F(2)),
    "vortex": Shape(2, ("vortex", 2), ({(2, 0, 0): 2, (2, 0, 1): "-1/3"},), F(4, 3)),
    "power": Shape(5, ("radial",), ({0: 1, 1: "1/4"},), F(1, 2), 3),
}
SEVERAL = {
    "dipole": Shape(2, ("alternating", 1), ({(1, 0, 0): 2, (3, 0, 1): "3/4"}, {(1, 0, 1): "1/4"}), F(2)),
    "plane": Shape(2, ("none",), ({0: 1, (1, -1, 0): "1/2", (2, 0, 1): "-1/3"},), F(2, 3)),
    "axial": Shape(3, ("axial", None, "none"), ({0: 1, (1, 0, 1): "1/2", (2, 0, 0): "1/3"},)),
    "lobes": Shape(3, ("alternating", 1, "even"), ({(1, 1, 0): "3/2", (3, 3, 0): 1},), F(3, 2)),
    "vortex line": Shape(3, ("vortex", 1), ({(1, 1, 0): 1, (3, 1, 1): "1/2"},), F(5, 4)),
    "space": Shape(3, ("none",), ({(2, 1, 0): "1/3", (1, -1, 0): "1/2", 1: 1, (2, 0, 0): "1/4"},), F(3, 4)),
}
SHAPES = ORDINARY | SEVERAL
