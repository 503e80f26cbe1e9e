"""What every executor shares: a job, how it is run, and what comes back. All of it can be pickled; a ball cannot."""

import errno
import traceback
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Generic, Protocol, TypeVar

from ..kernel.errors import CapssimError, NoVerdict
from ..kernel.stages import Progress, Spread, one_by_one
from .stopwatch import StageTime, Stopwatch

T = TypeVar("T")
Job = Callable[[Progress], T]
TICK_SECONDS = 0.1


@dataclass(frozen=True)
class Outcome(Generic[T]):
    """A value, or the reason why there is none."""

    value: T | None = None
    error: CapssimError | None = None
    seconds: float = 0.0
    stages: tuple[StageTime, ...] = ()


class Observer(Protocol):
    """Hears of the jobs as they run, always in the caller's thread. Jobs are known by their index."""

    def stage(self, index: int, stage: str, detail: str) -> None: ...

    def notice(self, message: str) -> None: ...

    def tick(self) -> None:
        """A moment has passed."""


Deliver = Callable[[int, Outcome[T]], None]


class Executor(Protocol):
    def run(self, jobs: Sequence[Job[T]], deliver: Deliver[T], observer: Observer) -> None:
        """Start the jobs in order, and deliver one outcome for each as soon as it is known."""


@dataclass(frozen=True)
class Leader(Generic[T]):
    """Work that stays in the caller's process, and hands jobs of its own to the executor."""

    lead: Callable[[Progress, Spread], T]


def run_here(job: Job[T] | Leader[T], progress: Progress) -> T:
    """In this process. What the job raises, it raises."""
    return job.lead(progress, one_by_one(progress)) if isinstance(job, Leader) else job(progress)


class Quiet(Observer):
    """Hears nothing."""

    def stage(self, index: int, stage: str, detail: str) -> None:
        pass

    def notice(self, message: str) -> None:
        pass

    def tick(self) -> None:
        pass


def spread_over(executor: Executor, observer: Observer) -> Spread:
    def spread(jobs: Sequence[Job[Any]], deliver: Callable[[int, Any], None]) -> None:
        def unwrap(index: int, outcome: Outcome[Any]) -> None:
            if outcome.error is not None:
                raise outcome.error
            deliver(index, outcome.value)

        executor.run(jobs, unwrap, observer)

    return spread


def as_refusal(error: Exception) -> CapssimError:
    """Any failure as a message for the user. Only what capssim raised on purpose can be a verdict."""
    if isinstance(error, CapssimError):
        return error
    if isinstance(error, MemoryError) or (isinstance(error, OSError) and error.errno == errno.ENOMEM):
        return NoVerdict("out of memory: allow more, or run fewer jobs at once")
    if isinstance(error, ImportError):  # the last line, since numpy puts a page of advice before the cause
        cause = str(error).strip().rpartition("\n")[2]
        return NoVerdict(f"cannot load a library, for lack of memory or because it is not installed whole: {cause}")
    frames = traceback.extract_tb(error.__traceback__)[-1:]
    place = "".join(f" at {Path(frame.filename).name}:{frame.lineno}" for frame in frames)
    return NoVerdict(f"internal error{place}: {type(error).__name__}: {error}")


def run_job(job: Job[T], progress: Progress) -> Outcome[T]:
    """A failure is an outcome like any other, so that it costs no other job its result."""
    stopwatch = Stopwatch()

    def timed(stage: str, detail: str) -> None:
        stopwatch.enter(stage)
        progress(stage, detail)

    try:
        value, refusal = job(timed), None
    except Exception as error:
        # The traceback would keep a failed proof's matrices alive.
        value, refusal = None, as_refusal(error).with_traceback(None)
    return Outcome(value, refusal, *stopwatch.stop())
