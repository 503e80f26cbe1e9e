"""When the machine fails, no command says "not valid" or "not proved"."""

import csv
import json
import os
import signal
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest
from cli.harness import COMMAND, CONFIGS, LONG, ROOT, run, start, write_certificate, write_config, write_forgery

linux_only = pytest.mark.skipif(sys.platform != "linux", reason="needs fork and /proc")

# What the libraries do in the middle of the bounds when memory runs out.
DEATHS = {
    "OpenBLAS exits": "ctypes.CDLL(None).exit(1)",
    "FLINT aborts": "os.write(1, b'FLINT exception'); os.abort()",
    "the system kills": "os.kill(os.getpid(), 9)",
    "OpenBLAS retries": "libc = ctypes.CDLL(None)\n    while True: libc.madvise(0, ctypes.c_size_t(1 << 46), 0)",
}
FAILING = """
import ctypes, os, resource, numpy, capssim.batch.children, capssim.cli
resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
def die(*_):
    {death}
numpy.linalg.inv = die
{setting}
capssim.cli.main()
"""
LIMIT = "resource.setrlimit(resource.RLIMIT_AS, (1 << 40, 1 << 40)); capssim.batch.children.STARVED_SECONDS = 1"


def run_dying(death, *arguments, setting=""):
    script = FAILING.format(death=DEATHS[death], setting=setting)
    done = subprocess.run([sys.executable, "-c", script, *arguments], capture_output=True, text=True, timeout=120)
    assert done.returncode == 3 and "no verdict" in done.stderr, done.stderr
    assert not any(words in done.stdout + done.stderr for words in ("not valid", "not proved", "Traceback"))
    return done


@linux_only
@pytest.mark.parametrize("death", list(DEATHS)[:3])
def test_a_worker_that_dies_twice_leaves_only_json(death):
    (result,) = json.loads(run_dying(death, "verify", write_certificate("radial"), "--json").stdout)
    assert result["status"] == "no verdict"


@linux_only
@pytest.mark.parametrize(
    ("death", "command"),
    [
        ("OpenBLAS exits", "verify --jobs 1"),
        ("OpenBLAS exits", "show"),
        ("FLINT aborts", "eval --at 0 --json"),
        ("FLINT aborts", "export --grid"),
        ("the system kills", "spectrum --json"),
    ],
)
def test_a_command_without_workers_is_supervised(death, command):
    assert run_dying(death, *command.split(), write_certificate("radial")).stdout == ""


@linux_only
@pytest.mark.parametrize("jobs", ["1", "2"])
def test_an_endless_wait_for_memory_is_ended(jobs):
    done = run_dying("OpenBLAS retries", "verify", write_certificate("radial"), "--jobs", jobs, setting=LIMIT)
    assert "ran out of memory" in done.stderr


@linux_only
@pytest.mark.parametrize("kilobytes", [100_000, 170_000, 350_000])
def test_a_real_limit_on_memory_gives_the_verdict_or_none(kilobytes):
    command = [*COMMAND, "verify", ROOT / "tests/released/theorems/schrodinger_dipole.json", "--json"]
    limited = ["sh", "-c", f'ulimit -v {kilobytes}; exec "$@"', "sh", *command]
    done = subprocess.run(limited, capture_output=True, timeout=120)
    assert done.returncode in (0, 3), done.stderr
    assert all(result["status"] in ("valid", "no verdict") for result in json.loads(done.stdout or "[]"))


def test_supervision_keeps_a_true_rejection():
    process = start("verify", write_forgery("radial"), "--jobs", "1")
    assert b"not valid" in process.communicate(timeout=60)[1] and process.returncode == 1


@pytest.mark.parametrize(("sent", "status"), [(signal.SIGINT, 130), (signal.SIGKILL, -signal.SIGKILL)])
def test_a_signal_to_the_supervisor_alone_ends_the_computation(sent, status):
    process = start("prove", write_config("a.yaml", LONG), "--jobs", "1")
    process.stderr.readline()
    os.kill(process.pid, sent)
    assert process.communicate(timeout=60)[0] == b"" and process.returncode == status
    assert not Path("proofs_out").exists()


def test_tables_and_the_csv_say_no_verdict(monkeypatch):
    def exhausted(*_):
        raise MemoryError

    paths = write_certificate("radial"), write_certificate("heat")
    import_module("capssim.reports.diagram")  # matplotlib would keep the patched function
    monkeypatch.setattr("numpy.linalg.inv", exhausted)
    table = run("verify", *paths)
    assert table.exit_code == 3 and "0 of 2 valid, 2 with no verdict" in table.stdout
    assert "not valid" not in table.output
    sweep = run("sweep", write_config("scan.yaml", CONFIGS["radial"] | {"omega": [-2]}), "--out", ".")
    (row,) = csv.DictReader(Path("summary.csv").read_text().splitlines())
    assert (sweep.exit_code, row["status"]) == (3, "no verdict") and "out of memory" in row["reason"]
