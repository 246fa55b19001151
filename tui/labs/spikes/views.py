"""The views of Spikes, and its figures of the equivalent models, the spectrum and PCA."""

from collections.abc import Callable
from typing import Any

import numpy as np

from engine.base.arrays import Floats
from engine.base.errors import InputError
from engine.spikes.analyses import SLOW, Course, PcaResult, Spectrum
from engine.spikes.trace import smoothed
from tui.figures.kinds import Axis, Chart, Figure, HeatMap, Mark, Panels, Rows, Series, Table
from tui.labkit.curves import Curves, curve_chart, heat_map, results_table
from tui.labkit.sources import sweep_curves
from tui.labkit.view import AnyView, View
from tui.labs.spikes import run_views
from tui.labs.spikes.run_views import DRAWN, onset_words, some_drawn, step_axis
from tui.labs.spikes.sources import (
    SmoothedComparison,
    Sources,
    activity_components,
    compared_models,
    spike_spectrum,
    watched_run,
)

_MOST_WEIGHTS = 1000


def onset_table(compared: SmoothedComparison) -> Table:
    """Each community's onset, beside every prediction of it."""
    held, setup = compared.comparison, compared.comparison.setup
    errors, sizes = held.errors(held.modular.onsets), setup.sizes.tolist()
    others = (held.opened.onsets, *held.sums)

    def row(c: int) -> list[Any]:
        error = f"{errors[c]:+.0%}" if np.isfinite(errors[c]) else None
        times = [onset_words(held.full.onsets[c]), onset_words(held.modular.onsets[c])]
        return [
            "▸" * (c == setup.source_community) + setup.labels[c],
            sizes[c],
            *times,
            error,
            *(onset_words(t[c]) for t in others),
        ]

    columns = ("community", "nodes", "onset", "model", "error", "open", "sum", "less")
    words = (
        "model: the equivalent model. open: no links within a level.\n"
        "sum: nodes out to the community's largest level. less: without that level."
    )
    return Table(columns, Rows(len(sizes), row), caption=words)


def _beside(compared: SmoothedComparison, other: Course, name: str, widening: float) -> Figure:
    """A chart for each community, the source's first."""
    held, setup, plots = compared.comparison, compared.comparison.setup, []
    errors, smoothing = held.errors(other.onsets), compared.smoothing
    drawn = sorted(setup.drawn(DRAWN), key=lambda c: c != setup.source_community)
    for c in drawn:
        label = setup.labels[c]
        series = (
            Series("", *smoothed(held.full.spikes[:, c], smoothing), colour=c, name=label),
            Series(
                "", *smoothed(other.spikes[:, c], widening * smoothing), None, -1, "dotted", name
            ),
        )
        onsets = f"onset {onset_words(held.full.onsets[c])}, {name} {onset_words(other.onsets[c])}"
        marks = tuple(
            Mark(t, " ") for t in (held.full.onsets[c], other.onsets[c]) if np.isfinite(t)
        )
        plots.append(("", Chart(series, step_axis(setup), Axis(label, low=0), marks, key=onsets)))
    parts = (
        f"{setup.labels[c]} {f'{errors[c]:+.0%}' if np.isfinite(errors[c]) else 'none'}"
        for c in drawn
    )
    caption = f"dots: {name}; error {', '.join(parts)}"
    return Panels(tuple(plots), caption=caption, state=some_drawn(setup))


def _chain(compared: SmoothedComparison) -> Figure:
    held = compared.comparison
    series = (
        Series("network", *smoothed(held.full.spikes.sum(axis=1), compared.smoothing)),
        Series(
            "chain", *smoothed(held.chain.spikes[:, 0], 2 * compared.smoothing), None, 1, "dotted"
        ),
    )
    onsets = {"network": held.whole_onset, "chain": float(held.chain.onsets[0])}
    marks = tuple(Mark(onset, name) for name, onset in onsets.items() if np.isfinite(onset))
    words = "onset: " + ", ".join(f"{name} {onset_words(onset)}" for name, onset in onsets.items())
    return Chart(series, step_axis(held.setup), Axis("all spikes", low=0), marks, caption=words)


def _levels(compared: SmoothedComparison) -> Figure:
    """Table I of the paper."""
    setup, table = compared.comparison.setup, compared.comparison.table
    table = np.vstack((table, table.sum(axis=0)))[:, :200]
    labels, sizes = (*setup.labels, "all"), np.append(setup.sizes, setup.network.nodes)
    away = sizes - np.append(compared.comparison.table.sum(axis=1), compared.comparison.table.sum())
    columns = ("level", *map(str, range(table.shape[1])), "no path")
    return Table(columns, Rows(len(table), lambda c: (labels[c], *table[c].tolist(), int(away[c]))))


