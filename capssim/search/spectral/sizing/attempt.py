"""One attempt at a proof: the current ū and inverse, and what to grow when an inequality fails. docs/search.md."""

from dataclasses import replace
from fractions import Fraction
from math import ceil, floor, log, log10

import numpy as np
from threadpoolctl import threadpool_limits

from ....inputs.request import Request
from ....kernel import limits
from ....kernel.arithmetic.exact import decimal_text, round_up
from ....kernel.errors import ErrorTooLarge, NotProved
from ....kernel.spectral.estimates import Bounds, SpectralEstimates
from ....kernel.spectral.problem import Problem
from ....kernel.spectral.settings import Settings
from ....kernel.stages import Progress
from ....kernel.statement.approximation import Approximation
from ....kernel.theorems.certificate import estimate
from ... import rounds
from ...interface import Proof
from ...waiting import remark
from ..galerkin.form_of_f import has_drift
from ..galerkin.inverse_size import first_inverse, grown_inverse, inverse_for_profile, is_hopeless, largest_inverse
from ..galerkin.iterate import State
from ..galerkin.resolution import order
from ..refining.approximate import LEAST_GAIN, Approximator
from ..refining.duration import inverse_order
from ..refining.refine import exact_weights, norm_weights
from ..rough.lattices import as_complex, located
from .best_radii import TINIEST, last_that_holds, log_of, with_slack
from .choose_discs import smallest_discs
from .conclude import conclude
from .methods import TACTICS, Route, kernel_seconds, least_radius
from .tall import TallInverse

NEARLY_SINGULAR = 10**7  # ‖A‖ past which a larger inverse is not tried
SMALL_PROFILE = 1e-3  # below this ‖Lu‖, the default δ shrinks with it
# δ over the residual that is aimed for. More margin costs modes, and saves second runs of the kernel.
MARGIN, COSTLY_MARGIN, CORNER_MARGIN = 3, 10, 2
TALL_MARGIN = 4  # with a band, where Y is the residual itself and modes are dear
QUOTED_MARGIN = 30  # by default, with unknowns: the μ and the energy that are quoted have some hundred times δ
COSTLY_ORDER, COSTLY_HARMONICS_ORDER = 200, 600  # of an inverse with which a second run is worth avoiding
PROFILE_DIGITS = 70, 700  # in logarithms: a given ū is taken to be as accurate as its digits, within these
COARSE_PROFILE = 1e-6  # unless float64 finds its ‖R‖/‖Lu‖ above this, and the panels may use fewer bits
HIGH_Z1, AIMED_Z1 = Fraction(9, 10), Fraction(3, 5)  # above the first, the inverse grows before n, towards the second
Y_MARGIN = 0.7  # in the logarithm, below the Y that would just do
Y_TOLERANCE, Z1_TOLERANCE = 0.1, 0.01  # of the values that would just do: finer ones cost trials
# In logarithms, how far the residual is cut when δ is too large for a claim: more costs modes, and less rounds.
SHARPENING, CORNER_SHARPENING = -14, -2


def default_delta(problem: Problem) -> Fraction:
    return Fraction(1, 10**12 if problem.system.is_ordinary else 10**6)


def _short(value: Fraction) -> str:
    return decimal_text(round_up(value, 3))


