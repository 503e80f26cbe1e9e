"""The commands on a branch that is proved by shooting, and the curves of configs/curves/."""

import json
from dataclasses import replace
from fractions import Fraction
from math import sqrt
from pathlib import Path

import numpy as np
import pytest
import yaml
from cli.harness import ROOT, run, write_config
from ode_cases import FOLDER

import capssim
from capssim.storage.saved_segments import SavedSegments

PATH = FOLDER / "sech_curve.json"  # u = k·sech(kr), with m = k(2 − k)
SHORT = {"equation": "ode", "ode": "u'' = k^2 u - 2u^3", "guess": 1, "branch": {"vary": "k", "from": 1, "to": 1.01}}
BURGERS = {"equation": "custom", "d": 1, "f": "u/4 - u^2 u' - k u^5", "method": "ode"}


def words(text):
    return " ".join(text.split())


def test_the_theorem_of_a_curve_says_what_is_proved():
    certificate = capssim.load(PATH)
    text = words(capssim.theorem(certificate))
    for phrase in (
        "a branch in m",
        "There is a solution (u*, k*, m*) whose constants lie in that plane",
        "No other solution whose constants lie in that plane lies in the tube",
        "m* turns back at least once",
        "Outside that interval, m* is strictly monotone in s",
        "On its last segment, the curve passes through k = 1.02",
    ):
        assert phrase in text
    assert "exactly once" not in text and "at least once" in capssim.theorem(certificate, latex=True)


def test_a_part_says_where_it_stops():
    whole = capssim.load(PATH)
    text = words(capssim.theorem(replace(whole, segments=whole.segments[:1], complete=False)))
    assert "it is not shown to reach k = 1.02" in text and "It stops where 0.9992670" in text


def test_a_curve_has_the_json_fields_of_any_branch():
    fields = json.loads(run("show", PATH, "--json").stdout)
    (fold,) = fields["folds"]
    assert Fraction(fold["lower"]) < 1 < Fraction(fold["upper"]) and fields["single_folds"] == [False]
    assert [fields[key] for key in ("complete", "along", "segments", "no_other_folds")] == [True, "arc", 7, False]


def test_where_takes_a_formula_and_gives_each_passage():
    rows = json.loads(run("eval", PATH, "--where", "m=1 - pi/10^4", "--of", "k", "--json").stdout)
    gap = sqrt(np.pi) / 100
    assert [float(row["lower"]) for row in rows] == pytest.approx([1 - gap, 1 + gap], abs=1e-9)
    assert run("eval", PATH, "--where", "m=sqrt(-1)", "--of", "k").exit_code == 2


def test_each_stretch_has_the_index_of_the_soliton():
    assert [(x.morse_index, x.throughout) for x in capssim.spectrum(PATH)] == [(1, False)] * 2


def test_the_diagram_is_the_closed_form():
    m, k = capssim.plot(PATH, of=["u(0)"]).axes[0].lines[0].get_data()
    assert m == pytest.approx([x * (2 - x) for x in k], abs=1e-6) and min(k) < 0.97 and max(k) > 1.02


def test_a_curve_that_is_cut_short_resumes(monkeypatch):
    keep = SavedSegments.keep

    def interrupted(self, certificate):
        keep(self, certificate)
        raise KeyboardInterrupt

    arguments = "prove", write_config("b.yaml", SHORT), "-j", 1, "-o", "b.json"
    with monkeypatch.context() as patch:
        patch.setattr(SavedSegments, "keep", interrupted)
        assert run(*arguments).exit_code != 0 and not Path("b.json").exists()
    (saved,) = SavedSegments(Path("b.json")).read()
    result = run(*arguments)
    assert result.exit_code == 0 and "1 segment(s) were proved and saved earlier" in result.stderr
    assert saved.segments[0] in capssim.load("b.json").segments and not Path("b.json.segments").exists()


def test_a_curve_of_another_equation_is_proved_and_worded():
    capssim.prove(BURGERS | {"branch": {"vary": "k", "from": 0, "to": 0.002}}, "b.json")
    text = words(run("show", "b.json").stdout)
    assert "There is a solution (u*, k*)" in text and "u* lies in H²(μ)" in text and "has no fold" in text


