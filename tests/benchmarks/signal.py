"""Visibility graphs against ts2vg, and MFDFA against the MFDFA package, on 100,000 samples."""

import numpy as np
from MFDFA import MFDFA
from scipy.signal import lfilter
from ts2vg import NaturalVG

from engine.signal.fluctuation import mfdfa
from engine.signal.visibility import visibility_graph
from tests.benchmarks.tools import Row, race


def measure():
    noise = np.random.default_rng(1).normal(size=100_000)
    kinds = {"noise": noise, "EEG-like": lfilter([1], [1, -0.95], noise), "a walk": noise.cumsum()}
    for name, series in kinds.items():
        theirs, ours = race(
            lambda s=series: NaturalVG().build(s), lambda s=series: visibility_graph(s), rounds=3
        )
        detail = f"{ours * 1000:.0f} ms against {theirs * 1000:,.0f} ms"
        yield Row(f"Visibility graph of {name}, times ts2vg", theirs / ours, ">=", 1, detail)
    fluctuation = mfdfa(noise)
    q = fluctuation.q[fluctuation.q != 0]  # the package cannot do q = 0
    theirs, ours = race(lambda: MFDFA(noise, fluctuation.scales, 1, q), lambda: mfdfa(noise))
    yield Row(
        "MFDFA, times the MFDFA package",
        theirs / ours,
        ">=",
        3,
        f"{ours * 1000:.0f} ms against {theirs * 1000:.0f} ms",
    )
