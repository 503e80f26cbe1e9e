from pathlib import Path

import capssim
from capssim.inputs.config import load_config

for name in ("point", "system", "branch"):
    request = load_config(Path(f"{name}.yaml"))
    assert (request.name, request.problem) == (name, capssim.load(f"{name}.json").problem)
    assert (request.problem.branch is None) == (name != "branch")

request = load_config(path=Path("point.yaml"))
assert (request.n, request.delta, request.method, request.profile, request.guess) == (30, None, "sharp", None, None)
