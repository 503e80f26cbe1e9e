"""Jobs on a Dask cluster. A job and its outcome travel whole, so the workers need no shared file system."""

import logging
import uuid
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from importlib.metadata import version
from queue import Empty, SimpleQueue
from typing import Any

from ..kernel.errors import BadInput, CapssimError
from .jobs import TICK_SECONDS, Deliver, Job, Observer, Outcome, T, run_job

CONNECT_SECONDS = 5.0


class Cluster:
    def __init__(self, address: str) -> None:
        self.address = address

    def run(self, jobs: Sequence[Job[T]], deliver: Deliver[T], observer: Observer) -> None:
        # Dask calls back from threads of its own; the queue brings everything to this one.
        events: SimpleQueue[tuple[Any, ...]] = SimpleQueue()
        topic, release = f"capssim-{uuid.uuid4().hex}", version("capssim")
        with self._connection() as client:
            if not client.nthreads():
                observer.notice(f"the scheduler at {self.address} has no worker yet; waiting for one")
            client.subscribe_topic(topic, lambda event: events.put(tuple(event[1])))
            pending = {}
            for index, job in enumerate(jobs):
                key = f"{topic}-{index}"
                pending[index] = client.submit(_work, _Sealed(job), index, topic, release, key=key, priority=-index)
                pending[index].add_done_callback(lambda _, index=index: events.put((index,)))
            while pending:
                with suppress(Empty):
                    index, *stage = events.get(timeout=TICK_SECONDS)
                    if not stage:
                        deliver(index, self._outcome(pending.pop(index)))
                    elif index in pending:
                        observer.stage(index, *stage)
                observer.tick()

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
            raise BadInput(
                f"cannot reach a Dask scheduler at {self.address}: {error}. Check that `dask scheduler` is running "
                "there, and that the address has the form tcp://HOST:PORT"
            ) from None
        try:
            yield client
        finally:
            client.close()

    def _outcome(self, future: Any) -> Outcome[Any]:
        from distributed import KilledWorker

        try:
            return future.result()
        except KilledWorker:
            reason = "every worker that took the job died; they may lack memory"
        except Exception as error:
            reason = (
                f"the cluster at {self.address} failed: {type(error).__name__}: {' '.join(str(error).split())[:300]}. "
                "The scheduler must stay up, and it and every worker need this version of capssim"
            )
        return Outcome(error=CapssimError(reason))


class _Sealed:
    """Keeps Dask from searching a job's arguments for keys and collections of its own."""

    def __init__(self, job: Job[Any]) -> None:
        self.job = job


def _work(sealed: _Sealed, index: int, topic: str, release: str) -> Outcome[Any]:
    from distributed import get_worker
    from threadpoolctl import threadpool_limits

    if (own := version("capssim")) != release:
        return Outcome(error=CapssimError(f"a worker has capssim {own}, and this is {release}: install the same"))
    worker = get_worker()
    with threadpool_limits(1):
        return run_job(sealed.job, lambda stage, detail: worker.log_event(topic, (index, stage, detail)))
