"""The diagram of a curve. It is computed in floating point, and proves nothing."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import numpy as np
from flint import arb

from ...kernel.arithmetic.balls import ball, working_precision
from ...kernel.errors import NotProved
from ...kernel.interface.segments import Place
from ...kernel.shooting.curves.arcs import followed
from ...kernel.shooting.problem import ShootingProblem
from ...kernel.shooting.profile import Profile
from ...kernel.shooting.series.numbers import Numbers
from ...kernel.statement.expression import Expr, Value
from ...kernel.statement.system import functionals
from ...kernel.theorems.branch import BranchCertificate
from ..curves.diagram import draw_diagram, enclosed_values
from ..figures import Figure
from .curves import admit


def _at_origin(problem: ShootingProblem, profile: Profile, atom: Any) -> arb:
    """ū(0), for a real component that starts with a value."""
    ode = problem.radial
    own = ode.origin.get(atom.name) if isinstance(atom, Value) and not any(atom.point) else None
    if own is None or own.offset or own.exponent:
        return arb(np.nan)
    return ball(profile.origin.polynomials[list(ode.sides).index(atom.name)][0])


def _values(certificate: BranchCertificate, place: Place, quantities: Sequence[Expr]) -> list[float]:
    """Constants and values at 0 are read off ū, which spares the estimates."""
    (index, sigma), problem, family = place, certificate.problem, certificate.family
    segment = certificate.segments[index]
    (profile,) = family.arc(segment.terms, segment.settings).part(sigma, sigma).terms
    with working_precision(), suppress(NotProved):
        known: dict[Any, arb] = dict(
            zip(followed(problem.radial, family.varied).constants, map(ball, profile.constants), strict=True)
        )
        known |= {atom: _at_origin(problem, profile, atom) for atom in functionals(quantities)}
        return list(map(float, map(Numbers(known, 64), quantities)))
    return enclosed_values(certificate, place, quantities)


def draw(certificate: BranchCertificate, texts: Sequence[str]) -> Figure:
    """In one style, since no index is known on all of a stretch."""
    admit(certificate)
    return draw_diagram(certificate, texts, (), values=_values)
