import mpmath
import numpy as np
import pytest
from oracle import spectral_norm
from support import agrees, ends, is_sharp, to_mpf

from capssim.kernel.arithmetic.float_balls import FloatBalls
from capssim.kernel.arithmetic.norms import EntrywiseNorms, SpectralNorms, eigenvalues, largest_eigenvalue
from capssim.kernel.errors import NotProved

pytestmark = pytest.mark.usefixtures("precise")


def symmetric(seed, order=5):
    a = np.random.default_rng(seed).normal(size=(order, order))
    return a + a.T


def true_spectrum(matrix):
    return sorted(mpmath.eigsy(mpmath.matrix(matrix.tolist()), eigvals_only=True))


def holds(x, value):
    low, high = ends(x)
    return to_mpf(low) <= value <= to_mpf(high)


@pytest.mark.parametrize("matrix", [symmetric(1), symmetric(2) - 20 * np.eye(5), np.ones((4, 4)), np.zeros((2, 2))])
def test_eigenvalues_against_mpmath(matrix):
    truth = true_spectrum(matrix)
    for x, value in zip(eigenvalues(FloatBalls.exact(matrix)), truth, strict=True):
        assert holds(x, value)
        assert agrees(x, value, 1e-11)
    assert 0 <= to_mpf(ends(largest_eigenvalue(FloatBalls.exact(matrix)))[1]) - truth[-1] < 1e-6


def test_the_radii_of_a_matrix_move_its_eigenvalues():
    """Adding 1/8 to every entry of a constant matrix of order 4 moves its top eigenvalue by 1/2."""
    balls = FloatBalls(np.ones((4, 4)), np.full((4, 4), 0.125))
    assert is_sharp(largest_eigenvalue(balls), 4.5, 1 + 1e-6, noise=0)
    top = eigenvalues(balls)[-1]
    assert holds(top, 3.5)
    assert holds(top, 4.5)
    assert float(top.rad()) < 0.501


def test_a_wrong_spectrum_from_lapack_cannot_lower_the_bound(monkeypatch):
    matrix = symmetric(3)
    monkeypatch.setattr(np.linalg, "eigvalsh", lambda a: np.zeros(len(a)))
    with pytest.raises(NotProved, match="could not be verified"):
        largest_eigenvalue(FloatBalls.exact(matrix))
    monkeypatch.setattr(np.linalg, "cholesky", lambda a: np.eye(len(a)))
    assert float(largest_eigenvalue(FloatBalls.exact(matrix))) >= true_spectrum(matrix)[-1]


@pytest.mark.parametrize(("stretch", "offset"), [(1.1, 0), (0.95, 0), (1, 0.3)])
def test_wrong_eigenpairs_from_lapack_only_widen_the_balls(monkeypatch, stretch, offset):
    """Stretched vectors with shrunk values reproduce the matrix, so only Ostrowski's factor accounts for them."""
    matrix = symmetric(4)
    values, vectors = np.linalg.eigh(matrix)
    monkeypatch.setattr(np.linalg, "eigh", lambda a: (values[::-1] / stretch**2 + offset, vectors[:, ::-1] * stretch))
    assert all(map(holds, eigenvalues(FloatBalls.exact(matrix)), true_spectrum(matrix)))


def test_dependent_eigenvectors_are_refused(monkeypatch):
    monkeypatch.setattr(np.linalg, "eigh", lambda a: (np.ones(2), np.diag([1.0, 0.0])))
    with pytest.raises(NotProved, match="could not be verified"):
        eigenvalues(FloatBalls.exact(np.eye(2)))


@pytest.mark.parametrize("function", [eigenvalues, largest_eigenvalue])
def test_nan_is_refused(function):
    with pytest.raises(NotProved, match="overflows"):
        function(FloatBalls.exact(np.array([[1.0, np.nan], [np.nan, 1.0]])))


@pytest.mark.parametrize("seed", range(3))
def test_norms_of_operators_on_a_family_of_functions(seed):
    rng = np.random.default_rng(seed)
    a, family, diagonal = rng.normal(size=(6, 6)), rng.normal(size=(6, 9)), rng.normal(size=6)
    balls, gram = FloatBalls.exact(a), FloatBalls.exact(family) @ FloatBalls.exact(family).T
    truths = spectral_norm(a), spectral_norm(a @ family), spectral_norm(diagonal[:, None] * family)
    lengths = np.linalg.norm(family, axis=1)
    papers = (
        np.sqrt(np.linalg.norm(a, 1) * np.linalg.norm(a, np.inf)),
        np.linalg.norm(abs(a) @ lengths),
        np.linalg.norm(diagonal * lengths),
    )
    for norms, expected in ((SpectralNorms(), truths), (EntrywiseNorms(), papers)):
        found = norms.matrix(balls), norms.mixed(balls, gram), norms.scaled(FloatBalls.exact(diagonal), gram)
        for bound, value, truth in zip(found, expected, truths, strict=True):
            assert is_sharp(bound, value, 1 + 1e-7, noise=1e-14)
            assert float(bound) >= truth


@pytest.mark.parametrize(
    "values",
    [1 / np.arange(1, 301), 1 - np.linspace(0, 1, 300) ** 3, np.zeros(300), np.arange(300) == 7],
    ids=["isolated", "clustered", "zero", "rank one"],
)
def test_a_large_matrix_has_as_sharp_a_bound_whether_or_not_lanczos_converges(values):
    vectors = np.linalg.qr(symmetric(5, 300))[0]
    assert 0 <= float(largest_eigenvalue(FloatBalls.exact(vectors * values @ vectors.T))) - float(values.max()) < 1e-7
