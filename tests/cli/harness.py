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
IMPOSSIBLE = {"equation": "heat", "d": 2, "p": 3, "epsilon": 1}
LONG = {"equation": "heat", "d": 2, "p": 3, "epsilon": -1, "n": 1500}  # to be interrupted, never finished


@cache
def proved(name):
    return capssim.prove(CONFIGS[name])


def write_config(path, config):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text("".join(f"{key}: {json.dumps(value)}\n" for key, value in config.items()))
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