class PointAttempt(rounds.Attempt[SpectralEstimates, Proof]):
    """`state` is a rough solution, or None where the request has a profile."""

    most_rounds = 8

    def __init__(self, request: Request, route: Route, state: State | None, progress: Progress) -> None:
        self.request, self.problem, self.progress = request, request.problem, progress
        self.method, self.power, self.tactics = route.method, route.power, TACTICS[route.method]
        self.profile_is_free = request.n is None and request.profile is None
        self.inverse_is_free = request.inverse_n is None and not self.tactics.fixes_sizes
        self.target, self.spare_bits = request.delta, 0
        self.last_run: tuple[int, Fraction] | None = None  # inverse_n and Z₁
        self.tall: TallInverse | None = None  # with one, `inverse_n` is the level to which it reaches
        self.cores = as_complex(request.vortices)  # about where ū has the vortices that the theorem is to state
        if request.vortices and state is not None:
            self.cores = located(state, self.cores) if self.problem.is_complex else np.zeros(1)
        with threadpool_limits(1):  # so that ū does not depend on the number of cores
            if request.profile is not None:
                self._from_profile(request.profile)
            elif state is not None:
                scaled = replace(request, scale=Fraction(1, self.power)) if self.tactics.fixes_sizes else request
                self._from_state(Approximator(scaled, state, self.power, progress, self.tactics.most_bits))

    # The first proposal

    def _from_profile(self, profile: Approximation) -> None:
        least, most = PROFILE_DIGITS
        digits = min(max(log(c.denominator) for own in profile.components for c in own.coefficients.values()), most)
        self._take(profile, min(-digits, -least, log_of(self.target) if self.target else 0))
        self.inverse_n = inverse_for_profile(self.problem, profile, self.target is not None)
        self.weights: tuple[Fraction, ...] = ()
        if (state := self.tactics.state_of(self.problem, profile)) is not None:
            self.weights = exact_weights(norm_weights(state))
            levels = self._first_levels(state)
            self.inverse_n = levels if self.tall else max(self.inverse_n, levels)
            if state.error > COARSE_PROFILE * state.norm and profile.degree <= 2 * state.space.n:
                self.log_error = log(state.error)

    def _first_levels(self, state: State) -> int:
        self.tall = self.tactics.tall_inverse(self.request, state)
        return self.tall.first_levels if self.tall else first_inverse(self.problem, *state.heights)

    def _from_state(self, approximator: Approximator) -> None:
        self.approximator, state, problem = approximator, approximator.state, self.problem
        self.weights, self.inverse_n = exact_weights(norm_weights(state)), self._first_levels(state)
        approximator.proving = self._kernel_seconds
        if self.request.n is not None:
            candidate = approximator.of_size(self.request.n)
            self._take(candidate.approximation, candidate.log_error)
            return
        aim = self.target or default_delta(problem) * Fraction(10) ** min(
            floor(log10((state.norm if problem.is_complex else min(state.norms)) / SMALL_PROFILE)), 0
        )
        self.tactics.refuse_unresolved(aim, "u is too small for that, so rescale it to be nearer 1")
        is_costly = order(problem, self.inverse_n) > (
            COSTLY_ORDER if problem.system.is_ordinary else COSTLY_HARMONICS_ORDER
        )
        margin = (
            QUOTED_MARGIN if problem.system.unknowns and self.target is None else COSTLY_MARGIN if is_costly else MARGIN
        )
        margin = TALL_MARGIN if self.tall and problem.system.is_ordinary else margin
        if approximator.is_smooth or self.target is not None:  # δ ≈ Y/(1 − Z₁)
            self.target = aim
            self._approximate(log_of(aim / (margin if approximator.is_smooth else CORNER_MARGIN)))
        else:
            self._approximate(log_of(aim / COSTLY_MARGIN**2), briefly=True)

    @property
    def is_smooth(self) -> bool:
        return self.request.profile is not None or self.approximator.is_smooth

    def _take(self, approximation: Approximation, log_error: float) -> None:
        self.approximation, self.log_error = approximation, log_error

    def _approximate(self, wanted_log: float, briefly: bool = False) -> None:
        with threadpool_limits(1):
            candidate = self.approximator.with_residual(wanted_log, briefly)
        self._take(candidate.approximation, candidate.log_error)

    @property
    def settings(self) -> Settings:
        return self._settings(self.approximation.degree // 2, ceil(-self.log_error / log(2)))

    def _settings(self, n: int, bits: int) -> Settings:
        """For Ū with n levels, and a residual of 2^−bits."""
        request, levels = self.request, self.inverse_n
        if request.inverse_n is not None:
            levels = request.inverse_n
        elif self.tactics.fixes_sizes:
            levels = min(self.power * (n if request.n is None else request.n), limits.MAX_INVERSE_N)
        precision = request.precision or self.tactics.precision(bits + self.spare_bits)
        settings = Settings(0, precision, self.method, self.weights)
        return self.tall.sized(settings, levels) if self.tall else replace(settings, inverse_n=levels)

    def _kernel_seconds(self, n: int, degree: int, bits: int) -> float:
        return kernel_seconds(self.problem, n, degree, self.power, self._settings(n, bits))

    # Its proof

    def estimate(self) -> SpectralEstimates:
        """Each stage of the kernel is shown with the sizes, and the first with the time that all will take."""
        problem, u, settings = self.problem, self.approximation, self.settings
        modes = [mode for component in u.components for mode in component.coefficients]
        kind = "of order" if problem.system.is_round else "within a basis of"
        sizes = f"{len(modes)} modes, inverse {kind} {inverse_order(problem, settings)}"
        sizes += f" with a band to level {settings.inverse_reach}" if settings.inverse_reach else ""
        wait = remark(kernel_seconds(problem, u.degree // 2, max(mode.l for mode in modes), u.power, settings))
        estimates: SpectralEstimates = estimate(
            problem, u, settings, lambda stage: self.progress(stage, sizes + wait * (stage == "quadrature"))
        )
        return estimates

    def conclude(self, estimates: SpectralEstimates) -> Proof | None:
        if (delta := self.closing_radius(estimates, with_slack(estimates.bounds))) is None:
            return None
        discs = smallest_discs(self.problem, self.approximation, delta, list(map(complex, self.cores)))
        certificate = conclude(
            self.problem, self.approximation, self.settings, estimates, delta, self.note(delta), discs
        )
        return Proof(certificate, estimates)

    def closing_radius(self, estimates: SpectralEstimates, bounds: Bounds) -> Fraction | None:
        """The least radius, if these bounds give one that meets the target."""
        found = least_radius(self.problem, self.approximation, self.method, estimates, bounds)
        return found if found and (self.target is None or found <= self.target) else None

    def note(self, delta: Fraction) -> str | None:
        """Why δ is above the default."""
        default = default_delta(self.problem)
        if not self.profile_is_free or self.target is not None or delta <= default:
            return None
        return (
            f"δ is above the default {decimal_text(default)} because the term {self.approximator.rough_term} "
            "is only finitely smooth on this solution, so the error falls like a power of n. With no delta, n stops at "
            f"{self.approximator.tuned_n} if the proof closes there: give a smaller delta to go on"
        )

    # Mending it

    def sharpen(self, failure: ErrorTooLarge) -> None:
        if not self.shrink_residual(SHARPENING if self.is_smooth else CORNER_SHARPENING):
            raise NotProved(f"{failure}: {self.advice_on_profile()}") from None

    @property
    def most_levels(self) -> int:
        return self.tall.most_levels if self.tall else largest_inverse(self.problem)

    def _grow_inverse(self, excess: Fraction) -> bool:
        before = self.inverse_n
        if self.inverse_is_free:
            self.inverse_n = grown_inverse(self.problem, before, excess, self.most_levels)
        return self.inverse_n > before

    def _sharpen_kernel(self, y: Fraction) -> bool:
        """More bits, where Y is far above the residual. That is tried once."""
        if self.spare_bits or self.request.precision is not None or self.request.profile is not None:
            return False
        before, self.spare_bits = self.settings, self.tactics.wanting_bits(y, self.log_error)
        return self.settings != before

    def shrink_residual(self, log_factor: float) -> bool:
        if not self.profile_is_free:
            return False
        before = self.approximation, self.log_error
        self._approximate(self.log_error + log_factor)
        if self.log_error < before[1] - LEAST_GAIN:
            return True
        self._take(*before)
        return False

    def advice_on_profile(self) -> str:
        if self.request.profile is not None:
            return "this ū cannot reach it with any inverse: give a more accurate profile, or use it as guess"
        fixed = [key for key in ("scale", "precision") if getattr(self.request, key) is not None]
        fixed += ["method"] * self.tactics.fixes_sizes
        if self.request.n is not None:
            advice = f"raise n (now {self.request.n}), or give delta in its place"
        else:
            term = self.approximator.rough_term
            cause = f", as the term {term} is only finitely smooth" if term else ""
            advice = f"the residual falls no further within n ≤ {self.approximator.largest_n}{cause}"
            advice += "; ask for a larger delta" * (self.target is not None)
        return advice + "".join(f", or leave {key} out" for key in fixed)

    def _advice_on_inverse(self, estimates: SpectralEstimates) -> str:
        if estimates.details["A"] > NEARLY_SINGULAR:
            return (
                f"the linearisation is singular or nearly so (‖A‖ ≈ {_short(estimates.details['A'])}), so the "
                "solution is not isolated in its class, or too near a bifurcation: choose a smaller symmetry class"
            )
        if self.inverse_is_free and self.inverse_n < self.most_levels:
            return f"up to inverse_n = {self.inverse_n} it falls too slowly to reach 1 within the limits"
        if self.inverse_is_free:
            return f"inverse_n = {self.inverse_n} is the largest that the limits allow"
        if self.request.inverse_n is None:
            return f"the paper's inverse has the size of ū, {self.settings.inverse_n}: raise n, or leave method out"
        return f"raise inverse_n (now {self.request.inverse_n}), or leave it out"

    def mend(self, estimates: SpectralEstimates) -> None:
        """Grow what is short, or raise NotProved with the inequality that fails and what to change."""
        bounds, singular = with_slack(estimates.bounds), estimates.details["A"] > NEARLY_SINGULAR
        if self.tall and not singular:
            self.tall.gain = max(self.tall.gain, float(estimates.details["A"]))
        if bounds.z1 < 1 and self._sharpen_kernel(bounds.y):
            return
        before, self.last_run = self.last_run, (self.inverse_n, bounds.z1)
        has_stalled = before is not None and is_hopeless(self.problem, before, self.last_run, self.most_levels)
        system = self.problem.system
        # With a drift and many harmonics, the order grows like Z₁ to the power −4 or −6.
        aim = HIGH_Z1 if has_drift(system) and not system.is_ordinary else AIMED_Z1
        if bounds.z1 >= HIGH_Z1 and not (singular or has_stalled) and self._grow_inverse(bounds.z1 / aim):
            return
        if bounds.z1 >= 1:
            raise NotProved(f"Z₁ < 1 fails, with Z₁ = {_short(bounds.z1)}: {self._advice_on_inverse(estimates)}")

        def closes(y: Fraction, z1: Fraction) -> bool:
            return self.closing_radius(estimates, replace(bounds, y=y, z1=z1)) is not None

        if self.profile_is_free:
            least = self.tactics.least_y(bounds.y)
            enough = last_that_holds(lambda y: closes(y, bounds.z1), least, bounds.y, Y_TOLERANCE)
            if self.shrink_residual(log_of(enough / bounds.y) - Y_MARGIN):
                return
        goal = "" if self.target is None else f" ≤ {decimal_text(self.target)}"
        failure = f"Y + ∫𝒵 < δ fails for every δ{goal}, with Y = {_short(bounds.y)} and Z₁ = {_short(bounds.z1)}"
        if not closes(bounds.y, TINIEST):
            raise NotProved(
                f"{failure}: {self._advice_on_inverse(estimates) if singular else self.advice_on_profile()}"
            )
        enough = last_that_holds(lambda z1: closes(bounds.y, z1), TINIEST, bounds.z1, Z1_TOLERANCE)
        if not self._grow_inverse(bounds.z1 / enough):
            raise NotProved(f"{failure}: {self._advice_on_inverse(estimates)}")
