"""What the diagram of a branch in H²(μ) shows unasked, and what it says of an index."""

from collections.abc import Sequence
from functools import partial

from ...kernel.spectral.problem import Problem
from ...kernel.theorems.branch import BranchCertificate
from ..curves.diagram import draw_diagram
from ..equation import is_condensate
from ..figures import Figure
from ..in_space.quantities import condensate_quantities
from ..interface import StretchIndex


def usual_quantity(problem: Problem) -> str:
    assert problem.branch is not None
    if is_condensate(problem):
        return condensate_quantities(problem)[0]
    name = problem.names[0]
    return f"integral({name}^2)" if problem.subspace.lowest_degree else f"{name}(0)"


def _remark(problem: Problem, index: int) -> str:
    """Only where the equation is the steady state of u_τ = −Lu + f does the index decide stability."""
    if problem.reading.potentials:
        return " at fixed mass"
    if is_condensate(problem) or problem.equation == "schrodinger":
        return ""
    return f" ({'unstable' if index else 'stable in its class'})"


def bifurcation_diagram(
    certificate: BranchCertificate, texts: Sequence[str], indices: Sequence[StretchIndex] = ()
) -> Figure:
    problem = certificate.problem
    return draw_diagram(certificate, texts or [usual_quantity(problem)], indices, partial(_remark, problem))
