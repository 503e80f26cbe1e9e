from dataclasses import replace
from fractions import Fraction as F

import numpy as np
import oracle
import pytest
from support import CASES, approximation, custom, floats, is_sharp

from capssim.kernel.spectral.moments.linearisation import Linearisation, square, truncate
from capssim.kernel.statement.terms import Monomial

pytestmark = pytest.mark.usefixtures("precise")
R = np.linspace(0, 12, 241)


@pytest.mark.parametrize(
    ("d", "symmetry", "mode", "factor"),
    [
        (1, None, (0, 0, 1), 3),
        (2, None, (0, 0, 1), 2.4),
        (3, None, (0, 0, 2), 4),
        (5, None, (0, 0, 1), 4),
        (2, ("dihedral", 1), (2, 0, 0), 4.5),
        (3, ("axial", None, "even"), (2, 0, 0), 4.5),
    ],
)
def test_the_bound_on_a_dropped_mode(d, symmetry, mode, factor):
    """It is the least e^{τλ}τ^{−d/2}/Γ(d/2), which lies above Mehler's kernel."""
    problem = custom("u", d, symmetry)
    kept, dropped = truncate(problem, approximation({0: 1, mode: F(-1, 1000)}, 2), 0.1)
    assert kept == approximation({0: 1}, 2)
    space = oracle.Space(d, *symmetry or ["radial"])
    truth = abs(space.profile({mode: 1e-3}, 2, r=R)[0] * np.exp(R[:, None] ** 2 / 8)).max()
    assert is_sharp(dropped, truth, factor)
    tau, eigenvalue = np.linspace(0.1, 2, 20_000), (d + mode[0]) / 2 + mode[2]
    least = (np.exp(tau * eigenvalue) * tau ** (-d / 2)).min() / oracle.gamma(d / 2)
    assert float(dropped) == pytest.approx(1e-3 * least**0.5)


def test_the_smallest_modes_go_first_and_their_bounds_add_up():
    problem, small = custom("u"), {1: F(1, 100), 2: F(-1, 10**5), 3: F(1, 10**6)}
    kept, dropped = truncate(problem, approximation({0: 100} | small), 1e-5)
    assert kept == approximation({0: 100, 1: F(1, 100)})
    singly = [truncate(problem, approximation({0: 100, m: small[m]}), 1e-5)[1] for m in (2, 3)]
    assert float(dropped) == pytest.approx(float(sum(singly)))
    assert truncate(problem, approximation({0: 100} | small), 1e9)[0] == approximation({0: 100})


def test_nothing_is_dropped_on_the_half_line():
    case = CASES["burgers"]
    assert truncate(case.problem, case.approximation, 100) == (case.approximation, 0)


@pytest.mark.parametrize("name", ["heat", "heat_5/3", "heat_even_power", "weighted", "focusing"])
def test_truncation_error_and_envelope_hold_for_the_whole_profile(name):
    """The dropped mode peaks at 0, as ū does. The sharpness is that of the mean value theorem, given `dropped`."""
    case = replace(CASES[name], coefficients={0: 1, 1: F(1, 100)})
    linear, space = Linearisation(case.problem, case.approximation, 0.1), case.space()
    dropped = float(truncate(case.problem, case.approximation, 0.1)[1])
    assert list(linear.truncated.coefficients) == [(0, 0, 0)]

    def potential(coefficients):
        return space.multipliers(case.f, *replace(case, coefficients=coefficients).fields(space, R)[:2], R)[0]

    assert abs(potential(case.coefficients) - potential({0: 1})).max() <= float(linear.truncation_error)
    peak = oracle.mode(case.d, 0, 0, R)[0][0]
    assert is_sharp(linear.truncation_error, abs(potential({0: 1 + dropped / peak}) - potential({0: 1})).max(), 1.12)
    assert floats(linear.envelope.roots).max() >= peak + dropped


def test_gram_matrices_are_taken_at_the_truncated_profile():
    for name, mode in [("heat", (0, 0, 9)), ("dipole", (1, 0, 9))]:
        case = CASES[name]
        longer = replace(case, coefficients=case.coefficients | {mode: F(1, 10**4)})
        arguments = case.problem.right_side.potential, case.problem.subspace.basis(1), case.problem.subspace.basis(1)
        first, second = (Linearisation(c.problem, c.approximation, 1e-2).gram(*arguments) for c in (case, longer))
        assert np.array_equal(first.mid, second.mid)


def test_a_linear_equation_has_no_potential():
    problem = custom("u/3 + exp(-r^2)")
    linear = Linearisation(problem, approximation({0: 1, 1: F(1, 100)}), 0.1)
    assert linear.truncation_error == 0
    assert linear.gram([], problem.subspace.basis(2), problem.subspace.basis(2)).magnitude().max() < 1e-100


def test_square():
    def value(monomials):
        return sum(w.coefficient * F(1, 2) ** w.damping * 3**w.power * 5**w.slopes for w in monomials)

    weight = [Monomial(F(2), F(1), F(1)), Monomial(F(-3), F(0), F(2), 1), Monomial(F(7), F(2), F(0))]
    assert value(square(weight)) == value(weight) ** 2
