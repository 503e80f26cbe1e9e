"""What one config asks for."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from fractions import Fraction

from ..kernel.interface.method import Posed
from ..kernel.statement.approximation import Approximation
from ..kernel.statement.subspaces import Symmetry
from .sketches import Sketch

Guess = Approximation | Fraction | Symmetry | Sketch
"""Coefficients, the rough largest value, a smaller symmetry class whose solution is the start, or a function.

A dict has one for some of the components, by name. Coefficients with no `constants` leave those to the search.
"""


@dataclass(frozen=True)
class Request:
    """A problem and the user's wishes for its proof. None leaves the choice to capssim.

    `remarks` say where the config may have been read in another way than it was meant. `lines` has the line of
    each key in its file, for a refusal that comes only in the search.
    """

    name: str
    problem: Posed
    n: int | None = None
    delta: Fraction | None = None
    method: str = "sharp"
    profile: Approximation | None = None
    guess: Guess | dict[str, Guess] | None = None
    inverse_n: int | None = None
    scale: Fraction | None = None
    precision: int | None = None
    remarks: tuple[str, ...] = field(default=(), compare=False)
    lines: Mapping[str, int] = field(default_factory=dict, compare=False)
    vortices: tuple[tuple[Fraction, Fraction], ...] = ()  # roughly where a condensate is to have them
