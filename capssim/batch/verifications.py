"""The tasks of `verify`. They import none of the search."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from ..storage.certificate_files import load
from ..storage.checking import check
from .tasks import Task, refused_task


def verification_tasks(paths: Sequence[Path], cross_check: bool) -> list[Task]:
    tasks = []
    for path in paths:
        try:
            certificate = load(path)
        except Exception as error:
            tasks.append(refused_task(str(path), error, "valid"))
        else:
            job = partial(check, certificate, cross_check=cross_check)
            tasks.append(Task(str(path), job, "valid", cost=len(certificate.approximation.coefficients)))
    return tasks
