"""What a theorem is about: the equations, the norm and the space. Mathematics stands between $ signs."""

from collections.abc import Sequence
from fractions import Fraction
from math import prod

from ...kernel.statement.expression import expr
from ...kernel.statement.problem import Statement
from ...kernel.statement.traps import Trap, root
from ..equation import (
    constraints,
    energy,
    equations,
    has_plain_vortex_terms,
    is_condensate,
    notation_of,
    on_half_line,
    operator,
    profile_name,
    schrodinger_equation,
    trap_operator,
    unknown,
    vortices,
)
from ..interface import Sentence
from ..notation import number
from ..sentences import displayed, listed, space


def fields_of(problem: Statement) -> list[str]:
    return [notation_of(problem).field(name) for name in problem.profiles]


def constants_of(problem: Statement) -> list[str]:
    return [notation_of(problem).name(name) for name in problem.system.unknowns]


def tuple_symbols(problem: Statement) -> tuple[str, str]:
    """For several unknowns together. They are bold if the user has named something U."""
    return ("𝐔", "𝐔̄") if "U" in notation_of(problem).spellings.values() else ("U", "Ū")


def is_tuple(symbol: str) -> bool:
    return symbol in ("U", "𝐔")


def solution_symbols(problem: Statement) -> tuple[str, str]:
    """For all that is solved for, and for its approximation."""
    if problem.system.unknowns or fields_of(problem) not in (["u"], ["ψ"]):
        return tuple_symbols(problem)
    return ("u", "ū") if problem.names == ["u"] else ("ψ", "ψ̄")


def equation_sentences(problem: Statement) -> list[Sentence]:
    slopes = listed([f"{u}′(0) = 0" for u in fields_of(problem)])
    domain = f"the half line $x ≥ 0$, with {slopes}," if on_half_line(problem) else f"${space(problem.d)}$"
    lines, conditions, unknowns = equations(problem), constraints(problem), constants_of(problem)
    opening, end = f"Consider on {domain} the equation{'s' * (len(lines) > 1)}", "," if conditions else "."
    if problem.equation == "schrodinger":
        sentences = displayed(opening, [schrodinger_equation(problem)], ",")
        sentences += displayed("which for $φ = exp(|x|²/8) u$ reads", lines, end)
    else:
        sentences = displayed(opening, lines, end)
    if conditions:
        free = f"the unknown real constant{'s' * (len(unknowns) > 1)} {listed(unknowns)} and " if unknowns else ""
        sentences += displayed(f"with {free}the constraint{'s' * (len(conditions) > 1)}", conditions)
    if is_condensate(problem):
        sentences += _condensate_terms(problem)
    if not has_plain_vortex_terms(problem):
        reading = "Each formula is taken at the real factor of a vortex, and then gets the phase of its own equation."
        sentences.append(Sentence(reading))
    return sentences


def _condensate_terms(problem: Statement) -> list[Sentence]:
    squares = " + ".join(f"|{u}|²" for u in fields_of(problem))
    density = f"({squares})" if len(problem.profiles) > 1 else squares
    terms = [f"«rms»² = ∫ {notation_of(problem).squared_radius} {density} dx / ∫ {density} dx"]
    masses = {name: "mass" + problem.reading.suffix(name) for name in problem.profiles}
    show, open_masses = notation_of(problem), [name for name in masses if masses[name] not in problem.constants]
    terms += [f"{show.name(masses[name])} = ∫ |{show.field(name)}|² dx" for name in open_masses]
    if problem.rotation is not None or problem.is_complex:
        momentum = " + ".join(f"«conj»({u}) L_{{3}} {u}" for u in fields_of(problem))
        momentum = f"({momentum})" if len(problem.profiles) > 1 else momentum
        terms += ["L_{3} = −i (x_{1} ∂_{2} − x_{2} ∂_{1})", f"«angular_momentum» = ∫ {momentum} dx"]
    terms += [f"«energy» = {integral}"] if (integral := energy(problem)) else []
    units = "of the trap" if problem.reading.trap is None else "of an oscillator with the frequency 1"
    return displayed(f"Lengths and energies are in the units {units}. Put", terms)


def _sobolev_space(problem: Statement) -> str:
    return "D(H)" if is_condensate(problem) else "H²(μ)"


def _norm_in_trap(problem: Statement, trap: Trap, z: str) -> Sentence:
    """Where L₃ is a number in the class, the rotation is no part of the norm."""
    show, units = notation_of(problem), problem.reading.units
    operator, half = trap_operator(problem, "", problem.is_complex), number(Fraction(problem.d, 2))
    stretch = show(root(prod(trap.rates, start=expr(1))))
    return Sentence(
        f"Let $K = {operator}$, with the lowest eigenvalue $E_{{0}}$. The norm of the domain $D(H)$ of "
        f"$H = {half} + (K − E_{{0}})/({show(units.energy)})$ is given by "
        f"$‖ψ‖² = {f'({stretch}) ' * (stretch != '1')}∫ |Hψ|² dx/Z$, where $Z = {z}$."
    )


