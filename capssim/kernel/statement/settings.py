"""The sizes of a proof."""

from dataclasses import dataclass

from .. import limits
from ..errors import BadInput

METHODS = ("sharp", "paper")


@dataclass(frozen=True)
class Settings:
    """They decide how sharp the bounds are, never whether they hold."""

    inverse_n: int
    precision: int
    method: str = "sharp"

    def __post_init__(self) -> None:
        if not 0 <= self.inverse_n <= limits.MAX_INVERSE_N:
            raise BadInput(f"expected inverse_n from 0 to {limits.MAX_INVERSE_N}", "inverse_n")
        if not limits.MIN_PRECISION <= self.precision <= limits.MAX_PRECISION:
            raise BadInput(
                f"expected a precision from {limits.MIN_PRECISION} to {limits.MAX_PRECISION} bits", "precision"
            )
        if self.method not in METHODS:
            raise BadInput(f"expected the method {' or '.join(METHODS)}", "method")
