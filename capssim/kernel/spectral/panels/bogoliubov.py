"""The Bogoliubov operator of a condensate at one angular degree, as matrices. docs/proofs/bogoliubov.md, Lemma 1."""

from fractions import Fraction
from functools import cache, lru_cache
from typing import TYPE_CHECKING, NamedTuple

import numpy as np
from flint import arb

from ... import limits
from ...arithmetic.balls import ball, total, upper, working_precision
from ...arithmetic.float_balls import FloatBalls
from ...errors import BadInput, NotProved, Unsupported
from ...statement.expression import Expr, of
from ...statement.families import CONDENSATE
from ...statement.invariance import without_fields
from ...statement.subspaces.single import SingleHarmonic
from ...statement.system import System, field
from ..problem import Problem
from .form import TOLERANCE, Form
from .gram_panels import Eigenbasis
from .grid import Grid, Sample
from .integrands import Demand
from .mesh import Mesh
from .multipliers import Multipliers
from .neighbourhood import Neighbourhood
from .products import product_change
from .quantities import Solution
from .shells import Shells

if TYPE_CHECKING:
    from ...theorems.certificate import Certificate

UNIT = 2  # a condensate's −½Δ + ½|x|² is 2L, up to a constant


class Compression(NamedTuple):
    """On some levels of u and then of v. S = L − V − E, with ‖EL⁻¹‖ ≤ ε₁, V ≤ highest + ε₂L and ε₁ + ε₂ ≤ ε.

    `tails` is the Gram matrix of what V has beyond these levels, where L ≥ following. `signs` is the diagonal of J.
    """

    eigenvalues: list[Fraction]
    signs: list[int]
    potential: FloatBalls
    tails: FloatBalls
    epsilon: Fraction
    highest: Fraction
    following: Fraction

    def matrix(self, omega: Fraction, slack: int = 0) -> FloatBalls:
        """(1 + slack·ε)L − V − ωJ."""
        pairs = zip(self.eigenvalues, self.signs, strict=True)
        diagonal = [ball((1 + slack * self.epsilon) * x - omega * sign) for x, sign in pairs]
        return FloatBalls.enclose(diagonal).diagonal() - self.potential

    def room(self, size: Fraction) -> Fraction:
        """Beyond the levels, the real part of S − ωJ is at least this, for |Re ω| ≤ size."""
        return (1 - self.epsilon) * self.following - self.highest - size


class _Pair(Multipliers):
    """V = [[c, e], [e, c]] on (u, v). Only its matrices are asked for."""

    def __init__(self, system: System, c: Expr, e: Expr) -> None:
        super().__init__(system, TOLERANCE)
        shift = without_fields(c).only(lambda term: term.is_constant)
        own, other = (Demand(w, "multiplier", TOLERANCE) for w in (c - shift, e))
        self.shifts, self.parts = {"u": shift, "v": shift}, [own] * bool(c - shift) + [other] * bool(e)
        demands = {(row, field(column)): own if row == column else other for row in "uv" for column in "uv"}
        self.demands = {key: demand for key, demand in demands.items() if demand in self.parts}


def _sector(problem: Problem, degree: int) -> dict[str, SingleHarmonic]:
    if problem.equation != CONDENSATE or len(problem.names) > 1:
        raise BadInput("Bogoliubov frequencies belong to a condensate (`equation: gross_pitaevskii`) of one component")
    if problem.reading.trap is not None:
        raise Unsupported(
            "Bogoliubov frequencies are computed only in the default trap, with every ω equal to 1 and no rotation. "
            "For another round trap, state the problem in its oscillator units"
        )
    own = problem.subspace
    if not (own.is_radial or (own.is_single and own.winding)):
        raise BadInput("Bogoliubov frequencies are computed for a state that is proved radial, or a planar vortex")
    if problem.unknowns or any(s.axis for f in problem.reading.written.values() for s in f.symbols("field")):
        raise Unsupported("Bogoliubov frequencies are not computed if g has a gradient, or with further unknowns")
    if not 0 <= degree <= (1 if problem.d == 1 else limits.MAX_FREQUENCY):
        most = "0 (even) or 1 (odd), since d = 1" if problem.d == 1 else f"from 0 to {limits.MAX_FREQUENCY}"
        raise BadInput(f"expected a degree {most}")
    return {name: SingleHarmonic(problem.d, abs(own.winding + k)) for name, k in (("u", degree), ("v", -degree))}


