"""ū in float64, for pictures. Nothing here is rigorous."""

from collections.abc import Sequence
from fractions import Fraction
from math import ceil

import numpy as np

from ...kernel.arithmetic.balls import upper, working_precision
from ...kernel.spectral.laguerre import BITS_PER_INDEX, project
from ...kernel.spectral.profile import Profile, approx_radial_factors, cancellation_bits
from ...kernel.statement.approximation import Approximation, Mode
from ...kernel.statement.subspaces import Harmonic
from ...kernel.statement.traps import enclosed
from ...kernel.theorems.certificate import Certificate
from ..equation import is_condensate

RADII = 300
EIGENFUNCTIONS = 200
VISIBLE = 0.01
"""A picture ends a little beyond the last radius where the profile exceeds this part of its peak."""


def _radial_table(certificate: Certificate, name: str, radii: np.ndarray) -> dict[Harmonic, np.ndarray]:
    """Summed in Arb, since the coefficients of a half-line profile cancel by more digits than float64 has."""
    problem = certificate.problem
    factors = approx_radial_factors(problem, component_of(certificate, name), radii * problem.reading.units.length / 2)
    if problem.equation == "schrodinger" or is_condensate(problem):
        return factors
    return {harmonic: values * np.exp(-radii * radii / 8) for harmonic, values in factors.items()}


def _stretches(certificate: Certificate) -> np.ndarray:
    """By which a trap stretches each axis, before the profile is expanded in harmonics."""
    with working_precision():
        return np.sqrt([float(enclosed(rate)) for rate in certificate.problem.reading.units.rates])


def component_of(certificate: Certificate, name: str) -> Approximation:
    return certificate.approximation.components[certificate.problem.names.index(name)]


def approx_extent(certificate: Certificate, name: str, visible: float = VISIBLE) -> float:
    """The radius within which a component is worth drawing."""
    radii = np.geomspace(0.05, 200, 80)
    sizes = np.linalg.norm(list(_radial_table(certificate, name, radii).values()), axis=0)
    radius = radii[sizes >= visible * sizes.max()].max(initial=radii[0]) / _stretches(certificate).min()
    return float((1.2 if visible == VISIBLE else 1) * radius)


def approx_eigenbasis_coefficients(certificate: Certificate, name: str | None = None) -> dict[Mode, Fraction]:
    """The first coefficients of an even ū in the orthonormal eigenfunctions of L."""
    problem = certificate.problem
    approximation = component_of(certificate, name or problem.names[0])
    lost = approximation.power * cancellation_bits(approximation) + ceil(BITS_PER_INDEX * EIGENFUNCTIONS)
    with working_precision(2 * lost + 128):
        (root,) = Profile(problem, approximation).roots.values()
        products = project(root**approximation.power, 0, problem.subspace.alpha, EIGENFUNCTIONS)
        return {Mode(0, 0, m): upper(product.mid()) for m, product in enumerate(products)}


def _legendre(l: int, k: int, cosine: np.ndarray) -> np.ndarray:
    """P_l^k with mean square 1 on [−1, 1], and no Condon–Shortley sign."""
    start = np.prod([np.sqrt((2 * j + 1) / (2 * j)) for j in range(1, k + 1)])
    previous, current, link = np.zeros_like(cosine), start * np.sqrt(1 - cosine * cosine) ** k, 0.0
    for n in range(k + 1, l + 1):
        next_link = np.sqrt((n * n - k * k) / (4 * n * n - 1))
        previous, current, link = current, (cosine * current - link * previous) / next_link, next_link
    return current


class ApproxProfile:
    """A component of ū, or φ̄ for Schrödinger, or ḡ for a vortex, out to a given radius in the user's units."""

    def __init__(self, certificate: Certificate, reach: float, name: str | None = None) -> None:
        self.problem = certificate.problem
        self.name = name or self.problem.names[0]
        self.subspace = self.problem.classes[self.name]
        self.radii = reach * np.linspace(0, 1, RADII) ** 1.5  # denser near 0, where a tall profile is steep
        stretches = _stretches(certificate)
        self.factors = _radial_table(certificate, self.name, self.radii * stretches.max())
        self._shares = stretches / stretches.max()

    def at(self, *coordinates: np.ndarray) -> np.ndarray:
        """Coordinates that are left out are 0."""
        coordinates = tuple(x * share for x, share in zip(coordinates, self._shares, strict=False))
        radius = np.sqrt(sum(x * x for x in coordinates))
        values = np.zeros_like(radius)
        for harmonic, factor in self.factors.items():
            values += np.interp(radius, self.radii, factor) * self._angular(harmonic, coordinates, radius)
        return values

    def _angular(self, harmonic: Harmonic, coordinates: tuple[np.ndarray, ...], radius: np.ndarray) -> np.ndarray:
        x, y, height = (*coordinates, np.zeros_like(radius), np.zeros_like(radius))[:3]
        (l, k), d = harmonic, self.problem.d
        if d == 1 or self.subspace.is_single:
            return np.sign(x) if d == l == 1 else np.ones_like(x)
        order, wave = l if d == 2 else abs(k), np.sin if k < 0 else np.cos
        azimuthal = wave(order * np.arctan2(y, x)) * np.sqrt(2) if order and not self.subspace.winding else 1
        if d == 2:
            return azimuthal * np.ones_like(x)
        return azimuthal * _legendre(l, order, np.clip(height / np.maximum(radius, 1e-300), -1, 1))


def approx_complex_values(parts: Sequence[ApproxProfile], x: np.ndarray, y: np.ndarray) -> np.ndarray:
    """A complex ψ̄ in the plane, from the two parts of its expansion and the phase of the gauge."""
    real, imaginary = parts
    assert real.problem.reading.trap is not None
    with working_precision():
        twist = float(enclosed(real.problem.reading.trap.twist))
    return np.asarray((real.at(x, y) + 1j * imaginary.at(x, y)) * np.exp(1j * twist * x * y))
