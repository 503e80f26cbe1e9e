"""The `branches` part of run.py: each config of configs/branches/, and one of them against a sweep."""

import json
from pathlib import Path

import yaml

CONFIGS = Path(__file__).parents[1] / "configs" / "branches"
MOST_SECONDS = {"dipole_in_omega": 300}  # and 60 for a radial one
SWEEP_POINTS = 40


def _sweep_seconds(capssim, config, folder):
    keys = yaml.safe_load(config.read_text(encoding="utf-8"))
    branch = keys.pop("branch")
    keys[branch["vary"]] = {"from": branch["from"], "to": branch["to"], "count": SWEEP_POINTS}
    (path := folder / "points.yaml").write_text(json.dumps(keys))
    return capssim("sweep", path, "--out", folder / "points").seconds


def branches(capssim, judge, folder):
    verdicts, seconds = [], {}
    for config in sorted(CONFIGS.glob("*.yaml")):
        name, certificate = config.stem, folder / f"{config.stem}.json"
        cost, document = capssim("prove", config, "--out", certificate), json.loads(certificate.read_text())
        seconds[name], verifying = cost.seconds, capssim("verify", certificate).seconds
        sizes = f"{len(document['segments'])} segments, δ = {document['delta']['min']}"
        most = MOST_SECONDS.get(name, 60)
        verdicts += [
            judge(f"{name} ({sizes}), seconds to prove", cost.seconds, most),
            judge(f"{name}, seconds to verify", verifying, most),
            judge(f"{name}, MB of memory", cost.megabytes, 2000),
            judge(f"{name}, MB of certificate", certificate.stat().st_size / 1e6, 5),
        ]
    branch, sweep = (
        seconds["schrodinger_in_omega"],
        _sweep_seconds(capssim, CONFIGS / "schrodinger_in_omega.yaml", folder),
    )
    name = f"schrodinger_in_omega, {branch:.1f} s / a sweep of {SWEEP_POINTS} points, {sweep:.1f} s"
    return [*verdicts, judge(name, branch / sweep, 4)]
