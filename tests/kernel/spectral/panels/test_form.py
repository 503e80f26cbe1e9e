"""What the spectrum takes from the form, on problems whose matrices are known in the eigenbasis."""

from dataclasses import replace
from fractions import Fraction as F

import numpy as np
import pytest
from flint import arb
from support import CASES, approximation, custom, is_sharp

from capssim.inputs.config import request_from_mapping
from capssim.kernel.errors import NotProved, Unsupported
from capssim.kernel.spectral.panels import form
from capssim.kernel.spectral.panels.form import Form
from capssim.kernel.statement.curve import Curve
from capssim.kernel.statement.subspaces.single import SingleHarmonic

pytestmark = pytest.mark.usefixtures("precise")
COUPLED = {"u": "u - 3v", "v": "-3u"}
COUPLING = np.array([[1, -3], [-3, 0]])
TINY = F(1, 2**60)


def joined(*components):
    first, *further = map(approximation, components)
    return replace(first, further=tuple(further))


def form_of(f, *components, d=2, delta=TINY):
    problem = request_from_mapping({"equation": "custom", "d": d, "f": f}).problem
    return Form(problem.system, Curve([joined(*components)]), delta, {})


@pytest.fixture
def short_mesh(monkeypatch):
    """It ends at r = 4, so that much of each function is slack."""
    monkeypatch.setattr(form, "TOLERANCE", 2.0**30)


def test_each_component_loses_its_own_negligible_modes_and_delta_gains_their_norm():
    """They have the eigenvalues 3 and 4."""
    found = form_of(COUPLED, {0: 1, 1: -1, 2: TINY}, {0: -2, 3: TINY})
    assert found.curve.terms == [joined({0: 1, 1: -1}, {0: -2})]
    assert is_sharp(found.delta / TINY, 1 + 5, 1.001)


def test_a_first_order_term_is_refused_though_it_has_the_factor_of_u():
    with pytest.raises(Unsupported, match="first-order"):
        Form(custom("u/3 + u'/3", d=1).system, Curve([approximation({0: 1})]), TINY, {})


@pytest.mark.parametrize(("side", "delta"), [("v^2", F(1)), ("v |v - 1/2|/100", TINY)], ids=["far", "kink"])
def test_the_derivative_of_every_side_must_be_continuous_and_change_little(side, delta):
    with pytest.raises(NotProved, match="δ is too large"):
        form_of({"u": "u/3", "v": side}, {0: 1}, {0: 1}, delta=delta)


def test_the_highest_potential_is_above_every_eigenvalue_of_the_coupling():
    assert is_sharp(form_of(COUPLED, {0: 1}, {0: 1}).highest_potential, np.linalg.eigvalsh(COUPLING)[-1], 1.15)


def test_the_error_of_the_rule_is_bounded_for_the_highest_eigenfunction_in_use():
    class Asked(Exception):
        pass

    def mesh(top):
        raise Asked(top)

    found = form_of(COUPLED, {0: 1}, {0: 1})
    found._mesh = mesh
    for levels in range(130):
        with pytest.raises(Asked) as asked:
            found.matrices({"u": SingleHarmonic(2, 0), "v": SingleHarmonic(2, 7)}, levels)
        assert asked.value.args[0] >= F(2 + 7, 2) + levels


@pytest.mark.parametrize(("beyond", "delta", "distance"), [(0, F(1, 10), 0.2), (F(3, 10), TINY, 0.3)])
def test_the_normal_misses_the_modes_beyond_it_and_the_error(beyond, delta, distance):
    """On the line λ₀ = 1/2, so an error δ in Lu may be 2δ in u."""
    columns, error = form_of("u/3", {0: 1, 5: beyond}, d=1, delta=delta).normals(["u"], 2)
    assert columns.mid == pytest.approx(np.array([[1], [0], [0]]), abs=1e-8)
    assert is_sharp(error, distance, 1.001)


def test_each_fixed_mass_has_a_column():
    columns, _ = form_of(COUPLED, {0: 1, 1: 2}, {0: 3, 1: 4}).normals(["u", "v"], 1)
    assert columns.mid == pytest.approx(np.array([[1, 0], [2, 0], [0, 3], [0, 4]]), abs=1e-8)


def test_the_normal_misses_what_lies_beyond_the_mesh(short_mesh):
    columns, error = form_of("u/3", {3: 1}).normals(["u"], 3)
    distance = np.linalg.norm(columns.mid[:, 0] - [0, 0, 0, 1])
    assert 0.25 < distance <= error


def test_epsilon_covers_the_potential_beyond_the_mesh(short_mesh):
    case = replace(CASES["heat"], parameters={"equation": "custom", "f": "u^2"}, f=lambda r, u, slope: u**2)
    found, space = Form(case.problem.system, Curve([case.approximation]), TINY, {}), case.space()
    eigenvalues, matrix, _, epsilon = found.matrices(case.problem.classes, 6)
    missed = space.derivative(case.f, *case.fields(space)[:2], space.modes(6)) - matrix.mid
    assert 1e-5 < np.linalg.norm(missed / np.array(eigenvalues, dtype=float), 2) <= epsilon / 2


def test_epsilon_has_the_slack_once_for_the_matrix_and_once_for_the_highest_potential():
    found = form_of("u/3", {0: 1})
    found.multipliers.slack = lambda shells: arb(1) / 8
    assert is_sharp(found.matrices(found.system.classes, 1)[3], 1 / 4, 1.001)


def test_the_defect_of_a_trial_in_a_system():
    found, vector = form_of(COUPLED, {0: 1}, {0: 1}), np.array([1, 2])
    (radius,) = found.distances(found.system.classes, [(F(1, 2), [approximation({0: int(c)}) for c in vector])])
    assert is_sharp(radius, np.linalg.norm((1 - 1 / 2) * vector - COUPLING @ vector) / np.linalg.norm(vector), 1.001)


def test_the_defect_of_a_trial_beyond_the_mesh(short_mesh):
    """S = L − 1/2 has the eigenvalues 1/2 + m."""
    found = form_of("u/2", {0: 1})
    (radius,) = found.distances(found.system.classes, [(F(1, 2), [approximation({0: 1, 6: F(1, 100)})])])
    assert radius >= 6 / 100 / np.hypot(1, 1 / 100)


def test_the_slack_of_the_mesh_is_added_to_what_it_sees(monkeypatch):
    """It sees the mode 3/10·ψ₅ beyond the normal, and the defect 1 of ψ₁ at the lowest eigenvalue."""
    found = form_of("u/2", {0: 1, 5: F(3, 10)})
    monkeypatch.setattr(form.Mesh, "slack", lambda *_: arb(1) / 8)
    assert is_sharp(found.normals(["u"], 2)[1], 0.3 + 1 / 8, 1.001)
    assert is_sharp(*found.distances(found.system.classes, [(F(1, 2), [approximation({1: 1})])]), 1 + 1 / 8, 1.001)
