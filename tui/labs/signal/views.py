"""The views of Signal."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from engine.base.errors import InputError, pluralize, quoted_list
from engine.files.options import short_name
from engine.signal.analyses import LoadedSeries, SeriesAnalysis
from engine.signal.fluctuation import Fluctuation
from tui.figures.kinds import Axis, Chart, Figure, Panels, Report, Rows, Series, Table
from tui.figures.lines import number
from tui.labkit.measure_views import measure_views, rows_table
from tui.labkit.view import AnyView, View
from tui.labs.signal.sources import (
    Sources,
    condition_slopes,
    degree_profile,
    every_series,
    loaded_series,
    shown_series,
    slopes_beside_lattice,
)

_WINDOW = 28
_MOST_POINTS = 20_000


def h_at(held: Fluctuation | None, q: float) -> float:
    """H at an order, if it is among them."""
    return float(held.hurst[held.q == q][0]) if held and q in held.q else np.nan


def _series(one: SeriesAnalysis) -> Figure:
    values, rate = one.item.channel.values, one.item.channel.rate
    if not np.isfinite(values).any():
        raise InputError("This series has no values.")
    places = np.arange(len(values))
    if (block := 2 * len(values) // _MOST_POINTS) > 1:  # each block's extremes keep its extent
        blocks = np.nan_to_num(values[: len(values) // block * block]).reshape(-1, block)
        extremes = np.sort([blocks.argmin(axis=1), blocks.argmax(axis=1)], axis=0)
        places = (extremes + places[::block][: len(blocks)]).T.ravel()
    x = Axis("seconds") if rate else Axis("sample", whole=True)
    series = Series(
        "", places / rate if rate else places + 1, values[places], name=one.item.channel.name
    )
    return Chart((series,), x, Axis("value"), state=one.item.label)


def _facts(one: SeriesAnalysis) -> Figure:
    held, samples = one.fluctuation, len(one.item.channel.values)
    rows = [
        ("edges", None if one.edges is None else f"{one.edges:,}"),
        ("H_2", round(h_at(held, 2), 3)),
        ("width Δα", round(held.width, 3) if held else None),
        ("mean degree", one.edges and f"{2 * one.edges / samples:.2f}"),
    ]
    return Table(("samples", f"{samples:,}"), rows)


def _sight_lines(one: SeriesAnalysis) -> Figure:
    """A stretch around the highest sample, with every link inside it."""
    if one.links is None:
        raise InputError(f"This series has no graph: {one.problem}.")
    values = one.item.channel.values
    first = max(0, min(int(np.nanargmax(values)) - _WINDOW // 2, len(values) - _WINDOW))
    ends = np.array(one.links[:2])
    ends = ends[:, ((ends >= first) & (ends < first + _WINDOW)).all(axis=0)]
    along = np.linspace(0, 1, 80)[:, None]
    x, y = ((held[0] * (1 - along) + held[1] * along).ravel() for held in (ends + 1, values[ends]))
    places = np.arange(first, min(first + _WINDOW, len(values)))
    series = (
        Series("", places + 1, values[places], style="points", colour=1, name="samples"),
        Series("", x, y, style="points", name="lines of sight"),
    )
    state = f"{len(places)} samples, {ends.shape[1]} of {one.edges:,} edges"
    return Chart(series, Axis("sample", whole=True), Axis("value"), state=state)


def _fluctuation(held: Fluctuation) -> Chart:
    rows = np.unique(np.linspace(0, len(held.q) - 1, 3).round().astype(int)).tolist()
    series = tuple(
        Series(f"q={held.q[row]:g}", held.scales, held.f[row], colour=at)
        for at, row in enumerate(rows)
    )
    return Chart(series, Axis("scale s", "log"), Axis("F_q", "log"))


def _hurst(held: Fluctuation) -> Chart:
    return Chart(
        (Series("", held.q, held.hurst, held.hurst_se, name="H_q"),), Axis("q"), Axis("H_q")
    )


def _mass(held: Fluctuation) -> Chart:
    return Chart((Series("", held.q, held.tau, colour=1, name="t_q"),), Axis("q"), Axis("t_q"))


def _spectrum(held: Fluctuation) -> Chart:
    return Chart(
        (Series("", held.alpha, held.spectrum, colour=2, name="f"),), Axis("α"), Axis("f(α)")
    )


def _four(held: Fluctuation) -> Figure:
    return Panels(tuple(("", plot(held)) for plot in (_fluctuation, _hurst, _mass, _spectrum)))


def _of_fluctuation(plot: Callable[[Fluctuation], Figure]) -> Callable[[SeriesAnalysis], Figure]:
    def build(one: SeriesAnalysis) -> Figure:
        if one.fluctuation is None:
            raise InputError(f"{one.item.label} has no MFDFA: {one.problem}.")
        return plot(one.fluctuation)

    return build


def overview(every: Sequence[SeriesAnalysis]) -> Figure:
    """A row for each chosen series."""
    several = len({one.item.channel.subject or one.item.file for one in every}) > 1

    def row(at: int) -> Sequence[Any]:
        one, held = every[at], every[at].fluctuation
        where = one.item.channel.subject or short_name(one.item.file)
        label = f"{where} " * several + one.item.label
        numbers = (round(h_at(held, 2), 3), round(held.width, 3) if held else None)
        return label, len(one.item.channel.values), one.edges, *numbers, one.problem

    columns = ("series", "samples", "edges", "H_2", "Δα", "problem" * any(o.problem for o in every))
    return Table(columns, Rows(len(every), row))


def account(chosen: LoadedSeries) -> Figure:
    """What was understood of the files."""
    channels, held = [item.channel for item in chosen.items], chosen.recordings.values()
    lengths = sorted({len(channel.values) for channel in channels})
    span = " to ".join(f"{n:,}" for n in dict.fromkeys((lengths[0], lengths[-1])))
    items = [
        ("files", quoted_list([short_name(file) for file in chosen.recordings], most=3)),
        ("read as", ", ".join(dict.fromkeys(recording.format for recording in held))),
        ("series", f"{len(channels):,} of {span} samples"),
        ("channels", quoted_list(list(dict.fromkeys(channel.name for channel in channels)))),
        ("rate", ", ".join(dict.fromkeys(f"{number(c.rate)} Hz" for c in channels if c.rate))),
        ("conditions", quoted_list(sorted({c.condition for c in channels if c.condition}))),
        ("notes", "; ".join(list(dict.fromkeys(note for r in held for note in r.notes))[:12])),
    ]
    return Report(tuple(item for item in items if item[1]), state=pluralize(len(held), "files"))


VIEWS: tuple[AnyView[Sources], ...] = (
    View(
        key="mfdfa",
        title="Multifractal analysis",
        compute=shown_series,
        draw=_of_fluctuation(_four),
    ),
    View(
        key="fluctuation",
        title="Fluctuation function",
        compute=shown_series,
        draw=_of_fluctuation(_fluctuation),
    ),
    View(
        key="hurst",
        title="Generalised Hurst exponent",
        compute=shown_series,
        draw=_of_fluctuation(_hurst),
    ),
    View(key="mass", title="Mass exponent", compute=shown_series, draw=_of_fluctuation(_mass)),
    View(
        key="spectrum",
        title="Singularity spectrum",
        compute=shown_series,
        draw=_of_fluctuation(_spectrum),
    ),
    View(key="graph", title="Visibility graph", compute=shown_series, draw=_sight_lines),
    *measure_views(degree_profile),
    View(key="table", title="Every series", compute=every_series, draw=overview),
    View(key="conditions", title="Slopes by condition", compute=condition_slopes, draw=rows_table),
    View(
        key="table-one",
        title="Slopes: the lattice beside the series",
        compute=slopes_beside_lattice,
        draw=rows_table,
    ),
    View(key="file", title="What was read", compute=loaded_series, draw=account),
    View(key="series", title="Series", compute=shown_series, draw=_series, panel="live"),
    View(key="facts", title="This series", compute=shown_series, draw=_facts, panel="side"),
)
