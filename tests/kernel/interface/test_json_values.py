"""Each reader beside the nearest value that it refuses, and whole certificates that need no proof."""

import json
from dataclasses import replace
from fractions import Fraction as F

import pytest
from support import approximation, claimed, custom

from capssim.kernel import limits
from capssim.kernel.errors import BadInput, InvalidCertificate
from capssim.kernel.interface.json_values import integer, list_of, load_json, number, object_with, text, true
from capssim.kernel.spectral.estimates import Bounds
from capssim.kernel.spectral.settings import Settings
from capssim.kernel.theorems.certificate import Claims
from capssim.kernel.theorems.certificate_json import format_certificate, parse_certificate


def up_to_two(value, where):
    return list_of(number, 2)(value, where)


def with_a_and_perhaps_b(value, where):
    return object_with(value, where, ["a"], ["b"])


@pytest.mark.parametrize(
    ("reader", "accepted", "meaning", "refused"),
    [
        (integer, 1, 1, [True, 1.0, "1"]),
        (text, "1", "1", [1, None]),
        (number, "-1/3", F(-1, 3), [1, "pi"]),
        (true, True, True, [False, 1]),
        (up_to_two, ["1"], (1,), [[], "1", [1]]),
        (up_to_two, ["1", "2"], (1, 2), [["1"] * 3]),
        (with_a_and_perhaps_b, {"a": 1}, {"a": 1}, [{"b": 1}, ["a"]]),
        (with_a_and_perhaps_b, {"a": 1, "b": 2}, {"a": 1, "b": 2}, [{"a": 1, "c": 2}]),
    ],
)
def test_readers(reader, accepted, meaning, refused):
    assert reader(accepted, "here") == meaning
    for value in refused:
        with pytest.raises(BadInput, match="here"):
            reader(value, "here")


@pytest.mark.parametrize("source", ['{"a": 1, "a": 1}', "NaN", "[1", "[" * 17 + "]" * 17])
def test_what_is_not_strict_json(source):
    with pytest.raises(BadInput):
        load_json(source)


def test_brackets_count_only_outside_strings_and_while_open():
    value = ["[" * 20, *[[]] * 20]
    assert load_json(json.dumps(value)) == value


def plain():
    certificate = claimed(custom("u^3", zeros=0), approximation({1: F(1, 3), 0: 2}, F(3, 2), 3), F(1, 8))
    bounds = Bounds(F(1), F(2), {F(5, 3): F(3), F(2): F(4)})
    ends = {"delta_max": F(1, 4), "norm_lower": F(5), "norm_upper": F(6)}
    return replace(certificate, bounds=bounds, claims=Claims(positive=True, zeros=0, eta=F(1, 2)), **ends)


def general():
    """With as many constants and weights as a problem can have."""
    many = tuple(F(k + 1, 3) for k in range(2 * limits.MAX_CONSTANTS))
    return replace(
        plain(),
        approximation=replace(approximation({(3, -2, 1): 4}), further=(plain().approximation,), constants=many),
        settings=Settings(3, 64, "panels", many, 2, 5),
        bounds=Bounds(F(1), F(2), {}, (F(3), F(4))),
        claims=Claims(nonzero_components=("u", "v"), positive_components=("v",)),
    )


@pytest.mark.parametrize(("make", "version"), [(plain, "1"), (general, "2")])
def test_every_field_comes_back_in_its_place(make, version):
    written = format_certificate(replace(make(), provenance={"by": "hand"}))
    document, read = json.loads(written), parse_certificate(written)
    assert (read, read.provenance, document["format"][-1]) == (make(), {"by": "hand"}, version)
    assert (document["delta"], document["norm"]) == ({"min": "0.125", "max": "0.25"}, {"lower": "5", "upper": "6"})


@pytest.mark.parametrize(
    ("make", "old", "new", "cause"),
    [
        (plain, "certificate/1", "certificate/99", "its format is"),
        (plain, '"provenance"', '"origin"', "unknown field 'origin'"),
        (plain, '"sharp"', '"panels"', "its method is none"),
        (plain, "u^3", "sin(u)", "its problem is none"),
        (plain, '"Y"', '"X"', "lacks the field 'Y'"),
        (plain, '"Z2"', '"Z4/2"', "unknown field"),
        (plain, '"Z2"', '"X2"', "unknown field"),
        (plain, '"eta"', '"positive_components": ["u"], "eta"', "unknown field"),
        (plain, '"scale"', '"constants": ["1"], "scale"', "unknown field"),
        (plain, "[0, 0, 1,", "[0, 0, 1, 1,", "must be"),
        (general, '"weights": [', '"weights": ["1", ', "entries"),
        (general, '"constants": [', '"constants": ["1", ', "entries"),
    ],
)
def test_what_a_format_cannot_hold(make, old, new, cause):
    written = format_certificate(make())
    assert written.count(old) == 1
    with pytest.raises(InvalidCertificate, match=cause):
        parse_certificate(written.replace(old, new))
