"""Small hand-made problems for the kernel's tests, each with its equation written out a second time."""

from collections.abc import Callable
from dataclasses import dataclass
from fractions import Fraction as F

import mpmath
import numpy as np
import oracle
from flint import arb

from capssim.kernel.spectral.estimates import Bounds
from capssim.kernel.spectral.problem import Problem
from capssim.kernel.spectral.settings import Settings
from capssim.kernel.statement.approximation import Approximation, Mode
from capssim.kernel.statement.families import vocabulary
from capssim.kernel.statement.formula import Parser
from capssim.kernel.statement.subspaces import Symmetry
from capssim.kernel.statement.terms import plain_terms
from capssim.kernel.theorems.certificate import Certificate, Claims


def ends(x: arb) -> tuple[F, F]:
    """The exact ends of a ball, without the kernel's own conversions."""
    mid, rad = (int(m) * F(2) ** int(e) for m, e in (x.mid().man_exp(), x.rad().man_exp()))
    return mid - rad, mid + rad


def to_mpf(value) -> mpmath.mpf:
    return mpmath.mpf(F(value).numerator) / F(value).denominator


def agrees(x: arb, value, tolerance: float = 1e-25) -> bool:
    """Whether both ends of the ball are within the tolerance of the value, relatively where that is above 1."""
    with mpmath.workdps(80):
        value = to_mpf(value) if isinstance(value, F | int) else value
        return x.is_finite() and all(abs(to_mpf(end) - value) <= tolerance * max(1, abs(value)) for end in ends(x))


def floats(balls) -> np.ndarray:
    return np.array(balls, dtype=object).astype(float)


def is_sharp(bound, truth: float, factor: float, noise: float = 1e-8) -> bool:
    """truth ≤ bound ≤ factor·truth, up to the oracle's own relative error."""
    return truth * (1 - noise) <= float(bound) <= truth * factor * (1 + noise)


def radial(d: int) -> tuple:
    return ("even" if d == 1 else "radial",)


def custom(f: str, d: int = 2, symmetry: tuple | None = None, zeros: int | None = None) -> Problem:
    return Problem("custom", d, Symmetry(*symmetry or radial(d)), zeros, f=f)


def parsed(text: str, d: int = 1):
    return Parser(text, vocabulary("custom", d, {"u": True}, {}), "f", local=True).formula()


def parse_formula(text: str, d: int):
    """The terms of a plain f, or None."""
    return plain_terms(parsed(text, d), d)


def approximation(coefficients: dict, scale=1, power: int = 1) -> Approximation:
    """Keys are (l, k, m), or m alone for l = 0."""
    modes = {Mode(*(key if isinstance(key, tuple) else (0, 0, key))): F(c) for key, c in coefficients.items()}
    return Approximation(modes, F(scale), power)


@dataclass(frozen=True)
class Case:
    """Kernel objects are built on demand, so that none is made before a mutant is in place."""

    d: int
    symmetry: tuple
    parameters: dict
    f: Callable  # of (r, u, u′), without the source
    coefficients: dict
    scale: F = F(1)
    power: int = 1
    source: Callable = lambda r: 0

    @property
    def problem(self) -> Problem:
        return Problem(d=self.d, symmetry=Symmetry(*self.symmetry), **self.parameters)

    @property
    def approximation(self) -> Approximation:
        return approximation(self.coefficients, self.scale, self.power)

    def space(self, directions: int = 48) -> oracle.Space:
        return oracle.Space(self.d, *self.symmetry, directions=directions)

    def fields(self, space: oracle.Space, r: np.ndarray = oracle.RADII) -> np.ndarray:
        """ū, ū′ and Lū."""
        return space.profile(self.approximation.coefficients, self.scale, self.power, r)


def heat(d, p, epsilon, coefficients, symmetry=None, **shape) -> Case:
    """L u = u/(p−1) − ε|u|^{p−1}u."""

    def f(r, u, slope):
        return u / float(p - 1) - epsilon * np.abs(u) ** float(p - 1) * u

    return Case(d, symmetry or radial(d), {"equation": "heat", "p": F(p), "epsilon": epsilon}, f, coefficients, **shape)


def schrodinger(d, p, epsilon, omega, coefficients, symmetry=None, **shape) -> Case:
    """−Δφ + (r²/16)φ + (ω/2)φ = (ε/2)|φ|^{p−1}φ, where the first two terms are e^{r²/8}(L − d/4)u."""

    def f(r, u, slope):
        phi = np.exp(r**2 / 8) * u
        return d / 4 * u + (epsilon / 2 * np.abs(phi) ** float(p - 1) - float(omega) / 2) * u

    parameters = {"equation": "schrodinger", "p": F(p), "epsilon": epsilon, "omega": F(omega)}
    return Case(d, symmetry or radial(d), parameters, f, coefficients, **shape)


