"""Bogoliubov frequencies: each lemma of docs/proofs/bogoliubov.md beside the true quantity."""

from dataclasses import replace
from fractions import Fraction as F
from functools import cache

import numpy as np
import pytest
from flint import arb
from sturm_oracle import bands, extrapolated, hold

import capssim
from capssim.kernel.arithmetic.balls import working_precision
from capssim.kernel.arithmetic.float_balls import FloatBalls
from capssim.kernel.errors import BadInput, BasisTooSmall, Unsupported
from capssim.kernel.spectral.panels.bogoliubov import Bogoliubov, Compression
from capssim.kernel.spectral.panels.frequencies import (
    Mode,
    disc,
    enclose_lowest,
    inverse_bound,
    least_negative,
    most_negative,
)

DOUBLE_WELL = {"d": 1, "beta": -1, "potential": "4 exp(-x^2)"}


@cache
def proved(**keys):
    keys |= {"symmetry": {"vortex": keys.pop("winding")}} if "winding" in keys else {}
    return capssim.prove({"equation": "gross_pitaevskii", "delta": "1e-11"} | keys)


def frequencies(degree, near=None, **keys):
    return capssim.spectrum(proved(**keys), bogoliubov=True, degree=degree, near=near)


# A model, in which the operator is a matrix: L = 1, 2, …, and V couples each level with those far above.

ORDER, KEPT = 30, 8
LEVELS, SIGNS = np.tile(np.arange(1.0, ORDER + 1), 2), np.repeat([1, -1], ORDER)
INSIDE = LEVELS <= KEPT


def model(seed, coupling, epsilon=0.0):
    """Its compression, and L − V. One level of u lies so low that it meets one of v, and they give a complex ω."""
    noise = np.random.default_rng(seed).normal(size=(2 * ORDER, 2 * ORDER))
    potential = (noise + noise.T) * np.where(np.equal.outer(INSIDE, INSIDE), 0.01, coupling)
    potential[0, 0] += 2
    potential[0, ORDER] = potential[ORDER, 0] = 0.3
    beyond = potential[~INSIDE][:, INSIDE]
    matrices = (FloatBalls(x, np.full(x.shape, 1e-14)) for x in (potential[INSIDE][:, INSIDE], beyond.T @ beyond))
    highest = F(np.linalg.eigvalsh(potential)[-1] + 1e-9)
    own = Compression(list(map(F, LEVELS[INSIDE])), SIGNS[INSIDE].tolist(), *matrices, F(epsilon), highest, F(KEPT + 1))
    return own, np.diag(LEVELS) - potential


def complex_mode(own):
    values, vectors = np.linalg.eig(SIGNS[INSIDE, None] * own.matrix(F(0)).mid)
    return Mode(complex(values[values.imag.argmax()]), vectors[:, values.imag.argmax()])


@pytest.mark.parametrize(("coupling", "epsilon"), [(0.05, 0), (0, 0.02)])
def test_the_counts_hold_the_true_inertia(coupling, epsilon):
    (own, whole), exact = model(1, coupling, epsilon), 0
    for omega in np.linspace(0.2, 4, 77):
        with working_precision():
            least, most = least_negative(own, F(omega)), most_negative(own, F(omega))
        for sign in (-1, 1):
            truth = (np.linalg.eigvalsh(whole + np.diag(sign * epsilon * LEVELS - omega * SIGNS)) < 0).sum()
            assert least <= truth <= most
        exact += least == most
    assert 50 < exact < 77


def test_no_count_is_made_above_the_room():
    with working_precision(), pytest.raises(BasisTooSmall):
        most_negative(model(1, 0.01)[0], F(KEPT))


@pytest.mark.parametrize(("seed", "coupling", "omega"), [(1, 0.0, 2.01), (2, 0.02, 1.5 + 0.1j), (3, 0.02, 0.5j)])
def test_the_inverse_has_its_bound(seed, coupling, omega):
    own, whole = model(seed, coupling)
    whole, root = whole - omega * np.diag(SIGNS), np.diag(np.sqrt(LEVELS))
    block = whole[INSIDE][:, INSIDE] + 0j
    matrix = FloatBalls.exact(np.block([[block.real, -block.imag], [block.imag, block.real]]))
    with working_precision():
        bound = float(inverse_bound(own, matrix, F(complex(omega).real), arb(0)))
    assert 1 <= bound / np.linalg.norm(root @ np.linalg.inv(whole) @ root, 2) < 8


