from fractions import Fraction as F

import numpy as np
import oracle
import pytest
from support import CASES, HALF_LINE, SINGLE

from capssim.kernel.spectral.moments.gram_gauss import gram_by_gauss
from capssim.kernel.spectral.moments.gram_moments import gram_by_moments
from capssim.kernel.statement.subspaces import Harmonic
from capssim.kernel.statement.terms import Monomial


@pytest.mark.parametrize("name", SINGLE)
@pytest.mark.parametrize("count", [1, 7])
def test_potential_against_quadrature(name, count):
    case = CASES[name]
    f, space, basis = case.problem.right_side, case.space(), case.problem.subspace.basis(count - 1)
    found = gram_by_moments(case.problem, case.approximation, f.potential, basis, basis)
    by_value, _ = space.multipliers(case.f, *case.fields(space)[:2])
    assert abs(found.mid - space.gram(by_value - float(f.shift), space.modes(count - 1))).max() < 1e-8
    assert found.rad.max() < 1e-14


@pytest.mark.parametrize(("row", "column"), [(0, 1), (1, 0), (1, 1), (4, 4)])
def test_other_harmonics_against_quadrature(row, column):
    case, weight = CASES["burgers"], [Monomial(F(3), F(1, 3), F(1), 1)]
    u, slope, _ = case.fields(space := case.space())
    found = gram_by_moments(case.problem, case.approximation, weight, {Harmonic(row): 6}, {Harmonic(column): 6})
    rows, columns = ([(l, 0, m) for m in range(6)] for l in (row, column))
    assert (
        abs(found.mid - space.gram(3 * np.exp(oracle.RADII[:, None] ** 2 / 6) * u * slope, rows, columns)).max() < 1e-11
    )


def test_the_rounding_of_an_entry_is_in_its_radius():
    """With W = 1/3 the matrix is I/3, which float64 cannot hold."""
    case, basis = CASES["heat"], {Harmonic(0): 5}
    found = gram_by_moments(case.problem, case.approximation, [Monomial(F(1, 3), F(0), F(0))], basis, basis)
    assert all(abs(F(found.mid[i, j]) - F(i == j, 3)) <= found.rad[i, j] for i in range(5) for j in range(5))


@pytest.mark.parametrize(("row", "column"), [(0, 0), (0, 1)])
def test_every_entry_keeps_its_own_radius(row, column):
    case = CASES["burgers"]
    bases = {Harmonic(row): 5}, {Harmonic(column): 5}
    found = gram_by_moments(case.problem, case.approximation, case.problem.right_side.drift, *bases)
    assert found.rad == pytest.approx(2.0**-52 * abs(found.mid), rel=1e-6, abs=0)


@pytest.mark.parametrize("name", [name for name in SINGLE if name not in HALF_LINE])
def test_moments_and_gauss_laguerre_overlap(name):
    case = CASES[name]
    arguments = case.problem, case.approximation, case.problem.right_side.potential, case.problem.subspace.basis(11)
    moments, gauss = gram_by_moments(*arguments, arguments[-1]), gram_by_gauss(*arguments)
    assert (abs(moments.mid - gauss.mid) <= moments.rad + gauss.rad).all()
    assert gauss.rad.max() < 1e-12


def test_a_large_matrix_stays_narrow():
    case, basis = CASES["heat"], {Harmonic(0): 150}
    assert (
        gram_by_moments(case.problem, case.approximation, case.problem.right_side.potential, basis, basis).rad.max()
        < 1e-15
    )
