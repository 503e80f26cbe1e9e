"""Keeps a dying library from speaking for capssim.

For lack of memory, OpenBLAS exits with status 1, which would read as "not valid", and FLINT writes to standard output
and aborts. Python can catch neither. So the command goes on in a fork, and the first process reports how that ended.
"""

import mmap
import os
import select
import signal
import sys
from contextlib import suppress
from typing import NoReturn

from ..batch.children import STARVED, StarvationWatch, die_with_parent, fate
from ..kernel.errors import NoVerdict
from .terminal import complain

_NO_STATUS = 255
_WATCH_SECONDS = 0.5


def reserve_standard_output() -> None:
    """From now on only `sys.stdout` reaches it. What a library writes there goes to standard error."""
    if (old := sys.__stdout__) is None or sys.stderr is None or sys.stdout is not old:
        return
    with suppress(OSError):
        old.flush()
        sys.stdout = open(os.dup(1), "w", encoding=old.encoding, errors=old.errors)  # noqa: SIM115
        os.dup2(2, 1)


class Supervisor:
    def __init__(self) -> None:
        self._status = mmap.mmap(-1, 1)  # shared with the fork
        self.conclude(_NO_STATUS)

    def conclude(self, status: int) -> None:
        """The command has ended on purpose, with this status."""
        self._status[0] = status

    def start(self) -> None:
        """Returns in the fork only. Other systems than Linux cannot fork safely, and go unsupervised."""
        if sys.platform != "linux":
            return
        parent, (ended, alive) = os.getpid(), os.pipe()
        interruptible = signal.getsignal(signal.SIGINT) is signal.default_int_handler
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        try:
            child = os.fork()
            if interruptible:
                signal.signal(signal.SIGINT, (lambda *_: _pass_on_interrupt(child)) if child else _interrupt_once)
        finally:
            signal.pthread_sigmask(signal.SIG_SETMASK, mask)
        os.close(alive if child else ended)
        if child:
            self._supervise(child, ended)
        die_with_parent(parent)

    def _supervise(self, child: int, ended: int) -> NoReturn:
        watch, starved = StarvationWatch(child), False
        while not starved and not select.select([ended], [], [], _WATCH_SECONDS)[0]:
            if starved := watch.starved():
                os.kill(child, signal.SIGKILL)
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        exit_code = None
        with suppress(ChildProcessError):  # if whoever started capssim ignores SIGCHLD
            exit_code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
        if self._status[0] == _NO_STATUS:
            complain(f"no verdict: the computation {STARVED if starved else fate(exit_code)}")
            self.conclude(NoVerdict.exit_status)
        os._exit(self._status[0])  # the fork has run the exit handlers


def _pass_on_interrupt(child: int) -> None:
    with suppress(ProcessLookupError):
        os.kill(child, signal.SIGINT)


def _interrupt_once(*_: object) -> NoReturn:
    """Ctrl-C comes twice: from the terminal, and from the supervisor."""
    signal.signal(signal.SIGINT, lambda *_: None)
    raise KeyboardInterrupt
