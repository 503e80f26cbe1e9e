"""The checks that come before any computation."""

from ... import limits
from ...errors import BadInput, Unsupported
from ...statement.curve import Curve
from ...statement.system import System
from ..admissible import check_order
from ..problem import Problem
from ..settings import PANELS, Settings
from .multipliers import Multipliers


def check_curve(problem: Problem, system: System, curve: Curve, settings: Settings) -> None:
    """The mesh and the grid refuse what they find too large, before they allocate it."""
    problem.require_supported()
    for term in curve.terms:
        term.check_lies_in(problem, len(system.unknowns))
    components = [u for term in curve.terms for u in term.components]
    if any(u.power > 1 for u in components):
        raise BadInput(f"the method {PANELS} takes ū itself, with the power 1", "method")
    if len({tuple(u.scale for u in term.components) for term in curve.terms}) > 1:
        raise BadInput("the terms of a segment must have the same scale", "scale")
    if len(settings.weights) not in (0, len(system.constants)):
        raise BadInput(f"expected {len(system.constants)} weights", "weights")
    _check_tall(system, curve, settings)
    if settings.precision > limits.MAX_PANEL_PRECISION:
        raise Unsupported(
            f"the method {PANELS} resolves at most {limits.MAX_PANEL_PRECISION} bits: ask for a larger delta"
        )
    check_order(sum(own.order(settings.inverse_n, settings.inverse_l) for own in system.classes.values()), settings)
    if sum(len(u.coefficients) for u in components) > limits.MAX_MODES:
        raise Unsupported(f"ū has more than the limit of {limits.MAX_MODES:,} modes")


def admits_tall_inverse(system: System) -> bool:
    """Whether f′ is one multiplier that varies, for which alone `inverse_l` and `inverse_reach` are derived."""
    demands = Multipliers(system, 1.0).demands
    is_alone = system.is_round and len(system.classes) == 1 and not system.constants
    return is_alone and [symbol.axis for _, symbol in demands] == [0]


def _check_tall(system: System, curve: Curve, settings: Settings) -> None:
    subspace = next(iter(system.classes.values()))
    for key, fits, where in (
        ("inverse_l", not system.is_ordinary, "with many harmonics"),
        ("inverse_reach", subspace.is_single, "with one harmonic"),
    ):
        if getattr(settings, key) is not None and not (fits and curve.is_point and admits_tall_inverse(system)):
            raise BadInput(
                f"{key} is for one solution of one equation {where}, with no unknown constant and no gradient term, "
                "whose f′ is not constant" + ", in a round trap" * (not system.is_round),
                key,
            )
    if settings.inverse_l is not None and settings.inverse_l < subspace.lowest_degree:
        raise BadInput(f"expected inverse_l of at least {subspace.lowest_degree}, the class's lowest", "inverse_l")
