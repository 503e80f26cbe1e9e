"""The ODE at one end, for v with u = offset + r^k·v, in τ = (r/radius)^power. docs/proofs/ends.md, "The equation"."""

from fractions import Fraction
from functools import cached_property, lru_cache

from ...errors import Unsupported
from ...statement.expression import Atom, Expr, Power, R, call, expr, of, raised
from ...statement.system import field
from .complex_parts import I, from_parts, has_charge, joined, real_and_imaginary
from .identities import simplified
from .ode import Asymptote, Ode

_FAST = Asymptote(expr(0), expr(0), expr(0))


class Rescaled:
    """θ²v = sides, with θ = τ·d/dτ. In its formulas `field(part)` is v and `field(part, 1)` is θv.

    A positive power is the origin, and a negative one the tail. A fast component has v = u.
    """

    def __init__(self, ode: Ode, power: Fraction) -> None:
        self.ode, self.power = ode, power
        given = ode.origin if power > 0 else ode.tail
        self.fast = [name for name, asymptote in given.items() if asymptote is None]
        self.asymptotes = {name: asymptote or _FAST for name, asymptote in given.items()}
        self.spinning = [name for name, own in self.asymptotes.items() if I in own.exponent.atoms]

    @cached_property
    def growths(self) -> dict[str, Expr]:
        """Re k, for each component."""
        return {name: real_and_imaginary(own.exponent)[0] for name, own in self.asymptotes.items()}

    @cached_property
    def limits(self) -> dict[str, Expr]:
        """Of v, for each part that is not fast."""
        return {
            part: limit
            for name, asymptote in self.asymptotes.items()
            if name not in self.fast
            for part, limit in zip(self.ode.parts[name], real_and_imaginary(asymptote.coefficient), strict=False)
        }

    def _images(self, with_phase: bool) -> dict[Atom, Expr]:
        """u and u′. Without its phase, r^k is r^(Re k)."""
        images: dict[Atom, Expr] = {}
        for name, own in self.asymptotes.items():
            parts, (growth, spin) = self.ode.parts[name], real_and_imaginary(own.exponent)
            size, angle = raised(of(R), Power(growth)), spin * call("log", of(R)) * with_phase
            size *= call("cos", angle) + of(I) * call("sin", angle)
            value = own.offset + size * joined(parts)
            slope = own.offset.derivative(R) + size * (
                own.exponent * joined(parts) + self.power * joined(parts, 1)
            ) / of(R)
            for axis, image in enumerate((value, slope)):
                images |= zip((field(part, axis) for part in parts), real_and_imaginary(image), strict=False)
        return images

    @cached_property
    def _plain_images(self) -> dict[Atom, Expr]:
        return self._images(False)

    @cached_property
    def _turning_images(self) -> dict[Atom, Expr]:
        return self._images(True)

    @lru_cache(maxsize=256)  # noqa: B019
    def converted(self, formula: Expr) -> Expr:
        """A real formula in r, u and u′, as one in r, v and θv."""
        is_plain = all(has_charge(formula, self.ode.parts[name], 0) for name in self.spinning)
        return simplified(formula.substitute((self._plain_images if is_plain else self._turning_images).get))

    @cached_property
    def sides(self) -> dict[str, Expr]:
        sides: dict[str, Expr] = {}
        for name, own in self.asymptotes.items():
            parts, k = self.ode.parts[name], own.exponent
            g = from_parts(self.ode.sides[part] for part in parts)
            for other in self.spinning:
                if self.asymptotes[other].offset or not has_charge(g, self.ode.parts[other], int(other == name)):
                    raise Unsupported(f"a complex exponent needs equations that no phase of {other} changes")
            rest = g.substitute(self._plain_images.get) - own.offset.derivative(R).derivative(R)
            rest *= raised(of(R), Power(2 - real_and_imaginary(k)[0]))
            rest -= (k * k - k) * joined(parts) + (2 * k - 1) * self.power * joined(parts, 1)
            sides |= zip(parts, (simplified(side / self.power**2) for side in real_and_imaginary(rest)), strict=False)
        return sides


@lru_cache(maxsize=32)
def rescaled(ode: Ode, power: Fraction) -> Rescaled:
    return Rescaled(ode, power)
