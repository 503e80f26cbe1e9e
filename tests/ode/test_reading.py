"""`equation: ode` as papers print it, as it is understood, and as it is refused."""

import re
from fractions import Fraction
from pathlib import Path

import pytest
from cli.harness import run

import capssim
from capssim.inputs.config import load_config, request_from_mapping
from capssim.inputs.sweep import load_sweep
from capssim.kernel.errors import BadInput
from capssim.reports.understood import understood_lines

EXPANDER = "ode: laplace(u) + (r/2) u' + u/6 + u^7 = 0\nd: 3\n"
SOLITON = "ode: laplace(u) - u + u^3 = 0\nd: 3\n"


def written(keys, equation="ode"):
    Path("p.yaml").write_text(f"equation: {equation}\n{keys}", encoding="utf-8")
    return "p.yaml"


def understood(keys):
    return understood_lines(load_config(written(keys)))


@pytest.mark.parametrize(
    "text",
    [
        "Δu + (r/2) u′ + u/6 + u⁷",
        "∇²u + ½ r u’ = −u/6 − u^7",
        "u″ + (2/r + r/2) u′ + u/6 + u^7 = 0",
        "u\" + 2u'/r + r u'/2 + u/6 + u^7",
        "u''(r) + (2/r + r/2) u'(r) + u(r)/6 + u(r)^7 = 0",
        "u_rr + (2/r + r/2) u_r + u/6 + u^7 = 0",
        "u_{rr} + (2/r + r/2) u_{r} + u/6 + u^7 = 0",
        "(r^2 u')'/r^2 + (r/2) u' + u/6 + u^7 = 0",
        "U'' + ((d - 1)/ξ + ξ/2) U' + U/6 + U^7 = 0",
        "u''(y) + (2/y + y/2) u'(y) + u/6 + u^7 = 0",
        "u_xx + (2/x + x/2) u_x + u/6 + u^7 = 0",
        "Δ(u) + (ρ/2) u' + u/6 + u^7 = 0",
    ],
)
def test_each_way_to_write_one_equation(text):
    sides = load_config(written(f"ode: {text}\nd: 3")).problem.radial.sides
    assert sides == load_config(written(EXPANDER)).problem.radial.sides


def test_another_variable_holds_everywhere_and_gets_a_remark():
    keys = "d: 1\node: u'' + x u' + s u^3\norigin: a x\ntail: c/x^2\nunknowns: {s: 1}\nconstraints: integral(x u^2) = 1"
    assert understood(keys)[2:] == [
        "origin: u ~ a r; tail: u ~ c r^(−2)",
        "constraint: ∫ r u^2 dx = 1",
        "unknown: s, a, c",
        "remark: x is read as the variable r",
    ]


def test_a_declared_name_is_no_variable():
    assert understood("ode: u'' = rho u - u^3\nparameters: {rho: 2}")[0] == "equation on r > 0: u″ = ρ u − u^3"
    assert "remark: x is an unknown constant, and the variable is r" in understood(f"{EXPANDER}origin: a x")


def test_names_keep_their_capitals_and_letters():
    keys = (
        "d: 3\node: ΔQ + iκ(r Q′ + Q/σ) − Q + |Q|^(2σ) Q\nparameters: {σ: 1}\ntail: Γ r^(-1/σ - i/κ)\nunknowns: {κ: 1}"
    )
    assert understood(keys.replace("iκ", "i κ ")) == [
        "equation on r > 0: ΔQ − Q + |Q|^(2 σ) Q + i κ r Q′ + i κ Q/σ = 0",
        "with d = 3, σ = 1",
        "origin: Q ~ Re Q(0); tail: Q ~ Γ r^(−1 − i/κ)",
        "unknown: Re Q(0), κ, Γ (complex)",
    ]


