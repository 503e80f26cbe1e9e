import numpy as np
import pytest
from scipy.linalg import solve_banded

from capssim.inputs.config import request_from_mapping
from capssim.search.spectral.galerkin.form_of_f import needs_odd_powers
from capssim.search.spectral.rough.first_solution import rough_solution
from capssim.search.spectral.rough.relaxation import has_nodes

LATTICE = "25 sin(pi x/4)^2", lambda x: 25 * np.sin(np.pi * x / 4) ** 2
BARRIER = "10 exp(-(x-1)^2)", lambda x: 10 * np.exp(-((x - 1) ** 2))


def least_mu(beta, potential, odd):
    """By the normalised gradient flow, on finite differences."""
    x, h = np.linspace(-14, 14, 1401, retstep=True)
    psi = np.exp(-(x**2) / 40) * (x if odd else 1)
    for _ in range(1500):
        side = np.full(len(x), -0.5 / h**2)
        following = solve_banded((1, 1), [side, 10 + 1 / h**2 + x**2 / 2 + potential(x) + beta * psi**2, side], psi)
        following -= odd * following[::-1]
        size = np.sqrt(h * following @ following)
        psi = following / size
    return (1 + odd) / size - 10


def problem_of(potential, **keys):
    return request_from_mapping({"equation": "gross_pitaevskii", "d": 1, "potential": potential, **keys}).problem


@pytest.mark.parametrize(
    ("potential", "beta", "symmetry"),
    [(LATTICE, 200, "even"), (LATTICE, 250, "even"), (LATTICE, 100, "odd"), (BARRIER, 20, "none")],
)
def test_a_condensate_that_spills_into_further_wells_stays_the_ground_state(potential, beta, symmetry):
    with np.errstate(all="ignore"):
        state = rough_solution(problem_of(potential[0], beta=beta, symmetry=symmetry), None)
    assert not has_nodes(state)
    assert state.constants[0] == pytest.approx(least_mu(beta, potential[1], symmetry == "odd"), rel=1e-3)


def test_so_does_one_of_a_given_mu():
    with np.errstate(all="ignore"):
        state = rough_solution(problem_of(LATTICE[0], beta=250, mu=f"{least_mu(250, LATTICE[1], False):.3f}"), None)
    assert not has_nodes(state) and state.peaks[0] == pytest.approx(0.389, abs=0.01)


@pytest.mark.parametrize(("potential", "kink"), [("sin(x)^2", False), ("cos(x)", False), ("sin(|x|)", True)])
def test_only_a_potential_with_a_kink_takes_the_basis_with_odd_powers(potential, kink):
    assert needs_odd_powers(problem_of(potential, beta=1)) == kink
