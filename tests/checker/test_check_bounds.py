"""Each bound of the second checker beside the true quantity, in float64 by quadrature or in closed form."""

import random
import runpy
from fractions import Fraction as F
from pathlib import Path
from types import SimpleNamespace

import mpmath
import numpy as np
import pytest
from scipy.special import eval_genlaguerre, eval_legendre, gammaln

c = SimpleNamespace(**runpy.run_path(str(Path(__file__).parents[2] / "checker" / "check.py")))
UNIT = 2.0**c.BITS
# d, class, f, modes of ū, and the power of Ū
CASES = {
    "radial": (3, "radial", "u/2 + u^3 - exp(-z) u^2 + r exp(-z)", {(0, 0): "0.6", (0, 2): "-0.2"}, 1),
    "root": (2, "radial", "u/4 - u^(5/3)", {(0, 0): "0.9", (0, 1): "0.1"}, 3),
    "odd": (1, "odd", "u/2 + u^3 + x exp(-z)", {(1, 0): "0.5", (1, 1): "0.3"}, 1),
    "vortex": (2, {"vortex": 2}, "u - exp(z) u^3", {(2, 0): "0.8", (2, 3): "0.1"}, 1),
    "half line": (1, "even", "u/4 - u^2 u' + exp(-z) u'/5", {(0, 0): "0.7", (3, 1): "0.1"}, 1),
    "dihedral": (2, {"dihedral": 3}, "u/3 + u^2 - u^3", {(0, 0): "0.5", (3, 1): "0.2"}, 1),
    "axial": (3, {"axial": "odd"}, "u + u^3", {(1, 0): "0.5", (3, 0): "0.3"}, 1),
}
SCALE = F(3, 2)


@pytest.fixture(autouse=True)
def precision(monkeypatch):
    monkeypatch.setattr(mpmath.iv, "prec", 128)


class Case:
    """The checker's exact profile, and the same functions on a grid in (t, θ)."""

    def __init__(self, name):
        self.d, symmetry, formula, modes, self.k = CASES[name]
        self.space, self.f = c.read_space(self.d, symmetry), c.expand(formula, self.d)
        self.modes = {mode: F(value) for mode, value in modes.items()}
        self.certificate = c.Certificate(self.space, self.f, self.modes, SCALE, self.k, 0, 64, None, None, [])
        self.profile = c.Profile(self.certificate, self.modes, mpmath.iv.mpf(1e-20))
        (x, w), (y, v) = (
            np.polynomial.legendre.leggauss(300),
            np.polynomial.legendre.leggauss(90 if self.space.step else 1),
        )
        t, theta = (a.ravel() for a in np.meshgrid(8 * (x + 1), np.pi * (y + 1) / 2, indexing="ij"))
        v = v * np.sin(np.pi * (y + 1) / 2) ** (self.d == 3)
        self.t, self.theta, self.weight = t, theta, np.outer(8 * w, v / v.sum()).ravel() * 2 * t ** (self.d - 1)

    def mode(self, l, m, t, s=1.0):
        a, y = l + self.d / 2 - 1, s * t * t
        radial = np.exp((gammaln(m + 1) - gammaln(m + a + 1) - y) / 2) * y ** (l / 2) * eval_genlaguerre(m, a, y)
        if not (self.space.step and l):
            return radial
        planar, axial = 2**0.5 * np.cos(l * self.theta), (2 * l + 1) ** 0.5 * eval_legendre(l, np.cos(self.theta))
        return radial * (planar if self.d == 2 else axial)

    def phi(self, t):
        return sum(float(x) * self.mode(l, m, t, float(SCALE)) for (l, m), x in self.modes.items()) ** self.k

    def chi(self, phi):
        return ((phi(self.t + 1e-6) - phi(self.t - 1e-6)) / 2e-6 - self.t * phi(self.t)) / 2

    def right_side(self, phi, chi):
        """e^(z/2) f(u), from the terms as they are defined."""
        t, damp = self.t, np.exp(-(self.t**2) / 2)
        u, slope, total = phi * damp, chi * damp, 0
        for term, x in self.f.items():
            factor = np.sign(u) ** term.odd * abs(u) ** float(term.p) * slope**term.slope * (2 * t) ** term.j
            total = total + float(x) * factor * np.exp(float(term.kappa) * t * t)
        return total / damp

    def basis(self, n):
        modes = [(l, m) for l, size in self.space.sizes(n).items() for m in range(size)]
        modes.sort(key=lambda mode: mode[0] + 2 * mode[1] > self.space.first + 2 * LEVELS)  # those of P come first
        psi = np.array([self.mode(l, m, self.t) for l, m in modes])
        chi = np.array([self.chi(lambda t, l=l, m=m: self.mode(l, m, np.abs(t))) for l, m in modes])
        return psi, chi, np.array([(self.d + l) / 2 + m for l, m in modes])

    def derivative(self, basis, phi, chi):
        """f'(u)L⁻¹ by central differences."""
        psi, slopes, eigenvalues = basis
        images = self.right_side(phi + 1e-6 * psi, chi + 1e-6 * slopes) - self.right_side(
            phi - 1e-6 * psi, chi - 1e-6 * slopes
        )
        return (psi * self.weight) @ images.T / 2e-6 / eigenvalues


