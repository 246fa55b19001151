"""Figures that compare a run with the paper's simplified models of it."""

from dataclasses import replace

import numpy as np

from engine.base.errors import InputError
from engine.spikes.analyses import Course
from engine.spikes.trace import smoothed
from tui.figures.kinds import GREY, Axis, Chart, Figure, HeatMap, Mark, Panels, Rows, Series, Table
from tui.labs.spikes.sources import SmoothedComparison
from tui.labs.spikes.wording import (
    MAX_CURVES,
    kinds_spelt_out,
    marked_label,
    missing_onsets_warning,
    onset_words,
    partly_drawn,
    step_axis,
)

_MAX_WEIGHT_NODES = 1000
_MAX_LEVEL_COLUMNS = 200
_WEIGHT_RANGE = 300
"""The largest weight on the colour scale, over the smallest."""
_MODEL_SMOOTHING = 2
"""A model's nodes fire in large bursts, so its curves are smoothed this many times as much."""


def equivalent(compared: SmoothedComparison) -> Figure:
    """The spikes of each community, in the network and in the equivalent model."""
    smoothing = _MODEL_SMOOTHING * compared.smoothing
    return _beside_network(compared, compared.comparison.modular, "model", smoothing)


def open_network(compared: SmoothedComparison) -> Figure:
    """The spikes of each community, with and without the links inside a level."""
    return _beside_network(compared, compared.comparison.opened, "open", compared.smoothing)


def chain(compared: SmoothedComparison) -> Figure:
    """All spikes, in the network and in the model that ignores the communities."""
    comparison = compared.comparison
    network_curve = smoothed(comparison.full.spikes.sum(axis=1), compared.smoothing)
    chain_curve = smoothed(comparison.chain.spikes[:, 0], _MODEL_SMOOTHING * compared.smoothing)
    onsets = {"network": comparison.whole_onset, "chain": float(comparison.chain.onsets[0])}
    listed = ", ".join(f"{name} {onset_words(onset)}" for name, onset in onsets.items())
    return Chart(
        series=(
            Series("network", *network_curve),
            Series("chain", *chain_curve, colour=1),
        ),
        x=step_axis(comparison.setup),
        y=Axis("all spikes", low=0),
        marks=tuple(Mark(onset, name) for name, onset in onsets.items() if np.isfinite(onset)),
        caption=f"half of all nodes fired by: {listed}",
    )


def onset_table(compared: SmoothedComparison) -> Table:
    """Each community's onset, beside every prediction of it."""
    comparison = compared.comparison
    setup = comparison.setup
    errors = comparison.errors(comparison.modular.onsets)
    sizes = setup.sizes.tolist()
    with_largest, without_largest = comparison.sums

    def row(community: int) -> list[object]:
        return [
            marked_label(setup, community),
            sizes[community],
            onset_words(comparison.full.onsets[community]),
            onset_words(comparison.modular.onsets[community]),
            _percentage(errors[community]),
            onset_words(comparison.opened.onsets[community]),
            onset_words(with_largest[community]),
            onset_words(without_largest[community]),
        ]

    return Table(
        columns=("community", "nodes", "onset", "model", "error", "open", "sum", "less"),
        rows=Rows(len(sizes), row),
        caption="open: the network without links inside a level\n"
        "sum, less: nodes up to the community's largest level, with and without it",
        warning=missing_onsets_warning(setup, comparison.full.onsets),
    )


def level_table(compared: SmoothedComparison) -> Table:
    """The nodes of each community by their distance from the source: Table I of the paper."""
    setup = compared.comparison.setup
    by_community = compared.comparison.table
    counts = np.vstack((by_community, by_community.sum(axis=0)))
    labels = (*setup.labels, "all")
    unreachable = np.append(setup.sizes, setup.network.nodes) - counts.sum(axis=1)
    level_count = counts.shape[1]
    shown_levels = min(level_count, _MAX_LEVEL_COLUMNS)

    def row(index: int) -> list[object]:
        return [labels[index], *counts[index, :shown_levels].tolist(), int(unreachable[index])]

    warning = ""
    if shown_levels < level_count:
        warning = f"only the first {shown_levels} of {level_count:,} levels are listed"
    return Table(
        columns=("level", *map(str, range(shown_levels)), "no path"),
        rows=Rows(len(counts), row),
        warning=warning,
    )