@pytest.mark.parametrize(
    ("coupling", "epsilon", "shift", "blur"), [(0.002, 0, 0, 0), (0, 1e-4, 0, 0), (0, 0, 1e-4, 0), (0, 0, 0, 1e-3)]
)
def test_a_disc_holds_a_true_frequency(coupling, epsilon, shift, blur):
    """With a coupling beyond the basis, an uncertain operator, a poor ω, and a poor vector."""
    own, whole = model(4, coupling, epsilon)
    with working_precision():
        omega, x = complex_mode(own)
        if blur:
            x = x + blur * np.eye(len(x))[2]
            omega = complex(x @ own.matrix(F(0)).mid @ x / (x @ (SIGNS[INSIDE] * x)))
        radius = disc(own, Mode(omega + shift, x))
    change = np.diag(epsilon * LEVELS * SIGNS)
    distance = abs(np.linalg.eigvals(SIGNS[:, None] * (whole + change)) - omega - shift).min()
    assert omega.imag > 0.2 and radius / 200 < distance <= radius


def test_a_guess_far_from_any_frequency_gets_no_disc():
    own, _ = model(4, 0)
    with working_precision(), pytest.raises(BasisTooSmall):
        omega, x = complex_mode(own)
        disc(own, Mode(omega + 0.2, x))


# Condensates


@pytest.mark.parametrize(
    ("keys", "degree", "values"),
    [
        ({"d": 2, "beta": 100}, 0, [2, 3.56163811, 5.18186972]),
        ({"d": 2, "beta": 100}, 2, [1.46431451, 3.29326362, 5.01009413]),
        ({"d": 1, "beta": "31.371"}, 1, [1, 2.49111547, 4.02724712]),
    ],
)
def test_the_lowest_frequencies(keys, degree, values):
    found = frequencies(degree, **keys)
    assert hold(found.frequencies, values, 1e-8) and found.width < 2.5e-7 and not found.growth_rates


@pytest.mark.parametrize(
    ("keys", "degree", "exact"),
    [
        ({"d": 2, "beta": 100}, 1, 1),
        ({"d": 2, "beta": -2}, 0, 2),
        ({"d": 3, "g": "5 psi^5 + |psi| psi", "delta": "1e-6"}, 1, 1),
    ],
)
def test_the_centre_of_mass_and_the_planar_breathing_are_exact(keys, degree, exact):
    assert hold(frequencies(degree, **keys).frequencies[:1], [exact], 0)


def test_a_double_vortex_splits():
    found = frequencies(2, "2.04+0.15i", d=2, beta=20, winding=2)
    assert hold([found.re, found.im], [2.042684, 0.147269], 1e-6) and found.width < 2.5e-7 and found.is_unstable


def test_a_vortex_has_the_frequency_of_its_centre_of_mass():
    found = frequencies(1, 1.01, d=2, beta=20, winding=2)
    assert hold([found.re, found.im], [1, 0], 0) and not found.is_unstable


def double_well_squares(count):
    """Of the odd frequencies, by finite volumes. The even state comes from iterating on its own potential."""

    def matrix(dirichlet):
        diagonal, beside, x = bands(lambda r: 0 * r, lambda r: r * r + 8 * np.exp(-r * r), 7, count, dirichlet)
        return (np.diag(diagonal) + np.diag(beside, 1) + np.diag(beside, -1)) / 2

    density = np.zeros(count)
    for _ in range(30):
        values, vectors = np.linalg.eigh(matrix(False) - np.diag(density))
        density = vectors[:, 0] ** 2 * count / 14
    minus = matrix(True) - np.diag(density + values[0])
    return np.sort(np.linalg.eigvals(minus @ (minus - 2 * np.diag(density))).real)[:4]


def test_an_unstable_state_has_its_growth_rate_beside_its_frequencies():
    found, squares = frequencies(1, **DOUBLE_WELL), extrapolated(double_well_squares, 100)
    assert hold(found.growth_rates, np.sqrt(-squares[:1]), 2e-5) and hold(found.frequencies, np.sqrt(squares[1:]), 2e-4)


