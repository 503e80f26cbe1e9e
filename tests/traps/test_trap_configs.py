"""From a config to its class, its messages, its theorem and its picture."""

import numpy as np
import pytest
from trap_cases import OVAL, TRIANGLE, TURNING_OVAL, proof, request, user_values

from capssim.cross_check.methods import compare_routes
from capssim.kernel.errors import BadInput, NotProved, Unsupported
from capssim.kernel.theorems.problem_json import written
from capssim.kernel.theorems.values import enclose_quantities
from capssim.reports.latex import math_source
from capssim.reports.methods import account_of
from capssim.reports.spectral.plots import draw
from capssim.reports.spectral.sampling import ApproxProfile, approx_complex_values
from capssim.search.prover import search_for

HEXAGON = "[[0, 0], [2.2, 0], [1.1, 1.9], [-1.1, 1.9], [-2.2, 0], [-1.1, -1.9], [1.1, -1.9]]"


@pytest.mark.parametrize(
    ("keys", "symmetry"),
    [
        ("d: 2, trap: [2, 2]", "radial"),
        ("d: 2, trap: [1, 4]", {"dihedral": 2}),
        ("d: 2, trap: [1, 4], potential: exp(-(x1 - 1)^2 - x2^2)", {"dihedral": 1}),
        ("d: 2, trap: 1, potential: exp(-x1^2 - (x2 - 1)^2)", "none"),
        ("d: 2, trap: 1, potential: cos(x1) + cos(x2)", {"dihedral": 4}),
        ("d: 2, trap: 1, potential: cos(x1) + cos(2 x2)", {"dihedral": 2}),
        ("d: 2, trap: 1, potential: sin(x1) sin(x2)", "none"),
        ("d: 3, trap: [1, 1, sqrt(8)]", {"axial": "even"}),
        ("d: 3, trap: [1, 2, 2]", {"dihedral": 2, "x3": "even"}),
        ("d: 2, rotation: 1/2", "radial"),
        ("d: 2, rotation: 1/2, trap: [1, 2]", {"lattice": 2, "winding": 0}),
        ("d: 2, rotation: 1/2, vortices: [[0, 0]]", {"vortex": 1}),
        ("d: 2, rotation: 1/2, vortices: [[1, 0]]", {"lattice": 1, "winding": 0}),
        ("d: 2, rotation: 1/2, vortices: [[0, 1], [0, -1]]", {"lattice": 2, "winding": 0}),
        (f"d: 2, rotation: 1/2, vortices: {HEXAGON}", {"lattice": 6, "winding": 1}),
        (f"d: 2, rotation: 1/2, vortices: {HEXAGON}, trap: [1, 1.1]", {"lattice": 2, "winding": 1}),
    ],
)
def test_the_class_is_the_smallest_that_holds_the_state(keys, symmetry):
    assert written(request(f"beta: 1, {keys}").problem.symmetry) == symmetry


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("d: 2, beta: 1, rotation: 1", "rotation: .Ω. is not below the trap's frequency along x1"),
        ("d: 2, beta: 1, trap: [2, 1], rotation: -3/2", "along x2"),
        ("d: 1, beta: 1, rotation: 1/2", "needs d = 2 or 3"),
        ("d: 2, beta: 1, trap: [1, 0]", "expected frequencies"),
        ("d: 2, beta: 1, trap: [1, log(0 - 1)]", "trap"),
        ("d: 2, beta: 1, trap: [1, 2], symmetry: radial", "no radial state"),
        ("d: 3, beta: 1, trap: [1, 2, 3], rotation: 1/2", "ω1 = ω2"),
        ("d: 3, beta: 1, vortices: [[0, 0]]", "d = 2"),
        ("d: 2, beta: 1, vortices: [[1, 1], [-1, -1]]", "symmetric about the x1 axis"),
        ("d: 2, beta: 1, vortices: [[1, 0], [1, 0]]", "repeated"),
        ("d: 2, beta: 1, vortices: [1, 0]", "list of points"),
        ("d: 2, beta: 1, vortices: [[1, 0]], symmetry: radial", "holds no such vortices"),
        ("d: 2, beta: 1, vortices: [[1, 0]], symmetry: {lattice: 2, winding: 1}", "do not have the symmetry"),
        ("d: 2, g: psi^2, symmetry: {lattice: 1, winding: 0}", "psi times a function of"),
        ("d: 2, trap: [1, 2], branch: {vary: beta, from: 0, to: 1}", "round trap"),
        ("d: 2, beta: 1, trap: [1, a], unknowns: {a: 1}, constraints: [mu = 3]", "unknown name"),
    ],
)
def test_bad_input_names_its_cause(keys, cause):
    with pytest.raises(BadInput, match=cause):
        request(keys)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ("beta: 10, rotation: 0.3, vortices: [[8, 0], [-8, 0]]", r"vortex at \(8, 0\) lies outside the cloud"),
        ("beta: 30, rotation: 0.2, vortices: [[1, 0], [-1, 0]]", "other vortices than the 2 asked for: .* none"),
    ],
)
def test_other_vortices_than_those_asked_for_are_no_theorem(keys, cause):
    with pytest.raises(NotProved, match=cause):
        proof(f"d: 2, {keys}")


