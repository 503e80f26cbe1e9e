"""Fails unless each named mutant fails the test that it names, and that test passes without it."""

import argparse
import os
import signal
import sys
import time
from collections.abc import Callable
from functools import partial
from importlib import import_module
from importlib.machinery import SourceFileLoader
from pathlib import Path
from tempfile import TemporaryDirectory

import catalogue
import pytest
from catalogue import NamedMutant
from forks import in_forks

CPU_SECONDS = 30  # for one test
# Loaded once, before the forks. The kernel is not, so that each fork reads it afresh.
LIBRARIES = ["numpy", "flint", "mpmath", "scipy.special", "scipy.integrate", "scipy.linalg"]
# These show a slip in the replacement's own text, and say nothing of the test.
MISSPELT = NameError, AttributeError, ImportError, SyntaxError


def _load_mutated(mutant: NamedMutant) -> None:
    """From now on, importing the module gives the mutant. No bytecode is read or written for it."""
    file, source, plain = mutant.file(), mutant.source(), SourceFileLoader.get_code

    def get_code(loader: SourceFileLoader, name: str) -> object:
        return compile(source, loader.path, "exec") if Path(loader.path) == file else plain(loader, name)

    SourceFileLoader.get_code = get_code


def _outcome(test: str, mutant: NamedMutant | None, finish: Callable) -> None:
    """Finishes with "passes", with "fails", or with what happened instead."""
    passed = []

    class Watcher:
        @pytest.hookimpl(tryfirst=True)
        def pytest_runtest_makereport(self, call: pytest.CallInfo) -> None:
            if call.excinfo is None:
                passed.append(call.when)
            elif call.excinfo.errisinstance(MISSPELT):
                finish(f"raises {call.excinfo.exconly()}")
            elif not call.excinfo.errisinstance(pytest.skip.Exception):
                finish("fails")

    if mutant:
        _load_mutated(mutant)
    signal.setitimer(signal.ITIMER_PROF, CPU_SECONDS)
    pytest.main(["-qq", "--assert=plain", "-pno:cacheprovider", test], plugins=[Watcher()])
    finish("passes" if "call" in passed else "does not run")


def faults(mutants: list[NamedMutant], jobs: int) -> list[str]:
    runs = dict.fromkeys((mutant.test(), own) for mutant in mutants for own in (None, mutant))
    tasks = ((run, partial(_outcome, *run)) for run in runs)
    outcomes = {run: outcome or "crashes or runs out of time" for run, outcome in in_forks(tasks, jobs)}
    found = []
    for mutant in mutants:
        if (outcome := outcomes[mutant.test(), None]) != "passes":
            found.append(f"{mutant.name}: without the mutant, {mutant.killer} {outcome}")
        elif (outcome := outcomes[mutant.test(), mutant]) != "fails":
            found.append(f"{mutant.name}: with the mutant, {mutant.killer} {outcome}")
    return found


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("files", nargs="*", type=Path, default=catalogue.FILES, help="all of named/ by default")
    parser.add_argument("-k", default="", metavar="TEXT", help="only the mutants with this in their name or module")
    parser.add_argument("--jobs", "-j", type=int, default=os.cpu_count())
    options, start = parser.parse_args(), time.monotonic()
    mutants = [m for path in options.files for m in catalogue.read(path) if options.k in f"{m.module} {m.name}"]
    if not mutants:
        parser.error("no mutant is chosen")

    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # read when numpy loads; BLAS threads do not survive a fork
    os.environ["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    sys.path.insert(0, str(catalogue.ROOT))
    for name in LIBRARIES:
        import_module(name)
    with TemporaryDirectory() as scratch:
        os.environ["PYTEST_DEBUG_TEMPROOT"] = os.environ["HYPOTHESIS_STORAGE_DIRECTORY"] = scratch
        try:
            for mutant in mutants:
                mutant.source()
            found = faults(mutants, options.jobs)
        except catalogue.Stale as error:
            raise SystemExit(str(error)) from None
    killed = len(mutants) - len(found)
    print(*found, f"{killed} of {len(mutants)} named mutants killed in {time.monotonic() - start:.0f} s", sep="\n")
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main())
