"""Mutation testing of the kernel: fails if a mutant survives that survivors.txt does not explain. docs/mutation.md."""

import argparse
import gc
import json
import os
import resource
import signal
import sys
import time
import traceback
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory, TemporaryFile

import mutants
import pytest
from mutants import Mutant

HERE = Path(__file__).parent
ROOT = HERE.parent.parent
LAST_SURVIVORS = ROOT / ".pytest_cache" / "mutation-survivors.json"
MEMORY_BYTES = 4 * 2**30
# Beside test_<module>.py and test_<module>_edges.py.
OWN_TESTS = {"certificate": "test_forgery_edges.py", "evaluation": "test_removable.py test_removable_edges.py"}
OWN_TESTS |= {"energy": "test_reading.py", "uniform": "test_uniform_at_a_point.py test_estimates_edges.py"}
OWN_TESTS |= dict.fromkeys(["settings", "admissible"], "test_size_guards.py")
OWN_TESTS |= dict.fromkeys(["folds", "passages", "branch_json"], "test_branch.py") | {"form": "test_spectrum.py"}
OWN_TESTS |= dict.fromkeys(["families", "observables", "system"], "test_reading.py")
OWN_TESTS |= dict.fromkeys(["keys", "reading"], "test_problem.py") | {"subspaces": "test_directions.py"}
OWN_TESTS |= {"terms": "test_formula.py test_problem.py", "problem": "test_posedness.py"}
OWN_TESTS |= dict.fromkeys(["json_values", "certificate_json"], "test_json_values.py test_size_guards.py")
OWN_TESTS |= {"problem_json": "test_json_values.py", "quantities": "test_quantities_of_a_solution.py"}
IN_OTHER_PROCESSES = ["test_limits.py", "theorems/test_same_verdict.py"]  # slow, and their work is mostly out of reach
PATIENCE = 20  # times the budget, before a mutant is reported; so that a slower machine reaches the same verdict


@dataclass(frozen=True)
class Test:
    """`seconds` is CPU time. `allowance` also covers the fixtures that a sibling paid for."""

    item: pytest.Item
    seconds: float
    allowance: float
    lines: dict[str, set[int]]


def in_forks(tasks: Iterable[tuple[object, Callable]], jobs: int) -> Iterator[tuple[object, object]]:
    """(label, result) as each task ends. A task ends by calling its argument; one that crashes gives None."""
    running = {}

    def reap() -> tuple[object, object]:
        label, channel = running.pop(os.wait()[0])
        with channel:
            channel.seek(0)
            return label, json.loads(channel.read() or "null")

    for label, task in tasks:
        channel = TemporaryFile("w+")  # noqa: SIM115
        if not (pid := os.fork()):
            _child(task, channel)
        running[pid] = label, channel
        if len(running) >= jobs:
            yield reap()
    while running:
        yield reap()


def _child(task: Callable, channel) -> None:
    def finish(result: object) -> None:
        json.dump(result, channel)
        channel.flush()
        os._exit(0)

    try:
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
        if sys.platform == "linux":
            resource.setrlimit(resource.RLIMIT_AS, (MEMORY_BYTES, MEMORY_BYTES))
        for stream in (1, 2):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream)
        task(finish)
    except Exception:
        finish({"error": traceback.format_exc()})
    finally:
        os._exit(1)


