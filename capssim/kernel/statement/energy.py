"""A condensate's energy, which needs a primitive of its interaction. docs/proofs/statement.md, "The energy"."""

from collections.abc import Mapping
from fractions import Fraction

from .expression import Base, Call, Expr, Integral, Power, R, Symbol, add, atoms_of, call, expr, of, real
from .families import gradient_square
from .invariance import zeroed
from .system import field

MOST_PARTS = 4  # integrations by parts, one after another
_PRIMITIVES = {"sin": ("cos", -1), "cos": ("sin", 1), "sinh": ("cosh", 1), "cosh": ("sinh", 1)}


def _approx_outer(base: Call, power: Power) -> Expr:
    """A primitive of the factor, by the function's argument."""
    factor, argument = of(base, power), base.argument
    if base.function == "exp":
        return factor / power.exponent
    if base.function == "log":
        return argument * (factor - 1)
    if base.function in _PRIMITIVES:
        function, sign = _PRIMITIVES[base.function]
        return call(function, argument) * sign
    if power.exponent == -1:
        return call("log", argument)
    return factor * of(base) / (power.exponent + 1)


def _approx_by_parts(term: Expr, psi: Symbol) -> tuple[Expr, Expr]:
    """A and B with ∫term = A + ∫B, for a power of ψ times at most one function of a binomial. Otherwise nothing."""
    ((monomial, c),) = term.items()
    calls = [base for base in monomial if isinstance(base, Call) and psi in atoms_of(base)]
    if not calls:
        own = monomial.get(psi, Power(Fraction(0)))
        share = Expr({monomial.only(lambda base: base != psi): c}) / (own.exponent + 1)
        fewer_logs = of(psi, own._replace(logs=max(own.logs - 1, 0)))
        return share * of(psi, own) * of(psi), -share * fewer_logs * own.logs
    inner = calls[0].argument.derivative(psi)
    if len(calls) > 1 or len(inner) > 1 or calls[0].argument.depth:
        return expr(0), expr(0)
    outer = _approx_outer(calls[0], monomial[calls[0]])
    cofactor = Expr({monomial.only(lambda base: base not in calls): c}) / inner
    return cofactor * outer, -cofactor.derivative(psi) * outer


def _approx_primitive(rest: Expr, psi: Symbol) -> Expr:
    found = expr(0)
    for _ in range(MOST_PARTS):
        parts = [_approx_by_parts(term, psi) for term in rest.terms]
        found, rest = found + add(first for first, _ in parts), add(second for _, second in parts)
    return expr(0) if rest else found


def _vanishes(formula: Expr) -> bool:
    """The normal form does not cancel a sum against its own powers, so the lowest of them is first divided out."""
    for base in dict.fromkeys(base for monomial in formula for base in monomial):
        powers = [monomial[base] for monomial in formula if base in monomial]
        if isinstance(base, Call) and not base.function and powers:
            gaps = {real(power.exponent - powers[0].exponent): power for power in powers}
            lowest = gaps[min(gap for gap in gaps if isinstance(gap, Fraction))]
            formula *= of(base, Power(-lowest.exponent, lowest.signed))
    return not formula


def _breaks(formula: Expr) -> set[tuple[Base, bool]]:
    """The bases in the fields at whose zeros it may jump or blow up, and whether the exponent is rational."""
    return {
        (base, isinstance(power.exponent, Fraction))
        for base, power in formula.factors()
        if of(base).symbols("field") and (isinstance(power.exponent, Expr) or power.exponent <= 0)
    }


def interaction_energy(interactions: Mapping[str, Expr]) -> Expr | None:
    """G with G(0) = 0 and ∂G/∂ψ = 2g for each component, if one is found along the axes in turn."""
    fields, density = list(map(field, interactions)), expr(0)
    if any(symbol.axis for g in interactions.values() for symbol in g.symbols("field")):
        return None
    try:
        for i, (psi, g) in enumerate(zip(fields, interactions.values(), strict=True)):
            primitive = _approx_primitive(zeroed(2 * g, fields[i + 1 :]), psi)
            density += primitive - zeroed(primitive, [psi])
    except ZeroDivisionError:
        return None
    if _breaks(density).difference(*map(_breaks, interactions.values())):  # a formal derivative would not see a jump
        return None
    misses = (density.derivative(field(name)) - 2 * g for name, g in interactions.items())
    return density if all(map(_vanishes, misses)) else None


def energy_of_solutions(levels: Mapping[str, Expr], interactions: Mapping[str, Expr]) -> Expr | None:
    """Σ μ·mass + ∫(G − Σ gψ), from each μ·mass. Testing the equations with ψ shows this to be a solution's energy."""
    if (density := interaction_energy(interactions)) is None:
        return None
    density -= add(g * of(field(name)) for name, g in interactions.items())
    return add(levels.values()) + (of(Integral(density)) if density else 0)


def condensate_energy(d: int, potential: Expr, interactions: Mapping[str, Expr]) -> Expr | None:
    """∫ Σ ½|∇ψ|² + (½|x|² + V)ψ² + G."""
    if (density := interaction_energy(interactions)) is None:
        return None
    for name in interactions:
        density += gradient_square(name, d) / 2 + (of(R) ** 2 / 2 + potential) * of(field(name)) ** 2
    return of(Integral(density))
