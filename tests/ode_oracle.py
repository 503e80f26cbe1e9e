"""An ODE solver's opinion of a certified profile with one harmonic. It writes the equations out for itself."""

import math

import numpy as np
from flint import arb
from scipy.integrate import solve_ivp
from scipy.optimize import root

from capssim.kernel.arithmetic.balls import working_precision
from capssim.kernel.spectral.profile import Profile, cancellation_bits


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


START, RADII = 1e-7, np.arange(1, 2000) / 64
SHARP_DELTA = 1e-10  # with a larger δ, ū(0) is too coarse to shoot from


def on_ray(certificate, radii):
    """φ̄ = e^{r²/8}ū, components × radii."""
    problem, rows = certificate.problem, []
    for component in certificate.approximation.components:
        with working_precision(cancellation_bits(component) + 128):
            (ray,) = Profile(problem, component).roots.values()
            rows.append([float(ray(arb(r / 2))) ** component.power for r in radii])
    return np.array(rows)


def disagreement(certificate, tolerance=1e-6, f=None, restart=False):
    """Shoot from ū near 0. Returns None if the orbit follows ū until it has decayed, with the same zeros.

    `f(r, u, u′)` takes and gives arrays with an entry for each component. With `restart`, the orbit sets out
    from ū again at about each unit of r: across a wide condensate, one shot loses all its digits.
    """
    problem, delta = certificate.problem, float(certificate.delta_min)
    d, l = problem.d, np.array([subspace.lowest_degree for subspace in problem.classes.values()])
    scalar = None if f else right_side(problem)
    f = f or (lambda r, u, du: scalar(r, u[0], du[0]))
    phi = on_ray(certificate, [START, *RADII.tolist()])
    # Shooting is unstable, so follow the orbit only until φ has fallen to a thousandth of its peak.
    peak = np.abs(phi).max()
    last = np.nonzero(np.abs(phi[:, 1:]).max(axis=0) > 1e-3 * peak)[0][-1] + 1
    radii, expected = RADII[:last], phi[:, 1 : last + 1]

    def slope(r, state):  # for w = u/r^l, which is smooth at 0
        w, dw = state.reshape(2, -1)
        du = r**l * (dw + l * w / r)
        return np.concatenate([dw, -((d - 1 + 2 * l) / r + r / 2) * dw - l / 2 * w - f(r, r**l * w, du) / r**l])

    def orbit(begin, initial, ends):
        solved = solve_ivp(
            slope, (begin, ends[-1]), initial, "DOP853", ends, rtol=1e-13, atol=1e-20 * abs(initial).max()
        )
        if not solved.success:
            return np.full((len(l), len(ends)), np.inf)
        return solved.y[: len(l)] * ends ** l[:, None] * np.exp(ends**2 / 8)

    def from_origin(first, ends):
        curvature = slope(START, np.concatenate([first, 0 * first]))[len(l) :]
        return orbit(START, np.concatenate([first, curvature * START / (d + 2 * l)]), ends)

    def from_profile(ends):
        near = ends[0] - RADII[0] + np.array([-1e-5, 0, 1e-5])
        w = on_ray(certificate, near.tolist()) * np.exp(-(near**2) / 8) / near ** l[:, None]
        return orbit(near[1], np.concatenate([w[:, 1], (w[:, 2] - w[:, 0]) / 2e-5]), ends)

    first, (inner, *outer) = phi[:, 0] / START**l, np.array_split(radii, len(radii) // 64 if restart else 1)
    if delta > SHARP_DELTA:  # aim at ū far out, where any error of the aim has grown most
        first = root(lambda start: from_origin(start, inner)[:, -1] - expected[:, len(inner) - 1], first, tol=1e-10).x
    found = np.hstack([from_origin(first, inner), *map(from_profile, outer)])
    if not (distance := np.abs(found - expected).max() / peak) < max(tolerance, 5 * delta / peak):
        return f"the orbit is {distance:.1e} from ū"
    if certificate.claims.zeros not in (None, zeros := np.count_nonzero(np.diff(np.sign(found[0])))):
        return f"the orbit has {zeros} zeros"
    return None