@pytest.mark.slow
def test_a_curve_that_cannot_reach_its_end_leaves_a_part(monkeypatch):
    from capssim.search.segments import Unproved
    from capssim.search.shooting.curves.covering import CoveringPlan

    cover = CoveringPlan.cover

    def failing(plan, piece, *rest):
        return Unproved("it is made to fail", 1) if piece.end == plan.whole.end else cover(plan, piece, *rest)

    monkeypatch.setattr(CoveringPlan, "cover", failing)
    config = SHORT | {"branch": {"vary": "k", "from": 1, "to": 1.3}}
    result = run("prove", write_config("b.yaml", config), "-j", 1, "-o", "b.json")
    assert result.exit_code == 1 and "A part is proved, from k = 1 to k ≈ 1." in words(result.stderr)
    assert "only a part" in words(run("show", "b.partial.json").stdout)


@pytest.mark.slow
def test_a_curve_of_another_equation_runs_on_a_cluster_and_on_several_cores():
    from distributed import LocalCluster

    config = write_config("b.yaml", BURGERS | {"branch": {"vary": "k", "from": 0, "to": 0.004}})
    with LocalCluster(n_workers=1, threads_per_worker=1, dashboard_address=None, host="127.0.0.1") as cluster:
        assert run("prove", config, "-o", "b.json", "--scheduler", cluster.scheduler_address).exit_code == 0
    assert run("verify", "b.json", "--jobs", 2).exit_code == 0
    assert "u* lies in H²(μ)" in capssim.theorem("b.json")


# Each has a quantity, its values at one value of the constant, the folds where they are known, and the width allowed.
CURVES = {
    "expander_curve": ("u(0)", {"ell=3/4": ["0.645063463004", "1.562139104601", "3.568136981080"]}, None, "1e-6"),
    "free_droplet": ("nu", {}, ["18.650055"], "1e-5"),
    "ginzburg_landau_curve": ("kappa", {"eps=1/25": ["0.733495944969", "0.317684573216"]}, ["0.0606365016"], "1e-6"),
    "damped_burgers_curve": ("u(0)", {"k=0.03": ["1.29764939432", "1.65876051439"]}, ["0.036992421715"], "1e-6"),
}


def assert_holds(bounds, digits, width):
    (lower, upper), unit = bounds, Fraction(1, 10 ** len(digits.partition(".")[2]))
    assert lower - unit <= Fraction(digits) <= upper + unit and upper - lower <= Fraction(width)


def point_proof(config, certificate, index, value):
    """The search starts from the curve, to four digits. The proof shares nothing else with it."""
    problem, constants = certificate.problem, certificate.segments[index].terms[0].constants
    starts = {name: f"{float(x):.4g}" for name, x in zip(problem.radial.unknowns, constants, strict=False)}
    own = {key: entry for key, entry in config.items() if key != "branch"}
    own["parameters"] = config.get("parameters", {}) | {problem.branch.vary: str(value)}
    if "unknowns" in config:
        own["unknowns"] = {name: starts[name] for name in config["unknowns"]}
    if "origin" not in config:
        own["guess"] = f"{float(constants[0]):.4g}"
    return capssim.prove(own)


def check_curve(name, certificate, points=20):
    from capssim.kernel.shooting.curves.passages import passages
    from capssim.kernel.statement.expression import expr

    config = yaml.safe_load((ROOT / "configs" / "curves" / f"{name}.yaml").read_text("utf-8"))
    text, values, folds, width = CURVES[name]

    def enclosures(value):
        return [own.enclose([certificate.problem.quantity(text)])[0] for own in passages(certificate, expr(value))]

    assert certificate.complete and certificate.has_no_other_folds
    for fold, digits in zip(certificate.folds, folds, strict=True) if folds else ():
        assert_holds((fold.lower, fold.upper), digits, width)
    for where, expected in values.items():
        for bounds, digits in zip(enclosures(Fraction(where.partition("=")[2])), expected, strict=True):
            assert_holds(bounds, digits, width)
    plain = [k for k, segment in enumerate(certificate.segments) if not segment.folds]
    for k in range(points):
        index = plain[k * len(plain) // points]
        middle, slope = (term.constants[-1] for term in certificate.segments[index].terms[:2])
        value = round(middle + slope * Fraction(k + 1, 1000), 12)
        lower, upper = capssim.evaluate(point_proof(config, certificate, index, value), of=text)
        assert sum(low <= upper and lower <= high for low, high in enclosures(value)) == 1


@pytest.mark.slow
@pytest.mark.parametrize("name", CURVES)
def test_a_curve_holds_its_values_and_point_proofs_along_it(name):
    check_curve(name, capssim.prove(ROOT / "configs" / "curves" / f"{name}.yaml"))
