"""Keeps a child process from outliving its parent or hanging, and words how it ended."""

import os
import signal
import sys
import threading
from collections.abc import Callable
from pathlib import Path
from time import monotonic
from typing import NamedTuple

from .resources import memory_is_limited

STARVED = "ran out of memory, and was stopped as it kept asking for more"
STARVED_SECONDS = 3.0
_PR_SET_PDEATHSIG = 1


def fate(exit_code: int | None) -> str:
    cause = f"was killed by signal {-exit_code}" if exit_code and exit_code < 0 else f"died with status {exit_code}"
    return f"{cause}, perhaps for lack of memory"


def die_with_parent(parent: int, wait_for_its_end: Callable[[], object] | None = None) -> None:
    """Even if the parent is killed outright. Only Linux does without `wait_for_its_end`."""
    if sys.platform == "linux":  # a thread would cost 70 MB of address space, and wait for FLINT to return
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))
        if os.getppid() != parent:
            os._exit(1)
    elif wait_for_its_end is not None:
        threading.Thread(target=lambda: (wait_for_its_end(), os._exit(1)), daemon=True).start()


class _Usage(NamedTuple):
    memory: tuple[int, int]  # page faults and address space
    user_ticks: int
    system_ticks: int


class StarvationWatch:
    """Some releases of OpenBLAS retry a failed allocation for ever. This tells that loop from a computation.

    The loop gains no memory and spends its time in system calls, which a computation hardly makes.
    """

    def __init__(self, pid: int) -> None:
        self._path = Path(f"/proc/{pid}/stat") if memory_is_limited() else None
        self._since, self._usage = monotonic(), self._read()

    def starved(self) -> bool:
        if monotonic() - self._since < STARVED_SECONDS:
            return False
        before, now = self._usage, self._read()
        self._since, self._usage = monotonic(), now
        if before is None or now is None or now.memory != before.memory:
            return False
        user, system = now.user_ticks - before.user_ticks, now.system_ticks - before.system_ticks
        return system > max(user / 2, 10)

    def _read(self) -> _Usage | None:
        if self._path is None:
            return None
        try:
            fields = self._path.read_bytes().rpartition(b")")[2].split()  # from the third in proc(5)
        except OSError:
            return None
        return _Usage((int(fields[7]), int(fields[20])), int(fields[11]), int(fields[12]))
