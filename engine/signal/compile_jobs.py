"""The kernels of the Signal lab, for `engine.kernels.ahead`."""

from engine.kernels.job import CompileJob


def _analyse() -> None:
    import numpy as np

    from engine.signal.fluctuation import mfdfa
    from engine.signal.visibility import visible_pairs

    series = np.random.default_rng(0).normal(size=2048)
    visible_pairs(series)
    mfdfa(series)


JOBS = (CompileJob("visibility graphs and MFDFA", _analyse, seconds=2),)
