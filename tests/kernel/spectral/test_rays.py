from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
from flint import arb, arb_poly
from mpmath import exp, mpf
from support import agrees, to_mpf

from capssim.kernel.spectral.rays import Ray, combine, correlate, gamma_moments

pytestmark = pytest.mark.usefixtures("precise")
POINTS = [0, 0.375, 2.5]


def first():
    return Ray([((F(1, 2), 0), arb_poly([1, -2, 3])), ((F(2, 3), 1), arb_poly([5, 1])), ((F(1, 2), 0), arb_poly([1]))])


def f(t):
    t = mpf(t)
    return (2 - 2 * t**2 + 3 * t**4) * exp(-(t**2) / 2) + (5 * t + t**3) * exp(-2 * t**2 / 3)


def second():
    return Ray.monomial(arb(7), 5, F(3)) + Ray.monomial(arb(-2), 2, F(1, 2))


def g(t):
    t = mpf(t)
    return 7 * t**5 * exp(-3 * t**2) - 2 * t**2 * exp(-(t**2) / 2)


@pytest.mark.parametrize(
    ("make", "truth"),
    [
        (first, f),
        (second, g),
        (Ray, lambda t: 0),
        (lambda: first() + second(), lambda t: f(t) + g(t)),
        (lambda: first() * second(), lambda t: f(t) * g(t)),
        (lambda: first().times(arb(3)), lambda t: 3 * f(t)),
        (lambda: first().times(arb(3), 3, F(2)), lambda t: 3 * t**3 * exp(-2 * t * t) * f(t)),
        (lambda: first().derivative(), lambda t: mpmath.diff(f, t)),
        (lambda: second().derivative().derivative(), lambda t: mpmath.diff(g, t, 2)),
        *[(lambda n=n: (first() + second()) ** n, lambda t, n=n: (f(t) + g(t)) ** n) for n in range(6)],
    ],
)
def test_algebra_agrees_with_values(make, truth):
    ray = make()
    assert all(agrees(ray(arb(t)), truth(t)) for t in POINTS)


@pytest.mark.parametrize(("start", "rate"), [(F(1, 2), F(3, 7)), (F(3), F(5))])
def test_gamma_moments(start, rate):
    for k, moment in zip(range(30), gamma_moments(start, rate, 30), strict=True):
        assert agrees(moment, mpmath.gamma(to_mpf(start + k)) / to_mpf(rate) ** to_mpf(start + k))


@pytest.mark.parametrize("alpha", [F(-1, 2), F(1)])
def test_moments_against_quadrature(alpha):
    moments = first().moments(alpha, 3)
    for k, moment in zip(range(3), moments, strict=True):
        truth = mpmath.fp.quad(lambda t, k=k: 2 * float(f(t)) * t ** float(2 * (alpha + k) + 1), [0, 4, 14])
        assert agrees(moment, truth, 1e-11)
    assert first().integral(alpha).overlaps(moments[0])
    assert agrees(first().integral(alpha) - moments[0], 0)


def test_a_ball_around_zero_is_not_taken_for_zero():
    assert Ray.monomial(arb(0, 1), 0, F(1)).integral(F(0)).contains(1)


def test_correlate():
    short, long = [1, 2, 3], [5, 7, 11, 13, 17]
    assert correlate(list(map(arb, short)), list(map(arb, long)), 4) == [52, 68, 88, 47]


def test_combine():
    matrix = np.array([[arb(2), arb(-3)], [arb(0), arb(1)], [arb(5), arb(7)]])
    for (a, b), ray in zip(matrix, combine(matrix, [first(), second()]), strict=True):
        assert all(agrees(ray(arb(t)), float(a) * f(t) + float(b) * g(t)) for t in POINTS)
