"""Constants, parameters, systems, constraints, condensates and branches, as a config states them."""

from fractions import Fraction as F

import pytest

from capssim.batch.destinations import input_files
from capssim.inputs.coefficients import format_coefficients
from capssim.inputs.config import load_config
from capssim.inputs.sweep import load_sweep
from capssim.kernel.errors import BadInput
from capssim.kernel.statement.approximation import Approximation, Mode
from capssim.kernel.statement.problem import Branch
from capssim.kernel.statement.subspaces import Symmetry

HEAT = "equation: heat; d: 2; epsilon: -1"
CUSTOM = "equation: custom; d: 2"
TRAP = "equation: gross_pitaevskii; d: 2"
PAIR = "equation: custom; d: 1; f: {u: u/4 + v^2, v: u v}"
MIXTURE = TRAP + "; g: {a: a b^2, b: b a^2}"


@pytest.fixture
def load(write):
    return lambda keys, loader=load_config: loader(write(keys.replace("; ", "\n")))


@pytest.mark.parametrize(
    ("written", "p"),
    [("sqrt(5)", "sqrt(5)"), ("√5", "sqrt(5)"), ("π", "pi"), ("E", "e"), ("1 + 2/d", F(2)), ("2^3", F(8)), ("2e0", 2)],
)
def test_a_constant_is_kept_as_text_unless_it_is_rational(load, written, p):
    assert load(f"{HEAT}; p: {written}").problem.p == p


@pytest.mark.parametrize("p", ["2e", "2 e-1", "3 d-1", "2020-01-01", "sqrt(5", "sqrt(-1)", "1/log(1)", "two", "u"])
def test_a_slip_in_a_number_is_not_taken_for_a_constant(load, p):
    with pytest.raises(BadInput, match="line 4: p: "):
        load(f"{HEAT}; p: {p}")


def test_parameters_may_use_earlier_ones_and_stand_for_p(load):
    problem = load(f"{HEAT}; parameters: {{a: 3/2, b: 2 a}}; p: b").problem
    assert problem.reading.formulas == load(f"{HEAT}; p: 3").problem.reading.formulas


@pytest.mark.parametrize(
    ("typeset", "plain"),
    [
        ("f: σu³ − |∇u|²; parameters: {σ: ½}", "f: sigma u^3 - |grad u|^2; parameters: {sigma: 1/2}"),
        ("f: 2πλ₁u^3; parameters: {λ₁: 1}", "f: 2 pi lambda1*u^3; parameters: {lambda1: 1}"),
        ("f: u^3 + x₁u u_x₁ e^{-z}; symmetry: none", "f: u^3 + x1 u u_x1 exp(-z); symmetry: none"),
        ("f: {ψ: |ψ|^2 ψ + φ, φ: |φ|² ψ}", "f: {psi: psi^3 + phi, phi: abs(phi)^2 psi}"),
        ("f:;   v: |v|^2 v", "f: {v: v^3}"),
        (
            "f: µ u^3; unknowns: {μ: 1}; constraints: [u(1,0.5) = 2]",
            "f: mu u^3; unknowns: {mu: 1}; constraints: u(1, 1/2) = 2",
        ),
    ],
)
def test_typeset_mathematics_means_the_same(load, typeset, plain):
    first, second = (load(f"{CUSTOM}; {keys}").problem.system for keys in (typeset, plain))
    assert (first.sides, first.constraints) == (second.sides, second.constraints)


def test_each_component_has_its_class_and_its_guess(load, write, tmp_path):
    write("0 0 2\n", "u.txt")
    request = load(PAIR + "; symmetry: {v: odd}; guess: {u: u.txt, v: [[1, 0, 3]]}")
    assert request.problem.symmetries == {"u": Symmetry("even"), "v": Symmetry("odd")}
    assert request.guess == {"u": Approximation({Mode(0, 0, 0): 2}), "v": Approximation({Mode(1, 0, 0): 3})}
    assert tmp_path / "u.txt" in input_files([tmp_path / "case.yaml"])
    assert load(PAIR + "; symmetry: {u: even, v: radial}; guess: 2").problem == load(PAIR).problem
    assert load(f"{HEAT}; p: 3; guess: {{u: sqrt(4)}}").guess == pytest.approx(2)
    assert load(f"{HEAT}; p: 3; symmetry: none; guess: dipole").guess == Symmetry("alternating", 1)


@pytest.mark.parametrize(
    ("keys", "mass", "unknowns"),
    [
        (TRAP + "; β: 1", 1, ("mu",)),
        (TRAP + "; beta: 1; mu: 3", None, ()),
        (TRAP + "; beta: 1; branch: {vary: mass, from: 1, to: 2}", None, ("mu",)),
        (TRAP + "; beta: 1; branch: {vary: μ, from: 2, to: 3}", None, ()),
        (MIXTURE + "; mass: {b: 2}", (("b", 2), ("a", 1)), ("mu_a", "mu_b")),
        (MIXTURE + "; mu: {a: 2}", (("b", 1),), ("mu_b",)),
    ],
)
def test_a_condensate_has_mass_one_unless_something_else_fixes_it(load, keys, mass, unknowns):
    problem = load(keys.replace("gross_pitaevskii", "Gross–Pitaevskii")).problem
    assert (problem.mass, problem.system.unknowns) == (mass, unknowns)


