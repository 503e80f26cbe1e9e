"""The true quantities, in float64 and from their definitions. Nothing here is imported from capssim.

The kernel works on e^{z/2}u, with exact moments and on a fundamental domain. This works on u itself, with dense
Gauss–Legendre panels in r, on the whole sphere, and with finite differences of f.
"""

from functools import cache
from math import gamma, pi

import numpy as np
from numpy.polynomial.legendre import leggauss
from scipy.special import eval_genlaguerre, gammaln, sph_harm_y

_NODES, _WEIGHTS = leggauss(20)
REACH = 36  # e^{r²/2} still fits in float64, and the eigenfunctions of 60 levels have died out
RADII = (np.arange(REACH)[:, None] + (_NODES + 1) / 2).ravel()
LENGTHS = np.tile(_WEIGHTS / 2, REACH)


def sphere_area(d):
    return 2 * pi ** (d / 2) / gamma(d / 2)


def measure(d):
    """Weights for μ = e^{r²/4}/Z, where Z gives e^{−r²/4} the squared norm Γ(d/2)."""
    density = RADII ** (d - 1) * LENGTHS
    return density * np.exp(RADII**2 / 4) * gamma(d / 2) / (density @ np.exp(-(RADII**2) / 4))


def _product(f, g):
    """Leibniz's rule on (value, first derivative, second derivative)."""
    return np.array([f[0] * g[0], f[1] * g[0] + f[0] * g[1], f[2] * g[0] + 2 * f[1] * g[1] + f[0] * g[2]])


def gaussian(rate, r):
    """e^{−rate·r²/4} and its first two derivatives."""
    return np.exp(-rate * r**2 / 4) * np.array([np.ones_like(r), -rate * r / 2, (rate * r / 2) ** 2 - rate / 2])


def mode(d, l, m, r, scale=1.0):
    """The radial factor of a mode of Ū, and its first two derivatives in r."""
    a, y = l + d / 2 - 1, scale * r**2 / 4
    value, first, second = (eval_genlaguerre(m - j, a + j, y) * (-1) ** j if m >= j else 0 * y for j in range(3))
    polynomial = [value, first * scale * r / 2, second * (scale * r / 2) ** 2 + first * scale / 2]
    power = [r**l, l * r ** max(l - 1, 0), l * (l - 1) * r ** max(l - 2, 0)]
    norm = np.exp((gammaln(m + 1) - gammaln(m + a + 1)) / 2) * (scale / 4) ** (l / 2)
    return norm * _product(_product(polynomial, power), gaussian(scale / 2, r))


@cache
def eigenfunction(d, l, m):
    """The radial factor of an eigenfunction of L at RADII, and its first two derivatives."""
    return _product(mode(d, l, m, RADII), gaussian(1 / 2, RADII))


def apply_l(d, l, jet, r=RADII):
    """−Δ − x/2·∇ on the harmonic of degree l."""
    return -jet[2] - ((d - 1) / r + r / 2) * jet[1] + l * (l + d - 2) / r**2 * jet[0]


def harmonic(d, l, k, polar, azimuth):
    """The real harmonic of mean square 1 that is even in the azimuth, without the Condon–Shortley sign."""
    if d == 2:
        return np.cos(l * azimuth) * (2**0.5 if l else 1)
    return (-1) ** k * sph_harm_y(l, k, polar, azimuth).real * (8 * pi if k else 4 * pi) ** 0.5


