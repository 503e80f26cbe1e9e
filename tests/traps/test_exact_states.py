"""States whose numbers are known in closed form, and identities that every state obeys."""

from math import exp, pi, sqrt

import numpy as np
import pytest
from trap_cases import OVAL, TRIANGLE, TURNING_OVAL, holds, normal_frequencies, proof

import capssim
from capssim.kernel.theorems.values import enclose_quantities


def ideal(keys):
    return f"beta: 0, delta: 1e-9, {keys}"


@pytest.mark.parametrize("omegas", [(3,), (2, 2), (1, 4), (2, 2, 0.5), (1, 2, 3), (2,) * 5], ids=str)
def test_the_ideal_gas_in_any_trap(omegas):
    keys, d = ideal(f"d: {len(omegas)}, trap: {list(omegas)}"), len(omegas)
    assert holds(keys, "mu", sum(omegas) / 2, 1e-7) and holds(keys, "energy", sum(omegas) / 2, 1e-7)
    assert holds(keys, "rms^2", sum(1 / omega for omega in omegas) / 2, 1e-6)
    assert holds(keys, "integral(|grad psi|^2)", sum(omegas) / 2, 1e-5)
    value = np.prod([(omega / pi) ** 0.25 * exp(-omega / 8) for omega in omegas])
    assert holds(keys, f"psi({', '.join(['-1/2'] * d)})", value, 1e-6)


@pytest.mark.parametrize("vortices", [0, 1])
def test_the_ideal_gas_in_a_rotating_oval(vortices):
    keys = ideal(f"d: 2, trap: [1, 3/2], rotation: 0.8, vortices: {[[0, 0]] * vortices}")

    def level(rotation):
        slow, fast = normal_frequencies(np.array([1, 1.5]), rotation)
        return (slow + fast) / 2 + vortices * slow

    assert holds(keys, "mu", level(0.8), 1e-7) and holds(keys, "energy", level(0.8), 1e-7)
    momentum = (level(0.8 - 1e-5) - level(0.8 + 1e-5)) / 2e-5  # Hellmann and Feynman
    assert holds(keys, "angular_momentum", momentum, 1e-4, noise=1e-8)


def test_the_phase_of_the_ideal_gas_in_a_rotating_oval():
    """ψ = c·exp(−ax₁² − bx₂² + iγx₁x₂), and the equation of continuity fixes γ(a + b) = Ω(b − a)."""
    keys = ideal("d: 2, trap: [1, 3/2], rotation: 0.8, vortices: []")
    texts = ["psi_re(0, 0)", "|psi(1, 0)|", "|psi(0, 1)|", "psi_im(1, 1)/psi_re(1, 1)"]
    c, first, second, tangent = (float(low) for low, _ in enclose_quantities(proof(keys).certificate, texts))
    a, b = np.log(abs(c) / first), np.log(abs(c) / second)
    assert np.arctan(tangent) == pytest.approx(0.8 * (b - a) / (a + b), abs=1e-6)


def test_a_rotation_only_shifts_a_central_vortex():
    at_rest, turning = "d: 2, beta: 5, symmetry: {vortex: 1}", "d: 2, beta: 5, rotation: 0.3, vortices: [[0, 0]]"
    for text in ("mu", "energy"):
        assert holds(
            turning, text, float(enclose_quantities(proof(at_rest).certificate, [text])[0][0]) - 0.3, noise=1e-9
        )
    assert holds(turning, "angular_momentum", 1) and len(proof(turning).certificate.claims.vortices) == 1


@pytest.mark.parametrize(
    ("keys", "trap", "beta", "rotation"),
    [
        (OVAL, "x1^2 + 3 x2^2", 8, 0),
        pytest.param(TURNING_OVAL, "x1^2 + 25/16*x2^2", 8, 0.6, marks=pytest.mark.slow),
        pytest.param(TRIANGLE, "r^2", 30, 0.7, marks=pytest.mark.slow),
    ],
)
def test_the_virial_identity_and_the_energy(keys, trap, beta, rotation):
    assert holds(keys, f"integral(|grad psi|^2 - ({trap}) |psi|^2 + {beta} |psi|^4)", 0, 0.01)
    density = f"|grad psi|^2 + ({trap}) |psi|^2 + {beta} |psi|^4"
    assert holds(keys, f"integral({density})/2 - {rotation} angular_momentum - energy", 0, 0.01)


def test_the_unit_trap_gives_the_enclosures_of_the_round_one():
    plain, named = (proof(f"d: 2, beta: 10{more}").certificate for more in ("", ", trap: [1, 1]"))
    texts = ["mu", "energy", "rms", "psi(1, 1)"]
    assert enclose_quantities(plain, texts) == enclose_quantities(named, texts) and plain.bounds == named.bounds


@pytest.mark.slow
def test_a_round_trap_scales_the_state_and_its_spectrum():
    unit, keys = proof("d: 2, beta: 10").certificate, "d: 2, beta: 10, trap: sqrt(2)"
    assert holds(keys, "mu", sqrt(2) * float(sum(enclose_quantities(unit, ["mu"])[0]) / 2))
    own, scaled = (capssim.spectrum(x).eigenvalues[0] for x in (unit, proof(keys).certificate))
    assert (
        float(scaled[0]) == pytest.approx(sqrt(2) * float(own[0]), rel=1e-6) and proof(keys).certificate.claims.positive
    )


@pytest.mark.slow
def test_a_larger_class_holds_the_same_lattice():
    mu = float(proof(TRIANGLE).certificate.approximation.constants[0])
    assert holds(TRIANGLE + ", symmetry: {lattice: 1, winding: 0}", "mu", mu, 1e-4, noise=1e-6)
