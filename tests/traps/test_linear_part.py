"""M, its finite block and each bound that it changes, beside K in the user's own coordinates."""

from dataclasses import replace
from fractions import Fraction as F
from functools import cache
from itertools import product

import numpy as np
import pytest
from flint import arb
from support import is_sharp
from trap_cases import OVAL, TURNING_OVAL, Box, PlanarOracle, normal_frequencies, numbers, proof, request, user_values

from capssim.kernel.arithmetic.balls import working_precision
from capssim.kernel.spectral import linear_part as module
from capssim.kernel.spectral.envelope import modulus_on_shells
from capssim.kernel.spectral.linear_part import linear_part
from capssim.kernel.spectral.panels import functionals
from capssim.kernel.spectral.panels.discretisation import Discretisation
from capssim.kernel.spectral.settings import Settings
from capssim.kernel.statement.approximation import Approximation, Mode
from capssim.kernel.statement.curve import Curve
from capssim.kernel.theorems.certificate import estimate
from capssim.search.spectral.galerkin.approx_evaluation import approx_number

CLASSES = [
    "d: 2, trap: [1, 3/2], symmetry: none",
    "d: 2, trap: [sqrt(2), 1], rotation: -0.7, symmetry: {lattice: 1, winding: 0}",
    "d: 2, trap: 5/4, rotation: 1/2, symmetry: {lattice: 3, winding: 1}",
    "d: 3, trap: [3/2, 1, 5/4], symmetry: none",
    "d: 3, trap: [1, 1, 3/2], symmetry: {dihedral: 3, x3: odd}",
]


def random_state(problem, levels=2, scale=F(5, 4)):
    draw, parts = np.random.default_rng(1), []
    for own in problem.classes.values():
        modes = [Mode(*harmonic, m) for harmonic, count in own.basis(levels).items() for m in range(count)]
        parts.append(Approximation({mode: F(draw.normal()) for mode in modes}, scale))
    return replace(parts[0], further=tuple(parts[1:]))


@pytest.mark.parametrize("keys", CLASSES)
def test_the_image_is_that_of_the_users_operator(keys):
    problem = request(f"beta: 1, {keys}").problem
    u, box, (omegas, rotation) = random_state(problem), Box(problem.d, 40, 7), numbers(problem)
    psi, unit = user_values(problem, u.components, box.x), approx_number(problem.reading.units.energy)
    ground = (normal_frequencies(omegas, rotation).sum() + omegas[2:].sum()) / 2
    true = problem.d / 2 * psi + (box.trap_operator(problem, psi) - ground * psi) / unit
    image, error = linear_part(problem.system).image(u, 64)
    assert np.abs(user_values(problem, image.values(), box.x) - true).max() < 1e-4 and error < 1e-30
    density = np.sqrt(np.prod(list(map(approx_number, problem.reading.trap.rates)))) / np.pi / (problem.d - 1)
    norm = sum(float(x) ** 2 for x in linear_part(problem.system).norms(u, 64).values())
    assert norm == pytest.approx(density * (np.abs(true) ** 2).sum() * box.step**problem.d, rel=1e-6)


def test_the_rounding_of_the_image_is_in_the_slack_of_the_residual(monkeypatch):
    problem, u = proof(OVAL).certificate.problem, proof(OVAL).certificate.approximation
    (true,) = linear_part(problem.system).image(u, 200)[0].values()
    monkeypatch.setattr(module, "GUARD_BITS", -126)  # which leaves 20 of the mesh's 146
    with working_precision():
        parts = Discretisation(problem.system, Curve([u]), Settings(4, 40, "panels"))
        slack = parts.residuals.residual_slack(parts.at_point).equations
    (rounded,) = linear_part(problem.system).image(u, parts.mesh.bits)[0].values()
    miss = sum(float(c - rounded.coefficients[mode]) ** 2 for mode, c in true.coefficients.items()) / u.scale
    assert miss > 1e-16 and is_sharp(slack, miss**0.5, 300)


