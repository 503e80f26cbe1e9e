"""Reasons why a problem has no nonzero isolated solution, known before any search."""

from fractions import Fraction

from ....kernel.arithmetic.exact import ratio_text
from ....kernel.errors import NotProved
from ....kernel.limits import MAX_INVERSE_N
from ....kernel.spectral.problem import Problem
from ....kernel.statement.subspaces import Subspace
from ..galerkin.form_of_f import has_source, is_linear

_SLOWER = "Solutions that decay more slowly, like a power of r for instance, are not excluded."


def _wanted(problem: Problem) -> str:
    if problem.zeros is None:
        return "nonzero solution in this symmetry class"
    if problem.zeros == 0:
        return "nonzero solution of one sign" if problem.subspace.is_radial else "solution without a zero in r > 0"
    return f"solution with {problem.zeros} zero{'s' * (problem.zeros > 1)}"


def _advice(problem: Problem, eigenvalue: Fraction, side: str) -> str:
    """What a on this side of the eigenvalue means for the family's own parameter."""
    opposite = "<" if side == ">" else ">"
    if problem.equation == "heat":
        return f" For this class that needs p {opposite} {ratio_text(1 + 1 / eigenvalue)}."
    if problem.equation == "schrodinger":
        return f" For this class that needs omega {opposite} {ratio_text(Fraction(problem.d, 2) - 2 * eigenvalue)}."
    return ""


def _is_eigenvalue(subspace: Subspace, value: Fraction) -> bool:
    """They lie 1 or 1/2 apart."""
    above = value - subspace.lowest_eigenvalue
    return above >= 0 and (above % 1 == 0 or value == subspace.next_eigenvalue(min(int(above), MAX_INVERSE_N)))


def refuse_impossible(problem: Problem) -> None:
    """Raise NotProved with the mathematical reason, where one is known. docs/search.md proves each."""
    system = problem.system
    if is_linear(system) and not (has_source(system) or system.constraints or system.parameter):
        raise NotProved(
            "the equation is linear with no source, so every multiple of a solution is a solution: either only u = 0 "
            f"exists in H²(μ), or the solution is not isolated in its class, which the method needs. {_SLOWER}"
        )
    if problem.is_plain:
        _refuse_plain(problem)


def _refuse_plain(problem: Problem) -> None:
    f, subspace = problem.right_side, problem.subspace
    if f.sources:
        if not f.varying and _is_eigenvalue(subspace, f.shift):
            raise NotProved(
                f"the equation is linear, and a = {ratio_text(f.shift)} is an eigenvalue of L in this class: by the "
                f"Fredholm alternative there is no solution in H²(μ), or it is not isolated. {_SLOWER}"
            )
        return
    if f.drift or not all(term.is_odd for term in f.terms):
        return
    eigenvalue = subspace.eigenvalue(subspace.lowest_degree, problem.zeros or 0)
    facts = (
        f"Here the linear coefficient is a = {ratio_text(f.shift)}, and λ = {ratio_text(eigenvalue)} is the "
        f"{'eigenvalue of L with that many zeros' if problem.zeros else 'lowest eigenvalue of L in the class'}."
    )
    if all(term.coefficient < 0 for term in f.varying) and f.shift <= eigenvalue:
        reason = "Sturm comparison" if problem.zeros else "the Poincaré inequality ⟨Lu, u⟩ ≥ λ‖u‖²"
        raise NotProved(
            f"no {_wanted(problem)} exists in H²(μ). The nonlinearity is absorbing, so by {reason} a solution "
            f"needs a > λ. {facts}{_advice(problem, eigenvalue, '>')} {_SLOWER}"
        )
    focusing = all(term.coefficient > 0 for term in f.varying)
    if focusing and problem.zeros is not None and f.shift >= eigenvalue:
        reason = "Sturm comparison" if problem.zeros else "testing against the first eigenfunction"
        raise NotProved(
            f"no {_wanted(problem)} exists in H²(μ). The nonlinearity is focusing, so by {reason} a solution "
            f"needs a < λ. {facts}{_advice(problem, eigenvalue, '<')} A profile with more zeros may exist. {_SLOWER}"
        )
    if focusing and problem.d >= 3 and len(f.varying) == 1:
        (term,), critical = f.varying, Fraction(problem.d + 2, problem.d - 2)
        if term.power >= critical and f.shift <= Fraction(problem.d, 4) and 0 in (term.weight, term.monomial.damping):
            raise NotProved(
                f"no nonzero solution exists in H²(μ). The exponent is at least the Sobolev exponent "
                f"{ratio_text(critical)}, so by Pohozaev's identity a solution needs a > d/4. Here the linear "
                f"coefficient is a = {ratio_text(f.shift)}. {_SLOWER}"
            )
