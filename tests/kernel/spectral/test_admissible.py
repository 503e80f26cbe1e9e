"""A problem, a ū and settings are taken where the bounds are derived, and nowhere else."""

from dataclasses import replace
from fractions import Fraction as F

import pytest
from support import approximation, custom

from capssim.inputs.config import request_from_mapping
from capssim.kernel import limits
from capssim.kernel.errors import BadInput, Unsupported
from capssim.kernel.spectral.panels.admissible import check_curve
from capssim.kernel.spectral.settings import Settings
from capssim.kernel.statement.curve import Curve
from capssim.kernel.theorems.certificate import check_admissible, estimate

HEAT = {"equation": "heat", "p": 3, "epsilon": -1}


@pytest.mark.parametrize("key, symmetry", [("inverse_l", {"dihedral": 2}), ("inverse_reach", "radial")])
@pytest.mark.parametrize(
    "config",
    [
        {"f": "u^3 + |grad u|^2"},
        {"f": "u/3 + exp(-z)"},
        {"f": {"u": "v^2", "v": "v/3 + exp(-z)"}},
        {"f": "k u + u^3", "unknowns": {"k": 1}, "constraints": ["u(0) = 1"]},
    ],
    ids=["gradient", "linear", "system", "unknown"],
)
def test_what_is_not_derived_is_refused(key, symmetry, config):
    problem = request_from_mapping({"equation": "custom", "d": 2, "symmetry": symmetry} | config).problem
    u = approximation({0: 1})
    u = replace(u, further=(u,) * (len(problem.names) - 1), constants=(1,) * len(problem.system.unknowns))
    with pytest.raises(BadInput, match=f"{key} is for one solution of one equation"):
        estimate(problem, u, Settings(4, 20, "panels", **{key: 9}))


@pytest.mark.parametrize("key, symmetry", [("inverse_l", {"dihedral": 2}), ("inverse_reach", "radial")])
def test_a_curve_is_refused(key, symmetry):
    problem, u = request_from_mapping(HEAT | {"d": 2, "symmetry": symmetry}).problem, approximation({0: 1})
    with pytest.raises(BadInput, match=f"{key} is for one solution"):
        check_curve(problem, problem.system, Curve([u, u], (0, 1)), Settings(4, 20, "panels", **{key: 9}))


def test_a_degree_below_the_class_is_refused():
    problem = request_from_mapping(HEAT | {"d": 2, "symmetry": {"alternating": 4}}).problem
    with pytest.raises(BadInput, match="at least 4"):
        estimate(problem, approximation({(4, 0, 0): 1}), Settings(4, 20, "panels", inverse_l=3))


@pytest.mark.parametrize(
    "symmetry, l, key, other",
    [({"alternating": 4}, 4, "inverse_l", "inverse_reach"), ("radial", 0, "inverse_reach", "inverse_l")],
)
def test_each_setting_has_its_own_classes(symmetry, l, key, other):
    problem = request_from_mapping(HEAT | {"d": 2, "symmetry": symmetry}).problem
    arguments = problem, problem.system, Curve([approximation({(l, 0, 0): 1})])
    check_curve(*arguments, Settings(3, 20, "panels", **{key: 4}))
    with pytest.raises(BadInput, match=f"{other} is for one solution"):
        check_curve(*arguments, Settings(3, 20, "panels", **{other: 4}))


def pair(power=1):
    """A system, and a ū with three modes in all."""
    problem = request_from_mapping({"equation": "custom", "d": 2, "f": {"u": "v^2", "v": "u^2"}}).problem
    return problem, replace(approximation({0: 1}), further=(approximation({0: 1, 1: 1}, power=power),))


@pytest.mark.parametrize("method", ["sharp", "panels"])
def test_a_problem_of_the_wrong_form_is_refused_for_that_reason(method):
    with pytest.raises(Unsupported, match="not a polynomial"):
        check_admissible(custom("sin(u)", 2, ("dihedral", 2)), approximation({0: 1}), Settings(4, 64, method))


def test_the_panels_take_no_power_of_any_component():
    with pytest.raises(BadInput, match="power 1"):
        check_admissible(*pair(power=2), Settings(4, 20, "panels"))


def test_a_weight_needs_its_constant():
    with pytest.raises(BadInput, match="expected 0 weights"):
        check_admissible(*pair(), Settings(4, 20, "panels", (F(2),)))


@pytest.mark.parametrize("limit, needed", [("MAX_PANEL_PRECISION", 20), ("MAX_INVERSE_ORDER", 10), ("MAX_MODES", 3)])
def test_the_limits_of_the_panels_count_all_components(monkeypatch, limit, needed):
    arguments = *pair(), Settings(4, 20, "panels")
    monkeypatch.setattr(limits, limit, needed)
    check_admissible(*arguments)
    monkeypatch.setattr(limits, limit, needed - 1)
    with pytest.raises(Unsupported, match=f" {needed - 1}"):
        check_admissible(*arguments)


def test_a_single_profile_is_no_branch():
    config = {"equation": "custom", "d": 2, "f": "k u + u^3", "branch": {"vary": "k", "from": 0, "to": "1/2"}}
    with pytest.raises(BadInput, match="cannot stand for a branch"):
        check_admissible(request_from_mapping(config).problem, approximation({0: 1}), Settings(4, 20, "panels"))


def test_the_terms_of_a_curve_share_the_scale_of_each_component():
    problem, u = pair()
    other = replace(u, further=(approximation({0: 1}, scale=2),))
    with pytest.raises(BadInput, match="same scale"):
        check_curve(problem, problem.system, Curve([u, other], (0, 1)), Settings(4, 20, "panels"))