@pytest.mark.parametrize(
    ("equation", "shown"),
    [
        ("u'' = u - u^p", "u″ = u − u^2"),  # a symbol p would say |u|^(p−1) u
        ("u'' = u - u^(p + 1/2)", "u″ = u − |u|^(p − 1/2) u"),
        ("u'' = i u^2 + |u|^2", "u″ = |u|^2 + i u^2"),
        ("u'' = i conj(u) + re(u^2)", "u″ = Re(u^2) + i conj(u)"),
        ("u'' = |u + i|^2", "u″ = |u + i|^2"),
    ],
)
def test_an_equation_prints_as_it_is_proved(equation, shown):
    assert understood(f"ode: {equation}\nparameters: {{p: 2}}")[0] == f"equation on r > 0: {shown}"


def test_values_of_any_yaml_type():
    plain = load_config(written(f"{EXPANDER}origin: 1/2\ntail: fast"))
    mapped = {"equation": "ODE", "d": 3, "ode": EXPANDER[5:-6], "origin": 0.5, "tail": "FAST"}
    assert request_from_mapping(mapped).problem.radial.origin == plain.problem.radial.origin
    assert plain.problem.zeros is None and plain.problem.radial.tail == {"u": None}


def test_a_list_is_a_system():
    listed = load_config(written("d: 3\node: [Δu = v u, Δv = u^2]\nguess: {u: 2}"))
    assert listed.problem == load_config(written("d: 3\node: {u: Δu = v u, v: Δv = u^2}")).problem
    assert listed.guess == {"u": 2}


@pytest.mark.parametrize(
    ("keys", "values"),
    [
        ("d: [2, 3]", (2, 3)),
        ("d: 2\nzeros: {from: 0, to: 2, step: 1}", (0, 1, 2)),
        ("d: 2\ndelta: [1e-5, 1e-9]", (Fraction("1e-5"), Fraction("1e-9"))),
    ],
)
def test_what_a_sweep_may_vary(keys, values):
    sweep = load_sweep(written(f"ode: Δu - u + u^3\n{keys}"))
    assert sweep.values == values and len(set(sweep.requests)) == len(values)


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        ("d: 3", "p.yaml: ode: the key is missing"),
        (f"{SOLITON}p: 7", "line 4: p: `equation: ode` takes no p: write a constant as `parameters: {p: 7}`"),
        ("ode: u'' = sigma u\nsigma: 1", "line 3: unknown key 'sigma'; * goes under `parameters`"),
        (f"{SOLITON}n: 50", "line 4: n: the method ode takes no n: delta sets every size"),
        (f"{SOLITON}profile: u.txt", "line 4: profile: * no coefficient file"),
        (f"{SOLITON}symmetry: odd", "line 4: symmetry: * `origin` says how that starts"),
        (f"{SOLITON}f: u", "line 4: f: * under the key ode"),
        (f"{SOLITON}method: panels", "line 4: method: * has a method of its own"),
        (f"{SOLITON}guess: u.txt", "line 4: guess: expected a number"),
        (f"{SOLITON}origin: fast", "line 4: origin: only a tail can be fast"),
        (f"{SOLITON}tail: 0", "line 4: tail: the first term of a series is not 0"),
        (f"{SOLITON}tail: {{v: 1}}", "line 4: tail: there is no component 'v'"),
        (f"{SOLITON}tail: [1, 2]", "line 4: tail: expected c r^k, or a constant, not a list"),
        (f"{SOLITON}tail: exp(-r)", "line 4: tail: expected c r^k"),
        ("ode: Δu = u", "line 2: ode: * needs the dimension"),
        ("ode: u' = u", "line 2: ode: expected one name that is differentiated twice, and found 0"),
        ("ode: u''^2 = u", "line 2: ode: * must be linear in u''"),
        ("ode: u'' = x u + y u^2", "line 2: ode: x and y have no value"),
        ("ode: u'' = rho u - u^3\ntail: rho", "line 2: ode: ρ may be the variable or an unknown"),
        ("ode: u'' = r u' + x u", "line 2: ode: * the variable of the equation must be called r"),
        ("ode: u'' = u^3(r)", "line 2: ode: * may be an argument or a factor"),
        ("ode: []", "line 2: ode: expected one equation for each component"),
    ],
)
def test_bad_input_is_refused_before_the_search(keys, message):
    with pytest.raises(BadInput, match=".*".join(map(re.escape, message.split("*")))):
        load_config(written(keys))


