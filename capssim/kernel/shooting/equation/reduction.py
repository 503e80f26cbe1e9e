"""A problem on ℝ^d with one harmonic, as an ODE in r. docs/proofs/reduction.md.

The ODE's function is φ = e^{z/2}u, or a condensate's own ψ, and keeps the component's name. Of a vortex, or an odd
profile, it is the radial factor.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from math import isqrt

from ...errors import BadInput
from ...statement.definedness import WithSteps
from ...statement.expression import Atom, Expr, Integral, R, Symbol, Value, call, expr, gaussian, of
from ...statement.families import CONDENSATE, Units
from ...statement.formula import Parser
from ...statement.invariance import on_ray
from ...statement.observables import kernel_integral
from ...statement.problem import Statement
from ...statement.system import constant, field, functionals
from .ode import Asymptote, Ode, sphere

_HALF = Fraction(1, 2)


class _Unchanged(Units):
    def convert(self, formula: Expr) -> Expr:
        return formula


def _shortest(point: Sequence[Fraction]) -> tuple[Fraction, ...]:
    """The radius alone, if it is rational."""
    square = sum((x * x for x in point), Fraction(0))
    radius = Fraction(isqrt(square.numerator), isqrt(square.denominator))
    return (radius,) if radius**2 == square else tuple(point)


@dataclass(frozen=True, eq=False)
class Reduction:
    statement: Statement

    @property
    def _is_condensate(self) -> bool:
        return self.statement.equation == CONDENSATE

    @property
    def rate(self) -> Fraction:
        """The ODE's function is e^{rate·z} times the user's."""
        return Fraction(0) if self._is_condensate else _HALF

    @property
    def stretch(self) -> Fraction:
        """The variable z of the basis in H²(μ), over the square of the ODE's r."""
        return Fraction(1, 1 if self._is_condensate else 4)

    def _gradient(self, atom: Atom) -> Expr | None:
        """e^{rate·z}∇u on the x₁ axis. Only a vortex has a second entry, whose modulus this is."""
        match atom:
            case Symbol("field", name, 1):
                return of(atom) - self.rate / 2 * of(R) * of(field(name))
            case Symbol("field", name, 2):
                return self.statement.classes[name].winding * of(field(name)) / of(R)
        return None

    def converted(self, formula: Expr) -> Expr:
        """From the user's fields on the x₁ axis. In two steps, so that |∇u|^p gives up its Gaussian."""
        fields = {symbol: gaussian(-self.rate) * of(symbol) for symbol in formula.symbols("field")}
        return formula.substitute(fields.get).substitute(self._gradient)  # type: ignore[arg-type]

    @cached_property
    def images(self) -> dict[str, Expr]:
        """What the equation gives for e^{z/2}Lu, or for −½Δψ plus the trap's term."""
        reading = self.statement.reading
        return {
            name: self.converted(on_ray(f, reading.classes)) * gaussian(self.rate)
            + (of(constant(f"@{name}")) * gaussian(-_HALF) if name in reading.conserved else 0)
            for name, f in reading.written.items()
        }

    @property
    def oscillator_images(self) -> dict[str, Expr]:
        """Hφ, which is e^{z/2}Lu; for a condensate in the unit trap, (−Δ + |x|² + d)ψ/4."""
        if not self._is_condensate:
            return self.images
        shift = Fraction(self.statement.d, 4)
        return {name: image / 2 + shift * of(field(name)) for name, image in self.images.items()}

    @property
    def _frequency(self) -> Expr:
        """A class with one harmonic has a round trap, and its rotation stands in the right side."""
        trap = self.statement.reading.trap
        return expr(1) if trap is None else trap.frequencies[0]

    def _side(self, name: str) -> Expr:
        d, l, u = self.statement.d, self.statement.classes[name].lowest_degree, of(field(name))
        if self._is_condensate:
            laplacian = (self._frequency * of(R)) ** 2 * u - 2 * self.images[name]
        else:
            laplacian = (of(R) ** 2 / 16 + Fraction(d, 4)) * u - self.images[name]
        return laplacian - (d - 1) * of(field(name, 1)) / of(R) + l * (l + d - 2) * u / of(R) ** 2

    def amplitude(self, name: str) -> Symbol:
        """c in c·r^l, with which the component starts."""
        return constant(f"{name}/r^{l} at 0" if (l := self.statement.classes[name].lowest_degree) else f"{name}(0)")

    @cached_property
    def ode(self) -> Ode:
        reading = self.statement.reading
        leaks = tuple(f"@{name}" for name in reading.conserved)
        return Ode(
            {name: (name,) for name in reading.classes},
            {name: self._side(name) for name in reading.classes},
            {
                name: Asymptote(expr(0), of(self.amplitude(name)), expr(subspace.lowest_degree))
                for name, subspace in reading.classes.items()
            },
            dict.fromkeys(reading.classes),
            (*(self.amplitude(name).name for name in reading.classes), *reading.potentials, *reading.unknowns, *leaks),
            tuple(constraint.substitute(self._functional) for constraint in reading.written_constraints),
            vanishing=leaks,
        )

    def value(self, name: str, point: Sequence[Fraction], rate: Fraction = Fraction(0)) -> Expr:
        """e^{rate·z} times the user's function, at a point with d coordinates."""
        if self.statement.reading.half_line and point[0] < 0:
            raise BadInput("this profile lives on the half line: expected x ≥ 0")
        sign = -1 if self.statement.classes[name].odd and point[0] < 0 else 1
        weight = call("exp", expr((rate - self.rate) * sum(x * x for x in point) / 4))
        return sign * weight * of(Value(name, _shortest(point)))

    def over_space(self, integrand: Expr) -> Expr:
        """∫ dx, of a radial function that is written in the ODE's variables."""
        measure = expr(1) if self.statement.reading.half_line else sphere(self.statement.d)
        return of(Integral(integrand * measure)) if integrand else integrand

    def _functional(self, atom: Atom) -> Expr | None:
        if isinstance(atom, Value):
            return self.value(atom.name, atom.point)
        if not isinstance(atom, Integral):
            return None
        reading = self.statement.reading
        means = kernel_integral(atom.integrand, reading.classes, _Unchanged(reading.d, False), reading.half_line, None)
        radial = [own for own in functionals([means]) if isinstance(own, Integral)]
        if not all(own.symmetric for own in radial):
            raise BadInput("an integrand that depends on the direction must be a polynomial in x and ∇u")
        return means.substitute({own: self.over_space(self.converted(own.integrand)) for own in radial}.get)  # type: ignore[arg-type]

    def quantity(self, text: str, key: str | None = None, equation: bool = False) -> WithSteps:
        parser = Parser(text, self.statement.reading.quantity_words, key, local=False)
        try:
            total = parser.formula(equation).substitute(self._functional)
            steps = (step for step in dict.fromkeys(parser.steps) if not step.symbols("r", "gauss", "x", "field"))
            return WithSteps(total, (step.substitute(self._functional) for step in steps))
        except ZeroDivisionError:
            raise BadInput("a divisor, or an argument of log, vanishes in this symmetry class", key) from None
