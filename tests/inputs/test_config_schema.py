"""The published schema and the loader give the same verdict."""

import json
from importlib.resources import files

import pytest
import yaml
from jsonschema import Draft202012Validator

from capssim.inputs.config import KEYS, load_config
from capssim.inputs.input_limits import MAX_SWEEP_VALUES
from capssim.inputs.sweep import load_sweep
from capssim.kernel import limits
from capssim.kernel.errors import BadInput

SCHEMA = json.loads(files("capssim").joinpath("schemas/config.schema.json").read_text(encoding="utf-8"))
VALIDATOR = Draft202012Validator(SCHEMA)
HEAT = "equation: heat, d: 2, p: 3, epsilon: -1"

GOOD = """
equation: heat, d: 2, p: 3, epsilon: -1, n: 500
equation: heat, d: 3, p: 2, epsilon: -1, n: 500
equation: schrodinger, d: 2, epsilon: 1, omega: 2, n: 500
equation: schrodinger, d: 2, epsilon: -1, omega: -2, n: 500
equation: heat, d: 2, p: 5/3, epsilon: 1
equation: heat, d: 2, p: 3, epsilon: -1, symmetry: dipole
equation: schrodinger, d: 2, epsilon: -1, omega: -5/2, symmetry: dipole
equation: burgers
equation: heat, d: 1, p: 5, epsilon: -1, zeros: 1
equation: heat, d: 1, p: 5, epsilon: -1, symmetry: odd
equation: heat, d: 2, p: 4, epsilon: -1
equation: heat, d: 2, p: 3/2, epsilon: 1
equation: heat, d: 3, p: 5/2, epsilon: -1
equation: heat, d: 4, p: 2, epsilon: -1
equation: heat, d: 2, p: 3, epsilon: -1, symmetry: {alternating: 2}
equation: schrodinger, d: 1, epsilon: -1, omega: -3/2
equation: schrodinger, d: 3, epsilon: 1, omega: 0
equation: schrodinger, d: 2, epsilon: -1, omega: -3, symmetry: {vortex: 1}
equation: schrodinger, d: 2, epsilon: -1, omega: -7/2, symmetry: {alternating: 2}
equation: schrodinger, d: 3, p: 3, epsilon: -1, omega: -3, symmetry: {axial: odd}
equation: schrodinger, d: 3, p: 3, epsilon: -1, omega: -5, symmetry: {alternating: 2, x3: odd}, delta: 1e-4
equation: custom, d: 2, f: u/2 + u^3 - u^5/20
equation: heat, d: 2, p: 3, epsilon: 1
equation: heat, d: 1, p: 3, epsilon: -1, zeros: 0
equation: schrodinger, d: 2, epsilon: -1, omega: 0
equation: heat, d: 2, p: 1.5, epsilon: +1, method: paper, inverse_n: 40, scale: 1, precision: 128
equation: heat, d: 2, p: 3, epsilon: -1, symmetry: {dihedral: 1}, guess: dipole
equation: heat, d: 2, p: 3, epsilon: -1, guess: [[0, 0, 1.5], [0, 1, 1/5]]
equation: heat, d: 2, p: sqrt(5), epsilon: -1, method: panels, precision: 30
equation: heat, d: 2, epsilon: -1, branch: {vary: p, from: 2.2, to: 5}
equation: custom, d: 2, f: s exp(u - z), unknowns: {s: 0.4}, constraints: [u(0) = 2], symmetry: none
equation: custom, d: 1, f: {u: u/4 + v^2, v: u v}, symmetry: {v: odd}, guess: {u: 1, v: [[1, 0, 2]]}
equation: custom, d: 3, f: u + a u^2, parameters: {a: pi/2}, symmetry: {axial: none}
equation: gross_pitaevskii, d: 3, beta: 100, symmetry: {vortex: 1}, mu: 5, potential: 0
equation: gross_pitaevskii, d: 2, g: {a: a b^2, b: b a^2}, mass: {a: 0.6}
equation: gross_pitaevskii, d: 3, beta: 1, trap: [1, 2, sqrt(8)], symmetry: {dihedral: 2, x3: even}
equation: gross_pitaevskii, d: 2, beta: 1, rotation: 1/2, vortices: [[1, 0], [-1, 0]]
equation: gross_pitaevskii, d: 2, beta: 1, trap: 2, symmetry: {lattice: 3, winding: 1}
equation: gross_pitaevskii, d: 3, branch: {vary: beta, from: -1, until: mu = -1}
equation: ode, d: 2, ode: laplace(Q) - Q + Q^3, zeros: 1, guess: 3, delta: 1e-20, method: ode
equation: ode, d: 3, ode: {u: laplace(u) = v u, v: laplace(v) = u^2}, origin: {u: 1}, tail: {v: b - m/r}
""".strip().splitlines()

