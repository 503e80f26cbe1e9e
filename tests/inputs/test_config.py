from decimal import Decimal
from fractions import Fraction as F

import numpy as np
import pytest

from capssim.inputs.config import load_config, request_from_mapping
from capssim.inputs.request import Request
from capssim.kernel.errors import BadInput
from capssim.kernel.spectral.problem import Problem
from capssim.kernel.statement.approximation import Approximation, Mode
from capssim.kernel.statement.subspaces import Symmetry

HEAT = {"equation": "heat", "d": 2, "p": 3, "epsilon": -1}
SOURCE = {"equation": "custom", "d": 2, "f": "u^3 + exp(-z)"}


def request(**changes):
    return request_from_mapping(HEAT | changes)


def test_every_tuning_key(write):
    path = write(
        "{equation: heat, d: 2, p: 5/3, epsilon: 1, n: 60, inverse_n: 20, scale: 2.5, precision: 200}", "a.yml"
    )
    problem = Problem("heat", 2, Symmetry("radial"), 0, F(5, 3), 1)
    assert load_config(path) == Request("a", problem, n=60, inverse_n=20, scale=F(5, 2), precision=200)


def test_defaults():
    assert request() == Request("problem", Problem("heat", 2, Symmetry("radial"), 0, F(3), -1))
    assert request_from_mapping({"equation": "burgers"}).problem == Problem("burgers", 1, Symmetry("even"), 0)
    assert request(equation="schrodinger", d=3, p=None, omega=0).problem.p == F(7, 3)
    assert request_from_mapping(SOURCE).problem.zeros is None


@pytest.mark.parametrize(
    ("d", "written", "symmetry", "zeros"),
    [
        (1, "radial", Symmetry("even"), 0),
        (1, "odd", Symmetry("odd"), 0),
        (2, "dipole", Symmetry("alternating", 1), None),
        (2, {"dihedral": 3}, Symmetry("dihedral", 3), None),
        (2, {"vortex": 2}, Symmetry("vortex", 2), 0),
        (3, {"axial": "odd"}, Symmetry("axial", None, "odd"), None),
        (3, {"x₃": "Even", "alternating": 2}, Symmetry("alternating", 2, "even"), None),
    ],
)
def test_symmetry_classes(d, written, symmetry, zeros):
    problem = request(d=d, symmetry=written).problem
    assert (problem.symmetry, problem.zeros) == (symmetry, zeros)


def test_zeros_0_is_dropped_only_where_it_cannot_ask_for_a_sign():
    assert request(symmetry="dipole", zeros=0) == request(symmetry="dipole")
    for config in (HEAT | {"symmetry": {"dihedral": 1}}, SOURCE):
        with pytest.raises(BadInput, match="^zeros: "):
            request_from_mapping(config | {"zeros": 0})


@pytest.mark.parametrize("p", ["1.1", 1.1, np.float64(1.1), F(11, 10), Decimal("1.10")])
def test_python_numbers_are_exact(p):
    assert request(p=p, d=np.int64(2)).problem.p == F(11, 10)


def test_f_keeps_its_text_but_for_typography():
    config = {"equation": "custom", "d": 1, "f": " ¼u  − u²·u′ +\n e^{−z}×u¹¹"}
    assert request_from_mapping(config).problem.f == "(1/4)u - u^2*u' + e^(-z)*u^11"


@pytest.mark.parametrize("f", ["u²3", "u²e1", "u^2²", "1½u", "0·5u", "u₂", "√u"])
def test_typography_never_makes_another_formula(f):
    with pytest.raises(BadInput, match="^f: "):
        request_from_mapping(SOURCE | {"f": f})


def test_guesses(write, tmp_path):
    rows = Approximation({Mode(0, 0, 0): F(3, 2), Mode(0, 0, 1): F(-1, 5)})
    write("0 0 1.5\n0 1 -0.2\n", "start.txt")
    assert request_from_mapping(HEAT | {"p": "5/3", "guess": "start.txt"}, folder=tmp_path).guess == rows
    assert request(guess=[[0, 0, 1.5], [0, 1, "-1/5"]]).guess == rows
    assert request(guess="−1.5").guess == F(-3, 2)
    assert request(guess="dipole", symmetry={"dihedral": 1}).guess == Symmetry("alternating", 1)
    assert request(guess={"alternating": 3}, symmetry="dipole").guess == Symmetry("alternating", 3)
    assert request(guess="radial").guess is None


