import re
import shutil
import subprocess
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from cli.harness import CONFIGS, GENERAL, proved
from trap_cases import OVAL, TURNING_OVAL, proof

import capssim
from capssim.inputs.config import request_from_mapping
from capssim.kernel.theorems.certificate import Claims
from capssim.questions.kinds import ask
from capssim.reports.latex import theorem_source

DETAILS = dict.fromkeys(("Z11", "Z12", "Z21", "Z22", "truncation", "A"), Fraction(1, 3 * 10**12))
AWKWARD_NAME = "a_b #$%&~^\\input{absent}\n\né日.json"

needs_pdflatex = pytest.mark.skipif(shutil.which("pdflatex") is None, reason="pdflatex is not installed")


def source(name, details=DETAILS, **options):
    return "\n".join(theorem_source(proved(name), details, AWKWARD_NAME, **options))


def compile_log(document):
    Path("main.tex").write_text(document, encoding="ascii")
    command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "-draftmode", "main.tex"]
    finished = subprocess.run(command, capture_output=True, text=True, errors="replace")
    assert finished.returncode == 0, finished.stdout
    return Path("main.log").read_text(errors="replace")


def article(preamble, body):
    return f"\\documentclass{{article}}{preamble}\n\\begin{{document}}\n{body}\n\\end{{document}}\n"


@needs_pdflatex
def test_every_kind_of_theorem_compiles_in_one_article():
    certificate = proved("source")
    long = replace(certificate.problem, f=" + ".join(f"u^{k}/{k}" for k in range(1, 40)))
    theorems = [
        *map(source, CONFIGS | GENERAL),
        "\n".join(theorem_source(replace(certificate, problem=long), None, "a.json")),
    ]
    log = compile_log(article(r"\usepackage{amsmath,amsthm}", "\n\\clearpage\n".join(theorems)))
    assert "Missing character" not in log and "Overfull \\hbox" not in log


def assert_compiles(theorems):
    """In an article with no package, and so with none that could hide a missing one."""
    log = compile_log(article("", "\n\\clearpage\n".join(theorems)))
    assert not re.findall(r"(?:Missing character|Overfull \\hbox).*\n.*", log)


@needs_pdflatex
def test_the_theorem_of_every_stored_certificate_compiles():
    """Each with a long enclosure of each of its usual quantities."""
    tests, enclosure = Path(__file__).parents[1], (Fraction(1, 3), Fraction(1, 3) + Fraction(1, 10**40))
    paths = [path for path in sorted(tests.rglob("*.json")) if "capssim-certificate/" in path.read_text("utf-8")[:80]]
    certificates = list(map(capssim.load, paths))
    kinds = {(own.method_name, own.kind) for own in certificates}
    assert kinds >= {("sharp", "point"), ("panels", "point"), ("panels", "curve"), ("ode", "point")}
    quantities = (dict.fromkeys(ask(own).usual_quantities(), enclosure) for own in certificates)
    sources = (theorem_source(own, {}, "a.json", False, x) for own, x in zip(certificates, quantities, strict=True))
    assert_compiles(map("\n".join, sources))


BY_SHOOTING = {
    "condensate": {"equation": "gross_pitaevskii", "d": 1, "beta": 10, "potential": "x^6"},
    "complex": {
        "equation": "ode",
        "ode": "Q'' + i kappa (r Q' + Q/sigma) - Q + |Q|^(2 sigma) Q = 0",
        "parameters": {"sigma": "2.3"},
        "tail": "gamma r^(-1/sigma - i/kappa)",
        "origin": "a",
        "unknowns": {"a": "1.23", "kappa": "0.85"},
    },
    "curve": {
        "equation": "ode",
        "ode": "u'' = k^2 u - 2u^3",
        "guess": 1,
        "branch": {"vary": "k", "from": 1, "to": "1.002"},
    },
}


@needs_pdflatex
@pytest.mark.slow
@pytest.mark.parametrize("kind", BY_SHOOTING)
def test_a_theorem_by_shooting_compiles(kind):
    assert_compiles([capssim.theorem(capssim.prove(BY_SHOOTING[kind]), latex=True)])


@needs_pdflatex
@pytest.mark.slow
@pytest.mark.parametrize("keys", [OVAL, TURNING_OVAL], ids=["oval", "rotating"])
def test_a_theorem_in_a_trap_compiles(keys):
    assert_compiles([capssim.theorem(proof(keys).certificate, latex=True)])


@needs_pdflatex
@pytest.mark.parametrize(
    "preamble",
    [
        "",
        r"\usepackage{amsmath,amsthm}\newtheorem{theorem}{Satz}[section]",
        r"\usepackage{amsmath,amssymb,amsthm}\newtheorem{thm}{Theorem}",
    ],
)
def test_it_can_be_input_twice_whatever_the_article_defines(preamble):
    Path("theorem.tex").write_text(source("dipole"))
    assert "multiply defined" not in compile_log(article(preamble, r"\input{theorem} \input{theorem}"))


@needs_pdflatex
def test_the_standalone_document_compiles():
    assert "Missing character" not in compile_log(source("half_line", None, standalone=True))


@needs_pdflatex
def test_any_names_and_functions_compile():
    names = {"a1e5": "sqrt(2)", "my_long_name_": "1/e", "lambda_max": "2^pi", "mu": 1, "omicron": 2, "k2": "atan(1)"}
    f = {"psi1": "a1e5 lambda_max psi1^3 + mu omicron tanh(dv)^2", "dv": "my_long_name_ k2 atan(psi1) psi1' exp(dv)^2"}
    problem = request_from_mapping({"equation": "custom", "d": 2, "f": f, "parameters": names}).problem
    certificate = replace(proved("system"), problem=problem, claims=Claims(positive_components=("psi1", "dv")))
    values = {"integral(|grad dv|^2)": (Fraction(-1, 3 * 10**30), Fraction(1, 3))}
    text = "\n".join(theorem_source(certificate, DETAILS, "a.json", True, values))
    assert r"\mathrm{a1e5}" in text and not re.search("Missing character|Overfull", compile_log(text))


def test_a_small_number_is_set_as_a_power_of_ten():
    assert r"$3.33334 \times 10^{-13}$" in source("heat")


def with_omega(omega):
    certificate = replace(proved("radial"), problem=replace(proved("radial").problem, omega=Fraction(omega)))
    return "\n".join(theorem_source(certificate, DETAILS, "a.json", standalone=True))


LONG_NUMBERS = ["-2." + "1234567" * 30, f"-{7**150}/{3**266}"]


def test_a_decimal_parameter_stays_one():
    assert r"$\omega = -5.7591436$" in with_omega("-5.7591436")


@pytest.mark.parametrize("omega", LONG_NUMBERS, ids=["decimal", "ratio"])
def test_a_long_number_can_break_across_lines(omega):
    text = with_omega(omega)
    assert text.isascii() and not re.search("[0-9]{20}", text)
    assert not re.search(r"(\\\[|\\frac\{[0-9]*|\\begin\{theorem\})(?:(?<=[\[}]).*)?\\allowbreak", text)


@needs_pdflatex
@pytest.mark.parametrize("omega", ["-5.7591436", *LONG_NUMBERS], ids=["short", "decimal", "ratio"])
def test_no_line_overflows(omega):
    assert "Overfull" not in compile_log(with_omega(omega))