SWEEPS = [
    "equation: schrodinger, d: 2, epsilon: -1, omega: {from: -3, to: -3/2, count: 40}",
    "equation: heat, d: 2, epsilon: -1, p: {start: 3, stop: 4, step: 0.5}",
    "equation: custom, d: 2, f: [u/2 + u^3, u^3]",
    "equation: custom, d: 2, f: a u^3, parameters: {a: [1, sqrt(2)]}",
    "equation: gross_pitaevskii, d: 2, beta: 1, mass: {from: 1, to: 2, count: 3}",
    "equation: gross_pitaevskii, d: 2, g: {a: a b^2, b: b a^2}, mass: {a: [1, 2]}",
    "equation: ode, d: 2, ode: laplace(u) - u + u^p, parameters: {p: [2, 3]}",
    HEAT + ", delta: [1e-10, 1e-20]",
]

BAD = [
    "d: 2",
    "equation: wave, d: 2",
    "equation: heat, d: 2, epsilon: 1",
    "equation: heat, d: 0, p: 3, epsilon: 1",
    "equation: heat, d: 2, p: 1, epsilon: 1",
    "equation: heat, d: 2, p: true, epsilon: 1",
    "equation: heat, d: 2, p: 5/0, epsilon: 1",
    "equation: heat, d: 2, p: 3, epsilon: 2",
    "equation: burgers, d: 2",
    "equation: custom, d: 2",
    "equation: ode, d: 2",
    *(f"equation: ode, ode: u'' = u, {extra}" for extra in ["p: 3", "n: 5", "method: sharp", "tail: [1, 2]"]),
    "equation: gross_pitaevskii, d: 2",
    "equation: gross_pitaevskii, d: 2, beta: 1, g: psi^3",
    *(
        f"{HEAT}, {extra}"
        for extra in [
            "omega: 1",
            "size: 5",
            "tail: fast",
            "n: 2.5",
            "n: 5, delta: 1e-9",
            "delta: -1e-9",
            "delta: 0e-9",
            "precision: 10",
            "method: fast",
            "profile: u.txt, guess: 1",
            "guess: [[0, 1]]",
            "symmetry: full",
            "mu: 1",
            "parameters: [1]",
            "unknowns: {a: [1, 2]}",
            "constraints: [integral(u)]",
            "branch: {vary: a, from: 1}",
            "symmetry: {vortex: 0}",
            "symmetry: {vortex: 1, x3: odd}",
            "n: []",
            "n: [10, -1]",
            "n: {from: 1, to: 5}",
        ]
    ),
]


def test_the_schema_states_the_loaders_keys_and_limits():
    Draft202012Validator.check_schema(SCHEMA)
    assert tuple(SCHEMA["properties"]) == KEYS
    rules = SCHEMA["properties"] | SCHEMA["$defs"]
    maxima = {
        "d": limits.MAX_DIMENSION,
        "p": limits.MAX_EXPONENT,
        "omega": limits.MAX_MAGNITUDE,
        "zeros": limits.MAX_ZEROS,
        "n": limits.MAX_N,
        "inverse_n": limits.MAX_INVERSE_N,
        "scale": limits.MAX_SCALE,
        "precision": limits.MAX_PRECISION,
        "frequency": limits.MAX_FREQUENCY,
    }
    assert {key: rules[key]["maximum"] for key in maxima} == maxima
    assert rules["precision"]["minimum"] == limits.MIN_PANEL_PRECISION
    assert rules["f"]["maxLength"] == limits.MAX_FORMULA_LENGTH
    assert rules["sweep"]["anyOf"][0]["maxItems"] == MAX_SWEEP_VALUES


@pytest.mark.parametrize("keys", GOOD + SWEEPS)
def test_both_accept(write, keys):
    text = f"{{{keys}}}"
    config = yaml.safe_load(text)
    VALIDATOR.validate(config)
    request = load_sweep(write(text)).requests[0] if keys in SWEEPS else load_config(write(text))
    assert (request.problem.equation, request.problem.d) == (config["equation"], config.get("d", 1))


@pytest.mark.parametrize("keys", BAD)
def test_both_reject(write, keys):
    text = f"{{{keys}}}"
    assert not VALIDATOR.is_valid(yaml.safe_load(text))
    for load in (load_config, load_sweep):
        with pytest.raises(BadInput):
            load(write(text))
