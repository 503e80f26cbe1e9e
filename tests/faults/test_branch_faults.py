"""What a branch says of its folds and its ends, what it costs, and how it goes on after an interruption."""

import json
import subprocess
import sys
from dataclasses import replace
from fractions import Fraction as F
from pathlib import Path

import pytest
import yaml
from branch_cases import CASES, holds, in_short_pieces, proved
from cli.harness import run, write_config

import capssim
from capssim.batch import cluster
from capssim.inputs.config import request_from_mapping
from capssim.kernel.spectral.panels.tangent import distance
from capssim.kernel.stages import silent
from capssim.kernel.statement.curve import combination
from capssim.search.curves import chain, covering, splitting
from capssim.search.curves.fitting import Fitter
from capssim.search.curves.planning import Piece
from capssim.storage import seals
from capssim.storage.saved_segments import SavedSegments

HERE = Path(__file__).parent


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def config(name):
    return yaml.safe_load((HERE / f"{name}.yaml").read_text())


def planned(keys):
    return chain._plan(request_from_mapping(keys), silent)


def said(*arguments):
    return " ".join(run(*arguments).stdout.split())


def test_three_folds_in_one_window_are_not_called_one():
    assert "turns back at least once" in said("prove", HERE / "three_folds.yaml", "--jobs", 1, "--out", "b.json")
    (fields,) = json.loads(run("verify", "b.json", "--jobs", 1, "--json").stdout)
    assert (fields["no_other_folds"], fields["single_folds"]) == (False, [False])
    assert "at least 1 fold" in said("verify", "b.json", "--jobs", 1)
    loaded = capssim.load("b.json")
    claimed = [replace(x, folds=tuple(replace(fold, is_single=True) for fold in x.folds)) for x in loaded.segments]
    assert not capssim.verify(replace(loaded, segments=tuple(claimed))).has_exact_fold_count


def test_an_ordinary_fold_is_exactly_one_but_only_once_it_is_verified():
    assert proved("parabola").has_exact_fold_count
    capssim.save(proved("parabola"), "b.json")
    assert "turns back exactly once" in said("show", "b.json")
    assert "turns back at least once" in said("show", "b.json", "--no-verify")


@pytest.mark.slow
def test_the_released_fold_of_keller_and_segel_is_exactly_one():
    path = HERE.parent / "released" / "format-2" / "keller_segel_fold.json"
    (fields,) = json.loads(run("verify", path, "--jobs", 1, "--json").stdout)
    assert (fields["no_other_folds"], fields["single_folds"]) == (True, [True])


@pytest.mark.parametrize("until", ["1/(u(0) - 1) = 0", "atan(1/(u(0) - 1)) = 0", "(a - 1/9)/abs(a - 1/9) = 1/2"])
def test_the_search_names_a_pole_or_a_jump_as_the_cause(until):
    keys = config("until_pole")
    keys["branch"]["until"] = until
    assert "at a pole or a jump" in planned(keys).obstacle


@pytest.mark.slow
def test_a_branch_that_ends_at_a_pole_is_not_complete():
    result = run("prove", HERE / "until_pole.yaml", "--jobs", 1, "--out", "b.json")
    assert result.exit_code == 1 and "at a pole or a jump" in result.stderr and not Path("b.json").exists()


def test_an_end_that_is_met_at_the_start_is_refused_before_any_segment():
    result = run("prove", HERE / "until_holds_at_start.yaml", "--jobs", 1)
    assert result.exit_code == 2 and "met at its start already" in result.stderr
    assert "segment" not in result.stderr and "infinity" not in result.stderr


@pytest.mark.slow
def test_a_branch_that_ends_at_a_fold_has_passages_short_of_it():
    """Its value is from scipy's solve_bvp."""
    certificate = capssim.prove(HERE / "ends_at_fold.yaml")
    (found,) = capssim.evaluate(certificate, 0, where="a=-0.24")
    assert holds((found.lower, found.upper), "0.51010205")
    with pytest.raises(capssim.NotProved, match="folds are not excluded on segment"):
        capssim.evaluate(certificate, 0, where="a=-1e-12")


def test_the_late_terms_of_a_fit_on_the_half_line_are_no_noise():
    plan = planned(config("stalled_branch"))
    last = Fitter(plan, Piece(F("1.42"), F("1.7"))).fit(1e-9).terms[-1]
    system = plan.family.system
    assert distance(system, dict.fromkeys(system.constants, F(1)), [(last, 1)]) < 1e-7


@pytest.mark.slow
@pytest.mark.parametrize("power", [3, 4])
def test_a_branch_on_the_half_line_does_not_stall(power):
    certificate = capssim.prove(config("stalled_branch") | {"f": f"u/4 - u^2 u' - k u^{power}"})
    assert certificate.complete and certificate.delta_min <= 1e-8


def tall_gaussians(end):
    """u = a·exp(−z), whose cube is huge on the ellipse."""
    f = "a exp(-z) + (a^3 exp(-3z) - u^3)/1000"
    return planned({"equation": "custom", "d": 2, "f": f, "branch": {"vary": "a", "from": 100, "to": end}})


def test_the_panels_of_a_segment_are_foreseen():
    plan = tall_gaussians(250)
    attempt = covering._Attempt(plan, plan.whole, covering._Reporter(plan, plan.whole, silent))
    fit = attempt.fitter.fit(attempt.error)
    settings = replace(attempt._settings(fit), inverse_n=10)
    estimates = plan.family.estimate(plan.family.curve(plan.whole.start, plan.whole.end, fit.terms), settings)
    foreseen = splitting.extra_panels(fit.outline.peaks()[1], settings.precision)
    assert 1 / 3 < foreseen / len(estimates.uniform.parts.mesh.panels) < 3


