"""A problem that cannot work is refused with its cause, and nothing is written."""

from pathlib import Path

import pytest
from cli.harness import run

PLANE = "equation: custom; d: 2; "
REFUSED = [
    (PLANE + "f: u/2 + log(u)", ["log(", "not"]),
    (PLANE + "f: u/2 + 1/u", ["1/u", "not defined"]),
    (PLANE + "f: u/2 + sqrt(u)", ["sqrt(u)"]),
    (PLANE + "f: u/2 + u^3/(1 - r)", ["u^3"]),
    (PLANE + "f: u/2 + u^3/(u - exp(-z))", ["u^3/"]),
    (PLANE + "f: u^3 + r^2 u", ["r^2 u"]),
    (PLANE + "f: exp(u)", ["exp(u)", "weight"]),
    (PLANE + "f: sigm u^3; parameters: {sigma: 1}", ["'sigm'", "did you mean sigma"]),
    (PLANE + "f: a u + u^3; unknowns: {a: 0}", ["0 constraint(s) and 1 unknown(s)"]),
    (PLANE + "f: u/2 + u^3; constraints: [u(0) = 1]", ["1 constraint(s) and 0 unknown(s)"]),
    (PLANE + "f: u^3; parameters: {r: 1}", ["r is reserved"]),
    (PLANE + "f: {u: v^2, v: u^2}; parameters: {v: 1}", ["v is used twice"]),
    (PLANE + "f: a u^3; parameters: {a: 1, a: 2}", ["'a' is repeated"]),
    (PLANE + "f: u^3; mu: 1", ["gross_pitaevskii"]),
    (PLANE + "f: u/2 + u^2; symmetry: dipole", ["u^2", "does not preserve"]),
    (PLANE + "f: u/2 + u^3 + u u_x2; symmetry: {dihedral: 1}", ["u u_x2", "does not preserve"]),
    ("equation: custom; d: 1; f: {u: u v, v: u^2}; symmetry: {v: odd}", ["u v", "class of u"]),
    (PLANE + "f: u/2 + u^3 + u_x1^3; symmetry: {dihedral: 1}", ["u_x1^3", "gradient"]),
    (PLANE + "f: 2 sin(u); symmetry: dipole", ["sin(u)", "polynomial"]),
    (PLANE + "f: u^3 + x1 exp(-z); symmetry: none; n: 1000", ["modes", "limit"]),
    (PLANE + "f: 2u - exp(2z/2) u^3; symmetry: none; guess: dipole", ["isolated", "dipole"]),
    ("equation: gross_pitaevskii; d: 3; beta: -8", ["collapse"]),
]


@pytest.mark.parametrize(("keys", "words"), REFUSED, ids=[keys for keys, _ in REFUSED])
def test_the_message_names_the_cause_and_nothing_is_written(keys, words):
    Path("case.yaml").write_text(keys.replace("; ", "\n"))
    result = run("prove", "case.yaml", "--jobs", 1)
    message = result.stderr.splitlines()[-1]
    assert result.exit_code in (1, 2) and result.stdout == "" and list(Path().iterdir()) == [Path("case.yaml")]
    assert [word for word in words if word not in message] == [], message
