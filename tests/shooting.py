"""An ODE solver's opinion of a certified profile with one harmonic. It writes the equations out for itself."""

import math
from fractions import Fraction

import numpy as np
from scipy.integrate import solve_ivp

from capssim.kernel.arithmetic.balls import working_precision
from capssim.kernel.integrals.profile import Profile, cancellation_bits


def right_side(problem):
    """f(r, u, u′)."""
    if problem.equation == "burgers":
        return lambda r, u, du: u / 4 - u * u * du
    if problem.equation == "custom":
        return lambda r, u, du: sum(
            float(term.coefficient)
            * math.exp(float(term.weight) * r * r / 4)
            * (math.copysign(abs(u) ** float(term.power), u) if term.absolute else u ** int(term.power))
            * du**term.slopes
            for term in problem.right_side.terms
        )
    p, epsilon = float(problem.p), problem.epsilon
    if problem.equation == "heat":
        return lambda r, u, du: u / (p - 1) - epsilon * abs(u) ** (p - 1) * u
    linear = problem.d / 4 - float(problem.omega) / 2
    return lambda r, u, du: linear * u + epsilon / 2 * abs(math.exp(r * r / 8) * u) ** (p - 1) * u


def disagreement(certificate, tolerance=1e-6):
    """Shoot from ū near 0. Returns None if the orbit follows ū until it has decayed, with the same zeros."""
    problem, approximation = certificate.problem, certificate.approximation
    d, l, f = problem.d, problem.subspace.lowest_degree, right_side(problem)
    start, radii = 1e-7, np.arange(1, 2000) / 64
    with working_precision(cancellation_bits(approximation) + 128):
        profile = Profile(problem, approximation)
        phi = np.array([float(profile.at([Fraction(r), *[Fraction(0)] * (d - 1)])) for r in (start, *radii)])
    # Shooting is unstable, so follow the orbit only until φ has fallen to a thousandth of its peak.
    last = np.nonzero(np.abs(phi[1:]) > 1e-3 * np.abs(phi).max())[0][-1] + 1
    radii, expected = radii[:last], phi[1 : last + 1]

    def slope(r, state):  # for w = u/r^l, which is smooth at 0
        w, dw = state
        return dw, -((d - 1 + 2 * l) / r + r / 2) * dw - l / 2 * w - f(r, r**l * w, dw) / r**l

    first = phi[0] / start**l
    initial = first, slope(start, (first, 0))[1] * start / (d + 2 * l)
    orbit = solve_ivp(slope, (start, radii[-1]), initial, "DOP853", radii, rtol=1e-13, atol=1e-20 * abs(first))
    if not orbit.success:
        return "the orbit blows up"
    found = orbit.y[0] * radii**l * np.exp(radii**2 / 8)
    if not (distance := np.abs(found - expected).max() / np.abs(expected).max()) < tolerance:
        return f"the orbit is {distance:.1e} from ū"
    if (zeros := np.count_nonzero(np.diff(np.sign(found)))) != certificate.claims.zeros:
        return f"the orbit has {zeros} zeros"
    return None
