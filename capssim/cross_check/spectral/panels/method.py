"""The integrals of the method `panels` beside a plain rule and finite differences, on seeded random vectors."""

import random
from dataclasses import replace
from fractions import Fraction
from functools import partial

import numpy as np
from flint import arb

from ....kernel.arithmetic.balls import ball, root_bound, total, upper, working_precision
from ....kernel.arithmetic.exact import decimal_text, round_up
from ....kernel.arithmetic.float_balls import FloatBalls
from ....kernel.errors import InvalidCertificate
from ....kernel.spectral.blocks import Linear, length
from ....kernel.spectral.laguerre import BITS_PER_INDEX
from ....kernel.spectral.panels.discretisation import Discretisation
from ....kernel.spectral.profile import cancellation_bits
from ....kernel.spectral.settings import Settings
from ....kernel.stages import Progress, Spread
from ....kernel.statement.approximation import Approximation, Mode
from ....kernel.statement.curve import Curve
from ....kernel.statement.evaluation import Balls
from ....kernel.statement.system import System, image
from ....kernel.theorems.branch import BranchCertificate
from ....kernel.theorems.certificate import Certificate
from ..refusals import TooManyNodes, comparing
from .by_differences import STEP_BITS, PlainRule, State, constants_of

MAX_POINTS = 1_500_000
SIGMA = Fraction(3, 7)  # where a segment is compared: no Chebyshev node
PLAIN_ERROR = 2.0**-20  # allowed to the second route, which has no bound of its own, relative to what is compared
WIDEST = 2.0**-3  # relative: the kernel resolves a residual only some bits below its size


def _verdict(name: str, first: arb, second: arb, slack: arb, size: arb) -> str:
    allowed = first.rad() + slack + size * PLAIN_ERROR
    if not abs(first.mid() - second.mid()) <= allowed.upper():
        raise InvalidCertificate(f"cross-check: the panels and the plain rule disagree on {name}")
    if not allowed < size * WIDEST:
        raise InvalidCertificate(f"cross-check: the enclosure of {name} is too wide to compare")
    return (
        f"{name}: the panels and the plain rule agree, to a relative {decimal_text(round_up(upper(allowed / size), 1))}"
    )


def _plain_rule(parts: Discretisation, levels: int) -> PlainRule:
    """The kernel's edges, which know where f is not smooth, but farther out, with other nodes and more directions."""
    mesh, root = parts.mesh, float(min(own.next_eigenvalue(levels) for own in parts.system.classes.values())) ** 0.5
    edges = [0.0, *(centre + half for centre, half in mesh.panels)]
    # The plain rule must hold all of the eigenfunctions, whatever the kernel took for negligible.
    while edges[-1] < max(1.1 * mesh.tail.reach, 2 * root + 5):
        edges.append(edges[-1] + min(1, 12 / root))
    own = parts.grid.directions
    degree = (len(own.angles) + 1) * (mesh.group.fold or 1) * (1 + mesh.group.mirrored)
    directions = mesh.group.rule(
        (len(own.latitudes) + 1) * 2 * (1 + mesh.group.flat) if mesh.d == 3 else degree, degree
    )
    if (points := len(edges) * (mesh.order + 5) * len(directions.weights)) > MAX_POINTS:
        raise TooManyNodes(f"cross-check: the plain rule needs {points:,} points, and its limit is {MAX_POINTS:,}")
    return PlainRule(mesh.system, edges, mesh.order + 5, directions)


def _probe(parts: Discretisation, rule: PlainRule, seed: int) -> tuple[FloatBalls, State]:
    """A vector of length about 1 in the coordinates of the Jacobian, and the (u, κ) that it stands for.

    It is 0 on a band, whose eigenfunctions are too many for the plain rule.
    """
    draw, vector, components = random.Random(seed), [], []
    for basis in parts.bases.values():
        modes = [Mode(*harmonic, m) for harmonic, count in basis.basis.items() for m in range(count)]
        own = [draw.choice((-1, 1)) * draw.uniform(0.5, 1) / len(modes) ** 0.5 for _ in modes]
        vector += own + [0.0] * (len(basis.eigenvalues) - len(modes))
        components.append(
            Approximation({mode: Fraction(x) / y for mode, x, y in zip(modes, own, basis.eigenvalues, strict=False)})
        )
    moves = [draw.uniform(0.5, 1) for _ in parts.weights]
    constants = {symbol: x / ball(weight) for (symbol, weight), x in zip(parts.weights.items(), moves, strict=True)}
    u = Approximation(components[0].coefficients, further=tuple(components[1:]))
    return FloatBalls.exact(np.array([*vector, *moves])[:, None]), rule.state(u, constants)


