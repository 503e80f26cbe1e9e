"""The tasks of `prove`."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from ..inputs.config import load_config
from ..inputs.request import Request
from ..kernel.errors import BadInput
from ..kernel.stages import Progress
from ..reports.methods import reporter_for
from ..reports.quoted import with_quantities
from ..reports.understood import understood_lines
from ..search.prover import prove_request, search_for
from ..storage.atomic import check_destination
from ..storage.checking import Checked
from .branch_proofs import lead_branch
from .destinations import certificate_path, input_files
from .jobs import Job, Leader
from .tasks import Task, refused_task


def prove_job(request: Request, progress: Progress, quote: bool = False) -> Checked:
    """With `quote`, the numbers that the theorem prints are enclosed too."""
    proof = prove_request(request, progress)
    checked = Checked(proof.certificate, proof.estimates.details)
    return (
        with_quantities(checked, reporter_for(request.method, request.problem).usual_quantities(request.problem))
        if quote
        else checked
    )


def proof_job(
    request: Request, destination: Path | None, inputs: Sequence[Path], quote: bool = False
) -> Job[Checked] | Leader[Checked]:
    """The one place where the proof of a point and that of a curve part ways."""
    if request.problem.branch is None:
        return partial(prove_job, request, quote=quote)
    return Leader(partial(lead_branch, request, destination, inputs))


def proof_cost(request: Request) -> int:
    return search_for(request.method).cost(request)


def proof_tasks(configs: Sequence[Path], out: str | None, write: bool = True, quote: bool = False) -> list[Task]:
    """Everything that can be refused without a computation is refused here."""
    inputs, tasks = input_files(configs), []
    owners: dict[str, Path] = {}
    for config in dict.fromkeys(configs):
        try:
            request = load_config(config)
            preface = understood_lines(request)
            destination = certificate_path(request.name, out, alone=len(configs) == 1) if write else None
            # Some file systems ignore letter case.
            if (owner := owners.setdefault(request.name.casefold(), config)) != config:
                raise BadInput(f"{config}: {owner} has the same name, and both would write {destination}; rename one")
            try:
                if destination is not None:
                    check_destination(destination, inputs)
            except BadInput as error:
                raise BadInput(f"{config}: {error}") from None
        except Exception as error:
            tasks.append(refused_task(str(config), error, "proved"))
        else:
            job = proof_job(request, destination, inputs, quote)
            tasks.append(Task(str(config), job, "proved", destination, proof_cost(request), preface, request.lines))
    return tasks
