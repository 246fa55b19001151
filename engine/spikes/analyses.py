"""The analyses of a single run that the Spikes tab and ``modtui spikes`` ask for.

Kernels and scipy are imported inside the functions, so that importing this module is quick.
"""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.base.errors import InputError
from engine.network.cost import NetworkCost
from engine.network.graph import Network
from engine.runtime.cancel import Stop, raise_if_cancelled
from engine.runtime.context import RunContext, cache_last_result
from engine.spikes import equivalent
from engine.spikes.model import SpikeSampling
from engine.spikes.params import SpikeParams
from engine.spikes.run_setup import Case, RunSetup, make_setup
from engine.spikes.trace import Trace

MIN_WAVE_PERIOD = 10
"""The shortest period that counts as a wave. Shorter ones come from nodes firing in turns."""
_MAX_LEVEL_TABLE_CELLS = 2**22
_COMPARISON_COST = NetworkCost("a run with its equivalent models on", per_arc=100, per_node=300)

_SPECTRUM_STEPS = 500
_MIN_SETTLING_STEPS = 1000
_SETTLING_CHUNK = 1000

MAX_PCA_NODES = 5000
_MIN_PCA_SOURCES = 4
_MAX_PCA_SOURCES = 400
_MIN_TRANSIENT_STEPS = 10
_KMEANS_RESTARTS = 20


@dataclass(frozen=True, eq=False)
class Course:
    """The time course of an integrate-and-fire run.

    Attributes:
        spikes: The number of spikes, with a row for each step and a column for each module.
            Steps count from 1, so row 0 is step 1.
        totals: The total activation of the network after each step.
        onsets: For each module, the first step by which half its nodes have fired, or NaN if
            that never happens.
    """

    spikes: Ints
    totals: Floats
    onsets: Floats


@dataclass(frozen=True, eq=False)
class Comparison:
    """A run of the full network, beside runs of its simplified versions."""

    setup: RunSetup
    table: Ints
    """The number of nodes in each community and level."""
    model: equivalent.Equivalent
    full: Course
    modular: Course
    """The run of ``model``."""
    opened: Course
    """The run of the network without its links inside a level."""
    chain: Course
    """The run of the equivalent model that ignores the communities."""
    whole_onset: float
    """The onset of the full network taken as one community. The chain predicts this."""
    sums: tuple[Floats, Floats]
    """The onsets according to `equivalent.level_sums`."""

    def errors(self, predicted: Floats) -> Floats:
        """The relative error of predicted onsets: 0.2 means 20% later than in the full network."""
        return predicted / self.full.onsets - 1


@dataclass(frozen=True, eq=False)
class Spectrum:
    """The power spectrum of the spike counts in the steady state."""

    setup: RunSetup
    transfer: str
    """The kind of transfer that was run."""
    first_step: int
    frequencies: Floats
    power: Floats
    """By frequency and community."""
    total: Floats
    """The spectrum of all spikes together."""
    is_substitute: bool = False
    """Whether limited transfer was run in place of full transfer; see `spectrum`."""

    def peak(self, shortest: float = 0) -> tuple[float, float]:
        """The strongest period of at least ``shortest`` steps, and its fraction of all power."""
        periods = 1 / self.frequencies
        power = np.where(periods >= shortest, self.total, 0)
        if not power.any():
            return np.nan, np.nan
        return float(periods[power.argmax()]), float(power.max() / self.total.sum())


@dataclass(frozen=True, eq=False)
class Projection:
    """The sources as points on two principal components, and the clusters that they form."""

    points: Floats
    explained: Floats
    """The fraction of the variance along each of the two components."""
    clusters: Ints
    nmi: float
    """The normalised mutual information of the clusters and the true communities."""


@dataclass(frozen=True, eq=False)
class PcaResult:
    """Communities found from activity alone, with each node as the source in turn."""

    setup: RunSetup
    sources: Ints
    first_spike: Projection
    activation: Projection
    louvain_nmi: float
    """For comparison: how well the Louvain method finds the communities from the links."""


def case_of(params: SpikeParams, sampling: SpikeSampling) -> Case:
    """The single run that the settings describe."""
    return Case(params, sampling.seed, network=sampling.sample - 1, source=sampling.source)


@cache_last_result
def load_setup(context: RunContext, case: Case) -> RunSetup:
    """The network and the sources of a run."""
    return make_setup(case, stop=context.stop)


def whole_trace(context: RunContext, case: Case) -> Trace:
    """The run that the screen plays, at its end."""
    from engine.spikes.live import LiveRun

    run = LiveRun(load_setup(context, case))
    run.advance(case.params.length, context.stop)
    return run.trace()