class Runner:
    """A pytest plugin. The parent collects the tests and runs none, so that no cache holds an unmutated result."""

    def __init__(self, chosen: list[Mutant], options: argparse.Namespace) -> None:
        self.chosen, self.options, self.explained = chosen, options, listed()
        self.outcomes: dict[str, str] = {}
        self.kills: dict[object, Counter] = defaultdict(Counter)
        self.on_failure: Callable = print

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtest_makereport(self, item: pytest.Item, call: pytest.CallInfo) -> None:
        if call.excinfo and not call.excinfo.errisinstance(pytest.skip.Exception):
            self.on_failure({"failed": item.nodeid})

    def _measure(self, items: list[pytest.Item], finish: Callable) -> None:
        """The time of each case of one test function, and the lines that it reaches in the chosen modules."""
        self.on_failure, records = finish, []
        files = {mutants.filename(mutant.module) for mutant in self.chosen}

        def on_line(frame, event, argument):
            lines[frame.f_code.co_filename].add(frame.f_lineno)
            return on_line

        for item, following in zip(items, [*items[1:], None], strict=True):
            lines, start = defaultdict(set), time.process_time()
            sys.settrace(lambda frame, *_: on_line if frame.f_code.co_filename in files else None)
            item.ihook.pytest_runtest_protocol(item=item, nextitem=following)
            sys.settrace(None)
            records.append((time.process_time() - start, {name: list(found) for name, found in lines.items()}))
        finish(records)

    def _baseline(self, items: list[pytest.Item]) -> list[Test]:
        groups = [list(group) for _, group in groupby(items, lambda item: item.nodeid.partition("[")[0])]
        tests = []
        for group, records in in_forks(((group, partial(self._measure, group)) for group in groups), self.options.jobs):
            if not isinstance(records, list):
                pytest.exit(f"{group[0].nodeid} does not pass on the kernel as it is: {records}")
            allowance = 1 + 3 * max(seconds for seconds, _ in records)
            for item, (seconds, lines) in zip(group, records, strict=True):
                tests.append(Test(item, seconds, allowance, {name: set(found) for name, found in lines.items()}))
        return tests

    def _plan(self, mutant: Mutant, tests: list[Test]) -> list[Test]:
        """Tests that reach the change: recent killers, then the module's own file, then others within the budget."""
        file, package = mutants.filename(mutant.module), mutant.module.split(".")[:2][-1]
        own = {f"test_{package}.py", f"test_{package}_edges.py", *OWN_TESTS.get(package, "").split()}
        reaching = [t for t in tests if file in t.lines and (not mutant.lines or mutant.lines & t.lines[file])]
        if mutant.source:  # it must fail a test, so the quick ones go before any that could run out of time
            return sorted(reaching, key=lambda t: t.allowance)
        on_line, in_scope = self.kills[mutant.module, mutant.lines], self.kills[mutant.module, mutant.scope]
        reaching.sort(key=lambda t: t.seconds)
        # The fastest case of every test function comes before the second of any.
        turns, turn = Counter(), {}
        for test in reaching:
            turn[test.item] = turns[function := test.item.nodeid.partition("[")[0]]
            turns[function] += 1
        reaching.sort(key=lambda t: (t.item.path.name not in own, (turn[t.item] + 1) * t.seconds))
        plan, spent, budget = [], 0.0, self.options.budget * (1 if mutant.key in self.explained else PATIENCE)
        for test in reaching:
            spent += test.seconds * (test.item.path.name not in own)
            if max(spent, test.seconds) <= budget:
                plan.append(test)
        return sorted(plan, key=lambda t: -(4 * on_line[t.item.nodeid] + in_scope[t.item.nodeid]) / (t.seconds + 0.01))

    def _attack(self, mutant: Mutant, plan: list[Test], finish: Callable) -> None:
        self.on_failure = finish
        try:
            mutants.install(mutant)
        except ArithmeticError:  # in a constant, so that the module would not load
            finish({"failed": "import"})
        for test, following in zip(plan, [*plan[1:], None], strict=False):
            signal.setitimer(signal.ITIMER_PROF, test.allowance)  # CPU time, so that a busy machine kills no mutant
            test.item.ihook.pytest_runtest_protocol(item=test.item, nextitem=following and following.item)
        finish({"failed": None})

    @pytest.hookimpl(tryfirst=True)
    def pytest_runtestloop(self, session: pytest.Session) -> bool:
        if session.testsfailed:
            pytest.exit("the tests cannot be collected: run pytest to see why")
        mutants.functions()
        gc.freeze()
        start = time.monotonic()
        tests = self._baseline(session.items)
        print(f"{len(tests)} tests pass in {time.monotonic() - start:.0f} s; {len(self.chosen)} mutants", flush=True)
        tasks = ((mutant, partial(self._attack, mutant, self._plan(mutant, tests))) for mutant in self.chosen)
        for mutant, result in in_forks(tasks, self.options.jobs):
            if result is None:
                self.outcomes[mutant.key] = "stopped"
                print(f"stopped   {mutant.key}", flush=True)
            elif "error" in result:
                pytest.exit(f"{mutant.key} could not be run:\n{result['error']}")
            elif result["failed"]:
                self.outcomes[mutant.key] = "killed"
                for place in (mutant.lines, mutant.scope):
                    self.kills[mutant.module, place][result["failed"]] += 1
                if mutant.source:
                    print(f"killed    {mutant.key}, by {result['failed']}", flush=True)
            else:
                self.outcomes[mutant.key] = "survived"
                if mutant.key not in self.explained:
                    print(f"SURVIVED  {mutant.key}", flush=True)
        return True


