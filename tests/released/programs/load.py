from fractions import Fraction
from pathlib import Path

import capssim

point = capssim.load("point.json")
assert (point.problem.equation, point.problem.d, point.problem.p, point.claims.zeros) == ("heat", 3, 2, 0)

system = capssim.load(path=Path("system.json"))
assert isinstance(system, capssim.Certificate) and system.problem.equation == "custom"
assert (system.delta_min, system.delta_max) == (Fraction("2.64527e-19"), Fraction("999.95"))
assert (system.bounds.y, system.bounds.z1) == (Fraction("2.61293e-19"), Fraction("0.0112352"))
assert system.approximation.scale == Fraction("1.39") and system.norm_lower < system.norm_upper

branch = capssim.load("branch.json")
assert isinstance(branch, capssim.BranchCertificate) and not isinstance(branch, capssim.Certificate)
assert (len(branch.segments), len(branch.folds), branch.complete) == (1, 0, True)
assert branch.along is None and branch.claims.positive
assert (branch.delta_min, branch.delta_max) == (Fraction("4.03083e-10"), Fraction("0.0572653"))
assert (branch.norm_lower, branch.norm_upper) == (Fraction("2.209"), Fraction("2.301"))
