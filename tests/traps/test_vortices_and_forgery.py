"""The discs around vortices, and certificates in which a field of format 3 is forged."""

import json
from dataclasses import replace
from fractions import Fraction as F
from importlib.resources import files

import jsonschema
import numpy as np
import pytest
from support import approximation, is_sharp
from trap_cases import BEAM, OVAL, TRIANGLE, TURNING_OVAL, Box, component_values, proof, request, user_values

from capssim.kernel.arithmetic.balls import working_precision
from capssim.kernel.errors import InvalidCertificate
from capssim.kernel.interface.claims import Disc
from capssim.kernel.spectral.vortices import Winding, curvature_bound
from capssim.kernel.theorems.certificate import verify
from capssim.kernel.theorems.certificate_json import format_certificate, parse_certificate

PLANE = "d: 2, beta: 1, symmetry: {lattice: 1, winding: 0}"
SPACE = "d: 3, beta: 0, symmetry: {dihedral: 2, x3: even}"
SCHEMA = jsonschema.Draft202012Validator(json.loads((files("capssim") / "schemas/certificate.schema.json").read_text()))


def complex_state(cosines, sines, scale=1):
    return replace(approximation(cosines, scale), further=(approximation(sines, scale),))


@pytest.mark.parametrize("m", [0, 3, 12])
def test_the_curvature_bound_beside_the_second_derivative(m):
    u, box = approximation({m: 1}, 9), Box(2, 256, 4)
    second = box.derivative(box.derivative(component_values(u.coefficients, u.scale, box.x), 0), 0)
    with working_precision():
        assert is_sharp(curvature_bound(u), np.abs(second).max(), 14)


def test_a_disc_must_outgrow_the_error_and_hold_the_zero():
    """χ̄ = √2·(x₁ + ix₂) near 0, and the solution is within 1.283·δ of it."""
    problem, u = request(PLANE).problem, complex_state({(1, 0, 0): 1}, {(1, -1, 0): 1})
    radius = F(1, 10**4)
    assert Winding(problem, u, radius / 2).winds_once(Disc(F(0), F(0), radius))
    assert not Winding(problem, u, radius * F(111, 100)).winds_once(Disc(F(0), F(0), radius))
    assert not Winding(problem, u, F(0)).winds_once(Disc(radius * F(101, 100), F(0), radius))
    reversed_flow = complex_state({(1, 0, 0): 1}, {(1, -1, 0): -1})
    assert not Winding(problem, reversed_flow, F(0)).winds_once(Disc(F(0), F(0), radius))


def test_a_disc_around_two_vortices_is_refused():
    """χ̄ is a multiple of w² + w/10, with w = x₁ + ix₂. Its three samples look like those of one vortex."""
    u = complex_state(
        {(1, 0, 0): F(1, 10), (2, 0, 0): F(1414, 1000)}, {(1, -1, 0): F(1, 10), (2, -1, 0): F(1414, 1000)}
    )
    winding = Winding(request(PLANE).problem, u, F(0))
    assert winding.winds_once(Disc(F(0), F(0), F(1, 10**4))) and not winding.winds_once(Disc(F(0), F(0), F(1, 5)))


@pytest.mark.parametrize("keys", [TURNING_OVAL, TRIANGLE])
def test_the_phase_turns_once_along_each_circle(keys):
    certificate, circle = proof(keys).certificate, np.exp(2j * np.pi * np.arange(17) / 16)
    assert len(certificate.claims.vortices) == len(request(keys).vortices)
    for x, y, radius in certificate.claims.vortices:
        points = complex(x, y) + float(radius) * circle
        values = user_values(certificate.problem, certificate.approximation.components, [points.real, points.imag])
        assert np.angle(values[1:] / values[:-1]).sum() == pytest.approx(2 * np.pi)


def document_of(keys):
    return json.loads(format_certificate(proof(keys).certificate))


def verified(document):
    return verify(parse_certificate(json.dumps(document)))


@pytest.mark.parametrize("keys", [OVAL, TURNING_OVAL, BEAM, SPACE, "d: 2, beta: 10, trap: [1, 1]"])
def test_what_is_new_needs_format_3(keys):
    document = document_of(keys)
    assert document["format"] == "capssim-certificate/3" and verified(document) and SCHEMA.is_valid(document)
    for older in ("capssim-certificate/1", "capssim-certificate/2"):
        with pytest.raises(InvalidCertificate, match="unknown field|is none that"):
            verified(document | {"format": older})
        assert keys == BEAM or not SCHEMA.is_valid(document | {"format": older})


