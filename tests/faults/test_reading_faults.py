"""A config is read as it was meant, or refused with its true cause; and what is printed is what is proved."""

import csv
import json
import pickle
from fractions import Fraction as F
from functools import cache
from pathlib import Path

import pytest
from click.testing import CliRunner
from flint import arb

import capssim
from capssim.cli import main
from capssim.inputs.config import load_config, request_from_mapping
from capssim.inputs.entries import settings_from_mapping
from capssim.inputs.problems import read_statement
from capssim.inputs.sweep import sweep_from_mapping
from capssim.inputs.where import parse_where
from capssim.kernel.arithmetic.balls import working_precision
from capssim.kernel.errors import BadInput, NotProved, Unsupported
from capssim.kernel.spectral.problem import Problem
from capssim.kernel.stages import STAGES
from capssim.kernel.statement.definedness import enclosure
from capssim.kernel.statement.expression import Integral, R, Value, call, expr, of
from capssim.kernel.statement.problem import Statement
from capssim.kernel.statement.subspaces import Symmetry
from capssim.kernel.statement.system import constant, field
from capssim.reports.equation import equation, quantity
from capssim.reports.in_space.quantities import read_quantity
from capssim.reports.latex import theorem_source
from capssim.reports.text import plain, theorem_lines
from capssim.reports.understood import understood_lines

HERE = Path(__file__).parent
CUSTOM = {"equation": "custom", "d": 2, "f": "u/2 + u^3"}
TRAP = {"equation": "gross_pitaevskii", "d": 2, "beta": 5}
FREE = CUSTOM | {"f": "a u - u^3", "unknowns": {"a": 2}}
SOLITON = {"equation": "ode", "d": 2, "ode": "laplace(Q) = a Q - Q^3", "unknowns": {"a": 1}}


def read(config):
    return load_config(HERE / f"{config}.yaml") if isinstance(config, str) else request_from_mapping(config)


def refusal(config):
    with pytest.raises(BadInput) as caught:
        read(config)
    return caught.value


def run(*arguments):
    return CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)


@cache
def radial():
    return capssim.prove(CUSTOM | {"f": "u/2 - u^3 + exp(-r^2/4)", "delta": "1e-5"})


def test_a_statement_needs_no_weighted_space():
    config = TRAP | {"potential": "r^6", "method": "sharp"}
    statement, _ = read_statement(settings_from_mapping(config), Statement)
    psi = of(field("psi"))
    assert statement.reading.written == {"psi": of(constant("mu")) * psi - of(R) ** 6 * psi - 5 * psi**3}
    assert statement.reading.written_constraints == [of(Integral(psi**2)) - 1]
    assert refusal(config).key == "potential" and "a linear one a bounded weight" in str(refusal(config))


def test_a_statement_may_constrain_a_value_in_any_dimension():
    keys = {"f": "a u - u^3", "unknowns": (("a", F(3)),), "constraints": ("u(0) = 1",)}
    statement = Statement("custom", 4, Symmetry("radial"), **keys)
    assert statement.reading.written_constraints == [of(Value("u", (0,) * 4)) - 1]
    with pytest.raises(Unsupported, match="point value"):
        Problem("custom", 4, Symmetry("radial"), **keys)


@pytest.mark.parametrize(
    ("keys", "text", "printed"),
    [
        ({}, "integral(r u u')", "∫ |x| g g′ dx"),
        ({}, "integral(sin(u)^2)", "∫ sin(g)^2 dx"),
        ({}, "integral(u (x1 u_x1 + x2 u_x2))", "∫ |x| g g′ dx"),
        ({}, "integral((x1 u_x2 - x2 u_x1)^2)", "∫ 4 g^2 dx"),
        ({}, "integral(u^2 + |grad u|^2)", "∫ (|u|^2 + |∇u|^2) dx"),
        ({"d": 3}, "integral(u (x1 u_x1 + x2 u_x2 + x3 u_x3))", "∫ (ρ g g_ρ + x3 g g_x3) dx"),
        (
            {"equation": "schrodinger", "f": None, "epsilon": -1, "omega": -4},
            "integral(r phi u')",
            "∫ (|x| exp(−|x|²/8) g g′ − (1/4) |x|² exp(−|x|²/8) g^2) dx",
        ),
    ],
)
def test_an_integral_of_a_vortex_names_its_real_factor(keys, text, printed):
    problem = read(CUSTOM | {"symmetry": {"vortex": 2}} | keys).problem
    assert plain(quantity(problem, read_quantity(text, problem))) == printed


