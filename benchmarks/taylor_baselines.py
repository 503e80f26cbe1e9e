"""Unproved solves to 20 digits: Taylor steps in arb_series, and Newton's method with finite differences.

Usage: python benchmarks/taylor_baselines.py shrinker|nls_3d. Each shoots from a series at both ends to a radius
between them, and starts from two or three digits of each unknown.
"""

import sys

from flint import acb, acb_series, arb, arb_mat, arb_series, ctx

ORDER, BITS = 40, 300
LOCAL_ERROR, WANTED, NUDGE = 1e-24, 1e-20, arb(10) ** -25
FIRST, MIDDLE = arb(1) / 8, arb(2)


def _term(series, k):
    terms = series.coeffs()
    return terms[k] if k < len(terms) else arb(0)


def _value_and_slope(terms, x):
    return sum(c * x**k for k, c in enumerate(terms)), sum(k * c * x ** (k - 1) for k, c in enumerate(terms) if k)


def integrate(side, r, state, end):
    """u″ = side(r, u, u′), for a list of real components. The state has a value and a slope for each."""
    while r != end:
        terms = [list(pair) for pair in state]
        for k in range(ORDER - 1):  # one evaluation gives one more term
            u = [arb_series(own, prec=k + 2) for own in terms]
            sides = side(arb_series([r, 1], prec=k + 1), u, [own.derivative() for own in u])
            for own, g in zip(terms, sides, strict=True):
                own.append(_term(g, k) / ((k + 1) * (k + 2)))
        reach = min(
            (LOCAL_ERROR / max(abs(float(own[k])), 1e-300)) ** (1 / k) for own in terms for k in (ORDER - 1, ORDER)
        )
        after = end if reach >= abs(float(end - r)) else (r + (reach if end > r else -reach)).mid()
        state, r = [[x.mid() for x in _value_and_slope(own, after - r)] for own in terms], after
    return [x for pair in state for x in pair]


def newton(legs, start):
    """`legs` are the shots from the two ends, each with the positions of the unknowns that it takes."""
    x = [arb(value) for value in start]
    while True:
        jacobian, jump = arb_mat(len(x), len(x)), arb_mat(len(x), 1)
        for (shot, positions), sign in zip(legs, (1, -1), strict=True):
            values = arb_mat([[y] for y in shot(*(x[j] for j in positions))])
            jump += sign * values
            for moved in positions:
                for i, y in enumerate(shot(*(x[j] + NUDGE * (j == moved) for j in positions))):
                    jacobian[i, moved] += sign * (y - values[i, 0]) / NUDGE
        step = jacobian.solve(jump, algorithm="approx").entries()
        x = [(value - change).mid() for value, change in zip(x, step, strict=True)]
        if max(abs(float(change)) for change in step) ** 2 < WANTED / 100:  # the error is now about its square
            return x


def shrinker():
    """u″ + (2/r − r/2)u′ − sin(2u)/r² = 0, with u ~ a·r and u → b."""

    def side(r, u, slope):
        return [(r / 2 - 2 / r) * slope[0] + (2 * u[0]).sin() / (r * r)]

    def from_origin(a):
        terms = [arb(0), a]
        for k in range(2, 2 * ORDER):
            sine = _term((2 * arb_series(terms, prec=k + 1)).sin(), k)
            terms.append((sine + (k - 2) * terms[k - 2] / 2) / (k * (k + 1) - 2))
        return integrate(side, FIRST, [_value_and_slope(terms, FIRST)], MIDDLE)

    def from_tail(b):
        terms, last = [b], arb(15)  # in 1/r²
        for k in range(ORDER):
            sine = _term((2 * arb_series(terms, prec=k + 1)).sin(), k)
            terms.append((sine - 2 * k * (2 * k - 1) * terms[k]) / (k + 1))
        value, slope = _value_and_slope(terms, last**-2)
        return integrate(side, last, [(value, -2 * slope / last**3)], MIDDLE)

    return newton([(from_origin, [0]), (from_tail, [1])], ["2.7", "2.1"])


def nls_3d():
    """ΔQ + iκ(rQ′ + Q) − Q + |Q|²Q = 0, with Q(0) = a and Q ~ γ·r^(−1 − i/κ)."""

    def shot(kappa, r, value, slope):
        def side(r, u, du):
            factor, drag = 1 - u[0] * u[0] - u[1] * u[1], 2 / r
            x, y = (kappa * (r * du[k] + u[k]) for k in (0, 1))
            return [factor * u[0] - drag * du[0] + y, factor * u[1] - drag * du[1] - x]

        return integrate(side, r, [(value.real, slope.real), (value.imag, slope.imag)], MIDDLE)

    def cubic(terms, k):
        q = acb_series(terms, prec=k + 1)
        return _term(q * q * acb_series([c.conjugate() for c in terms], prec=k + 1), k)

    def from_origin(a, kappa):
        terms = [acb(a)]  # in r²
        for k in range(ORDER):
            terms.append((terms[k] * acb(1, -kappa * (2 * k + 1)) - cubic(terms, k)) / ((2 * k + 2) * (2 * k + 3)))
        value, slope = _value_and_slope(terms, FIRST**2)
        return shot(kappa, FIRST, value, 2 * FIRST * slope)

    def from_tail(kappa, x, y):
        terms, last, power = [acb(x, y)], arb(11), acb(-1, -1 / kappa)  # in 1/r²
        for k in range(ORDER):
            laplacian = (power - 2 * k) * (power - 2 * k + 1) * terms[k]
            terms.append((laplacian + cubic(terms, k)) / acb(0, 2 * kappa * (k + 1)))
        value, slope = _value_and_slope(terms, last**-2)
        size = acb(last) ** power
        return shot(kappa, last, size * value, size * (power * value / last - 2 * slope / last**3))

    return newton([(from_origin, [0, 1]), (from_tail, [1, 2, 3])], ["1.89", "0.92", "1.25", "0.68"])


if __name__ == "__main__":
    ctx.prec, ctx.cap = BITS, 2 * ORDER + 1
    print(*(x.str(22, radius=False) for x in {"shrinker": shrinker, "nls_3d": nls_3d}[sys.argv[1]]()))
