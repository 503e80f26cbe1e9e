"""The formulas of an ODE as mathematics in r."""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import partial

from ...inputs.shooting.formulas import own_spellings
from ...kernel.errors import BadInput
from ...kernel.shooting.equation.complex_parts import I, joined, real_and_imaginary, reduced
from ...kernel.shooting.equation.notation import OdeParser, by_radius, modulus, real_parts
from ...kernel.shooting.equation.ode import sphere, variable_of
from ...kernel.shooting.problem import OdeProblem
from ...kernel.statement.expression import Atom, Base, Expr, Integral, Power, R, Symbol, Value, of
from ...kernel.statement.formula import Point
from ...kernel.statement.system import constant, field
from ..notation import PRINTED, Notation, number

_PART = re.compile(r"(re|im)\((\w+)\)")
_MODULUS = "modulus"  # the kind of a symbol that stands between bars


@dataclass(frozen=True)
class RadialNotation(Notation):
    def name(self, name: str, subscripts: bool = True) -> str:
        """Also of a real part, such as re(gamma), and of a value at the origin that is left free."""
        if name.endswith("(0)"):
            return f"{self.field(name.removesuffix('(0)'))}(0)"
        if part := _PART.fullmatch(name):
            return f"«{part[1].capitalize()}» {self.name(part[2], subscripts)}"
        return {I.name: "i", "ell": "ℓ"}.get(self.spellings.get(name, name)) or super().name(name, subscripts)

    @property
    def squared_radius(self) -> str:
        return "r²"

    def _factor(self, base: Base, power: Power) -> str:
        if isinstance(base, Symbol) and base.kind == _MODULUS and not power.logs:
            return base.name if power.exponent == 1 else f"{base.name}^{{{self(power.exponent)}}}"
        return super()._factor(base, power)

    def _base(self, base: Base) -> str:
        match base:
            case Integral(integrand):
                return f"∫_{{0}}^{{∞}} ({self(integrand)}) dr"
            case Value(_, point):
                return f"{self._base(variable_of(base))}({number(point[0])})"
            case Symbol("field", name, axis):
                text = self.field(name)
                return (f"({text})" if " " in text else text) + ("", "′", "″")[axis]
            case Symbol(kind, name) if kind == _MODULUS:
                return name
            case Symbol("r"):
                return "r"
        return super()._base(base)


def notation_of(problem: OdeProblem) -> RadialNotation:
    spellings = {name: word for name, word in own_spellings(problem).items() if name != word}
    return RadialNotation(1, False, {}, (), spellings)


class _WholeParser(OdeParser):
    """Keeps whole what the kernel writes out: a complex component, a modulus, Δu, an integral, perhaps a parameter.

    Each is a symbol, and `meanings` has what it stands for in the kernel's terms.
    """

    def __init__(self, text: str, problem: OdeProblem, local: bool, with_names: bool) -> None:
        self.show, self.meanings, reading = notation_of(problem), dict[Atom, Expr](), problem.reading
        words, names = reading.words, [*reading.complex_unknowns, *(dict(problem.parameters) if with_names else ())]
        constants = {name: self._stands(constant(name), words.constants[name]) for name in names}
        fields, values = dict(words.fields), dict(words.values)
        for name, parts in reading.parts.items():
            fields |= {name + "'" * n: self._stands(field(name, n), joined(parts, n)) for n in range(3)}
            fields[f"|grad {name}|"] = self._modulus(fields[f"{name}'"])
            values |= {word: partial(self._value, word, words.values[word]) for word in (name, f"{name}'")}
        own = replace(words, constants={**words.constants, **constants}, fields=fields, values=values)
        super().__init__(text, own, None, local, problem.d)

    def _stands(self, atom: Atom, meaning: Expr) -> Expr:
        self.meanings[atom] = meaning
        return of(atom)

    def _value(self, word: str, kernels: Callable[[Point], Expr], point: Point) -> Expr:
        return self._stands(Value(word, point), kernels(point))

    def filled(self, formula: Expr) -> Expr:
        return reduced(formula.substitute(self.meanings.get))

    def _modulus(self, value: Expr) -> Expr:
        symbol = Symbol(_MODULUS, f"|{self.show(value)}|")
        self.meanings[symbol] = modulus(self.filled(value))
        return of(symbol, Power(Fraction(1)))

    def modulus(self, closer: str) -> Expr:
        if self.tokens[self.index] in ("grad", "∇"):
            return super().modulus(closer)
        value = self.enclosed(closer)
        return self._modulus(value) if I in self.filled(value).atoms else modulus(value)

    def _operator(self, token: str) -> Expr:
        if token == "integral":
            self.take("(")
            self.local = True
            integrand, self.local = self.enclosed(")"), False
            parts = real_and_imaginary(self.filled(integrand) * sphere(self.d or 1))
            x, y = (of(Integral(part)) if part else part for part in parts)
            text = f"({self.show(integrand)})" if len(integrand) > 1 else self.show(integrand)
            return self._stands(Symbol(PRINTED, f"(∫ {text} dx)"), x + of(I) * y)
        argument = self.enclosed(")") if self.take("(") else self.atom()
        if token in ("re", "im", "conj"):
            text = f"«{token if token == 'conj' else token.capitalize()}»({self.show(argument)})"
            return self._stands(Symbol(PRINTED, text), real_parts(self.filled(argument))[token])
        slope = by_radius(argument)
        laplacian = by_radius(slope) + slope * ((self.d or 1) - 1) / of(R)
        if argument not in map(of, argument.symbols("field")):
            return laplacian
        return self._stands(Symbol(PRINTED, f"Δ{self.show(argument)}"), self.filled(laplacian))


def _candidates(problem: OdeProblem, text: str, local: bool) -> Iterator[tuple[Expr, Expr]]:
    for with_names in (True, False):
        with suppress(BadInput, ZeroDivisionError):
            parser = _WholeParser(text, problem, local, with_names)
            whole = parser.formula()
            yield whole, parser.filled(whole)


def printed(problem: OdeProblem, text: str, local: bool = False) -> str:
    """Of a text that the kernel has accepted. A symbol stays whole only if filling it in gives what the kernel has."""
    exact = OdeParser(text, problem.reading.words, None, local, problem.d).formula()
    found = next((whole for whole, filled in _candidates(problem, text, local) if filled == exact), exact)
    return notation_of(problem).whole(found)


def printed_equation(problem: OdeProblem, text: str, local: bool = False) -> str:
    left, _, right = text.partition("=")
    return f"{printed(problem, left, local)} = {printed(problem, right or '0', local)}"
