"""Jobs on this machine's cores, each in a process of its own.

Neither concurrent.futures nor loky will do. In both, one dead worker breaks the pool and fails every pending job, so
an out-of-memory kill cannot be pinned on the job that caused it; and neither can stop one job that hangs, or say which
stage it has reached. A fork costs milliseconds, and Ctrl-C need not wait for a long FLINT or BLAS call.
"""

import gc
import multiprocessing
import os
import signal
import sys
from collections import Counter, deque
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from multiprocessing import resource_tracker
from multiprocessing.connection import Connection, wait
from typing import Any

from threadpoolctl import threadpool_limits

from ..kernel.errors import NoVerdict
from .children import STARVED, StarvationWatch, die_with_parent, fate
from .jobs import TICK_SECONDS, Deliver, Job, Observer, Outcome, T, as_refusal, run_job
from .resources import one_thread_for_children

ATTEMPTS = 2
MAX_WINDOWS_WORKERS = 61  # `wait` takes 64 handles there, less those that Python keeps for itself


class _Worker:
    """A process that runs the job with this index."""

    def __init__(self, context: Any, index: int, job: Job[Any], alone: bool, dense_threads: int | None) -> None:
        self.index = index
        self.reader, writer = context.Pipe(duplex=False)
        self._process = context.Process(target=_work, args=(job, writer, alone, dense_threads), daemon=True)
        with writer, nullcontext() if alone else one_thread_for_children():
            self._process.start()
        self._watch = StarvationWatch(self._process.pid)

    def receive(self, ready: bool) -> tuple[str, str] | Outcome[Any] | str | None:
        """A stage and its detail, an outcome, how the process died, or None if there is no news."""
        if not ready:
            return STARVED if self._watch.starved() else None
        try:
            return self.reader.recv()
        except (EOFError, OSError):
            self._process.join(1)
            return fate(self._process.exitcode)
        except Exception as error:
            return Outcome(error=as_refusal(error))

    def stop(self) -> None:
        self._process.kill()
        self._process.join()
        self.reader.close()


class LocalPool:
    def __init__(
        self,
        workers: int,
        start_method: str = "fork" if sys.platform == "linux" else "spawn",
        dense_threads: int | None = None,
    ) -> None:
        """A job that runs alone takes `dense_threads` BLAS threads once it reaches the dense matrices of the bounds."""
        self.workers = min(workers, MAX_WINDOWS_WORKERS) if sys.platform == "win32" else workers
        self.dense_threads, self.start_method = dense_threads, start_method

    def run(self, jobs: Sequence[Job[T]], deliver: Deliver[T], observer: Observer) -> None:
        context = multiprocessing.get_context(self.start_method)
        waiting, deaths = deque(range(len(jobs))), Counter[int]()
        running: list[_Worker] = []
        alone = min(self.workers, len(jobs)) == 1
        gc.freeze()  # so that no collection, here or in a fork, walks and copies the imported modules
        if self.start_method != "fork" and os.name == "posix":
            resource_tracker.ensure_running()  # it unblocks SIGINT as it starts, which the first worker would inherit

        def fill() -> None:
            while waiting and len(running) < self.workers:
                try:
                    with _interrupts_deferred():
                        running.append(_Worker(context, waiting[0], jobs[waiting[0]], alone, self.dense_threads))
                except Exception as error:
                    if running:  # there may be room once one of them ends
                        return
                    deliver(waiting[0], Outcome(error=NoVerdict(f"cannot start a worker: {error!r}")))
                waiting.popleft()

        try:
            while waiting or running:
                fill()
                ready = wait([worker.reader for worker in running], TICK_SECONDS)
                for worker in list(running):
                    if (news := worker.receive(worker.reader in ready)) is None:
                        continue
                    if isinstance(news, tuple):
                        observer.stage(worker.index, *news)
                        continue
                    worker.stop()
                    running.remove(worker)
                    if isinstance(news, str):
                        deaths[worker.index] += 1
                        if deaths[worker.index] < ATTEMPTS and news != STARVED:  # the limit would be the same
                            observer.notice(f"a worker {news}; its job starts again")
                            waiting.appendleft(worker.index)
                            continue
                        news = Outcome(error=NoVerdict(f"the worker {news}"))
                    fill()  # before the delivery, which writes a file
                    deliver(worker.index, news)
                observer.tick()
        finally:
            with _interrupts_deferred():
                for worker in running:
                    worker.stop()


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


def _work(job: Job[T], writer: Connection, alone: bool, dense_threads: int | None) -> None:
    def announce(stage: str, detail: str) -> None:
        if stage == "bounds" and dense_threads and alone:
            threadpool_limits(dense_threads)
        writer.send((stage, detail))

    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is the parent's to handle
    with suppress(OSError):
        os.dup2(2, 1)  # FLINT writes its last words to standard output, which is the parent's
    with suppress(BrokenPipeError):
        try:
            parent: Any = multiprocessing.parent_process()
            die_with_parent(parent.pid, parent.join)
            if not alone:
                threadpool_limits(1)  # for a BLAS that was loaded before the fork
            writer.send(run_job(job, announce))
        except Exception as error:  # such as a result that cannot be pickled
            writer.send(Outcome(error=as_refusal(error)))
