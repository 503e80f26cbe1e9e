"""Radial operators by finite volumes and Richardson's extrapolation, which share nothing with the kernel."""

import numpy as np
from scipy.linalg import eigh_tridiagonal


def bands(log_weight, potential, radius, count, dirichlet=False):
    """Of −(ρh′)′/ρ + potential, made symmetric: its two diagonals, and the centres of the cells."""
    step = radius / count
    faces, centres = step * np.arange(1, count + 1), step * (np.arange(count) + 0.5)
    at_faces, at_centres = log_weight(faces), log_weight(centres)
    first = 2 * np.exp(log_weight(0.0) - at_centres[0]) if dirichlet else 0
    flux = np.exp(at_faces - at_centres) + np.append(first, np.exp(at_faces[:-1] - at_centres[1:]))
    beside = -np.exp(at_faces[:-1] - (at_centres[:-1] + at_centres[1:]) / 2)
    return flux / step**2 + potential(centres), beside / step**2, centres


def extrapolated(values_for, count):
    coarse, fine = values_for(count), values_for(2 * count)
    return (4 * fine - coarse) / 3


def lowest(log_weight, potential, wanted, radius=20, dirichlet=False):
    def values_for(count):
        diagonal, beside, _ = bands(log_weight, potential, radius, count, dirichlet)
        return eigh_tridiagonal(diagonal, beside, eigvals_only=True, select="i", select_range=(0, wanted - 1))

    return extrapolated(values_for, 4000)


def hold(intervals, values, noise=1e-9):
    return all(low - noise <= x <= high + noise for (low, high), x in zip(intervals, values, strict=True))
