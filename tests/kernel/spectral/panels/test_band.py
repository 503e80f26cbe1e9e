"""The band's vectors and what they leave out, against the true operator on the eigenfunctions themselves."""

from fractions import Fraction as F
from functools import partial

import numpy as np
import oracle
import pytest
from flint import arb
from support import heat, is_sharp, schrodinger, written

from capssim.kernel import limits
from capssim.kernel.errors import NotProved, Unsupported
from capssim.kernel.spectral.panels import band
from capssim.kernel.spectral.panels.discretisation import Discretisation
from capssim.kernel.spectral.settings import Settings
from capssim.kernel.statement.curve import Curve
from capssim.kernel.theorems.certificate import estimate

LEVELS, REACH = 5, 45
CASES = {
    "d = 3": heat(3, 3, -1, {0: 2, 1: 1}, scale=F(4)),
    "odd": heat(1, 3, -1, {(1, 0, 0): 4, (1, 0, 1): 1}, ("odd",), scale=F(3)),
    "vortex": schrodinger(2, 3, 1, 7, {(2, 0, 0): 4}, ("vortex", 2), scale=F(3)),
    "corner": heat(2, F(5, 2), -1, {0: 2, 1: 3}, scale=F(3)),
    "no shift": written(2, "u^3", lambda r, u, slope: u**3, {0: 3}, scale=F(4)),
}


def run(case):
    return estimate(case.problem, case.approximation, Settings(LEVELS, 30, "panels", inverse_reach=REACH))


@pytest.mark.parametrize("name", CASES)
@pytest.mark.parametrize("negligible", [band.NEGLIGIBLE, 4.0], ids=["as proposed", "too few vectors"])
def test_the_bounds_hold_whatever_vectors_are_proposed(name, negligible, monkeypatch):
    monkeypatch.setattr(band, "NEGLIGIBLE", negligible)
    monkeypatch.setattr(band, "NODES_AT_ONCE", 100)
    case, within = CASES[name], slice(LEVELS + 1, REACH + 1)
    found, space = run(case), case.space()
    basis, modes, (u, slope, image) = found.uniform.parts.band, space.modes(60), case.fields(space)
    assert basis.vectors.shape[1] < (REACH - LEVELS) * 0.7
    frame = np.zeros((len(modes), len(basis.eigenvalues)))
    frame[: LEVELS + 1, : LEVELS + 1], frame[within, LEVELS + 1 :] = np.eye(LEVELS + 1), basis.vectors
    gains, stand_in = np.diag(1 / space.eigenvalues(modes)), frame / np.array(basis.eigenvalues, float) @ frame.T
    noise = 1e-3 if name == "corner" else 1e-6  # the oracle's panels do not meet the zero of ū

    left_out, whole = np.zeros_like(gains), space.multipliers(case.f, u, slope)[0]
    left_out[within, within] = (gains - stand_in)[within, within]
    truth = oracle.spectral_norm(left_out @ space.gram((whole - whole[-1]) ** 2, modes) @ left_out) ** 0.5
    assert is_sharp(basis.error.upper(), truth, 12, noise)
    assert oracle.spectral_norm(left_out) <= float(basis.gain)

    matrix, identity = space.gram(whole, modes), np.eye(len(modes))
    small = np.linalg.inv(frame.T @ (identity - matrix @ stand_in) @ frame)
    inverse = identity + frame @ (small - np.eye(len(small))) @ frame.T
    assert is_sharp(found.details["A"], oracle.spectral_norm(inverse), 1.01, noise)
    assert oracle.spectral_norm(identity - inverse @ (identity - matrix @ gains)) <= found.bounds.z1
    residual = image - case.f(oracle.RADII[:, None], u, slope)
    head = space.project(residual, modes)
    square = np.sum((inverse @ head) ** 2) + space.norm(residual) ** 2 - head @ head
    assert is_sharp(found.bounds.y, square**0.5, 1.01, noise)


def test_z1_counts_the_constant_on_what_the_vectors_leave_out():
    """With a = 7.5 + 1/64 the operator is nearly singular on a level of the band that a tiny W does not see."""
    case = written(1, "(481/64) u + u^3", None, {0: "1/100"})
    assert run(case).bounds.z1 > 1


