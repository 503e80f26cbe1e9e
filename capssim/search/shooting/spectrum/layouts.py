"""The cells and the barriers for a count of eigenvalues. docs/proofs/sturm.md."""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from functools import cache, cached_property
from itertools import pairwise
from math import inf, log, sqrt

import numpy as np

from ....kernel.errors import NotProved
from ....kernel.shooting.remainders import bound_of
from ....kernel.shooting.series.germs import Germ
from ....kernel.shooting.series.numbers import Unbounded
from ....kernel.shooting.spectrum.barriers import Barrier, NoBarrier, Riccati
from ....kernel.shooting.spectrum.coefficients import Linearisation
from ....kernel.shooting.spectrum.counts import Counts, Layout

MOST_CELLS, MOST_HALVINGS = 20_000, 40
MOST_OCTAVES = 100, 24  # beyond the certificate's steps: towards 0, and towards infinity
LONGEST = 0.95  # of what the kernel allows a cell
STIFFEST = 9.0  # half²·(b − λ), at which a cell's polynomials still resolve the growth
BLURRED = 2.0**34  # length²·λ, at which float64 loses what is left of b − λ near the essential spectrum
ROUNDING = 2.0**-46


class _Node:
    """A cell, with its two halves once they are asked for. Its error is ∞ if the coefficients have no bound on it."""

    def __init__(self, linearisation: Linearisation, start: Fraction, end: Fraction, depth: int = 0) -> None:
        self.linearisation, self.start, self.end, self.depth = linearisation, start, end, depth
        self.error = inf
        with suppress(NotProved):
            rows = linearisation.cell(start, end)
            mid, rad = rows.mid[:4], rows.rad[:4, 0]
            self.error, self.centres = float(rad.sum()), mid[:, 0].tolist()
            self.spreads = (np.abs(mid[:, 1:]).sum(axis=1) + rad).tolist()

    @cached_property
    def halves(self) -> tuple["_Node", "_Node"]:
        if self.depth == MOST_HALVINGS:
            raise Unbounded(f"the equation is not seen to be C¹ in u and u′ near r = {float(self.start):.4g}")
        middle, depth = (self.start + self.end) / 2, self.depth + 1
        return _Node(self.linearisation, self.start, middle, depth), _Node(self.linearisation, middle, self.end, depth)

    def _is_resolved(self, tolerance: float) -> bool:
        """What δ adds to the error is no better in shorter cells."""
        if self.error <= tolerance or self.depth > MOST_HALVINGS // 2:
            return True
        return self.error <= 4 * sum(half.error for half in self.halves)

    def leaves(self, level: float, centrifugal: int, tolerance: float) -> Iterator[tuple["_Node", float]]:
        """Each with the logarithm of how far two solutions part on it, or −∞ if they oscillate."""
        if self.error < inf:
            (a, b, inverse_square, square), spreads = self.centres, self.spreads
            beta, spread = b + centrifugal * inverse_square - level * square, spreads[1] + centrifugal * spreads[2]
            is_short = abs(a) + spreads[0] < LONGEST and spread - LONGEST < beta < STIFFEST - spread
            if is_short and self._is_resolved(tolerance):
                yield self, 2 * sqrt(a * a + 4 * beta) if a * a + 4 * beta >= 0 else -inf
                return
        for half in self.halves:
            yield from half.leaves(level, centrifugal, tolerance)


def _coefficient(germ: Germ, order: int) -> float:
    return 0.0 if germ.shift > order else float(germ.series.polynomial[order - germ.shift])


def _near_root(riccati: Riccati) -> tuple[Barrier, Barrier, float]:
    """Where A and B are bounded: barriers below and above the limit of θh/h, and the gap to the other limit."""
    a, b = _coefficient(riccati.end.A, 0), _coefficient(riccati.B, 0)
    if min(riccati.end.A.shift, riccati.B.shift) < 0 or a * a + 4 * b < 0:
        raise NoBarrier("its solutions oscillate there, or grow too fast")
    root = 0.0 if riccati.is_neumann else (a + sqrt(a * a + 4 * b)) / 2
    gap, defect = 2 * root - a, riccati.defect({0: root})
    if defect.is_zero:
        return {0: root}, {0: root}, gap
    if (rate := defect.shift + gap) <= 0:
        raise NoBarrier("its two exponents there are not seen to be real")

    def moved(change: float) -> Barrier:
        return {0: root} | {defect.shift: change + root * (defect.shift == 0)}

    step = _coefficient(defect, defect.shift) / rate
    margin = 2 * float(bound_of(riccati.defect(moved(step))).size) / rate
    margin += 2.0**-50 * (abs(step) + abs(root) * (defect.shift == 0))
    return moved(step - margin), moved(step + margin), gap