def test_discs_alone_need_format_3():
    document = document_of("d: 2, beta: 5, vortices: [[0, 0]]")
    assert document["problem"]["symmetry"] == {"vortex": 1} and verified(document)
    with pytest.raises(InvalidCertificate, match="unknown field"):
        verified(document | {"format": "capssim-certificate/2"})


def disc(x1="0", x2="0", radius="1e-5"):
    return {"x1": x1, "x2": x2, "radius": radius}


@pytest.mark.parametrize(
    ("keys", "section", "key", "value", "cause"),
    [
        (OVAL, "problem", "trap", ["1", "1.7321"], "bounds.Y"),
        (OVAL, "problem", "trap", ["sqrt(3)", "1"], "bounds.Y"),
        (OVAL, "problem", "trap", None, "bounds.Y"),
        (OVAL, "problem", "trap", ["1", "-sqrt(3)"], "expected frequencies"),
        (OVAL, "problem", "trap", ["0"], "no trap"),
        (OVAL, "problem", "trap", ["1", "1", "1"], "expected 2 frequencies"),
        (OVAL, "problem", "trap", ["1", "mu"], "unknown name"),
        (OVAL, "problem", "rotation", "1/2", "ψ is complex"),
        (OVAL, "problem", "symmetry", {"dihedral": 4}, "ω1 = ω2"),
        (OVAL, "problem", "symmetry", {"dihedral": 2, "winding": 0}, "lattice"),
        (OVAL, "claims", "vortices", [disc()], "belongs to a planar"),
        (OVAL, "claims", "positive", True, "positive"),
        (OVAL, "settings", "inverse_l", 4, "inverse_l is for"),
        (TURNING_OVAL, "problem", "rotation", "0.60001", "bounds.Y"),
        (TURNING_OVAL, "problem", "rotation", "-0.6", "bounds.Y"),
        (TURNING_OVAL, "problem", "rotation", None, "bounds.Y"),
        (TURNING_OVAL, "problem", "rotation", "1", "centrifugal"),
        (TURNING_OVAL, "problem", "symmetry", {"lattice": 2, "winding": 0}, "lies outside"),
        (TURNING_OVAL, "problem", "symmetry", {"lattice": 2, "winding": 3}, "0 ≤ l < k"),
        (TURNING_OVAL, "problem", "symmetry", {"lattice": 4, "winding": 1}, "ω1 = ω2"),
        (TURNING_OVAL, "claims", "vortices", [disc(x1="1/2")], "winding number"),
        (TURNING_OVAL, "claims", "vortices", [disc(radius="1e-9")], "winding number"),
        (TURNING_OVAL, "claims", "vortices", [disc(radius="-1e-5")], "positive radius"),
        (TURNING_OVAL, "claims", "vortices", [disc(), disc(x1="1e-7")], "not disjoint"),
        (TURNING_OVAL, "claims", "nonzero_components", ["psi_im"], "belongs to a system"),
        (TRIANGLE, "problem", "symmetry", {"lattice": 3, "winding": 1}, "lies outside"),
        (BEAM, "problem", "potential", "exp(-(x1 - 1.0001)^2 - x2^2)", "bounds.Y"),
    ],
)
def test_a_forged_field_is_refused(keys, section, key, value, cause):
    document = document_of(keys)
    document[section] = {name: x for name, x in (document[section] | {key: value}).items() if x is not None}
    with pytest.raises(InvalidCertificate, match=cause):
        verified(document)


def test_the_parts_of_a_lattice_are_tied_exactly():
    document = document_of(TRIANGLE)
    document["problem"]["symmetry"] = {"lattice": 3, "winding": 1}
    document["approximation"] |= {"coefficients": [[1, 0, 0, "1"]]}
    (sines,) = document["approximation"]["further"]
    for change, cause in [({"coefficients": [[1, -1, 0, "-1"]]}, "outside the class"), ({"scale": "77"}, "same scale")]:
        sines |= change
        with pytest.raises(InvalidCertificate, match=cause):
            verified(document)
