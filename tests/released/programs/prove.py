from fractions import Fraction
from pathlib import Path

import capssim

stages = []
heat = {"equation": "heat", "d": 3, "p": 2, "epsilon": -1, "delta": "1e-6"}
point = capssim.prove(heat, progress=lambda stage, detail: stages.append(stage))
assert isinstance(point, capssim.Certificate) and "bounds" in stages
assert 0 < point.delta_min <= Fraction(1, 10**6) < point.delta_max and point.claims.positive
assert 0 < point.norm_lower < point.norm_upper and point.bounds.y > 0 and point.bounds.z1 < 1
assert point.approximation.coefficients and not Path("proofs_out").exists()

system = capssim.prove(config="system.yaml", out="mine.json")
assert capssim.load("mine.json") == system and list(system.claims.positive_components) == ["u", "v"]

branch = capssim.prove(Path("branch.yaml"), Path("curve.json"))
assert isinstance(branch, capssim.BranchCertificate) and branch.complete and len(branch.segments) >= 1
assert not branch.folds and capssim.load("curve.json").problem == branch.problem
