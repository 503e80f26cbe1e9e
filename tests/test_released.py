"""What commits 7cfc436 and dd1f442 released keeps working. They wrote or ran all of tests/released: never edit it."""

import csv
import hashlib
import inspect
import json
import runpy
import shutil
from fractions import Fraction
from pathlib import Path

import pytest
from click.testing import CliRunner

import capssim
from capssim.cli import main
from capssim.inputs.config import KEYS, load_config, request_from_mapping

RELEASED = Path(__file__).parent / "released"
CERTIFICATES = sorted(RELEASED.glob("*/*.json"))
SMALL = str(RELEASED / "format-1" / "heat_even_p.json")
PROGRAMS = RELEASED / "programs"
SUMMARY = {"problem", "delta", "norm", "claims", "bounds"}
FLAGS = {
    "prove": "--out -o --timings --jobs -j --scheduler --json",
    "verify": "--cross-check --jobs -j --scheduler --json",
    "eval": "--at --of --where --component --json",
    "spectrum": "--full --count --width --json",
    "show": "--latex --standalone --no-verify --out -o --json",
    "plot": "--out -o --kind --extent --log --of --component",
    "export": "--grid --extent --points --component --out -o",
    "sweep": "--out -o --format --of --jobs -j --scheduler --json",
    "example": "--json",
}
ARGUMENTS = {
    capssim.prove: "config out progress",
    capssim.verify: "certificate cross_check progress",
    capssim.evaluate: "certificate at of component where",
    capssim.plot: "certificate out kind extent log component of",
    capssim.sweep: "config out of",
    capssim.spectrum: "certificate count full width progress",
    capssim.load: "path",
    capssim.save: "certificate path",
    load_config: "path",
    request_from_mapping: "mapping name folder",
}
KEYWORDS = {"progress", "of", "component", "where", "kind", "extent", "log"}


def output(*arguments):
    result = CliRunner().invoke(main, list(map(str, arguments)))
    assert result.exit_code == 0, result.output
    return result.stdout


def test_the_released_files_are_untouched():
    files = sorted(path for path in RELEASED.glob("*/*") if path.is_file())
    digest = hashlib.sha256(b"".join(path.read_bytes().replace(b"\r\n", b"\n") for path in files)).hexdigest()
    assert (len(files), digest[:16]) == (85, "31f57228a720e3a2")


@pytest.mark.parametrize("path", CERTIFICATES, ids=lambda path: f"{path.parent.name}/{path.stem}")
def test_a_released_certificate_verifies_and_is_saved_whole(path, tmp_path):
    certificate = capssim.verify(path)
    capssim.save(certificate, tmp_path / "again.json")
    assert json.loads((tmp_path / "again.json").read_text()) == json.loads(path.read_text())
    assert load_config(path.with_suffix(".yaml")).problem == certificate.problem


@pytest.mark.parametrize("program", sorted(PROGRAMS.glob("*.py")), ids=lambda path: path.stem)
def test_a_program_written_for_the_release_runs(program, tmp_path, monkeypatch):
    """Each asserts what its author relied on, in a folder with a point, two systems and a branch."""
    inputs = {"point": "format-1/heat_even_p", "mixture": "format-2/two_components"}
    for name, source in (inputs | {"system": "programs/system", "branch": "programs/branch"}).items():
        for suffix in (".json", ".yaml"):
            shutil.copy(RELEASED / f"{source}{suffix}", tmp_path / f"{name}{suffix}")
    monkeypatch.chdir(tmp_path)
    runpy.run_path(str(program), run_name="__main__")


def test_the_exported_names():
    functions = {"evaluate", "load", "prove", "save", "spectrum", "verify", "plot", "sweep"}
    functions |= {"Certificate", "BranchCertificate"}
    errors = {"BadInput", "CapssimError", "InvalidCertificate", "NotProved", "NoVerdict"}
    assert functions | errors <= set(capssim.__all__)
    assert all(callable(getattr(capssim, name)) for name in functions)
    assert all(issubclass(getattr(capssim, name), capssim.CapssimError) for name in errors)


