"""Progress on a terminal: a row for each stage of a single task, or for each running task of many."""

import sys

from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TaskID, TextColumn, TimeElapsedColumn
from rich.table import Column

from ..batch.tasks import Result, Task
from ..kernel.stages import stage_text
from ..reports.characters import encodable, printable
from .terminal import encoding_of


def _safe(text: str) -> str:
    return encodable(printable(text), encoding_of(sys.stderr))


class LiveDisplay:
    def __init__(self, total: int) -> None:
        self.total, self.done = total, 0
        console = Console(stderr=True, markup=False, emoji=False, highlight=False)
        ascii_only = console.options.ascii_only
        self.bars = Progress(
            SpinnerColumn("line" if ascii_only else "dots", finished_text="+" if ascii_only else "✓"),
            TimeElapsedColumn(),
            *([BarColumn(10)] if total > 1 else []),
            TextColumn("{task.description}", markup=False, table_column=Column(no_wrap=True, overflow="crop", ratio=1)),
            console=console,
            expand=True,
            transient=total > 1,
            # The pool forks, which is safe only while this process has no other thread; it calls `tick` instead.
            auto_refresh=False,
            redirect_stdout=False,
            redirect_stderr=False,
        )
        self.overall = self.bars.add_task(f"0/{total}", total=total, visible=total > 1)
        self.rows: dict[int, TaskID] = {}

    def stage(self, task: Task, stage: str, detail: str) -> None:
        text = _safe(stage_text(stage, detail) if self.total == 1 else f"{task.label}: {stage_text(stage, detail)}")
        if self.total > 1 and id(task) in self.rows:
            self.bars.update(self.rows[id(task)], description=text, refresh=True)
        else:
            self._close_row(task)
            self.rows[id(task)] = self.bars.add_task(text, total=None)

    def finished(self, result: Result) -> None:
        self.done += 1
        self._close_row(result.task, failed=result.error is not None)
        self.bars.update(self.overall, completed=self.done, description=f"{self.done}/{self.total}", refresh=True)
        if result.error is not None:
            self.bars.console.print(_safe(f"error: {result.error}"), style="red", soft_wrap=True)

    def notice(self, message: str) -> None:
        self.bars.console.print(_safe(message), soft_wrap=True)

    def tick(self) -> None:
        self.bars.refresh()

    def _close_row(self, task: Task, failed: bool = False) -> None:
        if (row := self.rows.pop(id(task), None)) is None:
            return
        if self.total > 1 or failed:
            self.bars.remove_task(row)
        else:
            self.bars.update(row, total=1, completed=1)
