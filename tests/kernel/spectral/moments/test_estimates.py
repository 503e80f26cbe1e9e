"""Y, Z₁ and its blocks against the operator DT(ū) itself, in a truncation far larger than the inverse."""

from dataclasses import replace
from fractions import Fraction as F
from functools import cache
from math import factorial

import numpy as np
import oracle
import pytest
from flint import arb
from oracle import spectral_norm
from support import CASES, HALF_LINE, SINGLE, approximation, custom, floats, is_sharp

from capssim.kernel.arithmetic.balls import working_precision
from capssim.kernel.errors import BadInput, NotProved, Unsupported
from capssim.kernel.spectral.blocks import norm_of_blocks
from capssim.kernel.spectral.moments import estimates as bounds
from capssim.kernel.spectral.moments.linearisation import Linearisation
from capssim.kernel.spectral.moments.residual import residual
from capssim.kernel.spectral.moments.variation import variation
from capssim.kernel.spectral.settings import Settings
from capssim.kernel.theorems.certificate import estimate

FINE = np.linspace(0, 8, 161)


class Truth:
    """DT(ū) = I − A(I − f′(ū)L⁻¹), with the modes of P first."""

    def __init__(self, case, levels, all_levels):
        self.space = space = case.space(32)
        inner, modes = space.modes(levels), space.modes(all_levels)
        order = np.argsort([mode not in inner for mode in modes], kind="stable")
        n, r = len(inner), oracle.RADII[:, None]
        self.head, self.tail = slice(n), slice(n, None)
        u, slope, self.image = case.fields(space)
        self.eigenvalues = space.eigenvalues(modes)[order]
        self.derivative = space.derivative(case.f, u, slope, modes)[np.ix_(order, order)]
        jacobian = np.eye(len(modes)) - self.derivative / self.eigenvalues
        self.inverse, a = np.linalg.inv(jacobian[:n, :n]), np.eye(len(modes))
        a[:n, :n] = self.inverse
        self.dt, self.norm_of_a = np.eye(len(modes)) - a @ jacobian, spectral_norm(a)
        defect = self.image - case.f(r, u, slope) - case.source(r)
        head = space.project(defect, inner)
        self.y = (np.sum((self.inverse @ head) ** 2) + space.norm(defect) ** 2 - head @ head) ** 0.5
        self.next_eigenvalue = self.eigenvalues[n:].min()
        self.sups = [abs(w).max() for w in space.multipliers(case.f, *case.fields(space, FINE)[:2], FINE)]

    def block(self, name):
        return self.dt[self.head if name[1] == "1" else self.tail, self.head if name[2] == "1" else self.tail]


@cache
def compared(name):
    case = CASES[name]
    levels, all_levels = (4, 50) if name in SINGLE else (1, 13 if case.d == 2 else 6)
    return estimate(case.problem, case.approximation, Settings(levels, 64)), Truth(case, levels, all_levels)


@pytest.mark.parametrize("name", CASES)
def test_every_bound_against_the_true_operator(name):
    found, truth = compared(name)
    details, drifts = found.details, name in HALF_LINE
    cut_off = 1.25 if name not in SINGLE and CASES[name].d == 3 else 1.05  # what the oracle's truncation misses
    assert is_sharp(found.bounds.y, truth.y, 1, noise=1e-7)
    assert is_sharp(details["A"], truth.norm_of_a, 1, noise=1e-7)
    assert found.norm[0] < found.norm[1] < found.norm[0] + F(1, 2**64)
    assert float(found.norm[0]) == pytest.approx(truth.space.norm(truth.image), rel=1e-10)

    assert 0 < details["Z11"] < 1e-10
    assert is_sharp(details["Z21"], spectral_norm(truth.block("Z21")), 1.99 if drifts else cut_off)
    assert is_sharp(details["Z12"], spectral_norm(truth.block("Z12")), 3 if drifts else 2.2)
    assert spectral_norm(truth.block("Z22")) <= details["Z22"]
    assert spectral_norm(truth.dt) <= found.bounds.z1

    # No function beyond P sits both at λ₊ and at the peak of the potential, so these are the sharp comparisons.
    potential, drift = truth.sups
    assert is_sharp(details["Z22"], potential / truth.next_eigenvalue + drift / truth.next_eigenvalue**0.5, 1.4, 1e-6)
    if not drifts:
        coupling = spectral_norm(truth.inverse @ truth.derivative[truth.head, truth.tail])
        assert is_sharp(details["Z12"], coupling / truth.next_eigenvalue, cut_off)
    blocks = [[float(details[f"Z{i}{j}"]) for j in (1, 2)] for i in (1, 2)]
    assert float(found.bounds.z1) == pytest.approx(spectral_norm(blocks), rel=1e-12)


