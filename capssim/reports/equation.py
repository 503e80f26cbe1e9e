"""A problem's equations and constraints, as the kernel understands them."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction

from ..inputs.names import declared_names
from ..kernel.errors import BadInput
from ..kernel.statement.energy import interaction_energy
from ..kernel.statement.expression import (
    Atom,
    Call,
    Expr,
    Integral,
    Power,
    R,
    Symbol,
    Value,
    add,
    expr,
    gaussian,
    of,
    real,
)
from ..kernel.statement.families import CONDENSATE, family_formula
from ..kernel.statement.formula import Parser, Vocabulary
from ..kernel.statement.problem import Statement
from ..kernel.statement.system import constant, field
from .notation import AXIS_DISTANCE, CYLINDRICAL_SLOPE, GRADIENT, PRINTED, RADIAL_SLOPE, Notation


def is_condensate(problem: Statement) -> bool:
    return problem.equation == CONDENSATE


def on_half_line(problem: Statement) -> bool:
    return problem.reading.half_line


def vortices(problem: Statement) -> list[str]:
    return [name for name, subspace in problem.classes.items() if subspace.winding]


def notation_of(problem: Statement) -> Notation:
    taken = ["theta", "rho"] + ["eta"] * (problem.equation == "schrodinger") + ["mu"] * (not is_condensate(problem))
    windings = {name: problem.classes[name].winding for name in vortices(problem)}
    windings |= {"psi": 0} if problem.is_complex else {}
    windings |= {"phi": windings["u"]} if problem.equation == "schrodinger" and windings else {}
    return Notation(problem.d, on_half_line(problem), windings, taken, _spellings(problem))


def _spellings(problem: Statement) -> dict[str, str]:
    return {name: spelled for name, spelled in declared_names(problem).items() if name != spelled}


def unknown(problem: Statement, name: str | None = None) -> str:
    """The function that the equation is written for: by default, the first."""
    return "φ" if problem.equation == "schrodinger" else notation_of(problem).field(name or problem.names[0])


def profile_name(problem: Statement, name: str | None = None) -> str:
    """The real function that `eval` encloses and `plot` draws."""
    name = name or problem.names[0]
    if name not in vortices(problem):
        return unknown(problem, name)
    letter = next((letter for letter in "ghqs" if letter not in {*problem.names, *problem.constants}), "G")
    return letter if len(problem.names) == 1 else f"{letter}_{{{unknown(problem, name)}}}"


def radius_name(problem: Statement) -> str:
    return "x" if problem.d == 1 else "r"


def parameters(problem: Statement) -> list[str]:
    """Each given number, as `name = value`."""
    show, order = notation_of(problem), ("p", "epsilon")
    given = sorted(problem.given, key=lambda name: order.index(name) if name in order else len(order))
    names = [*given, *(name for name, _ in problem.parameters)]
    dimension = f"d = {problem.d}" if "d" not in {*names, *problem.names, *problem.free} else f"«dim» = {problem.d}"
    numbers = [f"{show.name(name)} = {show(problem.constants[name])}" for name in names]
    if problem.trap is not None:
        frequencies = ", ".join(show(problem.number(omega, "trap")) for omega in problem.trap)
        numbers.append(f"«trap» = ({frequencies})" if len(problem.trap) > 1 else f"«trap» = {frequencies}")
    numbers += [f"«rotation» = {show(rotation(problem))}"] if problem.rotation is not None else []
    return [dimension, *numbers]


def rotation(problem: Statement) -> Expr:
    return problem.reading.trap.rotation if problem.reading.trap else expr(0)


def trap_potential(problem: Statement) -> Expr:
    """½Σω_i²x_i²."""
    if (trap := problem.reading.trap) is None or trap.is_isotropic:
        return (of(R) * (trap.frequencies[0] if trap else 1)) ** 2 / 2
    return add((omega * of(Symbol("x", axis=i))) ** 2 / 2 for i, omega in enumerate(trap.frequencies, 1))


def _times(problem: Statement, factor: Expr, symbol: str) -> str:
    """A further term of a sum, with its sign. Nothing if the factor is 0."""
    text = notation_of(problem)(factor)
    if len(factor) != 1:
        return f" + ({text}) {symbol}".rstrip() if factor else ""
    size = text.removeprefix("−")
    return (
        f" {'+' if size == text else '−'} {f'({size})' if '/' in size and '(' not in size else size} {symbol}".rstrip()
    )


def trap_operator(problem: Statement, u: str, turning: bool = True) -> str:
    """A condensate's linear part, applied to the function of this name if there is one."""
    laplacian = f"{u}″" if problem.d == 1 and u else f"Δ{u}"
    spin = _times(problem, -rotation(problem), f"L_{{3}} {u}") if turning else ""
    return f"−(1/2) {laplacian}{_times(problem, trap_potential(problem), u)}{spin}"


