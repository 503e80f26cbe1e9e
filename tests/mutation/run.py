"""Every small change to the modules that a change touches, against the tests. It prints those that no test notices."""

import argparse
import gc
import json
import os
import signal
import subprocess
import sys
import time
from collections import Counter, defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from itertools import groupby
from pathlib import Path
from tempfile import TemporaryDirectory

import mutants
import pytest
from forks import in_forks
from mutants import Mutant

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
LAST_SURVIVORS = ROOT / ".pytest_cache" / "mutation-survivors.json"
IN_OTHER_PROCESSES = ["test_limits.py", "theorems/test_same_verdict.py"]  # slow, and their work is mostly out of reach


@dataclass(frozen=True)
class Test:
    """`seconds` is CPU time. `allowance` also covers the fixtures that a sibling paid for."""

    item: pytest.Item
    seconds: float
    allowance: float
    lines: dict[str, set[int]]


class Runner:
    """A pytest plugin. The parent collects the tests and runs none, so that no cache holds an unmutated result."""

    def __init__(self, chosen: list[Mutant], options: argparse.Namespace) -> None:
        self.chosen, self.options = chosen, options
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
        file = mutants.filename(mutant.module)
        names = mutant.module.split(".")[1:]
        own = {t.item.path.name for t in tests if t.item.path.stem.removeprefix("test_").startswith(tuple(names))}
        reaching = [t for t in tests if file in t.lines and (not mutant.lines or mutant.lines & t.lines[file])]
        on_line, in_scope = self.kills[mutant.module, mutant.lines], self.kills[mutant.module, mutant.scope]
        reaching.sort(key=lambda t: t.seconds)
        # The fastest case of every test function comes before the second of any.
        turns, turn = Counter(), {}
        for test in reaching:
            turn[test.item] = turns[function := test.item.nodeid.partition("[")[0]]
            turns[function] += 1
        reaching.sort(key=lambda t: (t.item.path.name not in own, (turn[t.item] + 1) * t.seconds))
        plan, spent, budget = [], 0.0, self.options.budget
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
            else:
                self.outcomes[mutant.key] = "survived"
                print(f"SURVIVED  {mutant.key}", flush=True)
        return True


def touched_modules(base: str) -> list[str]:
    """Those whose text differs from where this branch left the base, committed or not. A mere move is no change."""

    def git(*arguments: str) -> list[str]:
        done = subprocess.run(["git", *arguments], cwd=ROOT, stdout=subprocess.PIPE, text=True)
        if done.returncode:
            raise SystemExit(f"git cannot compare with {base}: give another --base, or name the modules")
        return done.stdout.splitlines()

    changed = git("diff", "--name-only", "--find-renames=100%", "--diff-filter=AM", *git("merge-base", base, "HEAD"))
    paths = {ROOT / name for name in changed + git("ls-files", "--others", "--exclude-standard")}
    return [module for module in mutants.modules() if Path(mutants.filename(module)) in paths]


def _options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("modules", nargs="*", help="modules or folders of the kernel, such as spectral.radii")
    parser.add_argument("--base", default="main", help="with no module named, take those changed since this commit")
    parser.add_argument("--jobs", type=int, default=os.cpu_count())
    parser.add_argument("--budget", type=float, default=10, help="seconds of other modules' tests for each mutant")
    parser.add_argument("--survivors", action="store_true", help="only the survivors of earlier runs")
    parser.add_argument("--tests", nargs="+", default=[str(HERE.parent / "kernel")], help="files or folders")
    options = parser.parse_args()
    within = {name: [m for m in mutants.modules() if f"{m}.".startswith(f"{name}.")] for name in options.modules}
    if unknown := [name for name, found in within.items() if not found]:
        parser.error(f"no module {', '.join(unknown)}; expected some of {', '.join(mutants.modules())}")
    options.modules = sorted(set().union(*within.values())) or touched_modules(options.base)
    return options


def _last_survivors() -> set[str]:
    return set(json.loads(LAST_SURVIVORS.read_text())) if LAST_SURVIVORS.exists() else set()


def main() -> None:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"  # read when numpy loads; BLAS threads do not survive a fork
    options, start = _options(), time.monotonic()
    chosen = [mutant for module in options.modules for mutant in mutants.generate(module)]
    if options.survivors:
        again = _last_survivors()
        chosen = [mutant for mutant in chosen if mutant.key in again]
    if not chosen:
        print("nothing to mutate: name some modules, or an earlier --base")
        return
    print("mutating", *options.modules, flush=True)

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
    counts = Counter(runner.outcomes.values())
    print(
        f"{len(chosen)} mutants in {time.monotonic() - start:.0f} s: {counts['killed']} failed a test, "
        f"{counts['stopped']} crashed or ran out of time, {len(survivors)} survived"
    )


if __name__ == "__main__":
    main()