@pytest.mark.parametrize("name", HALF_LINE)
def test_the_blocks_of_a_first_order_term_part_by_part(name):
    """By Parseval in r: the odd functions converge too slowly for a truncation, because of the boundary term."""
    case, (found, truth) = CASES[name], compared(name)
    space, inner, eigenvalues = truth.space, truth.space.modes(4), truth.eigenvalues[truth.head]
    by_value, by_slope = space.multipliers(case.f, *case.fields(space)[:2])
    psi, slopes = np.array([oracle.eigenfunction(1, 0, m)[:2] for _, _, m in inner]).transpose(1, 0, 2) * space.mu**0.5
    xi = slopes / np.linalg.norm(slopes, axis=1)[:, None]

    def beyond(functions, basis):
        return functions - functions @ basis.T @ basis

    outgoing = [beyond(w.T * h / eigenvalues[:, None], psi) for w, h in ((by_value, psi), (by_slope, slopes))]
    assert float(found.details["Z21"]) == pytest.approx(sum(map(spectral_norm, outgoing)))
    incoming = [spectral_norm(truth.inverse @ beyond(w.T * psi, h)) for w, h in ((by_value, psi), (by_slope, xi))]
    assert float(found.details["Z12"]) == pytest.approx(incoming @ truth.next_eigenvalue ** np.array([-1, -0.5]))
    assert is_sharp(found.details["Z22"], truth.sups @ truth.next_eigenvalue ** np.array([-1, -0.5]), 1.4)


@pytest.mark.parametrize("name", ["heat", "heat_5/3", "heat_odd", "heat_d4", "burgers", "weighted"])
def test_the_higher_bounds_are_those_of_the_variation_times_the_norm_of_a(name):
    found, truth = compared(name)
    with working_precision():
        growth = variation(CASES[name].problem, found.envelope)
    expected = {e + 1: truth.norm_of_a * float(k) * (factorial(int(e)) if e % 1 == 0 else 1) for e, k in growth.items()}
    assert {k: float(value) for k, value in found.bounds.z.items()} == pytest.approx(expected)


@pytest.mark.parametrize(
    "name", [name for name in CASES if CASES[name].power == 1 and name not in ("octants", "lobes")]
)
def test_the_jacobian_against_finite_differences_of_the_residual(name):
    case = replace(CASES[name], scale=F(1))
    modes = case.space(4).modes(2)
    check_jacobian(case, modes, {modes[0]: 1, modes[-1]: F(-1, 2)})


@pytest.mark.parametrize("name", ["heat_5/3", "heat_5/2", "heat_d5", "drifting"])
def test_the_jacobian_where_u_is_a_power(name):
    """Ū = cΨ is a Gaussian, so a change in its coefficients 0 and 1 moves ū within the first two modes."""
    case = CASES[name]
    case = replace(case, coefficients={0: F(5, 4)}, scale=F(1, case.power))
    modes = case.space().modes(2)
    check_jacobian(case, modes, {modes[0]: 1, modes[1]: F(-1, 2)})