def test_the_keys_of_an_ode_belong_to_no_other_equation():
    with pytest.raises(BadInput, match="line 3: tail: the burgers equation takes no tail"):
        load_config(written("d: 1\ntail: fast", "burgers"))


@pytest.mark.parametrize(
    ("keys", "status", "message"),
    [
        (f"{EXPANDER}origin: a\ntail: c r^(-1/3)\nunknowns: {{a: 1}}", 2, "line 6: unknowns: 1 condition is missing"),
        (f"{SOLITON}origin: 1", 2, "unknowns: there is 1 condition too many"),
        (f"{EXPANDER}origin: 1\ntail: c/r", 2, "line 5: tail: * k = -1/3"),
        ("d: 2\node: Δu - u/r^2 + u - u^3\norigin: a r^2\ntail: 1", 2, "line 4: origin: * k = 1"),
        ("ode: (1 - r^2) u'' + u' = u^3", 2, "line 2: ode: * a singular point near r = 1"),
        ("d: 1\node: u'' = u/r - u^3 + u\norigin: a", 1, "not proved: * has a logarithm"),
    ],
)
def test_a_class_that_the_equation_lacks_is_named(keys, status, message):
    result = run("prove", written(keys), "-j", 1)
    assert result.exit_code == status and not Path("proofs_out").exists()
    assert re.search(f"error: p.yaml.*{'.*'.join(map(re.escape, message.split('*')))}", result.stderr)


def test_python_gets_the_place_too():
    with pytest.raises(BadInput, match="^p.yaml, line 5: tail: ") as refusal:
        capssim.prove(written(f"{EXPANDER}origin: 1\ntail: c/r"))
    assert refusal.value.key == "tail"


def advice(keys):
    with pytest.raises(BadInput) as refusal:
        load_config(written(f"{keys}\nmethod: panels", "custom"))
    return str(refusal.value).partition("poses this problem as ")[2]


@pytest.mark.parametrize(
    ("keys", "quantity", "value"),
    [
        ("d: 3\nf: -r u' - u/(P - 1) + u^P\nparameters: {P: 7}\nguess: 2.3", "c", 0.6245605938),
        ("d: 3\nf: u/2 + u^2/r\nguess: 4.9", "u(0)", 4.8911159598),
    ],
)
def test_a_refusal_in_h2_shows_the_config_that_proves(keys, quantity, value):
    Path("ode.yaml").write_text(advice(keys), encoding="utf-8")
    assert capssim.evaluate(capssim.prove("ode.yaml"), of=quantity).lower == pytest.approx(value, abs=1e-9)


@pytest.mark.parametrize(
    ("keys", "ends"),
    [
        ("d: 1\nf: -x u_x - u + u^3\nsymmetry: odd", 'origin: "a r", tail: "c r^(-2)"}'),
        ("d: 3\nf: -2u/r^2 + u + u^3", 'origin: "a r"}'),
        ("d: 2\nf: -4 z u + u^3", '-4 (r^2/4) u + u^3"}'),
    ],
)
def test_the_config_that_is_shown_has_the_ends_that_the_equation_allows(keys, ends):
    Path("ode.yaml").write_text(config := advice(keys), encoding="utf-8")
    assert config.endswith(ends) and load_config("ode.yaml").problem.equation == "ode"


@pytest.mark.parametrize("keys", ["d: 2\nf: r^2 u\nsymmetry: dipole", "d: 2\nf: u +", "d: 2\nf: u^3 + 1/(1 + r)"])
def test_no_config_is_shown_where_none_is_known(keys):
    assert advice(keys) == ""
