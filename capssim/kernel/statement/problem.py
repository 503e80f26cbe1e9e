"""An equation, a symmetry class and a number of zeros: what a theorem is about."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property

from .. import limits
from ..errors import BadInput, Unsupported
from .formula import parse_formula
from .subspaces import Subspace, Symmetry, subspace_of
from .terms import RightSide, Term, signed_power

FAMILY_KEYS = {"heat": ("p", "epsilon"), "schrodinger": ("p", "epsilon", "omega"), "burgers": (), "custom": ("f",)}


@dataclass(frozen=True)
class Problem:
    """L u = f in a symmetry class, with no default left open. `zeros` is None where no count is asked for."""

    equation: str
    d: int
    symmetry: Symmetry
    zeros: int | None = None
    p: Fraction | None = None
    epsilon: int | None = None
    omega: Fraction | None = None
    f: str | None = None

    def __post_init__(self) -> None:
        self._check_parameters()
        self._check_terms()
        self._check_invariance()
        if self.zeros is not None and not self.has_countable_zeros:
            raise BadInput(
                "zeros are counted only for a radial, odd or vortex profile, with no source term and no bare u'",
                "zeros",
            )

    @cached_property
    def right_side(self) -> RightSide:
        if self.f is not None:
            return parse_formula(self.f, self.d)
        if self.p is None or self.epsilon is None:  # Burgers
            terms = [Term(Fraction(1, 4), Fraction(1)), Term(Fraction(-1), Fraction(2), slopes=1)]
        elif self.omega is None:  # heat
            terms = [Term(1 / (self.p - 1), Fraction(1)), signed_power(Fraction(-self.epsilon), self.p)]
        else:  # Schrödinger
            terms = [
                Term(Fraction(self.d, 4) - self.omega / 2, Fraction(1)),
                signed_power(Fraction(self.epsilon, 2), self.p, weight=(self.p - 1) / 2),
            ]
        return RightSide(tuple(term for term in terms if term.coefficient))

    @cached_property
    def subspace(self) -> Subspace:
        return subspace_of(self.symmetry, self.d)

    @property
    def has_kink(self) -> bool:
        """Whether d = 1 and f(u) has odd powers of |x|, so that ū may hold them too."""
        f = self.right_side
        return self.symmetry.kind == "even" and (bool(f.drift) or any(source.degree % 2 for source in f.sources))

    @property
    def has_countable_zeros(self) -> bool:
        """Whether the profile solves a linear homogeneous ODE with the potential f(u)/u."""
        f = self.right_side
        return self.subspace.is_single and not f.sources and all(term.power >= 1 for term in f.terms)

    def require_supported(self) -> None:
        """Refuse a well-formed problem that the method does not reach."""
        f = self.right_side
        if self.d >= 4 and f.degree > Fraction(self.d, self.d - 2):
            raise Unsupported(
                f"for d = {self.d} the method needs every power of u to be at most d/(d-2) = "
                f"{Fraction(self.d, self.d - 2)}: no embedding constant bounds a higher one in L²(μ)"
            )
        if any(term.absolute for term in f.terms) and (self.zeros or not self.subspace.is_radial):
            raise Unsupported(
                "|u|^(p-1) u is not a polynomial unless p is an odd integer, so for any other p the method proves "
                "only positive radial profiles, and neither sign-changing nor non-radial ones"
            )

    def _check_parameters(self) -> None:
        if self.equation not in FAMILY_KEYS:
            raise BadInput(f"expected one of {', '.join(FAMILY_KEYS)}", "equation")
        for key in ("p", "epsilon", "omega", "f"):
            needed = key in FAMILY_KEYS[self.equation]
            if needed == (getattr(self, key) is None):
                raise BadInput(f"the {self.equation} equation {'needs' if needed else 'takes no'} {key}", key)
        if not 1 <= self.d <= limits.MAX_DIMENSION:
            raise BadInput(f"expected a dimension from 1 to {limits.MAX_DIMENSION}", "d")
        if self.p is not None and not 1 < self.p <= limits.MAX_EXPONENT:
            raise BadInput(f"expected 1 < p ≤ {limits.MAX_EXPONENT}", "p")
        if self.epsilon not in (None, 1, -1):
            raise BadInput("expected 1 or -1", "epsilon")
        if self.omega is not None and abs(self.omega) > limits.MAX_MAGNITUDE:
            raise BadInput(f"expected |omega| ≤ {limits.MAX_MAGNITUDE}", "omega")
        if self.zeros is not None and not 0 <= self.zeros <= limits.MAX_ZEROS:
            raise BadInput(f"expected a count from 0 to {limits.MAX_ZEROS}", "zeros")

    def _check_terms(self) -> None:
        """f must map H²(μ) to L²(μ), with a continuous derivative."""
        f = self.right_side
        for term in f.terms:
            if term.degree < 1 or term.power < 0 or (term.slopes and term.absolute):
                raise BadInput("a power of u must be at least 1, and a whole number beside u'", "f")
            if term.monomial.damping < 0:
                raise BadInput(
                    "a term leaves L²(μ): the weight on a term of degree p in u may grow at most as exp((p-1) r^2/8)",
                    "f",
                )
        if any(source.damping <= 0 for source in f.sources):
            raise BadInput("a source term leaves L²(μ): it must decay faster than exp(-r^2/8)", "f")

    def _check_invariance(self) -> None:
        """f must map the symmetry class to itself, or a zero within the class would solve nothing."""
        f, subspace = self.right_side, self.subspace
        if f.drift and self.symmetry.kind != "even":
            key = "d" if self.d != 1 else "symmetry"
            raise BadInput("a term with u' is posed on the half line with u'(0) = 0: it needs d = 1, even", key)
        if subspace.lowest_degree > 0 and not all(term.is_odd for term in f.terms):
            raise BadInput("an even power of u does not preserve this symmetry class", "symmetry")
        for source in f.sources:
            in_class = self.symmetry.kind == "odd" if source.odd else subspace.lowest_degree == 0
            if not in_class and not f.drift:  # on the half line, x = |x|
                raise BadInput("a source term does not have the symmetry of this class", "symmetry")