def comparison(context: RunContext, case: Case, self_loops: bool) -> Comparison:
    """Run the network, its modular and chain models, and the open network."""
    nodes = case.params.node_count
    with _COMPARISON_COST.reserve(nodes, nodes * case.params.mean_degree, context.stop):
        return compare_setup(context, load_setup(context, case), self_loops)


def compare_setup(context: RunContext, setup: RunSetup, self_loops: bool) -> Comparison:
    """Like `comparison`, for a network that is already built."""
    from engine.spikes.dynamics import Simulation, onsets
    from engine.spikes.live import rules_of

    network = setup.network
    sources = setup.sources
    params = setup.case.params
    levels = equivalent.concentric_levels(network, sources)
    level_count = int(levels.max()) + 1
    if network.modules * level_count > _MAX_LEVEL_TABLE_CELLS:
        raise InputError(
            f"{network.modules:,} communities and {level_count:,} levels are too many for an "
            f"equivalent model: the limit on their product is {_MAX_LEVEL_TABLE_CELLS:,}"
        )

    def simulate(
        graph: Network, fed_nodes: Ints, sizes: Ints, counts: Ints | None = None
    ) -> tuple[Course, Ints]:
        simulation = Simulation(graph, fed_nodes, rules_of(params), counts=counts)
        spikes, totals = simulation.advance(params.length, context.stop)
        # An equivalent model lacks the communities that are out of reach. They get zeros.
        missing_columns = len(sizes) - spikes.shape[1]
        spikes = np.pad(spikes, ((0, 0), (0, missing_columns)))
        times = onsets(simulation.first_spike, graph.membership, sizes, counts)
        return Course(spikes, totals, times), simulation.first_spike

    undivided = network.with_modules(np.zeros_like(network.membership))
    undivided_size = np.array([network.nodes])
    model = equivalent.equivalent_model(network, sources, levels, self_loops=self_loops)
    chain_model = equivalent.equivalent_model(undivided, sources, levels, self_loops=self_loops)
    table = equivalent.level_table(network, levels)

    full, first_spike = simulate(network, sources, setup.sizes)
    modular, _ = simulate(model.network, model.sources, setup.sizes, model.counts)
    opened, _ = simulate(equivalent.without_rings(network, levels), sources, setup.sizes)
    chain, _ = simulate(
        chain_model.network, chain_model.sources, undivided_size, chain_model.counts
    )
    return Comparison(
        setup=setup,
        table=table,
        model=model,
        full=full,
        modular=modular,
        opened=opened,
        chain=chain,
        whole_onset=float(onsets(first_spike, undivided.membership, undivided_size)[0]),
        sums=equivalent.level_sums(table),
    )


