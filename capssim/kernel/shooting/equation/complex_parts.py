"""Complex formulas: polynomials of degree 1 in the symbol i, whose coefficients are real formulas."""

from collections.abc import Iterable, Sequence

from ...statement.expression import Call, Expr, Symbol, add, atoms_of, expr, of
from ...statement.system import field

I = Symbol("constant", "@i")  # no user can write this name


def real_and_imaginary(value: Expr) -> tuple[Expr, Expr]:
    """i must stand only as a factor, with a whole exponent."""
    parts: tuple[list[Expr], list[Expr]] = [], []
    for monomial, c in value.items():
        n = (monomial[I].whole or 0) if I in monomial else 0
        parts[n % 2].append(Expr({monomial.only(lambda base: base != I): c * (-1) ** (n // 2 % 2)}))
    return add(parts[0]), add(parts[1])


def reduced(value: Expr) -> Expr:
    """With i² = −1."""
    if I not in value.atoms:
        return value
    x, y = real_and_imaginary(value)
    return x + of(I) * y


def conjugate(value: Expr) -> Expr:
    x, y = real_and_imaginary(value)
    return x - of(I) * y


def reciprocal(value: Expr) -> Expr:
    x, y = real_and_imaginary(value)
    return conjugate(value) / (x * x + y * y) if y else x**-1


def from_parts(parts: Iterable[Expr]) -> Expr:
    """From a real part, and an imaginary one if there is one."""
    return add(part * unit for part, unit in zip(parts, (expr(1), of(I)), strict=False))


def joined(parts: Sequence[str], axis: int = 0) -> Expr:
    """A component, or a derivative of it, from the names of its real parts."""
    return from_parts(of(field(part, axis)) for part in parts)


def _turned(formula: Expr, parts: Sequence[str]) -> Expr:
    """The derivative as the phase of a complex component turns."""
    pairs = [[field(part, axis) for part in parts] for axis in (0, 1)]
    return add(of(x) * formula.derivative(y) - of(y) * formula.derivative(x) for x, y in pairs)


def has_charge(formula: Expr, parts: Sequence[str], charge: int) -> bool:
    """Whether the formula is multiplied by e^{i·charge·θ} when this component is multiplied by e^{iθ}.

    A derivative would miss a jump, so all but a polynomial in the component must have an argument that does not turn.
    """
    own = {field(part, axis) for part in parts for axis in (0, 1)}
    for base, power in (factor for monomial in formula for factor in monomial.items()):
        if not atoms_of(base) & own:
            continue
        if not (has_charge(base.argument, parts, 0) if isinstance(base, Call) else (power.plain(base) or 0) > 0):
            return False
    return not reduced(_turned(formula, parts) - of(I) * charge * formula)
