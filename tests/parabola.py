"""A branch that is known exactly: u = s·e^{−z} and c = s, with k = 2s − s². It folds at s = 1, where k = 1."""

from dataclasses import replace
from fractions import Fraction as F
from functools import cache

from support import approximation

from capssim.kernel.interface.claims import Claims
from capssim.kernel.interface.segments import Fold, Segment
from capssim.kernel.spectral.estimates import Bounds
from capssim.kernel.spectral.panels.method import Family
from capssim.kernel.spectral.problem import Problem
from capssim.kernel.spectral.settings import Settings
from capssim.kernel.statement.problem import Branch
from capssim.kernel.statement.subspaces import Symmetry
from capssim.kernel.theorems.branch import BranchCertificate

SETTINGS = Settings(10, 30, "panels", (F(2), F(1, 2)))
WINDOW, DELTA = F(1, 1000), F(1, 10**7)


def problem(start="0.8", end=None, until="u(0) = 3/2"):
    return Problem(
        "custom",
        2,
        Symmetry("radial"),
        f="u/2 + c exp(-z)/2 - u^3/20 + c^3 exp(-3z)/20",
        unknowns=(("c", F(1)),),
        constraints=("k = 2u(0) - u(0)^2",),
        branch=Branch("k", F(start), end and F(end), None if end else until),
    )


def term(height, *constants, second=0):
    return replace(approximation({0: height, 1: second}), constants=tuple(map(F, constants)))


def terms(start, end, wobble=0, bend=0):
    """`wobble`·T₃ is added to the second mode of u, and `bend`·T₃ to k."""
    m, h = (F(start) + F(end)) / 2, (F(end) - F(start)) / 2
    exact = [term(m, m, 2 * m - m * m - h * h / 2), term(h, h, 2 * h - 2 * m * h), term(0, 0, -h * h / 2)]
    return (*exact, term(0, 0, bend, second=wobble))


@cache
def estimates_of(start, end, wobble=0, bend=0):
    family = Family(problem(), "u(0)")
    return family.estimate(family.curve(F(start), F(end), terms(start, end, wobble, bend)), SETTINGS)


def segment(start, end):
    """With round bounds that hold for each of the segments in use, so that most tests need no estimate."""
    turn = (2 - F(start) - F(end)) / (F(end) - F(start))
    folds = (Fold(turn - WINDOW, turn + WINDOW, 1 - 3 * DELTA, 1 + 3 * DELTA),) if abs(turn) < 1 else ()
    bounds = Bounds(DELTA / 4, F(1, 2), {}, (F(1, 10**5), F(2, 5)))
    return Segment(F(start), F(end), terms(start, end), SETTINGS, bounds, DELTA, F(1, 100), True, folds)


def certificate(*segments, **changes):
    segments = segments or (segment("0.5", "0.8"), segment("0.8", "1.3"), segment("1.3", "1.5"))
    whole = BranchCertificate(problem(), "u(0)", segments, True, F(1, 10**4), F(1, 100), F(2, 5), F(2), Claims())
    return replace(whole, **changes)