def test_vectors_that_are_not_orthonormal_widen_the_bounds(monkeypatch):
    case, propose = CASES["d = 3"], band._approx_vectors
    honest = run(case).uniform.parts.band.values.radial
    monkeypatch.setattr(band, "_approx_vectors", lambda *arguments: propose(*arguments) * 1.001)
    stretched = run(case).uniform.parts.band.values.radial
    assert (np.abs(stretched.mid - honest.mid) <= stretched.rad + honest.rad).all()


@pytest.mark.parametrize("limit", ["MAX_BAND_VALUES", "MAX_BAND_SAMPLES", "MAX_INVERSE_ORDER"])
def test_each_limit_on_size_refuses(limit, monkeypatch):
    monkeypatch.setattr(limits, limit, LEVELS + 2)
    with pytest.raises(Unsupported, match="inverse"):
        run(CASES["d = 3"])


@pytest.fixture
def small():
    """The arguments for a band of the levels 2 to 6, the ψ of all seven levels on the grid, and |W| there."""
    case = CASES["no shift"]
    parts = Discretisation(case.problem.system, Curve([case.approximation]), Settings(6, 16, "panels"))
    sample, (demand,), whole = parts.at_point, parts.multipliers.demands.values(), parts.bases["u"]
    return (sample, whole.subspace, 1, 6, demand), whole.values.radial.mid, np.abs(sample.floats(demand).mid[:, 0])


@pytest.mark.parametrize("stretch, negligible", [(1, 0), (1, np.inf), (1.01, 0)])
def test_each_term_of_the_error_is_there(small, stretch, negligible, monkeypatch):
    arguments, table, sizes = small
    mesh, gains = arguments[0].mesh, 1 / np.arange(3.0, 8)
    vectors = stretch * np.array([[0.6, 0], [0.8, 0], [0, 0], [0, 0.8], [0, -0.6]])
    peak, asked = mesh.enclosures[arguments[-1]].peak, []
    monkeypatch.setattr(band, "_approx_vectors", lambda *_: vectors)
    monkeypatch.setattr(band, "NEGLIGIBLE", negligible)
    monkeypatch.setattr(band, "NODES_AT_ONCE", 50)
    monkeypatch.setattr(mesh, "rule_error", lambda q, *peaks, tested: asked.append((q, peaks, tested)) or arb(2))
    monkeypatch.setattr(mesh, "far_gram_error", lambda demands: arb(3 * len(demands)))
    basis, ritz = band.BandBasis(*arguments), gains @ vectors**2
    assert asked == [(2, (peak, peak), True)] and float(basis.gain) == pytest.approx(1 / 3)
    assert list(map(float, basis.eigenvalues)) == pytest.approx([1, 2, *(1 / ritz)])
    assert basis.values.radial.mid == pytest.approx(np.vstack([table[:2], vectors.T @ table[2:]]))

    length, skew, kept = (
        partial(np.linalg.norm, axis=0),
        (stretch**2 - 1) * 2**0.5,
        vectors.T @ table[2:] * ritz[:, None],
    )
    spread = skew * length(table[2:]) * length(ritz)  # of `kept`, which each row of the vectors then meets
    missed = length(table[2:] * gains[:, None] - vectors @ kept) + length(vectors.ravel()) * spread
    missed = length(table[2:]) / 3 if negligible else missed + skew * (length(kept) + spread)
    assert float(basis.error) ** 2 == pytest.approx(np.sum((missed * sizes) ** 2) + (2 + 3) / 9)


def test_no_vector_stands_for_less_than_the_lowest_eigenvalue_and_skew_ones_are_refused(small, monkeypatch):
    monkeypatch.setattr(band, "_approx_vectors", lambda *_: np.eye(5, 1) * 1.3)
    assert band.BandBasis(*small[0]).eigenvalues == [1, 2, 3]
    monkeypatch.setattr(band, "_approx_vectors", lambda *_: np.eye(5, 1) * 1.5)
    with pytest.raises(NotProved, match="could not be verified"):
        band.BandBasis(*small[0])
