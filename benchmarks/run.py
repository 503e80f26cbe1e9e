"""Time capssim as whole processes, beside unproved baselines. Exits 1 if a target is missed.

Usage: python benchmarks/run.py [--write] [PART ...]; all by default. Run it on an idle machine, in a full clone.
Each part prints its table of docs/performance.md, and with --write also replaces it there.
The part `release` has no table there: it guards against a slowdown since the last release, and needs the history.
"""

import compileall
import io
import json
import os
import re
import statistics
import subprocess
import sys
import tempfile
import time
import zipfile
from functools import partial
from math import log
from pathlib import Path
from typing import NamedTuple

import yaml
from branches import branches
from curves import curves
from tails import tails
from traps import traps

HERE = Path(__file__).parent
CONFIGS = sorted((HERE.parent / "configs").glob("*.yaml"))
HEAT = {"equation": "heat", "d": 2, "p": 3, "epsilon": -1}
PROBLEMS = yaml.safe_load((HERE / "problems.yaml").read_text(encoding="utf-8"))
RELEASE = "dd1f442"
TALL_MEGABYTES = {"heat_3d_dipole": 1500, "heat_3d_one_zero": 1000, "heat_n_2000": 1000}
NODAL = PROBLEMS["tallest"]["heat_3d_two_zeros"]
POLYNOMIAL_SYSTEMS = (
    "condensate_1d condensate_2d condensate_3d condensate_5d condensate_vortex optical_lattice two_components "
    "escobedo_herrero"
)
REPEATS = 5
PAGE = HERE.parent / "docs" / "performance.md"
TABLE = []  # the lines that the running part has printed


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # of the largest process
    output: str


def run(*arguments, tree=HERE.parent):
    """Python, with the capssim that lies in `tree`."""
    command, environment = [sys.executable, *map(str, arguments)], os.environ | {"PYTHONPATH": str(tree)}
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=output, cwd=tree, env=environment)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        output.seek(0)
        text = output.read()
    if status:
        sys.exit(f"{arguments} failed:\n{text}")
    return Cost(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), text)


def capssim(*arguments, tree=HERE.parent):
    return run("-m", "capssim", *arguments, tree=tree)


def installed_release(folder, commit=RELEASE):
    """From the history, with the libraries of this environment."""
    source, tree = folder / f"{commit}-source", folder / commit
    if not tree.exists():
        archive = subprocess.run(["git", "archive", "--format=zip", commit], cwd=HERE.parent, capture_output=True)
        if archive.returncode:
            sys.exit(f"commit {commit} is not in this clone, and the benchmark needs it: try `git fetch --unshallow`")
        zipfile.ZipFile(io.BytesIO(archive.stdout)).extractall(source)
        run("-m", "pip", "install", "--no-index", "--no-deps", "--no-build-isolation", "--target", tree, source)
        if str(tree.resolve()) not in run("-c", "import capssim; print(capssim.__file__)", tree=tree).output:
            sys.exit(f"Python does not import capssim from {tree}")
    return tree


def in_turns(first, second, repeats=REPEATS):
    """The median costs of two jobs. A change in the machine's speed then falls on both."""
    return map(statistics.median_low, zip(*[(first(), second()) for _ in range(repeats)], strict=True))


def median_seconds(*arguments):
    return statistics.median(capssim(*arguments).seconds for _ in range(REPEATS))


def write_config(folder, base=HEAT, **keys):
    (path := folder / "problem.yaml").write_text(json.dumps(base | keys))
    return path


def prove(config, folder, tree=HERE.parent):
    """The cost, and δ."""
    cost = capssim("prove", config, "--out", folder / "one.json", tree=tree)
    return cost, float(json.loads((folder / "one.json").read_text())["delta"]["min"])


def row(text):
    TABLE.append(text)
    print(text, flush=True)


def write_table():
    """In the place of the one with the same head, or at the end."""
    page, table = PAGE.read_text(encoding="utf-8"), "".join(f"{line}\n" for line in TABLE)
    page, found = re.subn(re.escape(TABLE[0]) + r"\n(\|.*\n)*", lambda _: table, page)
    PAGE.write_text(page if found else f"{page}\n{table}", encoding="utf-8")


def judge(name, value, most):
    row(f"| {name} | {float(f'{value:.3g}'):g} | {most:g}{'' if value <= most else ', missed'} |")
    return value <= most


def compare(name, ours, other, most):
    return judge(f"{name}: {ours.seconds:.3g} s over {other.seconds:.3g} s", ours.seconds / other.seconds, most)


def release(folder):
    trees = HERE.parent, installed_release(folder)
    certificates = sorted((HERE.parent / "tests" / "released" / "theorems").glob("*.json"))
    jobs = {"prove": [*CONFIGS, "--out", folder / "eight"], "verify": certificates}
    verdicts = []
    for command, arguments in jobs.items():
        now, then = in_turns(*(partial(capssim, command, *arguments, tree=tree) for tree in trees))
        verdicts += [
            compare(f"`{command}`, all eight", now, then, 1.05),
            judge(
                f"`{command}`, all eight: {now.megabytes:.0f} MB over {then.megabytes:.0f} MB",
                now.megabytes / then.megabytes,
                1.1,
            ),
        ]
    now, _ = prove(write_config(folder, NODAL, method="ode"), folder)
    then, _ = prove(write_config(folder, NODAL), folder, trees[1])  # a minute, and 3 GB
    return [*verdicts, compare("heat with two zeros, by the method ode", now, then, 0.05)]


