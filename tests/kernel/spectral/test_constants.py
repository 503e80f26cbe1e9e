"""Each constant against a function that attains it or comes near, and against a second derivation."""

from fractions import Fraction as F

import mpmath
import numpy as np
import oracle
import pytest
from oracle import LENGTHS, RADII
from scipy.special import dawsn, gamma, gammaln
from support import agrees, custom, is_sharp

from capssim.kernel.spectral import constants

pytestmark = pytest.mark.usefixtures("precise")


def kernel_diagonal(d, r, terms=300):
    """Σ ψ(r)²/λ² over the radial eigenfunctions: the largest φ(r)²/‖Lu‖² among them."""
    return sum(oracle.mode(d, 0, m, r)[0] ** 2 / (d / 2 + m) ** 2 for m in range(terms))


@pytest.mark.parametrize("d", [1, 2, 3])
def test_sup_constant_is_attained_at_the_origin(d):
    m, a = np.arange(100_000), d / 2
    squares = np.exp(gammaln(m + a) - gammaln(m + 1)) / gamma(a) ** 2
    tail = len(m) ** (a - 2) / (2 - a) / gamma(a) ** 2
    assert float(constants.sup_constant(d)) ** 2 == pytest.approx((squares / (m + a) ** 2).sum() + tail, rel=1e-6)
    mehler = mpmath.quad(lambda t: t * mpmath.expm1(t) ** -a, [0, 1, mpmath.inf]) / mpmath.gamma(a)
    assert agrees(constants.sup_constant(d) ** 2, mehler, 1e-20)


@pytest.mark.parametrize("d", [1, 2, 3])
def test_sup_constant_holds_away_from_the_origin_with_every_harmonic(d):
    r = np.linspace(0, 6, 25)
    total = sum(
        {1: 1, 2: min(l + 1, 2), 3: 2 * l + 1}[d] * oracle.mode(d, l, m, r)[0] ** 2 / ((d + l) / 2 + m) ** 2
        for l in range(2 if d == 1 else 12)
        for m in range(30)
    )
    assert total.argmax() == 0
    assert is_sharp(constants.sup_constant(d), total.max() ** 0.5, 1.2)


def test_the_papers_sup_constants():
    """Its lemma on L^∞, written out."""
    expected = [
        2**1.75,
        (4 * np.pi) ** 0.5 * (0.56419 + 0.79789 + 0.23033),
        (16 * np.pi) ** 0.5 * (0.52319 * 2 / 3 + 1.0228 * (2 / 3) ** 0.5 + 0.37467),
    ]
    for d, value in enumerate(expected, 1):
        assert float(constants.paper_sup_constant(d)) == pytest.approx(value, rel=1e-13)
        assert constants.paper_sup_constant(d) > constants.sup_constant(d)


def test_slope_constant():
    """The largest χ(x)²/‖Lu‖² is e^{−z}∫₀^x e^{y²/4}dy/Z on the half line, where Z = 1. That is Dawson's integral."""
    assert oracle.measure(1) @ np.exp(-(RADII**2) / 2) == pytest.approx(LENGTHS @ np.exp(-(RADII**2) / 4))
    assert is_sharp(constants.slope_constant(), (2 * dawsn(RADII / 2)).max() ** 0.5, 1.37)
    assert agrees(constants.slope_constant() ** 2, 2)


@pytest.mark.parametrize("d", range(1, 7))
def test_normalisation(d):
    mass = oracle.sphere_area(d) * LENGTHS @ (RADII ** (d - 1) * np.exp(-(RADII**2) / 4))
    assert float(constants.normalisation(d)) == pytest.approx(mass / gamma(d / 2))


@pytest.mark.parametrize("d", [3, 4, 5, 8])
def test_sobolev_constant(d):
    """Talenti's bubble gives the sharp constant at the critical p. Hölder interpolates from there to Poincaré's."""
    critical, z = F(d, d - 2), float(constants.normalisation(d))

    def integral(g):
        return (
            oracle.sphere_area(d)
            / z
            * mpmath.fp.quad(lambda a: g(np.tan(a)) * np.tan(a) ** (d - 1) / np.cos(a) ** 2, [0, 1, np.pi / 2])
        )

    power = integral(lambda r: (1 + r * r) ** -d) ** 0.5
    gradient = integral(lambda r: ((d - 2) * r) ** 2 * (1 + r * r) ** -d) ** 0.5
    sharp = power / gradient ** float(critical)
    for share in (0, F(1, 3), 1):
        expected = sharp ** float(share) * (2 / d) ** float((1 - share) / 2)
        assert is_sharp(constants.sobolev_constant(d, 1 + share * (critical - 1)), expected, 1, noise=1e-6)


