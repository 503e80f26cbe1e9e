"""Each command, on the certificate of a radial ODE."""

import csv
import io
import json
import re
from fractions import Fraction
from functools import cache
from pathlib import Path

import numpy as np
import pytest
from cli.harness import run, start, write_config
from matplotlib.mathtext import MathTextParser

import capssim
from capssim.kernel.errors import BadInput

NLS = "laplace(Q) + i kappa (r Q' + Q) - Q + |Q|^2 Q = 0"
CONFIGS = {
    "rational": {"ode": "u'' + (r/2) u' + u/2 - 2u^3", "origin": "r/3", "tail": "ell/r"},  # u = 2r/(r² + 6)
    "sech": {"d": 1, "ode": "Q'' = Q - 2Q^3", "guess": 1},
    "nodal": {"d": 2, "ode": "laplace(u) - u + u^3", "zeros": 1},
    "kink": {"ode": "u'' + u (1 - u^2)", "origin": "a r", "tail": 1, "unknowns": {"a": "0.7"}},
    "complex": {"d": 3, "ode": NLS, "tail": "gamma r^(-1 - i/kappa)", "unknowns": {"kappa": "0.92"}, "guess": "1.89"},
    "system": {
        "d": 3,
        "ode": {"u": "laplace(u)/2 = (v - g) u", "v": "laplace(v) = u^2"},
        "origin": {"u": 1, "v": "b"},
        "tail": {"v": "-m/r"},
        "unknowns": {"g": "-0.69", "b": "-1.34"},
    },
}


@cache
def proved(name):
    return capssim.prove({"equation": "ode", "delta": "1e-9"} | CONFIGS[name])


def saved(name):
    capssim.save(proved(name), f"{name}.json")
    return f"{name}.json"


def theorem(name):
    return " ".join(run("show", saved(name)).stdout.split())


def holds(ends, value):
    return Fraction(ends["lower"]) <= value <= Fraction(ends["upper"])


def rational(r):
    return 2 * r / (r * r + 6)


def test_the_theorem_has_the_class_and_the_weights_of_the_error():
    text, certificate = theorem("rational"), proved("rational")
    first, last = (float(end.radius) for end in (certificate.approximation.origin, certificate.approximation.tail))
    assert "u = r (1/3 + O(r" in text and "u = r^(−1) (ℓ + O(r^(−2))) as r → ∞" in text
    ranges = re.findall(r"(\|\S*u\* − ū\S*\|) ≤ (\S+) for (.*?),", text)
    assert [(size, place) for size, _, place in ranges] == [
        ("|(u* − ū)/r|", f"0 < r ≤ {first:g}"),
        ("|u* − ū|", f"{first:g} ≤ r ≤ {last:g}"),
        ("|(u* − ū)/r^(−1)|", f"r ≥ {last:g}"),
    ]
    assert all(Fraction(delta) >= certificate.delta_min for _, delta, _ in ranges)
    assert Fraction(re.search(r"tube of width t = (\S+)\. ", text)[1]) <= certificate.delta_max
    assert "u* is positive on r > 0" in text and "ℓ ≠ 0" in text and "u′(0)" not in text


def test_the_tube_has_the_weights_of_the_certificate():
    (rest,) = proved("sech").approximation.tail.remainders
    assert rest.steepness > 0
    assert f"|y| ≤ t τ^{rest.weight}, |τ y′(τ)| ≤ t τ^{rest.weight - rest.steepness}." in theorem("sech")


@pytest.mark.parametrize(
    ("name", "phrases"),
    [
        ("sech", ["Q′(0) = 0", "Q and Q′ decay faster than every power", "for r > 0", "≤ Q(0) ≤"]),
        ("nodal", ["Δu = u″ + (1/r) u′", "u* has exactly 1 zero in r > 0, which is simple"]),
        (
            "complex",
            [
                "complex function Q",
                "The complex number γ is unknown",
                "|Re Q*(0) − Re Q̄(0)| ≤",
                "‖(Q* − Q̄)/r^(−1 − i/κ)‖",
                "true constants",
            ],
        ),
        ("system", ["v = r^(−1) (−m + O(", "u* is positive on r > 0", "u* ≠ 0, v* ≠ 0"]),
    ],
)
def test_what_a_theorem_says(name, phrases):
    text = theorem(name)
    assert [phrase for phrase in phrases if phrase not in text] == []
    assert ("positive" in text) == (name in ("sech", "system"))


