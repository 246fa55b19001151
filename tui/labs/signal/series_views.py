"""Figures of the series themselves, and of their visibility graphs."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from engine.base.arrays import Array, Floats, Ints
from engine.base.errors import InputError, pluralize, quoted_list
from engine.files.options import short_name
from engine.signal.analyses import LoadedSeries, SeriesAnalysis
from tui.figures.kinds import GREY, Axis, Chart, Figure, Panels, Report, Rows, Series, Table
from tui.figures.lines import number
from tui.labs.signal.mfdfa_views import hurst_of_several, singularity_spectrum
from tui.labs.signal.sources import AllSeries

_MAX_CHART_POINTS = 20_000
_WINDOW_SAMPLES = 28
_DOTS_PER_LINK = 80
_MAX_NOTES = 12
_KEY_TO_COLUMNS = "edges: of the visibility graph. H_2: Hurst exponent. Δα: multifractal width"


def time_course(analysis: SeriesAnalysis) -> Figure:
    """The series against time."""
    channel = analysis.item.channel
    if not np.isfinite(channel.values).any():
        raise InputError("this series has no values")
    samples = _samples_to_draw(channel.values)
    times: Array
    if channel.rate:
        axis = Axis("seconds")
        times = samples / channel.rate
    else:
        axis = Axis("sample", whole=True)
        times = samples + 1
    series = Series("", times, channel.values[samples], name=channel.name)
    return Chart((series,), axis, Axis("value"), state=analysis.item.label)


def facts(analysis: SeriesAnalysis) -> Figure:
    """A few numbers that sum up one series."""
    samples = len(analysis.item.channel.values)
    hurst, width = _hurst_and_width(analysis)
    edges = None
    mean_degree = None
    if analysis.edges is not None:
        edges = f"{analysis.edges:,}"
        mean_degree = f"{2 * analysis.edges / samples:.2f}"
    rows = [("edges", edges), ("H_2", hurst), ("width Δα", width), ("mean degree", mean_degree)]
    spectrum = None
    if analysis.fluctuation is not None:
        spectrum = singularity_spectrum(analysis.fluctuation)
    return Table(("samples", f"{samples:,}"), rows, illustration=spectrum)


def sight_lines(analysis: SeriesAnalysis) -> Figure:
    """A stretch around the highest sample, with every link inside it."""
    if analysis.links is None:
        raise InputError(f"this series has no visibility graph: {analysis.problem}")
    values = analysis.item.channel.values
    start = int(np.nanargmax(values)) - _WINDOW_SAMPLES // 2
    start = max(0, min(start, len(values) - _WINDOW_SAMPLES))
    end = min(start + _WINDOW_SAMPLES, len(values))
    samples = np.arange(start, end)

    ends = np.array((analysis.links.sources, analysis.links.targets))
    is_inside = ((ends >= start) & (ends < end)).all(axis=0)
    ends = ends[:, is_inside]
    # A series is one unbroken curve, so the many separate lines are drawn as close dots.
    lines = Series(
        "",
        _dots_between(ends + 1),
        _dots_between(values[ends]),
        colour=GREY,
        style="points",
        name="lines of sight",
    )
    points = Series("", samples + 1, values[samples], style="points", name="samples")
    return Chart(
        series=(points, lines),
        x=Axis("sample", whole=True),
        y=Axis("value"),
        caption="samples are linked if they can see each other",
        state=f"{len(samples)} samples, {ends.shape[1]} of {analysis.edges:,} edges",
    )


def series_table(analyses: Sequence[SeriesAnalysis]) -> Table:
    """A row for each selected series."""
    has_several_origins = len({_origin(analysis) for analysis in analyses}) > 1

    def row(index: int) -> Sequence[object]:
        analysis = analyses[index]
        label = analysis.item.label
        if has_several_origins:
            label = f"{_origin(analysis, short=True)} {label}"
        samples = len(analysis.item.channel.values)
        return label, samples, analysis.edges, *_hurst_and_width(analysis), analysis.problem

    last_heading = ""
    if any(analysis.problem for analysis in analyses):
        last_heading = "problem"
    exponents = hurst_of_several(analyses)
    return Table(
        columns=("series", "samples", "edges", "H_2", "Δα", last_heading),
        rows=Rows(len(analyses), row),
        caption=_KEY_TO_COLUMNS,
        illustration=exponents if exponents.series else None,
    )


def overview(all_series: AllSeries) -> Figure:
    """What was read, a row for each series, and the Hurst exponents of the first few."""
    read = what_was_read(all_series.loaded)
    table = series_table(all_series.analyses)
    bare_table = replace(table, caption="", illustration=None)
    parts: list[tuple[str, Figure]] = [("", read), ("", bare_table)]
    if table.illustration:
        parts.append(("", table.illustration))
    return Panels(tuple(parts), columns=1, clickable=1, state=read.state)


def what_was_read(loaded: LoadedSeries) -> Report:
    """What was understood of the files."""
    channels = [item.channel for item in loaded.items]
    recordings = loaded.recordings.values()
    lengths = [len(channel.values) for channel in channels]
    length_words = f"{min(lengths):,}"
    if max(lengths) > min(lengths):
        length_words += f" to {max(lengths):,}"

    # Dictionaries serve as sets that keep their order.
    formats = dict.fromkeys(recording.format for recording in recordings)
    names = dict.fromkeys(channel.name for channel in channels)
    rates = dict.fromkeys(f"{number(channel.rate)} Hz" for channel in channels if channel.rate)
    conditions = {channel.condition for channel in channels if channel.condition}
    notes = loaded.notes[:_MAX_NOTES]
    if len(loaded.notes) > _MAX_NOTES:
        notes.append(f"and {len(loaded.notes) - _MAX_NOTES:,} more")

    items = {
        "files": quoted_list([short_name(file) for file in loaded.recordings], most=3),
        "read as": ", ".join(formats),
        "series": f"{len(channels):,} of {length_words} samples",
        "channels": quoted_list(list(names)),
        "rate": ", ".join(rates),
        "conditions": quoted_list(sorted(conditions)),
        "notes": "; ".join(notes),
    }
    known = tuple((label, text) for label, text in items.items() if text)
    return Report(known, state=pluralize(len(recordings), "files"))


def _samples_to_draw(values: Floats) -> Ints:
    """All samples, or the lowest and highest of each block if they are many. No spike is lost."""
    block = 2 * len(values) // _MAX_CHART_POINTS
    if block <= 1:
        return np.arange(len(values))
    block_count = len(values) // block
    blocks = np.nan_to_num(values[: block_count * block]).reshape(block_count, block)
    extremes = np.column_stack((blocks.argmin(axis=1), blocks.argmax(axis=1)))
    block_starts = block * np.arange(block_count)[:, None]
    return (block_starts + np.sort(extremes)).ravel()


def _dots_between(ends: Floats) -> Floats:
    """Evenly spaced values from each entry of the first row to the entry below it."""
    along = np.linspace(0, 1, _DOTS_PER_LINK)[:, None]
    return (ends[0] * (1 - along) + ends[1] * along).ravel()


def _hurst_and_width(analysis: SeriesAnalysis) -> tuple[float, float]:
    """H_2 and Δα, rounded for a table; NaN where they are unknown."""
    fluctuation = analysis.fluctuation
    if fluctuation is None:
        return np.nan, np.nan
    return round(fluctuation.hurst_at(2).value, 3), round(fluctuation.width, 3)


def _origin(analysis: SeriesAnalysis, *, short: bool = False) -> str:
    """The subject that a series is of, or else its file."""
    item = analysis.item
    if item.channel.subject:
        return item.channel.subject
    if short:
        return short_name(item.file)
    return item.file