def test_a_constraint_on_a_vortex_names_its_real_factor():
    assert "constraint: ∫ |x| g g′ dx = −1" in understood_lines(read("vortex_integral"))


UNDEFINED = [
    *("atan(1/cos(pi/2))", "0*log(-1)", "sin(pi)/sin(pi)", "1/sin(pi) - 1/sin(pi)", "|sin(pi)|/sin(pi)"),
    *("integral(x1 u)/integral(x1 u)", "atan(1/integral(x1 u))", "0/integral(x1 u)", "1/(1/integral(x1 u))"),
    *("0*log(-u(0))", "0*sqrt(-u(0))", "0*integral(r)", "integral(r) - integral(r)", "0*|integral(x1 u)|^(-1/2)"),
    *("integral(u atan(1/cos(pi/2)))", "integral(u + 0*log(-u))", "integral(u atan(1/(|r - 1| + r - 1)))"),
]


@pytest.mark.parametrize("text", UNDEFINED)
def test_what_is_undefined_has_no_enclosure(text):
    with pytest.raises((BadInput, NotProved), match="undefined|not seen to be|diverge"):
        capssim.evaluate(radial(), of=text)


@pytest.mark.parametrize("text", ["u(0)/u(0)", "integral(u^3/u)/integral(u^2)", "1 + |integral(x1 u)|^(3/2)"])
def test_what_cancels_and_is_defined_keeps_its_value(text):
    lower, upper = capssim.evaluate(radial(), of=text)
    assert 0.99 < lower <= 1 <= upper < 1.01


@working_precision()
def test_a_bounded_function_hides_no_pole_in_a_normal_form():
    bounded = call("atan", of(constant("a")) ** -1)
    assert enclosure(bounded, {constant("a"): arb(0, 1)}) is None
    lower, upper = enclosure(bounded, {constant("a"): arb(1)})
    assert 0.785 < lower <= upper < 0.786


def test_a_quantity_keeps_its_steps_on_the_way_to_a_worker():
    sent = radial().problem.reading.quantity("u(0)/u(0)")
    assert pickle.loads(pickle.dumps(sent)).steps == sent.steps != ()


@pytest.mark.parametrize("text", [text for text in UNDEFINED if text != "atan(1/integral(x1 u))"])
def test_what_is_undefined_is_no_constraint(text):
    assert refusal(FREE | {"constraints": [f"u(0) + {text} = 1"]}).key == "constraints"


@pytest.mark.parametrize(
    ("keys", "key"),
    [
        ({"f": "u/2 + u^3 + 0*log(-1)"}, "f"),
        ({"f": "u/2 + sin(pi) u^4/(sin(pi) u)"}, "f"),
        ({"parameters": {"a": "sin(pi)/sin(pi)"}}, "parameters"),
        ({"parameters": {"a": 0, "b": "a/a"}}, "parameters"),
    ],
)
def test_what_is_undefined_is_no_coefficient(keys, key):
    assert refusal(CUSTOM | keys).key == key


def test_a_root_of_what_may_be_negative_is_refused_in_a_config_and_keeps_its_meaning_in_a_certificate():
    assert "may be negative" in str(refusal("power_of_negative"))
    read(CUSTOM | {"f": "exp(-r^2) (r u log(r)^2)^(3/2)"})
    stored = Problem("custom", 2, Symmetry("radial"), f="exp(-r^2)*(r u log(r))^(3/2)")
    assert "^(1/2) (|x| log(|x|) u)" in plain(equation(stored))


@pytest.mark.parametrize(("text", "value"), [("5.0D-01", F(1, 2)), ("2D-1", F(1, 5)), ("1d-3", F(1, 1000)), ("3d0", 3)])
def test_an_exponent_with_d_is_one_number_in_all_places(text, value):
    keys = {"f": f"a u + b u^2 + ({text})*u^3", "parameters": {"b": text, "c": f"pi*{text}"}}
    problem = read(FREE | keys | {"constraints": [f"u(0) = {text}"]}).problem
    u = of(field("u"))
    assert problem.reading.written["u"] == of(constant("a")) * u + value * (u**2 + u**3)
    assert problem.constants["c"] == problem.number("pi", "") * value
    assert problem.reading.written_constraints == [of(Value("u", (0, 0))) - value]
    assert problem.reading.quantity(read_quantity(text, problem)) == expr(value)


