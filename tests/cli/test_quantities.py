"""Quantities and components, through each command that takes them and from Python."""

import csv
import json
from fractions import Fraction
from math import exp, pi
from pathlib import Path

import pytest
from certificate_kinds import SCHEMA
from cli.harness import GENERAL, proved, run, write_certificate, write_config, write_forgery
from jsonschema import Draft202012Validator

import capssim
from capssim.inputs.sweep import sweep_from_mapping
from capssim.reports.diagram import sweep_diagram
from capssim.storage.checking import Checked

IDEAL_GAS = {"equation": "gross_pitaevskii", "d": 2, "beta": 0}  # ψ = exp(−|x|²/2)/√π
U0, V0 = 0.811222069533, 0.814757639807  # of "system"


def holds(bounds, value, slack=1e-11):
    low, high = (Fraction(bounds[end]) for end in ("lower", "upper"))
    return low - slack <= value <= high + slack and high - low < 1e-3


def answer(*arguments):
    result = run(*arguments, "--json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


def test_eval_encloses_an_integral_of_any_certificate():
    path = write_certificate("heat")
    found = answer("eval", path, "--of", "integral(u)")
    assert found.keys() == {"lower", "upper"} and holds(found, 10.1113381279, 1e-10)
    several = answer("eval", path, "--of", "integral(u⁴)", "--of", "integral(|∇u|²)")
    assert several[1]["of"] == "integral(|∇u|²)" and all(holds(bounds, 4.90972905098) for bounds in several)
    assert " ≤ ∫ u^4 dx ≤ 4.9097" in run("eval", path, "--of", "integral(u^4)").stdout
    assert holds(capssim.evaluate(path, of="integral(u)").fields(), 10.1113381279, 1e-10)


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        ([], 2, "either --at POINT or --of"),
        (["--at", "0", "--of", "p"], 2, "either --at POINT or --of"),
        (["--of", "p", "--component", "u"], 2, "belongs to --at"),
        (["--at", "0", "--component", "v"], 2, "no component 'v'"),
        (["--of", "u^2"], 2, "integral(...) around it"),
        (["--of", "integrl(u)"], 2, "did you mean integral"),
        (["--of", "energy"], 2, "unknown name 'energy'"),
        (["--of", "integral(1 + u)"], 1, "diverge"),
    ],
)
def test_eval_refuses_with_the_cause(arguments, status, cause):
    result = run("eval", write_certificate("heat"), *arguments)
    assert (result.exit_code, result.stdout) == (status, "") and cause in result.stderr


def test_no_quantity_comes_from_a_certificate_that_is_false():
    result = run("eval", write_forgery("condensate"), "--of", "mu")
    assert (result.exit_code, result.stdout) == (1, "") and "not valid" in result.stderr
    assert "quantities" not in answer("show", "forged.json", "--no-verify")


def test_a_system_is_evaluated_and_exported_by_component():
    path = write_certificate("system")
    both = answer("eval", path, "--at", 0)
    assert holds(both, U0) and holds(both["components"]["v"], V0)
    assert answer("eval", path, "--at", 0, "--component", "v") == both["components"]["v"]
    assert capssim.evaluate(path, 0, component="v").fields() == both["components"]["v"]
    header, first, _ = csv.reader(run("export", path, "--grid", "--points", 2).stdout.splitlines())
    assert header == ["r", "u_lower", "u_upper", "v_lower", "v_upper"]
    assert first[3:] == list(both["components"]["v"].values())
    assert run("export", path, "--grid", "--component", "v").stdout.startswith(f"r,lower,upper\n0,{first[3]},")


def test_a_condensate_is_in_physical_units_from_the_theorem_to_the_grid():
    (proof,) = answer("prove", write_config("gas.yaml", IDEAL_GAS), "-j", 1)
    exact = {"psi(0)": pi**-0.5, "mu": 1, "energy": 1, "rms": 1}
    path, quoted = proof["certificate"], proof["quantities"]
    assert quoted.keys() == exact.keys() and all(holds(quoted[name], value) for name, value in exact.items())
    assert answer("show", path)["quantities"] == quoted
    assert holds(answer("eval", path, "--at", "1,1"), exp(-1) * pi**-0.5)
    *_, last = csv.DictReader(run("export", path, "--grid", "--extent", 2).stdout.splitlines())
    assert last["r"] == "2" and holds(last, exp(-2) * pi**-0.5)
    x, drawn = capssim.plot(path, extent=2).axes[0].lines[-1].get_data()
    assert (x[-1], drawn[-1]) == pytest.approx((2, exp(-2) * pi**-0.5))
    spectrum = answer("spectrum", path)
    assert all(map(holds, spectrum["eigenvalues"], (0, 2, 4))) and "μ held fixed" in spectrum["operator"]


