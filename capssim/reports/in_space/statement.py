"""The lines that state a problem as it is understood."""

from ...kernel.statement.problem import Statement
from ..equation import (
    constraints,
    equation_text,
    equations,
    has_plain_vortex_terms,
    notation_of,
    on_half_line,
    parameters,
    schrodinger_equation,
)
from ..sentences import space


def statement_lines(problem: Statement) -> list[str]:
    show = notation_of(problem)
    domain = "the half line x ≥ 0" if on_half_line(problem) else space(problem.d)
    sides = [schrodinger_equation(problem)] if problem.equation == "schrodinger" else equations(problem)
    lines = [f"equation on {domain}: {side}" for side in sides]
    lines += [f"with {', '.join(given)}"] if len(given := parameters(problem)) > 1 else []
    lines += [f"class of {show.field(name)}: {text}" for name in problem.profiles if (text := _class(problem, name))]
    if not has_plain_vortex_terms(problem):
        lines.append("each formula is taken at the real factor of a vortex, and then gets its phase")
    lines += [f"constraint: {constraint}" for constraint in constraints(problem)]
    lines += [f"unknown: {', '.join(map(show.name, unknowns))}"] if (unknowns := problem.system.unknowns) else []
    if branch := problem.branch:
        start, end = (show(problem.number(x or "0", "branch")) for x in (branch.start, branch.end))
        last = f"until {equation_text(problem, branch.until)}" if branch.until else f"to {end}"
        lines.append(f"branch: {show.name(branch.vary)} from {start} {last}")
    return lines


def _class(problem: Statement, name: str) -> str:
    """In the config's words. Nothing for a radial profile with no zeros, which is the default."""
    if lattice := problem.symmetry.lattice:
        return f"lattice {lattice.fold}, winding {lattice.winding}"
    own = problem.symmetries[name]
    kind = "no symmetry" if own.kind == "none" else f"{own.kind} {own.frequency or ''}".strip()
    parity = f", {own.x3} in x3" if own.x3 in ("odd", "even") else ""
    zeros = f", {problem.zeros} zero{'s' * (problem.zeros > 1)} in r > 0" if problem.zeros else ""
    return "" if problem.classes[name].is_radial and not zeros else kind + parity + zeros
