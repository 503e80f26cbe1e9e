"""One small, true certificate of each kind, proved once in a test run, and ways to change it."""

import json
import os
import subprocess
import sys
from fractions import Fraction
from functools import cache, reduce
from importlib.resources import files
from operator import getitem
from pathlib import Path

from capssim.inputs.config import request_from_mapping
from capssim.kernel.arithmetic.exact import decimal_text
from capssim.kernel.theorems.certificate import verify
from capssim.kernel.theorems.certificate_json import format_certificate, parse_certificate
from capssim.search.prover import prove_request

SCHEMA = json.loads(files("capssim").joinpath("schemas/certificate.schema.json").read_text(encoding="utf-8"))
SECTIONS = SCHEMA["properties"] | {name: SCHEMA["$defs"][name] for name in ("approximation", "settings", "bounds")}
"""Each as formats 1 and 2 have it."""
ABSENT = object()
HEAT = {"equation": "heat", "d": 2, "p": 3, "epsilon": -1}
TRAPPED = {"equation": "schrodinger", "d": 2, "epsilon": -1}
KINDS = {
    "radial": HEAT | {"n": 20, "inverse_n": 16},
    "even p": HEAT | {"d": 3, "p": 2, "n": 20, "inverse_n": 16},
    "fractional p": HEAT | {"p": "5/3", "epsilon": 1, "n": 16, "inverse_n": 16},
    "schrodinger": TRAPPED | {"omega": -2, "n": 14, "inverse_n": 12},
    "sign-changing": TRAPPED | {"omega": "-7/2", "zeros": 1, "n": 20, "inverse_n": 16},
    "d = 4": HEAT | {"d": 4, "p": 2, "n": 30, "inverse_n": 30},
    "odd": TRAPPED | {"d": 1, "p": 3, "omega": -2, "symmetry": "odd", "n": 14, "inverse_n": 12},
    "vortex": TRAPPED | {"omega": -3, "symmetry": {"vortex": 1}, "n": 16, "inverse_n": 12},
    "polar": TRAPPED | {"omega": "-9/4", "symmetry": "dipole", "n": 7, "inverse_n": 4},
    "spherical": TRAPPED | {"d": 3, "p": 3, "omega": "-11/4", "symmetry": {"axial": "odd"}, "n": 7, "inverse_n": 4},
    "azimuthal": TRAPPED
    | {"d": 3, "p": 3, "omega": "-23/5", "symmetry": {"alternating": 2, "x3": "odd"}, "n": 5, "inverse_n": 4},
    "burgers": {"equation": "burgers", "n": 12, "inverse_n": 30},
    "source": {"equation": "custom", "d": 2, "f": "u/4 - u^3 + exp(-r^2/4)", "n": 14, "inverse_n": 10},
    "paper": TRAPPED | {"omega": -2, "n": 30, "method": "paper"},
}
CUSTOM, CONDENSATE = {"equation": "custom", "d": 2}, {"equation": "gross_pitaevskii", "d": 2}
GENERAL_KINDS = {
    kind: {"delta": "1e-5"} | config
    for kind, config in {
        "real p": HEAT | {"p": "sqrt(8)"},
        "nodal": TRAPPED | {"p": "sqrt(10)", "omega": "-7/2", "zeros": 1, "delta": "1e-3"},
        "d = 5": HEAT | {"d": 5, "p": "sqrt(3)", "delta": "1e-7"},
        "unknown": CUSTOM
        | {
            "f": "a exp(u - z) + b u",
            "parameters": {"b": "1/8"},
            "unknowns": {"a": "1/4"},
            "constraints": ["u(0) = 1/2"],
        },
        "condensate": CONDENSATE | {"d": 1, "beta": 3, "mass": 2, "potential": "exp(-x^2)"},
        "mixture": CONDENSATE
        | {
            "g": {"a": "(4 a^2 + b^2) a", "b": "(a^2 + 4 b^2) b"},
            "mass": {"a": 1},
            "mu": {"b": "5/2"},
            "symmetry": {"a": "radial", "b": {"vortex": 1}},
        },
        "system": CUSTOM | {"f": {"u": "u/2 + v^2", "v": "v/2 + u^2/2"}},
        "conserved mass": CUSTOM | {"d": 1, "f": "u/2 - u u'", "symmetry": "none", "constraints": ["integral(u) = 1"]},
        "gradient": CUSTOM
        | {"f": "u/4 - u u_x1 + exp(-z)/4", "symmetry": {"dihedral": 1}, "inverse_n": 2, "delta": "1e-3"},
    }.items()
}
"""Those of format 2."""


def prove(config):
    return prove_request(request_from_mapping(config))


@cache
def proof_of(kind):
    return prove((KINDS | GENERAL_KINDS)[kind])


@cache
def text_of(kind):
    return format_certificate(proof_of(kind).certificate)


def document_of(kind):
    """A copy that a test may change."""
    return json.loads(text_of(kind))


def verify_document(document):
    return verify(parse_certificate(json.dumps(document)))


def paths(value, path=()):
    """The path to everything inside a document. Of the coefficients, the first row stands for all."""
    if path:
        yield path
    if path == ("provenance",):
        return
    if isinstance(value, dict):
        for key, item in value.items():
            yield from paths(item, (*path, key))
    elif isinstance(value, list):
        for index, item in enumerate(value[:1] if path[-1] == "coefficients" else value):
            yield from paths(item, (*path, index))


def get(document, path):
    return reduce(getitem, path, document)


def changed(kind, changes):
    """The document with {path: value} put in. A path may be dotted text, and the value ABSENT removes its field."""
    document = document_of(kind)
    for path, value in changes.items():
        *parents, last = path.split(".") if isinstance(path, str) else path
        if value is ABSENT:
            del get(document, parents)[last]
        else:
            get(document, parents)[last] = decimal_text(value) if isinstance(value, Fraction) else value
    return document


def run_python(code, *arguments, environment=None):
    """Run a script in a process of its own, and return the JSON that it prints."""
    tests = Path(__file__).parent
    variables = {"PYTHONPATH": os.pathsep.join([str(tests.parent), str(tests)]), "OPENBLAS_NUM_THREADS": "1"}
    result = subprocess.run(
        [sys.executable, "-c", code, *map(str, arguments)],
        env=os.environ | variables | (environment or {}),
        capture_output=True,
        text=True,
    )
    assert result.returncode == 0, result.stdout[-2000:] + result.stderr[-2000:]
    return json.loads(result.stdout)
