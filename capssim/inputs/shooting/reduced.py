"""A problem on ℝ^d, for the method `ode`: its request, and whether the method may take it unasked."""

from fractions import Fraction

from flint import arb

from ...kernel.arithmetic.balls import working_precision
from ...kernel.errors import CapssimError
from ...kernel.shooting.equation.rescaling import rescaled
from ...kernel.shooting.expansion import Expansion
from ...kernel.shooting.reduced import ReducedProblem
from ...kernel.shooting.series.numbers import Numbers
from ...kernel.statement.expression import GAUSS, Call, R, is_nonnegative, of
from ...kernel.statement.system import field
from ..entries import Settings, as_delta
from ..guesses import CoefficientFiles, read_guess
from ..problems import read_statement
from ..request import Request


def read_reduced_request(settings: Settings, name: str, files: CoefficientFiles, method: str) -> Request:
    problem, remarks = read_statement(settings, ReducedProblem)
    with settings.blame():
        _ = problem.radial  # which reads the constraints
    guess = settings.read("guess", lambda value: read_guess(value, problem, files))
    return Request(name, problem, delta=settings.read("delta", as_delta), method=method, guess=guess, remarks=remarks)


def _may_be_singular(problem: ReducedProblem) -> bool:
    """At some r > 0, by a function of r alone."""
    for base, power in (factor for side in problem.radial.sides.values() for factor in side.factors()):
        if isinstance(base, Call) and not of(base).symbols("field") and {R, GAUSS} & of(base).atoms:
            is_regular = isinstance(power.exponent, Fraction) and power.exponent > 0 and not power.logs
            if not (is_nonnegative(base) or (is_regular and base.function != "log")):
                return True
    return False


def is_well_posed(problem: ReducedProblem) -> bool:
    """Whether f is C¹ at u = 0, the origin has a series, and far out one solution decays. No proof depends on it."""
    ode = problem.radial
    try:
        with working_precision():
            starts = {symbol: Numbers({}, 64)(start) for symbol, start in problem.starts.items()}
        numbers = Numbers({symbol: starts.get(symbol, arb(1)) for symbol in ode.constants}, 64)
        origin, tail = (Expansion(rescaled(ode, Fraction(side)), numbers) for side in (1, -1))
        for name, side in tail.equation.sides.items():
            by_value, *_ = (tail.at_limit(side.derivative(v)) for v in (field(name), *ode.variables))
            is_decided = by_value.is_zero or not by_value.series[0].symbols("constant")
            if (
                not tail.is_flat(name)
                or 0 not in origin.identities[name]
                or (is_decided and by_value.series.sign() <= 0)
            ):
                return False
    except (CapssimError, ZeroDivisionError):
        return False
    return not _may_be_singular(problem)
