"""The JSON of a single run of ``modtui spikes``."""

import math
from collections.abc import Iterable
from typing import Any

from engine.spikes.analyses import MIN_WAVE_PERIOD, Comparison, PcaResult, Spectrum


def describe_comparison(comparison: Comparison) -> dict[str, Any]:
    """The run on the network, and on each of its reduced models."""
    setup = comparison.setup
    with_largest, without_largest = comparison.sums
    return {
        "nodes": setup.network.nodes,
        "edges": setup.network.edges,
        "sources": setup.source_names,
        "communities": setup.labels,
        "sizes": setup.sizes,
        "source_community": setup.labels[setup.source_community],
        "spikes_per_step": comparison.full.spikes.sum(axis=1),
        "spikes_by_community": comparison.full.spikes.T,
        "total_activation": comparison.full.totals,
        "onsets": _steps(comparison.full.onsets),
        "levels": comparison.table,
        "equivalent": _describe_equivalent_model(comparison),
        "chain": {
            "spikes_per_step": comparison.chain.spikes[:, 0],
            "onset": _step(comparison.chain.onsets[0]),
            "network_onset": _step(comparison.whole_onset),
        },
        "open": {
            "spikes_per_step": comparison.opened.spikes.sum(axis=1),
            "onsets": _steps(comparison.opened.onsets),
        },
        "level_sums": {
            "with_largest": _steps(with_largest),
            "without_largest": _steps(without_largest),
        },
    }


def describe_spectrum(spectrum: Spectrum) -> dict[str, Any]:
    """The power spectrum, with its strongest periods."""
    period, _ = spectrum.peak()
    slow_period, _ = spectrum.peak(MIN_WAVE_PERIOD)
    return {
        "transfer": spectrum.transfer,
        "first_step": spectrum.first_step,
        "period": period,
        "slow_period": slow_period,
        "frequencies": spectrum.frequencies,
        "power": spectrum.total,
        "by_community": spectrum.power.T,
    }


def describe_pca(pca: PcaResult) -> dict[str, Any]:
    """The principal components, and how well they find the communities."""
    return {
        "sources": [pca.setup.network.name(node) for node in pca.sources.tolist()],
        "first_spike": vars(pca.first_spike),
        "activation": vars(pca.activation),
        "louvain_nmi": pca.louvain_nmi,
    }


def _describe_equivalent_model(comparison: Comparison) -> dict[str, Any]:
    model = comparison.model
    run = comparison.modular
    nodes = []
    for node, community in enumerate(model.network.membership):
        nodes.append(
            {
                "community": comparison.setup.labels[community],
                "level": model.levels[node],
                "count": model.counts[node],
            }
        )
    links = model.network.links()
    return {
        "nodes": nodes,
        "weights": {"from": links.sources, "to": links.targets, "weight": links.weights},
        "spikes_per_step": run.spikes.sum(axis=1),
        "spikes_by_community": run.spikes.T,
        "onsets": _steps(run.onsets),
        "onset_errors": comparison.errors(run.onsets),
    }


def _step(time: float) -> int | None:
    """An onset as an integer. It is NaN for a community that never reaches its onset."""
    if math.isnan(time):
        return None
    return int(time)


def _steps(times: Iterable[float]) -> list[int | None]:
    return [_step(time) for time in times]
