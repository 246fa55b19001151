"""The kernels of the Spikes lab, for `engine.kernels.ahead`."""

from engine.kernels.job import CompileJob


def _run() -> None:
    from engine.spikes.measure import count_onsets
    from engine.spikes.params import SpikeParams

    count_onsets(SpikeParams(), seed=1, index=0)


JOBS = (CompileJob("integrate-and-fire runs", _run, seconds=2),)
