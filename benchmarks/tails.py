"""The `tails` part of run.py: two profiles of `equation: ode` against unproved solves, and the cost of digits."""

import json
from fractions import Fraction
from math import log10
from pathlib import Path

import yaml

HERE = Path(__file__).parent
CONFIGS = HERE.parent / "configs" / "tails"
BASELINES = {"harmonic_shrinker": "shrinker", "nls_3d": "nls_3d"}
DIGITS = 25, 250


def tails(run, capssim, in_turns, judge, folder):
    certificate, verdicts = folder / "tail.json", []

    def prove(config):
        return capssim("prove", config, "--out", certificate, "--jobs", 1)

    for name, baseline in BASELINES.items():
        ours, theirs = in_turns(
            lambda name=name: prove(CONFIGS / f"{name}.yaml"),
            lambda baseline=baseline: run(HERE / "taylor_baselines.py", baseline),
        )
        first = Fraction(json.loads(certificate.read_text())["approximation"]["constants"][0])
        miss = abs(Fraction(theirs.output.split()[0]) - first)
        verdicts += [
            judge(f"{name}: {ours.seconds:.2f} s over {theirs.seconds:.2f} s", ours.seconds / theirs.seconds, 3),
            judge(f"{name}: MB", ours.megabytes, 300),
            judge(f"{name}: the error of the baseline", float(miss), 1e-20),
        ]
    keys, costs = yaml.safe_load((CONFIGS / "harmonic_shrinker.yaml").read_text(encoding="utf-8")), []
    for digits in DIGITS:
        (config := folder / "digits.yaml").write_text(json.dumps(keys | {"delta": f"1e-{digits}"}))
        costs.append(prove(config))
    few, many = costs
    name = f"harmonic_shrinker, {few.seconds:.2f} s for {DIGITS[0]} digits and {many.seconds:.1f} s for {DIGITS[1]}"
    growth = log10(many.seconds / few.seconds) / log10(DIGITS[1] / DIGITS[0])
    return [*verdicts, judge(f"{name}, with {many.megabytes:.0f} MB: the exponent", growth, 3)]
