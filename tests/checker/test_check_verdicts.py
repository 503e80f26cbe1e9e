"""The second checker as a referee runs it: what it confirms, rejects and declines."""

import ast
import json
import re
import runpy
import subprocess
import sys
from fractions import Fraction
from math import factorial
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
SCRIPT = ROOT / "checker" / "check.py"
RELEASED = ROOT / "tests" / "released" / "format-1"
FALSE = Path(__file__).parent / "false_certificates"
check = runpy.run_path(str(SCRIPT))["check"]
GONE = ...  # unlike object(), it has the same name in every process


def report(path):
    lines = []
    return check(Path(path), lines.append), "\n".join(lines)


@pytest.fixture
def changed(tmp_path):
    """Checks a certificate with some fields replaced; `delta__min` names delta.min."""

    def run(source, **changes):
        data = json.loads((source if isinstance(source, Path) else RELEASED / f"{source}.json").read_text())
        for key, value in changes.items():
            *parents, last = key.split("__")
            owner = data
            for parent in parents:
                owner = owner[parent]
            if value is GONE:
                del owner[last]
            else:
                owner[last] = value(owner[last]) if callable(value) else value
        (tmp_path / "changed.json").write_text(json.dumps(data))
        return report(tmp_path / "changed.json")

    return run


def test_it_imports_only_mpmath_and_the_standard_library_and_stays_short():
    source = SCRIPT.read_text(encoding="utf-8")
    nodes = list(ast.walk(ast.parse(source)))
    names = [alias.name for node in nodes if isinstance(node, ast.Import) for alias in node.names]
    names += [node.module for node in nodes if isinstance(node, ast.ImportFrom)]
    assert {name.split(".")[0] for name in names} - sys.stdlib_module_names == {"mpmath"}
    assert source.count("\n") <= 1050


@pytest.mark.parametrize("name", ["axial", "burgers", "custom_source", "dipole", "heat_even_p", "heat_odd", "vortex"])
def test_its_bounds_are_close_to_the_kernels(name):
    """With the same inverse, Y is the same less the slack, and the Z differ only in how sharp the suprema are."""
    status, text = report(RELEASED / f"{name}.json")
    stored = {key: float(value) for key, value in json.loads((RELEASED / f"{name}.json").read_text())["bounds"].items()}
    y, z1 = re.search(r"Y <= (\S+), DT <= (\S+)", text).groups()
    own = {
        f"Z{int(e) + 1}": float(c) * factorial(int(e)) for c, e in re.findall(r"(\S+) \(delta \S+ \S+\((\d)\)", text)
    }
    assert status == 0 and 1.001 * float(y) == pytest.approx(stored.pop("Y"), rel=1e-4, abs=0)
    assert own | {"Z1": float(z1)} == pytest.approx(stored, rel=0.04)


def test_it_says_what_it_understood_and_what_it_left_out():
    status, text = report(RELEASED / "vortex.json")
    assert status == 0
    assert "(2)*u^1 + (-1/2)*exp(1/4*r^2)*u^3, on R^2" in text and "u^p stands for |u|^(p-1)*u" in text
    assert "not checked: claims.zeros, claims.eta, problem.zeros, the stored bounds" in text
    assert text.endswith("CONFIRMED: delta.min, delta.max, norm")


@pytest.mark.parametrize(
    ("names", "status"), [(["vortex"], 0), (["vortex", "heat_d4"], 2), (["heat_d4", "absent", "vortex"], 1)]
)
def test_the_status_of_the_script(names, status):
    paths = [RELEASED / f"{name}.json" for name in names]
    result = subprocess.run([sys.executable, SCRIPT, *paths], capture_output=True, text=True)
    assert (result.returncode, result.stderr) == (status, "")


def scaled(factor):
    return lambda text: str(Fraction(text) * Fraction(factor))


def nudged(rows):
    return [[*rows[0][:3], str(Fraction(rows[0][3]) + Fraction(1, 1000))], *rows[1:]]


