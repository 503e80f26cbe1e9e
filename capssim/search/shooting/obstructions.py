"""Why a problem has no isolated solution of its class, or none that the method reaches, known before any search."""

import cmath
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from ...kernel import limits
from ...kernel.errors import BadInput, Unsupported
from ...kernel.shooting.equation.complex_parts import real_and_imaginary
from ...kernel.shooting.equation.ode import Ode
from ...kernel.shooting.expansion import NoSeries
from ...kernel.shooting.series.numbers import Unbounded
from ...kernel.statement.expression import GAUSS, Call, Expr, R, of
from ...kernel.statement.system import field
from .floats import compiled
from .modes import EndPlan, common_divisor, plan_end, powers_for
from .symmetries import symmetry_of

_RADII = np.geomspace(1e-6, 1e4, 20_001)
_KEYS = {1: "origin", -1: "tail"}


def refuse_singular_points(ode: Ode, constants: Sequence[float]) -> None:
    """A divisor that depends on r alone, and vanishes on (0, ∞)."""
    for base, power in dict.fromkeys(factor for x in (*ode.sides.values(), *ode.guards) for factor in x.factors()):
        is_divisor = isinstance(power.exponent, Fraction) and power.exponent < 0
        if not is_divisor or not isinstance(base, Call) or of(base).symbols("field") or not {R, GAUSS} & of(base).atoms:
            continue
        values = compiled(of(base), [R, *ode.constants])([_RADII, *constants])
        left, middle, right = abs(values[:-2]), abs(values[1:-1]), abs(values[2:])
        touches = (middle <= np.minimum(left, right)) & (4 * middle < left + right) & (left * right > 0)
        if len(found := np.flatnonzero((values[:-2] * values[1:-1] < 0) | touches)):
            raise BadInput(
                f"the equation has a singular point near r = {_RADII[found[0] + 1]:.3g}, where "
                f"{str(base.argument if not base.function else of(base))[:80]} vanishes. capssim proves profiles whose "
                "equation is singular only at r = 0 and at infinity",
                "ode",
            )


def _number_text(value: complex) -> str:
    def part(x: float) -> str:
        near = Fraction(x).limit_denominator(48)
        return str(near) if abs(near - x) < 1e-7 else f"{x:.6g}"

    return part(value.real) + (f" {'-+'[value.imag > 0]} {part(abs(value.imag))} i" if abs(value.imag) > 1e-9 else "")


def _linear_exponents(ode: Ode, name: str, side: int, constants: Sequence[float]) -> list[complex]:
    """The k for which r^k balances the part of the equation that is linear in u less its offset."""
    asymptote, parts = (ode.origin if side > 0 else ode.tail)[name], ode.parts[name]
    offset = asymptote.offset if asymptote else None
    r, symbols = np.float64(1e-12) ** side, [R, *ode.constants, *ode.variables]
    values = dict.fromkeys(ode.variables, np.float64(0))
    if offset:
        values[field(parts[0])] = compiled(real_and_imaginary(offset)[0], symbols)([r, *constants])

    def slope(axis: int) -> complex:
        entries = (compiled(ode.sides[part].derivative(field(parts[0], axis)), symbols) for part in parts)
        return complex(*(entry([r, *constants, *values.values()]) for entry in entries)) * r ** (2 - axis)

    a, b = slope(1), slope(0)
    if not np.isfinite([a, b]).all():
        return []
    has_drift = abs(a) > 1e3  # which leaves one power
    roots = [-b / a] if has_drift else [(1 + a + sign * cmath.sqrt((1 + a) ** 2 + 4 * b)) / 2 for sign in (1, -1)]
    roots = list(dict.fromkeys(complex(round(k.real, 9), round(k.imag, 9)) for k in roots if abs(k) < 1e3))
    return roots[: 1 if side > 0 and set(roots) != {0, 1} else 2]


def _wrong_start(ode: Ode, name: str, side: int, constants: Sequence[float]) -> BadInput:
    allowed = " or ".join(map(_number_text, _linear_exponents(ode, name, side, constants)))
    verb = "start so at the origin" if side > 0 else "end so at infinity"
    cause = f"the equation does not allow {name} to {verb}: its leading terms do not cancel"
    if allowed:
        cause += f". Its linear part allows c r^k with k = {allowed}"
    return BadInput(cause, _KEYS[side])


def _is_condition(leading: Expr, limit: Expr) -> bool:
    """Whether the leading equation can fix an unknown, other than by making the first coefficient 0."""
    if len(limit) == 1 and limit.symbols("constant") and len(leading):
        for n in range(1, 8):
            if not (leading / limit**n).symbols("constant"):
                return False
    return bool(leading.symbols("constant"))


