"""Whether a formula keeps the symmetry of a class. docs/proofs/statement.md, "Invariance"."""

from collections.abc import Callable, Collection, Iterator, Mapping
from fractions import Fraction
from functools import lru_cache
from math import gcd

from .expression import Atom, Base, Call, Expr, Power, R, Symbol, add, atoms_of, expr, of
from .removable import field_powers
from .subspaces import Group, Subspace

Classes = Mapping[str, Subspace]


def coordinate(d: int, axis: int) -> Expr:
    """On the line x is r·sign x, so that x² and r² are one thing, and e^{−x²} is a Gaussian."""
    x = Symbol("x", axis=axis)
    return of(x) if d > 1 else of(R) * of(x, Power(Fraction(0), signed=True))


def common_group(classes: Classes) -> Group:
    d, folds, mirrored, flat, isotropic = zip(*(subspace.group for subspace in classes.values()), strict=True)
    return Group(d[0], gcd(*folds), all(mirrored), all(flat), all(isotropic))


def is_position(atom: Atom) -> bool:
    return isinstance(atom, Symbol) and atom.kind in ("r", "gauss", "x", "direction")


def _other_factors(formula: Expr, variables: set[Symbol]) -> list[Base]:
    """The bases that keep the formula from being a polynomial in these variables."""
    return [
        base
        for monomial in formula
        for base, power in monomial.items()
        if atoms_of(base) & variables and (isinstance(base, Call) or (power.plain(base) or 0) <= 0)
    ]


def _vectors(formula: Expr, *axes: int) -> set[Symbol]:
    """The components of x and of the gradients along these axes."""
    return {symbol for symbol in formula.symbols("x", "field") if symbol.axis in axes}


def is_polynomial(term: Expr) -> bool:
    """Whether it is a polynomial in the coordinates and the fields, with coefficients that are functions of r."""
    return not _other_factors(term, set(term.symbols("x", "direction", "field", "image")))


def is_weighted_polynomial(term: Expr) -> bool:
    """The same, where a coefficient may also be a function, a root or a reciprocal of a formula in position."""
    others = _other_factors(term, set(term.symbols("x", "direction", "field", "image")))
    return all(isinstance(base, Call) and not base.argument.symbols("field", "image") for base in others)


def is_polynomial_in_vectors(term: Expr) -> bool:
    """The same in the coordinates and the gradients alone."""
    return not _other_factors(term, _vectors(term, 1, 2, 3))


def reflected(formula: Expr, axis: int, flipped: set[str]) -> Expr:
    """With x mirrored along an axis, or 0 for none, and with the sign of the fields named changed."""

    def image(atom: Atom) -> Expr | None:
        if not isinstance(atom, Symbol) or atom.kind not in ("x", "field"):
            return None
        return -of(atom) if (0 < axis == atom.axis) != (atom.name in flipped) else None

    return formula.substitute(image)


def _turned(formula: Expr, axis: int) -> Expr:
    """The derivative under a rotation of x and of every gradient, in the plane of the axes 1 and `axis`."""
    vectors = {(symbol.kind, symbol.name): None for symbol in formula.symbols("x", "field") if symbol.axis}
    pairs = [(Symbol(*vector, 1), Symbol(*vector, axis)) for vector in vectors]
    return add(of(one) * formula.derivative(other) - of(other) * formula.derivative(one) for one, other in pairs)


def _quarter_turned(formula: Expr) -> Expr:
    """With (−v₂, v₁) for (v₁, v₂), in x and in every gradient."""

    def image(atom: Atom) -> Expr | None:
        if not (isinstance(atom, Symbol) and atom.kind in ("x", "field") and atom.axis in (1, 2)):
            return None
        return of(Symbol(atom.kind, atom.name, 3 - atom.axis)) * (-1 if atom.axis == 1 else 1)

    return formula.substitute(image)


def _has_momenta(formula: Expr, axis: int, first: int, step: int) -> bool:
    """Whether each part has one of the angular momenta first, first + step, … in the plane of the axes 1 and `axis`.

    A derivative would miss a jump such as x₁/|x₁|, so all but a polynomial must have an argument that does not turn.
    """
    vectors = _vectors(formula, 1, axis)
    for base in dict.fromkeys(_other_factors(formula, vectors)):
        if not isinstance(base, Call) or not _has_momenta(base.argument, axis, 0, 0):
            return False
    degree = max((sum(m[symbol].whole or 0 for symbol in vectors if symbol in m) for m in formula), default=0)
    for m in range(first, degree + 1, step or degree + 1):  # J² + m² removes the parts with momentum ±m
        formula = _turned(_turned(formula, axis), axis) + m * m * formula if m else _turned(formula, axis)
    return not formula


