"""The reader takes the format of docs/certificate.md and nothing else, and the schema agrees with it."""

import json
import random
from collections import Counter
from pathlib import Path

import pytest
from certificate_kinds import (
    ABSENT,
    KINDS,
    SCHEMA,
    SECTIONS,
    changed,
    document_of,
    get,
    paths,
    proof_of,
    text_of,
    verify_document,
)
from jsonschema import Draft202012Validator

from capssim.kernel import limits
from capssim.kernel.errors import InvalidCertificate
from capssim.kernel.theorems.certificate_json import format_certificate, parse_certificate

VALIDATOR = Draft202012Validator(SCHEMA)
OPTIONAL = {("provenance",), ("problem", "zeros"), ("claims", "positive"), ("claims", "zeros"), ("claims", "eta")}
OPTIONAL |= {("bounds", name) for name in ("Z2", "Z3", "Z5/3")}  # for the reader; `verify` wants them
SHAPES = ["fractional p", "vortex", "spherical", "azimuthal", "burgers", "source"]


def shortened(document):
    """Two rows are enough for the form, and the schema's validator is slow."""
    if isinstance(part := document.get("approximation"), dict) and isinstance(part.get("coefficients"), list):
        del part["coefficients"][2:]
    return document


def assert_malformed(document, cause=None):
    with pytest.raises(InvalidCertificate, match=cause):
        parse_certificate(json.dumps(shortened(document)))
    assert not VALIDATOR.is_valid(document), document


def test_the_schema_is_a_schema_with_the_kernels_limits():
    Draft202012Validator.check_schema(SCHEMA)
    problem, settings = (SECTIONS[name]["properties"] for name in ("problem", "settings"))
    approximation = SCHEMA["$defs"]["component"]["properties"]
    assert problem["d"]["maximum"] == limits.MAX_DIMENSION
    assert problem["zeros"]["maximum"] == limits.MAX_ZEROS
    assert SCHEMA["$defs"]["text"]["maxLength"] == limits.MAX_FORMULA_LENGTH
    assert approximation["power"]["maximum"] == limits.MAX_POWER
    assert approximation["coefficients"]["maxItems"] == limits.MAX_MODES
    assert settings["inverse_n"]["maximum"] == limits.MAX_INVERSE_N
    assert settings["precision"]["minimum"] == limits.MIN_PANEL_PRECISION
    assert settings["precision"]["maximum"] == limits.MAX_PRECISION
    assert SCHEMA["$defs"]["number"]["maxLength"] == limits.MAX_DIGITS
    assert SCHEMA["$defs"]["frequency"]["maximum"] == limits.MAX_FREQUENCY


@pytest.mark.parametrize("kind", KINDS)
def test_a_certificate_fits_the_schema_and_reads_back_exactly(kind):
    VALIDATOR.validate(document_of(kind))
    certificate = parse_certificate(text_of(kind))
    assert certificate == proof_of(kind).certificate
    assert format_certificate(certificate) == text_of(kind)
    assert parse_certificate(json.dumps(document_of(kind), indent=3, sort_keys=True)) == certificate


@pytest.mark.parametrize("kind", SHAPES)
def test_a_missing_field(kind):
    for path in paths(document_of(kind)):
        if path in OPTIONAL:
            document = shortened(changed(kind, {path: ABSENT}))
            assert VALIDATOR.is_valid(document) and parse_certificate(json.dumps(document))
        elif path == ("problem", "symmetry", "x3"):  # the schema does not tie a class to its dimension
            with pytest.raises(InvalidCertificate, match="symmetry: for d = 3"):
                parse_certificate(json.dumps(changed(kind, {path: ABSENT})))
        elif path != ("approximation", "coefficients", 0):
            assert_malformed(changed(kind, {path: ABSENT}), "lacks the field|needs|format|one class|must be \\[l")


@pytest.mark.parametrize("kind", SHAPES)
def test_an_unknown_field(kind):
    document = document_of(kind)
    for path in [(), *paths(document)]:
        if isinstance(get(document, path), dict) and path != ("provenance",):
            assert_malformed(changed(kind, {(*path, "extra"): "1"}), "unknown field 'extra'")


@pytest.mark.parametrize("kind", SHAPES)
def test_a_field_of_another_type(kind):
    document = document_of(kind)
    for path in paths(document):
        for value in (None, True, 1, 1.5, "1", [], {}):
            if type(value) is not type(get(document, path)):
                assert_malformed(changed(kind, {path: value}), "must be|format|symmetry")


