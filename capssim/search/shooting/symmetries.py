"""A continuous symmetry of a problem, which carries each solution along a curve of others. It is found exactly.

A motion has r moving at α·r + β, and the parts and the constants at affine functions of themselves. That it keeps the
equations, both ends and the constraints is a linear system for its coefficients, with a row for each monomial.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Mapping
from fractions import Fraction
from itertools import product
from math import lcm

from flint import fmpz_mat

from ...kernel.shooting.equation.complex_parts import real_and_imaginary
from ...kernel.shooting.equation.ode import Asymptote, Ode, variable_of
from ...kernel.statement.expression import GAUSS, Expr, Integral, Power, R, Symbol, Value, add, expr, of, real
from ...kernel.statement.system import field, functionals

Defects = dict[Hashable, Expr]
"""What one elementary motion does to each thing that must be kept."""

_ZERO, _ONE = expr(0), expr(1)
_SCALING, _TRANSLATION = "a scaling of r", "a translation in r"
_AMPLITUDE, _PHASE, _SHIFT = "a multiple of the profile", "a change of phase", "a constant added to the profile"
_MIXING = "a rotation among the components"


def _along(formula: Expr, speeds: Mapping[Symbol, Expr]) -> Expr:
    """Its rate of change, as the symbols move."""
    by_gauss = formula.derivative(GAUSS) * of(GAUSS) * of(R) / 2 * speeds.get(R, _ZERO)
    return add(formula.derivative(symbol) * speed for symbol, speed in speeds.items()) + by_gauss


def _first_terms(ode: Ode, end: Mapping[str, Asymptote | None]) -> dict[str, Expr]:
    """Of each part, without the turning of its phase."""
    found = dict.fromkeys(ode.sides, _ZERO)
    for name, own in end.items():
        if own is not None:
            size = of(R, Power(real(real_and_imaginary(own.exponent)[0]))) if own.exponent else _ONE
            found |= zip(ode.parts[name], real_and_imaginary(own.offset + own.coefficient * size), strict=False)
    return found


class _Motions:
    def __init__(self, ode: Ode) -> None:
        self.ode, self.atoms = ode, functionals(ode.constraints)
        self.ends = [_first_terms(ode, end) for end in (ode.origin, ode.tail)]
        self.exponents = [own.exponent for own in (*ode.origin.values(), *ode.tail.values()) if own]

    def _moving(self, speeds: Mapping[Symbol, Expr]) -> Defects:
        """The change of every formula, before that of what it stands for is taken off."""
        found: Defects = {("side", part): _along(side, speeds) for part, side in self.ode.sides.items()}
        found |= {(k, part): _along(x, speeds) for k, end in enumerate(self.ends) for part, x in end.items()}
        found |= {("exponent", k): _along(x, speeds) for k, x in enumerate(self.exponents)}
        found |= {("constraint", k): _along(x, speeds) for k, x in enumerate(self.ode.constraints)}
        return found | {atom: _along(self._inside(atom), speeds) for atom in self.atoms}

    @staticmethod
    def _inside(atom: Integral | Value) -> Expr:
        return atom.integrand if isinstance(atom, Integral) else of(variable_of(atom))

    def _scaling(self) -> Defects:
        found = self._moving({R: of(R), **{field(part, 1): -of(field(part, 1)) for part in self.ode.sides}})
        for part, side in self.ode.sides.items():
            found["side", part] += 2 * side
        for atom in self.atoms:
            if isinstance(atom, Integral):
                found[atom] += atom.integrand
            elif any(atom.point):
                found["a radius"] = _ONE
        return found

    def _translation(self) -> Defects:
        """It keeps u′(0) = 0 for no profile but a constant, and no integral over the half line."""
        is_free = all(own.offset for own in self.ode.origin.values()) and not self.atoms
        return self._moving({R: _ONE}) | {"the origin": _ZERO if is_free else _ONE}

    def _mixing(self, part: str, other: str | None) -> Defects:
        """One part moves at the value of another, or at the speed 1."""
        if other is None:
            found = self._moving({field(part): _ONE})
        else:
            found = self._moving({field(part, axis): of(field(other, axis)) for axis in (0, 1)})
            found["side", part] -= self.ode.sides[other]
        for k, end in enumerate(self.ends):
            found[k, part] -= _ONE if other is None else end[other]
        return found

    def _mixing_name(self, part: str, other: str | None) -> str:
        if other in (None, part):
            return _AMPLITUDE if other else _SHIFT
        return _PHASE if any({part, other} == set(own) for own in self.ode.parts.values()) else _MIXING

    def all(self) -> Iterator[tuple[str | None, Defects]]:
        """Those without a name only go along with others: the constants, and the factors of atoms and constraints."""
        ode = self.ode
        yield _SCALING, self._scaling()
        yield _TRANSLATION, self._translation()
        for part, other in product(ode.sides, [*ode.sides, None]):
            yield self._mixing_name(part, other), self._mixing(part, other)
        for symbol, speed in product(ode.constants, [_ONE, *map(of, ode.constants)]):
            yield None, self._moving({symbol: speed})
        for atom in self.atoms:
            changes: Defects = {("constraint", k): x.derivative(atom) * of(atom) for k, x in enumerate(ode.constraints)}
            yield None, {atom: -self._inside(atom), **changes}
        for k, constraint in enumerate(ode.constraints):
            yield None, {("constraint", k): constraint}


def symmetry_of(ode: Ode) -> str | None:
    """The name of one, if one is seen."""
    names, columns = zip(*_Motions(ode).all(), strict=True)
    rows: dict[Hashable, list[Fraction]] = defaultdict(lambda: [Fraction(0)] * len(names))
    for k, defects in enumerate(columns):
        for key, defect in defects.items():
            for monomial, c in defect.items():
                rows[key, monomial][k] = c
    whole = [[int(c * lcm(*(x.denominator for x in row))) for c in row] for row in rows.values()]
    basis, count = fmpz_mat(whole).nullspace()
    used = {name for k, name in enumerate(names) if any(basis[k, j] for j in range(count))}
    return next((name for name in (_TRANSLATION, _SCALING, _PHASE, _MIXING, _AMPLITUDE, _SHIFT) if name in used), None)
