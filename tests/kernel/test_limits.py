"""Certificates past a limit are refused before any long computation or large allocation."""

import json
from fractions import Fraction

import pytest
from certificate_kinds import HEAT, TRAPPED, changed, run_python, text_of

from capssim.inputs.config import request_from_mapping
from capssim.kernel import limits
from capssim.kernel.spectral.settings import Settings
from capssim.kernel.statement.approximation import Approximation, Mode
from capssim.kernel.theorems.certificate import check_admissible

pytest.importorskip("resource")

UNDER_CAPS = """
import json, pathlib, resource, signal, sys
from capssim.kernel.theorems.certificate import verify
from capssim.kernel.theorems.certificate_json import parse_certificate
from capssim.kernel.errors import InvalidCertificate

def cap(kind, amount):
    resource.setrlimit(kind, (amount, resource.getrlimit(kind)[1]))

def out_of_time(*_):
    raise TimeoutError

signal.signal(signal.SIGXCPU, out_of_time)
if sys.platform == "linux":
    cap(resource.RLIMIT_AS, int(open("/proc/self/statm").read().split()[0]) * resource.getpagesize() + 2**28)
verdicts = {}
for path in pathlib.Path(sys.argv[1]).iterdir():
    cap(resource.RLIMIT_CPU, int(sum(resource.getrusage(resource.RUSAGE_SELF)[:2])) + 3)
    try:
        verify(parse_certificate(path.read_text(encoding="utf-8")))
        verdicts[path.name] = "accepted"
    except InvalidCertificate as refusal:
        verdicts[path.name] = str(refusal)
    except (TimeoutError, MemoryError) as failure:
        verdicts[path.name] = repr(failure)
print(json.dumps(verdicts))
"""


def edit(kind="radial", **changes):
    return lambda: json.dumps(changed(kind, {path.replace("__", "."): value for path, value in changes.items()}))


def rows(kind, *coefficients, **changes):
    return edit(kind, approximation__coefficients=list(coefficients), **changes)


def weighted_terms(count):
    return "+".join(f"exp(-z/{i * i + 1})*u^3" for i in range(count))