def operator(problem: Statement, u: str = "u") -> str:
    """Applied to the function of this name."""
    if is_condensate(problem):
        return trap_operator(problem, u)
    return f"−{u}″ − (x/2) {u}′" if problem.d == 1 else f"−Δ{u} − (x/2)·∇{u}"


def equations(problem: Statement) -> list[str]:
    """One for each component."""
    show, lines = notation_of(problem), []
    for name, formula in formulas(problem).items():
        u = show.field(name)
        if not is_condensate(problem):
            lines.append(f"{operator(problem, u)} = {show(formula)}")
            continue
        added = (show(part) for part in (potential(problem) * of(field(name)), formula) if part)
        rest = "".join(f" − {text[1:]}" if text.startswith("−") else f" + {text}" for text in added)
        lines.append(f"{show.name('mu' + problem.reading.suffix(name))} {u} = {operator(problem, u)}{rest}")
    return lines


def equation(problem: Statement) -> str:
    return "; ".join(equations(problem))


def schrodinger_equation(problem: Statement) -> str:
    """The same equation for φ = e^{z/2}u, since e^{z/2} L e^{−z/2} = −Δ + |x|²/16 + d/4."""
    show, phi, half = notation_of(problem), of(field("phi")), Fraction(1, 2)
    f = formulas(problem)["u"].substitute(lambda atom: gaussian(-half) * phi if atom == field("u") else None)
    side = gaussian(half) * f - Fraction(problem.d, 4) * phi
    linear = side.only(lambda term: (term / phi).is_constant)
    shift = "" if not linear else f" − {text[1:]}" if (text := show(-linear)).startswith("−") else f" + {text}"
    return f"−{'φ″' if problem.d == 1 else 'Δφ'} + ({show.squared_radius}/16) φ{shift} = {show(side - linear)}"


def constraints(problem: Statement) -> list[str]:
    """A condensate's fixed masses, and then the config's own."""
    show, reading = notation_of(problem), problem.reading
    masses = [
        f"∫ |{show.field(name)}|² dx = {show(problem.constants['mass' + reading.suffix(name)])}"
        for name in reading.potentials.values()
    ]
    return masses + [equation_text(problem, text) for text in problem.constraints]


def equation_text(problem: Statement, text: str) -> str:
    """Of a constraint, or of the end of a branch."""
    return " = ".join(quantity(problem, side) for side in text.split("="))


def quantity(problem: Statement, text: str) -> str:
    """Of a text that the kernel has accepted."""
    return _whole(problem, _parsed(problem, text, local=False))


def _whole(problem: Statement, formula: Expr) -> str:
    def in_real_terms(atom: Atom) -> Expr | None:
        return of(Integral(_with_real_factors(problem, atom.integrand))) if isinstance(atom, Integral) else None

    return notation_of(problem).whole(formula.substitute(in_real_terms) if vortices(problem) else formula)


def _with_real_factors(problem: Statement, integrand: Expr) -> Expr:
    """The kernel takes an integrand at the real factor g of a vortex. Unless it holds moduli alone, this says so."""
    own = [(b, p) for b, p in integrand.factors() if isinstance(b, Symbol) and b.kind == "field"]
    own = [(base, power) for base, power in own if base.name in vortices(problem)]
    if not any(power.signed for _, power in own):
        return integrand
    # The kernel has seen that an integrand with a gradient does not depend on θ, and takes it at θ = 0.
    at_zero = any(base.axis in (1, 2) for base, _ in own)
    rho, along_rho = (of(R), RADIAL_SLOPE) if problem.d == 2 else (of(AXIS_DISTANCE), CYLINDRICAL_SLOPE)
    position = {1: rho, 2: expr(0), 3: of(Symbol("x", axis=3)), RADIAL_SLOPE: of(R)}
    rate = Fraction(-1, 2) if problem.equation == "schrodinger" else Fraction(0)  # there g is the factor of φ

    def image(atom: Atom) -> Expr | None:
        if not isinstance(atom, Symbol) or atom.kind not in ("x", "field") or atom.axis == GRADIENT:
            return None
        if atom.kind == "x":
            return position[atom.axis] if at_zero else None
        axis = along_rho if at_zero and atom.axis == 1 else atom.axis
        if atom.name not in vortices(problem):
            return expr(0) if at_zero and axis == 2 else of(field(atom.name, axis))
        g, slope = (of(Symbol(PRINTED, profile_name(problem, atom.name), own)) for own in (0, axis))
        if axis == 2:
            return gaussian(rate) * g * problem.classes[atom.name].winding / rho
        return gaussian(rate) * (slope + position[atom.axis] * g * rate / 2 if axis else g)

    return integrand.substitute(image)


