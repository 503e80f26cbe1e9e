"""The commands as plain functions. Each raises a CapssimError where its command would exit with 1, 2 or 3."""

from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from decimal import Decimal
from fractions import Fraction
from functools import partial, wraps
from inspect import signature
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, ParamSpec, TypeVar

import numpy as np

from .batch.confirmations import confirmation_job, refusal_of, text_to_confirm
from .batch.destinations import certificate_path, coefficient_files, input_files
from .batch.executors import InProcess
from .batch.jobs import as_refusal, run_here
from .batch.proofs import proof_job
from .batch.sweep_table import draw_diagram, summary_csv, unenclosed
from .batch.sweeps import sweep_quantities, sweep_tasks
from .batch.tasks import NoDisplay, Result, run_tasks, write_certificate
from .inputs.config import load_config, request_from_mapping
from .inputs.entries import located, number_text, settings_from_mapping
from .inputs.points import parse_extent
from .inputs.sweep import load_sweep, sweep_from_mapping
from .kernel.errors import BadInput, CapssimError, NotProved
from .kernel.interface.confirmation import Confirmation
from .kernel.interface.enclosures import Spectrum
from .kernel.interface.frequencies import ComplexFrequency, Frequencies
from .kernel.stages import Progress, silent
from .kernel.theorems.branch import BranchCertificate as BranchCertificate
from .kernel.theorems.branch_json import AnyCertificate, format_any
from .kernel.theorems.certificate import Certificate
from .questions.display import as_markdown, remembered
from .questions.interface import MIN_EIGENVALUES, PictureWishes, Questions
from .questions.kinds import ask
from .questions.wishes import read_component, read_oscillation, read_quantities, read_spectrum_wishes, read_values
from .reports.interface import StretchIndex
from .reports.latex import theorem_source
from .reports.quoted import with_quantities
from .reports.rounding import Enclosure, outward
from .reports.text import theorem_lines
from .reports.understood import understood_lines
from .storage import certificate_files
from .storage.atomic import as_path, check_destination, write_atomically
from .storage.checking import CertificateSource, check

if TYPE_CHECKING:
    from .reports.figures import Figure

Number = str | int | float | Fraction | Decimal
Config = str | PathLike[str] | Mapping[str, object]
Where = str | Mapping[str, Number] | None
_Arguments = ParamSpec("_Arguments")
_Returned = TypeVar("_Returned")


def _public(function: Callable[_Arguments, _Returned]) -> Callable[_Arguments, _Returned]:
    """An unforeseen failure becomes NoVerdict. A wrong call, and what the caller's `progress` raises, pass through."""

    @wraps(function)
    def guarded(*arguments: Any, **options: Any) -> _Returned:
        signature(function).bind(*arguments, **options)
        progress, callers_errors = options.get("progress"), []

        def report(stage: str, detail: str) -> None:
            try:
                progress(stage, detail)  # type: ignore[misc]
            except Exception as error:
                callers_errors.append(error)
                raise

        if "progress" in options:
            options["progress"] = report
        try:
            return function(*arguments, **options)
        except Exception as error:
            if isinstance(error, CapssimError) or error in callers_errors:
                raise
            raise as_refusal(error) from error

    return guarded


load, save = _public(certificate_files.load), _public(certificate_files.save)

# For Jupyter. It is given here, since the kernel may not import what words a theorem.
Certificate._repr_markdown_ = BranchCertificate._repr_markdown_ = as_markdown  # type: ignore[attr-defined]


def _files_read_for(config: Config) -> list[Path]:
    if isinstance(config, Mapping):
        return list(coefficient_files(settings_from_mapping(config).values.items(), Path()))
    return input_files([Path(config)])


@_public
def prove(
    config: Config,
    out: str | PathLike[str] | None = None,
    *,
    progress: Progress = silent,
) -> AnyCertificate:
    """Prove the problem of a config file, or of a mapping with the same keys. Nothing is written without `out`.

    For a branch that stops short, the NotProved that is raised has the certificate of what is proved as its `part`.
    """
    request = request_from_mapping(config) if isinstance(config, Mapping) else load_config(as_path(config))
    inputs = _files_read_for(config)
    destination = None if out is None else certificate_path(request.name, out)
    if destination is not None:
        check_destination(destination, inputs)
    for line in understood_lines(request):
        progress("solve", line)
    job = proof_job(request, destination, inputs)
    try:
        checked = run_here(job, progress)
    except BadInput as error:
        origin = "" if isinstance(config, Mapping) else str(config)
        raise located(str(error), origin, request.lines.get(error.key or ""), error.key) from None
    if destination is not None:
        write_certificate(job, checked, destination, progress)
    return remembered(checked)


