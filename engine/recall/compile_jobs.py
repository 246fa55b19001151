"""The kernels of the Recall lab, for `engine.kernels.ahead`.

The jobs of a sweep run side by side at the first launch. So that none waits for the kernels of
another, each makes up its own inputs, with the types that a real run has.
"""

from typing import Any

from engine.hebbian.params import RecallParams
from engine.kernels.job import CompileJob
from engine.network.compile_jobs import GENERATOR


def _no_links() -> Any:
    """The `WeightedRows` of a single node."""
    import numpy as np

    from engine.hebbian.weights import WeightedRows

    return WeightedRows(np.zeros(2, np.int64), np.zeros(0, np.int32), np.zeros(0, np.int16))


def _no_packing() -> Any:
    """The `Packing` of a network without nodes."""
    import numpy as np

    from engine.hebbian.packing import Packing

    return Packing(
        nodes=np.zeros(0, np.int32),
        bounds=np.zeros(1, np.int64),
        sizes=np.zeros(0, np.int64),
        used=np.zeros(0, np.uint64),
    )


def _relax_no_runs(digits: int) -> None:
    import numpy as np

    from engine.hebbian.batch.network import BatchNetwork, arrange_outputs
    from engine.hebbian.batch.relax import Batch, relax_batch
    from engine.hebbian.batch.votes import Votes
    from engine.hebbian.schedule import Dynamics

    votes = Votes(
        voters=np.zeros(0, np.uint32),
        bounds=np.zeros(2, np.int64),
        balance=np.zeros(1, np.int64),
        planes=1,
        unit=1,
        digits=(0,) * digits,
    )
    outputs = arrange_outputs(_no_links(), votes)
    network = BatchNetwork(votes, outputs, np.zeros(0, np.int32), _no_packing())
    batch = Batch(starts=np.zeros((0, 0), np.uint64), runs=0, last_step=1, sample_count=1)
    relax_batch(network, Dynamics(key=0, shuffled=False, temperature=0.0), batch, bytearray(1))


def _batch() -> None:
    from engine.hebbian.batch.votes import SHORT_COUNTER_DIGITS

    _relax_no_runs(SHORT_COUNTER_DIGITS)


def _dense_batch() -> None:
    from engine.hebbian.batch.votes import LONG_COUNTER_DIGITS

    _relax_no_runs(LONG_COUNTER_DIGITS)


def _patterns_and_weights() -> None:
    import numpy as np

    from engine.hebbian.batch.votes import arrange_votes
    from engine.hebbian.packing import make_packing, pack_spins
    from engine.hebbian.patterns import make_patterns
    from engine.hebbian.starts import random_starts
    from engine.hebbian.weights import sum_products

    rows = _no_links()
    membership = np.zeros(1, np.int32)
    patterns = make_patterns(RecallParams(), membership, key=0)
    pack_spins(make_packing(membership), patterns)
    sum_products(rows.indptr, rows.indices, patterns)
    arrange_votes(rows)
    random_starts(1, 0)


def _classify_no_runs() -> None:
    import numpy as np

    from engine.hebbian.attractors import classify
    from engine.hebbian.instance import Outcomes
    from engine.recall.measure import record_of

    patterns = np.zeros((1, 0), np.uint64)
    samples = np.zeros((1, 0, 0), np.uint64)
    endings = classify(_no_packing(), patterns, samples, 0.5, bytearray(1))
    outcomes = Outcomes(endings, tau_m=np.zeros((0, 0), np.int32), unsettled=np.zeros(0, np.int8))
    record_of(RecallParams(), [outcomes])


def _plain_run(weight_type: str = "int16") -> None:
    import numpy as np

    from engine.hebbian.plain import Run
    from engine.hebbian.schedule import Dynamics
    from engine.network.graph import Network

    rows = _no_links()
    network = Network(rows.indptr, rows.indices, membership=np.zeros(1, np.int32))
    dynamics = Dynamics(key=0, shuffled=False, temperature=0.0)
    run = Run(network, rows.weights.astype(weight_type), np.ones(1, np.int8), dynamics)
    run.advance(1)
    run.energy()


def _live_view() -> None:
    import numpy as np

    from engine.network.density import link_density
    from engine.network.graph import Network

    _plain_run()
    rows = _no_links()
    network = Network(rows.indptr, rows.indices, membership=np.zeros(1, np.int32))
    link_density(network, 1, np.arange(1))


def _cues_and_link_weights() -> None:
    import numpy as np

    from engine.hebbian.batch.votes import arrange_votes
    from engine.hebbian.starts import Cue, cue_starts
    from engine.kernels.lanes import WORDS

    cue = Cue(sites=np.arange(1), flips=0, key=0)
    cue_starts(np.zeros((1, WORDS), np.uint64), np.ones((1, 1), np.int8), 0, cue)
    arrange_votes(_no_links()._replace(weights=np.zeros(0, np.int32)))
    _plain_run("int32")  # the weights of a file
    _plain_run("float64")  # those given to `relax`


SWEEP_JOBS = (
    CompileJob("the batch kernel", _batch, seconds=6),
    CompileJob("patterns and weights", _patterns_and_weights, seconds=2.5),
    GENERATOR,
    CompileJob("the kinds of attractor", _classify_no_runs, seconds=2),
)
"""What a sweep with the default parameters needs."""

LIVE_JOBS = (*SWEEP_JOBS, CompileJob("the live run", _live_view, seconds=1))
"""What the Recall tab needs when it opens."""

JOBS = (
    *LIVE_JOBS,
    CompileJob("the batch kernel for dense networks", _dense_batch, seconds=7),
    CompileJob("cues and weighted links", _cues_and_link_weights, seconds=3),
)
