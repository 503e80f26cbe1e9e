import multiprocessing
import os
import signal
from functools import partial
from pathlib import Path
from unittest.mock import Mock

import pytest
from cli.harness import CONFIGS, proved
from threadpoolctl import threadpool_info, threadpool_limits

from capssim.batch.executors import InProcess
from capssim.batch.pool import LocalPool
from capssim.batch.proofs import prove_job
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
    assert "killed by signal 9" in str(doomed.error)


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
