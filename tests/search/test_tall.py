"""Tall profiles from the config to the certificate, and forgeries of the settings that they bring."""

import json
from dataclasses import replace
from functools import cache

import jsonschema
import pytest
from certificate_kinds import SCHEMA, verify_document
from shooting import disagreement
from support import approximation

from capssim.inputs.config import request_from_mapping
from capssim.kernel.bounds.admissible import check_curve
from capssim.kernel.bounds.estimates import estimate
from capssim.kernel.errors import BadInput, InvalidCertificate
from capssim.kernel.statement.curve import Curve
from capssim.kernel.statement.settings import Settings
from capssim.kernel.theorems.certificate_json import format_certificate
from capssim.search.prover import prove_request

HEAT = {"equation": "heat", "p": 3, "epsilon": -1}
CONFIGS = {
    "inverse_reach": HEAT | {"d": 3, "zeros": 1, "delta": "1e-5"},
    "inverse_l": HEAT | {"d": 3, "symmetry": {"axial": "odd"}, "delta": "1e-4"},
}
ABSENT = object()


@cache
def proof(key):
    return prove_request(request_from_mapping(CONFIGS[key])).certificate


def document(key, **changes):
    found = json.loads(format_certificate(proof(key)))
    found["settings"] = {name: x for name, x in (found["settings"] | changes).items() if x is not ABSENT}
    return found


@pytest.mark.parametrize("key", CONFIGS)
def test_the_search_chooses_it_and_the_certificate_verifies(key):
    assert key in document(key)["settings"]
    jsonschema.validate(document(key), SCHEMA)
    verify_document(document(key))


def test_the_radial_profile_follows_the_ode():
    assert proof("inverse_reach").claims.zeros == 1 and disagreement(proof("inverse_reach")) is None


@pytest.mark.parametrize(
    "key, changes, cause",
    [
        ("inverse_reach", {"inverse_reach": ABSENT}, "is below the recomputed"),
        ("inverse_reach", {"inverse_reach": 400}, "is below the recomputed"),
        ("inverse_reach", {"inverse_n": 3}, "is below the recomputed"),
        ("inverse_reach", {"inverse_reach": 3}, "above inverse_n"),
        ("inverse_reach", {"inverse_reach": 10**9}, "up to 40000"),
        ("inverse_reach", {"inverse_reach": "900"}, "inverse_reach"),
        ("inverse_reach", {"inverse_l": 9}, "with many harmonics"),
        ("inverse_l", {"inverse_l": 5}, "is below the recomputed"),
        ("inverse_l", {"inverse_l": 1}, "inverse_l from 2"),
        ("inverse_l", {"inverse_l": ABSENT}, "the limit is 6000"),
        ("inverse_l", {"inverse_reach": 900}, "with one harmonic"),
    ],
)
def test_a_forged_setting_is_refused(key, changes, cause):
    with pytest.raises(InvalidCertificate, match=cause):
        verify_document(document(key, **changes))


@pytest.mark.parametrize("key, symmetry", [("inverse_l", {"dihedral": 2}), ("inverse_reach", "radial")])
@pytest.mark.parametrize(
    "config",
    [
        {"f": "u^3 + |grad u|^2"},
        {"f": "u/3 + exp(-z)"},
        {"f": {"u": "v^2", "v": "u/3 + exp(-z)"}},
        {"f": "k u + u^3", "unknowns": {"k": 1}, "constraints": ["u(0) = 1"]},
    ],
    ids=["gradient", "linear", "system", "unknown"],
)
def test_what_is_not_derived_is_refused(key, symmetry, config):
    problem = request_from_mapping({"equation": "custom", "d": 2, "symmetry": symmetry} | config).problem
    u = approximation({0: 1})
    u = replace(u, further=(u,) * (len(problem.names) - 1), constants=(1,) * len(problem.system.unknowns))
    with pytest.raises(BadInput, match=f"{key} is for one solution of one equation"):
        estimate(problem, u, Settings(4, 20, "panels", **{key: 9}))


@pytest.mark.parametrize("key, symmetry", [("inverse_l", {"dihedral": 2}), ("inverse_reach", "radial")])
def test_a_curve_is_refused(key, symmetry):
    problem, u = request_from_mapping(HEAT | {"d": 2, "symmetry": symmetry}).problem, approximation({0: 1})
    with pytest.raises(BadInput, match=f"{key} is for one solution"):
        check_curve(problem, problem.system, Curve([u, u], (0, 1)), Settings(4, 20, "panels", **{key: 9}))


def test_a_degree_below_the_class_is_refused():
    problem = request_from_mapping(HEAT | {"d": 2, "symmetry": {"alternating": 4}}).problem
    with pytest.raises(BadInput, match="at least 4"):
        estimate(problem, approximation({(4, 0, 0): 1}), Settings(4, 20, "panels", inverse_l=3))