def around(*values):
    """In the kernel's units."""
    return [(F(x / 2) - F(1, 1000), F(x / 2) + F(1, 1000)) for x in values]


@pytest.mark.parametrize("values", [(3.56164, 5.18187), (2, 5.18187), (2, 3.5), (2, 3.6), (0.01, 2), ()])
def test_brackets_that_skip_or_miss_a_frequency_are_refused(values):
    operator = Bogoliubov(proved(d=2, beta=100), 0)
    assert len(enclose_lowest(operator, 32, around(2, 3.56164), []).frequencies) == 2
    with pytest.raises(BasisTooSmall):
        enclose_lowest(operator, 32, around(*values), [])


def test_an_imaginary_frequency_counts_only_once_and_only_if_it_is_proved():
    operator, (first, second, _) = Bogoliubov(proved(**DOUBLE_WELL), 1), frequencies(1, **DOUBLE_WELL).frequencies
    with working_precision():
        own = operator.compression(48)
        values, vectors = np.linalg.eig(np.array(own.signs)[:, None] * own.matrix(F(0)).mid)
    up, down = (Mode(complex(values[k]), vectors[:, k]) for k in (values.imag.argmax(), values.imag.argmin()))
    assert len(enclose_lowest(operator, 48, around(first[0]), [up]).growth_rates) == 1
    for value, growing in [(first[0], []), (second[0], [up, up]), (second[0], [up, down])]:
        with pytest.raises(BasisTooSmall):
            enclose_lowest(operator, 48, around(value), growing)


@pytest.mark.parametrize(("keys", "degree"), [({"d": 2, "beta": 100}, 0), ({"d": 2, "beta": 20, "winding": 2}, 2)])
def test_epsilon_covers_the_distance_to_the_true_solution(keys, degree):
    """Only μ is off, by δ, so that the true E is a known constant."""
    true, error = proved(**keys), F(1, 10**6)
    (weight,), (mu,) = true.settings.weights or [F(1)], true.approximation.constants
    moved = replace(true, approximation=replace(true.approximation, constants=(mu + error,)), delta_min=error / 2**20)
    moved = replace(
        moved, settings=replace(true.settings, weights=(F(1, 2**20),)), delta_min=error / 2**20 * F(101, 100)
    )
    assert true.delta_min / weight < error / 1000
    exact, own = (Bogoliubov(certificate, degree).compression(12) for certificate in (true, moved))
    change = np.linalg.norm((own.potential.mid - exact.potential.mid) / np.array(own.eigenvalues, dtype=float), 2)
    assert change <= own.epsilon < 1.2 * change
    assert np.linalg.eigvalsh(own.potential.mid)[-1] <= own.highest


def test_the_highest_potential_is_that_of_the_larger_block():
    """With attraction it is f′, and with repulsion in a deep well f/ψ."""
    for keys in ({"d": 2, "beta": -2}, {"d": 1, "beta": 2, "potential": "-8 exp(-x^2)"}):
        own = Bogoliubov(proved(**keys), 0).compression(32)
        assert 0.9 * own.highest < np.linalg.eigvalsh(own.potential.mid)[-1] <= own.highest + 1e-9


@pytest.mark.parametrize(
    ("keys", "degree", "error", "words"),
    [
        ({"d": 2, "beta": 20, "winding": 2}, 2, BadInput, "one sign"),
        ({"d": 1, "beta": 2, "zeros": 1}, 0, BadInput, "one sign"),
        ({"d": 1, "beta": 2, "symmetry": "odd"}, 0, BadInput, "radial, or a planar vortex"),
        ({"d": 1, "beta": "31.371"}, 2, BadInput, "even"),
        ({"d": 1, "beta": 2, "trap": 2}, 0, Unsupported, "default trap"),
        ({"d": 2, "beta": 2, "rotation": "0.3"}, 1, Unsupported, "default trap"),
        ({"d": 1, "g": "psi^2", "zeros": 1}, 0, Unsupported, "not odd"),
    ],
)
def test_other_states_are_refused(keys, degree, error, words):
    with pytest.raises(error, match=words):
        frequencies(degree, **keys)