MOST_BYTES = limits.MAX_CERTIFICATE_BYTES
PAST = {
    "bytes": (lambda: text_of("radial") + " " * MOST_BYTES, "larger than the limit"),
    "nesting": (lambda: "[" * 17 + "]" * 17, "nested more than"),
    "deep nesting": (lambda: "[" * 300_000, "nested more than"),
    "empty lists": (lambda: "[" + "[]," * (MOST_BYTES // 3 - 2) + "[]]", "strings and brackets"),
    "empty strings": (lambda: "[" + '"",' * (MOST_BYTES // 3 - 2) + '""]', "strings and brackets"),
    "open string": (lambda: '"' + "\\\\" * (MOST_BYTES // 2 - 1), "not complete JSON"),
    "long integer": (lambda: text_of("radial").replace('"d": 2', '"d": ' + "9" * 10**6), "not complete JSON"),
    "long number": (edit(delta__min="0." + "1" * limits.MAX_DIGITS), "characters; the limit"),
    "decimal exponent": (edit(delta__min="1e-10001"), "exponent"),
    "huge decimal exponent": (edit(norm__upper="1e" + "9" * 9000), "exponent"),
    "many bounds": (
        edit(bounds={"Y": "1"} | {f"Z{k}": "1e-9999" for k in range(1, 200_000)}),
        "more fields than any f needs",
    ),
    "dimension": (edit(problem__d=33), "expected a dimension"),
    "huge dimension": (edit(problem__d=10**4000), "expected a dimension"),
    "p": (edit(problem__p="65"), "expected 1 < p"),
    "p near 1": (edit(problem__p="1." + "0" * 9000 + "1"), "needs ū = Ū"),
    "omega": (edit("schrodinger", problem__omega="-1000001"), "expected |omega|"),
    "zeros": (edit(problem__zeros=65), "expected a count"),
    "frequency": (edit("vortex", problem__symmetry__vortex=65), "expected a frequency"),
    "length of f": (edit("source", problem__f="u" + " " * limits.MAX_FORMULA_LENGTH), "characters; the limit"),
    "nesting of f": (edit("source", problem__f="(" * 4000 + "u" + ")" * 4000), "nesting is past"),
    "terms of f": (edit("source", problem__f=weighted_terms(201)), "200 terms"),
    "expansion of f": (edit("source", problem__f="(u + exp(-z) + r + 1)^64"), "past the limit"),
    "exponent in f": (edit("source", problem__f="u^65"), "expected an exponent"),
    "tower in f": (edit("source", problem__f="(9^9999)^9999*u"), "past the limit"),
    "rate in f": (edit("source", problem__f="exp(-1000001z)"), "rate c of a Gaussian"),
    "shift in f": (edit("source", problem__f="1000001u"), "coefficient of u"),
    "large scale": (edit(approximation__scale="10001"), "expected a scale"),
    "small scale": (edit(approximation__scale="1/10001"), "expected a scale"),
    "power": (edit(approximation__power=401), "expected a power"),
    "modes": (rows("radial", *[[0, 0, 0, "1"]] * (limits.MAX_MODES + 1)), "more than 100000 rows"),
    "bits of all modes": (rows("polar", *([1 + i % 9, 0, i // 9, "1e-9999"] for i in range(9000))), "together past"),
    "radial index": (rows("radial", [0, 0, 4065, "1"]), "expected indices"),
    "huge radial index": (rows("radial", [0, 0, 10**100, "1"]), "expected indices"),
    "huge degree": (rows("polar", [10**100 + 1, 0, 0, "1"]), "expected indices"),
    "huge order": (rows("azimuthal", [3, 10**4000 + 2, 0, "1"]), "lies outside"),
    "inverse_n": (edit(settings__inverse_n=3001), "expected inverse_n"),
    "order of a polar inverse": (edit("polar", settings__inverse_n=109), "matrix of order 6105"),
    "order of a spherical inverse": (edit("azimuthal", settings__inverse_n=3000), "matrix of order"),
    "precision": (edit(settings__precision=4097), "expected a precision"),
    # Each of these is short, and within every limit above.
    "polar degree": (rows("polar", [8001, 0, 0, "1"]), "as polynomials"),
    "spherical degree": (rows("azimuthal", [801, 798, 0, "1"]), "as polynomials"),
    "power and p": (edit(approximation__power=400, problem__p="63"), "as polynomials"),
    "index and p": (rows("radial", [0, 0, 4000, "1"], problem__p="63"), "as polynomials"),
    "index and size": (rows("radial", [0, 0, 4000, "1e9999"], problem__p="7"), "as polynomials"),
    "pairs of terms": (edit("source", problem__f=weighted_terms(200)), "limit on work"),
    "pairs of terms, polar": (
        edit(
            "polar",
            problem={"equation": "custom", "d": 2, "f": weighted_terms(30), "symmetry": {"alternating": 1}},
            settings__inverse_n=100,
        ),
        "limit on work",
    ),
    "pairs of sources": (
        rows("source", [0, 0, 1000, "1"], problem__f="u^9+" + weighted_terms(190).replace("*u^3", "*exp(-z)")),
        "limit on work",
    ),
    "power on the half line": (rows("burgers", [0, 0, 15, "1"], approximation__power=400), "limit on work"),
}


@pytest.fixture(scope="module")
def verdicts(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    for name, (text, _) in PAST.items():
        (folder / name).write_text(text(), encoding="utf-8")
    (folder / "true").write_text(text_of("polar"), encoding="utf-8")
    return run_python(UNDER_CAPS, folder)


def test_the_caps_leave_room_for_a_true_certificate(verdicts):
    assert verdicts["true"] == "accepted"


@pytest.mark.parametrize("name", PAST)
def test_refused_within_256_megabytes_and_three_seconds_of_processor_time(verdicts, name):
    assert PAST[name][1] in verdicts[name]


@pytest.mark.parametrize(
    ("config", "n", "power", "inverse_n"),
    [
        (HEAT | {"p": 9}, 4000, 1, 300),
        (HEAT | {"p": 5}, 4000, 1, 3000),
        (HEAT | {"p": "47/20"}, 100, 40, 300),
        (HEAT | {"symmetry": "dipole"}, 200, 1, 108),
        (TRAPPED | {"d": 3, "p": 3, "omega": -3, "symmetry": {"axial": "odd"}}, 177, 1, 108),
        (TRAPPED | {"d": 3, "p": 3, "omega": -5, "symmetry": {"alternating": 2, "x3": "odd"}}, 30, 1, 30),
        ({"equation": "burgers"}, 1500, 1, 1500),
        ({"equation": "custom", "d": 2, "f": "u/2 + u^2 + u^3 - u^5/20 + u^7/1000"}, 1000, 1, 300),
    ],
)
def test_real_use_is_admitted(config, n, power, inverse_n):
    problem = request_from_mapping(config).problem
    coefficients = {
        Mode(*harmonic, m): Fraction(1, 2 ** int(2 * (m + harmonic.l / 2) ** (2 / 3)))  # the usual decay
        for harmonic, count in problem.subspace.basis(n).items()
        for m in range(count)
    }
    assert check_admissible(problem, Approximation(coefficients, power=power), Settings(inverse_n, 128)) is None