def check_jacobian(case, modes, direction, step=F(1, 10**5)):
    space, start, sides = case.space(16), case.approximation.coefficients, []
    for sign in (1, -1):
        moved = {mode: start.get(mode, 0) + sign * step * direction.get(mode, 0) for mode in {*start, *direction}}
        side = replace(case, coefficients=moved)
        coefficients = residual(side.problem, side.approximation, 64, 2).coefficients
        sides.append(np.array([floats(coefficients), space.project(side.fields(space)[2], modes)]))
    change, image = (sides[0] - sides[1]) / float(2 * step)
    with working_precision():
        linear = Linearisation(case.problem, case.approximation, 0)
        inverse, _ = bounds._linear_blocks(case.problem, linear.envelope, bounds._couplings(linear, 2), Settings(2, 64))
    assert np.linalg.solve(inverse.mid, image) == pytest.approx(change, abs=1e-7)


def test_z11_answers_for_a_poor_inverse(monkeypatch):
    case, inverse = CASES["heat"], np.linalg.inv
    monkeypatch.setattr(np.linalg, "inv", lambda matrix: inverse(matrix) * 0.75)
    found, truth = estimate(case.problem, case.approximation, Settings(0, 64)), Truth(case, 0, 40)
    assert is_sharp(found.details["Z11"], spectral_norm(truth.block("Z11")), 1, noise=1e-7)
    assert is_sharp(found.bounds.y, truth.y, 1, noise=1e-7)
    assert spectral_norm(truth.dt) <= found.bounds.z1


def test_z1_answers_for_the_truncation(monkeypatch):
    """The kernel linearises at a ū without its second mode here, and Z₁ must hold for the whole."""
    case = replace(CASES["heat_even_power"], coefficients={0: 1, 1: F(1, 20)})
    monkeypatch.setattr(bounds, "Linearisation", lambda *given, **_: Linearisation(*given[:2], 0.5))
    found, short = estimate(case.problem, case.approximation, Settings(30, 64)), replace(case, coefficients={0: 1})
    whole, truncated = Truth(case, 30, 40), Truth(short, 30, 40)
    blocks = spectral_norm([[float(found.details[f"Z{i}{j}"]) for j in (1, 2)] for i in (1, 2)])
    change = (whole.derivative - truncated.derivative) / whole.eigenvalues
    assert spectral_norm(truncated.inverse @ change[whole.head]) <= found.bounds.z1 - blocks
    with working_precision():
        error = float(Linearisation(case.problem, case.approximation, 0.5).truncation_error)
    assert float(found.bounds.z1) - blocks == pytest.approx(truncated.norm_of_a * error / 1.5)
    assert float(found.details["truncation"]) == pytest.approx(truncated.norm_of_a * error / 1.5)


def test_a_residual_far_below_the_range_of_float64():
    """ū = (1 + η)e^{−z} in Lu = u/2 + e^{−z}/2 has the error η, which Newton's step finds exactly."""
    eta = F(1, 10**400)
    found = estimate(custom("u/2 + exp(-r^2/4)/2"), approximation({0: 1 + eta}), Settings(3, 1500))
    assert eta <= found.bounds.y <= eta * F(1000001, 1000000)
    assert found.norm[0] <= 1 + eta <= found.norm[1]
    assert found.bounds.z == {}


def test_the_zero_profile():
    found = estimate(custom("u/2 + u^3"), approximation({0: 0}), Settings(3, 64))
    assert (found.bounds.y, found.norm) == (0, (0, 0))


def test_a_singular_linearisation_is_refused():
    with pytest.raises(NotProved, match="singular"):
        estimate(custom("2*u"), approximation({0: 1}), Settings(3, 64))


def test_an_overflow_is_refused():
    with pytest.raises(NotProved):
        estimate(custom("u^3"), approximation({0: 10**200}), Settings(3, 64))


def test_what_the_bounds_do_not_cover_is_refused_first():
    with pytest.raises(Unsupported):
        estimate(custom("u^3", d=4), approximation({0: 1}), Settings(3, 64))
    with pytest.raises(BadInput, match="outside"):
        estimate(custom("u^3"), approximation({(1, 0, 0): 1}), Settings(3, 64))
    with pytest.raises(BadInput, match="radial"):
        estimate(CASES["dipole"].problem, CASES["dipole"].approximation, Settings(3, 64, "paper"))


