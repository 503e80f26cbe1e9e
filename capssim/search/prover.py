"""From a request to a checked certificate: search, run the kernel, and grow a size until the proof closes."""

from dataclasses import dataclass
from functools import partial

import numpy as np

from ..inputs.request import Request
from ..kernel.bounds.estimates import Estimates, estimate
from ..kernel.errors import ErrorTooLarge, NotProved, Unsupported
from ..kernel.stages import Progress, silent
from ..kernel.theorems.certificate import Certificate
from .attempt import Attempt
from .conclude import conclude, with_slack
from .obstructions import refuse_impossible

MAX_ROUNDS = 8


@dataclass(frozen=True)
class Proof:
    """A checked certificate, and the kernel's estimates behind it."""

    certificate: Certificate
    estimates: Estimates


def _announce(progress: Progress, detail: str, stage: str) -> None:
    progress(stage, detail)


def _close(attempt: Attempt, progress: Progress) -> Proof:
    problem = attempt.problem
    for _ in range(MAX_ROUNDS):
        approximation, settings = attempt.approximation, attempt.settings
        sizes = (
            f"{len(approximation.coefficients)} modes, inverse of order {problem.subspace.order(settings.inverse_n)}"
        )
        estimates = estimate(problem, approximation, settings, partial(_announce, progress, sizes))
        deltas = attempt.closing_radii(with_slack(estimates.bounds))
        if deltas is None:
            attempt.mend(estimates)
            continue
        try:
            return Proof(conclude(problem, approximation, settings, estimates, deltas), estimates)
        except ErrorTooLarge as failure:
            if not attempt.shrink_residual(-14):
                raise NotProved(f"{failure}: {attempt.advice_on_profile()}") from None
    raise NotProved(f"the proof did not close in {MAX_ROUNDS} rounds of growing its sizes: try a larger delta")


def prove_request(request: Request, progress: Progress = silent) -> Proof:
    """Raises NotProved with the reason, or BadInput."""
    refuse_impossible(request.problem)
    request.problem.require_supported()
    try:
        with np.errstate(all="ignore"):  # a Newton iteration that overflows is simply abandoned
            return _close(Attempt(request, progress), progress)
    except (OverflowError, np.linalg.LinAlgError):
        raise Unsupported(
            "the search left the range of float64: rescale u so that the profile and the coefficients of f are nearer 1"
        ) from None