@pytest.mark.parametrize("name", ["mixture", "unknown", "whole_line", "plane", "vortex_line"])
def test_what_export_writes_is_certified_as_it_is(name):
    assert run("export", write_certificate(name), "--out", "u.txt").exit_code == 0
    again = capssim.prove(GENERAL[name] | {"profile": "u.txt"})
    assert again.approximation == proved(name).approximation


@pytest.mark.parametrize("name", GENERAL)
def test_format_2_fits_the_schema_and_not_as_format_1(name):
    document, validator = json.loads(Path(write_certificate(name)).read_text()), Draft202012Validator(SCHEMA)
    validator.validate(document)
    assert not validator.is_valid(document | {"format": "capssim-certificate/1"})
    assert not validator.is_valid(document | {"bounds": document["bounds"] | {"Z2": "1"}})


def test_a_condensates_sweep_gives_mu_and_the_energy():
    report = answer("sweep", write_config("gas.yaml", IDEAL_GAS | {"beta": [0, 100]}), "-j", 1, "--format", "svg")
    free, dense = csv.DictReader(Path(report["summary"]).read_text().splitlines())
    assert list(dense)[-4:] == ["mu_lower", "mu_upper", "energy_lower", "energy_upper"]
    assert holds({"lower": dense["mu_lower"], "upper": dense["mu_upper"]}, 5.759753649594)
    assert holds(report["points"][1]["quantities"]["energy"], 3.945944194730) and free["beta"] == "0"


def test_a_quantity_with_no_enclosure_costs_a_sweep_nothing_else():
    config = write_config("scan.yaml", {"equation": "custom", "d": 2, "f": "u/2 + a u^3", "parameters": {"a": [1, 4]}})
    assert run("sweep", config, "--of", "v(0)").exit_code == 2 and not Path("proofs_out").exists()
    result = run("sweep", config, "-j", 1, "--of", "sqrt(a) u(0)", "--of", "integral(1)")
    assert result.exit_code == 1 and "2 of 2 proved" in result.stdout and "no enclosure of integral(1)" in result.stderr
    for row in csv.DictReader(Path("proofs_out/scan/summary.csv").read_text().splitlines()):
        assert holds({end: row[f"sqrt(a) u(0)_{end}"] for end in ("lower", "upper")}, 1.33664817872743)
        assert row["integral(1)_lower"] == "" and "diverge" in row["reason"]


def test_the_diagram_has_a_panel_for_each_quantity():
    sweep = sweep_from_mapping(IDEAL_GAS | {"beta": ["pi", 1]})
    proof = Checked(proved("condensate"), {}, quantities={"mu": (Fraction(1), Fraction(2))})
    mu, energy = sweep_diagram(sweep, [proof, None], quantities=["mu", "energy"]).axes
    assert (mu.get_ylabel(), energy.get_ylabel(), energy.get_xlabel()) == ("μ", "energy", "β")
    assert list(mu.lines[0].get_xydata()[0]) == pytest.approx([pi, 1.5]) and not len(energy.lines[0].get_xdata())


def test_python_sweeps_and_writes_only_when_asked():
    config = {"equation": "schrodinger", "d": 2, "epsilon": -1, "omega": [0, -2], "n": 30}
    failed, good = capssim.sweep(config, of="u(0)")
    assert isinstance(failed.error, capssim.NotProved) and failed.certificate is None and not list(Path().iterdir())
    assert (good.value, good.error, good.quantities) == (-2, None, {"u(0)": capssim.evaluate(good.certificate, 0)})
    capssim.sweep(config, "scan")
    assert {path.name for path in Path("scan").iterdir()} == {"sweep_omega_-2.json", "summary.csv", "diagram.png"}


def test_a_delta_above_the_default_is_explained_and_a_sweep_keeps_it():
    config = {"equation": "heat", "d": 1, "p": 4, "epsilon": -1, "zeros": 1}
    result = run("prove", write_config("kink.yaml", config), "-j", 1)
    assert result.exit_code == 0 and "kink.yaml: remark: δ is above the default" in result.stderr
    Path("kink.yaml").write_text(Path("kink.yaml").read_text().replace("p: 4", "p: [4]"))
    Path("proofs_out/kink").mkdir()
    Path("proofs_out/kink.json").rename("proofs_out/kink/kink_p_4.json")
    assert answer("sweep", "kink.yaml", "-j", 1)["points"][0]["status"] == "reused"
