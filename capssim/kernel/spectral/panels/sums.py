"""The radial factors of φ̄ and Hφ̄ at many points, from tables in float64. docs/proofs/tall.md, "Sums in float64"."""

from collections.abc import Sequence

import numpy as np
from flint import arb

from ...arithmetic.balls import ball, working_precision
from ...arithmetic.float_balls import FloatBalls
from ...statement.approximation import Approximation, Mode
from ...statement.subspaces import Harmonic, Subspace
from .recurrence import eigenfunction_tables


def image_coefficients(subspace: Subspace, l: int, s: arb, c: np.ndarray) -> np.ndarray:
    """Of Hφ̄, from rows with those of φ̄ at the scale s, which must end in a 0. H is tridiagonal in them."""
    a, indices = ball(l + subspace.alpha), range(c.shape[-1])
    diagonal = np.array([(s + 1 / s) * (2 * m + 1 + a) / 4 + arb(subspace.d) / 4 for m in indices])
    links = np.array([(s - 1 / s) * (m * (m + a)).sqrt() / 4 if m else arb(0) for m in indices])
    return np.asarray(c * diagonal + np.roll(c, 1, axis=-1) * links + np.roll(c * links, -1, axis=-1))


def _sum(coefficients: FloatBalls, table: FloatBalls) -> FloatBalls:
    """The product, with the radii taken entry by entry: a table's wide rows meet only small coefficients."""
    spread = (FloatBalls.exact(coefficients.magnitude()) @ FloatBalls.exact(table.rad)).magnitude()
    return coefficients @ FloatBalls.exact(table.mid) + FloatBalls(np.zeros_like(spread), spread)


def radial_sums(
    terms: Sequence[tuple[Subspace, Approximation]], t: np.ndarray
) -> list[tuple[list[Harmonic], tuple[FloatBalls, FloatBalls]]]:
    """For each term, the harmonics, and the factors of φ̄ and Hφ̄ as harmonics × points. All have one class and scale."""
    (subspace, first), modes = terms[0], {mode for _, u in terms for mode in u.coefficients}
    harmonics, s = sorted({mode.harmonic for mode in modes}), ball(first.scale)
    parts: list[list[list[FloatBalls]]] = [[] for _ in terms]
    with working_precision():
        scaled, ones = t * s.sqrt(), np.full(len(t), arb(1))
        for l in sorted({harmonic.l for harmonic in harmonics}):
            indices, own = range(2 + max(mode.m for mode in modes if mode.l == l)), [h for h in harmonics if h.l == l]
            table = eigenfunction_tables(l, subspace.alpha, len(indices), scaled, ones)[0]
            for (_, u), found in zip(terms, parts, strict=True):
                c = np.array([[ball(u.coefficients.get(Mode(*h, m), 0)) for m in indices] for h in own])
                found.append([_sum(FloatBalls.enclose(x), table) for x in (c, image_coefficients(subspace, l, s, c))])
    stacked = ([FloatBalls.stack(list(side)) for side in zip(*found, strict=True)] for found in parts)
    return [(harmonics, (values, images)) for values, images in stacked]
