"""Columns of a Gram matrix by exact moments, for the classes in which the kernel takes Gauss–Laguerre."""

import numpy as np
from flint import arb

from ....kernel.arithmetic.balls import working_precision
from ....kernel.arithmetic.float_balls import FloatBalls
from ....kernel.spectral.laguerre import expand, project
from ....kernel.spectral.problem import Problem
from ....kernel.spectral.profile import Profile, cancellation_bits, evaluate_on_ray
from ....kernel.spectral.rays import combine
from ....kernel.statement.approximation import Approximation
from ....kernel.statement.subspaces import Basis

BITS_PER_LEVEL = 6


def gram_columns(problem: Problem, u: Approximation, squared: bool, basis: Basis) -> tuple[list[int], FloatBalls]:
    """The positions and entries of three columns of ⟨ψ_i, W₀ψ_j⟩ or ⟨ψ_i, W₀²ψ_j⟩.

    They are those of the lowest function, and of the highest radial and angular index, which strain a rule most.
    """
    subspace, f = problem.subspace, problem.right_side
    functions = [(harmonic, m) for harmonic, count in basis.items() for m in range(count)]
    longest = next(iter(basis.values()))
    positions = sorted({0, longest - 1, len(functions) - 1})
    factors = int(f.degree - 1) * (2 if squared else 1)
    with working_precision(factors * cancellation_bits(u) + BITS_PER_LEVEL * longest + 2 * functions[-1][0].l + 128):
        roots = Profile(problem, u).roots
        l, k = (factors * max(h[i] for h in roots) + 2 * max(h[i] for h in basis) for i in (0, 1))
        table, means = subspace.rule(
            [*roots, *basis], l + 4 * subspace.lowest_degree + 4, k + 4 * subspace.lowest_degree
        )
        factor = dict(zip(basis, table[len(roots) :], strict=True))
        rays = [evaluate_on_ray(f.potential, root, 1) for root in combine(table[: len(roots)].T, [*roots.values()])]
        rays = [ray * ray for ray in rays] if squared else rays
        columns = []
        for harmonic, m in (functions[j] for j in positions):
            function = expand([arb(0)] * m + [arb(1)], harmonic.l, subspace.alpha)
            parts = combine(table[len(roots) :] * (means * factor[harmonic]), rays)
            columns.append(
                [
                    entry
                    for (h, count), part in zip(basis.items(), parts, strict=True)
                    for entry in project(part * function, h.l, subspace.alpha, count)
                ]
            )
        return positions, FloatBalls.enclose(np.array(columns).T)
