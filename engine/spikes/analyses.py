"""The analyses that the Spikes tab and ``modtui spikes`` ask for."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError
from engine.network.graph import Network
from engine.runtime.cancel import raise_if_cancelled
from engine.runtime.context import RunContext, cache_last_result
from engine.spikes import equivalent as eq
from engine.spikes.model import SpikeSampling
from engine.spikes.params import SpikeParams
from engine.spikes.run_setup import Case, RunSetup, make_setup
from engine.spikes.trace import Trace

MAX_PCA_NODES = 5000
SLOW = 10
"""A wave has a period of at least this; shorter ones are the saw of alternate steps."""
_PCA_SOURCES = 400
_SPECTRUM_STEPS = 500
_MOST_GROUPS = 2**22


@dataclass(frozen=True, eq=False)
class Course:
    """The spikes of one network or model, by step and community, and its onsets."""

    spikes: Ints
    totals: Floats
    onsets: Floats


@dataclass(frozen=True, eq=False)
class Comparison:
    """The full network beside its models."""

    setup: RunSetup
    table: Ints
    """Nodes by community and level."""
    model: eq.Equivalent
    full: Course
    modular: Course
    opened: Course
    """Without links inside a level."""
    chain: Course
    whole_onset: float
    """Of the full network as one community, which the chain predicts."""
    sums: tuple[Floats, Floats]

    def errors(self, predicted: Floats) -> Floats:
        """How late onsets are, as a share of the full network's."""
        return predicted / self.full.onsets - 1


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The power of each community's spike counts, and of their total, in the steady state."""

    setup: RunSetup
    transfer: str
    first_step: int
    frequencies: Floats
    power: Floats
    total: Floats

    def peak(self, shortest: float = 0) -> tuple[float, float]:
        """The period with most power from some length up, and its share of all the power."""
        periods = 1 / self.frequencies
        power = np.where(periods >= shortest, self.total, 0)
        if not power.any():
            return np.nan, np.nan
        return float(periods[power.argmax()]), float(power.max() / self.total.sum())


@dataclass(frozen=True, eq=False)
class Projection:
    """Sources on their first principal components, and the clusters that they form."""

    points: Floats
    explained: Floats
    clusters: Ints
    nmi: float


@dataclass(frozen=True, eq=False)
class PcaResult:
    """Communities found from activity, with each node as the source in turn."""

    setup: RunSetup
    sources: Ints
    first_spike: Projection
    activation: Projection
    louvain_nmi: float


def case_of(params: SpikeParams, sampling: SpikeSampling) -> Case:
    """The single run that settings describe."""
    return Case(params, sampling.seed, sampling.sample - 1, sampling.source)


@cache_last_result
def load_setup(context: RunContext, case: Case) -> RunSetup:
    """The network and the sources of a run."""
    return make_setup(case, None, context.stop)


def whole_trace(context: RunContext, case: Case) -> Trace:
    """The run that the screen plays, at its end."""
    from engine.spikes.live import LiveRun

    watch = LiveRun(load_setup(context, case))
    watch.advance(case.params.length, context.stop)
    return watch.trace()


def comparison(context: RunContext, case: Case, self_loops: bool) -> Comparison:
    """Run the network, its modular and chain models, and the open network."""
    return compare_setup(context, load_setup(context, case), self_loops)


def compare_setup(context: RunContext, setup: RunSetup, self_loops: bool) -> Comparison:
    """`comparison` of a scene that is built."""
    from engine.spikes.dynamics import Simulation, onsets
    from engine.spikes.live import rules_of

    network, sources, params = setup.network, setup.sources, setup.case.params
    levels = eq.concentric_levels(network, sources)
    if network.modules * (int(levels.max()) + 1) > _MOST_GROUPS:
        raise InputError(f"communities times levels is above the limit of {_MOST_GROUPS:,}")
    whole, everyone = network.with_modules(0 * network.membership), np.array([network.nodes])
    model, chain = (
        eq.equivalent_model(n, sources, levels, self_loops=self_loops) for n in (network, whole)
    )

    def course(held: Network, fed: Ints, sizes: Ints, counts: Ints | None) -> tuple[Course, Ints]:
        run = Simulation(held, fed, rules_of(params), counts=counts)
        spikes, totals = run.advance(params.length, context.stop)
        spikes = np.pad(spikes, ((0, 0), (0, len(sizes) - spikes.shape[1])))
        return Course(
            spikes, totals, onsets(run.first_spike, held.membership, sizes, counts)
        ), run.first_spike

    full, first_spike = course(network, sources, setup.sizes, None)
    table = eq.level_table(network, levels)
    return Comparison(
        setup, table, model, full,
        course(model.network, model.sources, setup.sizes, model.counts)[0],
        course(eq.without_rings(network, levels), sources, setup.sizes, None)[0],
        course(chain.network, chain.sources, everyone, chain.counts)[0],
        float(onsets(first_spike, whole.membership, everyone)[0]), eq.level_sums(table),
    )  # fmt: skip


