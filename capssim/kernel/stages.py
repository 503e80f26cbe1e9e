"""How a running proof tells its caller where it is."""

from collections.abc import Callable

STAGES = {
    "solve": "Pseudospectral solve",
    "refine": "Newton refinement",
    "quadrature": "Rigorous quadrature",
    "bounds": "Bounds",
    "certificate": "Certificate",
}

Progress = Callable[[str, str], None]
"""Called with a key of STAGES and a short detail as work starts. A stage recurs when a size has to grow."""


def silent(stage: str, detail: str) -> None:
    """Report nothing."""


def stage_text(stage: str, detail: str) -> str:
    return STAGES[stage] + (f": {detail}" if detail else "")
