"""A condensate's keys `trap` and `vortices`, and the classes that may hold the state that they ask for."""

from cmath import exp, pi
from collections.abc import Callable, Sequence
from fractions import Fraction
from itertools import combinations

from ..kernel import limits
from ..kernel.errors import BadInput
from ..kernel.statement.problem import Number, Statement
from ..kernel.statement.subspaces import Symmetry
from .entries import Value, as_number
from .symmetries import default_symmetry

TRAP_KEYS = ("trap", "rotation", "vortices")
Points = tuple[tuple[Fraction, Fraction], ...]

FARTHEST = 1000
ROUGHLY = 0.2  # of the least distance between two vortices, or of 1: a symmetry may miss each by this much
MOST_FOLD = 8  # that is tried where the vortices have every turn, and the potential may not


def read_trap(value: Value, read: Callable[[Value], Number]) -> tuple[Number, ...]:
    if isinstance(value, dict) or value == []:
        raise BadInput("expected a frequency for each axis, such as [1, 1, sqrt(8)]")
    return tuple(map(read, value if isinstance(value, list) else [value]))


def read_vortices(value: Value) -> Points:
    if not (isinstance(value, list) and all(isinstance(item, list) and len(item) == 2 for item in value)):
        raise BadInput("expected a list of points in the plane, such as [[1, 0], [-1, 0]]")
    points = tuple((as_number(item[0]), as_number(item[1])) for item in value if isinstance(item, list))
    if len(points) > limits.MAX_VORTICES or any(abs(x) > FARTHEST for point in points for x in point):
        raise BadInput(f"expected at most {limits.MAX_VORTICES} points, with coordinates up to {FARTHEST} in size")
    if len(set(points)) < len(points):
        raise BadInput(
            "a point is repeated: each vortex has the winding 1, and {vortex: l} is the class of a larger one"
        )
    return points


def _keeps(vortices: Points, symmetry: Callable[[complex], complex]) -> bool:
    points = [complex(*point) for point in vortices]
    allowed = ROUGHLY * min((abs(a - b) for a, b in combinations(points, 2)), default=1)
    return all(min(abs(symmetry(point) - other) for other in points) <= allowed for point in points)


def _has_fold(vortices: Points, fold: int) -> bool:
    return all(_keeps(vortices, exp(2j * pi * turns / fold).__mul__) for turns in range(1, fold))


def check_vortices(vortices: Points, problem: Statement) -> None:
    """The class must be able to hold them."""
    if not vortices:
        return
    if not _keeps(vortices, complex.conjugate):
        raise BadInput(
            "the points must be symmetric about the x1 axis. That mirror fixes the phase of ψ and the angle of the "
            "pattern, without which no state is isolated: turn the pattern",
            "vortices",
        )
    if (lattice := problem.symmetry.lattice) is None:
        if problem.symmetry != Symmetry("vortex", 1) or len(vortices) > 1 or not _has_fold(vortices, 2):
            raise BadInput("this symmetry class holds no such vortices: leave `symmetry` out", "vortices")
    elif not _has_fold(vortices, lattice.fold) or len(vortices) % lattice.fold != lattice.winding:
        raise BadInput("the points do not have the symmetry and the winding of this lattice", "vortices")


def candidate_classes(d: int, rotates: bool, vortices: Sequence[tuple[Fraction, Fraction]]) -> list[Symmetry]:
    """From the smallest. The first that the trap and the potential keep is taken."""
    if d == 2 and (rotates or vortices):
        points, count = tuple(vortices), len(vortices)
        folds = range(min(count if count > 1 else MOST_FOLD, limits.MAX_FREQUENCY), 0, -1)
        lattices = [Symmetry("lattice", k, winding=count % k) for k in folds if _has_fold(points, k)]
        is_central = count == 1 and _has_fold(points, 2)
        return [Symmetry("vortex", 1)] * is_central + [Symmetry("radial")] * (not count) + lattices
    axial = [Symmetry("axial", x3=parity) for parity in ("even", "none")]
    larger = {
        1: [Symmetry("none")],
        2: [*(Symmetry("dihedral", fold) for fold in (4, 2, 1)), Symmetry("none")],
        3: axial
        if rotates
        else [*axial, Symmetry("dihedral", 2, "even"), Symmetry("dihedral", 1, "even"), Symmetry("none")],
    }
    return [default_symmetry(d), *larger.get(d, [])]
