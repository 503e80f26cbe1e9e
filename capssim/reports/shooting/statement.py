"""The problem as it is understood: its equations, how the profile starts and ends, and its constants."""

from fractions import Fraction

from ...kernel.shooting.equation.complex_parts import from_parts
from ...kernel.shooting.equation.ode import Asymptote, part_names
from ...kernel.shooting.problem import OdeProblem
from ...kernel.statement.expression import Atom, Expr, expr, of, real
from ...kernel.statement.system import constant
from ..text import plain
from .notation import notation_of, printed_equation


def equations(problem: OdeProblem) -> list[str]:
    return [printed_equation(problem, text, local=True) for text in problem.reading.equations.values()]


def constraints(problem: OdeProblem) -> list[str]:
    return [printed_equation(problem, text) for text in problem.constraints]


def parameters(problem: OdeProblem) -> list[str]:
    """Each given number, as `name = value`."""
    show = notation_of(problem)
    given = [f"{show.name(name)} = {show(problem.constants[name])}" for name, _ in problem.parameters]
    return [f"d = {problem.d}"] * (problem.d is not None) + given


def unknowns(problem: OdeProblem) -> tuple[list[str], list[str]]:
    """The real ones, with each value at the origin that is left free, and the complex ones."""
    show, reading = notation_of(problem), problem.reading
    parts = {part for name in reading.complex_unknowns for part in part_names(name, True)}
    real_ones = [show.name(name) for name in problem.radial.unknowns if name not in parts]
    return real_ones, list(map(show.name, reading.complex_unknowns))


def constant_text(problem: OdeProblem, formula: Expr) -> str:
    """With each complex unknown whole, where that says the same."""
    names = problem.reading.complex_unknowns
    firsts: dict[Atom, Expr] = {constant(part_names(name, True)[0]): of(constant(name)) for name in names}
    whole = formula.substitute((firsts | {constant(part_names(name, True)[1]): expr(0) for name in names}).get)
    meanings: dict[Atom, Expr] = {
        constant(name): from_parts(of(constant(part)) for part in part_names(name, True)) for name in names
    }
    return notation_of(problem)(whole if whole.substitute(meanings.get) == formula else formula)


def power_of_r(problem: OdeProblem, exponent: Expr | Fraction) -> str:
    """Nothing for r⁰."""
    k = real(expr(exponent))
    return "" if k == 0 else "r" if k == 1 else f"r^{{{notation_of(problem)(k)}}}"


def with_factor(problem: OdeProblem, own: Asymptote, factor: str, is_sum: bool = True) -> str:
    """offset + r^k·factor."""
    power = power_of_r(problem, own.exponent)
    factor = f"({factor})" if is_sum and (power or own.offset) else factor
    term = f"{power} {factor}" if is_sum else f"{factor} {power}" if factor != "1" or not power else power
    text = f"{constant_text(problem, own.offset)} + {term.strip()}" if own.offset else term.strip()
    return text.replace("+ −", "− ")


def _first_terms(problem: OdeProblem, own: Asymptote) -> str:
    c = constant_text(problem, own.coefficient)
    return with_factor(problem, own, f"({c})" if " " in c and own.exponent else c, is_sum=False)


def statement_lines(problem: OdeProblem) -> list[str]:
    show, ode = notation_of(problem), problem.radial
    lines = [f"equation on r > 0: {equation}" for equation in equations(problem)]
    lines += [f"with {', '.join(given)}"] if (given := parameters(problem)) else []
    for name in problem.names:
        u, tail = show.field(name), ode.tail[name]
        end = f"{u} ~ {_first_terms(problem, tail)}" if tail else "faster than every power"
        lines.append(f"origin: {u} ~ {_first_terms(problem, ode.origin[name])}; tail: {end}")
    lines += [f"zeros in r > 0: {problem.zeros}"] * (problem.zeros is not None)
    lines += [f"constraint: {constraint}" for constraint in constraints(problem)]
    real_ones, complex_ones = unknowns(problem)
    free = [*real_ones, *(f"{name} (complex)" for name in complex_ones)]
    lines += [f"unknown: {', '.join(free)}"] * bool(free)
    if branch := problem.branch:
        start, end = (show(problem.number(x or "0", "branch")) for x in (branch.start, branch.end))
        last = f"until {printed_equation(problem, branch.until)}" if branch.until else f"to {end}"
        lines.append(f"branch: {show.name(branch.vary)} from {start} {last}")
    return lines


def title(problem: OdeProblem) -> str:
    kind = "radial ODE" if len(problem.names) == 1 else "radial system of ODEs"
    return ", ".join([kind, *(f"${given}$" for given in parameters(problem))])


def problem_label(problem: OdeProblem) -> str:
    """Such as `ode d=3 p=7 [Δu − u + u^7 = 0]`."""
    given = (plain(parameter).replace(" ", "") for parameter in parameters(problem))
    return " ".join(["ode", *given, f"[{plain('; '.join([*equations(problem), *constraints(problem)]))}]"])
