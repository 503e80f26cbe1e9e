import multiprocessing
import os
import signal
import subprocess
import sys
from functools import partial
from pathlib import Path
from unittest.mock import Mock

import pytest
from cli.harness import CONFIGS, proved
from threadpoolctl import threadpool_info, threadpool_limits

from capssim.batch.executors import InProcess
from capssim.batch.pool import LocalPool
from capssim.batch.proofs import prove_job
from capssim.batch.resources import THREAD_VARIABLES, allowed_threads
from capssim.inputs.config import request_from_mapping
from capssim.kernel.errors import BadInput


def outcomes(executor, jobs, observer=None):
    delivered = []
    executor.run(jobs, lambda index, outcome: delivered.append((index, outcome)), observer or Mock())
    assert sorted(index for index, _ in delivered) == list(range(len(jobs)))
    return [dict(delivered)[index] for index in range(len(jobs))]


def raising(error):
    def job(progress):
        raise error

    return job


def die(progress):
    os.kill(os.getpid(), signal.SIGKILL)


@pytest.mark.parametrize("executor", [InProcess(), LocalPool(2, "fork")], ids=["in process", "pool"])
def test_each_job_gets_its_own_outcome(executor):
    def staged(progress):
        for stage in ("solve", "refine", "solve"):
            progress(stage, "detail")
        return 7

    observer = Mock()
    jobs = [raising(BadInput("no")), staged, raising(MemoryError()), raising(KeyError("bug"))]
    refused, good, exhausted, broken = outcomes(executor, jobs, observer)
    assert (good.value, good.error, [time.stage for time in good.stages]) == (7, None, ["solve", "refine"])
    observer.stage.assert_any_call(1, "refine", "detail")
    assert (str(refused.error), refused.error.exit_status) == ("no", 2)
    assert "out of memory" in str(exhausted.error)
    assert "internal error at test_executors.py" in str(broken.error) and broken.error.exit_status == 3


def test_a_pool_runs_jobs_side_by_side_with_one_blas_thread_each():
    meeting = multiprocessing.get_context("fork").Barrier(2)

    def job(progress):
        meeting.wait(timeout=60)
        return {library["num_threads"] for library in threadpool_info()}

    with threadpool_limits(2):
        assert [outcome.value for outcome in outcomes(LocalPool(2, "fork"), [job, job])] == [{1}, {1}]


def test_a_killed_worker_costs_no_result():
    def die_once(progress):
        if not Path("died").exists():
            Path("died").touch()
            die(progress)
        return "second try"

    recovered, doomed, other = outcomes(LocalPool(2, "fork"), [die_once, die, lambda progress: "other"])
    assert (recovered.value, other.value) == ("second try", "other")
    assert "killed by signal 9" in str(doomed.error) and doomed.error.exit_status == 3


def test_a_failing_caller_leaves_no_worker():
    def interrupt(index, outcome):
        raise KeyboardInterrupt

    before = set(multiprocessing.active_children())
    with pytest.raises(KeyboardInterrupt):
        LocalPool(2, "fork").run([lambda progress: signal.pause(), lambda progress: 1], interrupt, Mock())
    assert set(multiprocessing.active_children()) <= before


def test_a_proof_also_crosses_to_a_spawned_worker():
    (outcome,) = outcomes(LocalPool(1, "spawn"), [partial(prove_job, request_from_mapping(CONFIGS["radial"]))])
    assert outcome.value.certificate == proved("radial")


def test_a_result_that_cannot_travel_is_no_verdict(capfd):
    (outcome,) = outcomes(LocalPool(1, "fork"), [lambda progress: lambda: 0])
    assert outcome.error.exit_status == 3 and "pickle" in str(outcome.error) and capfd.readouterr().err == ""


def test_a_worker_that_cannot_start_is_no_verdict(monkeypatch):
    monkeypatch.setattr(os, "fork", Mock(side_effect=BlockingIOError(11, "Resource temporarily unavailable")))
    assert [outcome.error.exit_status for outcome in outcomes(LocalPool(2, "fork"), [str, str])] == [3, 3]


def test_a_worker_cannot_write_to_standard_output(capfd):
    outcomes(LocalPool(1, "fork"), [lambda progress: os.write(1, b"last words")])
    assert capfd.readouterr() == ("", "last words")


def test_the_first_spawned_worker_starts_with_ctrl_c_blocked():
    """In a new process, which has no resource tracker yet."""
    Path("script.py").write_text("""
import signal
from unittest.mock import Mock
from capssim.batch.pool import LocalPool
BLOCKED = signal.SIGINT in signal.pthread_sigmask(signal.SIG_BLOCK, [])
def job(progress):
    return BLOCKED
if __name__ == "__main__":
    LocalPool(1, "spawn").run([job], lambda index, outcome: print(outcome.value), Mock())
""")
    assert subprocess.run([sys.executable, "script.py"], capture_output=True, text=True, timeout=60).stdout == "True\n"


@pytest.mark.parametrize(("value", "threads"), [("1", 1), ("3,2", 3), ("64", 8), ("", 8), ("0", 8), ("many", 8)])
@pytest.mark.parametrize("variable", ["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"])
def test_the_users_limit_on_threads_holds(variable, value, threads, monkeypatch):
    monkeypatch.setattr(os, "environ", {variable: value})
    monkeypatch.setattr("capssim.batch.resources.available_cores", lambda: 8)
    assert allowed_threads() == threads


def test_a_job_that_runs_alone_keeps_to_omp_num_threads():
    script = """
from unittest.mock import Mock
from capssim.batch.executors import choose_executor
executor = choose_executor(None, None, 1)
import numpy, threadpoolctl
def job(progress):
    progress("bounds", "")
    return {library["num_threads"] for library in threadpoolctl.threadpool_info()}
executor.run([job], lambda index, outcome: print(outcome.value), Mock())
"""
    environment = {name: os.environ[name] for name in os.environ.keys() - THREAD_VARIABLES} | {"OMP_NUM_THREADS": "1"}
    assert subprocess.run([sys.executable, "-c", script], env=environment, capture_output=True).stdout == b"{1}\n"


def test_workers_that_share_the_cores_limit_accelerate_too():
    before = dict(os.environ)
    found = outcomes(LocalPool(2, "fork"), [lambda progress: os.environ["VECLIB_MAXIMUM_THREADS"]] * 2)
    assert [outcome.value for outcome in found] == ["1", "1"] and dict(os.environ) == before


def test_windows_gets_no_more_workers_than_it_can_wait_for(monkeypatch):
    monkeypatch.setattr("capssim.batch.pool.sys", Mock(platform="win32"))
    assert LocalPool(128, "spawn").workers < 64
