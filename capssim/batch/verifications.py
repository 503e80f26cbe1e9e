"""The tasks of `verify`. They import none of the search."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from ..kernel.theorems.branch_json import AnyCertificate
from ..storage.certificate_files import load
from ..storage.checking import check
from .jobs import Leader
from .tasks import Task, refused_task


def _task(label: str, certificate: AnyCertificate, cross_check: bool) -> Task:
    if len(certificate.checks()) > 1:
        return Task(label, Leader(lambda progress, spread: check(certificate, progress, cross_check, spread)), "valid")
    return Task(label, partial(check, certificate, cross_check=cross_check), "valid", cost=certificate.approx_cost)


def verification_tasks(paths: Sequence[Path], cross_check: bool) -> list[Task]:
    tasks = []
    for path in paths:
        try:
            certificate = load(path)
        except Exception as error:
            tasks.append(refused_task(str(path), error, "valid"))
        else:
            tasks.append(_task(str(path), certificate, cross_check))
    return tasks