def test_the_key_that_varies_along_a_branch_gets_no_default(load):
    problem = load(
        "equation: schrodinger; d: 2; epsilon: 1; omega: 0; branch: {vary: p, from: 2, until: u(1,0) = 4}"
    ).problem
    assert (problem.p, problem.branch) == (None, Branch("p", 2, None, "u(1,0) = 4"))


@pytest.mark.parametrize(
    ("keys", "key", "cause"),
    [
        (f"{HEAT}; p: 3; mass: 1", "mass", "gross_pitaevskii"),
        (TRAP + "; beta: 1; mass: 1; mu: 2", "mu", "either mass or mu"),
        (TRAP + "; beta: 1; mass: 0", "mass", "positive"),
        (MIXTURE + "; mass: 2", "mass", "mapping"),
        (MIXTURE + "; mass: {c: 2}", "mass", "no other name"),
        (CUSTOM + "; f: {}", "f", "at least one component"),
        (CUSTOM + "; f: a u^3; parameters: 3", "parameters", "mapping"),
        (CUSTOM + "; f: a u^3; parameters: {a: b, b: 1}", "parameters", "unknown name 'b'"),
        (CUSTOM + "; f: a u^3; parameters: {a: [1, 2]}", "parameters", "capssim sweep"),
        (CUSTOM + "; f: δ Δu; parameters: {δ: 1}", "f", "Δu"),
        (CUSTOM + "; f: √2u^3", "f", "√2u"),
        (PAIR + "; symmetry: {w: odd}", "symmetry", "no component 'w'"),
        (PAIR + "; symmetry: {v: od}", "symmetry", "v: 'od' is unknown; did you mean odd"),
        (PAIR + "; guess: [[0, 0, 1]]", "guess", "one component"),
        (PAIR + "; guess: {v: 0}", "guess", "v: expected the profile's rough"),
        (PAIR + "; method: paper", "method", "one equation"),
        (f"{HEAT}; p: 3; branch: {{vary: p, from: 2, to: 3}}", "branch", "leave out"),
        (f"{HEAT}; branch: {{vary: p, from: 2}}", "branch", "until"),
        (f"{HEAT}; branch: {{vary: p, from: 2, to: 2.0}}", "branch", "differ"),
        (f"{HEAT}; p: 3; branch: {{vary: d, from: 2, to: 3}}", "branch", "whole values"),
        (f"{HEAT}; branch: {{vary: p, from: 2, til: 3}}", "branch", "did you mean until"),
    ],
)
def test_refusals(load, keys, key, cause):
    with pytest.raises(BadInput) as refusal:
        load(keys)
    assert refusal.value.key == key and cause in str(refusal.value)


@pytest.mark.parametrize(
    ("keys", "parameter", "values"),
    [
        (CUSTOM + "; f: a b u^3; parameters: {a: 1, b: [1/2, sqrt(2)]}", "b", (F(1, 2), "sqrt(2)")),
        (TRAP + "; beta: {from: 0, to: 10, count: 2}", "beta", (0, 10)),
        (TRAP + "; beta: 1; mass: {from: 1, to: 2, step: 1}", "mass", (1, 2)),
        (MIXTURE + "; mass: {a: [2, 3], b: 1}", "mass_a", (2, 3)),
    ],
)
def test_any_parameter_can_be_swept(load, keys, parameter, values):
    sweep = load(keys, load_sweep)
    assert (sweep.parameter, sweep.values) == (parameter, values)
    problems = [request.problem for request in sweep.requests]
    assert tuple((dict(problem.parameters) | problem.given)[parameter] for problem in problems) == values


def rows(*modes, **shape):
    return Approximation({Mode(*mode): F(i + 1, 7) for i, mode in enumerate(modes)}, **shape)


@pytest.mark.parametrize(
    ("keys", "approximation"),
    [
        (
            MIXTURE + "; symmetry: {b: {vortex: 1}}",
            rows((0, 0, 1), further=(rows((1, 0, 0), scale=F(3)),), constants=(F(1, 3), F(-2))),
        ),
        (f"{HEAT}; p: 3; symmetry: none", rows((0, 0, 0), (1, 0, 0), (1, -1, 0), (2, -1, 5))),
        ("equation: custom; d: 3; f: u^2; symmetry: none", rows((2, -2, 0), (2, 2, 0), (1, 0, 3))),
        (
            "equation: gross_pitaevskii; d: 3; beta: 1; symmetry: {vortex: 2}",
            rows((2, 2, 0), (4, 2, 1), constants=(F(4),)),
        ),
    ],
)
def test_a_coefficient_file_reads_back_exactly(load, write, keys, approximation):
    write(format_coefficients(approximation, load(keys).problem), "u.txt")
    assert load(keys + "; profile: u.txt").profile == load(keys + "; guess: u.txt").guess == approximation


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("0 0 1", "line 1: expected a line `component a`"),
        ("component c", "no component 'c'"),
        ("component a; 0 0 1", "no coefficients for b"),
        ("component a; 0 0 1; component a", "line 3: the component a is repeated"),
        ("component a; 0 0 1; component b; 0 0 1; constant mu_a 1", "for each of mu_a, mu_b"),
        ("constant mu_c 1", "no constant 'mu_c'"),
        ("constant mu_a", "NAME VALUE"),
    ],
)
def test_a_file_that_does_not_hold_the_whole_system_is_refused(load, write, text, cause):
    write(text.replace("; ", "\n"), "u.txt")
    with pytest.raises(BadInput, match=cause):
        load(MIXTURE + "; profile: u.txt")
