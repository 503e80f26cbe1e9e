"""The formulas of `equation: ode`: those of docs/config.md, with u″, laplace(u), (…)′ and complex numbers."""

from collections.abc import Mapping
from fractions import Fraction

from ...limits import MAX_NESTING
from ...statement.expression import GAUSS, Call, Expr, Integral, Power, R, add, call, expr, of, raised, real
from ...statement.formula import Parser, Vocabulary
from ...statement.system import field
from .complex_parts import I, conjugate, real_and_imaginary, reciprocal, reduced
from .ode import GuardedIntegral, sphere

WORDS = ("laplace", "re", "im", "conj")
_LAPLACIANS = ("laplace", "Δ", "∆")
_NO_DIMENSION = "{} needs the dimension: add a key such as `d: 3`"


def by_radius(formula: Expr) -> Expr:
    """d/dr along a solution. `field(name, 2)` is u″."""
    fields = (formula.derivative(u) * of(field(u.name, u.axis + 1)) for u in formula.symbols("field"))
    return formula.derivative(R) + formula.derivative(GAUSS) * of(GAUSS) * of(R) / 2 + add(fields)


def real_parts(formula: Expr) -> Mapping[str, Expr]:
    x, y = real_and_imaginary(formula)
    return {"re": x, "im": y, "conj": conjugate(formula)}


class OdeParser(Parser):
    """Every value has i as a factor only, but for the exponent of r in an asymptote."""

    def __init__(self, text: str, vocabulary: Vocabulary, key: str | None, local: bool, d: int | None) -> None:
        super().__init__(text, vocabulary, key, local)
        self.d = d

    def checked(self, total: Expr) -> Expr:
        return super().checked(reduced(total))

    def _real(self, value: Expr, what: str) -> Expr:
        if I in value.atoms:
            self.fail(f"{what} must be real: take re(...), im(...) or abs(...)")
        return value

    def _with_real_exponents(self, value: Expr) -> Expr:
        """Parts, moduli and derivatives take every power of r for real."""
        for monomial in value:
            self._real(expr(monomial.exponent(R)), "an exponent")
        return value

    def exponent(self) -> Expr:
        exponent = super().exponent()
        if self.tokens[self.index - 1] == "'":
            self.fail("a^b' is ambiguous: write (a^b)'")
        return exponent

    def atom(self) -> Expr:
        token = self.tokens[self.index]
        if token in (*_LAPLACIANS, *WORDS, "integral") and token not in self.vocabulary.constants:
            self.index += 1
            self.depth += 1
            if self.depth > MAX_NESTING:
                self.fail(f"the nesting is past the limit of {MAX_NESTING}")
            total = self._operator(token)
            self.depth -= 1
        else:
            total = super().atom()
        while self.local and self.take("'"):
            total = self._differentiated(total)
        return total

    def _operator(self, token: str) -> Expr:
        if token not in WORDS[1:] and self.d is None:
            self.fail(_NO_DIMENSION.format(token))
        if token == "integral":
            if self.local or not self.vocabulary.values or not self.take("("):
                self.name(token)
            return self._integral()
        is_enclosed = self.take("(")
        argument = self.enclosed(")") if is_enclosed else self.atom()
        if self.tokens[self.index] in ("^", "**") and not is_enclosed:
            self.fail(f"{token} u^p is ambiguous: write {token}(u^p) or {token}(u)^p", self.index)
        if token not in _LAPLACIANS:
            return real_parts(self._with_real_exponents(argument))[token]
        slope = self._differentiated(argument)
        return self.checked(self._differentiated(slope) + slope * ((self.d or 1) - 1) / of(R))

    def _integral(self) -> Expr:
        """A root is stored as that of the modulus, so the integral must remember that its base has to be positive."""
        self.local, earlier = True, len(self.steps)
        integrand, self.local = self.enclosed(")") * sphere(self.d or 1), False
        guards = tuple(dict.fromkeys(filter(_is_logarithm, self.steps[earlier:])))
        if any(symbol.axis > 1 for formula in (integrand, *guards) for symbol in formula.symbols("field")):
            self.fail("an integrand may hold first derivatives only")
        if guards and not integrand:
            self.step(of(GuardedIntegral(integrand, guards=guards)))
        x, y = (
            self.step(of(GuardedIntegral(part, guards=guards) if guards else Integral(part))) if part else part
            for part in real_and_imaginary(integrand)
        )
        return x + of(I) * y

    def _differentiated(self, value: Expr) -> Expr:
        if not self.local or any(symbol.axis > 1 for symbol in value.symbols("field")):
            self.fail("derivatives up to the second may stand in an equation, and the first in an integrand")
        if may_be_undefined(value):
            self.step(value)  # its derivative would not show a jump
        return self.checked(by_radius(self._with_real_exponents(value)))

    def name(self, token: str) -> Expr:
        has_argument = token != "r" and self.tokens[self.index : self.index + 3] == ["(", "r", ")"]
        if self.local and token in self.vocabulary.fields and has_argument:
            self.index += 3  # u(r) is u
            return self.vocabulary.fields[token]
        if token.endswith("''") and token not in self.vocabulary.fields:
            self.fail(f"{token[:40]} is no derivative of a component that may stand here")
        return super().name(token)

    def bare_modulus(self, token: str) -> Expr | None:
        return None

    def modulus(self, closer: str) -> Expr:
        if self.tokens[self.index] in ("grad", "∇"):
            return super().modulus(closer)
        return self.checked(modulus(self._with_real_exponents(self.enclosed(closer))))

    def function(self, name: str, argument: Expr, start: int) -> Expr:
        if name == "exp" and I in argument.atoms:
            x, y = real_and_imaginary(argument)
            return self.checked(call("exp", x) * (call("cos", y) + of(I) * call("sin", y)))
        return super().function(name, self._real(argument, f"the argument of {name}"), start)

    def whole_power(self, base: Expr, exponent: int) -> Expr:
        if exponent < 0 and I in base.atoms:
            return super().whole_power(self.checked(reciprocal(base)), -exponent)
        return super().whole_power(base, exponent)

    def real_power(self, base: Expr, exponent: Expr, start: int, by_convention: bool) -> Expr:
        """u^p is |u|^{p−1}u. Any other base must be positive, which the proof checks."""
        if base == of(R) and exponent.is_constant and not self.vocabulary.values and self.key in ("origin", "tail"):
            return self.step(raised(base, Power(real(exponent))))
        self._real(base, "the base of a fractional power")
        self._real(exponent, "an exponent")
        is_profile = any(base == of(symbol) and not symbol.axis for symbol in base.symbols("field"))
        if base.is_nonnegative or (is_profile and by_convention) or not exponent.is_constant:
            return super().real_power(base, exponent, start, by_convention)
        self.step(call("log", base))
        return self.checked(raised(base, Power(real(exponent))))


def modulus(value: Expr) -> Expr:
    x, y = real_and_imaginary(value)
    return raised(x * x + y * y, Power(Fraction(1, 2))) if y else raised(x, Power(Fraction(1)))


def _is_logarithm(step: Expr) -> bool:
    return any(isinstance(base, Call) and base.function == "log" for monomial in step for base in monomial)


def may_be_undefined(step: Expr) -> bool:
    """Not so a power of r, or a positive power."""
    return any(
        base not in (R, GAUSS)
        and (power.logs or not isinstance(power.exponent, Fraction) or power.exponent <= 0)
        or getattr(base, "function", "") == "log"
        for base, power in step.factors()
    )