@_public
def verify(certificate: CertificateSource, cross_check: bool = False, *, progress: Progress = silent) -> AnyCertificate:
    """Recompute every bound and claim. Returns the certificate if all follow, and raises InvalidCertificate if not."""
    return remembered(check(certificate, progress, cross_check))


@_public
def confirm(certificate: CertificateSource, *, progress: Progress = silent) -> Confirmation:
    """Prove the solution again by shooting, and return what that finds of each claim, if it confirms them all.

    Raises InvalidCertificate if the certificate is shown false, NotProved if a claim cannot be confirmed, and BadInput
    for a kind of certificate that is not read.
    """
    text = format_any(certificate) if isinstance(certificate, AnyCertificate) else text_to_confirm(as_path(certificate))
    found = confirmation_job(text, progress)
    if refusal := refusal_of(found):
        raise refusal
    return found


@_public
def theorem(certificate: CertificateSource, latex: bool = False) -> str:
    """Verify, then word the theorem and its bounds as `show` does."""
    checked = check(certificate)
    checked = with_quantities(checked, ask(checked.certificate).usual_quantities())
    if not latex:
        return "\n".join(theorem_lines(checked.certificate, checked.details, quantities=checked.quantities))
    name = "in memory" if isinstance(certificate, AnyCertificate) else as_path(certificate).name
    return "\n".join(theorem_source(checked.certificate, checked.details, name, quantities=checked.quantities))


def _place(questions: Questions[Any], where: Where) -> Any:
    if isinstance(where, Mapping):
        where = ", ".join(f"{name}={number_text(value)}" for name, value in where.items())
    return questions.place(None if where is None else str(where))


def _is_sequence(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str) and getattr(value, "ndim", 1) > 0


def _point_text(at: Any) -> str:
    return ";".join(map(number_text, at if _is_sequence(at) else [at]))


@_public
def evaluate(
    certificate: CertificateSource,
    at: Number | Iterable[Number] | None = None,
    *,
    of: str | None = None,
    component: str | None = None,
    where: Where = None,
) -> Enclosure | list[Enclosure]:
    """Verify, then enclose the quantity `of`, or the profile `at` a point. That of a system is its first component.

    A branch needs `where`, such as "sigma=1/2" or {"sigma": 0.5}, and gives one enclosure for each passage.
    """
    if (at is None) == (of is None) or (of is not None and component is not None):
        raise BadInput("expected either `of`, or `at` with an optional `component`")
    questions = ask(verify(certificate))
    place = _place(questions, where)
    if of is not None:
        (asked,) = read_quantities(questions, [str(of)])
    else:
        (asked,) = read_values(questions, _point_text(at), [read_component(questions, component)])
    return questions.answer([outward(*own.enclose([asked.quantity])[0]) for own in questions.solutions(place)])


class Samples(NamedTuple):
    """At each point, lower ≤ the true profile ≤ upper."""

    lower: np.ndarray
    upper: np.ndarray


@_public
def sample(
    certificate: CertificateSource,
    points: Iterable[Number | Iterable[Number]],
    component: str | None = None,
    *,
    where: Where = None,
) -> Samples | list[Samples]:
    """Verify once, then enclose the profile at each point as `evaluate` does, in float64 that is rounded outward.

    `points` has the shape (n,) or (n, d). A branch needs `where`, and gives a pair of arrays for each passage.
    """
    if not _is_sequence(points):
        raise BadInput("expected points in a list or an array, of the shape (n,) or (n, d); `evaluate` takes one")
    questions = ask(verify(certificate))
    place, name, own = _place(questions, where), read_component(questions, component), questions.certificate
    exact = (questions.reporter.read_point(own.problem, _point_text(at)) for at in points)
    values = [own.method.profile_at(own.problem, point, name) for point in exact]
    tables = ([outward(*ends).floats() for ends in found.enclose(values)] for found in questions.solutions(place))
    return questions.answer([Samples(*np.reshape(rows, (-1, 2)).T) for rows in tables])


