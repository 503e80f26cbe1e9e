import json
from dataclasses import replace
from fractions import Fraction as F
from pathlib import Path

import jsonschema
import pytest
from branch_cases import CASES, in_short_pieces, proved
from cli.harness import ROOT, run, write_certificate, write_config

import capssim
from capssim.inputs.where import parse_where
from capssim.search.curves import chain, tracing
from capssim.search.curves.crossings import sharp_passages


def saved(name):
    capssim.save(proved(name), f"{name}.json")
    return f"{name}.json"


def as_json(*arguments):
    result = run(*arguments, "--json")
    assert result.exit_code == 0, result.stderr
    return json.loads(result.stdout)


@in_short_pieces()
def test_an_interrupted_branch_resumes_and_checks_what_it_finds(monkeypatch):
    config, cover, given = write_config("b.yaml", CASES["pitchfork"]), chain.cover, []

    def interrupted(plan, piece, earlier, progress):
        if piece.end == plan.whole.end:
            raise KeyboardInterrupt
        return cover(plan, piece, earlier)

    monkeypatch.setattr(chain, "cover", interrupted)
    assert run("prove", config, "--jobs", 1, "--out", "b.json").exit_code == 130
    (file,) = Path("b.json.segments").iterdir()
    assert not Path("b.json").exists()
    # A weaker statement than the search would make, so that it shows whether the segment is taken up.
    first = capssim.load(file)
    capssim.save(replace(first, norm_upper=F(77)), file)
    Path("b.json.segments/damaged.segment").write_text("{")

    monkeypatch.setattr(chain, "cover", lambda *job: given.append(job) or cover(*job))
    result = run("prove", config, "--jobs", 1, "--out", "b.json")
    assert result.exit_code == 0 and "1 of them saved earlier" in result.stderr and "100% of the curve" in result.stderr
    assert "For 1.08 ≤ a ≤ 3/2" in result.stdout and "u* is positive" in result.stdout
    assert capssim.load("b.json").norm_upper == 77 and not Path("b.json.segments").exists()

    plan, piece, *_ = given[-1]
    false = replace(first, norm_upper=first.norm_lower)
    assert cover(plan, piece, false).certificate.norm_upper == first.norm_upper


def test_a_branch_that_meets_zero_exits_1_and_saves_a_part_that_says_so(monkeypatch):
    monkeypatch.setattr(tracing, "SMALL", 0.6)  # a shorter part
    config = write_config("b.yaml", CASES["pitchfork"] | {"branch": {"vary": "a", "from": "1.5", "to": 0}})
    result = run("prove", config)
    assert result.exit_code == 1 and "meet u = 0 near a ≈ 1" in result.stderr and not result.stdout
    assert [path.name for path in Path("proofs_out").iterdir()] == ["b.partial.json"]
    assert "b.partial.json" in result.stderr
    shown = " ".join(run("show", "proofs_out/b.partial.json", "--no-verify").stdout.split())
    assert "part of a branch" in shown and "not shown to reach a = 0" in shown
    (verdict,) = as_json("verify", "proofs_out/b.partial.json", "--cross-check")
    assert verdict["cross_check"][0].startswith("segment 1: ")
    assert (verdict["status"], verdict["complete"]) == ("valid", False) and 1 < F(verdict["to"]) < F(3, 2)


def test_eval_gives_each_passage_in_order_and_sharply():
    found = as_json("eval", saved("parabola"), "--where", "a=6/25", "--at", 0)
    for bounds, exact in zip(found, (F(2, 5), F(3, 5)), strict=True):
        assert exact - F(1, 10**11) < F(bounds["lower"]) < exact < F(bounds["upper"]) < exact + F(1, 10**11)


def test_passages_at_an_end_beyond_a_fold_and_at_it():
    def passages(name, where):
        return sharp_passages(proved(name), parse_where(where, proved(name).problem))

    (end,) = passages("widening", "k = 6/5")
    ((low, high),) = end.enclose([proved("widening").problem.reading.quantity("integral(u) k/pi")])
    assert low < 4 < high < low + F(1, 10**9)
    assert passages("parabola", "a=0.26") == passages("widening", "k=2") == []
    with pytest.raises(capssim.NotProved, match="too near a fold"):
        passages("parabola", "a=1/4")


def test_show_states_the_fold_and_a_certificate_fits_the_schema():
    path, (fold,) = saved("parabola"), proved("parabola").folds
    (shown,) = as_json("show", path, "--no-verify")["folds"]
    assert (F(shown["lower"]), F(shown["upper"])) == (fold.lower, fold.upper)
    source = run("show", path, "--latex", "--no-verify").stdout
    assert source.isascii() and "has a fold" in source and "NOT VERIFIED" in source
    schema = json.loads((ROOT / "capssim/schemas/certificate.schema.json").read_text())
    for name in CASES:
        document = json.loads(Path(saved(name)).read_text())
        jsonschema.validate(document, schema)
    del document["problem"]["branch"]
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate(document, schema)


def test_spectrum_names_its_operator_and_says_where_an_index_holds():
    found = as_json("spectrum", saved("pitchfork"))
    assert [(x["morse_index"], x["throughout"]) for x in found["stretches"]] == [(0, True)]
    assert "L − f′(u*)" in found["operator"]
    (axes,) = capssim.plot(proved("pitchfork")).axes
    assert [line.get_label() for line in axes.lines] == ["Morse index 0 (stable in its class)"]


def test_the_diagram_draws_the_true_curve_and_marks_the_fold():
    (axes,) = capssim.plot(proved("parabola"), "diagram.svg", of="integral(u)/(4 pi)").axes
    curve, fold = axes.lines
    a, c = curve.get_xydata().T
    assert abs(a - (c - c * c)).max() < 1e-5 and c.min() < 0.3 and c.max() == pytest.approx(0.7, abs=1e-5)
    assert fold.get_xydata().tolist() == [pytest.approx([0.25, 0.5], abs=1e-4)]
    assert "Morse" not in Path("diagram.svg").read_text()  # with a constraint, no index holds along a stretch


@pytest.mark.parametrize(
    "arguments, message",
    [
        (["eval", "--at", 0], "--where a=VALUE"),
        (["eval", "--at", 0, "--where", "b=1"], "expected a=VALUE"),
        (["eval", "--at", 0, "--where", "a=u"], "where 'a=u'"),
        (["export"], "holds a branch"),
        (["spectrum", "--full"], "belong to a single solution"),
        (["plot", "--kind", "contour"], "belong to a single solution"),
        (["plot", "--of", "v(0)"], "the quantity"),
    ],
)
def test_what_does_not_apply_to_a_branch_is_bad_input(arguments, message):
    result = run(arguments[0], saved("pitchfork"), *arguments[1:])
    assert result.exit_code == 2 and message in result.stderr


@pytest.mark.parametrize("arguments", [["eval", "--at", 0, "--where", "omega=1"], ["plot", "--of", "u(0)"]])
def test_what_needs_a_branch_is_bad_input_for_a_single_solution(arguments):
    result = run(arguments[0], write_certificate("radial"), *arguments[1:])
    assert result.exit_code == 2 and "holds a single" in result.stderr