def _turns_with(formula: Expr, fold: int, turn: int, classes: Classes) -> bool:
    """Under the turn by 2π/fold, which changes the sign of an alternating field or leaves it."""
    if not fold:
        return _has_momenta(formula, 2, 0, 0)
    flipped = {name for name, subspace in classes.items() if subspace.turn % fold}
    image = reflected(formula, 0, flipped) * (-1 if turn else 1)
    if fold in (2, 4) and _quarter_turned(image if fold == 4 else _quarter_turned(image)) == formula:
        return True
    return _has_momenta(formula + image, 2, 0, fold) and _has_momenta(formula - image, 2, fold // 2, fold)


def _has_symmetry(own: Group, wanted: Group) -> bool:
    has_mirrors = own.mirrored >= wanted.mirrored and own.flat >= wanted.flat
    return has_mirrors and own.isotropic >= wanted.isotropic and gcd(own.fold, wanted.fold) == wanted.fold


def _checks(formula: Expr, group: Group, turn: int, odd: bool, vortex: str, classes: Classes) -> Iterator[bool]:
    """One for the fields, and one for each generator of the group."""
    yield all(_has_symmetry(classes[symbol.name].group, group) for symbol in formula.symbols("field"))
    for name, subspace in classes.items():
        if subspace.winding:
            yield reflected(formula, 0, {name}) == (-formula if name == vortex else formula)
    if group.flat and group.d in (1, 3):
        odd_fields = {name for name, subspace in classes.items() if subspace.odd}
        yield reflected(formula, group.d, odd_fields) == (-formula if odd else formula)
    if group.mirrored and group.d in (2, 3):
        yield reflected(formula, 2, {name for name, subspace in classes.items() if subspace.sines}) == formula
    if group.fold != 1 and group.d in (2, 3):
        yield _turns_with(formula, group.fold, turn, classes)
    if group.isotropic and group.d == 3:
        yield _has_momenta(formula, 3, 0, 0)


def keeps_class(formula: Expr, name: str, classes: Classes) -> bool:
    """Whether the formula lies in the class of the field `name` whenever every field lies in its own."""
    own = classes[name]
    return all(_checks(formula, own.group, own.turn, own.odd, name, classes))


def is_invariant(formula: Expr, classes: Classes) -> bool:
    """Under the group that the classes share."""
    return all(_checks(formula, common_group(classes), 0, False, "", classes))


def in_radius(d: int, formula: Expr) -> Expr:
    """A function of position that no rotation changes, as a function of r; any other formula as it is."""
    if d == 1 or not formula.symbols("x") or formula.symbols("field") or not is_polynomial(formula):
        return formula
    if not all(_checks(formula, Group(d, 0, True, True, True), 0, False, "", {})):
        return formula
    on_axis: dict[Atom, Expr] = {x: of(R) * int(x.axis == 1) for x in formula.symbols("x")}
    return formula.substitute(on_axis.get)


def on_ray(formula: Expr, classes: Classes) -> Expr:
    """x as r times a direction. Where one ray stands for all, it is the x₁ axis."""
    isotropic = common_group(classes).isotropic

    def image(atom: Atom) -> Expr | None:
        if not isinstance(atom, Symbol) or not atom.axis:
            return None
        if atom.kind == "x":
            return of(R) * (int(atom.axis == 1) if isotropic else of(Symbol("direction", axis=atom.axis)))
        return expr(0) if isotropic and atom.axis > 1 and not classes[atom.name].winding else None

    return restricted(formula, image)


def restricted(formula: Expr, image: Callable[[Atom], Expr | None]) -> Expr:
    """With these atoms replaced. Raises wherever that may divide by 0."""
    for base, power in formula.factors():
        if isinstance(power.exponent, Expr) and not of(base).substitute(image):
            raise ZeroDivisionError  # the exponent may be negative
    return formula.substitute(image)


def zeroed(formula: Expr, symbols: Collection[Symbol]) -> Expr:
    return formula.substitute(lambda atom: expr(0) if atom in symbols else None)


@lru_cache(maxsize=1024)
def without_fields(formula: Expr) -> Expr:
    """The value at u = 0. A term with a field as a factor is taken for 0, as it is if its singularity is removable."""
    return zeroed(formula.only(lambda term: not field_powers(*term)), formula.symbols("field", "image"))
