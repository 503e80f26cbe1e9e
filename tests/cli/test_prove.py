import json
from pathlib import Path

import pytest
from cli.harness import CONFIGS, IMPOSSIBLE, run, write_certificate, write_config

import capssim
from capssim.kernel.stages import STAGES

SMALL = CONFIGS["radial"]


def test_one_config_prints_its_theorem_and_shows_the_five_stages():
    result = run("prove", write_config("small.yaml", SMALL))
    assert result.exit_code == 0
    assert capssim.verify("proofs_out/small.json").claims.positive
    assert result.stdout.startswith("Theorem")
    assert all(f"\n{block} " in result.stdout for block in ("Z11", "Z12", "Z21", "Z22"))
    places = [result.stderr.index(title) for title in STAGES.values()]
    assert places == sorted(places)


@pytest.mark.parametrize(
    ("out", "written"),
    [("a/b.json", "a/b.json"), ("new/", "new/small.json"), ("existing", "existing/small.json")],
)
def test_out_is_a_file_for_one_proof_unless_it_is_a_folder(out, written):
    Path("existing").mkdir()
    assert run("prove", write_config("small.yaml", SMALL), "--out", out).exit_code == 0
    assert [str(path) for path in Path().rglob("*.json")] == [written]


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_many_configs_go_on_past_failures_and_exit_with_the_worst(jobs):
    configs = [write_config("none.yaml", IMPOSSIBLE), write_config("good.yaml", SMALL)]
    assert run("prove", *configs, "--jobs", jobs).exit_code == 1
    result = run("prove", write_config("bad.yaml", SMALL | {"omgea": 1}), *configs, "--out", "o", "--jobs", jobs)
    assert result.exit_code == 2
    assert [path.name for path in Path("o").iterdir()] == ["good.json"]
    rows = result.stdout.splitlines()
    assert all(word in rows[0] for word in ("problem", "δ", "uniqueness radius", "claims", "time"))
    assert [row.split("  ")[0] for row in rows[2:5]] == ["bad.yaml", "none.yaml", "good.yaml"]
    assert "bad input" in rows[2] and "not proved" in rows[3] and "positive" in rows[4]
    assert "error: bad.yaml" in result.stderr and "error: none.yaml: not proved" in result.stderr


def test_a_rerun_writes_the_same_bytes_wherever_it_runs():
    write_config("small.yaml", SMALL)
    run("prove", "small.yaml", "--out", "a.json", "--jobs", "1")
    run("prove", "small.yaml", "--out", "b.json")
    assert Path("a.json").read_bytes() == Path("b.json").read_bytes()


def test_json_holds_the_certificates_own_numbers_and_the_timings():
    result = run("prove", write_config("a.yaml", SMALL), write_config("b.yaml", IMPOSSIBLE), "--json", "--timings")
    good, bad = json.loads(result.stdout)
    document = json.loads(Path(good["certificate"]).read_text())
    assert all(good[key] == document[key] for key in ("problem", "delta", "norm", "claims", "bounds"))
    assert [timing["stage"] for timing in good["timings"]] == list(STAGES)
    assert all(timing["peak_bytes"] > 10**6 for timing in good["timings"])
    assert bad["status"] == "not proved" and "delta" not in bad


def test_timings_list_each_stage():
    table = run("prove", write_config("a.yaml", SMALL), "--timings").stdout.partition("peak memory")[2]
    assert all(title in table for title in STAGES.values())
    assert table.count(" MB") == len(STAGES)


@pytest.mark.parametrize(("config", "status"), [(IMPOSSIBLE, 1), (SMALL | {"n": 0}, 1), (SMALL | {"d": "two"}, 2)])
def test_a_failure_prints_no_theorem_and_leaves_the_disk_as_it_was(config, status):
    before = Path(write_certificate("radial", "old.json")).read_bytes()
    write_config("a.yaml", config)
    for out in ("old.json", "new/a.json"):
        result = run("prove", "a.yaml", "--out", out)
        assert (result.exit_code, result.stdout) == (status, "")
        assert "error: a.yaml" in result.stderr
    assert Path("old.json").read_bytes() == before
    assert sorted(path.name for path in Path().iterdir()) == ["a.yaml", "old.json"]


def test_two_configs_of_one_name_do_not_overwrite_each_other():
    result = run("prove", write_config("a/x.yaml", SMALL), write_config("b/x.yaml", SMALL | {"omega": -3}))
    assert result.exit_code == 2
    assert "b/x.yaml: a/x.yaml has the same name" in result.stderr
    assert capssim.load("proofs_out/x.json").problem.omega == -2


@pytest.mark.parametrize("out", ["a.yaml", "link.json", "start.txt"])
def test_an_input_is_never_overwritten(out):
    Path("start.txt").write_text("0 0 1.5\n")
    write_config("a.yaml", SMALL | {"guess": "start.txt"})
    Path("link.json").symlink_to("a.yaml")
    before = Path(out).read_bytes()
    result = run("prove", "a.yaml", "--out", out)
    assert result.exit_code == 2 and "this is the input file" in result.stderr
    assert Path(out).read_bytes() == before


def test_a_bad_destination_is_refused_before_the_proof():
    Path("file").touch()
    result = run("prove", write_config("a.yaml", SMALL), "--out", "file/a.json")
    assert result.exit_code == 2
    assert "cannot write" in result.stderr and STAGES["solve"] not in result.stderr


def test_a_proof_that_cannot_be_written_is_no_success(monkeypatch):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr("os.fsync", full)
    result = run("prove", write_config("a.yaml", SMALL))
    assert (result.exit_code, result.stdout) == (2, "")
    assert "No space left" in result.stderr


def test_running_out_of_memory_is_no_verdict(monkeypatch):
    def exhausted(*arguments):
        raise MemoryError

    monkeypatch.setattr("capssim.batch.proofs.prove_request", exhausted)
    result = run("prove", write_config("a.yaml", SMALL), "--jobs", "1")
    assert result.exit_code == 3 and "a.yaml: no verdict: out of memory" in result.stderr
