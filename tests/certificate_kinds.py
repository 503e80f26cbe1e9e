"""One small, true certificate of each kind, proved once in a test run."""

import json
from functools import cache

from capssim.inputs.config import request_from_mapping
from capssim.kernel.certificate import verify
from capssim.kernel.certificate_json import format_certificate, parse_certificate
from capssim.search.prover import prove_request

HEAT = {"equation": "heat", "d": 2, "p": 3, "epsilon": -1}
TRAPPED = {"equation": "schrodinger", "d": 2, "epsilon": -1}
KINDS = {
    "radial": HEAT | {"n": 20, "inverse_n": 16},
    "even p": HEAT | {"d": 3, "p": 2, "n": 20, "inverse_n": 16},
    "fractional p": HEAT | {"p": "5/3", "epsilon": 1, "n": 16, "inverse_n": 16},
    "schrodinger": TRAPPED | {"omega": -2, "n": 14, "inverse_n": 12},
    "sign-changing": TRAPPED | {"omega": "-7/2", "zeros": 1, "n": 20, "inverse_n": 16},
    "d = 4": HEAT | {"d": 4, "p": 2, "n": 30, "inverse_n": 30},
    "odd": TRAPPED | {"d": 1, "p": 3, "omega": -2, "symmetry": "odd", "n": 14, "inverse_n": 12},
    "vortex": TRAPPED | {"omega": -3, "symmetry": {"vortex": 1}, "n": 16, "inverse_n": 12},
    "polar": TRAPPED | {"omega": "-9/4", "symmetry": "dipole", "n": 7, "inverse_n": 4},
    "spherical": TRAPPED | {"d": 3, "p": 3, "omega": "-11/4", "symmetry": {"axial": "odd"}, "n": 7, "inverse_n": 4},
    "burgers": {"equation": "burgers", "n": 12, "inverse_n": 30},
    "source": {"equation": "custom", "d": 2, "f": "u/4 - u^3 + exp(-r^2/4)", "n": 14, "inverse_n": 10},
    "paper": TRAPPED | {"omega": -2, "n": 30, "method": "paper"},
}


def prove(config):
    return prove_request(request_from_mapping(config))


@cache
def proof_of(kind):
    return prove(KINDS[kind])


@cache
def text_of(kind):
    return format_certificate(proof_of(kind).certificate)


def document_of(kind):
    """A copy that a test may change."""
    return json.loads(text_of(kind))


def verify_document(document):
    return verify(parse_certificate(json.dumps(document)))
