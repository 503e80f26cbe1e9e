from pathlib import Path

import capssim

stages = []
point = capssim.verify("point.json", cross_check=True, progress=lambda stage, detail: stages.append(stage))
assert isinstance(point, capssim.Certificate) and "bounds" in stages
assert capssim.verify(certificate=point) == point

system = capssim.verify(Path("system.json"), True)
assert list(system.claims.nonzero_components) == ["u", "v"] and system.delta_min < 1e-18

branch = capssim.verify(capssim.load("branch.json"))
assert isinstance(branch, capssim.BranchCertificate) and branch.complete and branch.delta_min < 1e-9
