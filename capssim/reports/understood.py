"""The problem as capssim has understood it, for the user to read before the search starts."""

from collections.abc import Sequence

from ..inputs.request import Request
from .methods import reporter_for
from .text import plain


def understood_lines(request: Request) -> list[str]:
    """The equations, what goes with them, and a line for each remark."""
    return [*map(plain, _statement_lines(request)), *(f"remark: {remark}" for remark in request.remarks)]


def understood_sweep_lines(requests: Sequence[Request]) -> list[str]:
    """Those of its first value, and each remark once."""
    remarks = dict.fromkeys(remark for request in requests for remark in request.remarks)
    first, *rest = map(plain, _statement_lines(requests[0]))
    return [f"at its first value, {first}", *rest, *(f"remark: {remark}" for remark in remarks)]


def _statement_lines(request: Request) -> list[str]:
    return reporter_for(request.method, request.problem).statement_lines(request.problem)
