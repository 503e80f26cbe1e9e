import numpy as np
import pytest

from capssim.inputs.config import request_from_mapping
from capssim.kernel.arithmetic.balls import working_precision
from capssim.search import long_residual
from capssim.search.approximate import Approximator
from capssim.search.precise_residual import PreciseResidual
from capssim.search.refine import refine
from capssim.search.starts import rough_solution

CONFIGS = {
    "radial": {"equation": "heat", "d": 3, "p": 2, "epsilon": -1},
    "odd": {"equation": "heat", "d": 1, "p": 3, "epsilon": -1, "symmetry": "odd"},
    "vortex": {"equation": "schrodinger", "d": 2, "epsilon": -1, "omega": -9, "symmetry": {"vortex": 6}},
    "system": {"equation": "custom", "d": 2, "f": {"u": "3u/5 + v^2", "v": "4v/5 + u^3"}},
}


@pytest.mark.parametrize("name", CONFIGS)
def test_the_table_agrees_with_horners_rule_and_refines_as_far(name, monkeypatch):
    request = request_from_mapping(CONFIGS[name])
    with np.errstate(all="ignore"):
        approximator = Approximator(request, rough_solution(request.problem, None), 1, lambda *_: None)
        approximator._calibrate(220)
        state = approximator._solved(220, None)
    plain = refine(state)
    with working_precision(900):
        truth, size = PreciseResidual(request.problem, state.system, plain.approximation, 220).on(state.space.t)
    values, own_size = long_residual.LongResidual(state, 64).on_grid(plain.approximation, 200)
    assert plain.log_error < -35
    assert state.space.length(values * float(own_size / size) - truth) < 1e-2 * state.space.length(truth)

    monkeypatch.setattr(long_residual, "LEAST_N", 220)
    assert long_residual.suits_table(state)
    assert refine(state, None, plain.log_error).log_error == pytest.approx(plain.log_error, abs=0.05)