def _value(formula: Expr, ode: Ode, constants: Sequence[float]) -> float:
    return float(compiled(formula, ode.constants)(list(map(np.float64, constants))))


def _conditions(plan: EndPlan) -> dict[str, Expr]:
    """The leading equations that do not hold for all values of the constants."""
    return {part: x for part, x in plan.expansion.leading.items() if 0 not in plan.expansion.identities[part]}


def _balanced(plan: EndPlan, constants: Sequence[float]) -> list[float]:
    """The constants, moved so that the leading equations hold. The exponents of the modes depend on them."""
    from scipy.optimize import least_squares

    ode, conditions = plan.equation.ode, _conditions(plan)
    sizes = [plan.equation.limits[part] for part in conditions]

    def residuals(values: np.ndarray) -> np.ndarray:
        left, size = (np.array([_value(x, ode, values.tolist()) for x in own]) for own in (conditions.values(), sizes))
        return np.nan_to_num(left / size, nan=1e100, posinf=1e100, neginf=-1e100)

    solved = least_squares(residuals, constants, xtol=1e-14, ftol=1e-14, gtol=1e-14)
    return solved.x.tolist() if solved.cost < 1e-20 else list(constants)


def _with_powers_of_modes(plan: EndPlan, constants: Sequence[float]) -> EndPlan:
    """With a series in a power of r so fine that each mode which decays like a rational power is one of its terms."""
    powers = [plan.power]
    for name, modes in plan.modes.items():
        for m in modes.exponents if name not in plan.equation.fast else ():
            near = Fraction(m.real * float(plan.power)).limit_denominator(limits.MAX_ROOT)
            powers += [near] * (m.real > 0 and abs(m * float(plan.power) - near) < 1e-9)
    power = -common_divisor(powers)
    is_finer = power != plan.power and power.denominator <= limits.MAX_ROOT
    return plan_end(plan.equation.ode, power, constants) if is_finer else plan


def _planned(ode: Ode, side: int, constants: Sequence[float]) -> EndPlan:
    plan = plan_end(ode, powers_for(ode, side)[0], constants)
    for part, leading in _conditions(plan).items():
        if _is_condition(leading, plan.equation.limits[part]):
            continue
        terms = [_value(term, ode, constants) for term in leading.terms]
        if not abs(sum(terms)) < 1e-12 * max(map(abs, terms)):
            raise _wrong_start(ode, _owner(ode, part), side, constants)
        if side < 0:
            _refuse_slow_modes(plan, _owner(ode, part))
        raise Unsupported(
            f"the leading terms at this end cancel to 12 digits, but capssim cannot see that {str(leading)[:80]} is "
            f"exactly 0: give the coefficient in `{_KEYS[side]}` as an unknown, with its value for a start"
        )
    if _conditions(plan):
        constants = _balanced(plan, constants)
        plan = plan_end(ode, plan.power, constants)
    return plan if side > 0 else _with_powers_of_modes(plan, constants)


def checked_end(ode: Ode, side: int, constants: Sequence[float]) -> EndPlan:
    """The plan for the origin (1) or the tail (−1), if the class that is asked for is one that the equation has."""
    try:
        plan = _planned(ode, side, constants)
    except NoSeries as failure:
        raise _wrong_start(ode, _owner(ode, failure.part), side, constants) from None
    except Unbounded as failure:
        place = "at the origin" if side > 0 else "in the tail"
        raise Unsupported(f"the equation has no expansion {place}: {failure}") from None
    for name in ode.parts:
        (_check_origin if side > 0 else _check_tail)(plan, name)
    return plan


def _owner(ode: Ode, part: str) -> str:
    return next(name for name, parts in ode.parts.items() if part in parts)


def _exponent_of_r(plan: EndPlan, name: str, in_tau: complex) -> complex:
    growth, spin = map(plan.expansion.numbers, real_and_imaginary(plan.equation.asymptotes[name].exponent))
    return complex(float(growth), float(spin)) + in_tau * float(plan.power)


def _check_origin(plan: EndPlan, name: str) -> None:
    modes, asymptote = plan.modes[name], plan.equation.asymptotes[name]
    if not modes.is_regular:
        raise Unsupported(f"the equation of {name} is more singular at the origin than u'/r and u/r^2")
    larger = max(modes.exponents, key=lambda m: m.real)
    if larger.real > 1e-9 and (asymptote.exponent or larger.real * plan.power > 1 + 1e-9):
        k = _number_text(_exponent_of_r(plan, name, larger))
        raise BadInput(
            f"solutions that start so differ by any multiple of r^({k}), so that term must be the last in `origin`: "
            f"the equation allows a r^({k}), after the terms that come before it",
            "origin",
        )


