"""The route of docs/trust.md, for one who relies on the kernel alone."""

from dataclasses import replace
from pathlib import Path

from capssim.kernel.errors import InvalidCertificate
from capssim.kernel.theorems.branch import verify_branch
from capssim.kernel.theorems.branch_json import parse_any
from capssim.kernel.theorems.certificate import verify

point, system, branch = (parse_any(Path(f"{name}.json").read_text("utf-8")) for name in ("point", "system", "branch"))
for certificate in (point, system):
    estimates = verify(certificate)
    assert 0 < estimates.bounds.y <= certificate.bounds.y and 0 < estimates.bounds.z1 <= certificate.bounds.z1
    assert estimates.details["A"] >= 1 and estimates.variation(certificate.delta_max) < 1

(parts,) = verify_branch(branch)
assert parts.keys() >= {"A", "Z11", "Z12", "Z21", "Z22", "truncation"}

for check, certificate in ((verify, point), (verify, system), (verify_branch, branch)):
    try:
        check(replace(certificate, delta_min=certificate.delta_min / 1000))
    except InvalidCertificate:
        continue
    raise AssertionError("a false certificate was accepted")