def _tail_barrier(riccati: Riccati) -> Barrier:
    """w = A/2 leaves the most room in Riccati's inequality, but for a double exponent."""
    with suppress(NoBarrier):
        riccati.from_below(barrier := _near_root(riccati)[0])
        return barrier
    barrier = {k: _coefficient(riccati.end.A, k) / 2 for k in range(min(riccati.end.A.shift, 0), 1)}
    riccati.from_below(barrier)
    return barrier


class Layouts:
    """They are made so that cutting off the ends moves an eigenvalue by far less than `width`."""

    def __init__(self, counts: Counts, width: Fraction) -> None:
        self.counts, self.matching, self._node = counts, counts.linearisation.matching, cache(self._new_node)
        self.accuracy = max(float(min(width, Fraction(1))) * 2.0**-12, ROUNDING)
        self.tolerance = max(ROUNDING, 64 * float(counts.linearisation.enclosure.delta))
        self._octaves: dict[int, int] = {}

    def _new_node(self, start: Fraction, end: Fraction) -> _Node:
        return _Node(self.counts.linearisation, start, end)

    def _origin(self, level: Fraction, degree: int) -> tuple[Barrier, Barrier, int]:
        """With the number of octaves by which the end is shortened."""
        edge, found, cause, last = self.matching.nodes[0], None, "", inf
        for octaves in range(self._octaves.get(degree, 0), MOST_OCTAVES[0], 2):
            riccati = self.counts.riccati(self.matching.origin, edge / 2**octaves, level, degree)
            try:
                below, above, gap = _near_root(riccati)
                spread = float(riccati.from_above(above) - riccati.from_below(below)) * float(riccati.end.radius)
            except NoBarrier as failure:
                cause = str(failure)
                continue
            scale = 2.0**-octaves if gap > 0 else float(riccati.end.radius)
            error = spread * scale ** (gap * float(riccati.end.power))
            if not error < last:
                break
            found, last, self._octaves[degree] = (below, above, octaves), error, octaves
            if error * (1 + abs(level)) <= self.accuracy:
                break
        if found is None:
            raise NotProved(f"the linearised operator is not shown to be bounded below near r = 0: {cause}")
        return found

    def _leaves(self, nodes: list[Fraction], level: Fraction, degree: int) -> Iterator[tuple[_Node, float]]:
        arguments = float(level / self.counts.unit), self.counts.centrifugal(degree), self.tolerance
        return (leaf for own in pairwise(nodes) for leaf in self._node(*own).leaves(*arguments))

    def __call__(self, level: Fraction, degree: int) -> Layout:
        below, above, octaves = self._origin(level, degree)
        nodes, cells, parting = self.matching.nodes, list[_Node](), 0.0
        inner, outer = (
            [nodes[0] / 2**k for k in range(octaves, 0, -1)],
            [nodes[-1] * 2**k for k in range(1, MOST_OCTAVES[1])],
        )
        needed = 4 - log(self.accuracy)
        for cell, growth in self._leaves([*inner, *nodes, *outer], level, degree):
            cells.append(cell)
            parting = max(parting + growth, 0.0) if cell.start >= nodes[0] else 0.0
            is_blurred = float(cell.end - cell.start) ** 2 * abs(float(level)) > BLURRED
            is_last = is_blurred or cell.end == outer[-1] or len(cells) == MOST_CELLS
            if cell.end >= nodes[-1] and (parting >= needed or is_last):
                with suppress(NoBarrier):
                    tail = _tail_barrier(self.counts.riccati(self.matching.tail, cell.end, level, degree))
                    return Layout(below, above, [cells[0].start, *(own.end for own in cells)], tail)
                needed = 1.25 * parting
            if is_last:
                break
        raise NotProved(f"the eigenvalues below {float(level):.6g} cannot be counted within {len(cells)} cells")
