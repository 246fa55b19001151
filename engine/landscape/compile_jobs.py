"""The kernels of the Landscape lab, for `engine.kernels.ahead`."""

from typing import Any

from engine.kernels.job import CompileJob

_SPINS = 48
"""Enough for near states to be merged, which is skipped up to 40 spins."""


def _ferromagnet(spins: int) -> Any:
    """The `Couplings` of spins that all attract each other."""
    import numpy as np
    from scipy import sparse

    from engine.landscape.couplings import Couplings

    matrix = sparse.csr_array(1 - np.eye(spins))
    return Couplings(matrix, fields=np.zeros(spins), membership=np.zeros(spins, np.int32))


def _counting() -> None:
    import numpy as np

    from engine.landscape.layout import make_layout
    from engine.landscape.tally import Tally

    layout = make_layout(np.arange(_SPINS), graded=False, mirrored=True)
    tally = Tally(layout, starts=4, batch_size=2, independent=False)
    tally.add(np.zeros((4, layout.words), np.uint64), settled=np.ones(4, bool))
    tally.basins(top=1)


def _single_flips() -> None:
    import numpy as np

    from engine.landscape.dynamics import RandomDynamics, SteepestDynamics
    from engine.landscape.robustness import flipped_signs

    couplings = _ferromagnet(_SPINS)
    RandomDynamics(couplings, key=0, steps=1, shuffled=False).run_batch(0, runs=1)
    SteepestDynamics(couplings, key=0, steps=1).run_batch(0, runs=1)
    flipped_signs(np.zeros(1, np.int64), _SPINS, 0)


def _graded() -> None:
    from engine.landscape.dynamics import GradedDynamics

    GradedDynamics(_ferromagnet(_SPINS), key=0, steps=1, beta=1.0).run_batch(0, runs=1)


def _exact() -> None:
    from dataclasses import replace

    from engine.landscape.exact import exact_basins

    # With a field the two minima are no mirror images, and so have a barrier between them.
    couplings = _ferromagnet(4)
    exact_basins(replace(couplings, fields=couplings.fields + 0.1), steepest=False, top=2)


JOBS = (
    CompileJob("counting attractors", _counting, seconds=4),
    CompileJob("spins with real couplings", _single_flips, seconds=5),
    CompileJob("graded units", _graded, seconds=3),
    CompileJob("exact landscapes", _exact, seconds=4),
)
