"""The kernels of the Lattice lab, for `engine.kernels.ahead`."""

from engine.kernels.job import CompileJob


def _run() -> None:
    from engine.lattice.measure import measure_run
    from engine.lattice.params import LatticeParams

    measure_run(LatticeParams(side=8, burn_in=10, sweeps=20), seed=1, index=0)


JOBS = (CompileJob("the Ising lattice", _run, seconds=3),)
