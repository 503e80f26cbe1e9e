"""A real scheduler and real workers, as processes on loopback."""

import json
import os
import socket
import subprocess
import sys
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
        yield SimpleNamespace(address=address, scheduler=scheduler, workers=workers, folder=folder)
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
    assert any("scheduler must stay up" in str(outcome.error) for outcome in outcomes.values())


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
