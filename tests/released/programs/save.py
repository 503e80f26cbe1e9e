import json
from pathlib import Path

import capssim

for name in ("point.json", "system.json", "branch.json"):
    certificate = capssim.load(name)
    assert capssim.save(certificate, "copy.json") is None
    capssim.save(certificate=certificate, path=Path("copy.json"))
    assert json.loads(Path("copy.json").read_bytes()) == json.loads(Path(name).read_bytes())
    assert capssim.load("copy.json") == certificate