def test_a_profile_is_relative_to_its_config_and_must_fit(write, tmp_path):
    (tmp_path / "data").mkdir()
    config = write("equation: heat\nd: 2\np: 5/3\nepsilon: 1\nprofile: data\\u.txt\ndelta: 1e-9\n")
    write("power 3\n0 0 1\n", "data/u.txt")
    assert load_config(config).profile == Approximation({Mode(0, 0, 0): F(1)}, F(1, 3), 3)
    write("0 0 1\n", "data/u.txt")
    assert load_config(config).profile.power == 1
    with pytest.raises(BadInput, match="case.yaml, line 5: profile: .*power K"):
        load_config(write(config.read_text() + "method: paper"))


@pytest.mark.parametrize(
    ("changes", "key", "cause"),
    [
        ({"equation": None}, "equation", "missing"),
        ({"equation": "haet"}, "equation", "did you mean heat"),
        ({"epsilom": 1}, "epsilom", "did you mean epsilon"),
        ({"dim": 1}, "dim", "did you mean d?"),
        ({"ε": 1}, "epsilon", "repeated"),
        ({"d": None}, "d", "missing"),
        ({"d": True}, "d", "expected a number"),
        ({"d": 2.5}, "d", "whole number"),
        ({"equation": "schrodinger", "p": None, "omega": 1, "d": 0}, "d", "from 1 to"),
        ({"p": None}, "p", "needs p"),
        ({"p": 1}, "p", "1 < p"),
        ({"p": float("nan")}, "p", "expected a number"),
        ({"p": 1 << 10**6}, "p", "limit"),
        ({"p": 3j}, "p", "not complex"),
        ({"p": [2, 3]}, "p", "capssim sweep"),
        ({"epsilon": "3/2"}, "epsilon", "1 or -1"),
        ({"omega": 1}, "omega", "takes no omega"),
        ({"symmetry": "full"}, "symmetry", "did you mean none"),
        ({"symmetry": "odd"}, "symmetry", "for d = 2"),
        ({"symmetry": "vortex 1"}, "symmetry", "braces"),
        ({"symmetry": {"vortx": 1}}, "symmetry", "did you mean vortex"),
        ({"symmetry": {"vortex": 1, "dihedral": 1}}, "symmetry", "exactly one"),
        ({"symmetry": {"axial": "odd", "x3": "even"}, "d": 3}, "symmetry", "exactly one"),
        ({"symmetry": "dipole", "zeros": 1}, "zeros", "counted only"),
        ({"n": -1}, "n", "from 0 to"),
        ({"n": 10**9}, "n", "from 0 to"),
        ({"n": 1000, "symmetry": "dipole"}, "n", "modes"),
        ({"inverse_n": 200, "symmetry": "dipole"}, "inverse_n", "modes"),
        ({"n": 50, "delta": 1e-9}, "delta", "not both"),
        ({"delta": 0}, "delta", "positive"),
        ({"delta": "1e-1001"}, "delta", "1e-1000"),
        ({"precision": 30}, "precision", "bits"),
        ({"scale": 0}, "scale", "scale from"),
        ({"method": "paper", "symmetry": "dipole"}, "method", "radial"),
        ({"method": "paper", "scale": 2}, "scale", "fixes the scale"),
        ({"method": "paper", "n": 50, "inverse_n": 20}, "inverse_n", "inverse_n = n"),
        ({"profile": "u.txt", "n": 5}, "n", "not both"),
        ({"profile": "u.txt", "scale": 5}, "scale", "not both"),
        ({"profile": "u.txt", "guess": 5}, "guess", "not both"),
        ({"profile": "absent.txt"}, "profile", "absent.txt: cannot read"),
        ({"profile": "a\0b"}, "profile", "file name"),
        ({"guess": 0}, "guess", "largest value"),
        ({"guess": "1,5"}, "guess", "comma"),
        ({"guess": [0, 0, 1]}, "guess", "list of rows"),
        ({"guess": [[0, 0, 1], [1, 0, 1]]}, "guess", "row 2"),
        ({"guess": "dipole"}, "guess", "inside"),
        ({"guess": {"alternating": 2}, "symmetry": "dipole"}, "guess", "inside"),
        ({"guess": {"vortex": 1}, "symmetry": "dipole"}, "guess", "inside"),
    ],
)
def test_refusals(changes, key, cause):
    with pytest.raises(BadInput) as refusal:
        request(**changes)
    assert refusal.value.key == key
    assert key in str(refusal.value) and cause in str(refusal.value)


def test_a_list_that_holds_itself_is_refused():
    loop = []
    loop.append(loop)
    with pytest.raises(BadInput, match="nesting"):
        request(guess=loop)