def listed() -> set[str]:
    lines = (HERE / "survivors.txt").read_text(encoding="utf-8").splitlines()
    return {line for line in lines if line and not line.startswith("#")}


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("modules", nargs="*", help="such as bounds.radii; all by default")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--budget", type=float, default=0.5, help="seconds of other modules' tests for each mutant")
    parser.add_argument("--survivors", action="store_true", help="only the unlisted survivors of earlier runs")
    parser.add_argument("--named", action="store_true", help="only the named mutants")
    parser.add_argument("--tests", nargs="+", default=[str(HERE.parent / "kernel")], help="files or folders")
    options = parser.parse_args()
    if unknown := set(options.modules) - set(mutants.modules()):
        parser.error(f"no module {', '.join(sorted(unknown))}; expected some of {', '.join(mutants.modules())}")
    return options


def _last_survivors() -> set[str]:
    return set(json.loads(LAST_SURVIVORS.read_text())) if LAST_SURVIVORS.exists() else set()


def main() -> int:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # read when numpy loads; BLAS threads do not survive a fork
    options, start, explained = _options(), time.monotonic(), listed()
    chosen = [mutant for module in options.modules or mutants.modules() for mutant in mutants.generate(module)]
    stale = explained - {mutant.key for mutant in chosen}
    if options.modules:
        stale = {key for key in stale if key.startswith(tuple(f"{module}." for module in options.modules))}
    if options.survivors:
        again = _last_survivors() - explained
        chosen = [mutant for mutant in chosen if mutant.key in again]
    if options.named:
        chosen = [mutant for mutant in chosen if mutant.source]

    runner = Runner(chosen, options)
    with TemporaryDirectory() as scratch:
        quiet = ["-s", "--assert=plain", "-qq", *(f"-pno:{name}" for name in ("cacheprovider", "hypothesispytest"))]
        os.environ["PYTEST_DEBUG_TEMPROOT"] = scratch
        quiet += [f"--ignore={HERE.parent / 'kernel' / name}" for name in IN_OTHER_PROCESSES]
        pytest.main([*quiet, *options.tests], plugins=[runner])
    if len(runner.outcomes) != len(chosen):
        raise SystemExit("the run did not finish")

    survivors = {key for key, outcome in runner.outcomes.items() if outcome == "survived"}
    LAST_SURVIVORS.parent.mkdir(exist_ok=True)
    LAST_SURVIVORS.write_text(json.dumps(sorted(_last_survivors() - runner.outcomes.keys() | survivors)))
    unexplained = survivors - explained | {m.key for m in chosen if m.source and runner.outcomes[m.key] != "killed"}
    for key in sorted(stale | explained & runner.outcomes.keys() - survivors):
        print(f"listed, but no survivor: {key}")
    counts = Counter(runner.outcomes.values())
    print(
        f"{len(chosen)} mutants in {time.monotonic() - start:.0f} s: {counts['killed']} failed a test, "
        f"{counts['stopped']} crashed or ran out of time, {len(survivors)} survived, {len(unexplained)} unlisted"
    )
    return 1 if unexplained else 0


if __name__ == "__main__":
    sys.exit(main())