def test_a_claim_that_is_dropped_is_not_printed():
    document = json.loads(Path(saved("system")).read_text())
    Path("weak.json").write_text(json.dumps(document | {"claims": {}}))
    text = run("show", "weak.json").stdout
    assert "(u*, v*) ≠ 0" in text and "positive" not in text


@pytest.mark.parametrize("name", ["rational", "sech", "complex", "system"])
def test_the_latex_is_ascii_and_its_formulas_parse(name):
    source = run("show", saved(name), "--latex").stdout
    assert source.isascii() and r"\begin{theorem}" in source
    formulas = re.findall(r"\$(.*?)\$", source) + re.findall(r"\\\[(.*?)\\\]", source)
    for formula in formulas:  # matplotlib's parser knows all but these
        plain = formula.replace(r"\allowbreak", "").replace(r"\le ", r"\leq ").replace(r"\ge ", r"\geq ")
        MathTextParser("path").parse(f"${plain}$")
    assert len(formulas) > 20


def test_json_and_the_table_of_verify():
    fields = json.loads(run("show", saved("sech"), "--json").stdout)
    assert fields["equation"] == "Q″ = Q − 2 Q^3" and fields["norm"] is None and fields["verified"]
    assert holds(fields["quantities"]["q(0)"], 1)
    assert "ode d=1 [Q″ = Q − 2 Q^3]" in run("verify", "sech.json", "-j", 1).stdout


@pytest.mark.parametrize("command", ["show --no-verify", "plot"])
def test_a_misshapen_certificate_is_invalid_even_unverified(command):
    document = json.loads(Path(saved("system")).read_text())
    del document["approximation"]["tail"]["remainders"][1]
    Path("bad.json").write_text(json.dumps(document))
    result = run(*command.split(), "bad.json")
    assert result.exit_code == 1 and "one remainder for each component" in result.stderr


@pytest.mark.parametrize("r", ["0", "1e-40", "0.01", "2", "1000", "1e40"])
def test_a_value_at_any_radius(r):
    ends = json.loads(run("eval", saved("rational"), "--at", r, "--json").stdout)
    value = rational(Fraction(r))
    assert holds(ends, value) and Fraction(ends["upper"]) - Fraction(ends["lower"]) <= value / 10**6 + Fraction("1e-60")


@pytest.mark.parametrize(
    ("name", "quantity", "value"),
    [
        ("rational", "u′(1)", Fraction(10, 49)),
        ("rational", "ell u(1)/u'(0)", Fraction(12, 7)),
        ("sech", "integral(Q^2)", 2),
        ("sech", "integral(Q_r^2)", Fraction(2, 3)),
        ("kink", "a^2", Fraction(1, 2)),
        ("complex", "abs(Q(1))^2 - re(Q(1))^2 - im(Q(1))^2", 0),
    ],
)
def test_a_quantity(name, quantity, value):
    ends = json.loads(run("eval", saved(name), "--of", quantity, "--json").stdout)
    assert holds(ends, value) and not holds(ends, value + Fraction(1, 10**6))


def test_a_complex_profile_is_read_by_its_parts():
    lines = run("eval", saved("complex"), "--at", 1).stdout.splitlines()
    assert [line.split(" ≤ ")[1] for line in lines] == ["Re Q*(1)", "Im Q*(1)"]
    parts = json.loads(run("eval", "complex.json", "--at", 1, "--component", "Q", "--json").stdout)["components"]
    assert holds(parts["im(q)"], sum(capssim.evaluate("complex.json", of="im(Q(1))")) / 2)
    assert holds(parts["im(q)"], sum(capssim.evaluate("complex.json", at=1, component="im(Q)")) / 2)
    with pytest.raises(BadInput, match=r"expected re\(q\) or im\(q\)"):
        capssim.evaluate("complex.json", at=1, component="Q")
    assert run("export", "complex.json", "--grid", "--points", 2).stdout.startswith("r,re(q)_lower,re(q)_upper,im(q)_")


