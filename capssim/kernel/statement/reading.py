"""From the text of a problem to its system, with the checks that make the two mean the same."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property

from ..errors import BadInput, Unsupported
from .expression import Atom, Call, Expr, Integral, Power, R, Value, add, gaussian, of, raised
from .families import CONDENSATE, Units, condensate_energy, family_formula, vocabulary
from .formula import Parser, Vocabulary
from .invariance import (
    common_group,
    is_divergence,
    is_invariant,
    is_polynomial,
    keeps_class,
    mean_over_directions,
    on_ray,
    reflected,
    without_fields,
)
from .subspaces import Subspace
from .system import System, constant, field, functionals

ARC = "@s"  # the parameter of a branch that is followed along a quantity; no user can write this name


def _has_odd_power(formula: Expr) -> bool:
    factors = [factor for monomial in formula for factor in monomial.items()]
    return any(
        _has_odd_power(base.argument) if isinstance(base, Call) else base == R and (power.whole or 1) % 2 == 1
        for base, power in factors
    )


@dataclass(frozen=True, eq=False)
class Reading:
    """`texts` are the user's f, or a condensate's g, for each component; none where the family supplies them."""

    equation: str
    classes: dict[str, Subspace]
    constants: Mapping[str, Expr]
    texts: Mapping[str, str]
    potential_text: str | None
    constraint_texts: tuple[str, ...]
    unknowns: tuple[str, ...]
    parameter: str | None

    @property
    def d(self) -> int:
        return next(iter(self.classes.values())).d

    @property
    def key(self) -> str:
        """The config key to blame for a fault in the right side."""
        return "f" if self.equation != CONDENSATE else "g" if self.texts or not self.potential_text else "potential"

    @property
    def units(self) -> Units:
        return Units(self.d, self.equation == CONDENSATE)

    def suffix(self, name: str) -> str:
        """Of mu and mass, for this component of a condensate."""
        return "" if list(self.classes) == ["psi"] and not {"mu_psi", "mass_psi"} & set(self.constants) else f"_{name}"

    @cached_property
    def potentials(self) -> dict[str, str]:
        """The chemical potentials that a fixed mass leaves unknown, each with its component."""
        unknown: dict[str, str] = {}
        for name in self.classes if self.equation == CONDENSATE else ():
            mu, mass = (key + self.suffix(name) for key in ("mu", "mass"))
            if (mu in self.constants) == (mass in self.constants):
                raise BadInput(f"expected either {mass} or {mu}: each fixes the other", "mu")
            unknown |= {} if mu in self.constants else {mu: name}
        return unknown

    @cached_property
    def words(self) -> Vocabulary:
        constants = {**self.constants, **{name: of(constant(name)) for name in self.potentials}}
        return vocabulary(self.equation, self.d, {name: own.is_single for name, own in self.classes.items()}, constants)

    @cached_property
    def _parsed(self) -> dict[str, tuple[Expr, bool]]:
        parsers = {name: Parser(text, self.words, self.key, local=True) for name, text in self.texts.items()}
        return {name: (parser.formula(), parser.extended) for name, parser in parsers.items()}

    @property
    def is_extended(self) -> bool:
        """Whether a formula has syntax that format 1 lacks."""
        return any(extended for _, extended in self._parsed.values())

    @cached_property
    def potential(self) -> Expr:
        potential = Parser(self.potential_text or "0", self.words, "potential", local=True).formula()
        if potential.symbols("field"):
            raise BadInput("expected a formula in position alone", "potential")
        return potential

    @cached_property
    def formulas(self) -> dict[str, Expr]:
        """f, or a condensate's g, in the user's variables."""
        if self.texts:
            return {name: formula for name, (formula, _) in self._parsed.items()}
        if self.equation == CONDENSATE:
            return {"psi": self.constants["beta"] * of(field("psi")) ** 3}
        return {"u": family_formula(self.equation, self.d, self.constants)}

    @cached_property
    def written(self) -> dict[str, Expr]:
        """The right side of L u = …, or for a condensate of −½Δψ + ½|x|²ψ = …."""
        if self.equation != CONDENSATE:
            return self.formulas
        return {
            name: (self.words.constants["mu" + self.suffix(name)] - self.potential) * of(field(name)) - g
            for name, g in self.formulas.items()
        }

    @cached_property
    def half_line(self) -> bool:
        """Whether the problem is posed on x > 0 with u′(0) = 0."""
        has_slope = any(symbol.axis for f in self.written.values() for symbol in f.symbols("field"))
        return has_slope and self.d == 1 and all(subspace.is_radial for subspace in self.classes.values())

    @property
    def has_source(self) -> bool:
        return any(map(without_fields, self.unchecked_system.sides.values()))

    @property
    def has_odd_powers(self) -> bool:
        """Of r, anywhere in f."""
        return any(map(_has_odd_power, self.unchecked_system.sides.values()))

    @cached_property
    def unchecked_system(self) -> System:
        """The equations alone."""
        units, terms = self.units, []
        for f in self.written.values():
            for term in f.terms:
                terms.append((str(term), on_ray(units.side(term), self.classes)))
        sides = {
            name: on_ray(units.side(f) + units.shift * of(field(name)), self.classes)
            for name, f in self.written.items()
        }
        return System(self.classes, sides, parameter=self.parameter, half_line=self.half_line, terms=tuple(terms))

    def _check_classes(self) -> None:
        """f must map the classes to themselves, or a zero within them would solve nothing."""
        windings = [subspace.winding for subspace in self.classes.values()]
        if any(windings) and common_group(self.classes).fold:
            raise BadInput("beside a vortex, each component must be a vortex, radial or axial", "symmetry")
        for name, f in self.written.items() if not self.half_line else ():
            if not keeps_class(f, name, self.classes):
                term = next((term for term in f.terms if not keeps_class(term, name, self.classes)), f)
                whose = f"the symmetry class of {name}" if len(self.classes) > 1 else "this symmetry class"
                raise BadInput(f"the term {str(term)[:80]} does not preserve {whose}", "symmetry")

    @cached_property
    def conserved(self) -> list[str]:
        """The components whose mass the equation conserves, where the constraints outnumber the unknowns."""
        excess = len(self.constraint_texts) - len(self.unknowns)
        found = [
            name
            for name, f in self.written.items()
            if excess > 0
            and self.equation != CONDENSATE
            and not self.half_line
            and not self.classes[name].lowest_degree
            if is_divergence(f - Fraction(self.d, 2) * of(field(name)), self.d, self.classes)
        ]
        if len(found) != excess:
            counts = f"{len(self.constraint_texts)} constraint(s) and {len(self.unknowns)} unknown(s)"
            mass = (
                f"and one for each conserved mass, where f is (d/2)u plus a divergence on all of R^d: {len(found)} here"
            )
            raise BadInput(
                f"there are {counts}; expected one constraint for each unknown{f', {mass}' * (excess > 0)}",
                "constraints" if excess > 0 else "unknowns",
            )
        return found

    @cached_property
    def system(self) -> System:
        self._check_classes()
        leaks = {name: f"@{name}" for name in self.conserved}
        masses = [f"integral({name}^2) = mass{self.suffix(name)}" for name in self.potentials.values()]
        constraints = [self.quantity(text, "constraints", equation=True) for text in (*masses, *self.constraint_texts)]
        sides = dict(self.unchecked_system.sides)
        for name, leak in leaks.items():
            sides[name] += of(constant(leak)) * gaussian(Fraction(-1, 2))
        used = {
            s.name
            for f in (
                *sides.values(),
                *constraints,
                *(a.integrand for a in functionals(constraints) if isinstance(a, Integral)),
            )
            for s in f.symbols("constant")
        }
        for name in (*self.unknowns, *filter(None, [self.parameter])):
            if name not in used:
                key = "unknowns" if name in self.unknowns else "branch"
                raise BadInput(f"{name} occurs in no equation and no constraint", key)
        unknowns = (*self.potentials, *self.unknowns)
        return self._constrained(
            replace(self.unchecked_system, sides=sides, unknowns=unknowns, leaks=tuple(leaks.values())), constraints
        )

    def _constrained(self, system: System, constraints: list[Expr]) -> System:
        if self.d > 3 and any(isinstance(atom, Value) for atom in functionals(constraints)):
            raise Unsupported("for d ≥ 4 a point value is no continuous function on H²(μ): constrain an integral")
        return replace(system, constraints=(*system.constraints, *constraints))

    def system_along(self, text: str | None) -> System:
        """The branch with a quantity as its parameter, and the constant that varies as the last unknown."""
        if text is None or self.parameter is None:
            return self.system
        system = replace(self.system, unknowns=(*self.system.unknowns, self.parameter), parameter=ARC)
        return self._constrained(system, [self.quantity(text, "along") - of(constant(ARC))])

    @cached_property
    def _quantity_words(self) -> Vocabulary:
        words = self.words
        if self.equation != CONDENSATE:
            return words
        squares = {name: of(field(name)) ** 2 for name in self.classes}
        masses = {
            (key := "mass" + self.suffix(name)): self.constants.get(key, of(Integral(square)))
            for name, square in squares.items()
        }
        total = add(masses.values())
        spread = of(Integral(of(R) ** 2 * add(squares.values()))) / total
        named = masses | {"mass": total, "rms": raised(spread, Power(Fraction(1, 2)))}
        energy = condensate_energy(self.d, self.potential, self.formulas)
        excuses = {"energy": "no energy is known for this g: write it out as integral(...)"}
        excuses["mu"] = f"each component has its own: mu_{next(iter(self.classes))}, and so on"
        named |= {} if energy is None else {"energy": energy}
        return replace(words, constants={**named, **words.constants}, excuses={**words.excuses, **excuses})

    def quantity(self, text: str, key: str | None = None, equation: bool = False) -> Expr:
        """Arithmetic on integrals, values and constants, in the kernel's variables."""

        def convert(atom: Atom) -> Expr | None:
            if isinstance(atom, Integral):
                return self._integral(atom.integrand, key) / self.units.length**self.d
            if isinstance(atom, Value) and self.half_line and atom.point[0] < 0:
                raise BadInput("this profile lives on the half line: expected x ≥ 0", key)
            return self.units.convert(of(atom))

        return Parser(text, self._quantity_words, key, local=False).formula(equation).substitute(convert)

    def _integral(self, integrand: Expr, key: str | None) -> Expr:
        classes, group, symmetric = self.classes, common_group(self.classes), True
        if functionals([integrand]):
            raise BadInput("an integral, the energy or a mass cannot stand inside an integral", key)
        polynomial = is_polynomial(integrand)
        if not (self.half_line or is_invariant(integrand, classes)):
            vortices = [name for name, subspace in classes.items() if subspace.winding]
            has_slope = any(symbol.axis for symbol in integrand.symbols("field"))
            if vortices and (has_slope or any(reflected(integrand, 0, {name}) != integrand for name in vortices)):
                raise BadInput(
                    "a vortex is complex: expected an integrand in its modulus, such as |u| or |grad u|^2", key
                )
            if group.isotropic and self.d == 1:
                odd = {name for name, subspace in classes.items() if subspace.odd}
                integrand = (integrand + reflected(integrand, 1, odd)) / 2
            elif group.isotropic and polynomial:
                integrand = mean_over_directions(integrand, self.d)
            else:
                symmetric = False
        if not (polynomial or self.d == 1 or (group.isotropic and symmetric)):
            raise Unsupported("an integrand that depends on the direction must be a polynomial in x, u and ∇u")
        converted = on_ray(self.units.convert(integrand), classes)
        return of(Integral(converted, symmetric)) if converted else converted
