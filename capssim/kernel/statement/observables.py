"""Quantities, from the user's variables to the kernel's. docs/proofs/statement.md, "Integrals"."""

from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from math import prod

from ..errors import BadInput, Unsupported
from .expression import Atom, Expr, Integral, Power, R, Symbol, add, expr, of, raised
from .families import Units
from .formula import Vocabulary
from .invariance import (
    Classes,
    common_group,
    is_invariant,
    is_polynomial,
    is_polynomial_in_vectors,
    is_weighted_polynomial,
    on_ray,
    reflected,
)
from .sphere import on_sphere
from .system import field, functionals


def mass_of(words: Vocabulary, name: str, suffix: str) -> Expr:
    return words.constants.get(f"mass{suffix}", of(Integral(of(field(name)) ** 2)))


def with_condensate_names(
    words: Vocabulary, suffixes: Mapping[str, str], energy: Expr | None, angular_momentum: Expr | None = None
) -> Vocabulary:
    """Adds each component's mass, the whole mass, rms, and the last two if there are such."""
    squares = {f"mass{suffix}": of(field(name)) ** 2 for name, suffix in suffixes.items()}
    masses = {f"mass{suffix}": mass_of(words, name, suffix) for name, suffix in suffixes.items()}
    total = add(masses.values())
    spread = of(Integral(of(R) ** 2 * add(squares.values()))) / total
    named = masses | {"mass": total, "rms": raised(spread, Power(Fraction(1, 2)))}
    if energy is not None:
        named["energy"] = energy
    if angular_momentum is not None:
        named["angular_momentum"] = angular_momentum
    excuses = {
        "angular_momentum": "an angular momentum needs d = 2 or 3",
        "energy": "no energy is known for this g: write it out as integral(...)",
        "mu": f"each component has its own: mu_{next(iter(suffixes))}, and so on",
    }
    return replace(words, constants={**named, **words.constants}, excuses={**words.excuses, **excuses})


def _by_direction(integrand: Expr, d: int, classes: Classes) -> list[tuple[Fraction, Expr]]:
    """For classes with one harmonic: the mean of each factor in the direction, and the function of r beside it."""
    if d == 1:
        mirrored = reflected(integrand, 1, {name for name, subspace in classes.items() if subspace.odd})
        return [(Fraction(1), (integrand + mirrored) / 2), (Fraction(0), (integrand - mirrored) / 2)]

    def radial_part(atom: Atom) -> Expr | None:
        if not isinstance(atom, Symbol) or not atom.axis:
            return None
        return of(R if atom.kind == "x" else field(atom.name, 1))

    groups: dict[tuple[int, ...], Expr] = {}
    for monomial, c in integrand.items():
        vectors = [(b.axis, power.whole or 0) for b, power in monomial.items() if isinstance(b, Symbol)]
        powers = tuple(sum(n for own, n in vectors if own == axis) for axis in (1, 2, 3))
        groups[powers] = groups.get(powers, expr(0)) + Expr({monomial: c}).substitute(radial_part)

    def mean(powers: tuple[int, ...]) -> Fraction:
        pairings = prod(0 if n % 2 else prod(range(1, n, 2)) for n in powers)
        return Fraction(pairings, prod(range(d, d + sum(powers), 2)))

    return [(mean(powers), part) for powers, part in groups.items()]


def _check_is_real(integrand: Expr, classes: Classes, key: str | None) -> None:
    """For an integrand that is not invariant."""
    has_slope = any(symbol.axis for symbol in integrand.symbols("field"))
    for name, subspace in classes.items():
        if subspace.winding and (has_slope or reflected(integrand, 0, {name}) != integrand):
            raise BadInput("a vortex is complex: expected an integrand in its modulus, such as |u| or |grad u|^2", key)


def kernel_integral(integrand: Expr, classes: Classes, units: Units, half_line: bool, key: str | None) -> Expr:
    """∫ integrand dx, in the kernel's integrals."""

    def integral(formula: Expr, symmetric: bool = True) -> Expr:
        converted = on_sphere(on_ray(units.convert(formula), classes), units.d)
        return of(Integral(converted, symmetric)) * units.volume if converted else converted

    if functionals([integrand]):
        raise BadInput("an integral, the energy or a mass cannot stand inside an integral", key)
    d, isotropic = units.d, common_group(classes).isotropic
    symmetric = half_line or is_invariant(integrand, classes)
    if not symmetric:
        _check_is_real(integrand, classes, key)
    if isotropic and not symmetric and (d == 1 or is_polynomial_in_vectors(integrand)):
        # A part whose mean is 0 must converge too, so it stays, as ∫2g − 2∫g.
        parts = _by_direction(integrand, d, classes)
        return add(mean * integral(g) if mean else integral(2 * g) - 2 * integral(g) for mean, g in parts)
    if not (d == 1 or (isotropic and symmetric) or (is_polynomial if isotropic else is_weighted_polynomial)(integrand)):
        raise Unsupported("an integrand that depends on the direction must be a polynomial in x, u and ∇u")
    return integral(integrand, symmetric)
