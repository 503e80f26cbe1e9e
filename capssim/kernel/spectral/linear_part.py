"""The linear part of a system: its finite block, the first eigenvalue beyond, and its norm. docs/proofs/traps.md.

It is H, or in a trap that is not round an operator M that commutes with H and is at least H. So ‖Hφ‖ ≤ ‖Mφ‖, and every
bound in terms of ‖Hφ‖, such as those of constants.py, holds for both.
"""

from abc import ABC, abstractmethod
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

import numpy as np
from flint import arb

from ..arithmetic.balls import ball, largest, total, upper, working_precision
from ..arithmetic.float_balls import FloatBalls
from ..arithmetic.norms import identity
from ..errors import BadInput, NotProved
from ..statement.approximation import Approximation, Mode
from ..statement.subspaces import Basis, Harmonic
from ..statement.system import System
from ..statement.traps import PARTS, Trap
from .profile import image_norm
from .trap_matrix import TrapMatrix

GUARD_BITS = 64
_OFF_TIES = 2.0**-10 * 0.7071  # so that rounding does not decide whether P holds an eigenvalue such as 12

_Place = tuple[str, Harmonic, int]
"""A component, a harmonic and a radial index."""


class Modes(NamedTuple):
    """Orthonormal eigenfunctions of M̂, each in one level of H, and their coefficients in the basis of one component.

    The two parts of a complex ψ share theirs, and so have the same `owner`.
    """

    owner: str
    vectors: FloatBalls  # the basis × these functions
    eigenvalues: list[Fraction]
    levels: list[Fraction]  # their eigenvalues of H


@dataclass(frozen=True)
class FiniteBlock:
    """P is the span of the `bases`, or if there are `modes` of those. They diagonalise an operator M̂ ≥ H.

    M̂ commutes with H, and is at least `next_eigenvalue` beyond P. `defect` bounds ‖(M̂ − M)M⁻¹‖.
    """

    bases: dict[str, Basis]
    next_eigenvalue: Fraction
    modes: Mapping[str, Modes] = field(default_factory=dict)
    defect: arb = field(default_factory=arb)


class LinearPart(ABC):
    def __init__(self, system: System) -> None:
        self.system, self.classes = system, system.classes

    @property
    def lowest_eigenvalue(self) -> Fraction:
        """A lower bound, which H attains."""
        return self.system.lowest_eigenvalue

    def top(self, levels: int) -> Fraction:
        """No function of the bases with this many levels has a larger eigenvalue of H."""
        return max(own.lowest_eigenvalue for own in self.classes.values()) + levels

    def next_level(self, levels: int) -> Fraction:
        """The least eigenvalue of H beyond those bases."""
        return min(own.next_eigenvalue(levels) for own in self.classes.values())

    @abstractmethod
    def block(self, levels: int, last_degree: int | None = None) -> FiniteBlock:
        """P holds the eigenvalues up to `levels` above the lowest of each class."""

    @abstractmethod
    def norms(self, u: Approximation, precision: int) -> dict[str, arb]:
        """Balls around the norm in L² of each component of the image of ū."""


class Round(LinearPart):
    """H, which the basis diagonalises."""

    def block(self, levels: int, last_degree: int | None = None) -> FiniteBlock:
        return FiniteBlock(
            {n: own.basis(levels, last_degree) for n, own in self.classes.items()}, self.next_level(levels)
        )

    def norms(self, u: Approximation, precision: int) -> dict[str, arb]:
        pairs = zip(self.classes.items(), u.components, strict=True)
        return {name: image_norm(subspace, [(own, 1)], precision) for (name, subspace), own in pairs}


class _Level(NamedTuple):
    """The eigenfunctions of M̂ in one level, by their coefficients at these places."""

    places: list[_Place]
    vectors: FloatBalls
    eigenvalues: np.ndarray
    defect: arb


def _diagonalised(matrix: FloatBalls, level: Fraction) -> tuple[FloatBalls, np.ndarray, arb]:
    """Balls around an orthogonal V̂, a diagonal D ≥ level, and a bound on ‖V̂DV̂ᵀ − matrix‖/level."""
    approx_values, approx_vectors = np.linalg.eigh(matrix.mid)
    values, vectors = np.maximum(approx_values, float(level)), FloatBalls.exact(approx_vectors)
    if not (skew := (vectors.T @ vectors - identity(len(values))).frobenius()) < 1:
        raise NotProved("the eigenvectors of the trap could not be verified")
    vectors = vectors.widened(skew)  # now they hold V̂ = V(VᵀV)^{−1/2}
    distance = (vectors * FloatBalls.exact(values) - matrix @ vectors).frobenius()
    return vectors, values, distance / ball(level)