@pytest.mark.parametrize("text", ["2d+1", "0.5d-1", "2d1"])
def test_an_exponent_that_may_be_a_product_is_refused_in_all_places(text):
    named = CUSTOM | {"parameters": {"d1": 1}}
    for keys in ({"f": f"({text}) u^3"}, {"parameters": {"d1": 1, "a": text}}, {"constraints": [f"u(0) = {text}"]}):
        assert "is ambiguous" in str(refusal(named | keys))
    branch = read(named | {"f": "a u - u^3", "branch": {"vary": "a", "from": 2, "to": 3}}).problem
    with pytest.raises(BadInput, match="is ambiguous"):
        parse_where(f"a={text}", branch)


@pytest.mark.parametrize(("text", "value"), [("2*d+1", 5), ("2d + 1", 5), ("2d/(d+1)", F(4, 3))])
def test_a_product_with_the_dimension(text, value):
    assert read(CUSTOM | {"parameters": {"a": text}}).problem.constants["a"] == expr(value)


@pytest.mark.parametrize(
    "term", ["ux(x)", "u(|x|)", "u_x(x)", "u'^2(x)", "|u|(x) u", "u^(3/2)(x)", "(u^3)(|x|)", "exp(u)(r)", "U^a (z)"]
)
def test_an_argument_is_not_taken_for_a_factor(term):
    assert "an argument or a factor" in str(refusal(CUSTOM | {"d": 1, "f": f"u/4 + {term}", "parameters": {"a": 3}}))


@pytest.mark.parametrize("term", ["u(1 - u)", "u^3*(r)", "u^3 sin(r)", "u^3 (1 + r^2)", "(1 + u^2)^sin(r) u"])
def test_a_factor_is_not_taken_for_an_argument(term):
    assert read(CUSTOM | {"f": term}).remarks == ()


@pytest.mark.parametrize(
    ("config", "line"),
    [
        ("d_exponent_f", "equation on ℝ²: −Δu − (x/2)·∇u = (1/2) u + (1/2) u^3"),
        ("d_exponent_constraint", "constraint: u(0) = 1/5"),
        ("d_exponent_constraint", "remark: '2D-1' is read as '2e-1'"),
        ("capital_gamma", "remark: Γ is read as γ"),
        ("undeclared_capitals", "remark: D is read as the dimension"),
        ("undeclared_capitals", "remark: E is read as the number e"),
        (CUSTOM | {"parameters": {"M": 1, "k": "2 m"}}, "remark: m is read as M"),
        ("z_as_axis", "remark: z is r²/4 and no coordinate: the third coordinate is x3"),
        ("condensate_half_line", "equation on the half line"),
        ("condensate_half_line", "twice the mass"),
        (CUSTOM | {"f": "u/2 + u^3(2r)"}, "the parenthesis is a factor"),
        (CUSTOM | {"f": "u/2 + V(r) u^3", "parameters": {"V": 1}}, "the parenthesis is a factor"),
        ({"equation": "schrodinger", "d": 2, "epsilon": -1, "Ω": -2}, "is no rotation"),
        (TRAP | {"d": 1, "potential": "sin^2(pi x/4) cos²(x)"}, "sin((1/4) π x)^2 cos(x)^2 ψ"),
        (CUSTOM | {"f": "sin(u)", "symmetry": {"vortex": 1}}, "at the real factor of a vortex"),
        (TRAP | {"symmetry": {"vortex": 1}}, "class of ψ: vortex 1"),
        (CUSTOM | {"f": "Γ u^3", "branch": {"vary": "Γ", "from": 1, "until": "u(0) = 2"}}, "Γ from 1 until u(0) = 2"),
    ],
)
def test_the_equation_as_understood(config, line):
    assert line in "\n".join(understood_lines(read(config)))


def test_names_print_as_declared_from_a_certificate(tmp_path):
    keys = {"f": {"Q": "q/2 - M Q^3 + Γ exp(-z)", "U": "U/2 + Q"}, "parameters": {"M": 2, "Γ": "1/M"}, "delta": "1e-3"}
    capssim.prove(CUSTOM | keys, tmp_path / "named.json")
    loaded = capssim.load(tmp_path / "named.json")
    text, latex = "\n".join(theorem_lines(loaded, None)), "\n".join(theorem_source(loaded, None, "named"))
    assert "M = 2, Γ = 1/2" in text and "−ΔQ − (x/2)·∇Q = (1/2) Q − M Q^3 + Γ exp(" in text and "𝐔 = (Q, U)" in text
    assert r"\Gamma = 1/2" in latex and latex.isascii()


