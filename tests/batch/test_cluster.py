"""A real scheduler and real workers, as processes on loopback."""

import json
import os
import select
import socket
import subprocess
import sys
import time
from functools import partial
from pathlib import Path
from types import SimpleNamespace
from unittest.mock import Mock

import pytest
from cli.harness import CONFIGS, IMPOSSIBLE, run, write_certificate, write_config, write_forgery

import capssim
from capssim.batch.cluster import Cluster
from capssim.batch.proofs import prove_job
from capssim.inputs.config import request_from_mapping

SMALL = CONFIGS["radial"]
SCHEDULER = """
import asyncio, distributed
async def main():
    async with distributed.Scheduler(host="127.0.0.1", port=0, dashboard=False, dashboard_address="127.0.0.1:0") as s:
        print(s.address, flush=True)
        await s.finished()
asyncio.run(main())
"""
WORKER = """
import asyncio, distributed, sys
async def main():
    async with distributed.Worker(sys.argv[1], host="127.0.0.1", nthreads=1, dashboard_address="127.0.0.1:0") as w:
        print(w.address, flush=True)
        await w.finished()
asyncio.run(main())
"""


@pytest.fixture
def cluster(tmp_path):
    """The cluster has a folder of its own, so it sees none of the client's files."""
    pytest.importorskip("distributed")
    folder, processes = tmp_path / "cluster", []
    folder.mkdir()

    def launch(script, *arguments):
        environment = os.environ | {"DASK_TEMPORARY_DIRECTORY": str(folder)}
        command = [sys.executable, "-c", script, *arguments]
        processes.append(subprocess.Popen(command, cwd=folder, env=environment, stdout=subprocess.PIPE, text=True))
        return processes[-1]

    try:
        scheduler = launch(SCHEDULER)
        address = scheduler.stdout.readline().strip()
        workers = [launch(WORKER, address) for _ in range(2)]
        assert all(worker.stdout.readline().startswith("tcp://127.0.0.1") for worker in workers)
        yield SimpleNamespace(address=address, scheduler=scheduler, workers=workers, folder=folder, launch=launch)
    finally:
        for process in processes:
            process.kill()
            process.communicate()


def test_prove_verify_and_sweep_on_a_cluster(cluster):
    remote = ["--scheduler", cluster.address]
    result = run("prove", write_config("a.yaml", SMALL), write_config("b.yaml", IMPOSSIBLE), *remote)
    assert result.exit_code == 1 and "b.yaml: not proved" in result.stderr
    assert "a.yaml: Pseudospectral solve" in result.stderr
    verdicts = json.loads(run("verify", "proofs_out/a.json", write_forgery("radial"), "--json", *remote).stdout)
    assert [verdict["status"] for verdict in verdicts] == ["valid", "not valid"]
    write_config("scan.yaml", SMALL | {"omega": [-2, -3]})
    for status in ("proved", "reused"):
        points = json.loads(run("sweep", "scan.yaml", "--json", *remote).stdout)["points"]
        assert [point["status"] for point in points] == [status] * 2
    assert not list(cluster.folder.rglob("*.json"))


def run_with_a_kill(cluster, victim, after_starts):
    """Six proofs, with a process killed as soon as this many have started."""
    omegas = [-2 - k for k in range(6)]
    jobs = [partial(prove_job, request_from_mapping(SMALL | {"omega": omega, "n": 60})) for omega in omegas]
    started, delivered = set(), []

    def stage(index, stage, detail):
        started.add(index)
        if len(started) == after_starts:
            victim.kill()

    Cluster(cluster.address).run(jobs, lambda *delivery: delivered.append(delivery), Mock(stage=stage))
    assert victim.wait(timeout=60) < 0
    assert sorted(index for index, _ in delivered) == list(range(6))
    return {omegas[index]: outcome for index, outcome in delivered}


def test_a_worker_killed_mid_run_loses_no_result(cluster):
    for omega, outcome in run_with_a_kill(cluster, cluster.workers[0], after_starts=2).items():
        assert capssim.verify(outcome.value.certificate).problem.omega == omega


def test_a_scheduler_killed_mid_run_ends_the_run_with_a_message(cluster, monkeypatch):
    monkeypatch.setattr("capssim.batch.cluster.CONNECT_SECONDS", 2)
    outcomes = run_with_a_kill(cluster, cluster.scheduler, after_starts=1)
    failures = [outcome.error for outcome in outcomes.values() if outcome.error]
    assert failures and all("scheduler must stay up" in str(error) and error.exit_status == 3 for error in failures)


def test_the_client_says_when_the_last_worker_has_died_and_goes_on_with_a_new_one(cluster):
    def until_replaced(progress):
        progress("solve", "")
        while not Path("replaced").exists():
            time.sleep(0.02)
        return 7

    def replace_workers(message):
        (cluster.folder / "replaced").touch()
        cluster.launch(WORKER, cluster.address)

    def kill_workers(*_):
        for worker in cluster.workers:
            worker.kill()

    observer, deliver = Mock(stage=kill_workers, notice=Mock(side_effect=replace_workers)), Mock()
    Cluster(cluster.address).run([until_replaced], deliver, observer)
    assert "has no worker; waiting" in observer.notice.call_args.args[0] and deliver.call_args.args[1].value == 7


@pytest.mark.parametrize(
    ("flaw", "cause"),
    [
        ("import sys; sys.modules['capssim'] = None", "cannot import capssim"),
        ("import capssim; capssim.__version__ = '0'", "has capssim 0,"),
    ],
)
def test_an_unfit_worker_is_named_before_any_job_starts(cluster, flaw, cause):
    address = cluster.launch(flaw + WORKER, cluster.address).stdout.readline().strip()
    result = run("verify", write_certificate("radial"), "--scheduler", cluster.address, "--json")
    (verdict,) = json.loads(result.stdout)
    assert (result.exit_code, verdict["status"]) == (3, "no verdict") and f"{address} {cause}" in verdict["error"]


def test_a_job_stops_at_its_next_stage_after_ctrl_c(cluster):
    def endless(progress):
        try:
            while True:
                progress("solve", "")
                time.sleep(0.02)
        finally:
            print("stopped", flush=True)

    cluster.workers[1].kill()
    cluster.workers[1].wait()
    with pytest.raises(KeyboardInterrupt):
        Cluster(cluster.address).run([endless], Mock(), Mock(stage=Mock(side_effect=KeyboardInterrupt)))
    assert select.select([cluster.workers[0].stdout], [], [], 60)[0]
    assert cluster.workers[0].stdout.readline() == "stopped\n"


def test_an_unreachable_scheduler_is_a_clear_error(monkeypatch):
    pytest.importorskip("distributed")
    monkeypatch.setattr("capssim.batch.cluster.CONNECT_SECONDS", 0.3)
    with socket.socket() as closed:  # bound, so that the port is ours, and never listening
        closed.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{closed.getsockname()[1]}"
        result = run("prove", write_config("a.yaml", SMALL), "--scheduler", address)
    assert result.exit_code == 2 and f"cannot reach a Dask scheduler at {address}" in result.stderr
    assert not Path("proofs_out").exists()


def test_a_missing_extra_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    result = run("verify", write_certificate("radial"), "--scheduler", "unused")
    assert result.exit_code == 2 and ".[dask]" in result.stderr