def test_a_dear_segment_is_split_before_the_kernel_runs(monkeypatch):
    plan = tall_gaussians(300)
    monkeypatch.setattr(type(plan.family), "estimate", None)
    outcome = covering.cover(plan, plan.whole, None)
    assert (outcome.reason, outcome.parts, outcome.is_failure) == ("its bounds would cost too much", 2, False)


def test_a_long_segment_says_how_far_it_is(monkeypatch):
    monkeypatch.setattr(covering, "QUIET_SECONDS", 0)
    plan, heard = planned(CASES["widening"]), []
    covering.cover(plan, plan.cut(plan.whole, 2)[0], None, lambda _, detail: heard.append(detail))
    assert all(line.startswith("the segment from k ≈ 0.9 to 1.0") for line in heard)
    assert {"laying out the panels", "1 node(s) done", "7 node(s) done"} <= {x.partition(": ")[2] for x in heard}


SCHEDULER_AND_WORKER = """
import asyncio, distributed
async def main():
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    async with distributed.Scheduler(port=0, dashboard=False, **local) as s:
        async with distributed.Worker(s.address, nthreads=1, **local):
            print(s.address, flush=True)
            await s.finished()
asyncio.run(main())
"""


@pytest.mark.slow
@in_short_pieces()
def test_a_scheduler_that_dies_during_one_branch_leaves_the_next_with_no_verdict(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "CONNECT_SECONDS", 2)
    paths = [write_config(f"{name}.yaml", CASES[name]) for name in ("pitchfork", "widening")]
    with subprocess.Popen([sys.executable, "-c", SCHEDULER_AND_WORKER], stdout=subprocess.PIPE, text=True) as process:
        try:
            address = process.stdout.readline().strip()
            monkeypatch.setattr(SavedSegments, "keep", lambda *_: process.kill())
            result = run("prove", *paths, "--scheduler", address, "--json")
        finally:
            process.kill()
    assert result.exit_code == 3 and [own["status"] for own in json.loads(result.stdout)] == ["no verdict"] * 2


@pytest.fixture
def short_run(monkeypatch):
    """Proves a branch, and is cut short once the kernel has had one segment. Returns whether that was a saved one."""
    with in_short_pieces():
        cover = covering.cover

        def once():
            given = []

            def limited(plan, piece, saved, progress):
                if given:
                    raise KeyboardInterrupt
                given.append(saved is not None)
                return cover(plan, piece, saved)

            monkeypatch.setattr(chain, "cover", limited)
            run("prove", write_config("b.yaml", CASES["pitchfork"]), "--jobs", 1, "--out", "b.json")
            return given[0]

        yield once


def test_short_runs_finish_a_branch_and_check_no_segment_twice(short_run):
    assert [short_run(), short_run()] == [False, False]
    assert capssim.verify("b.json").complete and capssim.load("b.json").provenance.keys().isdisjoint({"seal"})


@pytest.mark.slow
def test_a_saved_segment_that_was_changed_is_checked_again_and_last(short_run):
    short_run()
    (file,) = Path("b.json.segments").iterdir()
    false = replace(capssim.load(file), norm_lower=F(50), norm_upper=F(60))
    assert "seal" in false.provenance
    capssim.save(false, file)
    assert not short_run() and not Path("b.json").exists()
    assert short_run() and capssim.verify("b.json").norm_upper < 50


def sealed_fold():
    whole = proved("parabola")
    alone = replace(whole, segments=tuple(segment for segment in whole.segments if segment.folds))
    capssim.save(seals.Seals().sealed(alone, {"Z11": F(1, 3)}), "a.segment")
    return capssim.load("a.segment")


def test_a_seal_gives_back_what_the_kernel_found():
    certificate, details = seals.Seals().opened(sealed_fold())
    assert certificate.folds[0].is_single and details == {"Z11": F(1, 3)}


@pytest.mark.parametrize(
    "change", [{"findings": [{"Z11": "0"}, [True]]}, {"findings": None}, {"seal": "0" * 64}, {"seal": "é"}, {"seal": 1}]
)
def test_a_seal_covers_the_findings(change):
    saved = sealed_fold()
    assert seals.Seals().opened(replace(saved, provenance=saved.provenance | change)) is None


@pytest.mark.parametrize("change", ["kernel", "user", "exposed key", "no room for a key"])
def test_a_seal_holds_for_one_kernel_and_one_private_key(change, monkeypatch, tmp_path):
    monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / "state"))
    saved = sealed_fold()
    if change == "kernel":
        monkeypatch.setattr(seals, "_kernel_digest", lambda: "another")
    elif change == "exposed key":
        seals.key_path().chmod(0o644)
    else:
        monkeypatch.setenv("XDG_STATE_HOME", str(tmp_path / ("other" if change == "user" else "a.segment")))
    assert seals.Seals().opened(saved) is None


def test_a_saved_segment_of_another_curve_is_not_taken_up():
    """−u is a solution too."""
    certificate, plan = proved("pitchfork"), planned(CASES["pitchfork"])
    first = certificate.segments[0]
    mirrored = replace(first, terms=tuple(combination([term], [F(-1)]) for term in first.terms))
    assert [covering.lies_on_trace(plan, replace(certificate, segments=(x,))) for x in (first, mirrored)] == [
        True,
        False,
    ]
