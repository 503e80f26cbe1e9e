import csv
import json
import shutil
from fractions import Fraction
from pathlib import Path

import pytest
from cli.harness import run, write_config, write_forgery

import capssim

SWEEP = {"equation": "schrodinger", "d": 2, "epsilon": -1, "omega": [-2, "-5/2"], "n": 30}
FIRST = Path("proofs_out/scan/scan_omega_-2.json")


def statuses(config=SWEEP):
    result = run("sweep", write_config("scan.yaml", config), "--json", "--format", "svg")
    return [point["status"] for point in json.loads(result.stdout)["points"]]


def summary(folder):
    return list(csv.DictReader(Path(folder, "summary.csv").read_text(encoding="utf-8").splitlines()))


def test_a_sweep_goes_on_past_a_failure_and_writes_its_summary_and_diagram():
    result = run("sweep", write_config("scan.yaml", SWEEP | {"omega": [0, "-7/3"]}), "--out", "o")
    assert result.exit_code == 1
    assert "1 of 2 proved" in result.stdout and "not the curve between them" in result.stdout
    assert "[2/2]" in result.stderr
    failed, good = summary("o")
    assert (failed["omega"], failed["status"], failed["norm_lower"]) == ("0", "not proved", "") and failed["reason"]
    certificate = capssim.verify(Path("o", good["certificate"]))
    assert (good["omega"], good["status"], good["positive"]) == ("-7/3", "proved", "true")
    assert float(good["approx_value"]) == pytest.approx(-7 / 3)
    assert Fraction(good["delta_min"]) == certificate.delta_min
    assert Fraction(good["norm_upper"]) == certificate.norm_upper
    assert Path("o/diagram.png").read_bytes().startswith(b"\x89PNG")


def test_a_second_run_proves_only_what_is_missing():
    assert statuses() == ["proved", "proved"]
    before = FIRST.stat()
    assert statuses(SWEEP | {"omega": [-3, -2]}) == ["proved", "reused"]
    assert (FIRST.stat().st_ino, FIRST.stat().st_mtime_ns) == (before.st_ino, before.st_mtime_ns)


def falsify():
    provenance = json.loads(FIRST.read_text())["provenance"]
    forged = json.loads(Path(write_forgery("radial")).read_text())
    FIRST.write_text(json.dumps(forged | {"provenance": provenance}))


@pytest.mark.parametrize(
    "spoil",
    [falsify, lambda: FIRST.write_text("{"), lambda: shutil.copy(FIRST.with_name("scan_omega_-5_2.json"), FIRST)],
    ids=["false", "cut", "another problem"],
)
def test_a_spoilt_certificate_is_proved_again(spoil):
    statuses()
    good = FIRST.read_bytes()
    spoil()
    assert statuses() == ["proved", "reused"]
    assert FIRST.read_bytes() == good


def test_a_certificate_is_reused_only_for_the_sizes_and_guess_wanted():
    free = {key: value for key, value in SWEEP.items() if key != "n"} | {"omega": [-2]}
    steps = [
        ({"n": 30}, "proved"),
        ({"n": 25}, "proved"),
        ({"delta": "1e-8"}, "proved"),
        ({"delta": "1e-4"}, "reused"),
        ({}, "proved"),
        ({"guess": 1}, "proved"),
        ({"guess": 1}, "reused"),
        ({"guess": 2}, "proved"),
    ]
    assert [statuses(free | keys) for keys, _ in steps] == [[status] for _, status in steps]


def test_a_formula_cannot_run_in_a_spreadsheet():
    config = {"equation": "custom", "d": 2, "f": ["-u^3 + 2u", "+u/2 - u^3"], "n": 30}
    run("sweep", write_config("=cmd.yaml", config), "--out", "o")
    good, failed = summary("o")
    assert (good["f"], failed["f"]) == ("'-u^3 + 2u", "'+u/2 - u^3")
    assert good["certificate"].startswith("'=cmd") and failed["reason"].startswith("'=cmd")


def test_a_config_without_a_list_is_sent_to_prove():
    result = run("sweep", write_config("a.yaml", SWEEP | {"omega": -2}))
    assert result.exit_code == 2 and "capssim prove" in result.stderr
    assert not Path("proofs_out").exists()
