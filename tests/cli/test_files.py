"""An earlier file survives whatever goes wrong with a write."""

import multiprocessing
import os
import resource
import signal
import stat
import sys
import tempfile
from pathlib import Path

import pytest

from capssim.kernel.errors import BadInput
from capssim.storage.atomic import check_destination, write_atomically

REFUSED = 42


def write_in_child(path, prepare, action=lambda path: write_atomically(path, b"new" * 1000)):
    """The exit code of a process that writes after `prepare` has made trouble."""

    def child():
        prepare()
        try:
            action(path)
        except BadInput:
            sys.exit(REFUSED)

    process = multiprocessing.get_context("fork").Process(target=child)
    process.start()
    process.join()
    return process.exitcode


@pytest.fixture
def old():
    Path("a.json").write_text("old")
    return Path("a.json")


def test_a_disk_that_fills_up_half_way(old):
    assert write_in_child(old, lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (100, 100))) == REFUSED
    assert old.read_text() == "old" and os.listdir() == ["a.json"]


def test_a_kill_in_the_middle_of_a_write(old):
    def die_before_the_rename():
        os.fsync = lambda descriptor: os.kill(os.getpid(), signal.SIGKILL)

    assert write_in_child(old, die_before_the_rename) == -signal.SIGKILL
    assert old.read_text() == "old" and list(Path().glob("*.json")) == [old]


def test_ctrl_c_in_the_middle_of_a_write(old, monkeypatch):
    monkeypatch.setattr("os.fsync", lambda descriptor: signal.raise_signal(signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        write_atomically(old, b"new")
    assert old.read_text() == "old" and os.listdir() == ["a.json"]


@pytest.mark.parametrize(("folder_mode", "file_mode"), [(0o555, 0o666), (0o777, 0o444)])
def test_an_unwritable_folder_or_file(folder_mode, file_mode):
    def as_ordinary_user():
        if os.geteuid() == 0:  # permissions do not bind root
            os.setuid(65534)

    with tempfile.TemporaryDirectory() as folder:  # unlike tmp_path, other users can reach it
        path = Path(folder, "a.json")
        path.write_text("old")
        path.chmod(file_mode)
        path.parent.chmod(folder_mode)
        assert write_in_child(path, as_ordinary_user, Path.read_text) == 0
        assert write_in_child(path, as_ordinary_user, check_destination) == REFUSED
        assert write_in_child(path, as_ordinary_user) == REFUSED
        assert path.read_text() == "old" and os.listdir(folder) == ["a.json"]


def test_a_new_file_follows_the_umask_and_an_old_one_keeps_its_permissions(old):
    old.chmod(0o600)
    for path, mode in ((Path("b.json"), 0o640), (old, 0o600)):
        assert write_in_child(path, lambda: os.umask(0o027)) == 0
        assert stat.S_IMODE(path.stat().st_mode) == mode


def test_a_link_stays_a_link(old):
    Path("link.json").symlink_to(old)
    write_atomically(Path("link.json"), b"new")
    assert Path("link.json").is_symlink() and old.read_text() == "new"


@pytest.mark.parametrize("make", [os.mkdir, os.mkfifo])
def test_only_a_regular_file_is_replaced(make):
    make("a.json")
    with pytest.raises(BadInput, match="folder, pipe or device"):
        write_atomically(Path("a.json"), b"new")


@pytest.mark.parametrize("name", ["a\0b", "x" * 5000])
def test_an_impossible_name_is_bad_input(name):
    with pytest.raises(BadInput):
        check_destination(Path(name))
