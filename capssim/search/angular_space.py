"""The Galerkin space with many harmonics: tensor transforms, and GMRES preconditioned by the tridiagonal L."""

from fractions import Fraction
from functools import cached_property, lru_cache

import numpy as np
from flint import arb

from ..kernel.arithmetic.balls import working_precision
from ..kernel.statement.approximation import Mode
from ..kernel.statement.problem import Problem
from .spaces import Array, Solver, Space, kernel_coefficients, laguerre_functions, scaled_operator


def _rule(problem: Problem, n: int) -> tuple[Array, Array]:
    harmonics = list(problem.subspace.basis(n))
    margin = 2 * int(problem.right_side.degree) * problem.subspace.lowest_degree
    degree, order = (3 * max(index) + margin for index in zip(*harmonics, strict=True))
    return problem.subspace.rule(harmonics, degree, order)


@lru_cache(maxsize=4)
def _float_rule(problem: Problem, n: int) -> tuple[Array, Array]:
    with working_precision():
        table, weights = _rule(problem, n)
    return table.astype(float), weights.astype(float)


class AngularSpace(Space):
    def __init__(self, problem: Problem, n: int, scale: Fraction) -> None:
        super().__init__(problem, n, scale, density=2.5)
        basis = problem.subspace.basis(n)
        self.harmonics, self.size = list(basis), sum(basis.values())
        self.angular, self.direction_weights = _float_rule(problem, n)
        self.degrees = np.array([h.l for h in basis])
        self.present = np.arange(n + 1) < np.array(list(basis.values()))[:, None]
        self.table = self._tabulate(self.t)
        levels = (self.degrees[:, None] / 2 + np.arange(n + 1))[self.present]
        self.by_mode, self.by_radius = scaled_operator(problem.d, float(scale), levels, self.t)

    def _tabulate(self, t: Array) -> Array:
        return laguerre_functions(self.problem.d, self.degrees.tolist(), self.n + 1, float(self.scale), t)

    def _padded(self, c: Array) -> Array:
        padded = np.zeros(self.present.shape)
        padded[self.present] = c
        return padded

    def radial(self, c: Array, t: Array | None = None) -> Array:
        return (self._padded(c)[:, None, :] @ (self.table if t is None else self._tabulate(t)))[:, 0]

    def project_radial(self, factors: Array) -> Array:
        return (self.table @ (factors * self.radial_weights)[:, :, None])[:, :, 0][self.present]

    def image(self, c: Array) -> Array:
        return self.values(c * self.by_mode) + self.by_radius[:, None] * self.values(c)

    def exact_angular(self) -> Array:
        return _rule(self.problem, self.n)[0]

    @cached_property
    def _bands(self) -> Array:
        """L in the scaled basis, where it is tridiagonal, in LAPACK's upper band form."""
        s, d = float(self.scale), self.problem.d
        harmonic, m = np.nonzero(self.present)
        a = self.degrees[harmonic] + d / 2 - 1
        return np.array([(s - 1 / s) / 4 * np.sqrt(m * (m + a)), (s + 1 / s) * (2 * m + a + 1) / 4 + d / 4])

    def jacobian(self, potential: Array, drift: Array) -> Solver:
        from scipy.linalg import cho_solve_banded, cholesky_banded
        from scipy.sparse.linalg import LinearOperator, gmres

        factor = cholesky_banded(self._bands)

        def precondition(b: Array) -> Array:
            return cho_solve_banded((factor, False), b, check_finite=False)

        operator = LinearOperator(
            (self.size, self.size), lambda b: b - self.project(potential * self.values(precondition(b))), dtype=float
        )
        return lambda rhs: precondition(gmres(operator, rhs, rtol=1e-8, restart=150, maxiter=1)[0])

    def modes(self, c: Array) -> dict[Mode, arb]:
        modes = [Mode(*self.harmonics[i], m) for i, m in np.argwhere(self.present).tolist()]
        return kernel_coefficients(self.problem.d, self.scale, modes, c)