def energy(problem: Statement) -> str | None:
    """The integral that a condensate's `energy` stands for, if it has one."""
    total = interaction_energy(problem.reading.formulas)
    if total is None:
        return None
    if named := interaction_energy(formulas(problem)):  # with the parameters by name, if that says the same
        with suppress(BadInput, ZeroDivisionError):
            total = named if _filled(named, _with_symbols(problem, problem.reading.words, True)[1]) == total else total
    for name in reversed(problem.profiles):
        squares = of(field(name, GRADIENT)) ** 2 / 2 + trap_potential(problem) * of(field(name)) ** 2
        total = squares + potential(problem) * of(field(name)) ** 2 + total
    return _whole(problem, of(Integral(total))) + _times(problem, -rotation(problem), "«angular_momentum»")


def formulas(problem: Statement) -> dict[str, Expr]:
    """f, or a condensate's g, with the names that the user gave wherever they say the same."""
    if problem.reading.texts:
        return {name: _parsed(problem, text, local=True) for name, text in problem.reading.texts.items()}
    if is_condensate(problem):
        return {"psi": of(constant("beta")) * of(field("psi")) ** 3}
    named = {name: of(constant(name)) for name in problem.given if isinstance(real(problem.constants[name]), Expr)}
    return {"u": family_formula(problem.equation, problem.d, problem.constants | named)}


def has_plain_vortex_terms(problem: Statement) -> bool:
    """Whether each term is real, or real times one vortex, so that it needs no word on how it is read."""
    complex_fields = vortices(problem)
    for monomial in (monomial for formula in formulas(problem).values() for monomial in formula):
        own = monomial.only(lambda base: any(symbol.name in complex_fields for symbol in of(base).symbols("field")))
        if any(isinstance(base, Call) for base in own) or sum(power.signed for power in own.values()) > 1:
            return False
    return True


def potential(problem: Statement) -> Expr:
    return _parsed(problem, problem.potential or "0", local=True)


def _parsed(problem: Statement, text: str, local: bool) -> Expr:
    """With parameters, |∇u| and u′ kept as symbols, if filling them in gives the very expression that the kernel has.

    It may not: with a = 2 the kernel reads u^a as u², and a symbol would make it |u|^{a−1}u.
    """
    words = problem.reading.words
    names = ["mass", "rms", "energy", "angular_momentum", *(f"mass_{name}" for name in problem.names)] * is_condensate(
        problem
    )
    values = {name: _value_at(name) for name in words.values}
    words = replace(words, constants={**{name: of(constant(name)) for name in names}, **words.constants}, values=values)
    exact = Parser(text, words, None, local).formula()
    for with_names in (True, False):
        symbolic, meanings = _with_symbols(problem, words, with_names)
        with suppress(BadInput, ZeroDivisionError):
            if _filled(candidate := Parser(text, symbolic, None, local).formula(), meanings) == exact:
                return candidate
    return exact


def _value_at(name: str) -> Callable[[tuple[Fraction, ...]], Expr]:
    return lambda point: of(Value(name, point))


def _with_symbols(problem: Statement, words: Vocabulary, with_names: bool) -> tuple[Vocabulary, dict[Atom, Expr]]:
    """The vocabulary, and what each new symbol in it stands for."""
    names = [*problem.given, *dict(problem.parameters)] if with_names else []
    constants = {name: of(constant(name)) for name in names}
    meanings: dict[Atom, Expr] = {constant(name): words.constants[name] for name in names}
    fields = {}
    for name in problem.profiles if problem.d > 1 else ():
        for word, axis in ((f"|grad {name}|", GRADIENT), (f"{name}'", RADIAL_SLOPE)):
            if word in words.fields:
                fields[word] = of(field(name, axis), Power(Fraction(1), axis == RADIAL_SLOPE))
                meanings[field(name, axis)] = words.fields[word]
    return replace(words, constants={**words.constants, **constants}, fields={**words.fields, **fields}), meanings


def _filled(formula: Expr, meanings: Mapping[Atom, Expr]) -> Expr:
    return formula.substitute(
        lambda atom: (
            of(Integral(_filled(atom.integrand, meanings))) if isinstance(atom, Integral) else meanings.get(atom)
        )
    )
