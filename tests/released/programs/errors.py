import json
from pathlib import Path

import capssim


def raised(function, *arguments, **options):
    try:
        function(*arguments, **options)
    except Exception as error:
        return error
    raise AssertionError("nothing was raised")


def interrupt(stage, detail):
    raise LookupError("the caller's own")


for kind in (capssim.BadInput, capssim.NotProved, capssim.InvalidCertificate, capssim.NoVerdict):
    assert issubclass(kind, capssim.CapssimError)

assert isinstance(raised(capssim.prove, {"equation": "heat", "d": 2, "colour": 3}), capssim.BadInput)
assert isinstance(raised(capssim.load, "missing.json"), capssim.BadInput)
assert isinstance(raised(capssim.evaluate, "point.json"), capssim.BadInput)
assert isinstance(raised(capssim.evaluate, "branch.json", at=0), capssim.BadInput)
no_solution = {"equation": "schrodinger", "d": 2, "epsilon": -1, "omega": 1}
assert isinstance(raised(capssim.prove, no_solution), capssim.NotProved)
assert isinstance(raised(capssim.verify, "point.json", progress=interrupt), LookupError)

for name in ("point.json", "system.json", "branch.json"):
    forged = json.loads(Path(name).read_bytes())
    forged["delta"]["min"] = "1e-40"
    Path("forged.json").write_text(json.dumps(forged))
    assert isinstance(raised(capssim.verify, "forged.json"), capssim.InvalidCertificate)
