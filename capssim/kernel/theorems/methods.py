"""The kernel's one table of methods."""

from ..errors import BadInput
from ..interface.method import Method

NAMES = ("sharp", "paper", "panels", "ode")


def method_named(name: str) -> Method:
    """A method is imported when it is asked for, so that a verification runs no code of another."""
    match name:
        case "sharp" | "paper":
            from ..spectral.moments.method import METHOD
        case "panels":
            from ..spectral.panels.method import METHOD
        case "ode":
            from ..shooting.method import METHOD
        case _:
            raise BadInput(f"expected the method {' or '.join(NAMES)}", "method")
    return METHOD
