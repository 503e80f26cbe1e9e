"""Whether a formula keeps the symmetry of a class, and whether it is a divergence. docs/general.md, "Invariance"."""

from collections.abc import Iterator, Mapping
from fractions import Fraction
from math import gcd, prod

from .expression import GAUSS, Atom, Call, Expr, Monomial, Power, R, Symbol, add, atoms_of, expr, of
from .subspaces import Group, Subspace

Classes = Mapping[str, Subspace]


def coordinate(d: int, axis: int) -> Expr:
    """On the line x is r·sign x, so that x² and r² are one thing, and e^{−x²} is a Gaussian."""
    x = Symbol("x", axis=axis)
    return of(x) if d > 1 else of(R) * of(x, Power(Fraction(0), signed=True))


def common_group(classes: Classes) -> Group:
    d, folds, mirrored, flat, isotropic = zip(*(subspace.group for subspace in classes.values()), strict=True)
    return Group(d[0], gcd(*folds), all(mirrored), all(flat), all(isotropic))


def is_polynomial(term: Expr) -> bool:
    """Whether it is a polynomial in the coordinates and the fields, with coefficients that are functions of r."""

    def varies(atom: Atom) -> bool:
        return isinstance(atom, Symbol) and atom.kind in ("x", "direction", "field", "image")

    return all(
        not isinstance(base, Call) and (power.plain(base) or 0) > 0
        for monomial in term
        for base, power in monomial.items()
        if any(map(varies, atoms_of(base)))
    )


def reflected(formula: Expr, axis: int, flipped: set[str]) -> Expr:
    """With x mirrored along an axis, or 0 for none, and with the sign of the fields named changed."""

    def image(atom: Atom) -> Expr | None:
        if (
            isinstance(atom, Symbol)
            and atom.kind in ("x", "field")
            and (0 < axis == atom.axis) != (atom.name in flipped)
        ):
            return -of(atom)
        return None

    return formula.substitute(image)


def _turned(formula: Expr, axis: int) -> Expr:
    """The derivative under a rotation of x and of every gradient, in the plane of the axes 1 and `axis`."""
    vectors = {(symbol.kind, symbol.name): None for symbol in formula.symbols("x", "field") if symbol.axis}
    pairs = [(Symbol(*vector, 1), Symbol(*vector, axis)) for vector in vectors]
    return add(of(one) * formula.derivative(other) - of(other) * formula.derivative(one) for one, other in pairs)


def _degree(monomial: Monomial, weight: Mapping[Symbol, int]) -> int:
    return sum((monomial[symbol].whole or 0) * size for symbol, size in weight.items() if symbol in monomial)


def _turning_defects(formula: Expr, fold: int, turn: int, classes: Classes) -> Iterator[Expr]:
    """Σ of the parts whose angular momentum m does not make up the turn: J² + m² removes each part that does."""
    if not fold or not is_polynomial(formula):
        yield _turned(formula, 2)
        yield formula if turn or any(classes[s.name].turn for s in formula.symbols("field")) else expr(0)
        return
    turns = {symbol: classes[symbol.name].turn for symbol in formula.symbols("field")}
    vectors = {symbol: 1 for symbol in formula.symbols("x", "field") if symbol.axis}
    for residue in sorted({(turn - _degree(monomial, turns)) % fold for monomial in formula}):
        part = Expr({m: c for m, c in formula.items() if (turn - _degree(m, turns)) % fold == residue})
        for m in range(residue, max(_degree(monomial, vectors) for monomial in part) + 1, fold):
            part = _turned(_turned(part, 2), 2) + m * m * part
        yield part


def _defects(formula: Expr, group: Group, turn: int, odd: bool, vortex: str, classes: Classes) -> Iterator[Expr]:
    for symbol in formula.symbols("field"):  # a field with less symmetry than the result is to have
        own = classes[symbol.name].group
        if gcd(own.fold, group.fold) != group.fold or any(a < b for a, b in zip(own[2:], group[2:], strict=True)):
            yield formula
    if group.flat and group.d in (1, 3):
        odd_fields = {name for name, subspace in classes.items() if subspace.odd}
        yield reflected(formula, group.d, odd_fields) - formula * (-1 if odd else 1)
    for name in (name for name, subspace in classes.items() if subspace.winding):
        yield reflected(formula, 0, {name}) - formula * (-1 if name == vortex else 1)
    if group.d in (2, 3):
        yield reflected(formula, 2, set()) - formula if group.mirrored else expr(0)
        yield from _turning_defects(formula, group.fold, turn, classes) if group.fold != 1 else ()
        yield _turned(formula, 3) if group.d == 3 and group.isotropic else expr(0)


