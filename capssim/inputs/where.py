"""A value of the constant that varies along a branch, as in `--where sigma=1/2`."""

from ..kernel.errors import BadInput
from ..kernel.statement.expression import Expr
from ..kernel.statement.problem import Statement
from .formulas import FormulaReader
from .spelling import plain_key, quoted
from .undefined import check_number


def check_where(text: str | None, problem: Statement) -> None:
    if problem.branch is None and text is not None:
        raise BadInput("`where` picks the solutions of a branch, and this certificate holds a single one")
    if problem.branch is not None and text is None:
        raise BadInput(f"this certificate holds a branch: say where on it, as in --where {problem.branch.vary}=VALUE")


def parse_where(text: str, problem: Statement) -> Expr:
    """Of NAME=VALUE."""
    assert problem.branch is not None
    name, equals, value = text.partition("=")
    shape = f"{problem.branch.vary}=VALUE, the constant that varies along this branch"
    if not equals or plain_key(name.strip()) != problem.branch.vary:
        raise BadInput(f"where {quoted(text)}: expected {shape}")
    try:
        number = FormulaReader.of(problem).real(value.strip())
        found = problem.number(number, "where")
        if isinstance(number, str):
            check_number(number, problem)
        return found
    except BadInput as error:
        raise BadInput(f"where {quoted(text)}: {error}") from None
