"""The cores and memory that this process may use."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager

# Each BLAS reads one of these as it loads. For macOS's Accelerate there is no other way to set a limit.
THREAD_VARIABLES = (
    "OPENBLAS_NUM_THREADS",
    "GOTO_NUM_THREADS",
    "OMP_NUM_THREADS",
    "MKL_NUM_THREADS",
    "BLIS_NUM_THREADS",
    "VECLIB_MAXIMUM_THREADS",
)


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1


def allowed_threads() -> int:
    """One for each core, within every limit in the environment."""
    # OpenMP takes a list, with the outermost level first.
    values = (os.environ.get(name, "").partition(",")[0].strip() for name in THREAD_VARIABLES)
    return min([available_cores(), *(int(value) for value in values if value.isdecimal() and int(value))])


@contextmanager
def one_thread_for_children() -> Iterator[None]:
    before = {name: os.environ[name] for name in THREAD_VARIABLES if name in os.environ}
    os.environ.update(dict.fromkeys(THREAD_VARIABLES, "1"))
    try:
        yield
    finally:
        for name in THREAD_VARIABLES:
            del os.environ[name]
        os.environ.update(before)


def memory_is_limited() -> bool:
    """Whether `ulimit -v` or `ulimit -d` is set, as batch systems often do. An allocation can then fail."""
    if sys.platform != "linux":
        return False
    import resource

    kinds = resource.RLIMIT_AS, resource.RLIMIT_DATA
    return any(resource.getrlimit(kind)[0] != resource.RLIM_INFINITY for kind in kinds)
