"""Small problems for the method `panels`, each with its equations written out a second time. No ū is a solution."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from fractions import Fraction as F
from math import gamma

import numpy as np
import pytest
from oracle_systems import Truth, power, signed
from support import approximation

from capssim.inputs.config import request_from_mapping
from capssim.kernel.arithmetic.balls import working_precision
from capssim.kernel.spectral.panels.integrands import Demand
from capssim.kernel.spectral.panels.mesh import Mesh
from capssim.kernel.spectral.panels.shells import Shells
from capssim.kernel.spectral.settings import Settings
from capssim.kernel.statement.curve import Curve
from capssim.kernel.statement.expression import add, of
from capssim.kernel.statement.system import field
from capssim.kernel.theorems.certificate import estimate


@pytest.fixture(autouse=True)
def at_working_precision():
    """For the test modules that import it: the kernel's inner functions work in their caller's context."""
    with working_precision():
        yield


def leave_unrefined(monkeypatch):
    """No panel is halved, which is sound. It spares a hopeless formula the deepest mesh."""
    monkeypatch.setattr(Mesh, "_approx_wanting", lambda self, panels, *_: np.zeros(len(panels), bool))


def problem_of(f, d=2, **keys):
    return request_from_mapping({"equation": "custom", "d": d, "f": f} | keys).problem


def together(*components, constants=(), scale=1):
    first, *further = (approximation(own, scale) for own in components)
    return replace(first, further=tuple(further), constants=tuple(map(F, constants)))


def by_panels(problem, u, levels=2, precision=16, weights=()):
    return estimate(problem, u, Settings(levels, precision, "panels", tuple(map(F, weights))))


def shells_of(problem, u, axes=(0, 1)):
    """For formulas in the components and in these of their slopes. Call it at a working precision."""
    fields = add(of(field(name, axis)) for name in problem.names for axis in axes)
    return Shells(Mesh(problem.system, Curve([u]), [Demand(fields, "function", 2.0**-16)]))


def gaussian_coefficient(d, l=0):
    """Of the lowest mode, for φ = (r/2)^l·e^{−r²/8}·Y."""

    return F(gamma(d / 2 + l) ** 0.5)


@dataclass(frozen=True)
class General:
    keys: dict
    equations: Callable
    components: list
    constants: tuple = ()
    weights: tuple = ()
    levels: int = 4
    point: tuple | None = None

    @property
    def problem(self):
        return problem_of(**self.keys)

    @property
    def approximation(self):
        return together(*self.components, constants=self.constants, scale=F(5, 4))

    def estimates(self, precision=16):
        return by_panels(self.problem, self.approximation, self.levels, precision, self.weights)

    def truth(self):
        d, symmetry = self.keys.get("d", 2), self.keys.get("symmetry", "radial")
        classes = list(symmetry.values()) if "u" in symmetry else [symmetry] * len(self.components)
        levels = 36 if self.problem.system.is_ordinary else 7
        return Truth(d, classes, self.equations, self.approximation, self.weights, levels, self.point)


def gauss(s):
    return np.exp(-(s.r**2) / 4)


def square(vector):
    return sum(x * x for x in vector)


BUMP, DIP = {0: "5/4", 1: "1/4"}, {0: "1/2", 1: "3/4"}
LOPSIDED = {0: 1, (1, 0, 0): "1/3"}
GENERAL = {
    "real power": General({"f": "u/2 + u^2.718"}, lambda s: [s.u[0] / 2 + signed(s.u[0], 2.718)], [BUMP]),
    "corner": General({"f": "u/3 - u^(3/2)", "d": 3}, lambda s: [s.u[0] / 3 - signed(s.u[0], 1.5)], [DIP]),
    "functions": General(
        {"f": "exp(-z) exp(u)/3 - sin(u) + u cos(r)/4"},
        lambda s: [gauss(s) * np.exp(s.u[0]) / 3 - np.sin(s.u[0]) + s.u[0] * np.cos(s.r) / 4],
        [BUMP],
    ),
    "radial slope": General(
        {"f": "u/2 - |grad u|^2 + u u'/2", "d": 3},
        lambda s: [s.u[0] / 2 - square(s.g[0]) + s.u[0] * s.g[0][0] / 2],
        [BUMP],
    ),
    "rough slope": General({"f": "u/2 - |grad u|^(3/2)"}, lambda s: [s.u[0] / 2 - power(s.g[0][0], 1.5)], [BUMP]),
    "modulus and slope": General(  # with its jump at 0, where the oracle's panels meet
        {"f": "u/3 - |u| u'", "d": 1, "symmetry": "none"},
        lambda s: [s.u[0] / 3 - power(s.u[0], 1) * s.g[0][0]],
        [{(1, 0, 0): 1}],
    ),
    "modulus of a pair": General(
        {"f": {"u": "sqrt(u^2 + v^2) u", "v": "v/4 - sqrt(u^2 + v^2) v"}},
        lambda s: [np.sqrt(square(s.u)) * s.u[0], s.u[1] / 4 - np.sqrt(square(s.u)) * s.u[1]],
        [BUMP, DIP],
    ),
    "d = 5": General({"f": "u + u^3", "d": 5}, lambda s: [s.u[0] + s.u[0] ** 3], [BUMP]),
    "vortex": General(
        {"f": "u/2 + u |grad u|^2", "symmetry": {"vortex": 1}},
        lambda s: [s.u[0] / 2 + s.u[0] * square(s.g[0])],
        [{(1, 0, 0): 2, (1, 0, 1): "1/2"}],
    ),
    "system": General(
        {"f": {"u": "u/3 + 3 v^2", "v": "v/4 + u^3/8 + u v"}},
        lambda s: [s.u[0] / 3 + 3 * s.u[1] ** 2, s.u[1] / 4 + s.u[0] ** 3 / 8 + s.u[0] * s.u[1]],
        [BUMP, {0: "-1/2", 1: "-1/4"}],
    ),
    "two classes": General(
        {"f": {"u": "u/5 + u v_x", "v": "v/3 - u^2 v + u u_x"}, "d": 1, "symmetry": {"u": "even", "v": "odd"}},
        lambda s: [s.u[0] / 5 + s.u[0] * s.g[1][0], s.u[1] / 3 - s.u[0] ** 2 * s.u[1] + s.u[0] * s.g[0][0]],
        [{0: "1/2"}, {(1, 0, 0): "-1/2"}],
    ),
    "mass": General(
        {"f": "a u - u^3", "unknowns": {"a": 1}, "constraints": ["integral(u^2) = 3"]},
        lambda s: [s.k[0] * s.u[0] - s.u[0] ** 3, s.integral(s.u[0] ** 2) - 3],
        [BUMP],
        constants=(2,),
        weights=(3,),
    ),
    "point value": General(
        {"f": "u/2 + a u^2", "d": 3, "unknowns": {"a": 1}, "constraints": ["u(1/2)^2 + a/4 = 2"]},
        lambda s: [s.u[0] / 2 + s.k[0] * s.u[0] ** 2, s.value**2 + s.k[0] / 4 - 2],
        [BUMP],
        constants=("1/2",),
        weights=(F(1, 2),),
        point=(0.5, 0),
    ),
    "two unknowns": General(
        {
            "f": "a u + u^3/4 + b exp(-r^2)",
            "unknowns": {"a": 1, "b": 1},
            "constraints": ["integral(|grad u|^2 + b^2 u^2) integral(u) = 30", "a + 2 b = 1"],
        },
        lambda s: [
            s.k[0] * s.u[0] + s.u[0] ** 3 / 4 + s.k[1] * gauss(s) ** 4,
            s.integral(square(s.g[0]) + s.k[1] ** 2 * s.u[0] ** 2) * s.integral(s.u[0]) - 30,
            s.k[0] + 2 * s.k[1] - 1,
        ],
        [BUMP],
        constants=("1/4", "1/2"),
        weights=(2, F(1, 3)),
    ),
    "conserved mass": General(
        {"f": "u/2 - u u'", "d": 1, "symmetry": "none", "constraints": ["integral(u) = 1"]},
        lambda s: [s.u[0] / 2 - s.u[0] * s.g[0][0] + s.k[0] * gauss(s), s.integral(s.u[0]) - 1],
        [LOPSIDED],
        weights=(2,),
    ),
    "convection": General(
        {"f": "u/2 - u^2/4 + u u_x1", "symmetry": {"dihedral": 1}},
        lambda s: [s.u[0] / 2 - s.u[0] ** 2 / 4 + s.u[0] * s.g[0][0]],
        [LOPSIDED],
        levels=1,
    ),
    "axial": General(
        {"f": "u/2 + |grad u|^2 + u u_x3", "d": 3, "symmetry": {"axial": "none"}},
        lambda s: [s.u[0] / 2 + square(s.g[0]) + s.u[0] * s.g[0][2]],
        [LOPSIDED],
        levels=1,
    ),
    "no symmetry": General(
        {"f": "a u + u u_x2 + x1 exp(-z)", "symmetry": "none", "unknowns": {"a": 1}, "constraints": ["u(1, -1/2) = 1"]},
        lambda s: [s.k[0] * s.u[0] + s.u[0] * s.g[0][1] + s.x[0] * gauss(s), s.value - 1],
        [{0: 1, (1, -1, 0): "1/3"}],
        constants=("1/3",),
        weights=(1,),
        levels=1,
        point=(1, -0.5),
    ),
}
