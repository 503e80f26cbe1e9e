"""The way into the search for the method `ode`."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from functools import partial
from itertools import chain

from threadpoolctl import threadpool_limits

from ...inputs.request import Request
from ...kernel.errors import NotProved
from ...kernel.interface.confirmation import Confirmation, Stated
from ...kernel.interface.enclosures import Spectrum
from ...kernel.interface.method import Solution
from ...kernel.interface.segments import Place
from ...kernel.shooting.curves.passages import passages
from ...kernel.shooting.estimates import ShootingEstimates
from ...kernel.shooting.problem import OdeProblem
from ...kernel.shooting.reduced import ReducedProblem
from ...kernel.stages import Progress, Spread
from ...kernel.statement.expression import Expr, Symbol
from ...kernel.theorems.branch import BranchCertificate
from ...kernel.theorems.certificate import Certificate
from ...reports.interface import StretchIndex
from ..interface import BranchProof, Proof, Sealer, Search
from ..stretches import indices_on_stretches
from .attempt import ShootingAttempt
from .confirming import confirm
from .first_solution import FirstSolution
from .floats import compiled
from .obstructions import check_count, checked_end, refuse_singular_points
from .reduced_starts import direct_solutions, with_heights
from .refining import Diverged, Refinement
from .sketched import sketched_solutions, sketched_starts
from .spectrum.levels import DEFAULT_WIDTH, enclose_spectrum, morse_index
from .trajectories import FloatOde

DEFAULT_DELTA = Fraction(1, 10**12)


def _starts(request: Request) -> dict[Symbol, float]:
    """Those of `unknowns`. A guess is the start of the first unknown at the origin of its component."""
    problem = request.problem
    starts = {symbol: float(compiled(value, [])([])) for symbol, value in problem.starts.items()}
    given = with_heights(problem, request.guess) if isinstance(problem, ReducedProblem) else request.guess
    guesses = given if isinstance(given, dict) else dict.fromkeys(problem.names, given)
    for name, guess in guesses.items():
        for symbol in problem.radial.origin[name].coefficient.symbols("constant")[:1]:
            if isinstance(guess, Fraction) and symbol in problem.radial.constants:
                starts.setdefault(symbol, float(guess))
    return sketched_starts(problem, request.guess, starts)


def _with_note(proof: Proof, note: str | None) -> Proof:
    provenance = {**proof.certificate.provenance, "note": note}
    return replace(proof, certificate=replace(proof.certificate, provenance=provenance)) if note else proof


class ShootingSearch(Search):
    def prove(self, request: Request, progress: Progress) -> Proof:
        problem = request.problem
        ode, starts = problem.radial, _starts(request)
        constants = [starts.get(symbol, 1.0) for symbol in ode.constants]
        refuse_singular_points(ode, constants)
        origin, tail = (checked_end(ode, side, constants) for side in (1, -1))
        check_count(origin, tail)
        system = FloatOde(origin, tail)
        search, failure = FirstSolution(system, starts, problem.zeros, progress), None
        with threadpool_limits(1):  # so that ū does not depend on the number of cores
            is_reduced = isinstance(problem, ReducedProblem)
            direct = direct_solutions(problem, system, starts, request.guess, progress) if is_reduced else ()
            nodal = search.others if is_reduced and problem.zeros is None else ()  # filled as the search goes
            sketched = sketched_solutions(problem, system, starts, request.guess, progress)
            for rough in chain(sketched, direct, search.solutions(), nodal):
                try:
                    refinement = Refinement(system, rough, progress)
                    proof = ShootingAttempt(problem, refinement, request.delta or DEFAULT_DELTA, progress).run()
                    return _with_note(proof, None if is_reduced else search.remark(rough))
                except Diverged as error:
                    failure = error
        raise NotProved(f"{search.failure()}") if failure is None else failure

    def prove_branch(
        self,
        request: Request,
        progress: Progress,
        spread: Spread,
        saved: Sequence[BranchCertificate] = (),
        keep: Callable[[BranchCertificate], None] = lambda _: None,
        sealer: Sealer | None = None,
    ) -> BranchProof:
        from ..chaining import prove_chain
        from .curves.covering import covering_plan

        return prove_chain(partial(covering_plan, request, self.prove), progress, spread, saved, keep, sealer)

    def passages(self, certificate: BranchCertificate, value: Expr) -> Sequence[Solution]:
        return passages(certificate, value)

    def confirm(self, stated: Stated, progress: Progress) -> Confirmation:
        with threadpool_limits(1):
            return confirm(stated, progress)

    def morse_indices(self, certificate: BranchCertificate, progress: Progress) -> list[StretchIndex]:
        def index_at(place: Place) -> int | None:
            return morse_index(certificate.problem, certificate.solution(*place))

        with threadpool_limits(1):
            return indices_on_stretches(certificate, index_at, False, progress)

    def default_delta(self, problem: OdeProblem) -> Fraction:
        return DEFAULT_DELTA

    def spectrum(
        self, certificate: Certificate, count: int, full: bool, width: Fraction | None, progress: Progress
    ) -> Spectrum:
        estimates: ShootingEstimates = certificate.method.solution(certificate)  # type: ignore[assignment]
        return enclose_spectrum(certificate.problem, estimates, count, full, width, progress)

    def default_width(self, problem: OdeProblem) -> Fraction:
        return DEFAULT_WIDTH


SEARCH: Search = ShootingSearch()
