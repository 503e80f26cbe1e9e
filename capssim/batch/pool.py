"""Jobs on this machine's cores.

Each job has a process of its own. A fork costs milliseconds, and in return a crash or an out-of-memory kill is pinned
on one job, and Ctrl-C need not wait for a long FLINT or BLAS call.
"""

import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any

from threadpoolctl import threadpool_limits

from ..kernel.errors import CapssimError
from .jobs import TICK_SECONDS, Deliver, Job, Observer, Outcome, T, run_job

ATTEMPTS = 2


class LocalPool:
    def __init__(
        self,
        workers: int,
        start_method: str = "fork" if sys.platform == "linux" else "spawn",
        dense_threads: int | None = None,
    ) -> None:
        """A job that runs alone takes `dense_threads` BLAS threads once it reaches the dense matrices of the bounds."""
        self.workers, self.dense_threads = workers, dense_threads
        self._context: Any = multiprocessing.get_context(start_method)

    def run(self, jobs: Sequence[Job[T]], deliver: Deliver[T], observer: Observer) -> None:
        waiting, deaths = deque(range(len(jobs))), Counter[int]()
        running: dict[Any, tuple[int, BaseProcess]] = {}
        gc.freeze()  # so that no collection, here or in a fork, walks and copies the imported modules
        share_cores = min(self.workers, len(jobs)) > 1

        def fill() -> None:
            while waiting and len(running) < self.workers:
                index = waiting.popleft()
                reader, writer = self._context.Pipe(duplex=False)
                process = self._context.Process(
                    target=_work, args=(jobs[index], writer, share_cores, self.dense_threads), daemon=True
                )
                with _interrupts_deferred(), writer:
                    process.start()
                    running[reader] = index, process

        def retire(reader: Any) -> int | None:
            process = running[reader][1]
            process.kill()
            process.join()
            del running[reader]
            reader.close()
            return process.exitcode

        try:
            while waiting or running:
                fill()
                for reader in wait(list(running), TICK_SECONDS):
                    index, message = running[reader][0], _receive(reader)
                    if isinstance(message, tuple):
                        observer.stage(index, *message)
                        continue
                    exit_code = retire(reader)
                    if message is None:
                        deaths[index] += 1
                        if deaths[index] < ATTEMPTS:
                            observer.notice(f"a worker {_fate(exit_code)}; its job starts again")
                            waiting.appendleft(index)
                            continue
                        message = Outcome(error=CapssimError(f"the worker {_fate(exit_code)}; it may lack memory"))
                    fill()  # before the delivery, which writes a file
                    deliver(index, message)
                observer.tick()
        finally:
            with _interrupts_deferred():
                for reader in list(running):
                    retire(reader)


def _receive(reader: Any) -> Any:
    """A stage and its detail, an outcome, or None from a worker that died."""
    with suppress(EOFError, OSError):
        return reader.recv()
    return None


def _fate(exit_code: int | None) -> str:
    return f"was killed by signal {-exit_code}" if exit_code and exit_code < 0 else f"died with status {exit_code}"


@contextmanager
def _interrupts_deferred() -> Iterator[None]:
    """So that Ctrl-C neither strikes a worker that does not yet ignore it, nor leaves one unrecorded."""
    if sys.platform == "win32":
        yield
        return
    previous = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, previous)


def _work(job: Job[T], writer: Connection, share_cores: bool, dense_threads: int | None) -> None:
    def announce(stage: str, detail: str) -> None:
        if stage == "bounds" and dense_threads and not share_cores:
            threadpool_limits(dense_threads)
        writer.send((stage, detail))

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    if share_cores:
        threadpool_limits(1)
        os.environ["OPENBLAS_NUM_THREADS"] = "1"  # for scipy's own BLAS, which the job may load later
    with suppress(BrokenPipeError):
        writer.send(run_job(job, announce))


def _exit_with_parent() -> None:
    """Leave no orphan, even if the parent is killed outright."""
    if (parent := multiprocessing.parent_process()) is not None:
        parent.join()
        os._exit(1)
