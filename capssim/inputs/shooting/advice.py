"""The config of `equation: ode` for a radial problem that another method has refused."""

import json
from contextlib import suppress
from fractions import Fraction
from math import isqrt

from ...kernel.arithmetic.exact import ratio_text
from ...kernel.errors import CapssimError
from ...kernel.limits import MAX_CONSTANTS
from ...kernel.shooting.problem import OdeProblem
from ...kernel.statement.expression import GAUSS, Expr, R, real
from ...kernel.statement.invariance import zeroed
from ...kernel.statement.problem import Statement
from ...kernel.statement.system import field
from ..entries import Settings, Value
from ..guesses import is_height
from ..names import NAME, declared_names
from ..problems import ODE, read_statement
from .problems import read_ode_problem

_KEPT = ("parameters", "unknowns", "constraints", "zeros", "delta")


def ode_advice(settings: Settings) -> str:
    """The end of a message, or nothing. The config in it has been read, but no solution has been sought."""
    with suppress(CapssimError, ZeroDivisionError):
        problem = read_statement(settings, Statement)[0]
        if keys := _ode_keys(settings, problem):
            text = ", ".join(f"{key}: {json.dumps(value, ensure_ascii=False)}" for key, value in keys.items())
            return f". `equation: {ODE}` does not need H²(μ), and poses this problem as {{{text}}}"
    return ""


def _ode_keys(settings: Settings, problem: Statement) -> dict[str, Value] | None:
    subspace = problem.subspace
    if not isinstance(problem.f, str) or problem.branch or not subspace.is_single or subspace.winding:
        return None
    if problem.reading.half_line and problem.constraints:  # whose integrals are over half of ℝ
        return None
    spelled, words = declared_names(problem), {"x": "r", "z": "(r^2/4)", "u_x": "u'", "ux": "u'"}

    def in_r(text: str) -> str:
        return NAME.sub(lambda word: words.get(word[0].lower(), word[0]), text)

    keys: dict[str, Value] = {"equation": ODE, "d": str(problem.d)}
    keys["ode"] = f"-laplace(u) - (r/2) u' = {in_r(problem.f)}"
    keys |= {key: settings.values[key] for key in _KEPT if key in settings}
    if problem.constraints:
        keys["constraints"] = list(map(in_r, problem.constraints))
    if isinstance(guess := settings.values.get("guess"), str) and is_height(guess):
        keys["guess"] = guess
    ends = _exponents(read_ode_problem(Settings(keys))[0], subspace.lowest_degree)
    if ends is None:
        return None
    for key, k in ends.items():
        keys[key] = _term(next(name for name in _names_for(key) if name not in spelled), k)
    read_ode_problem(Settings(keys))
    for key in ("parameters", "unknowns"):
        if isinstance(named := keys.get(key), dict):
            keys[key] = {spelled.get(name, name): value for name, value in named.items()}
    return keys


def _names_for(key: str) -> list[str]:
    letter = "a" if key == "origin" else "c"
    return [letter, *(f"{letter}{k}" for k in range(2 * MAX_CONSTANTS + 1))]


def _term(name: str, k: Fraction) -> str:
    return name if not k else f"{name} r" if k == 1 else f"{name} r^({ratio_text(k)})"


def _powers(formula: Expr) -> dict[Fraction, Fraction] | None:
    """The coefficient of each power of r, less what decays like a Gaussian. None if it is no such sum."""
    found: dict[Fraction, Fraction] = {}
    for monomial, c in formula.items():
        rate, k = real(monomial.exponent(GAUSS)), monomial.exponent(R)
        if isinstance(rate, Fraction) and rate < 0:
            continue
        if not monomial.keys() <= {R} or not isinstance(k, Fraction) or (monomial and monomial[R].logs):
            return None
        found[k] = c
    return found


def _exponents(problem: OdeProblem, lowest: int) -> dict[str, Fraction] | None:
    """For `origin` and `tail`, where the defaults do not suit u″ = a·u′ + b·u + source. None if it is not known."""
    side, variables = problem.radial.sides["u"], [field("u"), field("u", 1)]
    b, a, source = (_powers(zeroed(x, variables)) for x in (*map(side.derivative, variables), side))
    if a is None or b is None or source is None or any(abs(k) > 1 for k in a) or any(k < -2 for k in b):
        return None
    found = {"origin": Fraction(lowest)} if lowest else {}
    if pole := b.get(Fraction(-2)):  # the larger root of k² − (1 + a)·k − b
        mean = (1 + a.get(Fraction(-1), Fraction(0))) / 2
        square = mean**2 + pole
        root = Fraction(isqrt(abs(square.numerator)), isqrt(square.denominator))
        if root**2 != square:
            return None
        found["origin"] = mean + root
    drift, height = a.get(Fraction(1)), max([*b, Fraction(0)])
    if source and not (drift and not height):
        return found | {"tail": max(source) - height}
    if not drift or height:
        return found
    k = -b.get(Fraction(0), Fraction(0)) / drift
    if source and max(source) > k:
        return found | {"tail": max(source)}
    return found | ({"tail": k} if drift > 0 or source else {})
