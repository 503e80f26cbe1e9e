"""F and DF of a whole system, in float64 and from their definitions. Nothing here is imported from capssim.

This works on u, on the whole sphere, with Cartesian gradients and complex steps. A vector holds the coefficients of
each Lu_j in a long truncation, and then the weighted constants.
"""

from dataclasses import dataclass
from functools import cached_property
from types import SimpleNamespace

import numpy as np
import oracle
from numpy.polynomial.legendre import leggauss

STEP = 1e-60


def power(x, p):
    """|x|^p, in a form that a complex step differentiates."""
    return (x * np.sign(x.real)) ** p


def signed(x, p):
    return power(x, p) * np.sign(x.real)


def rule(edges, order):
    nodes, weights = leggauss(order)
    widths = np.diff(edges)[:, None] / 2
    return (edges[:-1, None] + widths * (nodes + 1)).ravel(), (widths * weights).ravel()


def harmonics(d, symmetry, top):
    """(l, k) up to a degree. A negative k stands for a sine."""
    if isinstance(symmetry, dict) and "vortex" in symmetry:
        return [(symmetry["vortex"], 0)]
    if symmetry in ("radial", "even", "odd"):
        return [(int(symmetry == "odd"), 0)]
    if d == 1:
        return [(0, 0), (1, 0)]
    if symmetry != "none":  # {dihedral: 1} or {axial: none}
        return [(l, 0) for l in range(top + 1)]
    return [(l, k) for l in range(top + 1) for k in (range(-l, l + 1) if d == 3 else [0, -1][: 1 + (l > 0)])]


def angular(d, l, k, n):
    if d == 1:
        return np.sign(n[0]) ** l
    azimuth = np.arctan2(n[1], n[0]) - (np.pi / 2 / (l if d == 2 else -k) if k < 0 else 0)
    return oracle.harmonic(d, l, abs(k), np.arctan2(np.hypot(n[0], n[1]), n[-1]), azimuth)


@dataclass
class Grid:
    """Radii × directions. With one ray, Y is 1 and a vortex has the slope l·g/r across it."""

    d: int
    r: np.ndarray
    n: np.ndarray
    one_ray: bool

    def jet(self, l, k, m, scale=1.0):
        """u, its gradient and Lu, of a mode."""
        radial = oracle._product(oracle.mode(self.d, l, m, self.r, scale), oracle.gaussian(1 / 2, self.r))
        if self.one_ray:
            y, across = np.ones(1), np.eye(len(self.n))[:, -1:] * l * (self.d == 2)
        else:
            y, moves = angular(self.d, l, k, self.n), 1e-5 * np.eye(self.d)[:, :, None]
            across = [(angular(self.d, l, k, self.n + h) - angular(self.d, l, k, self.n - h)) / 2e-5 for h in moves]
        slopes = [
            np.outer(radial[1], y * a) + np.outer(radial[0] / self.r, b) for a, b in zip(self.n, across, strict=True)
        ]
        return np.array([np.outer(radial[0], y), *slopes, np.outer(oracle.apply_l(self.d, l, radial, self.r), y)])

    def profile(self, u):
        return sum(float(c) * self.jet(*mode, float(u.scale)) for mode, c in u.coefficients.items())


