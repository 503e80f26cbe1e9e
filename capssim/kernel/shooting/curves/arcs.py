"""One segment of a curve, exactly: ū as a polynomial in σ, and the plane that picks the solution for each σ."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cached_property, lru_cache
from math import comb

from ...errors import BadInput
from ...statement.expression import Expr, Symbol, add, of
from ...statement.system import constant
from ..equation.ode import Ode
from ..profile import Coefficient, Profile, Section, Series, Stride

ARC = "arc"  # a certificate's `along`: s is no quantity, and only orders the segments

Spans = dict[Symbol, tuple[Fraction, Fraction]]


def _section_symbols(count: int) -> list[Symbol]:
    return [constant(f"@section{k}") for k in range(count)]  # no user can write these names


@lru_cache(maxsize=8)
def followed(ode: Ode, varied: str) -> Ode:
    """With the constant that varies as the last unknown. The last constraint is that the constants lie in a plane."""
    *normal, level = map(of, _section_symbols(len(ode.unknowns) + 2))
    unknowns = (*ode.unknowns, varied)
    plane: Expr = add(weight * of(constant(name)) for weight, name in zip(normal, unknowns, strict=True)) - level
    return replace(ode, unknowns=unknowns, constraints=(*ode.constraints, plane))


def spans_of(start: Section, end: Section) -> Spans:
    return dict(zip(_section_symbols(len(start)), zip(start, end, strict=True), strict=True))


def fixed_value(section: Section) -> Fraction | None:
    """Of the constant that varies, if the plane says no more than that."""
    *others, weight, level = section
    return level / weight if weight and not any(others) else None


def combined(profiles: Sequence[Profile], change: Callable[[tuple[Coefficient, ...]], Coefficient]) -> Profile:
    """The first profile, with each number made from the numbers that all of them have in its place."""

    def numbers(rows: Sequence[Sequence[Coefficient]]) -> tuple[Coefficient, ...]:
        return tuple(map(change, zip(*rows, strict=True)))

    def piece(own: Sequence[Series | Stride]) -> Series | Stride:
        return replace(own[0], polynomials=tuple(map(numbers, zip(*(each.polynomials for each in own), strict=True))))

    origin, *steps, tail = map(piece, zip(*(profile.pieces for profile in profiles), strict=True))
    return Profile(numbers([profile.constants for profile in profiles]), origin, tuple(steps), tail)  # type: ignore[arg-type]


def check_alike(terms: Sequence[Profile]) -> None:
    if len({combined([term], lambda _: 0) for term in terms}) > 1:
        raise BadInput("expected terms that differ in their coefficients alone")


@dataclass(frozen=True, eq=False)
class Arc:
    """ū = Σ terms[k]·σ^k. The plane runs evenly from the first of `sections` at σ = −1 to the second at σ = 1."""

    terms: Sequence[Profile]
    sections: tuple[Section, Section]
    may_be_pinned: bool = True  # not a part of an arc that is not, since the tube must stay the same

    @cached_property
    def profile(self) -> Profile:
        """With a tuple for each number, unless there is one term."""
        return self.terms[0] if len(self.terms) == 1 else combined(self.terms, lambda powers: powers)

    def section(self, sigma: Fraction) -> Section:
        return tuple((a * (1 - sigma) + b * (1 + sigma)) / 2 for a, b in zip(*self.sections, strict=True))

    @property
    def pinned(self) -> tuple[Fraction, Fraction] | None:
        """The values between which the constant that varies runs evenly, if every plane says no more than that."""
        start, end = map(fixed_value, self.sections)
        is_even = self.may_be_pinned and self.sections[0][:-1] == self.sections[1][:-1]
        return None if start is None or end is None or not is_even else (start, end)

    def part(self, start: Fraction, end: Fraction) -> "Arc":
        """The same ū and planes, with σ from start to end as the new σ."""
        middle, half, count = (start + end) / 2, (end - start) / 2, len(self.terms)

        def term(k: int) -> Profile:
            weights = [comb(n, k) * middle ** (n - k) * half**k for n in range(k, count)]
            return combined(
                self.terms[k:], lambda powers: sum(c * w for c, w in zip(powers, weights, strict=True) if c)
            )

        terms = list(map(term, range(count if half else 1)))
        return Arc(terms, (self.section(start), self.section(end)), self.pinned is not None)
