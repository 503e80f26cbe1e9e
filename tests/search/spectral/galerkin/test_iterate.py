"""The Jacobian that Newton's method solves with is the derivative of the defect, in every kind of space."""

from dataclasses import replace

import numpy as np
import pytest

from capssim.inputs.config import request_from_mapping
from capssim.search.spectral.galerkin.expansions import IMAGE
from capssim.search.spectral.galerkin.iterate import State
from capssim.search.spectral.galerkin.jacobians import solver
from capssim.search.spectral.galerkin.newton import newton
from capssim.search.spectral.galerkin.trial_space import Space
from capssim.search.spectral.rough.first_solution import FIRST_SCALE, rough_solution


def problem_of(**keys):
    return request_from_mapping({"equation": "custom"} | keys).problem


CONSTRAINED = {"unknowns": {"a": 1}, "constraints": ["integral(a u^2 + |grad u|^2) u(0) = 3"]}


@pytest.mark.parametrize(
    "keys",
    [
        {"d": 3, "f": "a sin(u) + u'^2"} | CONSTRAINED,
        {"d": 1, "f": "a u + u u'"} | CONSTRAINED,
        {"d": 1, "f": {"u": "a v + u v'", "v": "tanh(u) + x u^2"}, "symmetry": "none"} | CONSTRAINED,
        {"d": 2, "f": {"u": "a u + v u_x2", "v": "x1 u v + u_x1^2"}, "symmetry": "none"} | CONSTRAINED,
        {"d": 3, "f": "a u + u u_x1 + u_x2 u_x3", "symmetry": "none"} | CONSTRAINED,
    ],
    ids=str,
)
def test_the_solver_inverts_a_finite_difference(keys):
    problem, rng = problem_of(**keys), np.random.default_rng(0)
    space = Space(problem, 3, FIRST_SCALE)
    state = State(problem.system, space, rng.normal(size=space.size) / space.size, np.array([0.3]))
    step = np.append(rng.normal(size=space.size + 1), 0)
    change = (state.at(state.vector + 1e-6 * step).defect - state.at(state.vector - 1e-6 * step).defect) / 2e-6
    assert solver(state)(change) == pytest.approx(step[:-1], abs=1e-4)


@pytest.mark.parametrize(
    "d, symmetry",
    [(1, "none"), (2, "none"), (2, {"vortex": 2}), (3, "none"), (3, {"axial": "none"}), (3, {"vortex": 1})],
    ids=str,
)
def test_the_gradient_has_the_norm_that_greens_identity_gives(d, symmetry):
    space = Space(problem_of(d=d, f="u/3 + u^3", symmetry=symmetry), 4, FIRST_SCALE)
    c = np.random.default_rng(0).normal(size=space.size)
    square = sum(space.length(space.values(c, axis)) ** 2 for axis in range(1, d + 1))
    assert square == pytest.approx(c @ space.project(space.values(c, IMAGE)), rel=1e-7)


def test_newton_takes_the_value_of_a_branchs_parameter():
    problem = problem_of(d=2, f="sigma exp(-z) exp(u)", branch={"vary": "sigma", "from": "0.4", "to": "0.5"})
    start = rough_solution(problem, None)
    assert start.parameter == 0.4
    assert newton(replace(start, parameter=0.5)).peaks[0] == pytest.approx(0.960211708901, abs=1e-3)