def whole_space(d, one_ray, turns=40, is_axial=False):
    """A grid, and its weights for dx."""
    is_ordinary = one_ray or d == 1
    edges = np.append([0, *2.0 ** np.arange(-9, -2)], np.arange(1, 97) / 4) if is_ordinary else np.arange(20.0)
    r, lengths = rule(edges, 10)
    if is_ordinary:
        n = np.eye(min(d, 2))[:, :1] if one_ray else np.array([[1.0, -1.0]])
        means = np.full(n.shape[1], 1 / n.shape[1])
    else:
        heights, weights = leggauss(turns // 2) if d == 3 else (np.zeros(1), np.full(1, 2.0))
        count = 1 if is_axial else turns
        height, angle = (x.ravel() for x in np.meshgrid(heights, 2 * np.pi * np.arange(count) / count, indexing="ij"))
        n = np.array([np.sqrt(1 - height**2) * np.cos(angle), np.sqrt(1 - height**2) * np.sin(angle), height])[:d]
        means = np.repeat(weights / 2 / count, count)
    return Grid(d, r, n, one_ray), np.outer(oracle.sphere_area(d) * r ** (d - 1) * lengths, means)


def mu_weights(grid, dx):
    return dx * np.exp(grid.r[:, None] ** 2 / 4) / (2 ** (grid.d - 1) * oracle.sphere_area(grid.d))


class Truth:
    """`equations(s)` gives the right sides and then the constraints, from s.u[j], s.g[j][axis], s.k[i], s.x, s.r,
    s.integral(formula) and s.value, which is the first component at `point`."""

    def __init__(self, d, symmetries, equations, approximation, weights, levels, point=None):
        self.equations, self.weights, self.constants = equations, np.array(weights, float), approximation.constants
        families = [harmonics(d, symmetry, 2 * levels) for symmetry in symmetries]
        one_ray = all(len(family) == 1 for family in families)
        self.grid, self.dx = whole_space(d, one_ray, is_axial=symmetries[0] == {"axial": "none"})
        self.mu = mu_weights(self.grid, self.dx)
        self.modes = [[(l, k, m) for l, k in own for m in range((own[0][0] - l) // 2 + levels + 1)] for own in families]
        self.spectra = [np.array([(d + l) / 2 + m for l, _, m in modes]) for modes in self.modes]
        self.tables = [np.array([self.grid.jet(*mode) for mode in modes]) for modes in self.modes]
        self.profiles = [self.grid.profile(u) for u in approximation.components]
        at = np.array(point or [1] + [0] * (len(self.grid.n) - 1), float)
        spot = Grid(d, np.array([np.linalg.norm(at) + 1e-100]), (at + 1e-100)[:, None], one_ray)
        self.values = np.array([spot.jet(*mode)[0].item() for mode in self.modes[0]])
        self.value = spot.profile(approximation.components[0])[0].item()
        self.ends = np.cumsum([0, *map(len, self.modes)])
        self.size = self.ends[-1] + len(weights)

    def at(self, vectors):
        """The residuals and the constraints at ū plus each row."""
        *parts, moves = np.split(vectors, self.ends[1:], axis=1)
        parts = [part / spectrum for part, spectrum in zip(parts, self.spectra, strict=True)]
        jets = [
            u[:, None] + np.moveaxis(np.tensordot(part.real, table, 1) + 1j * np.tensordot(part.imag, table, 1), 1, 0)
            for u, part, table in zip(self.profiles, parts, self.tables, strict=True)
        ]
        constants = np.array([*self.constants, *[0] * (len(self.weights) - len(self.constants))], float)
        state = SimpleNamespace(
            r=self.grid.r[:, None],
            x=[np.outer(self.grid.r, n) for n in self.grid.n],
            u=[jet[0] for jet in jets],
            g=[jet[1:-1] for jet in jets],
            k=(constants + moves / self.weights).T[:, :, None, None],
            value=(self.value + parts[0] @ self.values)[:, None, None],
            integral=lambda formula: (formula * self.dx).sum(axis=(-2, -1), keepdims=True),
        )
        found = self.equations(state)
        return [jet[-1] - f for jet, f in zip(jets, found, strict=False)], [c[:, 0] for c in found[len(jets) :]]

    def coordinates(self, residuals, constraints):
        pairs = zip(residuals, self.tables, strict=True)
        return np.hstack([*(np.tensordot(x * self.mu, t[:, 0], ([1, 2], [1, 2])) for x, t in pairs), *constraints])

    def derivative(self, vector=0):
        found = self.at(vector + 1j * STEP * np.eye(self.size))
        return self.coordinates(*([x.imag / STEP for x in own] for own in found)).T

    @cached_property
    def jacobian(self):
        return self.derivative()

    def head(self, levels):
        """Which coordinates P keeps."""
        return np.concatenate([*(x <= x.min() + levels for x in self.spectra), np.ones(len(self.weights), bool)])

    def inverse(self, levels):
        """A: the inverse on P, which also cancels what the constraints hold beyond P."""
        head, matrix = self.head(levels), np.eye(self.size)
        matrix[np.ix_(head, head)] = np.linalg.inv(self.jacobian[np.ix_(head, head)])
        matrix[:, ~head] -= matrix[:, self.ends[-1] :] @ self.jacobian[self.ends[-1] :, ~head]
        return matrix

    def blocks(self, levels):
        head, inverse = self.head(levels), self.inverse(levels)
        error = np.eye(self.size) - inverse @ self.jacobian
        sides = {"1": head, "2": ~head}
        found = {f"Z{a}{b}": error[np.ix_(sides[a], sides[b])] for a in sides for b in sides}
        found |= {"Z1": error, "A": inverse[:, : self.ends[-1]]}
        return {name: oracle.spectral_norm(matrix) for name, matrix in found.items()}

    def defect(self, levels):
        """‖A·F(ū)‖, with all of the residual that lies beyond the truncation."""
        residuals, constraints = ([x.real for x in own] for own in self.at(np.zeros((1, self.size))))
        vector = self.coordinates(residuals, constraints)[0]
        beyond = sum((x**2 * self.mu).sum() for x in residuals) - (vector[: self.ends[-1]] ** 2).sum()
        return np.sqrt(((self.inverse(levels) @ vector) ** 2).sum() + beyond)

    def growth(self, levels, delta):
        """The largest change of DT along a few directions: a peak at 0, each lowest mode, and the constants."""
        peak = np.concatenate([t[:, 0, 0, 0] / x for t, x in zip(self.tables, self.spectra, strict=True)])
        vectors = [
            np.append(peak, 0 * self.weights),
            *np.eye(self.size)[[*self.ends[:-1], *range(len(peak), self.size)]],
        ]
        changes = (self.derivative(delta * v / np.linalg.norm(v)) - self.jacobian for v in vectors)
        return max(oracle.spectral_norm(self.inverse(levels) @ change) for change in changes)