def norm_sentence(problem: Statement) -> Sentence:
    d, half = problem.d, number(Fraction(problem.d, 2))
    if is_condensate(problem):  # the kernel's ‖Lu‖, after the change to φ and to x/2
        z = {1: "1", 2: "π", 3: "2π"}.get(d, f"π^{{{half}}}/Γ({half})")
        if problem.reading.trap is not None and not problem.reading.trap.is_absent:
            return _norm_in_trap(problem, problem.reading.trap, "1/2" if on_half_line(problem) else z)
        return Sentence(
            f"The norm of the domain $D(H)$ of $H = (−Δ + {notation_of(problem).squared_radius} + {d})/4$ is given by "
            f"$‖ψ‖² = ∫ |Hψ|² dx/Z$, where $Z = {'1/2' if on_half_line(problem) else z}$."
        )
    if on_half_line(problem):  # half the line, and so half of Z = 2
        measure = f"$Lu = {operator(problem)}$ and $dμ = exp(x²/4) dx$ on $x > 0$"
    else:
        z = {1: "2", 2: "4π", 3: "16π"}.get(d, f"2^{{{d}}} π^{{{half}}}/Γ({half})")
        measure = f"$Lu = {operator(problem)}$, $dμ = exp(|x|²/4) dx/Z$ and $Z = {z}$"
    return Sentence(f"The norm of $H²(μ)$ is given by $‖u‖² = ∫ |Lu|² dμ$, where {measure}.")


def space_of(problem: Statement, unknowns: Sequence[str], weights: Sequence[Fraction]) -> list[Sentence]:
    classes = [_symmetry_class(problem, name) for name in problem.profiles]
    if not is_tuple(solution_symbols(problem)[0]) and not unknowns:
        return [Sentence(f"Let $X$ be the space of {classes[0]}.")]
    fields = fields_of(problem)
    # The weights of a conserved mass come last. Its constant is 0 in ū and in every solution, so it is left out.
    weights = weights or (Fraction(1),) * len(unknowns)
    squares = [f"‖{u}‖²" for u in fields]
    squares += [f"|{c}|²" if w == 1 else f"({number(w)})² |{c}|²" for c, w in zip(unknowns, weights, strict=False)]
    parts = "; ".join([*classes, *([f"real {listed(unknowns)}"] if unknowns else [])])
    whole = tuple_symbols(problem)[0]
    members = f"${whole} = ({', '.join([*fields, *unknowns])})$"
    norm = f"‖{whole}‖² = {' + '.join(squares)}."
    return [Sentence(f"Let $X$ be the space of {members}, made of: {parts}. Its norm is", norm)]


def _symmetry_class(problem: Statement, name: str) -> str:
    symmetry, u = problem.symmetries.get(name, problem.symmetry), notation_of(problem).field(name)
    kind, k, parity = symmetry.kind, symmetry.frequency or 0, symmetry.x3
    member = f"${u} ∈ {_sobolev_space(problem)}$"
    if on_half_line(problem):
        return f"real {member} with ${u}′(0) = 0$"
    if lattice := symmetry.lattice:
        among = "all whole $l$" if k == 1 else f"$l = {lattice.winding} + {k}j$ for all whole $j$"
        return f"complex {member} of the form $Σ g_{{l}}(r) exp(ilθ)$ with real $g_{{l}}$, over {among}"
    if name in vortices(problem):
        g, phase = profile_name(problem, name), f"exp({k if k > 1 else ''}iθ)"
        if problem.d == 2:
            return f"{member} for which ${unknown(problem, name)} = {g}(r) {phase}$ with ${g}$ real"
        form = f"${unknown(problem, name)} = {g}(ρ, x_{{3}}) {phase}$ in cylindrical coordinates"
        return f"{member} for which {form}, with ${g}$ real and even in $x_{{3}}$"
    if kind == "axial":
        parity = "" if parity == "none" else f", and {parity} in $x_{{3}}$"
        return f"real {member} that are invariant under rotations about the $x_{{3}}$ axis{parity}"
    if kind in ("alternating", "dihedral"):
        frequencies = ", ".join(str(k * i) for i in ((1, 3, 5) if kind == "alternating" else (0, 1, 2)))
        if parity is None:
            return f"real {member} of the form $Σ g_{{l}}(r) cos(lθ)$, $l = {frequencies}, …$"
        form = f"$Σ g_{{l}}(ρ, x_{{3}}) cos(lθ)$, $l = {frequencies}, …$"
        return f"real {member} that are {parity} in $x_{{3}}$ and, in cylindrical coordinates, of the form {form}"
    return f"all real {member}" if kind == "none" else f"real {member} that are {kind}"