def _check_tail(plan: EndPlan, name: str) -> None:
    modes, parts = plan.modes[name], plan.equation.ode.parts[name]
    if modes.is_regular and plan.expansion.poles[parts[0]]:
        raise Unsupported(
            f"far out, the equation of {name} has a coefficient that goes like a logarithm, or like a power of r "
            "that is no small fraction; capssim proves only tails whose leading coefficients are such powers"
        )
    if modes.steepness and modes.root.real <= 1e-12 * abs(modes.root) and abs(modes.root.imag):
        raise Unsupported(f"far out, every solution for {name} oscillates, and none decays faster than a power")
    if modes.free == "value" and modes.other.real > 0:
        raise Unsupported(f"both modes of {name} decay faster than every power, so the tail sets no condition")
    if name in plan.equation.fast:
        if not all(map(plan.expansion.is_flat, parts)):
            raise BadInput(
                f"{name} is driven by a term that decays like a power, or not at all: expected `tail: c r^k`", "tail"
            )
    else:
        _refuse_slow_modes(plan, name)


def _refuse_slow_modes(plan: EndPlan, name: str) -> None:
    """A mode that decays like a power must be a term of the series, which the equation leaves free."""
    part = plan.equation.ode.parts[name][0]
    for m in plan.modes[name].exponents:
        is_whole = abs(m - round(m.real)) < 1e-6
        if m.real <= 1e-9 or (is_whole and round(m.real) in plan.free_orders(part)):
            continue
        cause = f"the tail of {name} may hold any multiple of r^({_number_text(_exponent_of_r(plan, name, m))})"
        if is_whole and part in _conditions(plan):
            value = _number_text(_value(plan.equation.limits[part], plan.equation.ode, _values(plan)))
            raise Unsupported(
                f"{cause}, but only because the equation makes its first coefficient about {value}: write that "
                "coefficient exactly in `tail`, in the place of an unknown"
            )
        raise Unsupported(
            f"{cause}; capssim proves only tails whose free powers are among the first {limits.MAX_RESONANCE} terms "
            "of a series in a root of 1/r"
        )


def _refuse_symmetry(ode: Ode) -> None:
    if symmetry := symmetry_of(ode):
        raise BadInput(
            f"{symmetry} keeps the equation, both ends and the constraints, so no solution that it moves is isolated. "
            "Fix one of them: give a coefficient in `origin` or `tail` its value, or add a constraint such as u(0) = 1",
            "unknowns",
        )


def check_count(origin: EndPlan, tail: EndPlan) -> None:
    """That the conditions can fix one solution."""
    ode = origin.equation.ode
    _refuse_symmetry(ode)
    modes = sum(len(ode.parts[name]) for name, own in tail.modes.items() if own.free != "none")
    modes += sum(len(tail.free_orders(part)) for part in ode.sides)
    leading = sum(0 not in own for plan in (origin, tail) for own in plan.expansion.identities.values())
    excess = len(ode.unknowns) + modes - 2 * len(ode.sides) - len(ode.constraints) - leading
    if not excess:
        return
    free, joins = len(ode.unknowns) + modes, 2 * len(ode.sides)
    tally = (
        f"There {'is 1 free number' if free == 1 else f'are {free} free numbers'} "
        f"({', '.join(ode.unknowns) or 'no unknown'}, and {modes} for decaying modes of "
        f"the tail), and {free - excess} conditions ({joins} to join the origin to the tail, and "
        f"{free - excess - joins} more)"
    )
    if excess > 0:
        missing = f"{excess} condition{' is' if excess == 1 else 's are'} missing"
        raise BadInput(f"{missing}. {tally}: give an unknown its value, or add a constraint", "unknowns")
    advice = "make a constant an unknown, or drop a constraint"
    if any(own.is_regular and abs(own.root) + abs(own.other) < 1e-6 for own in tail.modes.values()):
        advice += ". Most solutions here grow like log r, which `tail` must then state, as in `c + m log(r)`"
    if any(tail.modes[name].free == "none" for name in tail.equation.fast):
        allowed = [k for name in tail.equation.fast for k in _linear_exponents(ode, name, -1, _values(tail))]
        advice = "no solution decays faster than every power, as `tail: fast`, the default, asks"
        advice += f". The equation allows `tail: c r^({_number_text(allowed[-1])})`" if allowed else ""
    raise BadInput(
        f"there {'is 1 condition' if excess == -1 else f'are {-excess} conditions'} too many. {tally}: {advice}",
        "unknowns",
    )


def _values(plan: EndPlan) -> list[float]:
    return [float(value) for value in plan.expansion.numbers.values.values()]
