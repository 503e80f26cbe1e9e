import numpy as np
import pytest
from flint import arb

from capssim.inputs.config import request_from_mapping
from capssim.kernel.arithmetic.balls import working_precision
from capssim.search.spectral.refining import long_residual
from capssim.search.spectral.refining.approximate import Approximator
from capssim.search.spectral.refining.precise_residual import PreciseResidual
from capssim.search.spectral.refining.refine import refine
from capssim.search.spectral.rough.first_solution import rough_solution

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


@pytest.mark.parametrize("m", [0, 5, 300, 599])
def test_the_table_is_right_to_its_last_limb_where_it_starts_far_below_that(m):
    subspace, density = request_from_mapping(CONFIGS["vortex"]).problem.subspace, 18
    table = long_residual._Table(subspace, 600, density, 1000, 200)
    limbs = [limb[m] for limb in table.limbs if len(limb) > m]
    with working_precision(3000):
        for k in range(0, 1000, 37):
            y, found = arb((2 * k + 1) ** 2) / (4 * density**2), int(limbs[0].view(np.int16)[k])
            for limb in limbs[1:]:
                found = (found << long_residual.LIMB) + int(limb[k])
            truth = y**3 * y.laguerre_l(m, 6) * (-y / 2).exp()
            error = truth - found * arb(2) ** (table.headroom - long_residual.LIMB * len(limbs))
            assert abs(error) < arb(2) ** (2 * table.headroom - long_residual.LIMB * len(limbs))


@pytest.mark.parametrize("name", CONFIGS)
def test_padding_keeps_a_solution(name):
    with np.errstate(all="ignore"):
        state = rough_solution(request_from_mapping(CONFIGS[name]).problem, None)
        padded = state.padded(state.space.n + 20)
    assert padded.space.size == state.space.size + 20 * len(state.norms)
    assert padded.norms == pytest.approx(state.norms) and padded.error == pytest.approx(state.error, rel=0.05)
