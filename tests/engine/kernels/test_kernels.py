import json
import os
import subprocess
import sys

import numba
import numpy as np

from engine.kernels.random import draw, log
from engine.runtime import machine
from tests.support import MODTUI

PROBE = """
from engine.kernels.status import kernel_folder
from engine.hebbian.starts import random_starts
print(random_starts(1, 5)[0, 0], sum(random_starts.stats.cache_hits.values()), kernel_folder())
"""


def probe(**environment):
    done = subprocess.run(
        [sys.executable, "-c", PROBE],
        env=os.environ | environment,
        capture_output=True,
        text=True,
        check=True,
    )
    return done.stdout.split()


def test_the_generator_is_splitmix64():
    first = numba.njit(lambda n: draw(1234567, n))
    assert [first(0), first(1)] == [6457827717110365317, 3203168211198807973]


def test_the_logarithm_is_accurate():
    ours = numba.njit(lambda x: log(x))
    values = np.exp(np.random.default_rng(1).uniform(-40, 40, 2000))
    np.testing.assert_allclose([ours(x) for x in values], np.log(values), rtol=1e-13)


def test_the_cache_is_used_and_a_truncated_one_is_made_again(tmp_path):
    cache = {"NUMBA_CACHE_DIR": str(tmp_path)}
    value, hits, _ = probe(**cache)
    assert (hits, probe(**cache)[:2]) == ("0", [value, "1"])
    for suffix in ("nbc", "nbi"):
        for path in tmp_path.rglob(f"*.{suffix}"):
            path.write_bytes(path.read_bytes()[:40])
        assert probe(**cache)[:2] == [value, "0"]
    assert probe(**cache)[1] == "1"


def test_an_unwritable_cache_falls_back_to_a_private_folder(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "file/cache"))
    assert probe(TMPDIR=str(tmp_path))[2].startswith(f"{tmp_path}/modtui-")
    (private,) = tmp_path.glob("modtui-*")
    private.chmod(0o777)
    assert probe(TMPDIR=str(tmp_path))[2] == "None"


def test_cores_follow_the_affinity_mask_and_slurm(monkeypatch):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(6)), raising=False)
    for allotted, cores in (("", 6), ("4", 4), ("64", 6), ("0", 6), ("x", 6)):
        monkeypatch.setenv("SLURM_CPUS_PER_TASK", allotted)
        assert machine.usable_cores() == cores


def test_a_cpu_without_wide_vectors_gives_the_same_numbers(cli):
    words = [
        "sweep",
        "--r=0.06,1",
        "--patterns=4,5",
        "--temperature=0,0.3",
        "--steps=12",
        "--networks=2",
    ]
    generic = subprocess.run(
        [MODTUI, *words, "--json"],
        env=os.environ | {"NUMBA_CPU_NAME": "generic"},
        capture_output=True,
        check=True,
    )
    assert json.loads(generic.stdout) == cli.json(*words)
