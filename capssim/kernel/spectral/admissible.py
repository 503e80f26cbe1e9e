"""The checks that come before any computation."""

from .. import limits
from ..errors import BadInput, Unsupported
from ..statement.approximation import Approximation
from ..statement.curve import Curve
from ..statement.settings import PANELS, Settings
from ..statement.system import System
from .panels.cost import expansion_bits, work
from .panels.multipliers import Multipliers
from .problem import Problem


def check_curve(problem: Problem, system: System, curve: Curve, settings: Settings) -> None:
    """For the method `panels`. The mesh and the grid refuse what they find too large, before they allocate it."""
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
    _check_order(sum(own.order(settings.inverse_n, settings.inverse_l) for own in system.classes.values()), settings)
    if sum(len(u.coefficients) for u in components) > limits.MAX_MODES:
        raise Unsupported(f"ū has more than the limit of {limits.MAX_MODES:,} modes")


def admits_tall_inverse(system: System) -> bool:
    """Whether f′ is one multiplier that varies, for which alone `inverse_l` and `inverse_reach` are derived."""
    demands = Multipliers(system, 1.0).demands
    return len(system.classes) == 1 and not system.constants and [symbol.axis for _, symbol in demands] == [0]


def _check_tall(system: System, curve: Curve, settings: Settings) -> None:
    subspace = next(iter(system.classes.values()))
    for key, fits, where in (
        ("inverse_l", not system.is_ordinary, "with many harmonics"),
        ("inverse_reach", subspace.is_single, "with one harmonic"),
    ):
        if getattr(settings, key) is not None and not (fits and curve.is_point and admits_tall_inverse(system)):
            raise BadInput(
                f"{key} is for one solution of one equation {where}, with no unknown constant and no gradient term, "
                "whose f′ is not constant",
                key,
            )
    if settings.inverse_l is not None and settings.inverse_l < subspace.lowest_degree:
        raise BadInput(f"expected inverse_l of at least {subspace.lowest_degree}, the class's lowest", "inverse_l")


def _check_order(order: int, settings: Settings) -> None:
    if order > limits.MAX_INVERSE_ORDER:
        raise Unsupported(
            f"inverse_n = {settings.inverse_n} gives a matrix of order {order}; the limit is {limits.MAX_INVERSE_ORDER}"
        )


def check_admissible(problem: Problem, approximation: Approximation, settings: Settings) -> None:
    """Refuse what the bounds do not cover, and what is past the limits on size."""
    if problem.branch is not None:
        raise BadInput("a single ū cannot stand for a branch", "branch")
    if settings.method == PANELS:
        return check_curve(problem, problem.system, Curve([approximation]), settings)
    problem.require_supported()
    if not problem.suits_moments:
        raise Unsupported(f"the method {settings.method} does not reach this problem, which needs the method {PANELS}")
    approximation.check_fits(problem)
    if settings.method == "paper" and not problem.subspace.is_radial:
        raise BadInput("the paper's method is for radial problems", "method")
    _check_order(problem.subspace.order(settings.inverse_n), settings)
    sizes = problem, approximation, settings.precision, settings.inverse_n
    if (size := expansion_bits(*sizes)) > limits.MAX_EXPANSION_BITS:
        raise Unsupported(
            f"f(ū) would take {size // 8_000_000} MB as polynomials, and the limit is "
            f"{limits.MAX_EXPANSION_BITS // 8_000_000} MB: lower n, ask for a larger delta, or take a p with a "
            "smaller denominator"
        )
    if (amount := work(*sizes)) > limits.MAX_WORK:
        raise Unsupported(
            f"the integrals would take {amount / limits.MAX_WORK:.2g} times the limit on work: lower n or inverse_n, "
            "ask for a larger delta, or write f with fewer terms"
        )
