import json
import os
import subprocess

import numba
import numpy as np

from engine.kernels.random import draw, log
from tests.support import MODTUI


def test_the_generator_is_splitmix64():
    first = numba.njit(lambda n: draw(1234567, n))
    assert [first(0), first(1)] == [6457827717110365317, 3203168211198807973]


def test_the_logarithm_is_accurate():
    ours = numba.njit(lambda x: log(x))
    values = np.exp(np.random.default_rng(1).uniform(-40, 40, 2000))
    np.testing.assert_allclose([ours(x) for x in values], np.log(values), rtol=1e-13)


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