def written(d, text, f, coefficients, symmetry=None, **shape) -> Case:
    return Case(d, symmetry or radial(d), {"equation": "custom", "f": text}, f, coefficients, **shape)


POSITIVE = {0: "5/4", 1: "1/4", 2: "1/10"}
SIGN_CHANGING = {0: "1/2", 1: "3/4", 3: "-1/8"}
KINKED = {0: "3/2", 1: "1/4", (3, 0, 0): "1/3", (3, 0, 1): "-1/5"}

CASES = {
    "heat": heat(2, 3, -1, POSITIVE, scale=F(3, 2)),
    "heat_absorbing": heat(1, 3, 1, {0: 2, 2: "1/3"}),
    "heat_even_power": heat(3, 2, -1, POSITIVE, scale=F(2)),
    "heat_odd": heat(1, 5, -1, {(1, 0, 0): "3/2", (1, 0, 1): "1/3"}, ("odd",), scale=F(5, 3)),
    "heat_5/3": heat(2, F(5, 3), 1, SIGN_CHANGING | {0: 1}, scale=F(2, 3), power=3),
    "heat_5/2": heat(3, F(5, 2), -1, {0: 1, 1: "1/5"}, scale=F(1, 2), power=4),
    "heat_d4": heat(4, 2, -1, {0: 2, 1: "-1/2"}, scale=F(2)),
    "heat_d5": heat(5, F(5, 3), -1, {0: 1, 1: "1/4"}, power=3),
    "focusing": schrodinger(2, 3, 1, 2, SIGN_CHANGING | {0: 2}, scale=F(2)),
    "defocusing": schrodinger(1, 5, -1, F(-3, 2), POSITIVE),
    "vortex": schrodinger(2, 3, -1, -3, {(2, 0, 0): 3, (2, 0, 1): "-1/3"}, ("vortex", 2), scale=F(4, 3)),
    "burgers": Case(1, ("even",), {"equation": "burgers"}, lambda r, u, slope: u / 4 - u**2 * slope, KINKED, F(2)),
    "weighted": written(
        3,
        "u/3 + 2*u*exp(-r^2/2) + u^2*exp(r^2/16) + u^5/4 + (1 - r^3)*exp(-r^2/3)",
        lambda r, u, slope: u / 3 + 2 * u * np.exp(-(r**2) / 2) + u**2 * np.exp(r**2 / 16) + u**5 / 4,
        POSITIVE,
        source=lambda r: (1 - r**3) * np.exp(-(r**2) / 3),
    ),
    "drifting": written(
        1,
        "u/5 + u'*exp(-r^2/4)/3 + u*u' + x*exp(-r^2/4)",
        lambda r, u, slope: u / 5 + slope * np.exp(-(r**2) / 4) / 3 + u * slope,
        {0: 1, (3, 0, 0): "1/4"},
        power=2,
        source=lambda r: r * np.exp(-(r**2) / 4),
    ),
    "dipole": heat(2, 3, -1, {(1, 0, 0): 2, (1, 0, 1): "1/2", (3, 0, 0): "3/4"}, ("alternating", 1), scale=F(2)),
    "cosines": written(
        2,
        "u/3 + u^2 + exp(-r^2/4)",
        lambda r, u, slope: u / 3 + u**2,
        {0: 1, (1, 0, 0): "1/2", (2, 0, 1): "1/3"},
        ("dihedral", 1),
        source=lambda r: np.exp(-(r**2) / 4),
    ),
    "triangle": schrodinger(2, 3, 1, 1, {0: 1, (3, 0, 0): "3/2"}, ("dihedral", 3), scale=F(3, 2)),
    "axial": schrodinger(3, 3, -1, -3, {(1, 0, 0): 2, (3, 0, 1): "1/2"}, ("axial", None, "odd")),
    "octants": heat(3, 3, -1, {(3, 2, 0): 4, (5, 2, 0): 1}, ("alternating", 2, "odd"), scale=F(2)),
    "lobes": schrodinger(3, 3, 1, 1, {(1, 1, 0): "3/2", (3, 3, 0): 1}, ("alternating", 1, "even")),
}
SINGLE = [name for name, case in CASES.items() if case.symmetry[0] in ("even", "odd", "radial", "vortex")]
SEVERAL = [name for name in CASES if name not in SINGLE]
HALF_LINE = ["burgers", "drifting"]


def claimed(problem: Problem, approximation: Approximation, delta) -> Certificate:
    """The bare claim that a solution lies within δ of ū, which is all that values and spectra are derived from."""
    nothing = Bounds(F(0), F(0), {})
    return Certificate(problem, approximation, Settings(0, 64), nothing, F(delta), F(delta), F(0), F(0), Claims())
