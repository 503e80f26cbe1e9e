"""From the text of `equation: ode` to its Ode."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, partial

from ...errors import BadInput
from ...statement.definedness import WithSteps
from ...statement.expression import FUNCTIONS, Expr, Power, R, Real, add, call, expr, of
from ...statement.formula import Point, Vocabulary
from ...statement.keys import Named, Number
from ...statement.problem import read_number
from ...statement.system import constant, field
from .complex_parts import I, from_parts, has_charge, joined, real_and_imaginary, reciprocal, reduced
from .identities import log_coefficient
from .notation import WORDS, OdeParser, may_be_undefined, modulus
from .ode import Asymptote, Ode, part_names, value_of

FAST = "fast"
RESERVED = (*FUNCTIONS, *WORDS, "sqrt", "abs", "integral", "grad", "pi", "e", "r", FAST)
_NAME = re.compile(r"(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:e[-+]?[0-9]+)?|([a-z_][a-z_0-9]*)", re.ASCII | re.I)
_TWICE = re.compile(
    r"(?:laplace|[Δ∆])\s*\(*\s*([a-z]\w*)|([a-z]\w*)(?:\^(?:[\w.]+|\([^()]*\))\))?''|([a-z]\w*)'(?:[^()]|\([^()]*\)){0,200}\)'",
    re.A | re.I,
)


def names_in(texts: Iterable[object]) -> list[str]:
    found = (name.lower() for text in texts if isinstance(text, str) for name in _NAME.findall(text))
    return [name for name in dict.fromkeys(found) if name]


def component_of(text: str) -> str:
    """The name that one equation differentiates twice."""
    found = {"".join(match).lower() for match in _TWICE.findall(text)} - set(RESERVED)
    if len(found) != 1:
        advice = "for a system, map each component to its equation" if found else "write u'' or laplace(u)"
        raise BadInput(f"expected one name that is differentiated twice, and found {len(found)}: {advice}", "ode")
    return found.pop()


def _value(parts: tuple[str, ...], axis: int, point: Point) -> Expr:
    if len(point) != 1 or point[0] < 0:
        raise BadInput("expected one radius r ≥ 0, as in u(0) or u'(1)")
    return from_parts(of(value_of(field(part, axis), point[0])) for part in parts)


@dataclass(frozen=True, eq=False)
class OdeReading:
    """Each mapping has the text for each component. `free` are the constants that are declared with no value."""

    d: int | None
    equations: Mapping[str, str]
    origins: Mapping[str, str]
    tails: Mapping[str, str]
    parameters: Named[Number]
    free: tuple[str, ...]
    constraint_texts: tuple[str, ...]
    parameter: str | None = None

    @cached_property
    def _declared(self) -> set[str]:
        return {*self.equations, *dict(self.parameters), *self.free}

    @cached_property
    def is_complex(self) -> bool:
        texts = [*self.equations.values(), *self.origins.values(), *self.tails.values()]
        return "i" in names_in(texts) and "i" not in self._declared

    @cached_property
    def parts(self) -> dict[str, tuple[str, ...]]:
        return {name: tuple(part_names(name, self.is_complex)) for name in self.equations}

    @cached_property
    def named_unknowns(self) -> list[str]:
        """Those that are declared, and the names at either end that have no value."""
        ends = names_in([*self.origins.values(), *self.tails.values()])
        return [*self.free, *(name for name in ends if name not in (*self._declared, *RESERVED, "d", "i"))]

    def _constants(self, complex_names: Iterable[str]) -> dict[str, Expr]:
        known = {name: of(constant(name)) for name in self.named_unknowns}
        if self.d is not None and "d" not in self._declared:
            known["d"] = expr(self.d)
        for name, value in self.parameters:
            known[name] = read_number(value, known, "parameters")
        for name in complex_names:
            known[name] = from_parts(of(constant(part)) for part in part_names(name, True))
        return known | ({"i": of(I)} if self.is_complex else {})

    @cached_property
    def complex_unknowns(self) -> list[str]:
        """Those that stand only in the coefficients of complex tails."""
        if not self.is_complex:
            return []
        constants = self._constants(())
        tails = [self._asymptote(text, "tail", constants, []) for text in self.tails.values() if text != FAST]
        elsewhere = {symbol.name for tail in tails for symbol in tail.exponent.symbols("constant")} | {self.parameter}
        elsewhere |= set(names_in([*self.equations.values(), *self.origins.values(), *dict(self.parameters).values()]))
        return [name for name in self.named_unknowns if name in names_in(self.tails.values()) and name not in elsewhere]

    @cached_property
    def constants(self) -> dict[str, Expr]:
        return self._constants(self.complex_unknowns)

    @cached_property
    def words(self) -> Vocabulary:
        fields, values = {"r": of(R)}, dict[str, Callable[[Point], Expr]]()
        for name, parts in self.parts.items():
            fields |= {name + "'" * axis: joined(parts, axis) for axis in range(3)}
            fields[f"|grad {name}|"] = modulus(joined(parts, 1))
            values |= {name + "'" * axis: partial(_value, parts, axis) for axis in range(2)}
        excuses = {"d": "d has no value: add a key such as `d: 3`", "i": "this problem is real, so i has no meaning"}
        excuses |= dict.fromkeys(
            ("x", "y", "z", "xi", "rho", "eta", "t"), "the variable of the equation must be called r"
        )
        return Vocabulary(self.constants, fields, values, excuses)

    def _asymptote(self, text: str, key: str, constants: Mapping[str, Expr], guards: list[Expr]) -> Asymptote:
        """Of several powers of r, the smallest is the one that v carries, and the others are the offset.

        In a tail, b·log r is a term of the offset too.
        """
        excuses = dict.fromkeys(
            self.equations, f"expected how the profile {'starts' if key == 'origin' else 'ends'}, such as c r^2"
        )
        parser = OdeParser(text, Vocabulary(constants, {"r": of(R)}, excuses=excuses), key, True, self.d)
        groups: dict[Real, Expr] = {}
        formula = parser.formula()
        logarithm = log_coefficient(formula) * call("log", of(R)) * (key == "tail")
        for term in (formula - logarithm).terms:
            k = next(iter(term)).exponent(R)
            if not (c := term * of(R, Power(-k))).is_constant:
                raise BadInput("expected c r^k, where c and k are constants" + ", or `fast`" * (key == "tail"), key)
            groups[k] = groups.get(k, expr(0)) + c
        is_rational = all(isinstance(k, Fraction) for k in groups)
        if logarithm and not (is_rational and any(isinstance(k, Fraction) and k <= 0 for k in groups)):
            raise BadInput("a logarithm must be followed by c r^k with a rational k ≤ 0, as in c - 2 log(r)", key)
        if not groups:
            advice = "a r, for a profile that vanishes like r" if key == "origin" else "`fast`, or c r^k with k < 0"
            raise BadInput(f"the first term of a series is not 0: write {advice}", key)
        rational = sorted((k for k in groups if isinstance(k, Fraction)), reverse=key == "tail")
        *others, last = rational if is_rational else groups
        if any(I in expr(k).atoms for k in others):
            raise BadInput("only the last term may have a complex exponent", key)
        guards.extend(step for step in parser.steps if step.is_constant)
        offset = add(groups[k] * of(R, Power(k)) for k in others) + logarithm
        return Asymptote(offset, groups[last], reduced(expr(last)))

    @cached_property
    def _guards(self) -> list[Expr]:
        return []

    @cached_property
    def written(self) -> dict[str, Expr]:
        """The left side less the right, for each component."""
        found = {}
        for name, text in self.equations.items():
            parser = OdeParser(text, self.words, "ode", True, self.d)
            found[name] = parser.formula(equation="=" in parser.tokens)
            self._guards.extend(parser.steps)
        return found

    def _solved(self, name: str) -> Expr:
        """u″, from an equation a·u″ + b = 0."""
        equation, second = self.written[name], joined(self.parts[name], 2)
        factor = equation.derivative(field(self.parts[name][0], 2))
        rest = reduced(equation - factor * second)
        if not factor or any(s.axis > 1 for part in (factor, rest, *self._guards) for s in part.symbols("field")):
            raise BadInput(
                f"the equation of {name} must be linear in {name}'', and hold no other second derivative", "ode"
            )
        self._guards.extend([factor, reciprocal(factor)])
        return reduced(-rest * reciprocal(factor))

    def _free_start(self, name: str, side: Expr) -> Asymptote:
        """u(0) is unknown. Where the phase is a symmetry, it is real."""
        is_real = not self.is_complex or has_charge(side, self.parts[name], 1)
        names = [f"{part}(0)" for part in self.parts[name][: 1 if is_real else 2]]
        return Asymptote(expr(0), from_parts(of(constant(own)) for own in names), expr(0))

    @cached_property
    def ode(self) -> Ode:
        solved = {name: self._solved(name) for name in self.equations}
        origin = {
            name: self._asymptote(self.origins[name], "origin", self.constants, self._guards)
            if name in self.origins
            else self._free_start(name, side)
            for name, side in solved.items()
        }
        tail = {
            name: None
            if (text := self.tails.get(name, FAST)) == FAST
            else self._asymptote(text, "tail", self.constants, self._guards)
            for name in solved
        }
        equations = [self.quantity(text, "constraints", True) for text in self.constraint_texts]
        constraints = [WithSteps(part, own.steps) for own in equations for part in real_and_imaginary(own) if part]
        starts = [
            s.name
            for name, own in origin.items()
            if name not in self.origins
            for s in own.coefficient.symbols("constant")
        ]
        named = [part for name in self.named_unknowns for part in part_names(name, name in self.complex_unknowns)]
        guards = (part for guard in self._guards for part in real_and_imaginary(guard) if may_be_undefined(part))
        return Ode(
            self.parts,
            {
                part: side
                for name, g in solved.items()
                for part, side in zip(self.parts[name], real_and_imaginary(g), strict=False)
            },
            origin,
            tail,
            tuple(name for name in (*starts, *named) if name != self.parameter),
            tuple(constraints),
            tuple(dict.fromkeys(guards)),
        )

    def quantity(self, text: str, key: str | None = None, equation: bool = False) -> WithSteps:
        """It may be complex. Its steps are real."""
        parser = OdeParser(text, self.words, key, False, self.d)
        total = parser.formula(equation)
        if equation and not total:
            raise BadInput("this equation always holds", key)
        steps = (step for step in dict.fromkeys(parser.steps) if not step.symbols("r", "gauss", "field"))
        return WithSteps(total, (part for step in steps for part in real_and_imaginary(step) if part))