@pytest.mark.parametrize(
    ("keys", "is_member"),
    [
        ("d: 2, trap: [1, 4]", lambda a, b: a % 2 == b % 2 == 0),
        ("d: 2, trap: [3, 1], symmetry: dipole", lambda a, b: a % 2 == 0 and b % 2 == 1),
        ("d: 2, trap: [1, 3/2], rotation: 0.9", lambda a, b: (a + b) % 2 == 0),
        ("d: 2, rotation: 0.7, symmetry: {lattice: 6, winding: 1}", lambda a, b: (a - b) % 6 == 1),
        ("d: 3, trap: [1, 2, sqrt(8)]", lambda *n: not any(k % 2 for k in n)),
    ],
)
def test_the_block_has_the_lowest_eigenvalues_and_the_first_beyond(keys, is_member):
    """a counts the quanta of the lowest normal frequency."""
    problem = request(f"beta: 1, {keys}").problem
    (omegas, rotation), unit = numbers(problem), approx_number(problem.reading.units.energy)
    frequencies = [*normal_frequencies(omegas, rotation), *omegas[2:]]
    counts = [n for n in product(range(30), repeat=problem.d) if is_member(*n)]
    true = np.sort(problem.d / 2 + np.array(counts) @ frequencies / unit)
    with working_precision():
        block = linear_part(problem.system).block(7)
    modes = next(iter(block.modes.values()))
    assert np.allclose(sorted(map(float, modes.eigenvalues)), true[: len(modes.eigenvalues)], rtol=1e-9)
    assert is_sharp(true[len(modes.eigenvalues)], float(block.next_eigenvalue), 1.15)
    assert block.defect < 1e-9 and is_sharp(min(frequencies), unit / 2, 1.011)  # so M ≥ H


def test_wrong_eigenvectors_are_paid_for_in_z1(monkeypatch):
    certificate, eigh = proof(OVAL).certificate, np.linalg.eigh
    monkeypatch.setattr(np.linalg, "eigh", lambda matrix: (eigh(matrix)[0] * 1.01, eigh(matrix)[1]))
    found = estimate(certificate.problem, certificate.approximation, certificate.settings)
    assert found.uniform.parts.block.defect > 0.01
    assert found.details["truncation"] > 0.01 * (1 + found.details["A"])


def test_the_eigenvectors_hold_an_orthogonal_matrix(monkeypatch):
    monkeypatch.setattr(np.linalg, "eigh", lambda _: (np.array([2.0]), np.array([[1.001]])))
    with working_precision():
        vectors, _, _ = module._diagonalised(module.FloatBalls.exact(np.array([[2.0]])), F(1))
    assert vectors.balls().item().contains(arb(1))


@cache
def oracle_of(keys):
    certificate = proof(keys).certificate
    oracle = PlanarOracle(certificate.problem)
    return certificate, oracle, user_values(certificate.problem, certificate.approximation.components, oracle.box.x)


def size_of_block(parts):
    return len(next(iter(parts.bases.values())).eigenvalues)


@pytest.mark.parametrize("keys", [OVAL, TURNING_OVAL])
def test_y_and_each_block_of_z1_beside_the_true_operator(keys):
    (certificate, oracle, psi), found = oracle_of(keys), proof(keys).estimates
    (mu,), (weight,), beta = map(float, certificate.approximation.constants), certificate.settings.weights, 8
    h, unit, kept = oracle.functions, oracle.unit, size_of_block(found.uniform.parts)
    shift = oracle.ground_shift + mu / unit
    varied = shift * h - beta / unit * (2 * np.abs(psi) ** 2 * h + psi**2 * h.conj())
    own = oracle.coefficients(psi[None])[:, 0]
    jacobian = np.block(
        [
            [np.eye(len(h)) - oracle.coefficients(varied) / oracle.eigenvalues, -own[:, None] / unit / float(weight)],
            [2 * own / oracle.density / oracle.eigenvalues, 0],
        ]
    )
    low, high = [*range(kept), len(h)], list(range(kept, len(h)))
    inverse = np.eye(len(jacobian))
    inverse[np.ix_(low, low)] = np.linalg.inv(jacobian[np.ix_(low, low)])
    inverse[np.ix_(low, high)] = -np.outer(inverse[low, -1], jacobian[-1, high])
    derivative = np.eye(len(jacobian)) - inverse @ jacobian
    assert is_sharp(found.bounds.z1, np.linalg.norm(derivative, 2), 3)
    assert is_sharp(found.details["Z21"], np.linalg.norm(derivative[np.ix_(high, low)], 2), 1.1)
    assert is_sharp(found.details["Z12"], np.linalg.norm(derivative[np.ix_(low, high)], 2), 1.6)
    assert is_sharp(found.details["A"], np.linalg.norm(inverse[:, :-1], 2), 1.1)
    height = max(abs(shift), abs(shift - 3 * beta / unit * np.abs(psi).max() ** 2))
    assert is_sharp(found.details["Z22"], height / oracle.eigenvalues[kept], 1.15)
    box = Box(2, 200, 11)
    psi = user_values(certificate.problem, certificate.approximation.components, box.x)
    residual = (box.trap_operator(certificate.problem, psi) - mu * psi + beta * np.abs(psi) ** 2 * psi) / unit
    length = np.sqrt(oracle.density * (np.abs(residual) ** 2).sum()) * box.step
    assert is_sharp(found.bounds.y, length, 2, noise=0.01)


