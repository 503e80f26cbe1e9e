import csv
from pathlib import Path

import capssim

scan = {"equation": "schrodinger", "d": 2, "epsilon": -1, "omega": [-2, 1], "n": 14}
proved, refused = capssim.sweep(scan, out="scan", of=["integral(u^2)"])
assert (proved.value, proved.error, proved.certificate.problem.omega) == (-2, None, -2)
lower, upper = proved.quantities["integral(u^2)"]
assert 13.70 < lower < upper < 13.72
assert (refused.value, refused.certificate, refused.quantities) == (1, None, {})
assert isinstance(refused.error, capssim.NotProved)

first, second = csv.DictReader(Path("scan/summary.csv").read_text(encoding="utf-8").splitlines())
released = "omega status delta_min delta_max norm_lower norm_upper positive zeros eta certificate approx_value seconds"
assert {*released.split(), "reason", "integral(u^2)_lower", "integral(u^2)_upper"} <= first.keys()
assert (first["status"], first["positive"], second["status"]) == ("proved", "true", "not proved")
assert capssim.load(Path("scan") / first["certificate"]) == proved.certificate and Path("scan/diagram.png").exists()
