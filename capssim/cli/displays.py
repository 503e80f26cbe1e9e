"""Progress on standard error: plain lines, or a live display on a terminal."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

from ..batch.tasks import Display, Result, Task
from ..kernel.stages import stage_text
from .terminal import complain, note


class PlainLines:
    """For logs and pipes. Without `stages`, there is one line for each task."""

    def __init__(self, total: int, stages: bool) -> None:
        self.total, self.stages, self.done = total, stages, 0

    def stage(self, task: Task, stage: str, detail: str) -> None:
        if self.stages:
            note(f"{task.label}: {stage_text(stage, detail)}")

    def finished(self, result: Result) -> None:
        self.done += 1
        if result.error is not None:
            complain(str(result.error))
        if self.total > 1:
            note(f"[{self.done}/{self.total}] {result.task.label}: {result.status} ({result.seconds:.2f} s)")

    def notice(self, message: str) -> None:
        note(message)

    def tick(self) -> None:
        """Plain lines do not move."""


@contextmanager
def progress_display(total: int, stages: bool = True) -> Iterator[Display]:
    if sys.stderr is not None and sys.stderr.isatty() and os.environ.get("TERM") != "dumb":
        from .live import LiveDisplay

        display = LiveDisplay(total)
        with display.bars:
            yield display
    else:
        yield PlainLines(total, stages)
