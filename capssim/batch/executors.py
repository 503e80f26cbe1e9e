"""Chooses where jobs run."""

import os
import sys
from collections.abc import Sequence
from functools import partial

from .jobs import Deliver, Executor, Job, Observer, T, run_job
from .resources import allowed_threads, available_cores


class InProcess:
    """One job after another, where a debugger or a profiler can see them."""

    def run(self, jobs: Sequence[Job[T]], deliver: Deliver[T], observer: Observer) -> None:
        for index, job in enumerate(jobs):
            deliver(index, run_job(job, partial(observer.stage, index)))


def choose_executor(workers: int | None, scheduler: str | None, job_count: int | None = None) -> Executor:
    """Call this before numpy is imported, if possible: its BLAS then starts no threads, which spin while idle."""
    if scheduler is not None:
        from .cluster import Cluster

        return Cluster(scheduler)
    if workers == 1:
        return InProcess()
    from .pool import LocalPool

    workers = workers or available_cores()
    workers = min(workers, job_count or workers)
    if "numpy" in sys.modules:
        return LocalPool(workers)
    dense_threads = allowed_threads()
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    return LocalPool(workers, dense_threads=dense_threads)
