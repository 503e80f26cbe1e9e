"""Small branches, two of them with a solution in closed form at every point."""

from fractions import Fraction as F
from functools import cache
from unittest.mock import patch

import numpy as np
from scipy.special import eval_laguerre

import capssim
from capssim.search.curves import planning

_PLANE = {"equation": "custom", "d": 2, "delta": "1e-6"}
CASES = {
    # u = exp(−kz), since L exp(−kz) = (k + (k − k²)z)·exp(−kz) in the plane.
    "widening": _PLANE
    | {
        "f": "-u^3 + exp(-3 k z) + (k + (k - k^2) z) exp(-k z)",
        "branch": {"vary": "k", "from": "0.9", "to": "1.2"},
    },
    # u = c·exp(−z) with a = c − c², which turns back at a = 1/4.
    "parabola": _PLANE
    | {
        "f": "-u^3 + c^3 exp(-3z) + c exp(-z)",
        "unknowns": {"c": "0.3"},
        "constraints": ["u(0) - u(0)^2 = a"],
        "branch": {"vary": "a", "from": "0.21", "until": "c = 0.7"},
    },
    # −u is a solution too, and both leave u = 0 at a = 1.
    "pitchfork": _PLANE | {"f": "a u - u^3", "branch": {"vary": "a", "from": "1.5", "to": "1.08"}},
}


def in_short_pieces():
    """So that even these small branches have joins. It serves as a decorator too."""
    return patch.object(planning, "PIECE_LENGTH", 0.75)


@cache
@in_short_pieces()
def proved(name):
    return capssim.prove(CASES[name])


def distance_from_gaussian(u, height, k):
    """‖L(ū − height·exp(−kz))‖ in the plane, by Gauss–Legendre quadrature of the closed forms."""
    nodes, weights = np.polynomial.legendre.leggauss(400)
    z, s = 60 * (nodes + 1), float(u.scale)
    image = sum(
        float(c) * (s * (m + 0.5) + 0.5 + (1 - s * s) * z / 4) * eval_laguerre(m, s * z) * np.exp(-s * z / 2)
        for (_, _, m), c in u.coefficients.items()
    )
    exact = height * (k + (k - k * k) * z) * np.exp((0.5 - k) * z)
    return float(np.sqrt(60 * weights @ (image - exact) ** 2))


def holds(enclosure, text):
    """Whether it meets the value, to a unit of its last digit."""
    unit = F(1, 10 ** len(text.partition(".")[2]))
    return F(enclosure[0]) - unit <= F(text) <= F(enclosure[1]) + unit
