import json
from fractions import Fraction

import pytest
from cli.harness import proved, run, write_certificate


def interval(fields):
    assert fields.keys() == {"lower", "upper"} and "/" not in fields["lower"] + fields["upper"]
    return Fraction(fields["lower"]), Fraction(fields["upper"])


@pytest.mark.parametrize(
    ("name", "at", "value"),
    [
        ("heat", "0", "1.336648178727432601297"),
        ("radial", "0,0", "1.265418095768477320884"),
        ("dipole", "-1,0.5", "-0.697916681220"),
        ("vortex", "2", "1.16372704962"),
    ],
)
def test_eval_encloses_the_true_value_about_as_tightly_as_delta(name, at, value):
    result = run("eval", write_certificate(name), "--at", at, "--json")
    low, high = interval(json.loads(result.stdout))
    assert low - Fraction("1e-11") <= Fraction(value) <= high + Fraction("1e-11")
    assert 0 < high - low < 3 * proved(name).delta_min


@pytest.mark.parametrize(("name", "function"), [("heat", "u*(1)"), ("radial", "φ*(1)"), ("vortex", "g*(1)")])
def test_eval_names_the_function(name, function):
    assert f" ≤ {function} ≤ " in run("eval", write_certificate(name), "--at", "1").stdout


def test_eval_far_away_stays_short():
    low, high = interval(json.loads(run("eval", write_certificate("heat"), "--at", "1e6", "--json").stdout))
    assert -Fraction("1e-4000") < low < 0 < high < Fraction("1e-4000")


@pytest.mark.parametrize(
    ("name", "at", "status", "cause"),
    [
        ("heat", "1,2,3", 2, "3 numbers"),
        ("dipole", "1", 2, "2 coordinates"),
        ("half_line", "-1", 2, "half line"),
    ],
)
def test_eval_refuses_with_the_cause(name, at, status, cause):
    result = run("eval", write_certificate(name), "--at", at)
    assert (result.exit_code, result.stdout) == (status, "")
    assert cause in result.stderr


def test_spectrum_encloses_the_eigenvalues_of_scaling_and_translation():
    path = write_certificate("heat")
    for flags, exact in (([], {1: 1}), (["--full", "--count", "4"], {1: 0.5, 2: 0.5, 3: 1})):
        fields = json.loads(run("spectrum", path, "--json", *flags).stdout)
        assert fields.keys() == {"morse_index", "eigenvalues"} and fields["morse_index"] == 1
        found = [interval(eigenvalue) for eigenvalue in fields["eigenvalues"]]
        assert len(found) >= 3 and all(found[k][0] <= value <= found[k][1] for k, value in exact.items())


def test_spectrum_says_when_the_width_is_out_of_reach():
    path = write_certificate("radial")
    assert "warning" not in run("spectrum", path, "--width", "0.1").stderr
    result = run("spectrum", path, "--width", "1e-40")
    assert result.exit_code == 0 and "Morse index: 0" in result.stdout
    assert "was not reached" in result.stderr and "smaller delta" in result.stderr


@pytest.mark.parametrize(
    ("name", "flags", "status"),
    [("half_line", [], 1), ("dipole", ["--full"], 2), ("radial", ["--width", "0"], 2), ("radial", ["--count", "0"], 2)],
)
def test_spectrum_refusals(name, flags, status):
    result = run("spectrum", write_certificate(name), *flags)
    assert (result.exit_code, result.stdout) == (status, "")
