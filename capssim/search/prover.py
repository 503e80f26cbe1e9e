"""From a request to a checked certificate: search, run the kernel, and grow a size until the proof closes."""

from collections.abc import Callable
from dataclasses import dataclass

from threadpoolctl import threadpool_limits

from ..inputs.request import Request
from ..kernel.errors import ErrorTooLarge, NotProved
from ..kernel.spectral.estimates import SpectralEstimates
from ..kernel.spectral.problem import Problem
from ..kernel.stages import Progress, silent
from ..kernel.statement.approximation import Approximation
from ..kernel.statement.settings import Settings
from ..kernel.theorems.certificate import Certificate, estimate
from .float_range import within_float64
from .spectral.galerkin.iterate import State
from .spectral.refining.duration import inverse_order, kernel_seconds, remark
from .spectral.rough.failures import hints
from .spectral.rough.first_solution import rough_solution
from .spectral.rough.obstructions import refuse_impossible
from .spectral.sizing.attempt import Attempt
from .spectral.sizing.best_radii import with_slack
from .spectral.sizing.conclude import conclude
from .spectral.sizing.methods import may_be_the_methods_fault, routes
from .spectral.sizing.tall import suits_panels

MAX_ROUNDS = 8  # runs of the kernel, for each method
# In logarithms, how far the residual is cut when δ is too large for a claim: more costs modes, and less rounds.
SHARPENING, CORNER_SHARPENING = -14, -2


@dataclass(frozen=True)
class Proof:
    """A checked certificate, and the kernel's estimates behind it."""

    certificate: Certificate
    estimates: SpectralEstimates


def _announcer(problem: Problem, u: Approximation, settings: Settings, progress: Progress) -> Callable[[str], None]:
    """Each stage of the kernel is shown with the sizes, and the first with the time that all will take."""
    modes = [mode for component in u.components for mode in component.coefficients]
    sizes = f"{len(modes)} modes, inverse of order {inverse_order(problem, settings)}"
    sizes += f" with a band to level {settings.inverse_reach}" if settings.inverse_reach else ""
    wait = remark(kernel_seconds(problem, u.degree // 2, max(mode.l for mode in modes), u.power, settings))
    return lambda stage: progress(stage, sizes + wait * (stage == "quadrature"))


def _close(attempt: Attempt, progress: Progress) -> Proof:
    problem = attempt.problem
    for _ in range(MAX_ROUNDS):
        approximation, settings = attempt.approximation, attempt.settings
        try:
            estimates = estimate(
                problem, approximation, settings, _announcer(problem, approximation, settings, progress)
            )
            delta = attempt.closing_radius(estimates, with_slack(estimates.bounds))
            if delta is not None:
                return Proof(
                    conclude(problem, approximation, settings, estimates, delta, attempt.note(delta)), estimates
                )
        except ErrorTooLarge as failure:
            if not attempt.shrink_residual(SHARPENING if attempt.is_smooth else CORNER_SHARPENING):
                raise NotProved(f"{failure}: {attempt.advice_on_profile()}") from None
        else:
            attempt.mend(estimates)
    raise NotProved(f"the proof did not close in {MAX_ROUNDS} rounds of growing its sizes: try a larger delta")


def _first_solution(request: Request, progress: Progress) -> State | None:
    if request.profile is not None:
        return None
    try:
        with threadpool_limits(1):  # so that ū does not depend on the number of cores
            return rough_solution(request.problem, request.guess, progress)
    except NotProved as failure:
        raise type(failure)(f"{failure}{hints(request.problem)}") from None


def _prove(request: Request, progress: Progress) -> Proof:
    *others, last = routes(request)
    state = _first_solution(request, progress)
    others = [] if suits_panels(request, state) else others
    for route in others:
        try:
            return _close(Attempt(request, route, state, progress), progress)
        except NotProved as failure:
            if not may_be_the_methods_fault(request, failure):
                raise
    return _close(Attempt(request, last, state, progress), progress)


def prove_request(request: Request, progress: Progress = silent) -> Proof:
    """Raises NotProved with the reason, or BadInput."""
    refuse_impossible(request.problem)
    request.problem.require_supported()
    with within_float64():
        return _prove(request, progress)
