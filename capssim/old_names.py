"""Released names that the product no longer needs, each as a few lines over what replaced it. See old_paths.py."""

from abc import ABCMeta
from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from .kernel.spectral.estimates import Bounds, SpectralEstimates
from .kernel.spectral.moments.method import MomentEstimates
from .kernel.spectral.panels.method import METHOD as PANELS
from .kernel.spectral.panels.method import PanelEstimates
from .kernel.spectral.problem import Problem
from .kernel.stages import Progress, Spread
from .kernel.theorems.branch import BranchCertificate
from .kernel.theorems.problem_json import read_problem
from .kernel.theorems.verdict import largest
from .storage.checking import check


class Estimates(metaclass=ABCMeta):  # noqa: B024
    """Makes those of panels if `uniform` is given, and else those of exact moments."""

    def __new__(
        cls,
        bounds: Bounds,
        norm: tuple[Fraction, Fraction],
        envelope: Any,
        details: dict[str, Fraction],
        uniform: Any = None,
        least_norms: dict[str, Fraction] | None = None,
    ) -> Any:
        if uniform is None:
            return MomentEstimates(bounds, norm, details, envelope)
        return PanelEstimates(bounds, norm, details, uniform, least_norms or {})

    variation = SpectralEstimates.variation


Estimates.register(MomentEstimates)
Estimates.register(PanelEstimates)


def read_problem_fields(value: Any, is_extended: bool) -> Problem:
    return read_problem(value, 2 if is_extended else 1, PANELS)


def largest_details(details: Iterable[dict[str, Fraction]]) -> dict[str, Fraction]:
    return largest(details)


def check_branch(
    certificate: BranchCertificate, progress: Progress, spread: Spread, cross_check: bool
) -> tuple[dict[str, Fraction], tuple[str, ...]]:
    checked = check(certificate, progress, cross_check, spread)
    return checked.details, checked.routes