LEVELS = 4


@pytest.fixture(params=CASES, scope="module")
def case(request):
    before, mpmath.iv.prec = mpmath.iv.prec, 128
    yield Case(request.param)
    mpmath.iv.prec = before


def floats(matrix):
    return np.array(matrix.rows, dtype=float) / UNIT


def test_gram_matrices(case):
    sizes, (psi, _, _) = case.space.sizes(LEVELS), case.basis(LEVELS)
    gram = c.gram(case.profile.phi * case.profile.phi, sizes, sizes)
    assert floats(gram) == pytest.approx((psi * case.weight * case.phi(case.t) ** 2) @ psi.T, abs=1e-11)


def test_the_error_of_a_gram_matrix_covers_the_identity(case):
    sizes = case.space.sizes(8 if case.space.step else 60)
    gram = c.gram(case.profile.raised(0), sizes, sizes)
    error = [[x - (i == j) * 2**c.BITS for j, x in enumerate(row)] for i, row in enumerate(gram.rows)]
    assert np.linalg.norm(np.array(error, dtype=float), 2) <= gram.error < 1000


def test_norms_and_suprema(case):
    phi = case.phi(case.t)
    assert float(c.norm_squared(case.profile.phi, case.d).b) == pytest.approx(case.weight @ phi**2, rel=1e-11)
    assert 1 <= float(c.supremum(case.profile.phi)) / abs(phi).max() < 1.02


def test_y_and_z1(case):
    f, profile, (phi, chi) = case.f, case.profile, (case.phi(case.t), case.chi(case.phi))
    parts = [
        (i, profile.sum(w), profile.sum(w) * profile.sum(w), profile.sup(w))
        for i, w in enumerate(c.multipliers(f))
        if w
    ]
    inverse, z1 = c.linear_bounds(parts, case.space, LEVELS)
    basis = psi, _, eigenvalues = case.basis(14 if case.space.step else 40)
    a = np.eye(len(psi))
    a[: len(inverse.rows), : len(inverse.rows)] = floats(inverse)
    true = np.linalg.norm(np.eye(len(a)) - a @ (np.eye(len(a)) - case.derivative(basis, phi, chi)), 2)
    assert true <= float(z1) < 2.5 * true

    r = c.residual(f, profile)
    y = c.newton_step(r, c.norm_squared(r, case.d), inverse, LEVELS)
    coefficients = (psi * case.weight) @ phi * eigenvalues - (psi * case.weight) @ case.right_side(phi, chi)
    assert 1 - 1e-8 <= float(y) / np.linalg.norm(a @ coefficients) < 1.01


@pytest.mark.parametrize("delta", [1e-3, 1])
def test_the_variation(case, delta):
    basis = psi, slopes, eigenvalues = case.basis(6)
    phi, chi = case.phi(case.t), case.chi(case.phi)
    start, h = case.derivative(basis, phi, chi), delta / eigenvalues[0]
    true = np.linalg.norm(case.derivative(basis, phi + h * psi[0], chi + h * slopes[0]) - start, 2)
    bound = sum(float(x.b) * delta ** float(e) for e, x in c.variation(case.f, case.profile).items())
    assert true <= bound < 100 * true