def keeps_class(formula: Expr, name: str, classes: Classes) -> bool:
    """Whether the formula lies in the class of the field `name` whenever every field lies in its own."""
    own = classes[name]
    return not any(_defects(formula, own.group, own.turn, own.odd, name, classes))


def is_invariant(formula: Expr, classes: Classes) -> bool:
    """Under the group that the classes share."""
    return not any(_defects(formula, common_group(classes), 0, False, "", classes))


def on_ray(formula: Expr, classes: Classes) -> Expr:
    """x as r times a direction. Where one ray stands for all, it is the x₁ axis."""
    isotropic = common_group(classes).isotropic

    def image(atom: Atom) -> Expr | None:
        if not isinstance(atom, Symbol) or not atom.axis:
            return None
        if atom.kind == "x":
            return of(R) * (int(atom.axis == 1) if isotropic else of(Symbol("direction", axis=atom.axis)))
        return expr(0) if isotropic and atom.axis > 1 and not classes[atom.name].winding else None

    return formula.substitute(image)


def mean_over_directions(formula: Expr, d: int) -> Expr:
    """Of a polynomial in x and the gradients of radial fields, as a formula on the x₁ axis."""

    def image(atom: Atom) -> Expr | None:
        if not isinstance(atom, Symbol) or not atom.axis:
            return None
        return of(R if atom.kind == "x" else Symbol("field", atom.name, 1)) * of(Symbol("direction", axis=atom.axis))

    def mean(monomial: Monomial, c: Fraction) -> Expr:
        powers = [monomial[s].whole or 0 for axis in (1, 2, 3) if (s := Symbol("direction", axis=axis)) in monomial]
        moment = Fraction(prod(prod(range(1, n, 2)) * (1 - n % 2) for n in powers), prod(range(d, d + sum(powers), 2)))
        return Expr({monomial.only(lambda base: not isinstance(base, Symbol) or base.kind != "direction"): c}) * moment

    return add(mean(*term) for term in formula.substitute(image).items())


def without_fields(formula: Expr) -> Expr:
    return formula.substitute(lambda atom: expr(0) if atom in formula.symbols("field", "image") else None)


def _is_smooth_flux(monomial: Monomial, d: int) -> bool:
    """A flux that jumps, or is singular at 0, would leave a term in an integration by parts."""
    degrees = []
    for base, power in monomial.items():
        if base != GAUSS and not of(base).is_constant:
            if not isinstance(base, Symbol) or not isinstance(power.exponent, Fraction) or power.logs:
                return False
            if base != R and (power.exponent < 0 or (power.exponent == 0 and (d > 1 or base.kind != "x"))):
                return False
            degrees += [power.exponent] * (base.kind != "field")
    return not degrees or sum(degrees) > 0 or (d > 1 and sum(degrees) == 0)


def is_divergence(formula: Expr, d: int, classes: Classes) -> bool:
    """Whether its integral is 0 for all fields: its Euler derivative is 0, and so is the integral of its source."""
    fluxes = {symbol: formula.derivative(symbol) for symbol in formula.symbols("field") if symbol.axis}
    source = without_fields(formula)
    if not all(_is_smooth_flux(monomial, d) for part in (formula - source, *fluxes.values()) for monomial in part):
        return False
    for axis in range(1, min(d, 3) + 1):  # what is odd in a coordinate has no integral
        source += reflected(source, axis, set())
    if source or d > 3 and fluxes or any(flux.atoms & fluxes.keys() for flux in fluxes.values()):
        return False

    def total_derivative(flux: Expr, axis: int) -> Expr:
        by_radius = flux.derivative(R) / of(R) + flux.derivative(GAUSS) * of(GAUSS) / 2
        by_fields = (flux.derivative(Symbol("field", name)) * of(Symbol("field", name, axis)) for name in classes)
        return flux.derivative(Symbol("x", axis=axis)) + coordinate(d, axis) * by_radius + add(by_fields)

    def euler(name: str) -> Expr:
        own = (total_derivative(flux, slope.axis) for slope, flux in fluxes.items() if slope.name == name)
        return formula.derivative(Symbol("field", name)) - add(own)

    return not any(on_ray(euler(name), classes) for name in classes)
