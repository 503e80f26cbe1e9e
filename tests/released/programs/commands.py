"""A script that reads the commands' JSON and CSV."""

import csv
import json

from click.testing import CliRunner

from capssim.cli import main

SUMMARY = {"problem", "equation", "delta", "norm", "claims", "bounds"}
RESULT = SUMMARY | {"input", "status", "seconds", "certificate"}
BRANCH = {"complete", "along", "from", "to", "segments", "folds", "no_other_folds"}
ENDS = {"lower", "upper"}


def output(command, status=0):
    result = CliRunner().invoke(main, command.split())
    assert result.exit_code == status, result.output
    return result.stdout


def fields(command, status=0):
    return json.loads(output(f"{command} --json", status))


(proved,) = fields("prove system.yaml --jobs 1 --out mine.json")
assert proved.keys() >= RESULT and (proved["status"], proved["certificate"]) == ("proved", "mine.json")
assert proved["delta"].keys() >= {"min", "max"} and proved["norm"].keys() >= ENDS
assert proved["bounds"].keys() >= {"Y", "Z1", "Zmin", "Zmax"} and proved["quantities"]["v(0)"].keys() >= ENDS
assert proved["claims"]["nonzero_components"] == proved["claims"]["positive_components"] == ["u", "v"]

branch, missing = fields("verify branch.json missing.json -j 1", status=2)
assert branch.keys() >= RESULT | BRANCH and branch["bounds"].keys() >= {"Y", "Z1", "Zmin", "Zmax"}
assert [branch[key] for key in ("status", "along", "from", "to", "segments")] == ["valid", "omega", "-9/4", "-23/10", 1]
assert (branch["complete"], branch["folds"], branch["no_other_folds"]) == (True, [], True)
assert missing["status"] == "bad input" and missing.keys() >= {"input", "seconds", "error"}

shown = fields("show branch.json --no-verify")
assert shown.keys() >= SUMMARY | BRANCH and shown["verified"] is False
shown = fields("show mixture.json")
assert shown["verified"] and shown["quantities"].keys() >= {"a(0)", "b(0)", "mu_a", "mu_b", "energy", "rms"}
assert r"\end{document}" in output("show point.json --latex --standalone --no-verify")

values = fields("eval system.json --at 0")
assert values.keys() >= ENDS and abs(float(values["components"]["v"]["lower"]) - 0.5) < 1e-12
assert [own["of"] for own in fields("eval system.json --of integral(u) --of v(0)")] == ["integral(u)", "v(0)"]
(passage,) = fields("eval branch.json --where omega=-2.27 --at 0")
assert passage.keys() >= ENDS

indices = fields("spectrum branch.json")
(stretch,) = indices["stretches"]
assert indices["operator"] and (stretch["morse_index"], stretch["throughout"]) == (0, True)
assert all(stretch[key].keys() >= ENDS for key in ("from", "to", "at"))

header, *rows = csv.reader(output("export system.json --grid --points 3 --extent 2").splitlines())
assert header == ["x", "u_lower", "u_upper", "v_lower", "v_upper"] and [row[0] for row in rows] == ["-2", "0", "2"]
assert output("export system.json --grid --points 2 --component v").splitlines()[0] == "x,lower,upper"
output("export branch.json", status=2)
assert all(example.keys() >= {"name", "title"} for example in fields("example"))
