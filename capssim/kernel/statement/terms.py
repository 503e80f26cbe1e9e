"""A plain f, which format 1 holds: powers of u and sources, times Gaussians. docs/proofs/mathematics.md, "Terms"."""

from dataclasses import dataclass
from fractions import Fraction

from .expression import GAUSS, Expr, Power, R, Symbol
from .system import field


@dataclass(frozen=True)
class Monomial:
    """coefficient · e^{−damping·z} · φ^power · χ^slopes, where φ = e^{z/2}u and χ = e^{z/2}u′."""

    coefficient: Fraction
    damping: Fraction
    power: Fraction
    slopes: int = 0

    def __mul__(self, other: "Monomial") -> "Monomial":
        return Monomial(
            self.coefficient * other.coefficient,
            self.damping + other.damping,
            self.power + other.power,
            self.slopes + other.slopes,
        )

    def by_value(self) -> "Monomial":
        """∂/∂φ."""
        return Monomial(self.coefficient * self.power, self.damping, self.power - 1, self.slopes)

    def by_slope(self) -> "Monomial":
        """∂/∂χ."""
        return Monomial(self.coefficient * self.slopes, self.damping, self.power, self.slopes - 1)


@dataclass(frozen=True)
class Term:
    """coefficient · e^{weight·z} · u^power · (u′)^slopes, with slopes 0 or 1.

    With `absolute`, u^power stands for |u|^{power−1}u. It is set for every fractional power, may be set for an even
    one, and is never set for an odd one, where the two readings agree.
    """

    coefficient: Fraction
    power: Fraction
    weight: Fraction = Fraction(0)
    slopes: int = 0
    absolute: bool = False

    @property
    def degree(self) -> Fraction:
        return self.power + self.slopes

    @property
    def is_odd(self) -> bool:
        """Whether the term changes sign with u."""
        return self.absolute or self.degree % 2 == 1

    @property
    def is_constant_linear(self) -> bool:
        return self.power == 1 and not self.slopes and not self.weight

    @property
    def monomial(self) -> Monomial:
        """e^{z/2} times the term."""
        return Monomial(self.coefficient, (self.degree - 1) / 2 - self.weight, self.power, self.slopes)


def signed_power(coefficient: Fraction, power: Fraction, weight: Fraction = Fraction(0)) -> Term:
    """coefficient · e^{weight·z} · |u|^{power−1}u."""
    return Term(coefficient, power, weight, absolute=power % 2 != 1)


@dataclass(frozen=True)
class Source:
    """coefficient · |x|^degree · e^{weight·z}, times sign(x) if `odd` (d = 1 only)."""

    coefficient: Fraction
    degree: int
    weight: Fraction
    odd: bool = False

    @property
    def damping(self) -> Fraction:
        """The rate at which e^{z/2} times the source decays."""
        return -self.weight - Fraction(1, 2)


@dataclass(frozen=True)
class RightSide:
    """f, as a sum in which no coefficient is 0."""

    terms: tuple[Term, ...]
    sources: tuple[Source, ...] = ()

    @property
    def shift(self) -> Fraction:
        """The constant a in f = a·u + …"""
        return sum((term.coefficient for term in self.terms if term.is_constant_linear), Fraction(0))

    @property
    def varying(self) -> list[Term]:
        """The terms other than a·u."""
        return [term for term in self.terms if not term.is_constant_linear]

    @property
    def potential(self) -> list[Monomial]:
        """W₀ in f′(u)h = a·h + W₀h + W₁h′."""
        return [term.monomial.by_value() for term in self.varying if term.power]

    @property
    def drift(self) -> list[Monomial]:
        """W₁ in f′(u)h = a·h + W₀h + W₁h′."""
        return [term.monomial.by_slope() for term in self.terms if term.slopes]

    @property
    def stays_in_l2(self) -> bool:
        return all(term.monomial.damping >= 0 for term in self.terms) and all(s.damping > 0 for s in self.sources)

    @property
    def degree(self) -> Fraction:
        return max([Fraction(1), *(term.degree for term in self.terms)])


def plain_terms(f: Expr, d: int) -> RightSide | None:
    """f as such a sum, if it is one."""
    terms, sources = [], []
    for monomial, c in f.items():
        bases = field("u"), field("u", 1), R, Symbol("x", axis=1), GAUSS
        u, slope, r, x, weight = (monomial.get(base, Power(Fraction(0))) for base in bases)
        if not isinstance(u.exponent, Fraction) or not isinstance(weight.exponent, Fraction) or u.logs:
            return None
        slopes, degree = slope.plain(bases[1]), r.whole
        if monomial.keys() - set(bases if d == 1 else (field("u"), R, GAUSS)):
            return None
        if slopes not in (0, 1) or degree is None or degree < 0:
            return None
        if not (u.exponent or u.signed or slopes):
            sources.append(Source(c, degree, weight.exponent, x.signed))
        elif degree or x.signed or u.exponent < 0 or u.exponent + slopes < 1:
            return None
        elif u.plain(bases[0]) is not None:
            terms.append(Term(c, u.exponent, weight.exponent, slopes))
        elif u.signed and not slopes:
            terms.append(signed_power(c, u.exponent, weight.exponent))
        else:
            return None
    return RightSide(tuple(terms), tuple(sources))
