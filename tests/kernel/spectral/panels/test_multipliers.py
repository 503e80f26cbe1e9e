"""Beside test_discretisation.py, which holds the blocks of Z₁ against the true operator."""

from fractions import Fraction as F

import numpy as np
import oracle
import pytest
from flint import arb
from general_cases import GENERAL, at_working_precision, problem_of, shells_of, together  # noqa: F401
from support import is_sharp

from capssim.kernel.spectral.panels.discretisation import Discretisation
from capssim.kernel.spectral.panels.mesh import Mesh
from capssim.kernel.spectral.panels.multipliers import Multipliers
from capssim.kernel.spectral.panels.neighbourhood import Neighbourhood
from capssim.kernel.spectral.settings import Settings
from capssim.kernel.statement.curve import Curve
from capssim.kernel.statement.system import constant


def discretised(problem, u, levels=1):
    return Discretisation(problem.system, Curve([u]), Settings(levels, 16, "panels"))


def test_the_sup_of_a_matrix_is_the_root_of_its_row_sum_times_its_column_sum():
    problem = problem_of({"u": "u - 2 v + 3 u_x1 - 4 u_x2", "v": "3 u + 4 v"}, symmetry="none")
    near = Neighbourhood(shells_of(problem, together({0: 1}, {0: 1}), [0]), F(0), {})
    multipliers = Multipliers(problem.system, 1)
    assert float(multipliers.sup(near, False)) == pytest.approx((7 * 6) ** 0.5)
    assert is_sharp(multipliers.sup(near, False), oracle.spectral_norm([[1, -2], [3, 4]]), 1.3)
    assert is_sharp(multipliers.sup(near, True), 5, 1.000001, noise=0)


def test_the_sup_is_over_all_shells_and_infinite_where_f_has_no_derivative():
    near = Neighbourhood(shells_of(problem_of("u"), together({0: 1})), F(0), {})
    assert is_sharp(Multipliers(problem_of("u - u^3").system, 1).sup(near, False), 2, 1.02)
    assert not Multipliers(problem_of("u^3/(1/2 - u)").system, 1).sup(near, False).is_finite()


def test_the_changes_of_the_blocks_add_in_squares():
    """a moves by 1/10. Here λ₀ is 1/2 for u, and 1 for v."""
    f = {"u": "a u + a v_x", "v": "3 a v + 2 a tanh(x) v_x"}
    problem = problem_of(f, 1, symmetry={"u": "even", "v": "odd"}, unknowns={"a": 1}, constraints=["a = 1"])
    shells = shells_of(problem, together({0: 1}, {(1, 0, 0): 1}, constants=[1]))
    near = Neighbourhood(shells, F(1, 10), {constant("a"): F(1)})
    assert float(Multipliers(problem.system, 1).change(near)) == pytest.approx(np.linalg.norm([2, 1, 5]) / 10)


def test_the_slack_is_that_of_each_entry_on_the_panels_and_beyond(monkeypatch):
    parts = discretised(problem_of("u^3 + u u'", 3), together({0: 1}))
    shells, both = parts.residuals.shells, 1 / 1.5 + 1.5**-0.5
    for enclosure in parts.mesh.enclosures.values():
        enclosure.slack[:] = 0.25
    assert is_sharp(parts.multipliers.slack(shells), both / 4, 1.001)
    monkeypatch.setattr(Mesh, "beyond", lambda *_: arb(3))
    assert is_sharp(parts.multipliers.slack(shells), 3 * both, 1.001)


def test_the_errors_of_the_rule_and_of_the_tail_reach_every_entry(monkeypatch):
    """Two entries with the peak 1 make 2, and its square 4, against a rule that errs by 2⁻²⁰ of that."""
    parts = discretised(problem_of({"u": "v^2/10^6", "v": "u^2/10^6"}), together({0: 1}, {0: 1}))
    for enclosure in parts.mesh.enclosures.values():
        enclosure.peak[:] = 1
    unit = 2.0**-20

    def rule_error(self, q, *peaks, tested=False):
        return arb(0 if (q, tested) != (2, True) else unit * np.prod([peak[0] for peak in peaks]))

    monkeypatch.setattr(Mesh, "rule_error", rule_error)
    monkeypatch.setattr(Mesh, "far_gram_error", lambda *_: arb(3 * unit))
    (coupling,) = parts.linear(parts.at_point).couplings
    for matrix, size in zip((coupling.matrix, coupling.outgoing, coupling.incoming), (2, 4, 4), strict=True):
        assert matrix.rad == pytest.approx(np.full((4, 4), (3 + size) * unit), rel=1e-3)


@pytest.mark.parametrize("name", ["real power", "system"])
def test_what_leaves_p_and_what_enters_it_are_the_true_gram_matrices(name):
    case = GENERAL[name]
    truth, parts = case.truth(), discretised(case.problem, case.approximation, case.levels)
    head = truth.head(case.levels)
    multiplier = (np.eye(truth.size) - truth.jacobian) * np.concatenate(truth.spectra)
    leaving, entering = multiplier[np.ix_(~head, head)], multiplier[np.ix_(head, ~head)]
    (coupling,) = parts.linear(parts.at_point).couplings
    assert coupling.outgoing.mid == pytest.approx(leaving.T @ leaving, abs=1e-5)
    assert coupling.incoming.mid == pytest.approx(entering @ entering.T, abs=1e-5)
    assert float(coupling.tail_gain) == pytest.approx(1 / 6)


def test_the_gram_matrices_of_a_gradient_term():
    """With W₁ = e₁, ∂₁ takes each eigenfunction to a multiple of one half a level up, and so beyond P from its top."""
    parts = discretised(problem_of("u_x1", symmetry="none"), together({0: 1}), 0)
    (coupling,) = parts.linear(parts.at_point).couplings
    found = [x.mid.item() for x in (coupling.matrix, coupling.outgoing, coupling.incoming)]
    assert found == pytest.approx([0, 1 / 2, 1], abs=1e-6)
    assert float(coupling.tail_gain) == pytest.approx(1.5**-0.5)


def test_the_jacobian_of_constant_coefficients():
    """∂₁ takes ψ₀ to −ψ₁/√2, where ψ₁ is the cosine, and it has no share in the sine."""
    parts = discretised(problem_of("3 u + u_x1", symmetry="none"), together({0: 1}))
    assert parts.linear(parts.at_point).jacobian().mid[:4, 0] == pytest.approx([1 - 3, 0, 2**-0.5, 0], abs=1e-6)
    assert parts.linear(parts.at_point).couplings[0].gains.mid[:2] == pytest.approx([1, 2**-0.5])
    parts = discretised(problem_of({"u": "3 u + 5 v", "v": "v"}), together({0: 1}, {0: 1}))
    expected = np.eye(4) - np.kron([[3, 5], [0, 1]], np.diag([1, 1 / 2]))
    assert parts.linear(parts.at_point).jacobian().mid == pytest.approx(expected, abs=1e-6)


def test_what_enters_p_under_another_multiplier():
    parts = discretised(problem_of("u^3"), together({0: 1}))
    (coupling,), (demand,) = parts.linear(parts.at_point).couplings, parts.multipliers.demands.values()
    assert parts.multipliers.incoming(parts.at_point, parts.bases, demand).mid == pytest.approx(coupling.incoming.mid)
