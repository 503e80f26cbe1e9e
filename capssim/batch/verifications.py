"""The tasks of `verify`. They import none of the search."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

from ..kernel.errors import CapssimError
from ..storage.certificate_files import load
from ..storage.checking import check
from .tasks import Task


def verification_tasks(paths: Sequence[Path], cross_check: bool) -> list[Task]:
    tasks = []
    for path in paths:
        try:
            certificate = load(path)
        except CapssimError as refusal:
            tasks.append(Task(str(path), refusal, "valid"))
        else:
            job = partial(check, certificate, cross_check=cross_check)
            tasks.append(Task(str(path), job, "valid", cost=len(certificate.approximation.coefficients)))
    return tasks
