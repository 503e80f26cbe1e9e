"""The tasks of `prove`."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from ..inputs.config import load_config
from ..inputs.request import Request
from ..kernel.errors import BadInput
from ..kernel.stages import Progress
from ..reports.quoted import usual_quantities, with_quantities
from ..reports.understood import understood_lines
from ..search.prover import prove_request
from ..storage.atomic import check_destination
from ..storage.checking import Checked
from .branch_proofs import lead_branch
from .destinations import certificate_path, input_files
from .jobs import Job, Leader
from .tasks import Task, refused_task

ANGULAR_COST = 10**6  # above every n: a profile that depends on the angle is the dearest


def prove_job(request: Request, progress: Progress, quote: bool = False) -> Checked:
    """With `quote`, the numbers that the theorem prints are enclosed too."""
    proof = prove_request(request, progress)
    checked = Checked(proof.certificate, proof.estimates.details)
    return with_quantities(checked, usual_quantities(request.problem)) if quote else checked


def proof_cost(request: Request) -> int:
    return (request.n or 0) + (0 if request.problem.system.is_ordinary else ANGULAR_COST)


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
            job: Job[Checked] | Leader[Checked] = partial(prove_job, request, quote=quote)
            if request.problem.branch is not None:
                job = Leader(partial(lead_branch, request, destination, inputs))
            tasks.append(Task(str(config), job, "proved", destination, proof_cost(request), preface))
    return tasks
