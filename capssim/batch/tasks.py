"""A batch of proofs or verifications. Workers compute; only this process reads and writes files."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Protocol

from ..inputs.entries import located
from ..kernel.errors import BadInput, CapssimError, NoVerdict
from ..kernel.stages import Progress
from ..storage.certificate_files import save
from ..storage.checking import Checked
from ..storage.saved_segments import SavedSegments
from .jobs import Executor, Job, Leader, Observer, Outcome, as_refusal, run_job, spread_over
from .stopwatch import StageTime


@dataclass(frozen=True)
class Task:
    """`job` is a refusal if the input was bad. `label` names the input, and `verdict` is what success is called.

    The lines of `preface` are shown before any job starts. `lines` has the line of each key of a config.
    """

    label: str
    job: Job[Checked] | Leader[Checked] | CapssimError
    verdict: str
    destination: Path | None = None
    cost: int = 0
    preface: Sequence[str] = ()
    lines: Mapping[str, int] = field(default_factory=dict, compare=False)


def refused_task(label: str, error: Exception, verdict: str) -> Task:
    """A task whose input could not be read. A refusal names its input already, and any other failure does not."""
    refusal = error if isinstance(error, CapssimError) else NoVerdict(f"{label}: no verdict: {as_refusal(error)}")
    return Task(label, refusal, verdict)


@dataclass(frozen=True)
class Result:
    """Either `checked` or `error` is set. The error's message names the input."""

    task: Task
    checked: Checked | None
    error: CapssimError | None
    seconds: float = 0.0
    stages: tuple[StageTime, ...] = ()

    @property
    def exit_status(self) -> int:
        return 0 if self.error is None else self.error.exit_status

    @property
    def status(self) -> str:
        if self.checked is not None:
            return "reused" if self.checked.reused else self.task.verdict
        return {1: f"not {self.task.verdict}", 2: "bad input", 3: "no verdict"}[self.exit_status]


class Display(Protocol):
    """Hears of the tasks as they run."""

    def stage(self, task: Task, stage: str, detail: str) -> None: ...

    def finished(self, result: Result) -> None: ...

    def notice(self, message: str) -> None: ...

    def tick(self) -> None: ...


class NoDisplay(Display):
    """Shows nothing."""

    def stage(self, task: Task, stage: str, detail: str) -> None:
        pass

    def finished(self, result: Result) -> None:
        pass

    def notice(self, message: str) -> None:
        pass

    def tick(self) -> None:
        pass


@dataclass
class _Relay(Observer):
    """Tells a display which task a job's index stands for."""

    tasks: Sequence[Task]
    display: Display

    def stage(self, index: int, stage: str, detail: str) -> None:
        self.display.stage(self.tasks[index], stage, detail)

    def notice(self, message: str) -> None:
        self.display.notice(message)

    def tick(self) -> None:
        self.display.tick()


def run_tasks(tasks: Sequence[Task], executor: Executor, display: Display) -> list[Result]:
    """One result for each task, in order. A certificate is written as soon as it arrives."""
    results: dict[int, Result] = {}

    def record(position: int, result: Result) -> None:
        results[position] = result
        display.finished(result)

    for task in tasks:
        for line in task.preface:
            display.notice(f"{task.label}: {line}")
    jobs: dict[int, Callable[[Progress], Checked]] = {}
    # The dearest first, so that no core is left with a long job at the end.
    for position, task in sorted(enumerate(tasks), key=lambda item: -item[1].cost):
        if isinstance(task.job, CapssimError):
            record(position, Result(task, None, task.job))
        elif not isinstance(task.job, Leader):
            jobs[position] = task.job
    positions = list(jobs)

    def deliver(index: int, outcome: Outcome[Checked]) -> None:
        record(positions[index], _conclude(tasks[positions[index]], outcome, display))

    if jobs:
        executor.run(list(jobs.values()), deliver, _Relay([tasks[position] for position in positions], display))
    for position, task in enumerate(tasks):
        if isinstance(task.job, Leader):
            record(position, _conclude(task, _led(task, task.job, executor, display), display))
    return [results[position] for position in range(len(tasks))]


@dataclass
class _Follower(_Relay):
    """All of a leader's jobs belong to its one task."""

    progress: Progress

    def stage(self, index: int, stage: str, detail: str) -> None:
        self.progress(stage, detail)


def _led(task: Task, leader: Leader[Checked], executor: Executor, display: Display) -> Outcome[Checked]:
    def job(progress: Progress) -> Checked:
        return leader.lead(progress, spread_over(executor, _Follower([task], display, progress)))

    return run_job(job, partial(display.stage, task))


def write_certificate(job: object, checked: Checked, destination: Path, progress: Progress) -> None:
    """What a leader has saved on the way is then needless."""
    progress("certificate", str(destination))
    save(checked.certificate, destination)
    if isinstance(job, Leader):
        SavedSegments(destination).discard()


def _conclude(task: Task, outcome: Outcome[Checked], display: Display) -> Result:
    checked, destination = outcome.value, task.destination
    result = Result(task, checked, outcome.error, outcome.seconds, outcome.stages)
    if checked is not None and destination is not None and not checked.reused:
        write = partial(write_certificate, task.job, checked, destination)
        written = run_job(write, lambda stage, detail: display.stage(task, stage, detail))
        result = Result(task, checked, written.error, result.seconds + written.seconds, result.stages + written.stages)
    if result.error is None:
        return result
    failed = replace(result, checked=None)
    if isinstance(error := result.error, BadInput):
        return replace(failed, error=located(str(error), task.label, task.lines.get(error.key or ""), error.key))
    return replace(failed, error=type(error)(f"{task.label}: {failed.status}: {error}"))