def _beyond(linear: Linear, vector: FloatBalls) -> arb:
    """The kernel's bound on the part of DF·vector beyond P."""
    scaled = [(c, c.gains[:, None] * vector[: linear.modes]) for c in linear.couplings]
    bound = total(root_bound((x.T @ (c.outgoing @ x)).balls().item()) for c, x in scaled)
    return bound + (linear.border.column_tail * vector[linear.modes :].frobenius() if linear.border else 0)


def compare_on_panels(system: System, curve: Curve, settings: Settings) -> list[str]:
    """A line for each quantity on which the routes agree. The curve must be admissible."""
    with working_precision():
        parts = Discretisation(system, curve, settings)
        sample = parts.at_point or parts.sample(ball(SIGMA))
        (square, coefficients, constraints), linear = parts.residual(sample), parts.linear(sample)
        slack, linear_slack = parts.residuals.residual_slack(parts.at_point), total(parts.derivative_slack())
        if parts.band:  # what it leaves out vanishes on the probes, and would hide a slip
            linear_slack = parts.multipliers.slack(parts.residuals.shells)
    point = curve if curve.is_point else curve.at(SIGMA)
    (u,) = point.terms
    lost = max(*map(cancellation_bits, u.components), int(BITS_PER_INDEX * settings.inverse_n))
    with working_precision(parts.mesh.bits + 2 * lost + 2 * STEP_BITS):
        rule = _plain_rule(parts, settings.inverse_n)
        state = rule.state(u, constants_of(system, u, point.span and Balls({}).scalar(point.span[0])))
        (left, test), (right, direction) = _probe(parts, rule, 1), _probe(parts, rule, 2)

        def tested(equations: list[np.ndarray]) -> arb:
            return total(rule.integral(x * test[image(name)]) for name, x in zip(system.sides, equations, strict=True))

        residuals, values = rule.map(state)
        size = root_bound(square).max(arb(2) ** (10 - settings.precision))
        plain_square = total(rule.integral(x * x) for x in residuals)
        projected = total(c * x for c, x in zip(coefficients, left.mid[:, 0].tolist(), strict=False))
        lines = [
            _verdict("‖R‖²", square, plain_square, slack.equations * (2 * size + slack.equations), size * size),
            _verdict("P R, on a random vector", projected, tested(residuals), slack.equations * left.frobenius(), size),
        ]
        for i, (own, plain, allowed) in enumerate(zip(constraints, values, slack.constraints, strict=True), 1):
            lines.append(_verdict(f"constraint {i}", own, plain, allowed, size + (own.rad() + allowed) * 2**4))
        equations, rows = rule.derivative(state, direction)
        applied, reach = linear.jacobian() @ right, linear_slack * right.frobenius()
        plain = tested(equations) + total(
            x * y for x, y in zip(rows, left.mid[linear.modes :, 0].tolist(), strict=True)
        )
        name = "the Jacobian, on random vectors and by finite differences"
        lines.append(
            _verdict(name, (left.T @ applied).balls().item(), plain, reach * left.frobenius(), applied.frobenius())
        )
        whole = root_bound(total(rule.integral(x * x) for x in equations))
        if not whole <= (length([applied[: linear.modes].frobenius(), _beyond(linear, right)]) + reach).upper() * (
            1 + PLAIN_ERROR
        ):
            raise InvalidCertificate("cross-check: the derivative reaches farther beyond the inverse than its bound")
        lines.append("the derivative beyond the inverse, on a random vector: within its bound")
        return lines + [f"the band, past level {settings.inverse_n}: not compared"] * bool(parts.band)


def compare_point(certificate: Certificate, progress: Progress, spread: Spread) -> list[str]:
    with comparing(certificate, progress):
        return compare_on_panels(certificate.problem.system, Curve([certificate.approximation]), certificate.settings)


def _compare_segment(alone: BranchCertificate, number: int, progress: Progress) -> list[str]:
    try:
        lines = compare_on_panels(alone.family.system, alone.curves[0], alone.segments[0].settings)
    except InvalidCertificate as failure:
        raise InvalidCertificate(f"segment {number}: {failure}") from None
    return [f"segment {number}: {line}" for line in lines]


def compare_curve(certificate: BranchCertificate, progress: Progress, spread: Spread) -> list[str]:
    progress("quadrature", "by the second route")
    alone, found = [replace(certificate, segments=(x,)) for x in certificate.segments], dict[int, list[str]]()
    spread([partial(_compare_segment, own, number) for number, own in enumerate(alone, 1)], found.__setitem__)
    return [line for index in range(len(alone)) for line in found[index]]