class Bogoliubov:
    """S(u, v) = ωJ(u, v), with J = diag(1, −1), at the solution of a certificate that has verified."""

    def __init__(self, certificate: "Certificate", degree: int) -> None:
        problem, solution = certificate.problem, Solution.of(certificate)
        self.sector, self.system, self.degree = _sector(problem, degree), solution.system, degree
        claims = certificate.claims
        self._has_one_sign = problem.subspace.is_radial and (claims.positive or claims.zeros == 0)
        ((name, f),) = self.system.sides.items()
        self._field = psi = field(name)
        if f.substitute({psi: -of(psi)}.get) != -f and not claims.positive:  # type: ignore[arg-type]
            raise Unsupported("g is not odd in ψ, so it has no meaning for a complex ψ near this state")
        plus, minus = f.derivative(psi), f / of(psi)
        self._pair, self._mesh = _Pair(self.system, (plus + minus) / 2, (plus - minus) / 2), cache(self._new_mesh)
        self.compression = lru_cache(1)(self._compression)
        with working_precision():
            self._form = Form(self.system, solution.curve, solution.delta, solution.weights)
            shells = Shells(self._mesh(None))
            near, centre = (
                Neighbourhood(shells, radius, solution.weights) for radius in (self._form.delta, Fraction(0))
            )
            if not near.is_continuous(minus):
                raise Unsupported("g/ψ is not seen to be continuous where ψ = 0")
            self._change = total(product_change(near, (plus + sign * minus) / 2, psi) for sign in (1, -1))
            self.highest = upper(arb(float(np.max([centre.range(w).high.max() for w in (plus, minus)]))))

    def require_one_sign(self) -> None:
        if not self._has_one_sign:
            raise BadInput(
                "the lowest frequencies are counted only for a radial state that is proved to have one sign: "
                "ask for a single one, with `near`"
            )

    def _new_mesh(self, top: Fraction | None) -> Mesh:
        return Mesh(self.system, self._form.curve, [*self._form.profiles.values(), *self._pair.parts], top)

    def _epsilon(self, shells: Shells) -> Fraction:
        """The bounds are for the class of ψ, whose lowest eigenvalue may lie above that of u or of v."""
        mesh, lowest = shells.mesh, min(own.lowest_eigenvalue for own in self.sector.values())
        slacks = (shells.from_panels(mesh.enclosures[own].slack, mesh.beyond(own)) for own in self._pair.parts)
        slack = total(shells.operator(own, self._field) for own in slacks)
        epsilon = (self._change + 2 * slack) * ball(max(self.system.lowest_eigenvalue / lowest, Fraction(1)))
        if not epsilon < 0.5:
            raise NotProved("δ is too large to enclose the frequencies: prove the state with a smaller delta")
        return upper(epsilon)

    def _compression(self, levels: int) -> Compression:
        if 2 * levels > min(limits.MAX_INVERSE_N, limits.MAX_INVERSE_ORDER):
            raise Unsupported("the matrix for the frequencies is past the limit on size")
        with working_precision():
            top = max(own.lowest_eigenvalue for own in self.sector.values()) + levels
            mesh, own = self._mesh(Fraction(top // 32 + 1) * 32), {n: x.basis(levels) for n, x in self.sector.items()}
            grid = Grid(mesh, [harmonic for basis in own.values() for harmonic in basis])
            sample, bases = Sample(grid, arb(0)), {n: Eigenbasis(grid, self.sector[n], own[n]) for n in own}
            eigenvalues = [x for basis in bases.values() for x in basis.eigenvalues]
            potential = FloatBalls.enclose([self._pair.shift_values(sample)["u"]] * len(eigenvalues)).diagonal()
            tails = FloatBalls.exact(np.zeros_like(potential.mid))
            for coupling in self._pair.couplings(sample, bases, Fraction(1)):
                potential, tails = potential + coupling.matrix, coupling.outgoing
            signs = [sign for name, sign in (("u", 1), ("v", -1)) for _ in bases[name].eigenvalues]
            following = min(x.next_eigenvalue(levels) for x in self.sector.values())
            return Compression(
                eigenvalues, signs, potential, tails, self._epsilon(Shells(mesh)), self.highest, following
            )
