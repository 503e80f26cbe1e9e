"""The checks that come before any computation: the shape of ū, and the limits on size."""

from fractions import Fraction
from itertools import pairwise

from .. import limits
from ..errors import BadInput, Unsupported
from ..statement.definedness import with_steps
from ..statement.expression import Integral
from ..statement.system import functionals
from .equation.ode import GuardedIntegral, Ode
from .profile import FREE, Profile, Series, Settings

_MOST_POWER = 8  # τ = r^±8
_LEAST_PRECISION = 64
_OVERHEAD = 5_000  # of one operation on a model, against the square of its length


def _expect(holds: bool, expected: str) -> None:
    if not holds:
        raise BadInput(f"expected {expected}")


def _check_series(ode: Ode, series: Series, is_origin: bool) -> None:
    power, where = series.power, "the origin" if is_origin else "the tail"
    is_small = 0 < abs(power.numerator) <= _MOST_POWER and power.denominator <= limits.MAX_ROOT
    _expect(
        is_small and (power > 0) == is_origin, f"a small {'positive' if is_origin else 'negative'} power for {where}"
    )
    _expect(len(series.remainders) == len(ode.parts), f"one remainder for each component at {where}")
    polynomials = dict(zip(ode.sides, series.polynomials, strict=True))
    for (name, parts), own in zip(ode.parts.items(), series.remainders, strict=True):
        is_fast = not is_origin and ode.tail[name] is None
        lengths = {len(polynomials[part]) for part in parts}
        _expect(len(lengths) == 1 and (lengths == {0}) == is_fast, f"a series at {where} exactly where it is not fast")
        _expect(own.free in FREE and 0 <= own.steepness < own.weight <= 2 * limits.MAX_ORDER, "another remainder")
        _expect(len(parts) == 2 or not own.root[1], "a real root for a real component")
        _expect(max(map(abs, own.root)) <= limits.MAX_RADIUS**8, "a smaller root")
        # With a free mode, or a weight that admits one, the class at the origin would be larger than is stated.
        _expect(
            not is_origin or (own.free, own.root, own.steepness) == ("none", (0, 0), 0), "no free mode at the origin"
        )


def work(ode: Ode, profile: Profile, precision: int) -> int:
    """About in proportion to the time of a verification: a core does 3·10⁹ to 10¹⁰ in a second."""
    atoms = [atom for constraint in ode.constraints for atom in functionals(with_steps(constraint))]
    inner = [atom.integrand for atom in atoms if isinstance(atom, Integral)]
    inner += [guard for atom in atoms if isinstance(atom, GuardedIntegral) for guard in atom.guards]
    formulas = sum(formula.size for formula in (*ode.sides.values(), *ode.guards, *inner)) + 20 * len(atoms) + 20
    count, orders = len(ode.sides), [24 + max(map(len, piece.polynomials)) for piece in profile.pieces]
    pieces = sum((n * n + _OVERHEAD) * (formulas * (precision + 256) // 8 + count * n) for n in orders)
    return count * pieces + _offsets(ode, profile) ** 3


def _offsets(ode: Ode, profile: Profile) -> int:
    at_ends = sum(len(w) for end in (profile.origin, profile.tail) for w in end.polynomials)
    return 2 * len(ode.sides) * len(profile.steps) + at_ends


def check_admissible(ode: Ode, profile: Profile, settings: Settings) -> None:
    pieces = profile.pieces
    _expect(
        _LEAST_PRECISION <= settings.precision <= limits.MAX_PRECISION, f"a precision from 64 to {limits.MAX_PRECISION}"
    )
    _expect(0 < settings.tube <= 1, "a tube above 0, up to 1")
    _expect(len(profile.constants) == len(ode.unknowns), f"{len(ode.unknowns)} constants")
    _expect(all(len(piece.polynomials) == len(ode.sides) for piece in pieces), f"{len(ode.sides)} polynomials a piece")
    _check_series(ode, profile.origin, True)
    _check_series(ode, profile.tail, False)
    nodes = profile.nodes
    _expect(all(a < b for a, b in pairwise([Fraction(0), *nodes])), "radii that increase from above 0")
    _expect(bool(profile.steps) and nodes[-1] == profile.tail.radius, "a last step that ends where the tail starts")
    for what, size, limit in (
        ("the order", max(len(w) for piece in pieces for w in piece.polynomials), limits.MAX_ORDER),
        ("the number of steps", len(profile.steps), limits.MAX_STEPS),
        ("the radius of the tail", nodes[-1], limits.MAX_RADIUS),
        ("the reciprocal of the first radius", 1 / nodes[0], limits.MAX_RADIUS**8),
        ("the number of matching equations", _offsets(ode, profile), limits.MAX_OFFSETS),
        ("the work", work(ode, profile, settings.precision), limits.MAX_SHOOTING_WORK),
    ):
        if size > limit:
            raise Unsupported(f"{what} is past the limit of {limit:.3g}")