@pytest.mark.parametrize("name", ["heat_even_p", "heat_root_even_denominator", "vortex", "dipole"])
@pytest.mark.parametrize(
    "changes",
    [
        {"delta__min": scaled("1/2")},
        {"approximation__coefficients": nudged},
        {"approximation__scale": scaled("1.001")},
        {"problem__epsilon": lambda epsilon: -epsilon},
    ],
    ids=lambda changes: next(iter(changes)),
)
def test_a_false_radius_of_existence(changed, name, changes):
    status, text = changed(name, **changes)
    assert status == 1 and "NOT CONFIRMED" in text


@pytest.mark.parametrize(
    ("name", "changes", "cause"),
    [
        ("heat_odd", {"delta__max": "2"}, "uniqueness"),  # that ball holds 0
        ("heat_odd", {"delta__min": "1e-9000"}, "not within delta.min"),
        ("heat_odd", {"norm__lower": "1.95593656"}, "norm.lower"),
        ("heat_odd", {"norm__upper": "1.95593654"}, "norm.upper"),
        ("heat_odd", {"problem__p": "5"}, "NOT CONFIRMED"),
        ("heat_odd", {"problem__p": "2"}, "no polynomial"),
        ("heat_odd", {"problem__symmetry": "even"}, "not in the class"),
        ("heat_even_p", {"problem__d": 2}, "NOT CONFIRMED"),
        ("vortex", {"problem__omega": "-3.000001"}, "not within delta.min"),
        ("custom_source", {"problem__f": "u/4 - u^3 + (3.000001 - r^2) exp(-r^2/4)"}, "not within delta.min"),
        ("custom_source", {"problem__symmetry": {"vortex": 1}}, "does not lie in the class"),
        ("heat_odd", {"problem": {"equation": "custom", "d": 1, "f": "u^2", "symmetry": "odd"}}, "does not preserve"),
        ("heat_root_even_denominator", {"approximation__power": 2}, "no polynomial"),
        ("burgers", {"approximation__coefficients": [[1, 0, 0, "1"]]}, "not in the class"),
        ("heat_odd", {"approximation__coefficients": [[1, 0, 0, "0"]]}, "NOT CONFIRMED"),
        ("heat_odd", {"approximation__coefficients": [[1, 0, 0, "1e400"]]}, "singular, or too large"),
    ],
)
def test_a_false_statement(changed, name, changes, cause):
    status, text = changed(name, **changes)
    assert status == 1 and cause in text


def test_an_even_power_is_not_taken_for_the_plain_one_where_u_is_negative(changed):
    """-u* solves Lu = u - u², which is not Lu = u - |u|u."""
    minus = {"approximation__coefficients": lambda rows: [[*row[:3], str(-Fraction(row[3]))] for row in rows]}
    status, text = changed("heat_even_p", problem__epsilon=1, claims={}, **minus)
    assert status == 1 and "needs a positive solution" in text
    status, text = changed(
        "heat_even_p", problem={"equation": "custom", "d": 3, "f": "u - u^2", "symmetry": "radial"}, **minus
    )
    assert status == 0 and "not checked: claims.positive" in text


def test_it_needs_neither_the_stored_bounds_nor_as_large_an_inverse(changed):
    assert changed("vortex", bounds={"Y": "0", "Z1": "0"}, provenance=GONE)[0] == 0
    status, text = changed("vortex", settings__inverse_n=20)
    assert status == 0 and "order 21" in text and "order 35" in text


@pytest.mark.parametrize("path", sorted(FALSE.glob("*.json")), ids=lambda path: path.stem)
def test_a_false_certificate_of_a_mutated_kernel(path):
    status, text = report(path)
    assert status == 1 and "solution is shown" in text


@pytest.mark.parametrize(("name", "height"), [("jacobian", "1"), ("next_eigenvalue", "1/2")])
def test_those_certificates_are_false(changed, name, height):
    """The exact solution is 0.02 from their ū, which is beyond delta.min, and no other is within 0.04 of it."""
    path = FALSE / f"{name}.json"
    assert Fraction(json.loads(path.read_text())["delta"]["min"]) < Fraction(2, 100)
    exact = {"approximation__coefficients": [[0, 0, 0, height]], "settings__inverse_n": 10}
    assert changed(path, delta={"min": "1e-30", "max": "0.04"}, norm={"lower": "0.4", "upper": "2"}, **exact)[0] == 0


