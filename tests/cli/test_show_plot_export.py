import csv
import json
import sys
from fractions import Fraction
from pathlib import Path

import pytest
from cli.harness import CONFIGS, proved, run, start, write_certificate, write_config, write_forgery

import capssim
from capssim.inputs.coefficients import read_coefficients


@pytest.mark.parametrize("flags", [[], ["--latex"], ["--standalone"]])
def test_show_says_in_its_output_when_it_has_not_verified(flags):
    assert "NOT VERIFIED" in run("show", write_forgery("radial"), "--no-verify", *flags).stdout
    assert "NOT VERIFIED" not in run("show", write_certificate("radial"), *flags).stdout


def test_show_as_json_says_whether_it_has_verified():
    path = write_certificate("radial")
    assert json.loads(run("show", path, "--json").stdout)["verified"] is True
    assert json.loads(run("show", path, "--json", "--no-verify").stdout)["verified"] is False


@pytest.mark.parametrize("command", ["show", "export", "plot"])
def test_the_certificate_is_never_overwritten(command):
    before = Path(write_certificate("radial", "a.svg")).read_bytes()
    assert run(command, "a.svg", "--out", "a.svg").exit_code == 2
    assert Path("a.svg").read_bytes() == before


@pytest.mark.parametrize(("name", "mark"), [(None, b"\x89PNG"), ("a.PDF", b"%PDF"), ("b/a.svg", b"<?xml")])
def test_plot_writes_the_format_of_its_suffix(name, mark):
    assert run("plot", write_certificate("radial"), *(["--out", name] if name else [])).exit_code == 0
    assert Path(name or "radial.png").read_bytes().startswith(mark)


@pytest.mark.parametrize("flags", [["--out", "a.gif"], ["--kind", "slices"], ["--extent", "0"]])
def test_plot_refuses_what_it_cannot_draw(flags):
    assert run("plot", write_certificate("radial"), *flags).exit_code == 2
    assert [path.name for path in Path().iterdir()] == ["radial.json"]


@pytest.mark.parametrize("name", CONFIGS)
def test_exported_coefficients_read_back_exactly(name):
    assert run("export", write_certificate(name), "--out", "u.txt").exit_code == 0
    assert read_coefficients("u.txt", proved(name).problem) == proved(name).approximation


def test_profile_and_guess_take_an_export():
    Path("u.txt").write_text(run("export", write_certificate("radial")).stdout)
    problem = {key: value for key, value in CONFIGS["radial"].items() if key != "n"}
    assert capssim.prove(problem | {"profile": "u.txt"}).approximation == proved("radial").approximation
    assert capssim.prove(problem | {"guess": "u.txt"}).norm_lower <= proved("radial").norm_upper


@pytest.mark.parametrize(
    ("name", "axes", "first"),
    [("heat", ["r"], ["0"]), ("odd", ["x"], ["-1"]), ("half_line", ["x"], ["0"]), ("dipole", ["x1", "x2"], ["-1"] * 2)],
)
def test_each_row_of_a_grid_is_the_enclosure_at_its_printed_point(name, axes, first):
    result = run("export", write_certificate(name), "--grid", "--extent", "1", "--points", "4")
    header, *rows = csv.reader(result.stdout.splitlines())
    assert header == [*axes, "lower", "upper"] and len(rows) == 4 ** len(axes) and rows[0][:-2] == first
    *point, low, high = rows[1]
    assert "/" not in "".join(point)
    assert capssim.evaluate(proved(name), point) == (Fraction(low), Fraction(high))


@pytest.mark.parametrize("flags", [["--points", "3"], ["--grid", "--points", "1000000000"]])
def test_export_refuses_a_senseless_grid(flags):
    assert run("export", write_certificate("radial"), *flags).exit_code == 2


def test_plot_and_sweep_draw_whatever_matplotlib_is_set_to():
    Path("matplotlibrc").write_text("text.usetex: True\n")
    environment = {"MPLBACKEND": "module://matplotlib_inline.backend_inline"}
    write_config("scan.yaml", CONFIGS["radial"] | {"omega": [-2]})
    for arguments, backend in ((["plot", write_certificate("radial")], "absent"), (["sweep", "scan.yaml"], None)):
        process = start(*arguments, environment={"MPLBACKEND": backend} if backend else environment)
        errors = process.communicate(timeout=120)[1]
        assert process.returncode == 0, errors
    assert all(Path(name).stat().st_size > 5000 for name in ("radial.png", "proofs_out/scan/diagram.png"))


def test_a_diagram_that_fails_costs_a_sweep_nothing_else(monkeypatch):
    monkeypatch.setitem(sys.modules, "capssim.reports.diagram", None)
    result = run("sweep", write_config("scan.yaml", CONFIGS["radial"] | {"omega": [-2]}), "--json")
    report = json.loads(result.stdout)
    assert (result.exit_code, report["diagram"], report["points"][0]["status"]) == (3, None, "proved")
    assert "-2,proved" in Path(report["summary"]).read_text() and "no diagram" in result.stderr


@pytest.mark.parametrize("command", ["show", "export"])
def test_a_dash_is_standard_output(command):
    path = write_certificate("radial")
    assert run(command, path, "--out", "-").stdout == run(command, path).stdout and not Path("-").exists()
    assert run(command, path, "--out", "./-").stdout == "" and Path("-").exists()


def test_a_picture_and_a_certificate_can_be_piped_but_a_sweep_cannot():
    assert run("plot", write_certificate("radial"), "--out", "-").stdout_bytes.startswith(b"\x89PNG")
    Path("a.json").write_bytes(run("prove", write_config("a.yaml", CONFIGS["radial"]), "--out", "-").stdout_bytes)
    assert capssim.load("a.json") == proved("radial")
    assert run("prove", "a.yaml", "b.yaml", "--out", "-").exit_code == 2
    assert run("sweep", write_config("b.yaml", CONFIGS["radial"] | {"omega": [-2]}), "--out", "-").exit_code == 2
    assert sorted(path.name for path in Path().iterdir()) == ["a.json", "a.yaml", "b.yaml", "radial.json"]
