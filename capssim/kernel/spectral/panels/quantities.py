"""Enclosures of values and integrals of the true solution. docs/proofs/general.md, "Quantities"."""

from collections.abc import Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from flint import arb

from ... import limits
from ...arithmetic.balls import ball, lower, working_precision
from ...arithmetic.intervals import Intervals
from ...errors import ErrorTooLarge, NotProved, Unsupported
from ...interface.enclosures import Interval
from ...statement.curve import Curve
from ...statement.definedness import enclosure, with_steps
from ...statement.evaluation import Ranges
from ...statement.expression import Atom, Call, Expr, Integral, Power, Symbol, Value, of
from ...statement.invariance import restricted
from ...statement.system import System, field, functionals
from ...statement.traps import position
from ..profile import Profile, cancellation_bits
from .discretisation import MAY_VANISH, weights_of
from .functionals import measure
from .grid import Grid, Sample
from .integrands import Demand
from .lebesgue import L1
from .mesh import Mesh, density
from .neighbourhood import Neighbourhood
from .origin import origin_caps
from .residuals import group_for
from .shells import Shells, value_errors
from .tail import least

if TYPE_CHECKING:
    from ...theorems.certificate import Certificate


@dataclass(frozen=True, eq=False)
class Solution:
    """A true solution of the system, known to lie within delta of a single ū."""

    system: System
    curve: Curve
    delta: Fraction
    weights: Mapping[Symbol, Fraction]
    positive: Sequence[str] = ()  # components that are known to be so

    @staticmethod
    def of(certificate: "Certificate") -> "Solution":
        """There is one if the certificate verifies."""
        system, claims = certificate.problem.system, certificate.claims
        positive = list(system.classes) if claims.positive else claims.positive_components
        weights = weights_of(system, certificate.settings)
        return Solution(system, Curve([certificate.approximation]), certificate.delta_min, weights, positive)

    @property
    def resolution(self) -> int:
        """The bits of delta."""
        bits = self.delta.denominator.bit_length() - self.delta.numerator.bit_length()
        return min(max(bits, 0), limits.MAX_PRECISION)

    @cached_property
    def _profiles(self) -> dict[str, tuple[Profile, int]]:
        profiles = {}
        for name, subspace in self.system.classes.items():
            (u,) = self.curve.components(self.system, name)
            with working_precision(bits := cancellation_bits(u) + self.resolution + 192):
                profiles[name] = Profile(subspace, u), bits
        return profiles

    @cached_property
    def _caps(self) -> dict[Symbol, float]:
        """Empty if δ is too large for any."""
        with suppress(ErrorTooLarge):
            return origin_caps(self.system, self.curve, self.delta, self.weights)
        return {}

    def _value(self, atom: Value) -> arb:
        square = lower(ball(sum(x * x for x in position(atom)))) if atom.stretch else sum(x * x for x in atom.point)
        (error,) = value_errors(self.system, atom.name, [Fraction(square)], self.delta)
        if self.system.d >= 4 and square < 1:
            error = least(error, arb(self._caps.get(field(atom.name), np.inf)))
        if not error.is_finite():
            raise ErrorTooLarge("δ is too large to bound the solution at the origin")
        profile, bits = self._profiles[atom.name]
        with working_precision(bits):
            return profile.at(position(atom)) + arb(0, error.abs_upper())

    def _approx_tolerance(self) -> float:
        return 2.0 ** -min(max(self.resolution + 8, 30), limits.MAX_PANEL_PRECISION)

    def _integrand(self, atom: Integral) -> Expr:
        """log u is undefined on most of the ball. At a positive u* it equals log|u|, which is not."""
        if not any(isinstance(base, Call) and base.function == "log" for base, _ in atom.integrand.factors()):
            return atom.integrand
        moduli: dict[Atom, Expr] = {field(name): of(field(name), Power(Fraction(1))) for name in self.positive}
        with suppress(ZeroDivisionError):
            return restricted(atom.integrand, moduli.get)
        return atom.integrand

    def _integrals(self, atoms: list[Integral], continuous: bool) -> dict[Atom, arb]:
        system, tolerance = self.system, self._approx_tolerance()
        integrands = {atom: self._integrand(atom) for atom in atoms}
        demands = {atom: Demand(density(own, system.d), "density", tolerance) for atom, own in integrands.items()}
        mesh = Mesh(system, self.curve, list(demands.values()), group=group_for(system, atoms))
        sample = Sample(Grid(mesh), arb(0))  # first, since it refuses what is too large
        near, found = Neighbourhood(Shells(mesh), self.delta, self.weights), dict[Atom, arb]()
        for atom, demand in demands.items():
            error = mesh.slack(demand) + L1.change(near, integrands[atom])
            if not error.is_finite():
                raise Unsupported(f"an integral has no bound, and may diverge: {_why_unbounded(mesh, demand)}")
            if continuous and not near.is_continuous(integrands[atom]):
                raise NotProved("an integrand may jump")
            found[atom] = measure(system) * (sample.integral(demand) + arb(0, error.abs_upper()))
        return found

    def _atoms(self, quantities: Sequence[Expr], continuous: bool = False) -> dict[Atom, arb]:
        values: dict[Atom, arb] = {s: series[0] for s, series in self.curve.constants(self.system).items()}
        for symbol, weight in self.weights.items():
            values[symbol] += arb(0, 1) * ball(self.delta / weight)
        atoms = functionals(quantities)
        values |= {atom: self._value(atom) for atom in atoms if isinstance(atom, Value)}
        if integrals := [atom for atom in atoms if isinstance(atom, Integral)]:
            values |= self._integrals(integrals, continuous)
        return values

    def enclose(self, quantities: Sequence[Expr]) -> list[Interval]:
        """Of quantities in the kernel's variables."""
        with working_precision(self.resolution + 128):
            values = self._atoms([step for quantity in quantities for step in with_steps(quantity)])
            return [_evaluated(quantity, values) for quantity in quantities]

    def is_continuous(self, quantity: Expr) -> bool:
        """Whether it is shown to be a continuous function of the solutions within delta of ū."""
        with working_precision(self.resolution + 128), suppress(NotProved):
            atoms = self._atoms([quantity], continuous=True)
            values = Ranges({atom: Intervals.enclose(x) for atom, x in atoms.items()})(quantity)
            return bool(values.magnitude() < np.inf)  # which fails at a jump too
        return False


def _why_unbounded(mesh: Mesh, demand: Demand) -> str:
    if not mesh.beyond(demand).is_finite():
        return "its integrand does not decay like a Gaussian as r grows, or is not defined where u is near 0"
    if not mesh.slack(demand).is_finite():
        return "its integrand is unbounded or undefined at some point"
    return "H²(μ) does not control it: its functions may decay as slowly as exp(-r^2/8), or be singular at 0"


def _evaluated(quantity: Expr, values: Mapping[Atom, arb]) -> Interval:
    if (found := enclosure(quantity, values)) is None:
        raise NotProved(f"the quantity may be undefined or too large: {MAY_VANISH}, or be negative")
    return found