def test_the_error_of_rounding_a_profile(case):
    coarse = c.Profile(case.certificate, case.modes, mpmath.iv.mpf(1e-3))
    true = c.root(c.norm_squared((coarse.phi - case.profile.phi).apply_h(), case.d))
    assert 0 < true.b < coarse.error < 2e-3


@pytest.mark.parametrize("d", [1, 2, 3])
def test_the_sup_constant_is_the_sum_over_the_eigenfunctions(d):
    a = mpmath.mpf(d) / 2
    true = mpmath.hyp3f2(a, a, a, a + 1, a + 1, 1) / a**2 / mpmath.gamma(a)  # Σ ψ_m(0)²/λ_m²
    assert float(c.sup_constant(d).b) ** 2 == pytest.approx(float(true), rel=1e-10)


@pytest.mark.parametrize("diagonal", [0, 100])
def test_matrices(diagonal):
    rng = np.random.default_rng(1)
    a = rng.normal(size=(30, 30)) + diagonal * np.eye(30)
    matrix = c.Matrix([[int(x * UNIT) for x in row] for row in a])
    assert 1 <= float(matrix.norm()) / np.linalg.norm(a, 2) < 1.001
    assert floats(matrix.approximate_inverse() @ matrix) == pytest.approx(np.eye(30), abs=1e-10)
    # Both factors stand for 1.5 times themselves.
    half = c.Matrix(matrix.rows, int(np.linalg.norm(a, 2) * UNIT / 2))
    assert (half @ half).error / UNIT >= 1.25 * np.linalg.norm(a @ a, 2)


def test_products_of_polynomials():
    rng = random.Random(1)
    for bits in range(1, 40):
        a, b = ([rng.choice([-1, 1, 0]) * (2**bits - 1) for _ in range(rng.randint(1, 5))] for _ in "ab")
        assert c.convolve(a, b) == list(np.convolve(np.array(a, dtype=object), np.array(b, dtype=object)))


def test_the_radii_of_a_quadratic():
    """1/8 + δ/4 + δ² = δ at 1/4. The mean of 1/4 + 2δ from there to δ is 1 at the other root, 1/2."""
    one = mpmath.iv.mpf(1)
    bounds = c.Bounds(one / 8, one / 4, {F(1): 2 * one}, 0 * one)
    assert 0.25 <= bounds.existence(one * 0.26) <= 0.26 and bounds.existence(one * 0.24) != one * 0.24
    assert bounds.slope(one / 4, one * 0.499) < 1 <= bounds.slope(one / 4, one / 2)
    assert bounds._replace(offset=one / 10).existence(one * 0.26) is None


@pytest.mark.parametrize(
    ("formula", "value"),
    [
        ("-u^2 + 2u(1 - u)", lambda u, v, x: -(u**2) + 2 * u * (1 - u)),
        ("u^5/3 - u^(5/3)", lambda u, v, x: u**5 / 3 + abs(u) ** (5 / 3)),
        ("|u|*U + 2abs(u)^0.5 u", lambda u, v, x: abs(u) * u + 2 * abs(u) ** 0.5 * u),
        ("u**2u' - 1e-1 u_x/2/-4", lambda u, v, x: u * u * v + v / 80),
        ("(x - |x|^3 + z) e^{-x^2}exp(-z)^2", lambda u, v, x: (x - abs(x) ** 3 + x * x / 4) * np.exp(-1.5 * x * x)),
        ("2^-1 (u^2)^(1/3) e^-z", lambda u, v, x: abs(u) ** (2 / 3) * np.exp(-x * x / 4) / 2),
    ],
)
def test_formulas(formula, value):
    u, v, x = -0.7, 0.3, -1.1
    total = 0
    for t, k in c.expand(formula, 1).items():
        total += (
            k * (-1) ** (t.odd + t.x_odd) * abs(u) ** t.p * v**t.slope * abs(x) ** t.j * np.exp(t.kappa * x * x / 4)
        )
    assert total == pytest.approx(value(u, v, x))
