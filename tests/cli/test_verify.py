import json
import os
from pathlib import Path

import pytest
from cli.harness import run, write_certificate, write_forgery

from capssim.kernel.limits import MAX_CERTIFICATE_BYTES


def test_a_valid_certificate_shows_which_problem_it_proves():
    result = run("verify", write_certificate("heat", "misnamed.json"))
    assert result.exit_code == 0
    assert "valid" in result.stdout and "heat d=2 p=3 ε=−1 radial" in result.stdout


def test_each_of_many_gets_its_own_verdict():
    paths = [write_forgery("radial"), write_certificate("radial")]
    assert run("verify", *paths).exit_code == 1
    result = run("verify", *paths, "absent.json", "--json")
    assert result.exit_code == 2
    forged, good, absent = json.loads(result.stdout)
    assert (forged["status"], good["status"], absent["status"]) == ("not valid", "valid", "bad input")
    assert "forged.json: not valid" in forged["error"] and "delta" not in forged


def test_cross_check_says_what_overlapped():
    (fields,) = json.loads(run("verify", write_certificate("radial"), "--cross-check", "--json").stdout)
    assert fields["status"] == "valid" and fields["cross_check"]
    assert fields["cross_check"][0] in run("verify", "radial.json", "--cross-check").stdout


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_byte_order_mark_is_tolerated(encoding):
    path = Path(write_certificate("radial"))
    path.write_text(path.read_text(), encoding=encoding)
    assert run("verify", path).exit_code == 0


@pytest.mark.parametrize("data", [b"", b"{", b"[]", b'{"format": "\xff\xfe"}', b"\0" * 7])
def test_a_malformed_file_is_not_valid(data):
    Path("a.json").write_bytes(data)
    result = run("verify", "a.json")
    assert (result.exit_code, result.stdout) == (1, "")
    assert "a.json: not valid" in result.stderr


def test_a_huge_file_is_refused_unread():
    with open("a.json", "wb") as file:
        file.truncate(1000 * MAX_CERTIFICATE_BYTES)
    result = run("verify", "a.json")
    assert result.exit_code == 1 and "larger than the limit" in result.stderr


@pytest.mark.parametrize("make", [os.mkdir, os.mkfifo, lambda name: None])
def test_what_cannot_be_read_is_bad_input(make):
    make("a.json")
    result = run("verify", "a.json")
    assert result.exit_code == 2 and "a.json" in result.stderr


@pytest.mark.parametrize(
    "command", [["verify"], ["eval", "--at", "0"], ["spectrum"], ["show"], ["show", "--latex"], ["export", "--grid"]]
)
def test_no_command_reports_on_a_forgery(command):
    result = run(*command, write_forgery("radial"))
    assert (result.exit_code, result.stdout) == (1, "")
    assert "forged.json: not valid" in result.stderr