@pytest.mark.parametrize(
    "text", ["nan", "NaN", "inf", "-inf", "", " 1", "+1", "1.", ".5", "1E5", "1/0", "1/-2", "1.5/2", "0x10", "1_0", "١"]
)
def test_a_number_in_another_spelling(text):
    for path in ("bounds.Y", "delta.max", "norm.upper", "problem.omega", ("approximation", "coefficients", 0, 3)):
        assert_malformed(changed("schrodinger", {path: text}), "is not a number")


@pytest.mark.parametrize("name", ["Z", "z2", "Z02", "Z1/1", "Z4/2", "Z1/0", "Z2.0", "Z-1", "Z2\n", "Y2"])
def test_a_bound_has_one_name(name):
    with pytest.raises(InvalidCertificate, match="unknown field|is not a number"):
        parse_certificate(json.dumps(changed("radial", {("bounds", name): "1"})))


@pytest.mark.parametrize(
    "symmetry",
    ["dipole", "axial", {}, {"x3": "odd"}, {"vortex": 1, "dihedral": 1}, {"vortex": 1, "x3": "odd"}]
    + [{"axial": "odd", "x3": "odd"}, {"axial": "up"}, {"vortex": -1}],
    ids=str,
)
def test_a_symmetry_that_names_no_class(symmetry):
    for kind in ("vortex", "spherical"):
        assert_malformed(changed(kind, {"problem.symmetry": symmetry}), "symmetry")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"Y":', '"Y": "1e-99", "Y":', "'Y' is repeated"),
        ('"Y":', '"\\u0059": "1e-99", "Y":', "'Y' is repeated"),
        ('"claims":', '"claims": {}, "claims":', "'claims' is repeated"),
        ('"d": 2', '"d": 2.0', "must be an integer"),
        ('"d": 2', '"d": NaN', "NaN is not a number"),
        ('"d": 2', '"d": -Infinity', "Infinity is not a number"),
        ("]}\n}\n", "]}\n}\n{}", "not complete JSON"),
    ],
)
def test_what_only_the_text_shows(old, new, cause):
    assert old in text_of("radial")
    with pytest.raises(InvalidCertificate, match=cause):
        parse_certificate(text_of("radial").replace(old, new))


def test_a_file_cut_anywhere():
    text = text_of("schrodinger").rstrip()
    for end in range(len(text)):
        with pytest.raises(InvalidCertificate, match="not complete JSON"):
            parse_certificate(text[:end])


@pytest.mark.parametrize("text", ["[]", "null", "3", '"capssim-certificate/1"'])
def test_json_that_is_no_object(text):
    with pytest.raises(InvalidCertificate, match="must be an object"):
        parse_certificate(text)


def test_random_edits_are_read_faithfully_or_refused():
    rng, outcomes = random.Random(1), Counter()
    texts = [json.dumps(shortened(document_of(kind))) for kind in KINDS]
    scraps = [*'{}[]",:-+./e019 \\\n\0é\ud800', "null", "true", "1e999", "NaN", '"Z2"', "9" * 5000, "\\ud800", "[" * 20]
    for _ in range(5000):
        text = rng.choice(texts)
        for _ in range(rng.randint(1, 2)):
            start, source = rng.randrange(len(text)), rng.randrange(len(text))
            insert = rng.choice(["", rng.choice(scraps), text[source : source + rng.randrange(30)]])
            text = text[:start] + insert + text[start + rng.choice([0, 1, 1, 8]) :]
        try:
            certificate = parse_certificate(text)
        except InvalidCertificate as refusal:
            assert 0 < len(str(refusal).encode()) < 400
            outcomes["refused"] += 1
        else:
            assert parse_certificate(format_certificate(certificate)) == certificate
            outcomes["read"] += 1
    assert min(outcomes["read"], outcomes["refused"]) > 200


def test_the_specification_has_a_true_example_and_names_every_field():
    page = (Path(__file__).parents[3] / "docs" / "certificate.md").read_text(encoding="utf-8")
    example = json.loads(page.split("```json")[1].split("```")[0])
    assert verify_document(example).bounds.z1 < 1
    for section, schema in SECTIONS.items():
        assert f"`{section}" in page
        for name in schema.get("properties", ()):
            assert f"`{section}.{name}`" in page or f"`.{name}`" in page
