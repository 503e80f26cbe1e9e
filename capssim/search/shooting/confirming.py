"""A proof by shooting that starts from a certificate's ū, and is sharp enough to decide its claims."""

from fractions import Fraction

from ...kernel.errors import NotProved
from ...kernel.interface.confirmation import Confirmation, Stated
from ...kernel.shooting.confirmation.findings import check_size, examine
from ...kernel.stages import Progress
from .attempt import ShootingAttempt
from .collocation import Collocation
from .obstructions import checked_end
from .reduced_starts import curve_of
from .refining import Refinement
from .trajectories import FloatOde

MARGIN = Fraction(1, 10**4)  # the error of the second proof, over the one that it is to confirm
COARSEST, FIRST_FINEST = Fraction(1, 10**12), Fraction(1, 10**100)  # so that a far too small δ is refuted soon
MOST_PROOFS = 3


def confirm(stated: Stated, progress: Progress) -> Confirmation:
    """Raises NotProved if shooting proves no solution."""
    check_size(stated)
    problem = stated.problem
    progress("solve", "from the certificate's ū")
    constants = dict(zip(problem.system.unknowns, map(float, stated.approximation.constants), strict=True))
    values = [constants.get(name, 1.0) for name in problem.radial.unknowns]
    system = FloatOde(*(checked_end(problem.radial, side, values) for side in (1, -1)))
    rough = Collocation(system, lambda: None).solution_near(curve_of(problem, system, {}, stated.approximation))
    if rough is None:
        raise NotProved("the search found no solution near ū")
    refinement, wanted = Refinement(system, rough, progress), min(abs(stated.delta_min) * MARGIN, COARSEST)
    delta = max(wanted, FIRST_FINEST)
    for _ in range(MOST_PROOFS):
        proof = ShootingAttempt(problem, refinement, delta, progress).run().certificate
        progress("quadrature", "the distance from ū")
        found = examine(stated, proof.approximation, proof.settings)
        distance = found.findings[0].found
        if found.is_confirmed or found.is_refuted or (distance is not None and distance[0] > stated.delta_max):
            break
        delta = min(wanted or delta, proof.delta_min * MARGIN**2)
    return found
