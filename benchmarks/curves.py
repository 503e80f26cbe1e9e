"""The `curves` part of run.py: each config of configs/curves/, and one of them against point proofs along it."""

import json
from fractions import Fraction
from pathlib import Path

import numpy as np
import yaml

CONFIGS = Path(__file__).parents[1] / "configs" / "curves"
COMPARED, POINTS = "ginzburg_landau_curve", 40


def _constants(segments, s):
    segment = next(own for own in segments if s <= Fraction(own["to"]))
    start, end = Fraction(segment["from"]), Fraction(segment["to"])
    terms = [[float(Fraction(x)) for x in term["constants"]] for term in segment["terms"]]
    return np.polynomial.chebyshev.chebval(float((2 * s - start - end) / (end - start)), terms)


def _point_configs(segments, folder):
    """Evenly along the curve, each with a start from it. κ is the parameter, since ε turns back."""
    keys = yaml.safe_load((CONFIGS / f"{COMPARED}.yaml").read_text(encoding="utf-8"))
    del keys["branch"]
    for k in range(POINTS):
        a, kappa, *_, eps = (f"{x:.4f}" for x in _constants(segments, Fraction(segments[-1]["to"]) * k / (POINTS - 1)))
        own = {"parameters": keys["parameters"] | {"kappa": kappa}, "unknowns": {"a": a, "eps": eps}}
        (path := folder / f"point_{k}.yaml").write_text(json.dumps(keys | own))
        yield path


def curves(capssim, judge, folder):
    verdicts = []
    for config in sorted(CONFIGS.glob("*.yaml")):
        name, certificate = config.stem, folder / f"{config.stem}.json"
        cost, document = capssim("prove", config, "--out", certificate), json.loads(certificate.read_text())
        sizes = f"{len(document['segments'])} segments, δ = {document['delta']['min']}, {cost.seconds:.0f} s"
        verdicts.append(judge(f"{name} ({sizes}): MB", cost.megabytes, 1000))
        if name == COMPARED:
            points = capssim("prove", *_point_configs(document["segments"], folder), "--out", folder / "points")
            label = f"{name} over {POINTS} point proofs along it, {points.seconds:.0f} s"
            verdicts.append(judge(label, cost.seconds / points.seconds, 10))
    return verdicts
