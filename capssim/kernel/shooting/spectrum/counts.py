"""From counts of zeros to eigenvalues. docs/proofs/sturm.md, Theorem 5."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import count as naturals
from itertools import pairwise
from math import comb
from typing import NamedTuple

from flint import arb

from ... import limits
from ...arithmetic.balls import upper, working_precision
from ...errors import BadInput, NotProved, Unsupported
from ...interface.enclosures import Interval, Spectrum
from ...statement.expression import R, of
from ...statement.families import CONDENSATE
from ...statement.problem import Statement
from ..ends import End
from ..matching import Enclosure
from ..profile import ODE
from .barriers import Barrier, Riccati
from .coefficients import BITS, Linearisation, order_of
from .zeros import shoot, transfers


@dataclass(frozen=True)
class OdeSpectrum(Spectrum):
    """With `essential`, the list is all of the spectrum below that interval, in which the essential spectrum starts.

    Eigenvalues ≤ 0 may then be missing, if it reaches below 0. `is_neumann` says that h′(0) = 0 is imposed.
    """

    essential: Interval | None = None
    is_neumann: bool = False
    is_full: bool = False

    @property
    def morse_index(self) -> int | None:
        return None if self.essential is not None and self.essential[0] < 0 else super().morse_index


class Layout(NamedTuple):
    """The cells between the `nodes` join the two ends. It decides how sharp a count is, never whether it holds."""

    below: Barrier
    above: Barrier
    nodes: Sequence[Fraction]
    tail: Barrier


class Count(NamedTuple):
    """Of the eigenvalues below a level. There is no essential spectrum below it."""

    least: int
    most: int


class Counts:
    """It keeps all the counts that it has made, for each angular degree, and reads the eigenvalues off them.

    Levels are in the problem's units. With `full`, the operator acts on all functions on ℝ^d.
    """

    def __init__(self, problem: Statement, enclosure: Enclosure, full: bool = False) -> None:
        self.linearisation = Linearisation(enclosure)
        self.unit = Fraction(1, 2) if problem.equation == CONDENSATE else Fraction(1)
        self.d = self._dimension(problem) if full else None
        self.made: dict[int, dict[Fraction, Count]] = defaultdict(dict)

    def _dimension(self, problem: Statement) -> int:
        own = self.linearisation
        if problem.d is None or not own.starts_with_value:
            raise BadInput("`full` needs the key d, and a radial profile, which starts with a value at r = 0")
        if order_of(own.origin.germ(own.a + (problem.d - 1) * of(R) ** -1)) < 0:
            raise BadInput(f"`full` needs an equation that has the Laplacian of dimension {problem.d} at r = 0")
        written = () if problem.equation == ODE else problem.reading.written.values()
        if any(symbol.axis for f in written for symbol in f.symbols("field")):
            raise Unsupported("with a first-order term, the spectrum is computed for radial perturbations only")
        if problem.equation == CONDENSATE and problem.reading.trap and problem.reading.trap.rotation:
            raise Unsupported("in a rotating trap, the spectrum is computed for radial perturbations only")
        return problem.d

    def degrees(self) -> Iterator[int]:
        return iter(range(1 if self.d is None else 2)) if self.d in (None, 1) else naturals()

    def centrifugal(self, degree: int) -> int:
        return degree * (degree + (self.d or 0) - 2)

    def multiplicity(self, degree: int) -> int:
        d = self.d or 1
        return comb(degree + d - 1, degree) - (comb(degree + d - 3, degree - 2) if degree > 1 else 0)

    def riccati(self, end: End, radius: Fraction, level: Fraction, degree: int) -> Riccati:
        own = self.linearisation.end(end, radius)
        is_neumann = own.power > 0 and not degree and self.linearisation.is_neumann
        return Riccati(own, own.B(level / self.unit, self.centrifugal(degree)), is_neumann)

    def count(self, level: Fraction, degree: int, layout: Layout) -> Count:
        matching, cells = self.linearisation.matching, [self.linearisation.cell(*own) for own in pairwise(layout.nodes)]
        origin = self.riccati(matching.origin, layout.nodes[0], level, degree)
        last = self.riccati(matching.tail, layout.nodes[-1], level, degree).from_below(layout.tail)
        with working_precision(BITS):
            matrices = transfers(cells, level / self.unit, self.centrifugal(degree)).balls().tolist()
            least, _ = shoot(matrices, origin.from_above(layout.above), arb.upper)
            zeros, slope = shoot(matrices, origin.from_below(layout.below), arb.lower)
            self.made[degree][level] = Count(least, zeros + (not slope >= last))
        return self.made[degree][level]

    def brackets(self, degree: int, level: Fraction) -> list[Interval]:
        """One for each eigenvalue below a level, at which the count must have been exact."""
        made = self.made[degree]
        if level not in made or made[level].least != made[level].most:
            raise NotProved("the eigenvalues below a level are not counted")
        if all(count.most for count in made.values()):
            raise NotProved("the eigenvalues are not bounded from below")
        return [
            (max(x for x in made if made[x].most <= k), min(x for x in made if made[x].least > k))
            for k in range(made[level].most)
        ]

    @property
    def threshold(self) -> Fraction | None:
        """The essential spectrum starts here, or lower."""
        with working_precision(BITS):
            return None if (own := self.linearisation.threshold) is None else upper(own) * self.unit

    def spectrum(self, level: Fraction, wanted: int) -> OdeSpectrum:
        """Eigenvalues rise with the degree, so none lies below the level once one degree has none."""
        found: list[Interval] = []
        for degree in self.degrees():
            if not (own := self.brackets(degree, level)):
                break
            if self.multiplicity(degree) > limits.MAX_MODES:
                raise Unsupported(f"an eigenvalue has multiplicity {self.multiplicity(degree)}, too many to list")
            found += own * self.multiplicity(degree)
        found = list(zip(sorted(low for low, _ in found), sorted(high for _, high in found), strict=True))
        count = max(wanted, sum(low <= 0 for low, _ in found) + 1)
        kind = self.linearisation.is_neumann, self.d is not None
        if len(found) >= count:
            return OdeSpectrum(found[:count], None, *kind)
        if (threshold := self.threshold) is None:
            raise NotProved(f"only {len(found)} eigenvalues could be counted")
        return OdeSpectrum(found, (level, threshold), *kind)