@pytest.mark.parametrize("function", ARGUMENTS, ids=lambda function: function.__name__)
def test_arguments_keep_their_names_and_places_and_new_ones_are_optional(function):
    released, now = ARGUMENTS[function].split(), inspect.signature(function).parameters
    positional = [name for name in released if name not in KEYWORDS]
    assert list(now)[: len(positional)] == positional and set(released) <= set(now)
    assert all(now[name].default is not inspect.Parameter.empty for name in now if name not in released)


def test_the_attributes_of_results():
    certificate, stored = capssim.load(SMALL), json.loads(Path(SMALL).read_text())
    for name in ("delta_min", "delta_max", "norm_lower", "norm_upper"):
        section, field = name.split("_")
        assert getattr(certificate, name) == Fraction(stored[section][field])
    problem, claims, profile = certificate.problem, certificate.claims, certificate.approximation
    assert (problem.equation, problem.d, problem.p, problem.epsilon, problem.zeros) == ("heat", 3, 2, -1, 0)
    assert (problem.omega, problem.f, problem.symmetry.kind) == (None, None, "radial")
    assert (claims.positive, claims.zeros, claims.eta) == (True, 0, None)
    assert [certificate.bounds.y, certificate.bounds.z1, certificate.bounds.z[2]] == [
        Fraction(stored["bounds"][name]) for name in ("Y", "Z1", "Z2")
    ]
    assert profile.coefficients == {tuple(row[:3]): Fraction(row[3]) for row in stored["approximation"]["coefficients"]}
    assert (profile.scale, profile.power) == (Fraction(stored["approximation"]["scale"]), 1)
    lower, upper = capssim.evaluate(certificate, at=0)
    assert lower < Fraction("1.5745649199") < upper
    found = capssim.spectrum(certificate)
    assert (found.morse_index, found.undecided) == (1, 0)
    assert found.width == max(high - low for low, high in found.eigenvalues)


@pytest.mark.parametrize("command", FLAGS)
def test_the_flags(command):
    assert set(FLAGS[command].split()) <= {flag for option in main.commands[command].params for flag in option.opts}


def test_the_config_keys():
    released = "equation d p epsilon omega f symmetry zeros n delta method profile guess inverse_n scale precision"
    released += " parameters unknowns constraints beta g mass mu potential branch"
    assert set(released.split()) <= set(KEYS)


def test_the_json_fields(tmp_path):
    def fields(*arguments):
        return json.loads(output(*arguments, "--json"))

    result = {"input", "status", "seconds", "certificate"} | SUMMARY
    assert result <= fields("prove", Path(SMALL).with_suffix(".yaml"), "-j", 1, "-o", tmp_path)[0].keys()
    assert result <= fields("verify", SMALL, "-j", 1)[0].keys()
    assert SUMMARY | {"verified"} <= fields("show", SMALL).keys()
    assert fields("eval", SMALL, "--at", 0).keys() == {"lower", "upper"}
    found = fields("spectrum", SMALL)
    assert found["morse_index"] == 1 and found["eigenvalues"][0].keys() == {"lower", "upper"}


def test_the_csv_columns(tmp_path):
    assert output("export", SMALL, "--grid", "--points", 2).splitlines()[0] == "r,lower,upper"
    (config := tmp_path / "scan.yaml").write_text("equation: schrodinger\nd: 2\nepsilon: -1\nomega: [-2]\nn: 14\n")
    report = json.loads(output("sweep", config, "-j", 1, "-o", tmp_path, "--json"))
    assert {"parameter", "points", "summary", "diagram"} <= report.keys() and report["points"][0]["value"] == "-2"
    released = "omega status delta_min delta_max norm_lower norm_upper positive zeros eta certificate approx_value"
    header, row = csv.reader((tmp_path / "summary.csv").read_text().splitlines())
    assert header == [*released.split(), "seconds", "reason"] and row[9] == "scan_omega_-2.json"
