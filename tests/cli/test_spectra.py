"""`spectrum` for a profile that was proved as an ODE, and with `--bogoliubov`."""

import json
from fractions import Fraction as F

import pytest
from cli.harness import ROOT, proved, run, write_certificate
from ode_cases import FOLDER

import capssim
from capssim.questions.wishes import read_oscillation

BRANCH = ROOT / "tests" / "released" / "programs" / "branch.json"


def holds(bounds, value):
    return F(bounds["lower"]) <= value <= F(bounds["upper"])


def test_a_soliton_says_where_its_eigenvalues_end():
    found = json.loads(run("spectrum", FOLDER / "sech.json", "--json", "--width", "1e-3").stdout)
    (only,) = found["eigenvalues"]
    assert holds(only, -3) and found["morse_index"] == 1 and holds(found["essential_spectrum"], 1)
    assert "h′(0) = 0" in found["operator"]
    text = run("spectrum", FOLDER / "sech.json", "--width", "1e-3").stdout
    assert "There is no other eigenvalue below 0.99999" in text and "Morse index: 1" in text


def test_the_lowest_frequencies_in_json_and_in_words():
    path = write_certificate("condensate")
    found = json.loads(run("spectrum", path, "--bogoliubov", "--count", "4", "--json").stdout)
    assert len(found["frequencies"]) == 4 and holds(found["frequencies"][0], 2) and found["growth_rates"] == []
    assert "All frequencies at this degree are real." in run("spectrum", path, "--bogoliubov", "--degree", "1").stdout


def test_a_real_frequency_is_called_no_instability():
    path = write_certificate("condensate_vortex")
    found = json.loads(run("spectrum", path, "--bogoliubov", "--near", "2", "--json").stdout)
    assert holds(found["re"], 2) and holds(found["im"], 0)
    assert "shows no instability" in run("spectrum", path, "--bogoliubov", "--near", "2").stdout
    assert capssim.spectrum(proved("condensate_vortex"), bogoliubov=True, near=2 + 1e-9j).re[0] == F(
        found["re"]["lower"]
    )


@pytest.mark.parametrize(
    ("text", "value"),
    [("2.04+0.15i", 2.04 + 0.15j), ("−1 − 2e-1 j", -1 - 0.2j), ("i", 1j), ("-3/2", -1.5), ("1e-3-i", 0.001 - 1j)],
)
def test_a_guess_is_read(text, value):
    assert read_oscillation(True, None, text).near == value


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        ("condensate", "--degree 1", "belong to `bogoliubov`"),
        ("condensate", "--bogoliubov --full", "one angular degree"),
        ("condensate", "--bogoliubov --degree -1", "angular degree from 0"),
        ("condensate", "--bogoliubov --near 2+", "expected a frequency"),
        ("condensate", "--bogoliubov --near 1e400i", "expected a frequency"),
        ("condensate", "--bogoliubov --near 2 --count 5", "takes no `count`"),
        ("radial", "--bogoliubov", "belong to a condensate"),
        (FOLDER / "sech.json", "--bogoliubov", "method panels"),
        (FOLDER / "absorbing_odd.json", "--full", "needs the key d"),
        (BRANCH, "--bogoliubov", "holds a branch"),
    ],
)
def test_what_cannot_be_asked(name, options, words):
    result = run("spectrum", write_certificate(name) if isinstance(name, str) else name, *options.split())
    assert result.exit_code == 2 and words in result.stderr