def test_stages_are_announced():
    stages = []
    estimate(custom("u/2"), approximation({0: 1}), Settings(0, 64), stages.append)
    assert stages == ["quadrature", "bounds"]


@pytest.mark.parametrize("name", ["heat", "defocusing", "focusing", "burgers"])
def test_the_papers_method_against_its_formulas(name):
    case, (sharp, truth) = CASES[name], compared(name)
    found = estimate(case.problem, case.approximation, Settings(4, 64, "paper"))
    assert all(found.details[part] >= sharp.details[part] * F(95, 100) for part in ("A", "Z12", "Z21", "Z22"))
    assert all(found.bounds.z[k] > 2 * value for k, value in sharp.bounds.z.items())
    assert spectral_norm(truth.dt) <= found.bounds.z1
    inverse = truth.inverse
    assert float(found.details["A"]) == pytest.approx(
        max(1, np.linalg.norm(inverse, 1) * np.linalg.norm(inverse, np.inf)) ** 0.5
    )
    if name not in HALF_LINE:
        w = np.linalg.norm(truth.derivative[truth.head, truth.tail], axis=1)
        assert float(found.details["Z12"]) == pytest.approx(
            np.linalg.norm(abs(inverse) @ w) / truth.next_eigenvalue, 1e-4
        )
        assert float(found.details["Z21"]) == pytest.approx(np.linalg.norm(w / truth.eigenvalues[truth.head]), 1e-4)
        peaks = [
            oracle.mode(case.d, 0, m if case.d > 1 else 0, FINE)[0][0] * abs(F(c)) for m, c in case.coefficients.items()
        ]
        at_zero, at_peak = (
            truth.space.multipliers(case.f, np.array([[u]]), 0, FINE[:1])[0].item() for u in (0, sum(peaks))
        )
        assert float(found.details["Z22"]) == pytest.approx(
            (abs(at_zero) + abs(at_peak - at_zero)) / truth.next_eigenvalue
        )


@pytest.mark.usefixtures("precise")
def test_norm_of_blocks():
    for entries in [*np.random.default_rng(1).random((10, 4)), np.zeros(4), np.array([1.0, 0, 0, 1])]:
        assert float(norm_of_blocks(*map(arb, entries))) == pytest.approx(spectral_norm(entries.reshape(2, 2)))


def test_every_bound_is_the_upper_end_of_its_ball(monkeypatch):
    wide, linear_blocks = arb(2, 1), bounds._linear_blocks

    def wide_blocks(*arguments):
        inverse, parts = linear_blocks(*arguments)
        return inverse, parts | {"A": wide}

    monkeypatch.setattr(bounds, "_linear_blocks", wide_blocks)
    monkeypatch.setattr(bounds, "defect", lambda *_: wide)
    monkeypatch.setattr(bounds, "norm_of_blocks", lambda *_: wide)
    monkeypatch.setattr(bounds, "variation", lambda *_: {F(1): arb(1)})
    found = estimate(custom("u/2"), approximation({0: 1}), Settings(0, 64))
    assert min(found.bounds.y, found.bounds.z1, found.bounds.z[2], found.details["A"]) >= 3


def test_a_is_the_identity_beyond_the_inverse():
    """Here the inverse is diagonal, with the entries λ/(λ + 3) < 1."""
    assert estimate(custom("-3*u"), approximation({0: 1}), Settings(2, 64)).details["A"] == 1


def test_the_papers_method_adds_the_sups_of_all_terms():
    found = estimate(custom("-u/2 + u^2 - u^3"), approximation({0: 2}), Settings(3, 64, "paper"))
    assert float(found.details["Z22"]) == pytest.approx((1 / 2 + 4 + 12) / 5)


def test_with_exact_moments_all_of_the_growth_is_in_the_z():
    found = estimate(custom("u^2"), approximation({0: 1}), Settings(2, 64))
    assert found.bounds.z[2] > 0 and found.variation(F(1)) == 0