def test_a_sweep_shows_its_parameter_as_declared():
    sweep = sweep_from_mapping(CUSTOM | {"f": "u/2 + Γ u^3", "parameters": {"Γ": [1, 2]}})
    assert (sweep.parameter, sweep.shown_parameter) == ("gamma", "Γ")


def test_prove_prints_the_equation_before_it_searches_and_only_to_standard_error(tmp_path):
    config = tmp_path / "case.yaml"
    config.write_text("equation: custom\nd: 2\nf: u/2 - D u^3 + exp(-z)\ndelta: 1e-3\n")
    result = run("prove", config, "--out", "-", "-j", "1")
    first, second, third, *_ = result.stderr.splitlines()
    assert "−Δu − (x/2)·∇u = (1/2) u − 2 u^3" in first and "remark: D" in second and STAGES["solve"] in third
    assert json.loads(result.stdout)["problem"]["d"] == 2
    heard = []
    capssim.prove(config, progress=lambda stage, detail: heard.append((STAGES[stage], detail)))
    assert heard[0][1] in first and heard[1][1] in second


@pytest.mark.parametrize(("name", "first"), [("h", "h"), ("status", "parameter_status"), ("norm_upper", "norm_upper")])
def test_no_two_columns_of_a_sweep_share_a_name(tmp_path, name, first):
    config = tmp_path / "scan.yaml"
    config.write_text(
        (HERE / "sweep_name_norm.yaml").read_text().replace("= h]", f"= {name}]").replace("{h", "{" + name)
    )
    result = run("sweep", config, "--of", "norm", "-o", tmp_path / "out", "-j", "1")
    assert result.exit_code == 0 and result.stderr.count("equation on") == 1
    header, row, _ = csv.reader((tmp_path / "out" / "summary.csv").read_text().splitlines())
    cells = dict(zip(header, row, strict=True))
    assert len(cells) == len(header) and cells[first] == "0.5" and cells["status"] == "proved"
    certificate = capssim.load(tmp_path / "out" / cells["certificate"])
    assert F(cells["norm_lower"]) == certificate.norm_lower
    assert F(cells["of_norm_lower"]) < certificate.approximation.constants[0] < F(cells["of_norm_upper"])


def test_a_source_that_has_its_weight_is_proved(tmp_path):
    config = tmp_path / "source.yaml"
    config.write_text((HERE / "refused_source.yaml").read_text() + "delta: 1e-3\n")
    assert capssim.prove(config).delta_min <= F(1, 1000)


@pytest.mark.parametrize(
    ("config", "key", "cause"),
    [
        ("argument_on_derivative", "f", "write *x for a product"),
        ("argument_on_power", "f", "write *r for a product"),
        ("d_exponent_parameter", "parameters", "'2e+1' for a power of ten, or '2*d + 1'"),
        (
            {"equation": "gross_pitaevskii", "d": 1, "g": "(1 + x^2) psi^3", "method": "sharp"},
            "g",
            "every power of the profile needs a bounded one",
        ),
        (CUSTOM | {"f": "exp(-2r^2)/(exp(-r^2) + exp(-3r^2))"}, "f", "seems to decay fast enough"),
        (
            TRAP | {"potential": "25 (sin(pi x1/4)^2 + sin(pi x2/4)^2)", "symmetry": {"dihedral": 3}},
            "symmetry",
            "as far as its form shows",
        ),
        ("until_inequality", "branch", "line 4: branch: until: at character 6, '> 1': an inequality"),
        (CUSTOM | {"f": "a u^3", "branch": {"vary": "a", "from": 1, "until": "v(0) = 1"}}, "branch", "unknown name"),
        ("precision_past_panels", "precision", "from 16 to 450"),
        (TRAP | {"precision": 451}, "precision", "takes the method panels"),
        (CUSTOM | {"d": None, "branch": {"vary": "d", "from": 2, "to": 3}}, "branch", "whole values only"),
        (TRAP | {"Omega": 0.57}, "omega", "Ω under `rotation`"),
        (TRAP | {"potential": "sin^-1(r)"}, "potential", "an inverse or a reciprocal"),
        (FREE | {"constraints": ["u'(0) = 1"]}, "constraints", "no derivative at a point"),
        (SOLITON | {"constraints": ["Q' = 1"]}, "constraints", "or a point, as in q'(0)"),
        (SOLITON | {"constraints": ["Q''(1) = 1"]}, "constraints", "except the first with `equation: ode`"),
    ],
)
def test_a_refusal_names_the_true_cause(config, key, cause):
    error = refusal(config)
    assert error.key == key and cause in str(error)
