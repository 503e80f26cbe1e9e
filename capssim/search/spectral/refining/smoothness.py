"""Whether f(u) is only finitely smooth on a solution, so that the residual falls like a power of n."""

from fractions import Fraction

from ....kernel.statement.expression import UNIT, Base, Call, Expr, Monomial, Power, R, Symbol
from ..galerkin.form_of_f import X, has_odd_power_of_r
from ..galerkin.iterate import State


def _is_rough_in_r(monomial: Monomial, state: State) -> bool:
    """On the half line, the basis holds the odd powers."""
    is_held = state.space.problem.has_kink and monomial.get(R, Power(Fraction(0))).whole is not None
    return has_odd_power_of_r(monomial) and not is_held


def _vanishes(base: Base, state: State) -> bool:
    """Somewhere short of infinity. Where that is hard to tell, it may."""
    if isinstance(base, Call):
        return base.function not in ("exp", "cosh") and not (base.argument.is_nonnegative and UNIT in base.argument)
    if not isinstance(base, Symbol) or base.kind not in ("field", "x"):
        return False
    if base.axis or state.system.classes[base.name].lowest_degree:
        return True
    values = state.values[state.space.problem.names.index(base.name)]
    return bool(state.sign_changes(values) or state.sign_changes(values[:, -1:]))


def _is_rough(formula: Expr, state: State) -> bool:
    def has_corner(base: Base, power: Power) -> bool:
        if isinstance(base, Call) and base.argument.is_constant or (base == X and power.exponent == 0):
            return False
        if power.plain(base) is None and _vanishes(base, state):
            return True
        return isinstance(base, Call) and _is_rough(base.argument, state)

    return any(_is_rough_in_r(m, state) or any(has_corner(*factor) for factor in m.items()) for m in formula)


def rough_term(state: State) -> str | None:
    """The first term of f that has a corner on this solution."""
    formulas = state.space.problem.reading.written.values()
    return next(
        (str(term).removeprefix("- ")[:80] for formula in formulas for term in formula.terms if _is_rough(term, state)),
        None,
    )
