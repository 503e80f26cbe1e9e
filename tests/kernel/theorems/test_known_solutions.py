"""Whole proofs by panels where the truth is known: from a source made for it, a closed form, or an identity."""

import random
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
from certificate_kinds import prove
from general_cases import by_panels, gaussian_coefficient, problem_of, together
from oracle_systems import harmonics
from support import is_sharp, to_mpf

from capssim.kernel.spectral.radii import check_existence
from capssim.kernel.theorems.values import enclose_quantities, enclose_values
from capssim.search.spectral.sizing.best_radii import stored, with_slack
from capssim.search.spectral.sizing.methods import least_radius

G, NODAL = "exp(-z)", "((1 - z) exp(-z))"
# (d, the nonlinear part of f, u*). In that part U is u, and D is u′; a source takes away its value at u*.
RADIAL = {
    "exp": (2, "exp(-z) exp(U)/8", G),
    "log": (2, "exp(-z) log(2 + U)/2", G),
    "sin": (2, "sin(U)/4", G),
    "cos": (1, "U cos(U)/8", G),
    "sinh": (3, "sinh(U)/4", G),
    "cosh": (2, "U cosh(U)/8", G),
    "tanh": (2, "tanh(U)/4", G),
    "atan": (2, "atan(U)/4", G),
    "sqrt": (2, "U sqrt(1 + U^2)/4", G),
    "quotient": (2, "U^3/(1 + U^2)/4", G),
    "irrational power": (3, "|U|^sqrt(5)/4", G),
    "power at a zero": (2, "|U|^(3/2)/8", NODAL),
    "whole power at a zero": (2, "U |U|/4", NODAL),
    "logarithm at a zero": (2, "exp(-z) |U - 1/2|^(5/2) log(|U - 1/2|)/8", G),
    "power of the slope at 0": (2, "|D|^(3/2)/8", G),
    "modulus beside a slope": (2, "|U| D/4", G),
    "slope in d = 3": (3, "D^2/2", G),
    "root of r": (2, "sqrt(r) U^3/4", G),
    "corner in r": (1, "|r - 1| U^2/8", G),
    "oscillating weight": (2, "sin(3 r) U/4", G),
    "d = 4": (4, "U^5/4", G),
    "d = 6": (6, "U^2/4", G),
}


def least_delta(problem, u, levels, precision=24, weights=()):
    """One that the kernel has checked."""
    found = by_panels(problem, u, levels, precision, weights)
    bounds = with_slack(found.bounds)
    delta = least_radius(problem, u, "panels", found, bounds)
    growth = stored(found.variation(delta))
    check_existence(type(bounds)(bounds.y, bounds.z1, {}, (growth, growth)), delta, delta, found, set())
    return delta


def perturbed(exact, modes, d, seed):
    """Coefficients near the exact ones, and the norm of the error."""
    rng = random.Random(seed)
    errors = {mode: F(rng.randint(-99, 99), 10**7) for mode in modes}
    size = np.linalg.norm([float(c) * ((d + l) / 2 + m) for (l, _, m), c in errors.items()])
    return {mode: exact.get(mode, 0) + errors.get(mode, 0) for mode in exact | errors}, size


@pytest.mark.parametrize("name", RADIAL)
def test_delta_is_just_above_the_true_error(name):
    d, part, exact = RADIAL[name]
    m = int(exact == NODAL)
    at_u, at_exact = (part.replace("U", u).replace("D", slope) for u, slope in (("u", "u'"), (exact, f"(-r {G}/2)")))
    problem = problem_of(f"{at_u} - {at_exact} + {d + 2 * m} {exact}/2", d)
    coefficients, error = perturbed({(0, 0, m): gaussian_coefficient(d)}, [(0, 0, m) for m in range(4)], d, name)
    assert is_sharp(least_delta(problem, together(coefficients), 12), error, 1.2, noise=0)


@pytest.mark.parametrize("d", [1, 2, 3])
def test_with_no_symmetry(d):
    """u* = (1 + x₁/4 + x_d/2)·e^{−z}, whose second part has the eigenvalue (d + 1)/2."""
    tilt = f"(x1/4 + x{d}/2)"
    exact, slope = f"(1 + {tilt}) {G}", f"({3 if d == 1 else 1}/4 - x1 (1 + {tilt})/2) {G}"
    problem = problem_of(f"(u u_x1 - {exact} {slope})/4 + ({d} + {d + 1} {tilt}) {G}/2", d, symmetry="none")
    unit = 2 * gaussian_coefficient(d, 1) / F(d**0.5)  # x_i·e^{−z} in its eigenfunction
    axes = {
        1: {(1, 0, 0): F(3, 4)},
        2: {(1, 0, 0): F(1, 4), (1, -1, 0): F(1, 2)},
        3: {(1, 1, 0): F(1, 4), (1, 0, 0): F(1, 2)},
    }
    exact = {(0, 0, 0): gaussian_coefficient(d)} | {mode: c * unit for mode, c in axes[d].items()}
    coefficients, error = perturbed(exact, [(*h, 0) for h in harmonics(d, "none", 2)], d, d)
    assert is_sharp(least_delta(problem, together(coefficients), 2), error, 1.7, noise=0)