@pytest.mark.parametrize(
    "changes",
    [
        {"format": "capssim-certificate/2", "branch": {}},
        {"problem__equation": "gross_pitaevskii"},
        {"problem__d": 4},
        *(
            {"problem__symmetry": s}
            for s in ["none", {"axial": "none"}, [["vortex", 1]], {"alternating": 1, "x3": "odd"}]
        ),
        {"problem__d": 3, "problem__symmetry": {"vortex": 1}},
        *(
            {"problem__f": f}
            for f in ["sin(u)", "pi*u", "u/(1+u^2)", "x1*u", "r^2*u", "u'", "u(0)", "|u|^3", "u^(1/2)"]
        ),
        *(
            {"problem__f": f}
            for f in ["1/2u", "u^2^3", "u3", "u^(2/3)*u", "(u^(3/2))^2", "u/0", "(u", "", "__import__('os')"]
        ),
        *({"problem__f": f} for f in ["exp(z)*u", "exp(-z/2)", "(" * 4000 + "u" + ")" * 4000]),
        {"settings__inverse_n": 3000},
        {"approximation__coefficients": [[0, 0, 4000, "1"]]},
    ],
    ids=lambda changes: str(changes)[:50],
)
def test_a_kind_that_it_does_not_read(changed, changes):
    status, text = changed("custom_source", **changes)
    assert status == 2 and "NOT READ" in text and "CONFIRMED" not in text


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"format": 1}, "names no format"),
        ({"norm": GONE}, "lacks norm"),
        ({"\x1b[2J": 1}, r"unknown field '\x1b[2J'"),
        ({"problem__p": "3"}, "unknown field 'p'"),
        ({"problem__d": 2.0}, "problem.d"),
        ({"problem__d": True}, "problem.d"),
        ({"problem__f": "u²"}, "ASCII"),
        ({"problem__f": "(1+u+r)^60"}, "too large"),
        ({"problem__f": "((9^9999)^9999)^9999 u"}, "too large"),
        ({"claims": None}, "claims is not an object"),
        ({"claims": {"positive": False}}, "claims.positive"),
        ({"settings__method": []}, "settings.method"),
        ({"bounds__Y": 1}, "bounds"),
        ({"delta__min": "1e-999999999"}, "too long or too large"),
        ({"delta__min": "1/0"}, "not a number"),
        ({"delta__min": "0"}, "0 < delta.min"),
        ({"delta__min": "1"}, "delta.min <= delta.max"),
        ({"norm__lower": "-1"}, "0 < norm.lower"),
        ({"approximation__scale": "0"}, "approximation.scale"),
        ({"approximation__coefficients": []}, "rows"),
        ({"approximation__coefficients": [[0, 0, "1"]]}, "row 1"),
        ({"approximation__coefficients": [[0, 0, -1, "1"]]}, "row 1"),
        ({"approximation__coefficients": [[0, 0, 10**9, "1"]]}, "row 1"),
        ({"approximation__coefficients": [[0, 1, 0, "1"]]}, "not in the class"),
        ({"approximation__coefficients": [[0, 0, 0, "1"]] * 2}, "repeats a mode"),
    ],
    ids=lambda value: str(value)[:40],
)
def test_a_malformed_field(changed, changes, cause):
    status, text = changed("custom_source", **changes)
    assert status == 1 and cause in text


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "JSON"),
        (b"\xff\xfe{}", "UTF-8"),
        (b"[" * 10**6, "JSON"),
        (b"[]", "names no format"),
        (b'{"a": 1, "a": 1}', "repeated"),
        (b'{"a": NaN}', "NaN"),
        (b"9" * 10**6, "no number"),
        (b" " * (16 * 2**20 + 1), "16 MB"),
    ],
    ids=lambda value: str(value[:10]),
)
def test_a_malformed_file(tmp_path, content, cause):
    (tmp_path / "file.json").write_bytes(content)
    status, text = report(tmp_path / "file.json")
    assert status == 1 and cause in text
