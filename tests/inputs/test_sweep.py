import re
from fractions import Fraction as F

import pytest

from capssim.inputs.sweep import load_sweep
from capssim.kernel.errors import BadInput

BASE = "equation: schrodinger\nd: 2\nepsilon: -1\n"


@pytest.mark.parametrize(
    ("written", "values"),
    [
        ("[-5/2, −2, 0.1]", [F(-5, 2), -2, F(1, 10)]),
        ("[1,2,3]", [1, 2, 3]),
        ("\n- -1\n- -2", [-1, -2]),
        ("{from: 0.1, to: 0.3, step: 0.1}", [F(1, 10), F(1, 5), F(3, 10)]),
        ("{from: 0, to: -1, step: -0.4}", [0, F(-2, 5), F(-4, 5)]),
        ("{start: 0, stop: 1, count: 4}", [0, F(1, 3), F(2, 3), 1]),
        ("{from: 2, to: 2, count: 1}", [2]),
    ],
)
def test_values(write, written, values):
    sweep = load_sweep(write(f"{BASE}ω: {written}\n"))
    assert (sweep.name, sweep.parameter, list(sweep.values)) == ("case", "omega", values)
    assert [request.problem.omega for request in sweep.requests] == values


def test_defaults_follow_the_swept_key(write):
    sweep = load_sweep(write("equation: schrodinger\nd: [1, 3]\nepsilon: 1\nomega: 0\n"))
    assert [(r.problem.p, r.problem.symmetry.kind) for r in sweep.requests] == [(5, "even"), (F(7, 3), "radial")]


def test_names_depend_on_the_value_alone(write):
    def names(lines):
        return [request.name for request in load_sweep(write(lines)).requests]

    assert names(BASE + "omega: [-2.5, 3]") == ["case_omega_-5_2", "case_omega_3"]
    assert names(BASE + "omega: 1\ndelta: [1e-30, 2.5e-9]") == ["case_delta_1e-30", "case_delta_2p5e-9"]
    formulas = "equation: custom\nd: 2\nf: [u/2 + u^3, u/2 - u^3]"
    hashed = names(BASE + "omega: [1e-300, 2e-300]") + names(formulas)
    assert len(set(hashed)) == 4
    assert all(re.fullmatch(r"case_(omega|f)_h[0-9a-f]{16}", name) for name in hashed)
    assert names("equation: custom\nd: 2\nf: [u/2 − u³]") == hashed[3:]


@pytest.mark.parametrize(
    ("written", "cause"),
    [
        ("1", "capssim prove"),
        ("[1, 2]\nn: [10, 20]", "line 5: n: .*one key only"),
        ("1\np: [3, 1]", "line 5: p: .*where p is '1'"),
        ("[]", "from 1 to 1000 values"),
        ("[0.5, 1/2]", "repeated"),
        ("[[1]]", "not a list"),
        ("{from: 0, to: 1}", "expected a range"),
        ("{from: 0, start: 0, to: 1, count: 2}", "expected a range"),
        ("{from: 0, to: 1, steps: 2}", "did you mean step"),
        ("{from: 0, to: 1, step: 0}", "positive step"),
        ("{from: 0, to: -1, step: 1}", "negative step"),
        ("{from: 0, to: 1, count: 1}", "count of 1"),
        ("{from: 0, to: 1, step: 1e-99}", "limit of 1000 values"),
        ("{from: 0, to: 1e-9999, count: 1000}", "digits"),
    ],
)
def test_refusals(write, written, cause):
    with pytest.raises(BadInput, match=f"case.yaml.*{cause}"):
        load_sweep(write(f"{BASE}omega: {written}\n"))
