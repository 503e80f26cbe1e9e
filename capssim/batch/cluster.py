"""Jobs on a Dask cluster. A job and its outcome travel whole, so the workers need no shared file system."""

import logging
import pickle
import uuid
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from queue import Empty, SimpleQueue
from time import monotonic
from typing import Any

from .. import __version__
from ..kernel.errors import BadInput, NoVerdict
from .jobs import TICK_SECONDS, Deliver, Job, Observer, Outcome, T, run_job

CONNECT_SECONDS = 5.0
CENSUS_SECONDS = 1.0  # between two counts of the workers
REMINDER_SECONDS = 60.0


class _ClusterFailed(Exception):
    """Unlike an error of the caller's `deliver` or observer, this becomes the outcome of jobs."""


class Cluster:
    def __init__(self, address: str) -> None:
        self.address, self.has_answered = address, False

    def run(self, jobs: Sequence[Job[T]], deliver: Deliver[T], observer: Observer) -> None:
        undelivered = set(range(len(jobs)))
        try:
            with self._connection() as client:
                for index, outcome in self._outcomes(client, jobs, observer):
                    undelivered.remove(index)
                    deliver(index, outcome)
        except _ClusterFailed as failure:
            for index in sorted(undelivered):
                deliver(index, Outcome(error=NoVerdict(str(failure))))

    def _outcomes(self, client: Any, jobs: Sequence[Job[T]], observer: Observer) -> Iterator[tuple[int, Outcome[T]]]:
        from distributed.protocol.pickle import dumps

        # Dask calls back from threads of its own; the queue brings everything to this one.
        events: SimpleQueue[tuple[Any, ...]] = SimpleQueue()
        topic = f"capssim-{uuid.uuid4().hex}"
        pending: dict[int, Any] = {}
        inspect, work = _remote_functions(__version__)

        def await_result(index: int) -> None:
            pending[index].add_done_callback(lambda _: events.put((index,)))

        with self._failing():
            for worker, fault in client.run(inspect, on_error="ignore").items():
                if fault:
                    raise _ClusterFailed(f"the worker at {worker} {fault}")
            client.subscribe_topic(topic, lambda event: events.put(tuple(event[1])))
            for index, job in enumerate(jobs):
                # As bytes, which Dask does not search for keys of its own, and which the scheduler need not understand.
                key = f"{topic}-{index}"
                pending[index] = client.submit(work, dumps(job), index, topic, key=key, priority=-index)
                await_result(index)
        next_census = next_notice = 0.0
        while pending:
            with suppress(Empty):
                index, *stage = events.get(timeout=TICK_SECONDS)
                if stage:
                    if index in pending:
                        observer.stage(index, *stage)
                elif pending[index].done():
                    yield index, self._outcome(pending.pop(index))
                else:  # the result was lost with its worker
                    await_result(index)
            if pending and events.empty() and monotonic() >= next_census:
                with self._failing():
                    has_workers = bool(client.nthreads())
                next_census = monotonic() + CENSUS_SECONDS
                if has_workers:
                    next_notice = 0.0
                elif monotonic() >= next_notice:
                    observer.notice(
                        f"the scheduler at {self.address} has no worker; waiting for one, with {len(pending)} of "
                        f"{len(jobs)} jobs to go. Start `dask worker`, or stop with Ctrl-C"
                    )
                    next_notice = monotonic() + REMINDER_SECONDS
            observer.tick()

    @contextmanager
    def _failing(self) -> Iterator[None]:
        from distributed import KilledWorker

        try:
            yield
        except _ClusterFailed:
            raise
        except KilledWorker:
            raise _ClusterFailed("every worker that took the job died, perhaps for lack of memory") from None
        except Exception as error:
            raise _ClusterFailed(
                f"the cluster at {self.address} failed: {type(error).__name__}: {' '.join(str(error).split())[:300]}. "
                "The scheduler must stay up, and every worker needs this version of capssim"
            ) from None

    @contextmanager
    def _connection(self) -> Iterator[Any]:
        try:
            from distributed import Client
        except ImportError:
            raise BadInput(
                "--scheduler needs the optional extra `dask`: in a capssim checkout, run `pip install '.[dask]'`"
            ) from None
        if not self.address.strip():  # Dask would start a cluster of its own
            raise BadInput("--scheduler: expected an address such as tcp://HOST:8786")
        # Dask logs tracebacks for failures that are reported here in a line.
        logging.getLogger("distributed.client").setLevel(logging.CRITICAL)
        try:
            client = Client(self.address, timeout=CONNECT_SECONDS, set_as_default=False)
        except Exception as error:  # which one depends on the protocol and on what is wrong with the address
            if self.has_answered:  # so the address is right
                raise _ClusterFailed(f"the scheduler at {self.address} no longer answers. It must stay up") from None
            raise BadInput(
                f"cannot reach a Dask scheduler at {self.address}: {error}. Check that `dask scheduler` is running "
                "there, and that the address has the form tcp://HOST:PORT"
            ) from None
        self.has_answered = True
        try:
            yield client
        finally:
            client.close()

    def _outcome(self, future: Any) -> Outcome[Any]:
        try:
            with self._failing():
                return future.result()
        except _ClusterFailed as failure:
            return Outcome(error=NoVerdict(str(failure)))


def _remote_functions(release: str) -> tuple[Callable[[], str], Callable[[bytes, int, str], Outcome[Any]]]:
    """Nested, so that they travel as code. Dask waits for ever on a worker that cannot unpickle its task."""

    def inspect() -> str:
        """What makes this worker unfit, if anything."""
        from importlib import import_module

        try:
            import_module("capssim.storage.checking")
            own = import_module("capssim").__version__
        except Exception as error:
            return f"cannot import capssim: {error}"
        return "" if own == release else f"has capssim {own}, and this is {release}: install the same"

    def work(job: bytes, index: int, topic: str) -> Any:
        from importlib import import_module

        if fault := inspect():  # it may have joined after the inspection
            raise RuntimeError(f"a worker {fault}")
        return import_module("capssim.batch.cluster").run_on_worker(job, index, topic)

    return inspect, work


def run_on_worker(job: bytes, index: int, topic: str) -> Outcome[Any]:
    from distributed import get_worker
    from threadpoolctl import threadpool_limits

    worker = get_worker()

    def announce(stage: str, detail: str) -> None:
        # Dask cannot stop a running task, so one whose client has gone stops itself.
        task = worker.state.tasks.get(f"{topic}-{index}")
        if task is not None and task.state == "cancelled":
            raise NoVerdict("the job was cancelled")
        worker.log_event(topic, (index, stage, detail))

    unpickled = pickle.loads(job)  # first, since it may load a BLAS
    with threadpool_limits(1):
        return run_job(unpickled, announce)
