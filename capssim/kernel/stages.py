"""How a running proof tells its caller where it is."""

from collections.abc import Callable, Sequence
from typing import Any

STAGES = {
    "solve": "Pseudospectral solve",
    "refine": "Newton refinement",
    "quadrature": "Rigorous quadrature",
    "bounds": "Bounds",
    "certificate": "Certificate",
}

Progress = Callable[[str, str], None]
"""Called with a key of STAGES and a short detail as work starts. A stage recurs when a size has to grow."""


Spread = Callable[[Sequence[Callable[[Progress], Any]], Callable[[int, Any], None]], None]
"""Runs jobs in any order, and hands over the index and the value of each as it ends. What a job raises, it raises."""


def one_by_one(progress: Progress) -> Spread:
    def spread(jobs: Sequence[Callable[[Progress], Any]], deliver: Callable[[int, Any], None]) -> None:
        for index, job in enumerate(jobs):
            deliver(index, job(progress))

    return spread


def silent(stage: str, detail: str) -> None:
    """Report nothing."""


def stage_text(stage: str, detail: str) -> str:
    return STAGES[stage] + (f": {detail}" if detail else "")
