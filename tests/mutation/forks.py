"""Tasks in forked processes, so that a mutant changes no file and outlives no task."""

import json
import os
import resource
import sys
import traceback
from collections.abc import Callable, Iterable, Iterator
from tempfile import TemporaryFile

MEMORY_BYTES = 4 * 2**30


def in_forks(tasks: Iterable[tuple[object, Callable]], jobs: int) -> Iterator[tuple[object, object]]:
    """(label, result) as each task ends. A task ends by calling its argument; one that crashes gives None."""
    running = {}

    def reap() -> tuple[object, object]:
        label, channel = running.pop(os.wait()[0])
        with channel:
            channel.seek(0)
            return label, json.loads(channel.read() or "null")

    for label, task in tasks:
        channel = TemporaryFile("w+")  # noqa: SIM115
        if not (pid := os.fork()):
            _child(task, channel)
        running[pid] = label, channel
        if len(running) >= jobs:
            yield reap()
    while running:
        yield reap()


def _child(task: Callable, channel) -> None:
    def finish(result: object) -> None:
        json.dump(result, channel)
        channel.flush()
        os._exit(0)

    try:
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        if sys.platform == "linux":
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
        for stream in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        task(finish)
    except Exception:
        finish({"error": traceback.format_exc()})
    finally:
        os._exit(1)