@pytest.mark.parametrize(
    ("name", "arguments", "status", "message"),
    [
        ("rational", "eval --at -1", 2, "expected one radius"),
        ("rational", "eval --at 1 --component v", 2, "there is no component"),
        ("rational", "eval --of integral(u)", 2, "needs the dimension"),
        ("complex", "eval --of gamma", 2, "this quantity is complex"),
        ("complex", "eval --of integral(|Q|^2)", 1, "no enclosure"),
        ("rational", "export", 2, "has no coefficient file"),
        ("rational", "plot --kind surface", 2, "expected radial"),
    ],
)
def test_a_question_with_no_answer(name, arguments, status, message):
    command, *options = arguments.split()
    result = run(command, saved(name), *options)
    assert result.exit_code == status and message in result.stderr


def test_a_grid():
    rows = list(csv.DictReader(io.StringIO(run("export", saved("rational"), "--grid", "--extent", 60).stdout)))
    assert len(rows) == 121 and all(holds(row, rational(Fraction(row["r"]))) for row in rows)


def curves(name, **options):
    (axes,) = capssim.plot(proved(name), **options).axes
    return axes, [line.get_data() for line in axes.lines if len(line.get_xdata()) > 2]


@pytest.mark.parametrize("log", [False, True])
def test_a_picture_goes_into_the_tail(log):
    axes, [(r, u)] = curves("rational", log=log)
    profile = proved("rational").approximation
    assert (
        r[0] < profile.origin.radius and r[-1] > profile.tail.radius and np.allclose(u, rational(r), rtol=1e-7, atol=0)
    )
    assert axes.get_xscale() == axes.get_yscale() == ("log" if log else "linear")


def test_a_fast_tail_is_drawn_as_far_as_it_is_known():
    axes, [(r, u)] = curves("sech", log=True)
    assert (axes.get_xscale(), axes.get_yscale()) == ("linear", "log")
    assert proved("sech").delta_min < np.nanmin(u) < 1e-6 and np.nanmax(np.abs(u - 1 / np.cosh(r))) < 1e-8


def test_a_complex_picture_has_the_modulus_and_both_parts():
    _, [(r, modulus), (_, x), (_, y)] = curves("complex", extent=40)
    assert r[-1] == 40 and np.allclose(modulus, np.hypot(x, y))
    assert y[-1] == pytest.approx(float(capssim.evaluate(proved("complex"), of="im(Q(40))").lower), abs=1e-8)
    assert run("plot", saved("complex"), "--log").exit_code == 0 and Path("complex.png").stat().st_size > 10_000


def test_a_sweep_tabulates_the_unknowns_and_resumes():
    keys = {"equation": "ode", "ode": "u'' = u - K u^3", "parameters": {"K": [2, 8]}, "guess": "0.7", "delta": "1e-8"}
    assert run("sweep", write_config("s.yaml", keys), "-j", 1, "-o", "out").exit_code == 0
    rows = list(csv.DictReader(Path("out/summary.csv").read_text(encoding="utf-8").splitlines()))
    assert [round(float(row["u(0)_lower"]), 6) for row in rows] == [1, 0.5]
    assert run("sweep", "s.yaml", "-j", 1, "-o", "out").stdout.count("reused") >= 2


@pytest.mark.slow
@pytest.mark.parametrize("on_cluster", [False, True])
def test_workers_prove_and_refuse_as_this_process_does(on_cluster):
    write_config("good.yaml", {"equation": "ode"} | CONFIGS["sech"])
    write_config("bad.yaml", {"equation": "ode"} | CONFIGS["rational"] | {"tail": "c/r^2"})

    def outcome(*options):
        process = start("prove", "good.yaml", "bad.yaml", *options)
        return process.communicate(timeout=200)[1].decode(), process.returncode

    if on_cluster:
        with pytest.importorskip("distributed").LocalCluster(n_workers=1, dashboard_address=None) as cluster:
            errors, status = outcome("--scheduler", cluster.scheduler_address)
    else:
        errors, status = outcome("--jobs", "2")
    assert status == 2 and "bad.yaml, line 4: tail: " in errors
    assert capssim.evaluate("proofs_out/good.json", at=0).upper == pytest.approx(1)
