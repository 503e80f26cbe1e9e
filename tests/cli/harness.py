"""Small problems, and two ways to run the command line on them."""

import json
import os
import subprocess
import sys
from functools import cache
from pathlib import Path

from click.testing import CliRunner

import capssim
from capssim.cli import main

ROOT = Path(__file__).parents[2]
COMMAND = [sys.executable, "-m", "capssim"]

_DEFOCUSING = {"equation": "schrodinger", "d": 2, "epsilon": -1}
CONFIGS = {
    "radial": _DEFOCUSING | {"omega": -2, "n": 30},
    "heat": {"equation": "heat", "d": 2, "p": 3, "epsilon": -1, "n": 40},
    "fractional": {"equation": "heat", "d": 2, "p": "5/3", "epsilon": 1, "delta": "1e-6"},
    "four_dimensions": {"equation": "heat", "d": 4, "p": 2, "epsilon": -1, "delta": "1e-6"},
    "half_line": {"equation": "burgers", "delta": "1e-6"},
    "odd": _DEFOCUSING | {"d": 1, "p": 3, "omega": -2, "symmetry": "odd", "n": 30},
    "one_zero": _DEFOCUSING | {"omega": "-7/2", "zeros": 1, "n": 40},
    "vortex": _DEFOCUSING | {"omega": -3, "symmetry": {"vortex": 1}, "n": 30},
    "dipole": _DEFOCUSING | {"omega": "-5/2", "symmetry": "dipole", "delta": "1e-4"},
    "axial": _DEFOCUSING | {"d": 3, "p": 3, "omega": -3, "symmetry": {"axial": "odd"}, "delta": "1e-3"},
    "lobes": _DEFOCUSING
    | {"d": 3, "p": 3, "omega": "-15/4", "symmetry": {"alternating": 1, "x3": "odd"}, "delta": "1e-2"},
    "source": {"equation": "custom", "d": 2, "f": "u/2 - u^3 + (1 + r^2) exp(-r^2/2)", "delta": "1e-6"},
}
_TRAP = {"equation": "gross_pitaevskii", "d": 2, "beta": 5, "delta": "1e-6"}
_CUSTOM = {"equation": "custom", "d": 2, "delta": "1e-6"}
GENERAL = {  # each needs the method panels
    "condensate": _TRAP,
    "lattice": _TRAP | {"d": 1, "potential": "sin(pi x/4)^2"},
    "condensate_vortex": _TRAP | {"symmetry": {"vortex": 1}},
    "vortex_line": _TRAP | {"d": 3, "symmetry": {"vortex": 1}, "delta": "1e-3"},
    "mixture": _TRAP | {"beta": None, "g": {"a": "(4 a^2 + b^2) a", "b": "(a^2 + 3 b^2) b"}, "mass": {"a": "0.6"}},
    "system": _CUSTOM | {"f": {"u": "3u/5 + v^2", "v": "4v/5 + u^3"}},
    "unknown": _CUSTOM | {"f": "sigma exp(u - z)", "unknowns": {"sigma": "0.4"}, "constraints": ["u(0) = 1"]},
    "whole_line": _CUSTOM | {"d": 1, "f": "u/2 - u u'", "symmetry": "none", "constraints": ["integral(u) = 1"]},
    "plane": _CUSTOM | {"f": "u/4 - u^3 + (1 + x2 + x1 x2) exp(-z)/4", "symmetry": "none", "delta": "1e-3"},
    "space": _CUSTOM | {"d": 3, "f": "u/4 - u^3 + (x2 + x1 x3) exp(-z)/8", "symmetry": "none", "delta": "1e-2"},
}
IMPOSSIBLE = {"equation": "heat", "d": 2, "p": 3, "epsilon": 1}
LONG = {"equation": "heat", "d": 2, "p": 3, "epsilon": -1, "n": 1500}  # to be interrupted, never finished


@cache
def proved(name):
    return capssim.prove((CONFIGS | GENERAL)[name])


def write_config(path, config):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(
        "".join(f"{key}: {json.dumps(value)}\n" for key, value in config.items() if value is not None)
    )
    return path


def write_certificate(name, path=None):
    capssim.save(proved(name), path or f"{name}.json")
    return path or f"{name}.json"


def write_forgery(name, path="forged.json"):
    """Well formed, but with a δ that the bounds do not give."""
    document = json.loads(Path(write_certificate(name, path)).read_text())
    document["delta"]["min"] = "1e-200"
    Path(path).write_text(json.dumps(document))
    return path


def run(*arguments):
    """In this process, which spares the imports."""
    result = CliRunner().invoke(main, [str(argument) for argument in arguments], catch_exceptions=False)
    assert "internal error" not in result.stderr
    return result


def start(*arguments, environment=None, **options):
    """As a process that leads a process group of its own."""
    options = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE} | options
    return subprocess.Popen(
        [*COMMAND, *arguments], env=os.environ | (environment or {}), start_new_session=True, **options
    )