def _count_text(count: object) -> str:
    """What is no number is left for the reader of counts to refuse."""
    with suppress(BadInput):
        return number_text(count)
    return ""


@_public
def spectrum(
    certificate: CertificateSource,
    count: int = MIN_EIGENVALUES,
    full: bool = False,
    width: Number | None = None,
    *,
    bogoliubov: bool = False,
    degree: int | None = None,
    near: complex | Number | None = None,
    progress: Progress = silent,
) -> Spectrum | list[StretchIndex] | Frequencies | ComplexFrequency:
    """Verify, then enclose the lowest eigenvalues of L − f′(u*), to `width` if δ and the limits on size allow.

    A branch gives the Morse index on each of its stretches. With `bogoliubov`, a condensate gives its lowest
    frequencies at an angular `degree`, or the one that is nearest to `near`.
    """
    guess = (
        f"{float(near.real)}{near.imag:+}i"
        if isinstance(near, complex)
        else None
        if near is None
        else number_text(near)
    )
    oscillation = read_oscillation(bogoliubov, None if degree is None else _count_text(degree), guess)
    wishes = read_spectrum_wishes(_count_text(count), full, None if width is None else number_text(width), oscillation)
    return ask(verify(certificate, progress=progress)).stability(wishes, progress, lambda: None).value


@_public
def plot(
    certificate: CertificateSource,
    out: str | PathLike[str] | None = None,
    *,
    kind: str | None = None,
    extent: Number | None = None,
    log: bool = False,
    component: str | None = None,
    of: str | Iterable[str] = (),
    ax: Any = None,
) -> "Figure":
    """Draw ū, or quantities `of` a branch, without verifying. Returns a matplotlib figure, and saves it to `out`.

    `ax` is the Axes to draw in, or a list of them for a picture with several panels.
    """
    from .reports.figures import drawn_into, save_figure

    loaded = certificate if isinstance(certificate, AnyCertificate) else load(certificate)
    if out is not None:
        check_destination(as_path(out), [] if isinstance(certificate, AnyCertificate) else [Path(certificate)])
    questions = ask(loaded)
    texts = [questions.reporter.read_quantity(loaded.problem, text) for text in ([of] if isinstance(of, str) else of)]
    reach = None if extent is None else float(parse_extent(number_text(extent)))
    draw = partial(questions.picture, PictureWishes(kind, reach, log, component, texts))
    figure = draw() if ax is None else drawn_into(ax, draw)
    if out is not None:
        save_figure(figure, as_path(out))
    return figure


class SweepPoint(NamedTuple):
    """`error` says why there is no certificate, or why a quantity has no enclosure."""

    value: Fraction | str
    certificate: Certificate | None
    quantities: dict[str, Enclosure]
    error: CapssimError | None


@_public
def sweep(
    config: Config,
    out: str | PathLike[str] | None = None,
    *,
    of: str | Iterable[str] = (),
) -> list[SweepPoint]:
    """Prove each value in turn, going on past a failure. With a folder `out`, write and resume as the command does."""
    scan = sweep_from_mapping(config) if isinstance(config, Mapping) else load_sweep(as_path(config))
    inputs = _files_read_for(config)
    quantities = sweep_quantities(scan, [of] if isinstance(of, str) else list(of))
    folder = None if out is None else as_path(out)
    if folder is not None:
        check_destination(folder / "summary.csv", inputs)
        check_destination(folder / "diagram.png", inputs)
    results = run_tasks(sweep_tasks(scan, scan.name, folder, inputs, quantities), InProcess(), NoDisplay())
    if folder is not None:
        write_atomically(folder / "summary.csv", summary_csv(scan, results, quantities).encode())
        draw_diagram(scan, results, quantities, folder / "diagram.png")
    return list(map(_sweep_point, scan.values, results))


def _sweep_point(value: Fraction | str, result: Result) -> SweepPoint:
    if result.checked is None:
        return SweepPoint(value, None, {}, result.error)
    found, gaps = {text: outward(*bounds) for text, bounds in result.checked.quantities.items()}, unenclosed(result)
    return SweepPoint(value, remembered(result.checked), found, NotProved("; ".join(gaps)) if gaps else None)