def _weights(compared: SmoothedComparison) -> Figure:
    model, labels = compared.comparison.model, compared.comparison.setup.labels
    if model.network.nodes > _MOST_WEIGHTS:
        raise InputError(f"The model has {model.network.nodes:,} nodes, too many to draw.")
    communities = model.network.membership
    names = tuple(
        f"{labels[c]} {level}" for c, level in zip(communities, model.levels, strict=True)
    )
    ticks = tuple(np.flatnonzero(np.diff(communities, prepend=-1)).tolist())
    values = model.network.matrix().toarray()
    top = float(f"{values.max():.2g}") or 1
    return HeatMap(
        values, "weight", Axis("to", names=names, ticks=ticks),
        Axis("from", names=names, ticks=ticks),
        (top / 300, top), log=True, square=True, state=f"{len(names)} nodes",
        tints=np.where(communities[:, None] == communities, communities, -1),
    )  # fmt: skip


def _spectrum(held: Spectrum) -> Figure:
    setup = held.setup
    if not held.total.any():
        raise InputError("The spike counts are constant in the steady state: there is no spectrum.")
    series = (
        Series("all", held.frequencies, _floored(held.total), colour=setup.source_community + 1),
        Series(
            setup.labels[setup.source_community],
            held.frequencies,
            _floored(held.power[:, setup.source_community]),
            None,
            setup.source_community,
            "dotted",
        ),
    )
    (period, share), (slow, slow_share) = held.peak(), held.peak(SLOW)
    words = f"strongest period {period:.3g}, with {share:.0%} of the power"
    words += f"; from {SLOW} up, {slow:.3g} with {slow_share:.0%}" * bool(slow > period)
    state = f"{held.transfer} transfer, from step {held.first_step:,}"
    return Chart(
        series,
        Axis("cycles a step", "log"),
        Axis("power", low=0),
        caption=words,
        state=state,
    )


def _floored(power: Floats) -> Floats:
    return np.where(power > 1e-12, power, 0)


def _pca(held: PcaResult) -> Figure:
    setup, plots = held.setup, []
    known = setup.network.membership[held.sources]
    for name, found in (("first spikes", held.first_spike), ("activation", held.activation)):
        x, y = found.points.T
        series = tuple(
            Series(setup.labels[c], x[known == c], y[known == c], None, c, "points")
            for c in np.unique(known).tolist()
        )
        axes = (Axis(f"PC{at} {share:.0%}") for at, share in enumerate(found.explained, 1))
        plots.append((f"{name}: NMI {found.nmi:.2f}", Chart(series, next(axes), next(axes))))
    sampled = f"; {len(held.sources)} of the nodes were sources" * (
        len(known) < setup.network.nodes
    )
    return Panels(tuple(plots), caption=f"Louvain reaches NMI {held.louvain_nmi:.2f}{sampled}")


def _table(curves: Curves) -> Figure:
    return results_table(curves, ("lead", "onset_source", "onset_others", "first", "unreached"))


def _curve(keys: tuple[str, ...], label: str) -> Callable[[Curves], Figure]:
    return lambda curves: curve_chart(curves, keys, label, caption="")


VIEWS: tuple[AnyView[Sources], ...] = (
    View(key="counts", title="Spikes by community", compute=watched_run, draw=run_views.counts),
    View(key="spikegram", title="Spikegram", compute=watched_run, draw=run_views.spikegram),
    View(key="activogram", title="Activogram", compute=watched_run, draw=run_views.activogram),
    View(key="total", title="Total activation", compute=watched_run, draw=run_views.total),
    View(
        key="equivalent",
        title="Spikes of network and model",
        compute=compared_models,
        draw=lambda c: _beside(c, c.comparison.modular, "model", 2),
    ),
    View(
        key="onsets",
        title="Onsets and their predictions",
        compute=compared_models,
        draw=onset_table,
    ),
    View(key="levels", title="Nodes by concentric level", compute=compared_models, draw=_levels),
    View(
        key="weights",
        title="Model weights by community and level",
        compute=compared_models,
        draw=_weights,
    ),
    View(key="chain", title="Network and chain model", compute=compared_models, draw=_chain),
    View(
        key="open",
        title="Without links inside levels",
        compute=compared_models,
        draw=lambda c: _beside(c, c.comparison.opened, "open", 1),
    ),
    View(key="spectrum", title="Spectrum", compute=spike_spectrum, draw=_spectrum),
    View(key="pca", title="Communities from activity", compute=activity_components, draw=_pca),
    View(
        key="confinement",
        title="Lead of the source's community",
        compute=sweep_curves,
        draw=_curve(("lead",), "lead, steps"),
    ),
    View(
        key="times",
        title="Mean onsets",
        compute=sweep_curves,
        draw=_curve(("onset_source", "onset_others"), "step"),
    ),
    View(
        key="first",
        title="How often the source's is first",
        compute=sweep_curves,
        draw=_curve(("first", "unreached"), "share"),
    ),
    View(key="heatmap", title="Heat map", compute=sweep_curves, draw=heat_map),
    View(key="table", title="Table", compute=sweep_curves, draw=_table),
    View(key="firing", title="Firing", compute=watched_run, draw=run_views.firing, panel="live"),
    View(
        key="reached", title="Have fired", compute=watched_run, draw=run_views.reached, panel="live"
    ),
    View(
        key="shares", title="Have fired", compute=watched_run, draw=run_views.shares, panel="side"
    ),
)
