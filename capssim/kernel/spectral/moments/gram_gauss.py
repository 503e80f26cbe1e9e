"""The matrix ⟨ψ_i, W ψ_j⟩ by Gauss–Laguerre and BLAS. docs/proofs/mathematics.md, "Gram matrices"."""

from functools import reduce
from operator import add, mul

import numpy as np

from ...arithmetic.balls import ball, working_precision
from ...arithmetic.float_balls import FloatBalls
from ...errors import Unsupported
from ...limits import MAX_GAUSS_NODES
from ...statement.approximation import Approximation
from ...statement.subspaces import Basis
from ...statement.terms import Monomial
from ..laguerre import BITS_PER_INDEX, tabulate
from ..problem import Problem
from ..profile import Profile, cancellation_bits
from .gauss import gauss_rule


def _gram_of_monomial(problem: Problem, approximation: Approximation, monomial: Monomial, basis: Basis) -> FloatBalls:
    subspace, modes = problem.subspace, approximation.coefficients
    factors = int(approximation.power * monomial.power)
    # The angular mean leaves a polynomial in z = t², of half the degree in t.
    degree = (factors * approximation.degree + 2 * max(h.l + 2 * count - 2 for h, count in basis.items())) // 2
    if degree >= 2 * MAX_GAUSS_NODES:
        raise Unsupported(f"a Gram matrix needs more than {MAX_GAUSS_NODES} quadrature nodes: lower n or inverse_n")
    rate = monomial.damping + factors * approximation.scale / 2 + 1
    bits = max(cancellation_bits(approximation), int(BITS_PER_INDEX * max(basis.values()))) + 96
    with working_precision(bits):
        nodes, weights = gauss_rule(degree, subspace.alpha, rate, bits)
        roots = Profile(problem, approximation).roots
        radii = [z.sqrt() for z in nodes]
        radial = FloatBalls.enclose([[root(t) for root in roots.values()] for t in radii])
        common = FloatBalls.enclose([[ball(monomial.coefficient) * (-z * ball(monomial.damping)).exp()] for z in nodes])
        # The regularised Vandermonde matrix: with √w inside, its entries are of order 1.
        root_weights = np.array([weight.sqrt() for weight in weights])
        longest = {l: max(count for h, count in basis.items() if h.l == l) for l in {h.l for h in basis}}
        by_degree = {
            l: FloatBalls.enclose(tabulate(l, subspace.alpha, count, nodes) * root_weights)
            for l, count in longest.items()
        }
    with working_precision():
        table, direction_weights = subspace.rule(
            [*roots, *basis],
            factors * max(mode.l for mode in modes) + 2 * max(h.l for h in basis),
            factors * max(mode.k for mode in modes) + 2 * max(h.k for h in basis),
        )
        angular, means = FloatBalls.enclose(table), FloatBalls.enclose(direction_weights)

    values = reduce(mul, [radial @ angular[: len(roots)]] * factors, common * means)  # nodes × directions
    harmonics = angular[len(roots) :]
    vandermonde = FloatBalls.stack([by_degree[h.l][:count] for h, count in basis.items()]).T
    owner = np.repeat(np.arange(len(basis)), list(basis.values()))
    blocks = []
    for i, (harmonic, count) in enumerate(basis.items()):
        coupling = values @ (harmonics * harmonics[i]).T  # nodes × harmonics
        blocks.append(by_degree[harmonic.l][:count] @ (coupling[:, owner] * vandermonde))
    return FloatBalls.stack(blocks)


def gram_by_gauss(problem: Problem, approximation: Approximation, weight: list[Monomial], basis: Basis) -> FloatBalls:
    """For any ū that is smooth at 0, which leaves out the half line."""
    if problem.has_kink:
        raise ValueError("on the half line the integrand is not a polynomial in z")
    return reduce(add, (_gram_of_monomial(problem, approximation, monomial, basis) for monomial in weight))