def gaussian_ratio(d, l, exponent):
    """The largest ‖ |φ_v|^e·v ‖/‖Lv‖^{e+1} among scaled lowest modes."""
    space = oracle.Space(d, "odd" if l else "radial")
    ratios = []
    for scale in (0.7, 1, 1.5, 2, 3):
        v, _, image = space.profile({(l, 0, 0): 1}, scale)
        phi = v * np.exp(RADII[:, None] ** 2 / 8)
        ratios.append(space.norm(abs(phi) ** exponent * v) / space.norm(image) ** (exponent + 1))
    return max(ratios)


@pytest.mark.parametrize(
    ("d", "l", "exponent", "factor"),
    [
        (1, 0, F(0), 1),
        (1, 1, F(0), 1),
        (3, 0, F(0), 1),
        (1, 0, F(2), 1.7),
        (2, 0, F(2, 3), 1.7),
        (2, 0, F(1), 1.9),
        (3, 0, F(1), 2.9),
        (4, 0, F(1), 3.3),
        (5, 0, F(1, 2), 2.2),
    ],
)
def test_product_constant_against_gaussians(d, l, exponent, factor):
    subspace = custom("u", d, ("odd",) if l else None).subspace
    assert is_sharp(
        constants.product_constant(subspace, exponent, "sharp"), gaussian_ratio(d, l, float(exponent)), factor
    )


@pytest.mark.parametrize(
    ("method", "sup"), [("sharp", constants.sup_constant), ("paper", constants.paper_sup_constant)]
)
def test_product_constant_takes_the_better_embedding_only_where_it_holds(method, sup):
    def found(d, exponent, symmetry=None):
        return float(constants.product_constant(custom("u", d, symmetry).subspace, F(exponent), method))

    assert found(2, 2, ("vortex", 3)) == pytest.approx(float(sup(2)) ** 2 / 2.5)
    both = float(constants.sobolev_constant(3, F(3))) / 2**1.5, float(sup(3)) ** 2 / 2
    assert found(3, 2, ("axial", None, "odd")) == pytest.approx(min(both))
    assert found(4, 1) == pytest.approx(float(constants.sobolev_constant(4, F(2))) / 2)
    assert found(3, F(21, 10)) == pytest.approx(float(sup(3)) ** 2.1 / 1.5)
    with pytest.raises(IndexError):
        found(4, F(11, 10))


@pytest.mark.parametrize("d", [3, 4, 5, 7])
def test_radial_decay_constant(d):
    """It is sharp for ‖∇u‖, by φ = min(1, r^{2−d}), and Poincaré's inequality then gives ‖Lu‖."""
    r = np.linspace(0.05, 6, 40)
    assert is_sharp(constants.radial_decay_constant(d), (kernel_diagonal(d, r, 40) * r ** (d - 2)).max() ** 0.5, 2)
    energy = oracle.sphere_area(d) / float(constants.normalisation(d)) * (d - 2)
    assert float(constants.radial_decay_constant(d)) == pytest.approx((2 / d / energy) ** 0.5)


@pytest.mark.parametrize(("d", "factor"), [(1, 7), (2, 7 / 4), (3, 23 / 18), (4, 9 / 8), (7, 99 / 98), (8, 1), (12, 1)])
def test_flat_norm_constant(d, factor):
    """The norm of (φ, ∇φ, Δφ) in L²(ℝ^d), over the span of 30 eigenfunctions of each of two harmonics."""
    weights, worst = oracle.sphere_area(d) * RADII ** (d - 1) * LENGTHS, 0
    for l in (0, 1):
        jets = np.array([oracle.mode(d, l, m, RADII) / ((d + l) / 2 + m) for m in range(30)]).transpose(1, 0, 2)
        laplacian = jets[2] + (d - 1) / RADII * jets[1] - l * (l + d - 2) / RADII**2 * jets[0]
        form = sum((a * weights) @ b.T for a, b in [(jets[0], jets[0]), (-laplacian, jets[0]), (laplacian, laplacian)])
        worst = max(worst, np.linalg.eigvalsh(form)[-1])
    assert is_sharp(constants.flat_norm_constant(d), worst**0.5, 1.3)
    assert float(constants.flat_norm_constant(d) ** 2 / constants.normalisation(d)) == pytest.approx(factor)


