"""Time capssim as whole processes beside two baselines. Exits 1 if a target is missed.

Usage: python benchmarks/run.py [speed] [memory] [growth] [branches]; all by default. Run it on an idle machine.
"""

import compileall
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from math import log
from pathlib import Path
from typing import NamedTuple

from branches import branches

HERE = Path(__file__).parent
CONFIGS = sorted((HERE.parent / "configs").glob("*.yaml"))
HEAT = {"equation": "heat", "d": 2, "p": 3, "epsilon": -1}
REPEATS = 5


class Cost(NamedTuple):
    seconds: float
    megabytes: float  # of the largest process
    output: str


def run(*arguments):
    with tempfile.TemporaryFile("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen([sys.executable, *map(str, arguments)], stdout=output, stderr=output)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        output.seek(0)
        text = output.read()
    if status:
        sys.exit(f"{arguments} failed:\n{text}")
    return Cost(seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), text)


def capssim(*arguments):
    return run("-m", "capssim", *arguments)


def median_seconds(*arguments):
    return statistics.median(capssim(*arguments).seconds for _ in range(REPEATS))


def write_config(folder, **keys):
    (path := folder / "problem.yaml").write_text(json.dumps(HEAT | keys))
    return path


def prove(config, folder):
    """The cost, and δ."""
    cost = capssim("prove", config, "--out", folder / "one.json")
    return cost, float(json.loads((folder / "one.json").read_text())["delta"]["min"])


def judge(name, value, most):
    print(f"{'ok    ' if value <= most else 'MISSED'}  {name}: {value:.3g} (at most {most:g})", flush=True)
    return value <= most


def speed(folder):
    matrix = run(HERE / "baselines.py", "matrix")
    proving = median_seconds("prove", *CONFIGS, "--out", folder / "eight")
    verifying = median_seconds("verify", *sorted((folder / "eight").glob("*.json")))
    # In turns, so that a change in the machine's speed falls on both sides.
    config = write_config(folder, delta="1e-30")
    pairs = [(prove(config, folder)[0], run(HERE / "baselines.py", "shooting")) for _ in range(REPEATS)]
    single, shooting = (statistics.median_low(side) for side in zip(*pairs, strict=True))
    imports = run("-X", "importtime", "-m", "capssim", "--help")
    heavy = {"numpy", "scipy", "flint"} & {line.split("|")[-1].strip() for line in imports.output.splitlines()}
    print(f"shooting gives u(0) = {shooting.output.strip()}")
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
        print(f"        {name} n = {n}: {cost.seconds:.1f} s, {cost.megabytes:.0f} MB, δ = {delta:.1e}", flush=True)
    return results


def growth(folder):
    sizes = (200, 500, 1000, 2000)
    radial = _series(folder, "radial", sizes)
    slope = statistics.linear_regression([log(n) for n in sizes], [log(cost.seconds) for cost, _ in radial]).slope
    dipole = _series(folder, "dipole", (40, 80, 150), symmetry="dipole")
    return [judge("radial growth exponent", slope, 2.5), judge("dipole δ at n = 150", dipole[-1][1], 1e-11)]


def main(names):
    # As pip does on installing: the baselines' libraries have their bytecode too.
    compileall.compile_dir(HERE.parent / "capssim", quiet=1)
    parts = {part.__name__: part for part in (speed, memory, growth)}
    parts["branches"] = partial(branches, capssim, judge)
    with tempfile.TemporaryDirectory() as folder:
        verdicts = [verdict for name in names or parts for verdict in parts[name](Path(folder))]
    return int(not all(verdicts))


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
