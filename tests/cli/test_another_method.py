"""A row in each table is all that a method needs. This double has its own types and format, no norm and no curves.

It proves nothing: its solution is a constant, 2 unless the file is forged.
"""

import csv
import json
from dataclasses import dataclass, fields, replace
from fractions import Fraction as F
from pathlib import Path
from types import SimpleNamespace

import pytest
from cli.harness import run

import capssim
from capssim.inputs import methods as readers
from capssim.kernel.interface.claims import Claims, require
from capssim.kernel.interface.enclosures import Spectrum
from capssim.kernel.interface.json_values import number, read_fields, text
from capssim.kernel.interface.method import Method
from capssim.kernel.statement.problem import Statement
from capssim.kernel.theorems import certificate, certificate_json
from capssim.reports import methods
from capssim.reports.interface import Account, Reporter, Sentence, Theorem
from capssim.search import prover
from capssim.search.interface import Proof, Search

DELTA, CONFIG = F(1, 8), {"equation": "heat", "d": 2, "p": 3, "epsilon": -1, "method": "double"}


@dataclass(frozen=True)
class Sizes:
    method: str = "double"


class Kernel(Method):
    problem_class, oldest_format, states_norm, checked_claims = Statement, 9, False, frozenset({"positive"})

    def admit(self, problem, height, sizes): ...
    def estimate(self, problem, height, sizes, announce):
        return SimpleNamespace(details={}, error=abs(height - 2))

    def check(self, proof, estimates):
        require(estimates.error <= proof.delta_min, "too far")

    def solution(self, proof):
        return SimpleNamespace(enclose=lambda asked: [(2 - DELTA, 2 + DELTA) for _ in asked])

    def quantity(self, problem, text):
        return text

    def profile_at(self, problem, point, name=None):
        return point

    def read_approximation(self, value, where, version):
        return number(value, where)

    def read_settings(self, value, where):
        return Sizes(**read_fields(value, where, ("method",), method=text))

    def read_bounds(self, value, where):
        return read_fields(value, where, ("E",), E=number)["E"]

    def approximation_text(self, height):
        return f'"{height}"'

    def settings_fields(self, sizes):
        return {"method": sizes.method}

    def named(self, bound):
        return {"E": bound}


class Finder(Search):
    def prove(self, request, progress):
        problem = Statement(**{own.name: getattr(request.problem, own.name) for own in fields(Statement)})
        found = capssim.Certificate(problem, F(2), Sizes(), DELTA, DELTA, F(1), None, None, Claims(positive=True))
        return Proof(found, certificate.verify(found))

    def default_delta(self, problem):
        return DELTA

    def spectrum(self, proof, count, full, width, progress):
        return Spectrum([(F(1), F(1))])

    def default_width(self, problem):
        return F(1)


class Words(Reporter, Account):
    def account(self, proof):
        return self

    def theorem(self, quantities):
        return Theorem("a double", [], [Sentence(f"${key} = 2$") for key in quantities])

    def bound_rows(self, details):
        return [("E", "1", "the error")]

    def label(self):
        return "a double"

    def equation(self, problem):
        return "u = 2"

    def statement_lines(self, problem):
        return ["u = 2"]

    def read_quantity(self, problem, text):
        return text

    def read_point(self, problem, text):
        return (F(text),)

    def quantity_name(self, problem, text):
        return text

    def profile_name(self, problem, component):
        return component

    def usual_quantities(self, problem):
        return ["height"]

    def picture(self, proof, *wishes):
        return "a picture"

    def grid(self, problem, extent, count):
        return [(F(0),)]

    def axis_names(self, problem):
        return ["r"]

    def spectrum_fields(self, spectrum, problem):
        return {"morse_index": spectrum.morse_index}

    def spectrum_lines(self, spectrum, problem, full, encoding):
        return ["stable"]


@pytest.fixture
def path(monkeypatch):
    for module in (certificate, certificate_json):
        monkeypatch.setattr(module, "method_named", {"double": Kernel()}.__getitem__)
    monkeypatch.setitem(certificate_json.FORMATS, 9, "capssim-certificate/9")
    monkeypatch.setitem(readers.FOLDERS, "double", "spectral")
    for table in (prover, methods):
        monkeypatch.setitem(table.FOLDERS, "double", "double")
        monkeypatch.setattr(table, "import_module", lambda *_: SimpleNamespace(SEARCH=Finder(), REPORTER=Words()))
    Path("double.yaml").write_text(json.dumps(CONFIG))
    result = run("prove", "double.yaml", "-j", 1, "-o", "double.json")
    assert "height = 2" in result.stdout, result.output
    return Path("double.json")


@pytest.mark.parametrize(
    ("arguments", "status", "expected"),
    [
        ("verify -j 1", 0, "a double"),
        ("show", 0, "the error"),
        ("show --latex", 0, r"\begin{theorem}[{a double}]"),
        ("show --json", 0, '"norm": null'),
        ("eval --at 1e6", 0, "1.875 ≤ u*(1000000) ≤ 2.125"),
        ("eval --of height", 0, "1.875 ≤ height ≤ 2.125"),
        ("spectrum", 0, "stable"),
        ("export --grid", 0, "0,1.875,2.125"),
        ("export", 2, "has no coefficient file"),
        ("verify -j 1 --cross-check", 2, "has no second route"),
    ],
)
def test_each_command_answers_or_says_why_not(path, arguments, status, expected):
    result = run(*arguments.split(), path)
    assert result.exit_code == status and expected in result.output


def test_the_api_and_a_sweep(path):
    assert capssim.prove(CONFIG) == capssim.load(path) and capssim.plot(path) == "a picture"
    assert [point.error for point in capssim.sweep(CONFIG | {"p": [2, 3]}, "scan")] == [None, None]
    row, _ = csv.DictReader(Path("scan/summary.csv").read_text().splitlines())
    assert (row["norm_lower"], row["height_lower"]) == ("", "1.875") and Path("scan/diagram.png").exists()


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"approximation": "3"}, "too far"),
        ({"claims": {"zeros": 0}}, "claims.zeros is none that its method can show"),
        ({"claims": {"eta": "0"}}, "claims.eta is none that its method can show"),
        ({"norm": {"lower": "1", "upper": "2"}}, "unknown field 'norm'"),
        ({"format": "capssim-certificate/2"}, "its method is none that"),
    ],
)
def test_a_file_says_only_what_its_method_checks(path, fields, cause):
    path.write_text(json.dumps(json.loads(path.read_text()) | fields))
    with pytest.raises(capssim.InvalidCertificate, match=cause):
        capssim.verify(path)


@pytest.mark.parametrize("end", ["norm_lower", "norm_upper"])
def test_nor_may_a_certificate_in_memory_state_a_norm(path, end):
    with pytest.raises(capssim.InvalidCertificate, match="cannot show a norm"):
        capssim.verify(replace(capssim.load(path), **{end: F(1)}))