def _within_memory(name, config, folder, megabytes):
    cost, delta = prove(config, folder)
    return judge(f"{name}, with δ = {delta:.1e} in {cost.seconds:.1f} s: MB", cost.megabytes, megabytes)


def tall(folder):
    configs = PROBLEMS["tall"].items()
    return [_within_memory(name, write_config(folder, keys), folder, TALL_MEGABYTES[name]) for name, keys in configs]


def tallest(folder):
    verdicts = []
    for name, keys in PROBLEMS["tallest"].items():
        cost, delta = prove(write_config(folder, keys), folder)
        verdicts.append(judge(f"{name}, with δ = {delta:.1e} and {cost.megabytes:.0f} MB: seconds", cost.seconds, 300))
    return verdicts


def nodal(folder):
    return [_within_memory("heat_3d_two_zeros", write_config(folder, NODAL, method="ode"), folder, 300)]


def general(folder):
    def job(name):
        return lambda: prove(HERE.parent / "configs" / f"{name}.yaml", folder)[0]

    pair = in_turns(job("gallery/heat_three_decimals"), lambda: prove(write_config(folder, delta="1e-25"), folder)[0])
    verdicts = [compare("heat to 1e-25, p = 2.718 over p = 3", *pair, 4)]
    for name in POLYNOMIAL_SYSTEMS.split():
        cost, plain = in_turns(job(f"gallery/{name}"), job("heat_d2_p3"), 3)
        verdicts += [compare(f"{name} over heat_d2_p3", cost, plain, 3), judge(f"{name}: MB", cost.megabytes, 1000)]
    return verdicts


def speed(folder):
    matrix = run(HERE / "baselines.py", "matrix")
    proving = median_seconds("prove", *CONFIGS, "--out", folder / "eight")
    verifying = median_seconds("verify", *sorted((folder / "eight").glob("*.json")))
    config = write_config(folder, delta="1e-30")
    single, shooting = in_turns(lambda: prove(config, folder)[0], lambda: run(HERE / "baselines.py", "shooting"))
    imports = run("-X", "importtime", "-m", "capssim", "--help")
    heavy = {"numpy", "scipy", "flint"} & {line.split("|")[-1].strip() for line in imports.output.splitlines()}
    print(f"shooting gives u(0) = {shooting.output.strip()}", file=sys.stderr)
    return [
        judge(
            f"prove all eight, {proving:.2f} s / matrix baseline, {matrix.seconds:.1f} s", proving / matrix.seconds, 0.5
        ),
        judge(
            f"heat to 1e-30, {single.seconds:.2f} s / shooting, {shooting.seconds:.1f} s",
            single.seconds / shooting.seconds,
            0.1,
        ),
        judge(f"verify all eight, {verifying:.2f} s / prove", verifying / proving, 0.5),
        judge(f"heavy imports of --help, which takes {median_seconds('--help'):.2f} s", len(heavy), 0),
    ]


def memory(folder):
    costs = {config.stem: prove(config, folder)[0] for config in CONFIGS}
    return [judge(f"{name}, {cost.seconds:.1f} s, MB", cost.megabytes, 2000) for name, cost in costs.items()]


def _series(folder, name, sizes, **keys):
    results = [prove(write_config(folder, n=n, **keys), folder) for n in sizes]
    for n, (cost, delta) in zip(sizes, results, strict=True):
        row(f"| {name}, n = {n}, with δ = {delta:.1e} and {cost.megabytes:.0f} MB: seconds | {cost.seconds:.1f} | |")
    return results


def growth(folder):
    sizes = (200, 500, 1000, 2000)
    radial = _series(folder, "radial", sizes)
    slope = statistics.linear_regression([log(n) for n in sizes], [log(cost.seconds) for cost, _ in radial]).slope
    dipole = _series(folder, "dipole", (40, 80, 150), symmetry="dipole")
    return [
        judge("radial, the exponent of n by least squares", slope, 2.5),
        judge(
            "radial, the exponent from n = 1,000 to 2,000", log(radial[-1][0].seconds / radial[-2][0].seconds, 2), 2.3
        ),
        judge("dipole, δ at n = 150", dipole[-1][1], 1e-11),
    ]


def main(arguments):
    names = [argument for argument in arguments if argument != "--write"]
    # As pip does on installing: the baselines' libraries have their bytecode too.
    compileall.compile_dir(HERE.parent / "capssim", quiet=1)
    parts = {part.__name__: part for part in (release, tall, tallest, nodal, general, speed, memory, growth)}
    parts["branches"] = partial(branches, capssim, judge)
    parts["tails"] = partial(tails, run, capssim, in_turns, judge)
    parts["curves"] = partial(curves, capssim, judge)
    parts["traps"] = partial(traps, judge)
    if not set(names) <= parts.keys():
        sys.exit(f"expected some of the parts {', '.join(parts)}")
    verdicts = []
    with tempfile.TemporaryDirectory() as folder:
        for name in names or parts:
            TABLE.clear()
            row(f"| `{name}` | Measured | At most |")
            row("|---|---|---|")
            verdicts += parts[name](Path(folder))
            if "--write" in arguments and name != "release":
                write_table()
    return int(not all(verdicts))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