def gradient_of(keys, constraint, levels):
    certificate = proof(keys).certificate
    problem = replace(certificate.problem, mass=None, unknowns=(("mu", F(1)),), constraints=(f"{constraint} = 1",))
    with working_precision():
        parts = Discretisation(problem.system, Curve([certificate.approximation]), Settings(levels, 40, "panels"))
        border = parts.linear(parts.at_point).border
    return np.linalg.norm(border.rows.mid), border.row_tails[0], size_of_block(parts)


@pytest.mark.parametrize("keys", [OVAL, pytest.param(TURNING_OVAL, marks=pytest.mark.slow)])
def test_the_gradient_of_an_integral_with_a_slope(keys):
    (_, oracle, psi), (head, tail, kept) = oracle_of(keys), gradient_of(keys, "integral(|psi_x2|^2)", 5)
    second = oracle.box.derivative(oracle.box.derivative(psi, 1), 1)
    true = -2 * oracle.coefficients(second[None])[:, 0] / oracle.density / oracle.eigenvalues
    assert head == pytest.approx(np.linalg.norm(true[:kept]), rel=1e-5) and tail > np.linalg.norm(true[kept:])


def test_the_gradient_of_a_value_beyond_p_holds_the_low_levels_that_p_leaves_out(monkeypatch):
    """At the origin, h_{2a}(0)² = binom(2a, a)/4^a, in units of the lowest."""
    keys, levels = "d: 2, beta: 1, trap: [1, 16], delta: 1e-3", 15
    squares = np.cumprod([1, *((2 * a - 1) / (2 * a) for a in range(1, 2000))])
    a, b = np.indices((2000, 2000))
    eigenvalues = 1 + a + 16 * b
    terms = np.outer(squares, squares) / eigenvalues**2.0
    head, tail, _ = gradient_of(keys, "psi(0, 0)", levels)
    assert head == pytest.approx(terms[eigenvalues <= 1 + levels].sum() ** 0.5, rel=1e-6)
    assert is_sharp(tail, terms[eigenvalues > 1 + levels].sum() ** 0.5, 8)
    monkeypatch.setattr(functionals, "value_tail_constant", lambda *_: arb(0))  # which is for the higher levels
    left_out = np.outer(squares, squares)[(eigenvalues > 1 + levels) & (a + b <= levels)].sum() ** 0.5
    assert is_sharp(gradient_of(keys, "psi(0, 0)", levels)[1], left_out / (levels + 2), 1.001)


def test_the_envelope_of_a_complex_profile():
    problem = request("d: 2, beta: 1, symmetry: {lattice: 1, winding: 0}").problem
    u, edges = random_state(problem), np.linspace(0.01, 3, 40)
    found = modulus_on_shells(list(zip(problem.classes.values(), u.components, strict=True)), edges[:-1], edges[1:])
    circles = edges[:-1, None] * np.exp(1j * np.linspace(0, np.pi, 400))
    true = np.abs(user_values(problem, u.components, [circles.real, circles.imag])).max(axis=1)
    assert (found.high >= true).all() and is_sharp(found.high.max(), true.max(), 1.03)


def test_the_norm_of_a_complex_jacobian():
    """At ψ = √2·(x₁ + ix₂)·exp(−r²/2), whose density reaches 2/e, it is 3β|ψ|²/2 less the shift ½."""
    problem = request("d: 2, beta: 100, mu: 0, symmetry: {lattice: 2, winding: 1}").problem
    u = Approximation({Mode(1, 0, 0): F(1)}, further=(Approximation({Mode(1, -1, 0): F(1)}),))
    with working_precision():
        parts = Discretisation(problem.system, Curve([u]), Settings(2, 30, "panels"))
        assert is_sharp(parts.multipliers.sup(parts.residuals.centre, False), 150 * 2 / np.e - 0.5, 1.03)