def spectrum(context: RunContext, case: Case) -> Spectrum:
    """The spectrum of 500 steps, taken after 2.5 run lengths and at least 1,000 steps.

    At the default settings these are steps 1,001 to 1,500, as in the paper. Full transfer often
    ends with every node firing in every step, which has no spectrum. In that case the result is
    for limited transfer, which is what the paper shows.
    """
    from engine.spikes.dynamics import Simulation
    from engine.spikes.live import rules_of

    params = case.params
    setup = load_setup(context, case)
    simulation = Simulation(setup.network, setup.sources, rules_of(params))
    settling_steps = max(_MIN_SETTLING_STEPS, params.length * 5 // 2)
    while simulation.step < settling_steps:  # in chunks, to bound the memory for the counts
        simulation.advance(min(_SETTLING_CHUNK, settling_steps - simulation.step), context.stop)
    counts, _ = simulation.advance(_SPECTRUM_STEPS, context.stop)

    is_constant = not np.ptp(counts, axis=0).any()
    if is_constant and params.transfer == "full":
        limited_case = replace(case, params=params.replace(transfer="limited"))
        return replace(spectrum(context, limited_case), is_substitute=True)

    # The last column is the total of all communities. Frequency 0 is left out.
    counts = np.column_stack((counts, counts.sum(axis=1)))
    amplitudes = np.fft.rfft(counts - counts.mean(axis=0), axis=0)[1:]
    power = np.abs(amplitudes) ** 2 / _SPECTRUM_STEPS
    return Spectrum(
        setup=setup,
        transfer=params.transfer,
        first_step=settling_steps + 1,
        frequencies=np.fft.rfftfreq(_SPECTRUM_STEPS)[1:],
        power=power[:, :-1],
        total=power[:, -1],
    )


def principal_components(context: RunContext, case: Case) -> PcaResult:
    """Feed each node in turn, and cluster the nodes by how the network responds to them."""
    from engine.analysis.hierarchy import louvain_run
    from engine.analysis.similarity import mutual_information

    setup = make_setup(case, stop=context.stop)
    network = setup.network
    random = np.random.default_rng(case.seed)
    sources = _pca_sources(network, random)

    def respond(task: RunContext, source: int) -> tuple[Floats, Floats]:
        return _response(network, source, case.params, task.stop)

    responses = np.array(context.map("sources", respond, sources.tolist()))
    first_spikes = responses[:, 0]
    activations = responses[:, 1]
    communities = network.membership[sources]
    louvain_modules = louvain_run(context, network, 1.0, case.seed)[-1]
    return PcaResult(
        setup=setup,
        sources=sources,
        first_spike=_project(first_spikes, communities, random, context.stop),
        activation=_project(activations, communities, random, context.stop),
        louvain_nmi=mutual_information(louvain_modules[sources], communities),
    )


def _pca_sources(network: Network, random: np.random.Generator) -> Ints:
    """All nodes that have a link, or a sample of them if they are many."""
    if network.modules < 2:
        raise InputError("PCA needs at least two communities, and this network has one")
    if network.nodes > MAX_PCA_NODES:
        raise InputError(
            f"PCA takes at most {MAX_PCA_NODES:,} nodes, and this network has {network.nodes:,}"
        )
    linked = np.flatnonzero(network.degrees())
    if len(linked) < _MIN_PCA_SOURCES:
        raise InputError(f"PCA needs at least {_MIN_PCA_SOURCES} nodes that have links")
    return np.sort(random.choice(linked, min(len(linked), _MAX_PCA_SOURCES), replace=False))


def _response(
    network: Network, source: int, params: SpikeParams, stop: Stop
) -> tuple[Floats, Floats]:
    """Each node's first-spike time and mean activation, when ``source`` is fed.

    A node that never fires gets the step after the last. Activation is averaged over the
    transient, which is taken to last half as many steps as there are nodes.
    """
    from engine.spikes.dynamics import Simulation
    from engine.spikes.live import rules_of

    transient = min(max(network.nodes // 2, _MIN_TRANSIENT_STEPS), params.length)
    simulation = Simulation(network, np.array([source]), rules_of(params), summing=True)
    simulation.advance(transient, stop)
    mean_activation = simulation.summed / transient

    while simulation.step < params.length and not simulation.first_spike.all():
        simulation.advance(min(transient, params.length - simulation.step), stop)
    has_fired = simulation.first_spike > 0
    return np.where(has_fired, simulation.first_spike, params.length + 1.0), mean_activation


def _project(
    responses: Floats, communities: Ints, random: np.random.Generator, stop: Stop
) -> Projection:
    """Reduce the responses by PCA, and group them into as many clusters as communities."""
    from engine.analysis.similarity import mutual_information

    # The matrix of sources by sources is smaller than the covariance, and has the same spectrum.
    centred = responses - responses.mean(axis=0)
    variances, vectors = np.linalg.eigh(centred @ centred.T)
    variances = np.maximum(variances[::-1], 0)
    vectors = vectors[:, ::-1]

    # The centres of k clusters span k - 1 dimensions. The chart needs two.
    cluster_count = len(np.unique(communities))
    points = (vectors * np.sqrt(variances))[:, : max(cluster_count - 1, 2)]
    # An eigenvector's sign is arbitrary. Fix it, so that every machine draws the same picture.
    for component in points.T:
        if component[np.abs(component).argmax()] < 0:
            component *= -1

    clusters = _k_means(points, cluster_count, random, stop)
    return Projection(
        points=points[:, :2],
        explained=variances[:2] / (variances.sum() or 1),
        clusters=clusters,
        nmi=mutual_information(clusters, communities),
    )


def _k_means(points: Floats, cluster_count: int, random: np.random.Generator, stop: Stop) -> Ints:
    """Each point's cluster, in the best of several fits from random starts."""
    from scipy.cluster.vq import kmeans, vq

    fits = []
    for _ in range(_KMEANS_RESTARTS):
        raise_if_cancelled(stop)
        first_centres = points[random.choice(len(points), cluster_count, replace=False)]
        centres, distortion = kmeans(points, first_centres)
        # Rounded, so that the last bits do not decide between two fits that are equally good.
        fits.append((round(distortion, 9), centres))
    _, best_centres = min(fits, key=lambda fit: fit[0])
    clusters, _ = vq(points, best_centres)
    return clusters
