"""The cache never hands out code that is damaged or was made for another CPU."""

import os
import subprocess
import sys
import time
from pathlib import Path

import numba
import pytest

from engine.kernels import cache, numba_internals
from engine.runtime import machine

FACTOR = 3
DAY = 24 * 3600

PROBE = """
from engine.hebbian.starts import random_starts
print(random_starts(1, 5)[0, 0], sum(random_starts.stats.cache_hits.values()))
"""


def multiply(number):
    return number * FACTOR


def call_afresh():
    """The result of a new dispatcher, and whether its code came from the cache."""
    compiled = numba.njit(multiply)
    numba_internals.cache_on_disk(compiled)
    return compiled(2), bool(compiled.stats.cache_hits)


def zero_the_middle(content):
    third = len(content) // 3
    return content[:third] + bytes(third) + content[2 * third :]


def flip_one_bit(content):
    return content[:-9] + bytes([content[-9] ^ 1]) + content[-8:]


def cut_short(content):
    return content[:40]


def empty(content):
    return b""


@pytest.mark.parametrize("damage", [zero_the_middle, flip_one_bit, cut_short, empty])
def test_a_damaged_kernel_is_reported_and_compiled_again(own_cache, damage):
    assert call_afresh() == (6, False)
    assert call_afresh() == (6, True), "numba does not use the cache that it is given"
    (path,) = own_cache.rglob("*.kernel")
    path.write_bytes(damage(path.read_bytes()))
    assert cache.check_contents() == cache.Contents(intact=0, damaged=1)
    assert call_afresh() == (6, False)
    assert cache.check_contents() == cache.Contents(intact=1, damaged=0)


def test_a_new_process_loads_the_kernel_and_leaves_the_working_directory_alone(tmp_path):
    working = tmp_path / "working"
    working.mkdir()
    relative = {"NUMBA_CACHE_DIR": ".", "XDG_CACHE_HOME": "here", "HOME": str(tmp_path / "home")}
    first, second = (
        subprocess.check_output(
            [sys.executable, "-c", PROBE], env=os.environ | relative, cwd=working, text=True
        ).split()
        for _ in range(2)
    )
    assert first[1] == "0"
    assert second == [first[0], "1"]
    assert not list(working.iterdir())


def test_a_changed_constant_is_compiled_again(own_cache, monkeypatch):
    call_afresh()
    monkeypatch.setitem(multiply.__globals__, "FACTOR", 4)
    assert call_afresh() == (8, False)


def test_an_entry_of_another_cpu_or_name_is_refused(own_cache, forget_cache, monkeypatch):
    cache.write_entry("a.kernel", b"code")
    original = cache.kernel_folder() / "a.kernel"
    original.with_name("b.kernel").write_bytes(original.read_bytes())
    assert cache.read_entry("a.kernel") == b"code"
    assert cache.read_entry("b.kernel") is None

    monkeypatch.setenv("NUMBA_CPU_NAME", "another")
    forget_cache()
    assert cache.kernel_folder() != original.parent
    cache.kernel_folder().mkdir()
    (cache.kernel_folder() / "a.kernel").write_bytes(original.read_bytes())
    assert cache.read_entry("a.kernel") is None


def test_a_full_disk_leaves_nothing_behind(own_cache, monkeypatch):
    def write_half(path, content):
        with path.open("wb") as file:
            file.write(content[: len(content) // 2])
        raise OSError("Disk quota exceeded")

    monkeypatch.setattr(Path, "write_bytes", write_half)
    assert call_afresh() == (6, False)
    assert not cache.has_room(100)
    assert not list(cache.kernel_folder().iterdir())


def test_a_cache_that_cannot_be_written_is_still_read(own_cache, forget_cache, monkeypatch):
    call_afresh()
    monkeypatch.setattr(machine, "_writable", lambda folder: False)
    monkeypatch.setenv("TMPDIR", str(own_cache))
    forget_cache()
    assert cache.kernel_folder() is None
    assert call_afresh() == (6, True)


def test_the_fallback_folder_must_be_private(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file/cache"))
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    private = machine.cache_folder()
    assert private.parent == tmp_path
    private.chmod(0o777)
    assert machine.cache_folder() is None


def test_only_folders_that_were_long_unused_are_pruned(own_cache):
    root = own_cache / "modtui"
    ages = {"kernels-a/cpu-1": 40, "kernels-b/cpu-1": 40, "kernels-b/cpu-2": 20, "sent/x": 400}
    for name, days in ages.items():
        (root / name).mkdir(parents=True)
        (root / name / "file").touch()
        then = time.time() - days * DAY
        os.utime(root / name, (then, then))
    cache.write_entry("a.kernel", b"code")
    assert [name for name in ages if (root / name).exists()] == ["kernels-b/cpu-2", "sent/x"]
    assert not (root / "kernels-a").exists()


def test_doctor_tells_empty_from_partly_filled_from_damaged(own_cache, cli):
    def finding():
        return next(check for check in cli.json("doctor")["checks"] if check["name"] == "cache")

    assert "(empty)" in finding()["found"]
    call_afresh()
    assert "(partly filled)" in finding()["found"]
    (path,) = own_cache.rglob("*.kernel")
    path.write_bytes(zero_the_middle(path.read_bytes()))
    assert "1 of 1 kernels are damaged" in finding()["found"]
    assert not finding()["ok"]