class Space:
    """A symmetry class. Functions are arrays of radii × directions."""

    def __init__(self, d, kind, frequency=None, x3=None, directions=48):
        self.d, self.kind, self.frequency, self.x3 = d, kind, frequency, x3
        self.only_degree = {"even": 0, "radial": 0, "odd": 1, "vortex": frequency}.get(kind)
        self.polar, self.azimuth, self.means = np.zeros(1), np.zeros(1), np.ones(1)
        if self.only_degree is None:
            cosines, weights = leggauss(directions // 2) if d == 3 else (np.zeros(1), np.full(1, 2.0))
            turns = 1 if kind == "axial" else directions * (2 if d == 2 else 1)
            grids = np.meshgrid(np.arccos(cosines), 2 * pi * np.arange(turns) / turns, indexing="ij")
            self.polar, self.azimuth = (grid.ravel() for grid in grids)
            self.means = np.repeat(weights / 2 / turns, turns)
        self.mu = measure(d)

    def holds(self, l, k):
        """Whether the harmonic has the symmetry: cos jθ turns into cos(jπ/n)·cos jθ under a rotation by π/n."""
        if self.only_degree is not None:
            return (l, k) == (self.only_degree, 0)
        if self.d == 2 and k or self.d == 3 and (-1) ** (l - k) != (-1 if self.x3 == "odd" else 1):
            return False
        j = l if self.d == 2 else k
        if self.kind == "axial":
            return j == 0
        turn, sign = (1, -1) if self.kind == "alternating" else (2, 1)
        return abs(np.cos(turn * j * pi / self.frequency) - sign) < 1e-9

    def modes(self, levels):
        """(l, k, m) for the eigenvalues up to `levels` above the lowest."""
        lowest = next(l for l in range(200) if any(self.holds(l, k) for k in range(l + 1)))
        top = lowest + 2 * levels
        harmonics = [(l, k) for l in range(top + 1) for k in range(l + 1) if self.holds(l, k)]
        return [(l, k, m) for l, k in harmonics for m in range(top + 1) if l + 2 * m <= top]

    def eigenvalues(self, modes):
        return np.array([(self.d + l) / 2 + m for l, _, m in modes])

    def angular(self, l, k):
        return np.ones(1) if self.only_degree is not None else harmonic(self.d, l, k, self.polar, self.azimuth)

    def profile(self, coefficients, scale=1, power=1, r=RADII):
        """ū, ∂ū/∂r and Lū. With one harmonic in the class, modes of another degree are the half line's odd powers."""
        parts = {}
        for (l, k, m), c in coefficients.items():
            owner = (l, k) if self.only_degree is None else (self.only_degree, 0)
            parts[owner] = parts.get(owner, 0) + float(c) * mode(self.d, l, m, r, float(scale))
        fields = 0
        for (l, k), root in parts.items():
            jet = gaussian(1 / 2, r)
            for _ in range(power):
                jet = _product(jet, root)
            with np.errstate(divide="ignore", invalid="ignore"):  # Lū at r = 0 is never read
                radial = np.array([jet[0], jet[1], apply_l(self.d, l, jet, r)])
                fields = fields + radial[:, :, None] * self.angular(l, k)
        return fields

    def norm(self, function):
        return float(np.sqrt((function**2 @ self.means) @ self.mu))

    def project(self, function, modes):
        means = {h: function @ (self.angular(*h) * self.means) * self.mu for h in {mode[:2] for mode in modes}}
        return np.array([means[l, k] @ eigenfunction(self.d, l, m)[0] for l, k, m in modes])

    def gram(self, weight, rows, columns=None, derivative=0):
        """⟨ψ_i, weight·ψ_j⟩, or with ∂ψ_j/∂r. Modes are grouped by harmonic."""

        def groups(modes, order):
            return [
                (self.angular(*h), np.array([eigenfunction(self.d, l, m)[order] for l, k, m in modes if (l, k) == h]))
                for h in dict.fromkeys(mode[:2] for mode in modes)
            ]

        right = groups(columns or rows, derivative)
        angular = np.array([y for y, _ in right])
        blocks = []
        for y, radial in groups(rows, 0):
            couplings = (angular * y * self.means) @ weight.T * self.mu
            blocks.append([(radial * c) @ other.T for c, (_, other) in zip(couplings, right, strict=True)])
        return np.block(blocks)

    def multipliers(self, f, u, slope, r=RADII):
        """∂f/∂u and ∂f/∂u′ by central differences."""
        r = r[:, None]
        unit = np.exp(-(r**2) / 8)
        step = 1e-6 * np.abs(u) + 1e-30 * unit
        by_value = (f(r, u + step, slope) - f(r, u - step, slope)) / (2 * step)
        return by_value, (f(r, u, slope + unit) - f(r, u, slope - unit)) / (2 * unit)

    def derivative(self, f, u, slope, modes):
        """The matrix of f′(u) in the eigenbasis."""
        by_value, by_slope = self.multipliers(f, u, slope)
        matrix = self.gram(by_value, modes)
        return matrix + self.gram(by_slope, modes, derivative=1) if by_slope.any() else matrix


def spectral_norm(matrix):
    return float(np.linalg.norm(matrix, 2))
