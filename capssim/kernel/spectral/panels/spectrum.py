"""The lowest eigenvalues of L − f′(u*), and its Morse index. docs/proofs/mathematics.md, "The spectrum"."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import count as naturals
from math import comb
from typing import TYPE_CHECKING

from ... import limits
from ...arithmetic.balls import ball, lower, upper, working_precision
from ...arithmetic.float_balls import FloatBalls
from ...arithmetic.norms import eigenvalues
from ...errors import BadInput, BasisTooSmall, Unsupported
from ...interface.enclosures import Interval, Spectrum
from ...statement.approximation import Approximation, Mode
from ...statement.expression import real
from ...statement.subspaces.single import SingleHarmonic
from ...statement.traps import enclosed
from ..problem import Problem
from .form import Form, Sector
from .quantities import Solution

if TYPE_CHECKING:
    from ...theorems.certificate import Certificate

TRIAL_NOISE = 2.0**-40


@dataclass(frozen=True)
class Trial:
    """A guess at an eigenvalue, and at its eigenfunction in the scaled basis of one harmonic.

    `further` has the coefficients of the other components of a system.
    """

    value: float
    coefficients: list[float]
    scale: Fraction
    further: tuple[list[float], ...] = ()


Trials = Callable[[int, int], list[Trial]]
"""Guesses at the lowest eigenpairs, given l and how many. They can narrow an enclosure, and never falsify one."""


class Operator:
    """L − f′(u*), at the solution of a certificate, or at one that is given with its problem."""

    def __init__(self, source: "Certificate | tuple[Problem, Solution]", trials: Trials = lambda l, count: []) -> None:
        self.problem: Problem
        self.problem, solution = source if isinstance(source, tuple) else (source.problem, Solution.of(source))
        with working_precision():
            self.form = Form(solution.system, solution.curve, solution.delta, solution.weights)
        self.trials, self.highest_potential = trials, self.form.highest_potential
        self._narrow: dict[tuple[int, ...], list[Interval]] = {}

    def _around_trials(self, sector: Sector, count: int) -> list[Interval]:
        """Intervals that each hold some eigenvalue. They do not depend on the size of the basis, so they are kept."""
        key = count, *(own.lowest_degree for own in sector.values())
        if key not in self._narrow and all(own.is_single for own in sector.values()):
            pairs = [(Fraction(trial.value), _eigenfunction(trial, sector)) for trial in self.trials(key[1], count)]
            radii = self.form.distances(sector, pairs) if pairs else []
            self._narrow[key] = [
                (value - radius, value + radius) for (value, _), radius in zip(pairs, radii, strict=True)
            ]
        return self._narrow.get(key, [])

    def _sector(self, sector: Sector, levels: int, wanted: int) -> list[Interval]:
        """`_bracket` for one eigenvalue more than wanted. An interval that meets one bracket only narrows it."""
        found = self._bracket(sector, levels, wanted + 1)
        for low, high in self._around_trials(sector, len(found) - 1):
            met = [k for k, (a, b) in enumerate(found) if a <= high and low <= b]
            if len(met) == 1 and high < found[-1][0]:
                found[met[0]] = max(low, found[met[0]][0]), min(high, found[met[0]][1])
        return found

    def _bracket(self, sector: Sector, levels: int, wanted: int, fixed: Sequence[str] = ()) -> list[Interval]:
        """At least `wanted` eigenvalues, the last of them > 0: Ritz values above, a Schur complement below.

        The operator is bordered by a row and a column φ* for each component whose mass is `fixed`.
        """
        if (
            levels > limits.MAX_INVERSE_N
            or sum(own.order(levels) for own in sector.values()) > limits.MAX_INVERSE_ORDER
        ):
            raise Unsupported("the matrix for the spectrum is past the limit on size")
        spectrum, matrix, tails, epsilon = self.form.matrices(sector, levels)
        normals, error = self.form.normals(fixed, levels) if fixed else (None, Fraction(0))
        epsilon += error / min(spectrum)

        def compression(sign: int, beyond: FloatBalls | None = None) -> FloatBalls:
            own = FloatBalls.enclose([ball((1 + sign * epsilon) * x) for x in spectrum]).diagonal() - matrix
            own = own if beyond is None else own - beyond
            if normals is None:
                return own
            corner = FloatBalls.enclose([ball(sign * error)] * len(fixed)).diagonal()
            return FloatBalls.stack([FloatBalls.stack(row, axis=1) for row in ([own, normals], [normals.T, corner])])

        highs = [upper(x) for x in eigenvalues(compression(1))]
        # One more than the first positive Ritz value, in case that one cannot be separated from 0.
        highs = highs[: max(wanted, sum(high <= 0 for high in highs) + 2)]
        next_eigenvalue = min(own.next_eigenvalue(levels) for own in sector.values())
        room = (1 - epsilon) * next_eigenvalue - self.highest_potential - highs[-1]
        if room > 0 and epsilon < 1 and len(highs) >= wanted:
            schur = compression(-1, tails * FloatBalls.enclose([ball(1 / room)]))
            lows = [min(lower(x), highs[-1]) for x in eigenvalues(schur)[: len(highs)]]
            if lows[-1] > 0:
                return list(zip(lows, highs, strict=True))
        raise BasisTooSmall("the basis is too small to bound the eigenvalues from below")

    def index_at_fixed_mass(self, levels: int) -> int | None:
        """The Morse index among perturbations that keep a condensate's fixed masses to first order, if it is decided.

        With no fixed mass it is the plain one. Each border adds one negative eigenvalue.
        """
        fixed = list(self.problem.reading.potentials.values())
        with working_precision():
            index = Spectrum(self._bracket(self.problem.classes, levels, 1, fixed)).morse_index
        return None if index is None else index - len(fixed)

    def _all_sectors(self, levels: int, wanted: int) -> list[Interval]:
        """Each harmonic degree in turn. Eigenvalues rise with l, so one sector's lowest bounds all later sectors."""
        d = self.problem.d
        found: list[Interval] = []
        floors = []  # no eigenvalue that `found` leaves out lies below the least of these
        for l in range(2) if d == 1 else naturals():
            sector = self._sector(dict.fromkeys(self.problem.classes, SingleHarmonic(d, l)), levels, wanted)
            multiplicity = comb(l + d - 1, l) - (comb(l + d - 3, l - 2) if l > 1 else 0)
            if multiplicity > limits.MAX_MODES:
                raise Unsupported(f"an eigenvalue has multiplicity {multiplicity}, too many to list")
            found += sector * multiplicity
            floors.append(sector[-1][0])
            last_wanted = sorted(low for low, _ in found)[wanted - 1]
            if d > 1 and l > 0 and sector[0][0] > max(Fraction(0), last_wanted):
                floors.append(sector[0][0])
                break
        lows, highs = sorted(min(low, *floors) for low, _ in found), sorted(high for _, high in found)
        return list(zip(lows, highs, strict=True))

    def spectrum(self, levels: int, wanted: int = 3, full: bool = False) -> Spectrum:
        """In the classes, or with `full` in all of H²(μ). A condensate's −½Δ + ½|x|² is 2L, up to a constant."""
        if full and not all(own.is_radial for own in self.problem.classes.values()):
            raise BadInput("the spectrum in all of H²(μ) is computed for radial profiles only")
        if full and (trap := self.problem.reading.trap) and trap.rotation:
            raise Unsupported("in a rotating trap, the spectrum is computed for radial perturbations only")
        with working_precision():
            found = self._all_sectors(levels, wanted) if full else self._sector(self.problem.classes, levels, wanted)
        count = max(wanted, sum(low <= 0 for low, _ in found) + 1)
        return Spectrum(list(map(self._in_users_units, found[:count])))

    def _in_users_units(self, interval: Interval) -> Interval:
        units = self.problem.reading.units
        with working_precision():
            unit = real(units.energy) if units.physical else Fraction(1)
            ends = (unit,) if isinstance(unit, Fraction) else (lower(enclosed(unit)), upper(enclosed(unit)))
        return min(interval[0] * end for end in ends), max(interval[1] * end for end in ends)


def _eigenfunction(trial: Trial, sector: Sector) -> list[Approximation]:
    """Without the coefficients that are rounding noise, which would only make it dear."""
    columns = trial.coefficients, *trial.further
    noise = TRIAL_NOISE * max(abs(c) for column in columns for c in column)
    return [
        Approximation(
            {Mode(own.lowest_degree, 0, m): Fraction(c) for m, c in enumerate(column) if abs(c) > noise or not m},
            trial.scale,
        )
        for own, column in zip(sector.values(), columns, strict=True)
    ]
