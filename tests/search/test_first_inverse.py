from general_cases import problem_of

from capssim.search.spectral.galerkin.inverse_size import TRIAL_ORDER, first_inverse
from capssim.search.spectral.galerkin.resolution import order

FLOW = {name: f"-u {name}_x1 - v {name}_x2 - w {name}_x3 + x1 exp(-z)" for name in "uvw"}


def test_a_drift_alone_does_not_start_from_a_large_inverse():
    problem = problem_of(FLOW, 3, symmetry="none")
    levels = first_inverse(problem, potential=1, drift=1)
    assert order(problem, levels) <= TRIAL_ORDER < order(problem, levels + 1)


def test_a_tall_potential_does():
    assert first_inverse(problem_of(FLOW, 3, symmetry="none"), potential=4, drift=1) == 8