@pytest.mark.parametrize("text", ["psi(1, 0)", "integral(psi)", "integral(psi psi_x1)", "|psi(1, 0) + psi(0, 1)|"])
def test_a_complex_state_has_no_real_reading(text):
    with pytest.raises(BadInput, match="ψ is complex"):
        enclose_quantities(proof(TURNING_OVAL).certificate, [text])


def test_the_spectrum_of_another_operator_is_not_passed_off():
    with pytest.raises(Unsupported, match="round trap"):
        search_for("panels").spectrum(proof(OVAL).certificate, 3, False, None, lambda *_: None)
    with pytest.raises(Unsupported, match="radial perturbations only"):
        search_for("panels").spectrum(proof("d: 2, beta: 1, rotation: 1/2").certificate, 3, True, None, lambda *_: None)


def test_a_missing_second_route_is_no_verdict_on_the_certificate():
    with pytest.raises(BadInput, match="verify without the cross-check"):
        compare_routes(proof(OVAL).certificate)


def test_the_theorem_states_the_users_equation_and_the_proved_discs():
    certificate = proof(TRIANGLE).certificate
    theorem = account_of(certificate).theorem({})
    text = " ".join(f"{s.words} {s.formula}" for s in (*theorem.setting, *theorem.conclusions))
    assert "μ ψ = −(1/2) Δψ + (1/2) |x|² ψ − 0.7 L_{3} ψ + β |ψ|^{2} ψ" in text and "l = 0 + 3j" in text
    assert f"({float(certificate.claims.vortices[0].x1)}, 0)" in text and "(1.2, 0)" not in text
    assert all(math_source(sentence.formula).isascii() for sentence in theorem.setting)


@pytest.mark.parametrize("keys", [OVAL, TURNING_OVAL])
def test_pictures_are_in_the_users_coordinates(keys):
    certificate, x = proof(keys).certificate, [np.array([0.3, -1.0, 1.5]), np.array([1.0, 0.7, -0.4])]
    parts = [ApproxProfile(certificate, 4, name) for name in certificate.problem.names]
    drawn = approx_complex_values(parts, *x) if len(parts) == 2 else parts[0].at(*x)
    assert np.allclose(drawn, user_values(certificate.problem, certificate.approximation.components, x), atol=1e-4)


def test_a_lattice_is_drawn_by_density_and_phase():
    labels = " ".join(axes.get_ylabel() for axes in draw(proof(TURNING_OVAL).certificate).axes)
    assert "density" in labels and "phase" in labels
