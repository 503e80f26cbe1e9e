"""One attempt at a proof from a rough solution: the digits, the radii of the ends and the tube, until it closes."""

from dataclasses import replace
from fractions import Fraction
from functools import partial
from math import ceil, log

from ...kernel import limits
from ...kernel.arithmetic.exact import round_up
from ...kernel.errors import ErrorTooLarge, NotProved, Unsupported
from ...kernel.shooting.estimates import ShootingEstimates
from ...kernel.shooting.matching import TubeTooNarrow, TubeTooWide
from ...kernel.shooting.piece import Setting
from ...kernel.shooting.problem import ShootingProblem
from ...kernel.shooting.profile import Profile, Settings
from ...kernel.stages import Progress
from ...kernel.theorems.certificate import Certificate, check, estimate
from ..interface import Proof
from ..provenance import versions
from ..rounds import Attempt
from .end_sizes import with_weights
from .refining import Refinement

SPARE_DIGITS = 3.5  # between the accuracy of a piece and δ, for the inverse
FIRST_TUBE_DIGITS, TUBE_ROOM = 7, 4  # below the size of the profile; and above δ
HEADROOM = Fraction(102, 100)  # so that another machine's rounding stays within the certificate
DIGITS_FOR_SIGNS = 10  # more, where u is far below δ at the start of a fast tail
MOST_SMALLNESS = 30  # digits, beyond which a first coefficient is taken for 0
MOST_RATE, MOST_END_MOVES = 0.5, 12


def _digits_of(value: Fraction) -> float:
    return log(value.denominator, 10) - log(value.numerator, 10)


def _least_size(refinement: Refinement) -> float:
    """log₁₀ of the least of 1, the profile's height and the first coefficients of its powers. No tube may reach 0."""
    sizes = [0.0, refinement.height]
    for end in (refinement.origin, refinement.tail):
        for name, own in end.equation.asymptotes.items():
            if own.exponent and (first := max(abs(end.polynomials[part][0]) for part in refinement.ode.parts[name])):
                sizes.append(max(2 - _digits_of(first), -MOST_SMALLNESS))
    return min(sizes)


class ShootingAttempt(Attempt[ShootingEstimates | NotProved, Proof]):
    """A run of the kernel that fails gives its reason in the place of estimates."""

    most_rounds = 10

    def __init__(self, problem: ShootingProblem, refinement: Refinement, delta: Fraction, progress: Progress) -> None:
        self.problem, self.refinement, self.delta, self.progress = problem, refinement, delta, progress
        self.tube_digits = ceil(FIRST_TUBE_DIGITS - _least_size(refinement))
        self.wanted = _digits_of(delta)
        self.failure: NotProved | None = None
        self.uncounted: Proof | None = None
        self.refined: tuple[float, object] | None = None  # the digits and sizes of the last ū, which may serve again

    @property
    def _digits(self) -> float:
        return max(self.wanted, self.tube_digits + TUBE_ROOM) + SPARE_DIGITS + self.refinement.height

    def _weighted(self) -> Profile:
        """ū, with each end so near that its remainder is controlled."""
        refinement = self.refinement
        for move in range(MOST_END_MOVES):
            while self.refined != (self._digits, refinement.sizes):
                refinement.refine(self._digits)
                refinement.shorten_last_step()
                self.refined = self._digits, refinement.sizes
                self.tube_digits = max(self.tube_digits, ceil(FIRST_TUBE_DIGITS - _least_size(refinement)))
            profile = refinement.profile()
            setting = Setting(refinement.ode, profile.constants, self.settings)
            try:
                place, move_end = "at the origin", partial(refinement.move_origin, 0.4)
                origin = with_weights(setting, profile.origin, refinement.origin, MOST_RATE)
                place, move_end = "in the tail", partial(refinement.move_tail, 1.2)
                tail = with_weights(setting, profile.tail, refinement.tail, MOST_RATE)
                return replace(profile, origin=origin, tail=tail)
            except NotProved as error:
                failure = error
            self.tube_digits += move % 2
            move_end()
        raise Unsupported(f"the remainder {place} has no bound: {failure}")

    @property
    def settings(self) -> Settings:
        bits = min(max(ceil(3.33 * self.refinement.digits) + 48, 64), limits.MAX_PRECISION)
        return Settings(bits, Fraction(1, 10**self.tube_digits))

    def estimate(self) -> ShootingEstimates | NotProved:
        self.profile = self._weighted()
        sizes = f"{len(self.profile.steps)} steps up to r = {float(self.profile.tail.radius):g}"
        try:
            return estimate(self.problem, self.profile, self.settings, lambda stage: self.progress(stage, sizes))
        except Unsupported:
            raise
        except NotProved as failure:
            self.failure = failure
            return failure

    def conclude(self, estimates: ShootingEstimates | NotProved) -> Proof | None:
        if isinstance(estimates, NotProved) or (delta := round_up(estimates.delta * HEADROOM, 3)) > self.delta:
            return None
        claims = self.problem.strongest_claims(estimates)
        certificate = Certificate(
            self.problem, self.profile, self.settings, None, delta, self.settings.tube, None, None, claims, versions()
        )
        check(certificate, estimates)
        proof = Proof(certificate, estimates)
        ode = self.refinement.ode
        may_be_counted = len(ode.sides) == 1 and None in ode.tail.values()
        if may_be_counted and claims.zeros is None and self.uncounted is None:
            self.uncounted = proof
            return None
        return proof

    def run(self) -> Proof:
        """A proof that lacks the count of zeros is kept, in case one more round does no better."""
        try:
            return super().run()
        except NotProved:
            if self.uncounted is None:
                raise
            return self.uncounted

    def mend(self, estimates: ShootingEstimates | NotProved) -> None:
        shortfall = "the zeros are not counted" if self.uncounted else "δ is above what was asked"
        self.progress("refine", f"again, since {estimates if isinstance(estimates, NotProved) else shortfall}")
        if self.uncounted and isinstance(estimates, NotProved):
            raise estimates
        if self.uncounted:
            self.wanted = max(self.wanted, self.tube_digits + TUBE_ROOM) + DIGITS_FOR_SIGNS
        elif isinstance(estimates, TubeTooNarrow):
            self.wanted = max(self.wanted, self.tube_digits + TUBE_ROOM) + 4
        elif isinstance(estimates, NotProved):
            self.tube_digits += 3
            if isinstance(estimates, TubeTooWide) and self.tube_digits > FIRST_TUBE_DIGITS + 5:
                self.refinement.move_tail(1.2)
        else:
            self.wanted = max(self.wanted, self.tube_digits + TUBE_ROOM) + _digits_of(self.delta / estimates.delta) + 1

    def sharpen(self, failure: ErrorTooLarge) -> None:
        self.failure = failure
        self.progress("refine", f"again, since {failure}")
        self.wanted, self.tube_digits = max(self.wanted, self.tube_digits + TUBE_ROOM) + 4, self.tube_digits + 1
        self.refinement.move_origin(0.5)
        self.refinement.move_tail(1.1)

    def out_of_rounds(self) -> Proof:
        reason = self.failure or "δ stayed above what was asked"
        raise NotProved(
            f"the proof did not close in {self.most_rounds} rounds: {reason}. The solution may not be isolated, as "
            "when a scaling, a translation or a phase is a symmetry of the problem"
        )
