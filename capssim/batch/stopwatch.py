"""The time and memory of each stage."""

import sys
from time import perf_counter
from typing import NamedTuple


class StageTime(NamedTuple):
    """`peak_bytes` is the most that the process had held by the end of the stage, where the system tells."""

    stage: str
    seconds: float
    peak_bytes: int | None


def peak_memory() -> int | None:
    if sys.platform == "win32":
        return None
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)


class Stopwatch:
    """A stage that recurs adds to its earlier time."""

    def __init__(self) -> None:
        self._started = self._entered = perf_counter()
        self._stage: str | None = None
        self._times: dict[str, StageTime] = {}

    def enter(self, stage: str | None) -> None:
        now = perf_counter()
        if self._stage is not None:
            earlier = self._times[self._stage].seconds if self._stage in self._times else 0.0
            self._times[self._stage] = StageTime(self._stage, earlier + now - self._entered, peak_memory())
        self._stage, self._entered = stage, now

    def stop(self) -> tuple[float, tuple[StageTime, ...]]:
        """The whole time, and that of each stage."""
        self.enter(None)
        return self._entered - self._started, tuple(self._times.values())