def predictions(compared: SmoothedComparison) -> Figure:
    """The onsets, the levels that predict them, and the model's weights if they can be drawn."""
    onsets = onset_table(compared)
    parts: list[tuple[str, Figure]] = [
        ("", replace(onsets, caption="", warning="")),
        ("Nodes by distance from the source", level_table(compared)),
    ]
    if compared.comparison.model.network.nodes <= _MAX_WEIGHT_NODES:
        parts.append(("Weights of the model", replace(weights(compared), square=False)))
    return Panels(tuple(parts), columns=1, caption=onsets.caption, warning=onsets.warning)


def weights(compared: SmoothedComparison) -> HeatMap:
    """The matrix of the equivalent model's weights. Those between communities are grey."""
    model = compared.comparison.model
    labels = compared.comparison.setup.labels
    if model.network.nodes > _MAX_WEIGHT_NODES:
        raise InputError(
            f"the model has {model.network.nodes:,} nodes, and at most {_MAX_WEIGHT_NODES:,} "
            "can be drawn"
        )
    communities = model.network.membership
    names = tuple(
        f"{labels[community]} {level}"
        for community, level in zip(communities, model.levels, strict=True)
    )
    first_nodes = tuple(np.flatnonzero(np.diff(communities, prepend=-1)).tolist())
    matrix = model.network.matrix().toarray()
    largest = float(f"{matrix.max():.2g}") or 1
    return HeatMap(
        values=matrix,
        label="weight",
        x=Axis("to", names=names, ticks=first_nodes),
        y=Axis("from", names=names, ticks=first_nodes),
        limits=(largest / _WEIGHT_RANGE, largest),
        log=True,
        square=True,
        tints=np.where(communities[:, None] == communities, communities, GREY),
        state=f"{len(names)} nodes",
    )


def _beside_network(
    compared: SmoothedComparison, other: Course, name: str, other_smoothing: float
) -> Figure:
    """A chart for each community, with another run of it in grey."""
    full = compared.comparison.full
    setup = compared.comparison.setup
    errors = compared.comparison.errors(other.onsets)
    # The source's community goes first, since the last charts are dropped when room is short.
    communities = setup.drawn(MAX_CURVES)
    communities.sort(key=lambda community: community != setup.source_community)

    charts = []
    error_words = []
    for community in communities:
        label = setup.labels[community]
        full_curve = smoothed(full.spikes[:, community], compared.smoothing)
        other_curve = smoothed(other.spikes[:, community], other_smoothing)
        onset = full.onsets[community]
        other_onset = other.onsets[community]
        chart = Chart(
            series=(
                Series("", *full_curve, colour=community, name=label),
                Series("", *other_curve, colour=GREY, name=name),
            ),
            x=step_axis(setup),
            y=Axis(f"{label} spikes", low=0, column=label),
            # A mark with no label at all would be drawn as the current value.
            marks=tuple(Mark(step, " ") for step in (onset, other_onset) if np.isfinite(step)),
            key=f"onset {onset_words(onset)}, {name} {onset_words(other_onset)}",
        )
        charts.append(("", chart))
        error_words.append(f"{label} {_percentage(errors[community]) or 'none'}")
    legend = (
        f"grey: {name}; error of its onset: {', '.join(error_words)}",
        "vertical lines: the two onsets, when half of the community has fired",
        kinds_spelt_out(setup),
    )
    return Panels(
        tuple(charts),
        names=setup.labels,
        caption="\n".join(filter(None, legend)),
        state=partly_drawn(setup),
        warning=missing_onsets_warning(setup, full.onsets),
    )


def _percentage(relative_error: float) -> str | None:
    if not np.isfinite(relative_error):
        return None
    return f"{relative_error:+.0%}"
