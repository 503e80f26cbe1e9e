"""The way into the search in H²(μ): a rough solution, and then an attempt by each method that may reach it."""

from collections.abc import Callable, Sequence
from fractions import Fraction

from threadpoolctl import threadpool_limits

from ...inputs.request import Request
from ...kernel.errors import NotProved
from ...kernel.interface.enclosures import Spectrum
from ...kernel.interface.frequencies import ComplexFrequency, Frequencies
from ...kernel.interface.method import Solution
from ...kernel.spectral.problem import Problem
from ...kernel.stages import Progress, Spread
from ...kernel.statement.expression import Expr
from ...kernel.theorems.branch import BranchCertificate
from ...kernel.theorems.certificate import Certificate
from ...reports.interface import StretchIndex
from ..interface import BranchProof, Proof, Sealer, Search
from ..waiting import TO_GO
from .galerkin.iterate import State
from .rough.failures import hints
from .rough.first_solution import rough_solution
from .rough.obstructions import refuse_impossible
from .sizing.attempt import PointAttempt, default_delta
from .sizing.frequency_size import enclose_frequencies
from .sizing.methods import may_be_the_methods_fault, routes
from .sizing.spectrum_size import default_width, enclose_spectrum
from .sizing.tall import suits_panels

ANGULAR_COST = 10**6  # above every n: a profile that depends on the angle is the dearest


def _first_solution(request: Request, progress: Progress) -> State | None:
    if request.profile is not None:
        return None
    try:
        with threadpool_limits(1):  # so that ū does not depend on the number of cores
            return rough_solution(request.problem, request.guess, progress, request.vortices)
    except NotProved as failure:
        raise type(failure)(f"{failure}{hints(request.problem)}") from None


def _suits_shooting(request: Request) -> bool:
    """One that fixes a size, or ū itself, has asked for this basis."""
    sizes = (request.n, request.inverse_n, request.scale, request.precision, request.profile)
    return all(own.is_single for own in request.problem.classes.values()) and all(size is None for size in sizes)


def _with_advice(detail: str) -> str:
    return detail.replace(TO_GO, f"{TO_GO} (`method: ode` may be quicker)")


class SpectralSearch(Search):
    def prove(self, request: Request, progress: Progress) -> Proof:
        refuse_impossible(request.problem)
        if not _suits_shooting(request):
            return self._prove(request, progress)
        try:
            return self._prove(request, lambda stage, detail: progress(stage, _with_advice(detail)))
        except NotProved as failure:
            raise type(failure)(f"{failure}. With one harmonic, `method: ode` is another way to a proof") from None

    def _prove(self, request: Request, progress: Progress) -> Proof:
        request.problem.require_supported()
        *others, last = routes(request)
        state = _first_solution(request, progress)
        for route in [] if suits_panels(request, state) else others:
            try:
                return PointAttempt(request, route, state, progress).run()
            except NotProved as failure:
                if not may_be_the_methods_fault(request, failure):
                    raise
        return PointAttempt(request, last, state, progress).run()

    def cost(self, request: Request) -> int:
        return (request.n or 0) + (0 if request.problem.system.is_ordinary else ANGULAR_COST)

    def default_delta(self, problem: Problem) -> Fraction:
        return default_delta(problem)

    def spectrum(
        self, certificate: Certificate, count: int, full: bool, width: Fraction | None, progress: Progress
    ) -> Spectrum:
        return enclose_spectrum(certificate, count, full, width, progress)

    def default_width(self, problem: Problem) -> Fraction:
        return default_width(problem)

    def frequencies(
        self,
        certificate: Certificate,
        degree: int,
        count: int,
        near: complex | None,
        width: Fraction,
        progress: Progress,
    ) -> Frequencies | ComplexFrequency:
        return enclose_frequencies(certificate, degree, count, near, width, progress)

    def prove_branch(
        self,
        request: Request,
        progress: Progress,
        spread: Spread,
        saved: Sequence[BranchCertificate] = (),
        keep: Callable[[BranchCertificate], None] = lambda _: None,
        sealer: Sealer | None = None,
    ) -> BranchProof:
        from ..curves.chain import prove_branch

        return prove_branch(request, progress, spread, saved, keep, sealer)

    def passages(self, certificate: BranchCertificate, value: Expr) -> Sequence[Solution]:
        from ..curves.crossings import sharp_passages

        return sharp_passages(certificate, value)

    def morse_indices(self, certificate: BranchCertificate, progress: Progress) -> list[StretchIndex]:
        from ..curves.stability import morse_indices

        return morse_indices(certificate, progress)


SEARCH: Search = SpectralSearch()
