"""The way from a config to a request for the method `ode`. docs/ode.md."""

from contextlib import suppress
from dataclasses import replace
from typing import Any

from ...kernel.errors import BadInput, CapssimError
from ...kernel.shooting.equation.complex_parts import real_and_imaginary
from ...kernel.shooting.equation.notation import OdeParser
from ...kernel.shooting.problem import OdeProblem
from ...kernel.statement.expression import Expr
from ..entries import Settings, Value, as_delta, as_text, for_each_name
from ..guesses import WANTED, CoefficientFiles, read_function
from ..problems import ODE, read_equation
from ..request import Guess, Request
from .advice import ode_advice as ode_advice
from .formulas import OdeFormulaReader
from .problems import read_ode_problem
from .reduced import is_well_posed, read_reduced_request

_FOREIGN_KEYS = {
    **dict.fromkeys(("n", "inverse_n", "scale", "precision"), "delta sets every size"),
    "profile": "it has no coefficient file. Give a start under `guess` or `unknowns`",
}
_UNASKED = f"the methods in H²(μ) cannot pose this problem, so it takes `method: {ODE}`"


def read_request(settings: Settings, name: str, files: CoefficientFiles, method: str) -> Request:
    for key, reason in _FOREIGN_KEYS.items():
        if key in settings:
            raise settings.error(key, f"the method {method} takes no {key}: {reason}")
    if read_equation(settings) != ODE:
        return read_reduced_request(settings, name, files, method)
    problem, remarks = read_ode_problem(settings)
    guess = settings.read("guess", lambda value: _guess(value, problem, files))
    delta = settings.read("delta", as_delta)
    return Request(name, problem, delta=delta, method=method, guess=guess, remarks=remarks)


def unasked_request(settings: Settings, name: str, files: CoefficientFiles) -> Request | None:
    """For a problem that the other methods cannot pose, if this one can."""
    with suppress(CapssimError):
        if is_well_posed((request := read_request(settings, name, files, ODE)).problem):
            return replace(request, remarks=(*request.remarks, _UNASKED))
    return None


def _formula_parts(text: str, problem: OdeProblem) -> tuple[Expr, Expr]:
    spelled = OdeFormulaReader.of(problem).formula(text)
    return real_and_imaginary(OdeParser(spelled, problem.reading.words, "guess", True, problem.d).formula())


def _guess(value: Value, problem: OdeProblem, files: CoefficientFiles) -> Guess | dict[str, Guess]:
    def read(component: str | None, item: Value) -> Any:
        wanted = f"{WANTED}. A number is roughly the profile's value at the origin, or the first coefficient there"
        if (guess := read_function(as_text(item, wanted), problem, files, component, _formula_parts)) is None:
            raise BadInput(f"expected {wanted}")
        return guess

    return for_each_name(value, read, problem.names) if isinstance(value, dict) else read(None, value)