def spectrum(context: RunContext, case: Case) -> Spectrum:
    """Of 500 steps after two and a half run lengths: the paper's 1,001 to 1,500 by default.

    With full transfer the end is often that all nodes fire in every step. There is no spectrum
    then, and that of limited transfer, which the paper shows, is given instead.
    """
    from engine.spikes.dynamics import Simulation
    from engine.spikes.live import rules_of

    setup = load_setup(context, case)
    run = Simulation(setup.network, setup.sources, rules_of(case.params))
    settling = max(1000, case.params.length * 5 // 2)
    while run.step < settling:
        run.advance(min(1000, settling - run.step), context.stop)
    counts = run.advance(_SPECTRUM_STEPS, context.stop)[0]
    if case.params.transfer == "full" and not np.ptp(counts, axis=0).any():
        return spectrum(context, replace(case, params=case.params.replace(transfer="limited")))
    counts = np.column_stack((counts, counts.sum(axis=1)))
    power = np.abs(np.fft.rfft(counts - counts.mean(axis=0), axis=0)[1:]) ** 2 / len(counts)
    return Spectrum(
        setup,
        case.params.transfer,
        settling + 1,
        np.fft.rfftfreq(len(counts))[1:],
        power[:, :-1],
        power[:, -1],
    )


def principal_components(context: RunContext, case: Case) -> PcaResult:
    """Each source's first-spike times, and its mean activations, as a point for PCA.

    A node that never fires gets the step after the last. Activation is averaged over the
    transient, taken as half as many steps as there are nodes.
    """
    from engine.analysis.hierarchy import louvain_run
    from engine.analysis.similarity import mutual_information
    from engine.spikes.dynamics import Simulation
    from engine.spikes.live import rules_of

    setup = make_setup(case, None, context.stop)
    network, params = setup.network, case.params
    if network.nodes > MAX_PCA_NODES or network.modules < 2:
        raise InputError(f"PCA needs two communities or more, and at most {MAX_PCA_NODES:,} nodes")
    linked = np.flatnonzero(network.degrees())
    if len(linked) < 4:
        raise InputError("PCA needs at least four nodes with links")
    random = np.random.default_rng(case.seed)
    sources = np.sort(random.choice(linked, min(len(linked), _PCA_SOURCES), replace=False))
    transient = min(max(network.nodes // 2, 10), params.length)

    def respond(inner: RunContext, source: int) -> tuple[Floats, Floats]:
        run = Simulation(network, np.array([source]), rules_of(params), summing=True)
        run.advance(transient, inner.stop)
        mean = run.summed / transient
        while run.step < params.length and not run.first_spike.all():
            run.advance(min(transient, params.length - run.step), inner.stop)
        return np.where(run.first_spike, run.first_spike, params.length + 1.0), mean

    times, means = np.array(context.map("sources", respond, sources.tolist())).transpose(1, 0, 2)
    known = network.membership[sources]
    louvain = louvain_run(context, network, 1.0, case.seed)[-1][sources]
    return PcaResult(
        setup, sources,
        _project(context, times, known, random), _project(context, means, known, random),
        mutual_information(louvain, known),
    )  # fmt: skip


def _project(
    context: RunContext, rows: Floats, known: Ints, random: np.random.Generator
) -> Projection:
    """k-means, with as many clusters as communities, on one component fewer than that."""
    from scipy.cluster.vq import kmeans, vq

    from engine.analysis.similarity import mutual_information

    centred, count = rows - rows.mean(axis=0), len(np.unique(known))
    variances, vectors = np.linalg.eigh(centred @ centred.T)
    variances, vectors = np.maximum(variances[::-1], 0), vectors[:, ::-1]
    points = (vectors * np.sqrt(variances))[:, : max(count - 1, 2)]
    points *= np.where(points[np.abs(points).argmax(axis=0), range(points.shape[1])] < 0, -1, 1)
    fits = []
    for _ in range(20):
        raise_if_cancelled(context.stop)
        fits.append(kmeans(points, points[random.choice(len(points), count, replace=False)]))
    clusters = vq(points, min(fits, key=lambda fit: round(fit[1], 9))[0])[0]
    explained = variances[:2] / (variances.sum() or 1)
    return Projection(points[:, :2], explained, clusters, mutual_information(clusters, known))
