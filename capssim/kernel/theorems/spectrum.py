"""The lowest eigenvalues of L − f′(u*), and its Morse index. docs/mathematics.md, "The spectrum"."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction
from itertools import count as naturals
from math import comb

from flint import arb

from .. import limits
from ..arithmetic.balls import ball, lower, root_bound, total, upper, working_precision
from ..arithmetic.float_balls import FloatBalls
from ..arithmetic.norms import eigenvalues
from ..bounds.linearisation import Linearisation, square
from ..bounds.variation import potential_range, variation
from ..errors import BadInput, BasisTooSmall, NotProved, Unsupported
from ..integrals.laguerre import BITS_PER_INDEX, apply_operator, expand
from ..integrals.profile import Profile, cancellation_bits, evaluate_on_ray
from ..statement.subspaces import Subspace
from ..statement.subspaces.single import SingleHarmonic
from .certificate import Certificate

Interval = tuple[Fraction, Fraction]


@dataclass(frozen=True)
class Trial:
    """A guess at an eigenvalue, and at its eigenfunction in the scaled basis of one harmonic."""

    value: float
    coefficients: list[float]
    scale: Fraction


Trials = Callable[[int, int], list[Trial]]
"""Guesses at the lowest eigenpairs, given l and how many. They can narrow an enclosure, and never falsify one."""


@dataclass(frozen=True)
class Spectrum:
    """The k-th interval holds the k-th lowest eigenvalue, with multiplicity. Every eigenvalue ≤ 0 is listed."""

    eigenvalues: list[Interval]

    @property
    def width(self) -> Fraction:
        return max(high - low for low, high in self.eigenvalues)

    @property
    def negative(self) -> int:
        return sum(high < 0 for _, high in self.eigenvalues)

    @property
    def undecided(self) -> int:
        return sum(low <= 0 <= high for low, high in self.eigenvalues)

    @property
    def morse_index(self) -> int | None:
        return None if self.undecided else self.negative


class Operator:
    """L − f′(u*), which lies between (1 ∓ ε)L − V for the potential V of the truncated ū."""

    def __init__(self, certificate: Certificate, trials: Trials = lambda l, count: []) -> None:
        self.problem = problem = certificate.problem
        self.trials = trials
        if problem.right_side.drift:
            raise Unsupported("with a first-order term, L − f′(u) is not self-adjoint: the spectrum is not computed")
        with working_precision():
            self.linear = Linearisation(problem, certificate.approximation, tolerance=1e-11)
            change = total(
                k * ball(certificate.delta_min) ** ball(e) for e, k in variation(problem, self.linear.envelope).items()
            )
            self.epsilon = upper(change + self.linear.truncation_error / ball(problem.subspace.lowest_eigenvalue))
            self.highest_potential = upper(potential_range(problem, self.linear.envelope)[1])
        if not self.epsilon < 1:
            raise NotProved("δ is too large to enclose the spectrum: prove the profile with a smaller delta")

    def _around(self, trial: Trial, l: int) -> Interval:
        """Some eigenvalue lies within ‖(L − f′(u*) − value)v‖/‖v‖ of the value."""
        f, alpha, truncated = self.problem.right_side, self.problem.subspace.alpha, self.linear.truncated
        factors = int(truncated.power * (f.degree - 1))
        loss = factors * cancellation_bits(truncated) + int(BITS_PER_INDEX * len(trial.coefficients)) + l
        with working_precision(2 * loss + 192):
            (root,) = Profile(self.problem, truncated).roots.values()
            v = expand([arb(c) for c in trial.coefficients], l, alpha, trial.scale)
            image, potential = apply_operator(v, l, alpha), evaluate_on_ray(f.potential, root, truncated.power)
            defect = image + v.times(-ball(f.shift) - trial.value) + (potential * v).times(arb(-1))
            defect_norm, image_norm = (root_bound((g * g).integral(alpha)) for g in (defect, image))
            radius = upper((defect_norm + ball(self.epsilon) * image_norm) / (v * v).integral(alpha).sqrt())
        return Fraction(trial.value) - radius, Fraction(trial.value) + radius

    def _sector(self, subspace: Subspace, levels: int, wanted: int) -> list[Interval]:
        """`_bracket` for one eigenvalue more than wanted. An interval that meets one bracket only narrows it."""
        found, l = self._bracket(subspace, levels, wanted + 1), subspace.lowest_degree
        for trial in self.trials(l, len(found) - 1) if subspace.is_single else []:
            low, high = self._around(trial, l)
            met = [k for k, (a, b) in enumerate(found) if a <= high and low <= b]
            if len(met) == 1 and high < found[-1][0]:
                found[met[0]] = max(low, found[met[0]][0]), min(high, found[met[0]][1])
        return found

    def _bracket(self, subspace: Subspace, levels: int, wanted: int) -> list[Interval]:
        """At least `wanted` eigenvalues, the last of them > 0: Ritz values above, a Schur complement below."""
        if levels > limits.MAX_INVERSE_N or subspace.order(levels) > limits.MAX_INVERSE_ORDER:
            raise Unsupported("the matrix for the spectrum is past the limit on size")
        f, basis = self.problem.right_side, subspace.basis(levels)
        matrix = self.linear.gram(f.potential, basis, basis)
        tails = self.linear.gram(square(f.potential), basis, basis) - matrix @ matrix.T

        def compression(factor: Fraction) -> FloatBalls:
            diagonal = FloatBalls.enclose([ball(factor * x - f.shift) for x in subspace.eigenvalues(basis)])
            return diagonal.diagonal() - matrix

        highs = [upper(x) for x in eigenvalues(compression(1 + self.epsilon))]
        # One more than the first positive Ritz value, in case that one cannot be separated from 0.
        highs = highs[: max(wanted, sum(high <= 0 for high in highs) + 2)]
        room = (1 - self.epsilon) * subspace.next_eigenvalue(levels) - self.highest_potential - highs[-1]
        if room > 0 and len(highs) >= wanted:
            schur = compression(1 - self.epsilon) - tails * FloatBalls.enclose([ball(1 / room)])
            lows = [min(lower(x), highs[-1]) for x in eigenvalues(schur)[: len(highs)]]
            if lows[-1] > 0:
                return list(zip(lows, highs, strict=True))
        raise BasisTooSmall("the basis is too small to bound the eigenvalues from below")

    def _all_sectors(self, levels: int, wanted: int) -> list[Interval]:
        """Each harmonic degree in turn. Eigenvalues rise with l, so one sector's lowest bounds all later sectors."""
        d = self.problem.d
        found: list[Interval] = []
        floors = []  # no eigenvalue that `found` leaves out lies below the least of these
        for l in range(2) if d == 1 else naturals():
            sector = self._sector(SingleHarmonic(d, l), levels, wanted)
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
        """In the symmetry class, or with `full` in all of H²(μ). It holds if the certificate verifies."""
        if full and not self.problem.subspace.is_radial:
            raise BadInput("the spectrum in all of H²(μ) is computed for radial profiles only")
        with working_precision():
            found = self._all_sectors(levels, wanted) if full else self._sector(self.problem.subspace, levels, wanted)
        return Spectrum(found[: max(wanted, sum(low <= 0 for low, _ in found) + 1)])
