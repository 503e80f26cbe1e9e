"""Solving with the Galerkin Jacobian: a dense inverse on a ray or the line, else GMRES preconditioned by L."""

from collections.abc import Callable
from functools import partial

import numpy as np

from ....kernel.statement.system import constant
from .effort import spend
from .expansions import IMAGE
from .grids import Array
from .iterate import State
from .trial_space import Space

Solver = Callable[[Array], Array]
GMRES_TOLERANCE = 1e-8  # the digits that one Newton step gains, against iterations
GMRES_STEPS = 300  # each keeps a vector; a tall profile needs more of them


def dense_matrix(state: State) -> Array:
    """Of L − f′(u), with the constants held."""
    space, weights = state.space, state.space.weights.ravel()
    spend(state.values.size * space.size)
    matrix = np.zeros((space.size, space.size))
    for (name, own), multipliers in zip(space.expansions.items(), state.multipliers, strict=True):
        applied = {name: own.dense(IMAGE)}
        for symbol, w in multipliers.items():
            term = space.expansions[symbol.name].dense(symbol.axis) * w.ravel()
            applied[symbol.name] = applied.get(symbol.name, 0) - term
        tests = own.dense() * weights
        for other, trials in applied.items():
            matrix[space.slices[name], space.slices[other]] = tests @ trials.T
    return matrix


def _linear_solver(space: Space) -> Solver:
    from scipy.linalg import cho_solve_banded, cholesky_banded

    if space.operator:
        return space.operator.solve
    factor = cholesky_banded(np.hstack([own.bands for own in space.expansions.values()]))
    return partial(cho_solve_banded, (factor, False), check_finite=False)


def _iterative(state: State, columns: Array, rows: Array) -> Solver:
    from scipy.sparse.linalg import LinearOperator, gmres

    space, size, order = state.space, state.space.size, rows.shape[1]
    solve = _linear_solver(space)

    def precondition(b: Array) -> Array:
        return np.concatenate([solve(b[:size]), b[size:]])

    def apply(b: Array) -> Array:
        spend(state.values.size)
        step = precondition(b)
        return np.concatenate([b[:size] - space.project(state.varied(step[:size])) + columns @ b[size:], rows @ step])

    operator = LinearOperator((order, order), apply, dtype=float)
    return lambda rhs: precondition(gmres(operator, rhs, rtol=GMRES_TOLERANCE, restart=GMRES_STEPS, maxiter=1)[0])


def solver(state: State, plane: Array | None = None, damping: float = 0.0) -> Solver:
    """Takes a change of `state.defect` to that of the coefficients and constants. Raises LinAlgError if singular.

    With a `plane`, the parameter is one more unknown, and the product of the plane with the step one more equation.
    On a ray or the line, `damping` is added to L.
    """
    system, space, size = state.system, state.space, state.space.size
    symbols = [*system.constants, *([] if plane is None else [constant(system.parameter or "")])]
    columns = np.array([-space.project(state.by_constant(s)) for s in symbols]).reshape(len(symbols), size).T
    rows = np.array([*(state.gradient(g, symbols) for g in system.constraints), *([] if plane is None else [plane])])
    rows = rows.reshape(len(symbols), size + len(symbols))
    # The border is brought to the size of L, whatever the units of the constants and the constraints.
    by_column = np.concatenate([np.ones(size), _reciprocal(np.linalg.norm(columns, axis=0))])
    by_row = np.concatenate([np.ones(size), _reciprocal(np.linalg.norm(rows * by_column, axis=1))])
    columns, rows = columns * by_column[size:], rows * by_column * by_row[size:, None]
    if system.is_ordinary:
        matrix = dense_matrix(state)
        matrix[np.diag_indices(size)] += damping
        solve = np.linalg.inv(np.block([[matrix, columns], [rows]])).__matmul__
    else:
        solve = _iterative(state, columns, rows)  # type: ignore[assignment]
    return lambda rhs: by_column * solve(by_row * rhs)


def _reciprocal(sizes: Array) -> Array:
    return 1 / np.where(sizes > 0, sizes, 1)