class Stretched(LinearPart):
    """M, for a trap that is not round. It keeps each level, where LAPACK proposes its eigenvectors."""

    def __init__(self, system: System, trap: Trap) -> None:
        super().__init__(system)
        self.trap = trap

    def _members(self, places: list[_Place]) -> FloatBalls:
        """Orthonormal columns that span the class at these places. Only a lattice ties two of them together."""
        if (lattice := self.trap.lattice) is None:
            return identity(len(places))
        columns = []
        for name, (l, _), m in places:
            for sign in lattice.signs(l) if name == PARTS[0] else ():
                share = arb(2 if l else 1).rsqrt()
                entries = {(PARTS[0], Harmonic(l), m): share, (PARTS[1], Harmonic(l, -1), m): sign * share}
                columns.append([entries.get(place, arb(0)) for place in places])
        return FloatBalls.enclose(columns).T

    def _levels(self, matrix: TrapMatrix, bases: Mapping[str, Basis]) -> Iterator[tuple[Fraction, _Level]]:
        """The bases must hold whole levels."""
        columns: dict[int, dict[_Place, list[tuple[_Place, arb]]]] = defaultdict(dict)
        for name, basis in bases.items():
            for harmonic, count in basis.items():
                links = list(matrix.links(name, harmonic, count, Fraction(1)))
                for m in range(count):
                    column = [((x.name, x.harmonic, m + x.step), x.entries[m]) for x in links if m + x.step >= 0]
                    columns[harmonic.l + 2 * m][name, harmonic, m] = column
        for degree, own in sorted(columns.items()):
            rows, entries = {place: i for i, place in enumerate(own)}, defaultdict[tuple[int, int], arb](arb)
            for j, column in enumerate(own.values()):
                for place, entry in column:
                    entries[rows[place], j] += entry
            values, (mid, rad) = FloatBalls.enclose(list(entries.values())), np.zeros((2, len(own), len(own)))
            mid[*zip(*entries, strict=True)], rad[*zip(*entries, strict=True)] = values.mid, values.rad
            level, members = Fraction(self.system.d + degree, 2), self._members(list(own))
            vectors, eigenvalues, defect = _diagonalised(members.T @ FloatBalls(mid, rad) @ members, level)
            yield level, _Level(list(own), members @ vectors, eigenvalues, defect)

    def _modes(self, bases: Mapping[str, Basis], levels: int) -> FiniteBlock:
        """For one real component, or for both parts of ψ. P holds the lowest eigenfunction at least."""
        owner, found = next(iter(bases)), dict(self._levels(TrapMatrix(self.trap), bases))
        every = np.concatenate([level.eigenvalues for level in found.values()])
        top = max(float(self.classes[owner].lowest_eigenvalue + levels), every.min()) + _OFF_TIES
        places = [(name, h, m) for name, basis in bases.items() for h, count in basis.items() for m in range(count)]
        rows, (mid, rad) = {place: i for i, place in enumerate(places)}, np.zeros((2, len(places), sum(every <= top)))
        own_levels: list[Fraction] = []
        for level, own in found.items():
            kept = own.vectors[:, own.eigenvalues <= top]
            at = [rows[place] for place in own.places], slice(len(own_levels), len(own_levels) + kept.mid.shape[1])
            mid[at], rad[at] = kept.mid, kept.rad
            own_levels += [level] * kept.mid.shape[1]
        eigenvalues, names = list(map(Fraction, every[every <= top].tolist())), np.array([name for name, *_ in places])
        modes = {name: Modes(owner, FloatBalls(mid, rad)[names == name], eigenvalues, own_levels) for name in bases}
        beyond = min([self.next_level(levels), *map(Fraction, every[every > top].tolist())])
        return FiniteBlock(dict(bases), beyond, modes, largest(level.defect for level in found.values()))

    def block(self, levels: int, last_degree: int | None = None) -> FiniteBlock:
        assert last_degree is None  # admissible.py refuses it
        bases = {name: own.basis(levels) for name, own in self.classes.items()}
        if not all(bases.values()):
            raise BadInput("inverse_n is too small to hold a mode of each component", "inverse_n")
        groups = [bases] if self.trap.lattice else [{name: basis} for name, basis in bases.items()]
        blocks = [self._modes(group, levels) for group in groups]
        modes = {name: own for block in blocks for name, own in block.modes.items()}
        return FiniteBlock(bases, min(b.next_eigenvalue for b in blocks), modes, largest(b.defect for b in blocks))

    def _image(self, u: Approximation) -> dict[str, dict[Mode, arb]]:
        """The coefficients of Mū, at the scale of ū and at the working precision."""
        columns: dict[tuple[str, Harmonic], dict[int, Fraction]] = defaultdict(dict)
        for name, own in zip(self.classes, u.components, strict=True):
            for mode, c in own.coefficients.items():
                columns[name, mode.harmonic][mode.m] = c
        sums: dict[tuple[str, Harmonic], dict[int, arb]] = defaultdict(lambda: defaultdict(arb))
        matrix = TrapMatrix(self.trap)
        for (name, harmonic), column in columns.items():
            values = np.array([ball(column.get(m, 0)) for m in range(max(column) + 1)])
            for link in matrix.links(name, harmonic, len(values), u.scale):
                target = sums[link.name, link.harmonic]
                for m, x in enumerate(link.entries * values, link.step):
                    target[m] += x
        image: dict[str, dict[Mode, arb]] = {name: {} for name in self.classes}
        for (name, harmonic), target in sums.items():
            image[name] |= {Mode(*harmonic, m): x for m, x in target.items() if m >= 0}
        return image

    def _scaled_norm(self, squares: Sequence[arb], scale: Fraction) -> arb:
        """From the squares of the coefficients: each function of the basis has the norm scale^{−d/4}."""
        return total(squares).nonnegative_part().sqrt() / ball(scale) ** (arb(self.system.d) / 4)

    def image(self, u: Approximation, bits: int) -> tuple[dict[str, Approximation], arb]:
        """Exact coefficients for each component of Mū, and a bound on what they miss in L²."""
        with working_precision(bits + GUARD_BITS):
            image = self._image(u)
            exact = {n: Approximation({m: upper(x.mid()) for m, x in own.items()}, u.scale) for n, own in image.items()}
            misses = [x.rad() * x.rad() + arb(2) ** -(2**20) for own in image.values() for x in own.values()]
            return exact, self._scaled_norm(misses, u.scale).upper()

    def norms(self, u: Approximation, precision: int) -> dict[str, arb]:
        with working_precision(precision + GUARD_BITS):
            return {n: self._scaled_norm([x * x for x in own.values()], u.scale) for n, own in self._image(u).items()}


def linear_part(system: System) -> LinearPart:
    return Round(system) if system.trap is None or system.is_round else Stretched(system, system.trap)
