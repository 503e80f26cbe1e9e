"""Tall profiles from the config to the certificate, and forgeries of the settings that they bring."""

import json
from functools import cache

import jsonschema
import pytest
from certificate_kinds import SCHEMA, verify_document
from ode_oracle import disagreement

from capssim.inputs.config import request_from_mapping
from capssim.kernel.errors import InvalidCertificate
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
