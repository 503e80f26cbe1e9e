"""The command as a process: signals, pipes, encodings and terminals."""

import os
import pty
import signal
from contextlib import suppress
from pathlib import Path

import pytest
from cli.harness import CONFIGS, IMPOSSIBLE, LONG, run, start, write_certificate, write_config

import capssim
from capssim.kernel.arithmetic.exact import decimal_text
from capssim.kernel.stages import STAGES


def finish(process):
    """Every worker inherits the pipes, so they close only when no orphan is left."""
    output, errors = process.communicate(timeout=60)
    assert b"Traceback" not in (errors or b"") and b"Exception ignored" not in (errors or b"")
    return process.returncode, output, errors


def start_long_proofs(*flags):
    process = start("prove", write_config("a.yaml", LONG), write_config("b.yaml", LONG), "--out", ".", *flags)
    assert any(STAGES["solve"].encode() in line for line in iter(process.stderr.readline, b""))
    return process


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_ctrl_c_exits_130_and_keeps_the_old_certificate(jobs):
    before = Path(write_certificate("radial", "a.json")).read_bytes()
    process = start_long_proofs("--jobs", jobs)
    os.killpg(process.pid, signal.SIGINT)
    status, output, errors = finish(process)
    assert (status, output) == (130, b"") and b"interrupted" in errors
    assert Path("a.json").read_bytes() == before
    assert sorted(path.name for path in Path().iterdir()) == ["a.json", "a.yaml", "b.yaml"]
    with pytest.raises(ProcessLookupError):
        os.killpg(process.pid, 0)


def test_workers_do_not_outlive_a_killed_parent():
    process = start_long_proofs("--jobs", "2")
    process.kill()
    assert finish(process)[0] == -signal.SIGKILL
    assert not list(Path().glob("*.json"))


@pytest.fixture
def closed_pipe():
    reader, writer = os.pipe()
    os.close(reader)
    yield writer
    os.close(writer)


def test_a_closed_output_pipe_ends_quietly(closed_pipe):
    assert finish(start("export", write_certificate("radial"), stdout=closed_pipe)) == (141, None, b"")


def test_a_proof_goes_on_when_nobody_reads_its_progress(closed_pipe):
    status, output, _ = finish(start("prove", write_config("a.yaml", CONFIGS["radial"]), stderr=closed_pipe))
    assert status == 0 and output.startswith(b"Theorem")


@pytest.mark.parametrize("encoding", ["ascii", "cp1252"])
def test_a_narrow_legacy_terminal_gets_whole_numbers_and_readable_words(encoding):
    configs = write_config("ω日本.yaml", CONFIGS["radial"]), write_config("b.yaml", IMPOSSIBLE)
    status, output, errors = finish(
        start("prove", *configs, environment={"PYTHONIOENCODING": encoding, "COLUMNS": "20"})
    )
    header, _, row, *_ = output.decode(encoding).splitlines()
    assert status == 1 and b"b.yaml: not proved" in errors
    assert row[header.index("delta") :].startswith(decimal_text(capssim.load("proofs_out/ω日本.json").delta_min) + " ")


def test_control_characters_in_a_file_name_do_not_reach_the_terminal():
    result = run("verify", write_certificate("radial", "\x1b[2J\nx.json"), "\x1b[31m\u202e.json")
    assert r"\x1b[2J\nx.json" in result.stdout
    assert not {"\x1b", "\u202e"} & set(result.stdout + result.stderr)


@pytest.mark.parametrize(("others", "encoding"), [([], "utf-8"), (["[red]absent.yaml"], "ascii")])
def test_a_terminal_gets_a_live_display_without_markup(others, encoding):
    controller, terminal = pty.openpty()
    environment = {"TERM": "xterm", "COLUMNS": "120", "PYTHONIOENCODING": encoding}
    config = write_config("[bold]a.yaml", CONFIGS["radial"])
    process = start("prove", config, *others, stderr=terminal, environment=environment)
    os.close(terminal)
    shown = b""
    with suppress(OSError):  # how Linux reports the end of a terminal
        while chunk := os.read(controller, 65536):
            shown += chunk
    os.close(controller)
    status, output, _ = finish(process)
    assert status == (2 if others else 0) and b"\x1b" not in output
    assert b"\x1b[" in shown and all(text.encode() in shown for text in ("[bold]a", *STAGES.values(), *others))
