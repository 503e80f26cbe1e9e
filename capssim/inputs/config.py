"""From a config, in a file or a mapping, to a request. docs/config.md is the reference."""

from collections.abc import Mapping
from fractions import Fraction
from pathlib import Path

from ..kernel import limits
from ..kernel.errors import BadInput
from ..kernel.spectral.problem import Problem
from ..kernel.theorems.methods import NAMES as METHODS
from .coefficients import parse_scale
from .document import read_settings
from .entries import Settings, Value, as_number, as_text, as_whole, as_word, settings_from_mapping
from .guesses import CoefficientFiles, read_guess, read_profile
from .input_limits import MIN_DELTA
from .problems import PROBLEM_KEYS, read_statement
from .request import Request

KEYS = (*PROBLEM_KEYS, "n", "delta", "method", "profile", "guess", "inverse_n", "scale", "precision")
FORMULA_KEYS = ("f", "g", "potential")
SWEEP_KEYS = ("p", "omega", "d", "epsilon", "zeros", "n", "delta", "beta", "mass", "mu", *FORMULA_KEYS)
RANGE_KEYS = {"from": "from", "to": "to", "step": "step", "count": "count", "start": "from", "stop": "to"}

_CONFLICTS = {
    ("n", "delta"): "n fixes the size, and delta lets capssim choose it",
    ("profile", "n"): "the file fixes the size; inverse_n sets that of the inverse",
    ("profile", "scale"): "the file fixes the scale, in its line `scale S`",
    ("profile", "guess"): "a profile is certified as it is, with no search",
}


def load_config(path: Path | str) -> Request:
    """The request in a YAML file, named after the file."""
    path = Path(path)
    return _single_request(read_settings(path), path.stem, path.parent)


def request_from_mapping(mapping: Mapping[str, object], name: str = "problem", folder: Path = Path(".")) -> Request:
    """The same from Python values. A float stands for its repr, so 0.1 is 1/10; files are relative to `folder`."""
    return _single_request(settings_from_mapping(mapping), name, Path(folder))


def swept_places(settings: Settings) -> list[tuple[str, str | None]]:
    """Where a list or a range stands: a key, and the name under it if that key maps names to values."""
    places: list[tuple[str, str | None]] = []
    for key, value in settings.values.items():
        maps_names = key in ("parameters", "f", "g") or (
            key in ("mass", "mu") and not any(k in value for k in RANGE_KEYS)
        )
        if isinstance(value, dict) and maps_names:
            places += [(key, name) for name, item in value.items() if not isinstance(item, str)]
        elif key in SWEEP_KEYS and not isinstance(value, str):
            places.append((key, None))
    return places


def _single_request(settings: Settings, name: str, folder: Path) -> Request:
    settings.require_known(KEYS)
    if swept := swept_places(settings):
        raise settings.error(
            swept[0][0], "expected one value; to prove each value of a list or range, run `capssim sweep`"
        )
    return read_request(settings, name, CoefficientFiles(folder))


def read_request(settings: Settings, name: str, files: CoefficientFiles) -> Request:
    problem, remarks = read_statement(settings, Problem)
    for (first, second), reason in _CONFLICTS.items():
        if first in settings and second in settings:
            raise settings.error(second, f"expected {first} or {second}, not both: {reason}")
    method = settings.read("method", lambda value: as_word(value, METHODS)) or "sharp"
    request = Request(
        name,
        problem,
        n=settings.read("n", lambda value: _levels(value, problem, limits.MAX_N, limits.MAX_MODES)),
        delta=settings.read("delta", _delta),
        method=method,
        inverse_n=settings.read(
            "inverse_n", lambda value: _levels(value, problem, limits.MAX_INVERSE_N, limits.MAX_INVERSE_ORDER)
        ),
        scale=settings.read("scale", lambda value: parse_scale(as_text(value, "a number"))),
        precision=settings.read("precision", lambda value: _precision(value, method, problem)),
        profile=settings.read("profile", lambda value: read_profile(value, problem, files)),
        guess=settings.read("guess", lambda value: read_guess(value, problem, files)),
        remarks=remarks,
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


def _delta(value: Value) -> Fraction:
    delta = as_number(value)
    if not MIN_DELTA <= delta <= limits.MAX_MAGNITUDE:
        raise BadInput(f"expected a positive error such as 1e-30, from 1e-1000 to {limits.MAX_MAGNITUDE}")
    return delta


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