def line_modes(count, r):
    """φ and χ of the even and the odd eigenfunctions on the line, over their eigenvalues."""
    jets = np.array([oracle.mode(1, j % 2, j // 2, r) / ((1 + j) / 2) for j in range(count)])
    return jets[:, 0], jets[:, 1] - r * jets[:, 0] / 4


def test_line_slope_constant():
    """Each step of its derivation is attained by some function, and no one function attains them all."""
    worst = np.linalg.norm(line_modes(600, np.linspace(0, 6, 61))[1], axis=0).max()
    assert is_sharp(constants.line_slope_constant(), worst, 1.8)
    assert agrees(constants.line_slope_constant() ** 2, 2 * mpmath.sqrt(2 * 2))


@pytest.mark.parametrize(("d", "l"), [(2, 0), (2, 3), (3, 0)])
def test_quartic_constant(d, l):
    """Against the lowest eigenfunction, and against Ladyzhenskaya's inequality with that function's norms."""
    lowest, jet, mu = F(d + l, 2), oracle.eigenfunction(d, l, 0), oracle.measure(d)
    squares = (jet[1] ** 2 + (l * jet[0] / RADII) ** 2) / float(lowest) ** 2
    found = constants.quartic_constant(d, lowest)
    assert is_sharp(found, (squares**2 * np.exp(RADII**2 / 4) @ mu) ** 0.5, 15)
    energy = squares @ mu
    steepest = energy * float(lowest + F(1, 2))
    assert float(found) ** 2 == pytest.approx(
        float(constants.normalisation(d)) * energy ** (2 - d / 2) * (steepest / d) ** (d / 2)
    )


@pytest.mark.parametrize("d", [1, 2, 5])
def test_moment_constants(d):
    lowest, mu = F(d, 2), oracle.measure(d)
    jets = np.array([oracle.eigenfunction(d, 0, m) / (d / 2 + m) for m in range(50)]) * np.sqrt(mu)
    of_value, of_slope = (constants.moment_constant(d, lowest, of_slope) for of_slope in (False, True))
    assert is_sharp(of_value, oracle.spectral_norm(jets[:, 0] * RADII**2), 1.3)
    assert is_sharp(of_slope, oracle.spectral_norm(jets[:, 1] * RADII), 1.5)
    assert float(of_value) ** 2 == pytest.approx(256 + 128 / d)
    assert float(of_slope) ** 2 == pytest.approx(16 + 16 / d)


@pytest.mark.parametrize("d", [2, 3, 6])
def test_radial_slope_constant_is_attained_by_a_constant_image_near_the_origin(d):
    """−Δu = 1 in the unit ball has the slope 1/d at its edge."""
    assert float(constants.radial_slope_constant(d)) == pytest.approx(1 / d / (2 ** (1 - d) / d) ** 0.5)


@pytest.mark.parametrize("d", [1, 2, 3])
def test_value_tail_constant(d):
    """At the origin, ψ_m² = Γ(m + d/2)/(m!·Γ(d/2)²)."""
    m = np.arange(40, 10**6)
    truth = np.sum(np.exp(gammaln(m + d / 2) - gammaln(m + 1)) / (m + d / 2) ** 2) ** 0.5 / gamma(d / 2)
    found, following = constants.value_tail_constant(d, F(d, 2) + 40), d / 2 + 40
    assert is_sharp(found, truth, 3)
    with mpmath.workdps(20):
        heat = mpmath.quad(lambda t: t ** (1 - d / 2), [0, 2 / following]) / gamma(d / 2)
        share = mpmath.quad(lambda t: t * mpmath.exp(-t), [0, 2])
    assert float(found) ** 2 == pytest.approx(float(heat / share))
