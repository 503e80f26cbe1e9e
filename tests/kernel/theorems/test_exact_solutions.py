"""Whole proofs where the truth is known: each source is chosen so that u* = e^{−z}, or x·e^{−z}, is a solution."""

import random
from fractions import Fraction as F

import mpmath
import numpy as np
import oracle
import pytest
from support import approximation, custom, is_sharp, radial

from capssim.inputs.request import Request
from capssim.kernel.theorems.certificate import verify
from capssim.kernel.theorems.values import enclose_values
from capssim.search.prover import prove_request

G = "exp(-r^2/4)"
# (d, odd, k in ū = Ū^k, f). L takes G to (d/2)·G and x·G to x·G, and G′ = −x·G/2.
EQUATIONS = {
    "d = 1": (1, False, 1, f"u/4 - u^3 + {G}/4 + {G}^3"),
    "d = 2, focusing": (2, False, 1, f"u/2 + u^3*3/2 + {G}/2 - {G}^3*3/2"),
    "d = 3, weighted": (3, False, 1, f"u/3 - u^2*exp(r^2/8) + {G}*7/6 + exp(-3*r^2/8)"),
    "d = 4": (4, False, 1, f"u + u^2/2 + {G} - {G}^2/2"),
    "odd": (1, True, 1, f"u/3 - u^3 + x*{G}*2/3 + (x*{G})^3"),
    "half line": (1, False, 1, f"u/4 - u^2*u' + {G}/4 - x*{G}^3/2"),
    "p = 5/3": (2, False, 3, f"u/2 - u^(5/3) + {G}/2 + {G}^(5/3)"),
    "p = 5/2": (3, False, 4, f"u + u^(5/2)/4 + {G}/2 - {G}^(5/2)/4"),
}


def check_proof(problem, space, near, exact, factor):
    """Returns the certificate, once δ is within the factor of the true distance."""
    certificate = prove_request(
        Request("exact", problem, profile=near, inverse_n=40 if space.only_degree is not None else 10)
    ).certificate
    image = space.profile(near.coefficients, near.scale, near.power)[2]
    assert is_sharp(certificate.delta_min, space.norm(image - exact), factor, noise=0)
    assert certificate.norm_lower < space.norm(exact) < certificate.norm_upper
    verify(certificate)
    return certificate


@pytest.mark.parametrize("name", EQUATIONS)
@pytest.mark.parametrize("size", [F(1, 10**4), F(1, 10**9)])
def test_delta_is_just_above_the_true_error(name, size):
    d, odd, power, f = EQUATIONS[name]
    rng, l, symmetry = random.Random(f"{name} {size}"), int(odd), ("odd",) if odd else radial(d)
    problem = custom(f, d, symmetry)
    modes = [(l, 0, m) for m in range(5)] + [(3, 0, m) for m in range(2) if problem.has_kink]
    coefficients = {mode: size * F(rng.randint(-99, 99), 300) for mode in modes}
    coefficients[l, 0, 0] += F(float(2**l * mpmath.sqrt(mpmath.gamma(d / 2 + l))))
    r = oracle.RADII[:, None]
    exact = (d + l) / 2 * r**l * np.exp(-(r**2) / 4)
    near = approximation(coefficients, F(1, power), power)
    certificate = check_proof(problem, oracle.Space(d, *symmetry), near, exact, 1.6 if problem.has_kink else 1.3)
    if d <= 3:
        radii = [0, 0.5, 3]
        for x, (low, high) in zip(radii, enclose_values(certificate, [[F(x)] for x in radii]), strict=True):
            assert low < x**l * np.exp(-(x**2) / 4) < high


@pytest.mark.parametrize(
    ("name", "symmetry"), [("d = 2, focusing", ("dihedral", 2)), ("d = 3, weighted", ("axial", None, "even"))]
)
def test_an_error_that_is_not_radial(name, symmetry):
    d, _, _, f = EQUATIONS[name]
    rng, space = random.Random(name), oracle.Space(d, *symmetry)
    coefficients = {mode: F(rng.randint(-99, 99), 10**7) for mode in space.modes(2)}
    coefficients[0, 0, 0] += F(float(mpmath.sqrt(mpmath.gamma(d / 2))))
    exact = d / 2 * np.exp(-(oracle.RADII[:, None] ** 2) / 4) * np.ones(len(space.means))
    check_proof(custom(f, d, symmetry), space, approximation(coefficients), exact, 1.99)
