"""The way from a config to a request for a method in H²(μ)."""

from ...kernel import limits
from ...kernel.errors import BadInput
from ...kernel.spectral.problem import Problem
from ..coefficients import parse_scale
from ..entries import Settings, Value, as_delta, as_text, as_whole
from ..guesses import CoefficientFiles, read_guess, read_profile
from ..problems import read_statement
from ..request import Request
from ..traps import read_vortices

_CONFLICTS = {
    ("n", "delta"): "n fixes the size, and delta lets capssim choose it",
    ("profile", "n"): "the file fixes the size; inverse_n sets that of the inverse",
    ("profile", "scale"): "the file fixes the scale, in its line `scale S`",
    ("profile", "guess"): "a profile is certified as it is, with no search",
}


def read_request(settings: Settings, name: str, files: CoefficientFiles, method: str) -> Request:
    problem, remarks = read_statement(settings, Problem)
    for (first, second), reason in _CONFLICTS.items():
        if first in settings and second in settings:
            raise settings.error(second, f"expected {first} or {second}, not both: {reason}")
    request = Request(
        name,
        problem,
        n=settings.read("n", lambda value: _levels(value, problem, limits.MAX_N, limits.MAX_MODES)),
        delta=settings.read("delta", as_delta),
        method=method,
        inverse_n=settings.read(
            "inverse_n", lambda value: _levels(value, problem, limits.MAX_INVERSE_N, limits.MAX_INVERSE_ORDER)
        ),
        scale=settings.read("scale", lambda value: parse_scale(as_text(value, "a number"))),
        precision=settings.read("precision", lambda value: _precision(value, method, problem)),
        profile=settings.read("profile", lambda value: read_profile(value, problem, files)),
        guess=settings.read("guess", lambda value: read_guess(value, problem, files)),
        remarks=remarks,
        vortices=settings.read("vortices", read_vortices) or (),
    )
    if request.method == "paper":
        with settings.blame():
            _check_paper_method(request)
    return request


def _levels(value: Value, problem: Problem, max_levels: int, max_modes: int) -> int:
    levels = as_whole(value, 0, max_levels)
    modes = sum(subspace.order(levels) for subspace in problem.classes.values())
    if modes > max(max_modes, levels + 1):
        raise BadInput(f"{levels} levels of this symmetry class hold {modes:,} modes; the limit is {max_modes:,}")
    return levels


def _precision(value: Value, method: str, problem: Problem) -> int:
    on_panels = method == "panels" or problem.branch is not None or not problem.suits_moments
    least = limits.MIN_PANEL_PRECISION if method == "panels" else limits.MIN_PRECISION
    try:
        return as_whole(value, least, limits.MAX_PANEL_PRECISION if on_panels else limits.MAX_PRECISION)
    except BadInput as error:
        whose = ", and this problem takes the method panels" * on_panels
        raise BadInput(f"{error} (the precision is in bits{whose})") from None


def _check_paper_method(request: Request) -> None:
    if not request.problem.subspace.is_radial:
        raise BadInput("the paper's method needs a radial problem; expected sharp", "method")
    if not request.problem.is_plain:
        raise BadInput("the paper's method needs one equation whose f is a sum of powers; leave method out", "method")
    if request.profile is not None:
        try:
            request.profile.check_fits(request.problem)
        except BadInput as error:
            raise BadInput(f"{error}; the file's line `power K` gives k", "profile") from None
    if request.scale not in (None, 1):
        raise BadInput("`method: paper` fixes the scale; expected 1, or no scale", "scale")
    if request.n is not None and request.inverse_n not in (None, request.n):
        raise BadInput("`method: paper` sets inverse_n = n; expected the same value, or no inverse_n", "inverse_n")
