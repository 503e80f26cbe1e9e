"""The two unproved computations that capssim is timed against. Usage: python benchmarks/baselines.py NAME."""

import sys

PAPER_DIPOLE_ORDER = 11_476


def matrix():
    """One inverse and one product of the order of the paper's heat dipole, with no interval arithmetic."""
    import numpy as np

    m = np.random.default_rng(0).standard_normal((PAPER_DIPOLE_ORDER, PAPER_DIPOLE_ORDER))
    print(np.trace(np.linalg.inv(m) @ m))


def shooting():
    """u(0) for heat d = 2, p = 3 to 30 digits: Taylor shooting to r = 17, and the secant method."""
    from mpmath import mp, mpf, odefun

    mp.dps = 35
    start = mpf(1) / 4

    def near_origin(height):
        """u and u′ from the power series in r², since the equation is singular at 0."""
        u, square = [height], []
        for k in range(30):
            square.append(sum(u[i] * u[k - i] for i in range(k + 1)))
            cube = sum(square[i] * u[k - i] for i in range(k + 1))
            u.append(-((k + mpf(1) / 2) * u[k] + cube) / (2 * k + 2) ** 2)
        return [
            sum(c * start ** (2 * k) for k, c in enumerate(u)),
            sum(2 * k * c * start ** (2 * k - 1) for k, c in enumerate(u)),
        ]

    def miss(height):
        orbit = odefun(lambda r, y: [y[1], -(1 / r + r / 2) * y[1] - y[0] / 2 - y[0] ** 3], start, near_origin(height))
        return orbit(17)[0]

    old, new = mpf("1.3366"), mpf("1.3367")
    old_miss = miss(old)
    while abs(new - old) > mpf("1e-30"):
        new_miss = miss(new)
        old, old_miss, new = new, new_miss, new - new_miss * (new - old) / (new_miss - old_miss)
    print(mp.nstr(new, 30))


if __name__ == "__main__":
    {"matrix": matrix, "shooting": shooting}[sys.argv[1]]()
