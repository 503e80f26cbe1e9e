"""From the text of a problem to its system, with the checks that make the two mean the same."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache, cached_property

from ..errors import BadInput
from ..limits import MAX_TERMS
from .allowance import limited_algebra
from .definedness import WithSteps
from .divergence import is_divergence
from .energy import condensate_energy, energy_of_solutions
from .expression import Atom, Expr, Integral, R, Symbol, Value, add, gaussian, of
from .families import CONDENSATE, Units, family_formula, vocabulary
from .formula import Parser, Vocabulary
from .invariance import common_group, is_polynomial_in_vectors, keeps_class, on_ray, without_fields
from .observables import kernel_integral, mass_of, with_condensate_names
from .sphere import on_sphere
from .subspaces import Subspace
from .system import System, constant, field, functionals
from .traps import PARTS, Trap, momentum_density

ARC = "@s"  # the parameter of a branch that is followed along a quantity; no user can write this name


Summands = list[tuple[str, Expr]]
"""The terms of a sum, each with its text."""


def _spelled_out(formula: Expr) -> Summands:
    return [(str(term), term) for term in formula.terms]


def _summands(parser: Parser) -> Summands:
    """As the user wrote them, unless they are very many."""
    parser.formula()
    return parser.summands if len(parser.summands) <= MAX_TERMS else _spelled_out(_total(parser.summands))


def _total(summands: Summands) -> Expr:
    return add(term for _, term in summands)


def _holds_phase(formula: Expr, name: str) -> bool:
    """Whether this profile, a derivative of it or a value of it occurs otherwise than by its modulus."""
    signed = (base for base, power in formula.factors() if power.signed)
    return any(isinstance(base, Symbol | Value) and base.name == name for base in signed)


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
    is_mapping: bool = False  # whether the config names the components
    check_constraints: Callable[[System], None] | None = None  # a method's own, of each constrained system
    trap: Trap | None = None  # unless it is the unit trap at rest

    @property
    def _complex(self) -> Trap | None:
        """The trap, if ψ is complex. Then `classes` has the class of its modulus."""
        return self.trap if self.trap and self.trap.lattice else None

    @cached_property
    def components(self) -> dict[str, Subspace]:
        """The classes of the system."""
        return (
            dict(zip(PARTS, lattice.parts, strict=True))
            if (lattice := self.trap and self.trap.lattice)
            else self.classes
        )

    @property
    def d(self) -> int:
        return next(iter(self.classes.values())).d

    @property
    def key(self) -> str:
        """The config key to blame for a fault in the right side."""
        return "g" if self.equation == CONDENSATE else "f"

    @property
    def units(self) -> Units:
        return Units(self.d, self.equation == CONDENSATE, self.trap)

    def suffix(self, name: str) -> str:
        """Of mu and mass, for this component of a condensate."""
        return f"_{name}" if self.is_mapping else ""

    @cached_property
    def potentials(self) -> dict[str, str]:
        """The chemical potentials that a fixed mass leaves unknown, each with its component."""
        unknown: dict[str, str] = {}
        for name in self.classes if self.equation == CONDENSATE else ():
            mu, mass = (key + self.suffix(name) for key in ("mu", "mass"))
            if (mu in self.constants) == (mass in self.constants):
                raise BadInput(f"expected either {mass} or {mu}: each fixes the other", "mu")
            if mass in self.constants:
                unknown[mu] = name
        return unknown

    @cached_property
    def words(self) -> Vocabulary:
        constants = {**self.constants, **{name: of(constant(name)) for name in self.potentials}}
        words = vocabulary(
            self.equation, self.d, {name: own.is_single for name, own in self.classes.items()}, constants
        )
        if self._complex:
            parts = vocabulary(self.equation, self.d, dict.fromkeys(PARTS, False), constants).values
            excuses = {name: f"{name} has values only, as in {name}(0, 0): an integrand takes |psi|" for name in PARTS}
            return replace(words, values={**words.values, **parts}, excuses={**words.excuses, **excuses})
        return words

    @cached_property
    def _parsed(self) -> dict[str, tuple[Summands, bool]]:
        parsers = {name: Parser(text, self.words, self.key, local=True) for name, text in self.texts.items()}
        return {name: (_summands(parser), parser.extended) for name, parser in parsers.items()}

    @property
    def is_extended(self) -> bool:
        """Whether a formula has syntax that format 1 lacks."""
        return any(extended for _, extended in self._parsed.values())

    @cached_property
    def _potential_terms(self) -> Summands:
        if self.potential_text is None:
            return []
        terms = _summands(Parser(self.potential_text, self.words, "potential", local=True))
        if any(term.symbols("field") for _, term in terms):
            raise BadInput("expected a formula in position alone", "potential")
        return terms

    @cached_property
    def potential(self) -> Expr:
        return _total(self._potential_terms)

    @cached_property
    def _formula_terms(self) -> dict[str, Summands]:
        if self.texts:
            return {name: terms for name, (terms, _) in self._parsed.items()}
        if self.equation == CONDENSATE:
            return {"psi": [("beta psi^3", self.constants["beta"] * of(field("psi")) ** 3)]}
        return {"u": _spelled_out(family_formula(self.equation, self.d, self.constants))}

    @cached_property
    def formulas(self) -> dict[str, Expr]:
        """f, or a condensate's g, in the user's variables."""
        return {name: _total(terms) for name, terms in self._formula_terms.items()}

    def _trap_terms(self, name: str) -> Summands:
        return [(text, -term * of(field(name))) for text, term in self._potential_terms]

    @cached_property
    def _written_terms(self) -> dict[str, Summands]:
        if self.equation != CONDENSATE:
            return self._formula_terms
        written = {}
        for name, terms in self._formula_terms.items():
            mu = "mu" + self.suffix(name)
            linear = f"{mu} {name}", self.words.constants[mu] * of(field(name))
            written[name] = [linear, *self._trap_terms(name), *((text, -term) for text, term in terms)]
            if self.trap and self.trap.rotation and (winding := self.classes[name].winding):
                written[name].append(("the rotation", self.trap.rotation * winding * of(field(name))))
        return written

    @cached_property
    def written(self) -> dict[str, Expr]:
        """The right side of L u = …, or for a condensate of Kψ = …, with the operator K of its trap."""
        return {name: _total(terms) for name, terms in self._written_terms.items()}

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
        factors = (factor for side in self.unchecked_system.sides.values() for factor in side.factors())
        return any(base == R and (power.whole is None or power.whole % 2) for base, power in factors)

    def _equations(self, written: Mapping[str, Summands]) -> System:
        sides, terms = {}, []
        for name, summands in (self._in_parts(self._complex, written) if self._complex else written).items():
            own = [(text, self._side(text, term)) for text, term in summands]
            sides[name] = _total(own) + self.units.shift * of(field(name))
            terms += own
        return System(self.components, sides, (), (), (), self.parameter, self.half_line, tuple(terms), self.trap)

    def _in_parts(self, trap: Trap, written: Mapping[str, Summands]) -> dict[str, Summands]:
        """Each term must be ψ times a real function of position and |ψ|, which then multiplies both parts."""
        ((name, summands),) = written.items()
        factors = [(text, term / of(field(name))) for text, term in summands]
        for text, factor in factors:
            if _holds_phase(factor, name) or any(symbol.axis for symbol in factor.symbols("field")):
                raise BadInput(f"ψ is complex: expected psi times a function of |psi|, and not {text[:80]}", self.key)
        return {part: [(text, trap.in_parts(factor) * of(field(part))) for text, factor in factors] for part in PARTS}

    def _side(self, text: str, term: Expr) -> Expr:
        try:
            return on_sphere(on_ray(self.units.side(term), self.components), self.d)
        except ZeroDivisionError:
            raise BadInput(f"the term {text[:80]} has a divisor that vanishes in this class", self.key) from None

    @cached_property
    def unchecked_system(self) -> System:
        """The equations alone, with no constraints."""
        self._check_classes()
        return self._equations(self._written_terms)

    @property
    def potential_system(self) -> System:
        """A condensate's equations with nothing on the right but −Vψ."""
        return self._equations({name: self._trap_terms(name) for name in self.classes})

    def _check_classes(self) -> None:
        """f must map the classes to themselves, or a zero within them would solve nothing."""
        if self.trap:
            self.trap.check_classes(self.classes)
        if any(subspace.winding for subspace in self.classes.values()) and common_group(self.classes).fold:
            raise BadInput("beside a vortex, each component must be a vortex, radial or axial", "symmetry")
        for name, f in self.written.items():
            if not self.half_line and not keeps_class(f, name, self.classes):
                raise BadInput(self._breach(name), "symmetry")

    def _breach(self, name: str) -> str:
        """Blames a term that breaks the class: if there is one, the term without which f keeps it."""
        f, classes = self.written[name], self.classes
        suspects = [(text, term) for text, term in self._written_terms[name] if not keeps_class(term, name, classes)]
        culprits = (suspect for suspect in suspects[:8] if keeps_class(f - suspect[1], name, classes))
        text, term = next(culprits, suspects[0] if suspects else (str(f), f))
        whose = f"the symmetry class of {name}" if len(classes) > 1 else "this symmetry class"
        if self.d == 1 or is_polynomial_in_vectors(term):
            return f"the term {text[:80]} does not preserve {whose}"
        if common_group(classes).isotropic:
            return f"the term {text[:80]} does not preserve {whose}, as far as its form shows"
        return (
            f"the term {text[:80]} does not preserve {whose}, as far as its form shows. A function of the coordinates "
            "is seen to keep only the mirrors, the half turn and the quarter turn"
        )

    def _conserves_mass(self, name: str) -> bool:
        if self.equation == CONDENSATE or self.half_line or self.classes[name].lowest_degree:
            return False
        return is_divergence(self.written[name] - Fraction(self.d, 2) * of(field(name)), self.d, self.classes)

    @cached_property
    def conserved(self) -> list[str]:
        """The components whose mass the equation conserves, where the constraints outnumber the unknowns."""
        excess = len(self.constraint_texts) - len(self.unknowns)
        found = [name for name in self.classes if excess > 0 and self._conserves_mass(name)]
        if len(found) != excess:
            raise self._miscount(excess, found)
        return found

    def _miscount(self, excess: int, found: list[str]) -> BadInput:
        cause = f"there are {len(self.constraint_texts)} constraint(s) and {len(self.unknowns)} unknown(s); "
        cause += "expected one constraint for each unknown"
        if excess < 0:
            return BadInput(cause, "unknowns")
        cause += ", and one for each conserved mass, where f is seen to be (d/2)u plus a divergence on all of R^d: "
        advice = ". This problem is on the half line; `symmetry: none` is the whole line" if self.half_line else ""
        return BadInput(f"{cause}{len(found)} here{advice}", "constraints")

    @property
    def _all_constraint_texts(self) -> list[str]:
        masses = [f"integral({name}^2) = mass{self.suffix(name)}" for name in self.potentials.values()]
        return [*masses, *self.constraint_texts]

    @cached_property
    def written_constraints(self) -> list[Expr]:
        """Each as a quantity that must be 0, in the user's variables. A condensate's fixed masses come first."""
        parsers = (Parser(text, self.quantity_words, "constraints", local=False) for text in self._all_constraint_texts)
        return [parser.formula(equation=True) for parser in parsers]

    @cached_property
    def system(self) -> System:
        sides = dict(self.unchecked_system.sides)
        for name in self.conserved:
            sides[name] += of(constant(f"@{name}")) * gaussian(Fraction(-1, 2))
        leaks, unknowns = tuple(f"@{name}" for name in self.conserved), (*self.potentials, *self.unknowns)
        constraints = [self._quantity(text, "constraints", True) for text in self._all_constraint_texts]
        self._check_constants_occur([*sides.values(), *constraints])
        equations = replace(self.unchecked_system, sides=sides, unknowns=unknowns, leaks=leaks)
        return self._constrained(equations, constraints)

    def _check_constants_occur(self, formulas: list[Expr]) -> None:
        integrands = [atom.integrand for atom in functionals(formulas) if isinstance(atom, Integral)]
        used = {symbol.name for formula in formulas + integrands for symbol in formula.symbols("constant")}
        for name in (*self.unknowns, self.parameter):
            if name is not None and name not in used:
                key = "unknowns" if name in self.unknowns else "branch"
                raise BadInput(f"{name} occurs in no equation and no constraint", key)

    def _constrained(self, system: System, constraints: list[Expr]) -> System:
        system = replace(system, constraints=(*system.constraints, *constraints))
        if self.check_constraints is not None:
            self.check_constraints(system)
        return system

    def system_along(self, text: str | None) -> System:
        """The branch with a quantity as its parameter, and the constant that varies as the last unknown."""
        if text is None or self.parameter is None:
            return self.system
        system = replace(self.system, unknowns=(*self.system.unknowns, self.parameter), parameter=ARC)
        return self._constrained(system, [self.quantity(text, "along") - of(constant(ARC))])

    @cached_property
    def quantity_words(self) -> Vocabulary:
        if self.equation != CONDENSATE:
            return self.words
        suffixes = {name: self.suffix(name) for name in self.classes}
        masses = {name: mass_of(self.words, name, suffix) for name, suffix in suffixes.items()}
        if self.trap is None:
            energy = condensate_energy(self.d, self.potential, self.formulas)
        else:
            levels = {name: self.words.constants["mu" + suffix] * masses[name] for name, suffix in suffixes.items()}
            energy = energy_of_solutions(levels, self.formulas)
        momentum = add(own.winding * masses[name] for name, own in self.classes.items())
        momentum = of(Integral(momentum_density())) if self._complex else momentum
        return with_condensate_names(self.words, suffixes, energy, momentum if self.d in (2, 3) else None)

    def quantity(self, text: str, key: str | None = None, equation: bool = False) -> Expr:
        """Arithmetic on integrals, values and constants, in the kernel's variables."""
        with limited_algebra():
            return self._quantity(text, key, equation)

    def _quantity(self, text: str, key: str | None, equation: bool) -> Expr:
        def moduli(formula: Expr) -> Expr:
            if self._complex and _holds_phase(formula, "psi"):
                raise BadInput(
                    "ψ is complex: expected moduli, such as |psi|^2, |grad psi|^2 or |psi(0, 0)|, or the values "
                    "psi_re(0, 0) and psi_im(0, 0)",
                    key,
                )
            return formula

        @cache
        def convert(atom: Atom) -> Expr | None:
            if isinstance(atom, Integral):
                integrand = self._complex.in_parts(moduli(atom.integrand)) if self._complex else atom.integrand
                return kernel_integral(integrand, self.components, self.units, self.half_line, key)
            if isinstance(atom, Value) and self.half_line and atom.point[0] < 0:
                raise BadInput("this profile lives on the half line: expected x ≥ 0", key)
            return self.units.convert(of(atom))

        parser = Parser(text, self.quantity_words, key, local=False)
        try:
            total = moduli(parser.formula(equation)).substitute(convert)
            steps = (step for step in dict.fromkeys(parser.steps) if not step.symbols("r", "gauss", "x", "field"))
            return WithSteps(total, (step.substitute(convert) for step in steps))
        except ZeroDivisionError:
            raise BadInput("a divisor, or an argument of log, vanishes in this symmetry class", key) from None
