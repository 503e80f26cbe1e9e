"""The equation as the kernel understands it. Formulas are Unicode, with exponents written ^{…}."""

from collections.abc import Iterable
from fractions import Fraction

from ..kernel.arithmetic.exact import decimal_text, ratio_text
from ..kernel.statement.problem import Problem
from ..kernel.statement.terms import Source, Term

Summand = tuple[Fraction, str]


def on_half_line(problem: Problem) -> bool:
    return bool(problem.right_side.drift)


def unknown(problem: Problem) -> str:
    """The function that the equation is written for."""
    return "φ" if problem.equation == "schrodinger" else "u"


def profile_name(problem: Problem) -> str:
    """The real function that `eval` encloses and `plot` draws."""
    return "g" if problem.symmetry.kind == "vortex" else unknown(problem)


def radius_name(problem: Problem) -> str:
    return "x" if problem.d == 1 else "r"


def number(value: Fraction) -> str:
    """Exactly. A problem does not record how its numbers were typed, so 5/2 and 1/16 are ratios, and 5.75 is not."""
    ratio, decimal = ratio_text(abs(value)), decimal_text(abs(value))
    return "−" * (value < 0) + (ratio if len(ratio) < max(len(decimal), len("9/9") + 1) else decimal)


def equation(problem: Problem) -> str:
    """L u = f, term by term."""
    f = problem.right_side
    summands = [_term(term, problem) for term in f.terms] + [_source(source, problem) for source in f.sources]
    return f"{operator(problem)} = {_sum(summands)}"


def operator(problem: Problem) -> str:
    return "−u″ − (x/2) u′" if problem.d == 1 else "−Δu − (x/2)·∇u"


def schrodinger_equation(problem: Problem) -> str:
    """The same equation for φ = e^{z/2}u, since e^{z/2} L e^{−z/2} = −Δ + |x|²/16 + d/4."""
    f = problem.right_side
    left = [
        (Fraction(-1), "φ″" if problem.d == 1 else "Δφ"),
        (Fraction(1), f"({_squared_radius(problem)}/16) φ"),
        (Fraction(problem.d, 4) - f.shift, "φ"),
    ]
    right = [
        (term.coefficient, _product(_gaussian(-term.monomial.damping, problem), _power_of("φ", term, problem)))
        for term in f.varying
    ]
    return f"{_sum(left)} = {_sum(right)}"


def _sum(summands: Iterable[Summand]) -> str:
    text = ""
    for coefficient, factors in summands:
        if coefficient:
            size = number(abs(coefficient))
            size = "" if size == "1" and factors else f"({size})" if "/" in size and factors else size
            text += f" {'−' if coefficient < 0 else '+'} {_product(size, factors)}"
    return "−" + text[3:] if text.startswith(" −") else text[3:] or "0"


def _product(*factors: str) -> str:
    return " ".join(filter(None, factors))


def _raised(base: str, exponent: Fraction | int) -> str:
    return "" if exponent == 0 else base if exponent == 1 else f"{base}^{{{number(Fraction(exponent))}}}"


def signed_power(name: str, power: Fraction) -> str:
    return _product(_raised(f"|{name}|", power - 1), name)


def _power_of(name: str, term: Term, problem: Problem) -> str:
    # A vortex is complex, and there u³ would be another function than the |u|²u that is proved.
    if term.absolute or problem.symmetry.kind == "vortex":
        return signed_power(name, term.power)
    return _raised(name, term.power)


def _squared_radius(problem: Problem) -> str:
    return "x²" if problem.d == 1 else "|x|²"


def _gaussian(weight: Fraction, problem: Problem) -> str:
    """e^{weight·z}, with z = |x|²/4."""
    if not weight:
        return ""
    rate = weight / 4
    if "/" not in number(rate):
        return f"exp({_sum([(rate, _squared_radius(problem))])})"
    return f"exp({_sum([(Fraction(rate.numerator), _squared_radius(problem))])}/{number(Fraction(rate.denominator))})"


def _term(term: Term, problem: Problem) -> Summand:
    return term.coefficient, _product(
        _gaussian(term.weight, problem), _power_of("u", term, problem), "u′" * term.slopes
    )


def _source(source: Source, problem: Problem) -> Summand:
    if on_half_line(problem) or (problem.d == 1 and source.odd == bool(source.degree % 2)):
        polynomial = _raised("x", source.degree)
    else:
        polynomial = _product("sign(x)" * source.odd, _raised("|x|", source.degree))
    return source.coefficient, _product(polynomial, _gaussian(source.weight, problem))
