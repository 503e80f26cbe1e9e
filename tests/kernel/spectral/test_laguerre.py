from fractions import Fraction as F

import mpmath
import numpy as np
import oracle
import pytest
from flint import arb
from support import agrees, floats, to_mpf

from capssim.kernel.arithmetic.balls import working_precision
from capssim.kernel.spectral.laguerre import apply_operator, expand, normalisers, project, tabulate
from capssim.kernel.spectral.rays import Ray

pytestmark = pytest.mark.usefixtures("precise")
SECTORS = [(1, 0), (1, 1), (2, 0), (2, 3), (3, 0), (3, 2), (5, 1)]
COEFFICIENTS = [3, -1, 0, 2, 5]


def eigenfunction(d, l, m, z):
    a, z = l + mpmath.mpf(d) / 2 - 1, mpmath.mpf(z)
    norm = mpmath.sqrt(mpmath.factorial(m) / mpmath.gamma(m + a + 1))
    return norm * mpmath.sqrt(z) ** l * mpmath.laguerre(m, a, z) * mpmath.exp(-z / 2)


@pytest.mark.parametrize(("d", "l"), SECTORS)
def test_the_oracles_basis_is_orthonormal_and_diagonalises_l(d, l):
    jets = [oracle.eigenfunction(d, l, m) for m in (0, 1, 7, 59, 60)]
    values, images = np.array([jet[0] for jet in jets]), np.array([oracle.apply_l(d, l, jet) for jet in jets])
    assert (values * oracle.measure(d)) @ values.T == pytest.approx(np.eye(5), abs=1e-10)
    expected = np.diag((d + l) / 2 + np.array([0, 1, 7, 59, 60]))
    assert (values * oracle.measure(d)) @ images.T == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize(("d", "l"), SECTORS)
@pytest.mark.parametrize("scale", [F(1), F(7, 3)])
def test_expand(d, l, scale):
    ray = expand(list(map(arb, COEFFICIENTS)), l, F(d, 2) - 1, scale)
    for t in (0.25, 1.5, 4):
        truth = sum(c * eigenfunction(d, l, m, to_mpf(scale) * t * t) for m, c in enumerate(COEFFICIENTS))
        assert agrees(ray(arb(t)), truth)


@pytest.mark.parametrize(("d", "l"), SECTORS)
def test_project_against_quadrature(d, l):
    ray = Ray.monomial(arb(3), 3, F(2, 3)) + Ray.monomial(arb(-1), 0, F(2))
    t = oracle.RADII / 2
    u = (3 * t**3 * np.exp(-2 * t**2 / 3) - np.exp(-2 * t**2)) * np.exp(-(t**2) / 2)
    truth = [oracle.eigenfunction(d, l, m)[0] * u @ oracle.measure(d) for m in range(8)]
    assert floats(project(ray, l, F(d, 2) - 1, 8)) == pytest.approx(truth, abs=1e-11)


def test_project_undoes_expand_and_too_few_bits_only_widen():
    coefficients = [(-1) ** m * (m % 7) for m in range(60)]
    for bits, width in ((53, np.inf), (400, 1e-40)):
        with working_precision(bits):
            found = project(expand(list(map(arb, coefficients)), 2, F(1, 2)), 2, F(1, 2), 62)
        assert all(x.contains(c) and x.rad() < width for x, c in zip(found, [*coefficients, 0, 0], strict=True))


@pytest.mark.parametrize(("d", "l"), SECTORS)
def test_tabulate_and_normalisers(d, l):
    nodes, alpha = [0.125, 3.0, 40.0], F(d, 2) - 1
    table = tabulate(l, alpha, 6, np.array(list(map(arb, nodes))))
    assert table.shape == (6, 3)
    assert all(agrees(table[m, i], eigenfunction(d, l, m, z)) for m in range(6) for i, z in enumerate(nodes))
    for m, x in zip(range(6), normalisers(l + alpha, 6), strict=True):
        assert agrees(x**-2, mpmath.gamma(to_mpf(m + l + alpha + 1)) / mpmath.factorial(m))


@pytest.mark.parametrize(("d", "l", "degrees"), [*[(d, l, (l, l + 4)) for d, l in SECTORS], (1, 0, (0, 3))])
def test_apply_operator_is_l_in_the_variable_r(d, l, degrees):
    def u(r):
        return sum((r / 2) ** j for j in degrees) * mpmath.exp(-(r**2) / 4 * (mpmath.mpf(3) / 4 + 0.5))

    image = apply_operator(sum((Ray.monomial(arb(1), j, F(3, 4)) for j in degrees), Ray()), l, F(d, 2) - 1)
    for r in map(mpmath.mpf, (0.5, 3)):
        truth = oracle.apply_l(d, l, list(mpmath.diffs(u, r, 2)), r) * mpmath.exp(r**2 / 8)
        assert agrees(image(arb(float(r) / 2)), truth)
