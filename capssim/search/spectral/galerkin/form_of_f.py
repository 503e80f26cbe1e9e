"""What the form of a system tells the search: its degrees, its linear part and its symmetry under u ↦ −u."""

from collections.abc import Mapping
from fractions import Fraction
from functools import lru_cache

from ....kernel.spectral.problem import Problem
from ....kernel.statement.expression import (
    Base,
    Call,
    Expr,
    Integral,
    Monomial,
    Power,
    R,
    Symbol,
    Value,
    add,
    atoms_of,
    of,
)
from ....kernel.statement.invariance import reflected, without_fields
from ....kernel.statement.system import System, functionals
from .approx_evaluation import approx_number

Constants = Mapping[Symbol, float]
X = Symbol("x", axis=1)


def has_fields(base: Base) -> bool:
    return any(isinstance(atom, Symbol) and atom.kind == "field" for atom in atoms_of(base))


def integrals(system: System) -> list[Integral]:
    return [atom for atom in functionals(system.constraints) if isinstance(atom, Integral)]


def whole_degree(system: System, kind: str) -> int:
    """The largest degree of a term in the symbols of one kind, counting whole powers only."""

    def degree(monomial: Monomial) -> int:
        return sum(p.whole or 0 for base, p in monomial.items() if isinstance(base, Symbol) and base.kind == kind)

    return max((degree(monomial) for side in system.sides.values() for monomial in side), default=0)


def least_excess(system: System, constants: Constants) -> float:
    """About the least p − 1 over the nonlinear terms u^p. A function of u counts as a square."""
    excesses = []
    for monomial in (monomial for side in system.sides.values() for monomial in side):
        own = monomial.only(has_fields)
        if any(isinstance(base, Call) for base in own):
            excesses.append(1.0)
        else:
            excesses.append(sum(approx_number(power.exponent, constants) for power in own.values()) - 1)
    return min((excess for excess in excesses if excess > 0), default=1.0)


def has_odd_power_of_r(monomial: Monomial) -> bool:
    """Or a fractional one. On the line, r·sign x is x."""
    power, x = monomial.get(R, Power(Fraction(0))), monomial.get(X)
    return power.whole is None or power.whole % 2 != (x is not None and x.signed and x.exponent == 0)


def _has_kink(formula: Expr) -> bool:
    return any(has_odd_power_of_r(monomial) or any(map(_has_kink, monomial.inner)) for monomial in formula)


@lru_cache(maxsize=16)
def needs_odd_powers(problem: Problem) -> bool:
    """Of |x| in ū. An f that is smooth in x, and even in x and u′ together, does without them."""
    formulas = problem.reading.written.values()
    return problem.has_kink and any(_has_kink(f) or reflected(f, 1, set()) != f for f in formulas)


def has_source(system: System) -> bool:
    return any(map(without_fields, system.sides.values()))


def has_drift(system: System) -> bool:
    return any(symbol.axis for side in system.sides.values() for symbol in side.symbols("field"))


def linear_part(side: Expr) -> Expr:
    return add(without_fields(side.derivative(symbol)) * of(symbol) for symbol in side.symbols("field"))


def is_linear(system: System) -> bool:
    """With or without a source."""
    return not any(
        side.derivative(symbol).symbols("field") for side in system.sides.values() for symbol in side.symbols("field")
    )


def is_odd_in(system: System, names: set[str]) -> bool:
    """Whether a solution stays one when these components change sign."""

    def image(atom: object) -> Expr | None:
        if isinstance(atom, Integral):
            turned = reflected(atom.integrand, 0, names)
            return -of(atom) if turned == -atom.integrand else of(Integral(turned, atom.symmetric))
        return -of(atom) if isinstance(atom, Value) and atom.name in names else None

    return all(
        reflected(side, 0, names) == side * Fraction(-1 if name in names else 1) for name, side in system.sides.items()
    ) and all(constraint.substitute(image) in (constraint, -constraint) for constraint in system.constraints)