def test_a_system_with_an_unknown():
    """u* = v* = e^{−z}, with a = 1/2."""
    f = {"u": f"a u + u v/4 + {G}/2 - {G}^2/4", "v": f"(u^3 - {G}^3)/4 + {G}"}
    problem = problem_of(f, unknowns={"a": 1}, constraints=["integral(u v) = 2 pi"])
    (u, first), (v, second) = (perturbed({(0, 0, 0): 1}, [(0, 0, 0), (0, 0, 2)], 2, name) for name in "uv")
    found = least_delta(problem, together(u, v, constants=[F(1, 2) + F(1, 10**5)]), 12, weights=[2])
    assert is_sharp(found, np.linalg.norm([first, second, 2e-5]), 1.15, noise=0)


def test_a_root_of_a_sum_of_squares_where_both_vanish():
    """u* = (1 − z)e^{−z} and v* = u*/2."""
    size = f"sqrt(5) |{NODAL}|/2"
    f = {name: f"(sqrt(u^2 + v^2) {name} - {size}*{c}*{NODAL})/8 + 2*{c}*{NODAL}" for name, c in (("u", 1), ("v", 0.5))}
    (u, first), (v, second) = (perturbed({(0, 0, 1): c}, [(0, 0, 0), (0, 0, 1)], 2, str(c)) for c in (1, F(1, 2)))
    assert is_sharp(least_delta(problem_of(f), together(u, v), 12), np.hypot(first, second), 1.2, noise=0)


def test_a_modulus_beside_a_slope_at_a_zero():
    """u* = x·e^{−z}, whose eigenvalue is 1."""
    problem = problem_of(f"(|u| u' - |x| (1 - x^2/2) {G}^2)/8 + x {G}", 1, symmetry="none")
    modes = [(l, 0, m) for l in (0, 1) for m in (0, 1)]
    coefficients, error = perturbed({(1, 0, 0): 2 * gaussian_coefficient(1, 1)}, modes, 1, 0)
    assert is_sharp(least_delta(problem, together(coefficients), 12), error, 1.3, noise=0)


def custom(f, d=2, **keys):
    return prove({"equation": "custom", "d": d, "f": f} | keys).certificate


def overlap(first, second, width):
    return all(max(a[0], b[0]) < min(a[1], b[1]) and a[1] - a[0] < width for a, b in zip(first, second, strict=True))


def test_burgers_with_a_mass_against_its_closed_form():
    """u′ + xu/2 = u²/2, so that u = e^{−z}/(c − ½∫₀ˣe^{−z}), with c = (√π/2)·coth(mass/4)."""
    certificate = custom("u/2 - u u'", 1, symmetry="none", constraints=["integral(u) = 1"], delta="1e-15")
    points = [F(-3), F(0), F(1, 2), F(4)]
    with mpmath.workdps(30):
        for x, (low, high) in zip(map(to_mpf, points), enclose_values(certificate, [[x] for x in points]), strict=True):
            value = mpmath.exp(-x * x / 4) / (mpmath.sqrt(mpmath.pi) / 2 * (mpmath.coth(0.25) - mpmath.erf(x / 2)))
            assert to_mpf(low) < value < to_mpf(high) < to_mpf(low) + 1e-14


@pytest.mark.parametrize(("d", "symmetry"), [(1, "even"), (3, "radial"), (2, {"vortex": 1})])
def test_the_virial_identity_of_a_condensate(d, symmetry):
    """2·kinetic − 2·trap + d·interaction = 0, and μ is the energy plus the interaction."""
    config = {"equation": "gross_pitaevskii", "d": d, "beta": 10, "symmetry": symmetry, "delta": "1e-9"}
    texts = [f"integral(|grad psi|^2 - r^2 psi^2 + {5 * d} psi^4)", "mu - energy - 5 integral(psi^4)", "mass - 1"]
    *identities, (_, mass) = enclose_quantities(prove(config).certificate, texts)
    assert all(-1e-6 < low < 0 < high < 1e-6 for low, high in identities) and abs(mass) < 1e-6


def test_a_decoupled_system_against_its_parts():
    f = {"u": "u/2 + u^3", "v": "3 v/2 - v^3"}
    system = custom(f, delta="1e-9")
    for name, text in f.items():
        alone = custom(text.replace(name, "u"), delta="1e-9")
        together_, apart = (
            enclose_quantities(certificate, [f"{own}(0)", f"{own}(3/2)", f"integral({own}^2)"])
            for certificate, own in ((system, name), (alone, "u"))
        )
        assert overlap(together_, apart, 1e-6)


def test_a_problem_and_its_rotation_and_its_reflection():
    def values(first, second, points):
        f = f"u/4 - u u_{first} + (1 + {first} + {second}/2 + {first} {second}) exp(-z)/8"
        return enclose_values(custom(f, symmetry="none", delta="1e-4", inverse_n=3), points)

    points = [(F(1), F(0)), (F(1, 2), F(-3, 2))]
    original = values("x1", "x2", points)
    assert not overlap(original, original[::-1], 1)
    assert overlap(values("x2", "(-x1)", [(-b, a) for a, b in points]), original, 1e-3)
    assert overlap(values("x1", "(-x2)", [(a, -b) for a, b in points]), original, 1e-3)
