"""One number for each kind of row of F = (the equations, the constraints)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from flint import arb


@dataclass(frozen=True)
class RowBounds:
    """The equations count together, in L². Each constraint counts alone, because its scale is arbitrary."""

    equations: arb
    constraints: Sequence[arb]

    def __iter__(self) -> Iterator[arb]:
        return iter([self.equations, *self.constraints])
