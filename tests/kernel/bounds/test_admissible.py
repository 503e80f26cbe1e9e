"""The settings for tall profiles are taken where they are derived, and nowhere else."""

from dataclasses import replace

import pytest
from support import approximation

from capssim.inputs.config import request_from_mapping
from capssim.kernel.bounds.admissible import check_curve
from capssim.kernel.bounds.estimates import estimate
from capssim.kernel.errors import BadInput
from capssim.kernel.statement.curve import Curve
from capssim.kernel.statement.settings import Settings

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
