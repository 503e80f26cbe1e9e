"""Each named equation as a formula, the names that formulas may use, and the change of variables to φ = e^{z/2}u."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from math import prod

from ..errors import BadInput
from .expression import GAUSS, Atom, Expr, Power, R, Symbol, Value, add, call, expr, gaussian, of, raised
from .formula import Point, Vocabulary
from .invariance import coordinate, in_radius
from .system import field
from .traps import Trap, root

CONDENSATE = "gross_pitaevskii"
FAMILY_KEYS = {
    "heat": ("p", "epsilon"),
    "schrodinger": ("p", "epsilon", "omega"),
    "burgers": (),
    "custom": ("f",),
    CONDENSATE: (),
}
CONDENSATE_KEYS = ("beta", "g", "mass", "mu", "potential", "trap", "rotation")
_HALF = Fraction(1, 2)


def family_formula(equation: str, d: int, constants: Mapping[str, Expr]) -> Expr:
    """f, for the equations that have no key f."""
    u = of(field("u"))
    if equation == "burgers":
        return u / 4 - u * u * of(field("u", 1))
    p, epsilon = constants["p"], constants["epsilon"]
    power = raised(u, Power(p, signed=True))
    if equation == "heat":
        return u / (p - 1) - epsilon * power
    return (Fraction(d, 4) - constants["omega"] / 2) * u + epsilon / 2 * gaussian((p - 1) / 2) * power


def gradient_square(name: str, d: int) -> Expr:
    """For d > 3 every field is radial, and is seen on the x₁ axis alone."""
    return add(of(field(name, axis)) ** 2 for axis in (range(1, d + 1) if d <= 3 else [1]))


def _value(name: str, rate: Fraction, d: int, is_single: bool, point: Point) -> Expr:
    if len(point) == 1 < d and point[0] >= 0 and (is_single or point[0] == 0):
        point += (Fraction(0),) * (d - 1)
    if len(point) != d:
        radius = "r ≥ 0, or " if is_single and d > 1 else ""
        raise BadInput(f"in {name}(...), expected {radius}a point with {d} coordinate{'s' * (d > 1)}")
    return of(Value(name, point)) * call("exp", expr(rate * sum(x * x for x in point) / 4))


def _excuses(d: int, names: Iterable[str]) -> dict[str, str]:
    """Why each of these names would have no meaning, if it has none."""
    missing = {f"x{i}": f"there is no x{i} for d = {d}" + ", where profiles are radial" * (d > 3) for i in (1, 2, 3)}
    excuses = missing | {"x": f"x is a vector when d = {d}: write r or |x| for its length"}
    for name in names:
        excuses |= {f"{name}_{x}": why for x, why in missing.items()}
        excuses[f"{name}'"] = f"{name}' needs d = 1 or a radial profile: write {name}_x1"
        excuses[f"{name}_x"] = excuses["ux"] = f"{name}_x needs d = 1: write {name}_x1, or {name}' for d/dr"
    return excuses


def vocabulary(equation: str, d: int, single: Mapping[str, bool], constants: Mapping[str, Expr]) -> Vocabulary:
    """`single` says of each field whether it has one harmonic."""
    axes = range(1, d + 1) if d <= 3 else ()
    fields = {"r": of(R), "z": of(R) ** 2 / 4} | {f"x{axis}": coordinate(d, axis) for axis in axes}
    values = {}
    for name, is_single in single.items():
        fields[name], values[name] = of(field(name)), partial(_value, name, Fraction(0), d, is_single)
        fields |= {f"{name}_x{axis}": of(field(name, axis)) for axis in axes}
        fields[f"|grad {name}|"] = raised(gradient_square(name, d), Power(_HALF))
        if d == 1:
            fields |= dict.fromkeys([f"{name}'", f"{name}_x", *["ux"] * (name == "u")], of(field(name, 1)))
        elif d > 3:
            fields[f"{name}'"] = of(field(name, 1))
        elif is_single:
            fields[f"{name}'"] = add(coordinate(d, axis) * of(field(name, axis)) for axis in axes) / of(R)
    if d == 1:
        fields["x"] = coordinate(d, 1)
    if equation == "schrodinger":
        fields["phi"], values["phi"] = gaussian(_HALF) * fields["u"], partial(_value, "u", _HALF, d, single["u"])
    excuses = {name: why for name, why in _excuses(d, single).items() if name not in fields}
    return Vocabulary(constants, fields, values, excuses, partial(in_radius, d))


@dataclass(frozen=True)
class Units:
    """From the user's variables to the kernel's. A condensate's ψ(y) is φ(2y); any other u is e^{−z/2}φ.

    y is the user's position, which a `trap` other than the unit one stretches along each axis.
    """

    d: int
    physical: bool
    trap: Trap | None = None

    @property
    def length(self) -> int:
        """The kernel's x over y."""
        return 2 if self.physical else 1

    @property
    def rates(self) -> tuple[Expr, ...]:
        """The square of the stretch along each axis."""
        return (expr(1),) * self.d if self.trap is None else self.trap.rates

    @property
    def volume(self) -> Expr:
        """The user's dx over the kernel's."""
        return prod((root(rate, -1) / self.length for rate in self.rates), start=expr(1))

    @property
    def energy(self) -> Expr:
        """A condensate's energies over the kernel's eigenvalues."""
        return 2 * (expr(1) if self.trap is None else self.trap.unit)

    @property
    def _radius(self) -> Expr:
        """The user's r."""
        if len(set(self.rates)) == 1:
            return of(R) * root(self.rates[0], -1) / 2
        squares = (of(Symbol("direction", axis=i)) ** 2 * root(rate, -2) for i, rate in enumerate(self.rates, 1))
        return of(R) * root(add(squares)) / 2

    def convert(self, formula: Expr) -> Expr:
        """Of a formula in position and fields."""
        return formula.substitute(self._physical if self.physical else self._plain)

    def _plain(self, atom: Atom) -> Expr | None:
        if isinstance(atom, Value):
            return of(atom) * call("exp", expr(-sum(x * x for x in atom.point) / Fraction(8)))
        return gaussian(-_HALF) * of(atom) if isinstance(atom, Symbol) and atom.kind == "field" else None

    def _physical(self, atom: Atom) -> Expr | None:
        match atom:
            case Value(name, point):
                return self.trap.value(name, point) if self.trap else of(Value(name, tuple(2 * x for x in point)))
            case Symbol("r"):
                return self._radius
            case Symbol("x", _, axis):
                return of(atom) * root(self.rates[axis - 1], -1) / 2
            case Symbol("field", name, axis) if axis:  # ∇φ = χ + xφ/4
                x = coordinate(self.d, axis) if self.d <= 3 else of(R)
                return (2 * of(atom) + x * of(field(name)) / 2) * root(self.rates[axis - 1])
        return call("exp", self._radius**2 / 4) if atom == GAUSS else None

    @property
    def shift(self) -> Fraction | Expr:
        """−½Δψ + ½|x|²ψ is 2(H − d/4)φ."""
        return Fraction(self.d * self.physical, 4) if self.trap is None else self.trap.shift

    def side(self, f: Expr) -> Expr:
        """(H − shift)φ, from the user's right side."""
        return self.convert(f) * (root(self.energy, -2) if self.physical else gaussian(_HALF))
