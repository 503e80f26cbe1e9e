"""Small condensates in traps, and an oracle that knows K in the user's coordinates alone."""

from functools import cache, cached_property

import numpy as np
import yaml
from scipy.special import eval_genlaguerre, gammaln, lpmv

from capssim.inputs.config import request_from_mapping
from capssim.kernel.theorems.values import enclose_quantities
from capssim.search.prover import prove_request
from capssim.search.spectral.galerkin.approx_evaluation import approx_number

OVAL = "d: 2, beta: 8, trap: [1, sqrt(3)], delta: 1e-6"
TURNING_OVAL = "d: 2, beta: 8, trap: [1, 5/4], rotation: 0.6, vortices: [[0, 0]], delta: 1e-7"
TRIANGLE = "d: 2, beta: 30, rotation: 0.7, vortices: [[1.2, 0], [-0.6, 1], [-0.6, -1]], delta: 1e-6"
BEAM = "d: 2, beta: 5, potential: exp(-(x1 - 1)^2 - x2^2), symmetry: {dihedral: 1}, delta: 1e-6"


def request(keys: str):
    return request_from_mapping({"equation": "gross_pitaevskii", **yaml.safe_load(f"{{{keys}}}")})


@cache
def proof(keys: str):
    return prove_request(request(keys))


def holds(keys: str, text: str, value: float, width: float = 1e-3, noise: float = 1e-13) -> bool:
    """`noise` is the error of the value itself."""
    ((low, high),) = enclose_quantities(proof(keys).certificate, [text])
    return low - noise <= value <= high + noise and high - low < width


def numbers(problem) -> tuple[np.ndarray, float]:
    """The ω_i and Ω."""
    trap = problem.reading.trap
    return np.array(list(map(approx_number, trap.frequencies))), approx_number(trap.rotation)


def normal_frequencies(omegas, rotation: float) -> np.ndarray:
    """Of the classical motion in the rotating frame, in the plane."""
    first, second = omegas[:2] ** 2 - rotation**2
    return np.sqrt(np.sort(np.roots([1, -(first + second + 4 * rotation**2), first * second]).real))


def component_values(coefficients, scale, y) -> np.ndarray:
    """By docs/certificate.md, at points y: half of the kernel's x."""
    d, square = len(y), sum(x * x for x in y)
    z, theta, total = float(scale) * square, np.arctan2(y[1], y[0]), 0
    for (l, k, m), c in coefficients.items():
        a, order = l + d / 2 - 1, l if d == 2 else abs(k)
        radial = np.exp((gammaln(m + 1) - gammaln(m + a + 1) - z) / 2) * z ** (l / 2) * eval_genlaguerre(m, a, z)
        wave = np.sqrt(2) * (np.sin if k < 0 else np.cos)(order * theta) if order else 1
        if d == 3:
            size = np.sqrt((2 * l + 1) * np.exp(gammaln(l - order + 1) - gammaln(l + order + 1))) * (-1) ** order
            wave = wave * size * lpmv(order, l, y[2] / np.sqrt(square))
        total = total + float(c) * radial * wave
    return total


def user_values(problem, components, x) -> np.ndarray:
    """ψ at the user's points, from one real component or the two parts of χ."""
    trap = problem.reading.trap
    y = [np.sqrt(approx_number(rate)) * own for rate, own in zip(trap.rates, x, strict=True)]
    parts = [component_values(u.coefficients, u.scale, y) for u in components]
    return (parts[0] + 1j * sum(parts[1:])) * np.exp(1j * approx_number(trap.twist) * x[0] * x[1])


class Box:
    """A periodic grid that misses the origin, with derivatives by Fourier's method."""

    def __init__(self, d: int, count: int, half: float):
        self.axis, self.step = (np.arange(count) + 0.5) * 2 * half / count - half, 2 * half / count
        self.x = np.meshgrid(*[self.axis] * d, indexing="ij")
        self.k = np.meshgrid(*[2 * np.pi * np.fft.fftfreq(count, self.step)] * d, indexing="ij")

    def derivative(self, psi, axis: int):
        return np.fft.ifftn(1j * self.k[axis] * np.fft.fftn(psi))

    def trap_operator(self, problem, psi):
        """Kψ."""
        (omegas, rotation), d = numbers(problem), self.derivative
        total = sum((omega * self.x[i]) ** 2 * psi - d(d(psi, i), i) for i, omega in enumerate(omegas)) / 2
        return total + 1j * rotation * (self.x[0] * d(psi, 1) - self.x[1] * d(psi, 0))


class PlanarOracle:
    """The eigenfunctions of K in a class with the half turn, orthonormal in the norm of the theorem."""

    def __init__(self, problem, degree: int = 44):
        self.problem, self.box, (omegas, rotation) = problem, Box(2, 96, 11), numbers(problem)
        parity, step = problem.subspace.turn, 1 if problem.is_complex else 2
        pairs = [(a, b) for a in range(degree) for b in range(0, degree - a, step) if (a + b) % 2 == parity]
        first, second = (self._hermite(omega, degree) for omega in omegas)
        functions = np.array([np.outer(first[a], second[b]) * 1j**b for a, b in pairs])
        images = np.array([self.box.trap_operator(problem, psi) for psi in functions])
        energies, vectors = np.linalg.eigh(self.inner(functions, images) * self.box.step**2)
        self.unit = approx_number(problem.reading.units.energy)
        self.eigenvalues = 1 + (energies - normal_frequencies(omegas, rotation).sum() / 2) / self.unit
        self.density = np.sqrt(np.prod(list(map(approx_number, problem.reading.trap.rates)))) / np.pi  # J/Z
        self.functions = np.tensordot(vectors.T, functions, 1) / np.sqrt(self.density)

    def _hermite(self, omega: float, count: int):
        y = np.sqrt(omega) * self.box.axis
        rows = [0 * y, (omega / np.pi) ** 0.25 * np.exp(-y * y / 2)]
        for n in range(1, count):
            rows.append(np.sqrt(2 / n) * y * rows[-1] - np.sqrt((n - 1) / n) * rows[-2])
        return rows[1:]

    @staticmethod
    def inner(left, right):
        return (left.reshape(len(left), -1).conj() @ right.reshape(len(right), -1).T).real

    def coefficients(self, values):
        return self.inner(self.functions, values) * self.box.step**2 * self.density

    @cached_property
    def ground_shift(self) -> float:
        """M − K/s."""
        return 1 - normal_frequencies(*numbers(self.problem)).sum() / 2 / self.unit
