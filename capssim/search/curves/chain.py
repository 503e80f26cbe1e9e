"""The way from a request to a branch in H²(μ)."""

from collections.abc import Callable, Sequence
from functools import partial

from threadpoolctl import threadpool_limits

from ...inputs.request import Request
from ...kernel.stages import Progress, Spread, silent
from ...kernel.theorems.branch import BranchCertificate
from ..chaining import prove_chain
from ..float_range import within_float64
from ..interface import BranchProof, Sealer
from ..segments import Piece, Proved, Unproved
from ..spectral.sizing.methods import refuse_past_panels
from .covering import cover, lies_on_trace
from .planning import Plan, plan_branch


class _CoveringPlan(Plan):
    def could_hold(self, saved: BranchCertificate) -> bool:
        settings = saved.segments[0].settings
        return saved.along == self.along and getattr(settings, "weights", None) == self.weights

    def lies_on_trace(self, saved: BranchCertificate) -> bool:
        return lies_on_trace(self, saved)

    def cover(self, piece: Piece, saved: BranchCertificate | None, progress: Progress) -> Proved | Unproved:
        return cover(self, piece, saved, progress)


def _plan(request: Request, progress: Progress) -> _CoveringPlan:
    refuse_past_panels(request)
    with threadpool_limits(1), within_float64():  # one thread, so that ū does not depend on the number of cores
        plan = plan_branch(request, progress)
    return _CoveringPlan(plan.request, plan.along, plan.weights, plan.knots, plan.folds, plan.whole, plan.obstacle)


def prove_branch(
    request: Request,
    progress: Progress = silent,
    spread: Spread | None = None,
    saved: Sequence[BranchCertificate] = (),
    keep: Callable[[BranchCertificate], None] = lambda _: None,
    sealer: Sealer | None = None,
) -> BranchProof:
    return prove_chain(partial(_plan, request), progress, spread, saved, keep, sealer)
