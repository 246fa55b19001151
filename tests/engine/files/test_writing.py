"""Files are written whole or not at all."""

import errno
import os
import stat
from pathlib import Path

import pytest

from engine import RunError
from engine.files.writing import write_text
from tests.support import SAMPLES


def fill_the_disk(monkeypatch):
    def fail(_descriptor):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fail)


def test_a_failed_write_is_a_run_error_and_leaves_the_old_file(monkeypatch):
    Path("a.csv").write_text("old")
    fill_the_disk(monkeypatch)
    with pytest.raises(RunError, match="no space left"):
        write_text("a.csv", "new", replace=True)
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("a.csv", "old")]


def test_a_failed_write_exits_with_1(cli, monkeypatch):
    fill_the_disk(monkeypatch)
    outcome = cli("modules", SAMPLES / "network-1.npz", "--save-nodes", "nodes.csv")
    assert outcome.status == 1
    assert outcome.err.endswith("cannot write 'nodes.csv': no space left on device\n")


@pytest.mark.parametrize("mode", [0o600, 0o664, 0o755])
def test_a_replaced_file_keeps_its_permissions(mode):
    path = Path("a.csv")
    path.touch()
    path.chmod(mode)
    write_text(path, "new", replace=True)
    assert (path.read_text(), stat.S_IMODE(path.stat().st_mode)) == ("new", mode)
