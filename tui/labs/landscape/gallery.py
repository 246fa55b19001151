"""The ranked attractors: as a gallery, as a table of numbers, and in a sentence."""

from typing import Any

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.base.errors import pluralize
from engine.hebbian.kinds import Kind
from engine.landscape.result import Attractor, Landscape
from tui.figures.heatmap import resample
from tui.figures.kinds import GREY, Figure, Message, Report, Rows, Swatch, Table
from tui.labs.landscape.sources import Focus

_MOST_MODULES = 32
_MOST_LEVELS = 96
"""About this many levels are shared among the modules. More nodes than that are averaged."""
_OVERLAP_LEVELS = 8
_SILENT_LEVEL = 0.3


def percent(fraction: float) -> str:
    """A fraction as a percentage, which reads 0% or 100% only if it is exactly that."""
    if 0 < fraction < 0.095:
        return f"{100 * fraction:.2g}%"
    if 0.995 <= fraction < 1:
        return f"{np.floor(1000 * fraction) / 10:.1f}%"
    return f"{fraction:.0%}"


def headline_words(focus: Focus) -> str:
    """How many attractors there are, and how few of them matter."""
    landscape = focus.landscape
    if not landscape.count:
        return f"None of {pluralize(landscape.starts, 'starts')} has settled: they swing or cycle."
    if landscape.count == 1 and landscape.attractors[0].state is None:
        return "All activity dies away at this gain: a = 0 is the only attractor. Raise β."
    if landscape.rugged and not focus.is_growing:
        return (
            f"Too rugged to exhaust: {landscape.count:,} attractors in {landscape.starts:,} "
            f"starts. {focus.advice}."
        )
    return " ".join((_count_words(focus), *_caveats(focus)))


def _count_words(focus: Focus) -> str:
    landscape = focus.landscape
    count = pluralize(landscape.count, "attractors")
    if focus.is_growing:
        count += " so far"
    elif landscape.unseen:
        count += " found"
    share = percent(landscape.main_share)
    if landscape.count == 1:
        return f"{count}; it takes {share} of the starts."
    if landscape.main_count == landscape.count:
        return f"{count}; the largest takes {percent(landscape.attractors[0].share)} of the starts."
    verb = "takes" if landscape.main_count == 1 else "take"
    return f"{count}; {landscape.main_count:,} of them {verb} {share} of the starts."


def _caveats(focus: Focus) -> list[str]:
    landscape = focus.landscape
    fit = landscape.fit
    sentences = []
    if fit and fit.is_underdetermined:
        sentences.append("They may be noise: the samples are too few for the variables.")
    elif fit and fit.accuracy is not None:
        sentences.append(f"Pairs explain {percent(fit.accuracy)} of the series' structure.")
    if landscape.unconverged:
        sentences.append(f"{percent(landscape.unconverged / landscape.starts)} never settle.")
    elif landscape.unseen and not focus.is_growing:
        sentences.append(f"About {percent(landscape.unseen)} of starts would find others.")
    return sentences


def method_words(landscape: Landscape) -> str:
    """How the landscape was searched, for a title."""
    if landscape.exact:
        return f"exact, {landscape.dynamics}"
    return f"{pluralize(landscape.starts, 'starts')}, {landscape.dynamics}"


def draw_gallery(focus: Focus) -> Figure:
    """A row for each attractor, with its share and a picture of each module."""
    landscape = focus.landscape
    if not landscape.attractors:
        return Message("No start has settled, so there is no attractor to show.")
    modules = min(len(landscape.module_names), _MOST_MODULES)
    members = [np.flatnonzero(landscape.membership == module) for module in range(modules)]
    is_model = landscape.patterns is not None
    largest = landscape.attractors[0].share
    levels_per_node = min(1, _MOST_LEVELS / landscape.nodes)
    # The bar gets about a quarter of the room.
    bar_levels = max(round(levels_per_node * landscape.nodes / 3), 4)
    if is_model:
        bar_levels = max(modules * _OVERLAP_LEVELS // 2, _OVERLAP_LEVELS)

    def row(rank: int) -> list[Any]:
        attractor = landscape.attractors[rank]
        cells: list[Any] = [rank + 1, _share_bar(attractor.share, largest, bar_levels)]
        if is_model:
            cells.append(kind_words(attractor, landscape))
            cells += [_pattern_swatch(attractor, module) for module in range(modules)]
        else:
            for module, nodes in enumerate(members):
                cells.append(_spin_swatch(attractor, module, nodes, levels_per_node))
            if attractor.energy is not None:
                cells.append(attractor.energy)
        return cells

    columns = ["#", "share"]
    if is_model:
        columns.append("kind")
    columns += landscape.module_names[:modules]
    text_columns = len(columns)
    if not is_model and landscape.attractors[0].energy is not None:
        columns.append("energy")
    return Table(
        columns=tuple(columns),
        rows=Rows(len(landscape.attractors), row),
        chosen=focus.rank,
        text_columns=text_columns,
        caption=_legend(landscape),
        state=method_words(landscape),
        warning=focus.warning,
        names=landscape.module_names,
    )


def kind_words(attractor: Attractor, landscape: Landscape) -> str:
    """What an attractor of Recall's model is, in a word or two."""
    assert landscape.patterns is not None
    if attractor.kind == Kind.RECALLED.key:
        overlaps = (landscape.patterns * attractor.spins).mean(axis=1)
        return f"pattern {np.abs(overlaps).argmax() + 1}"
    if attractor.kind in (Kind.MIXED_SAME.key, Kind.MIXED_DIFF.key):
        return "mixture"
    return str(attractor.kind)


def _legend(landscape: Landscape) -> str:
    lines = ["A column for each module: up spins are coloured, and down spins faint."]
    if landscape.patterns is not None:
        lines = ["A column for each module: its nearest pattern, and how fully it has it."]
    if len(landscape.module_names) > _MOST_MODULES:
        lines.append(f"The first {_MOST_MODULES} of {len(landscape.module_names):,} are drawn.")
    if len(landscape.attractors) < landscape.count:
        listed = len(landscape.attractors)
        lines.append(f"The {listed:,} largest of {landscape.count:,} are listed; see --top.")
    if landscape.mirrored:
        lines.append("A row stands for a state and for its mirror image.")
    return "\n".join(lines)


def _filled(fraction: float, levels: int) -> Floats:
    """A bar: 1 up to a fraction of its length, and 0 after it."""
    return np.clip(fraction * levels - np.arange(levels), 0, 1)


def _share_bar(share: float, largest: float, levels: int) -> Swatch:
    bar = _filled(share / largest, levels)
    bar[bar == 0] = np.nan
    return Swatch(bar, value=share, text=f"{percent(share):>6} ", colour=GREY)


def _pattern_swatch(attractor: Attractor, module: int) -> Swatch:
    assert attractor.module_patterns is not None
    assert attractor.module_overlaps is not None
    pattern = int(attractor.module_patterns[module])
    return Swatch(
        levels=_filled(attractor.module_overlaps[module], _OVERLAP_LEVELS),
        value=pattern,
        text=f"{pattern:+d}",
        colour=abs(pattern) - 1,
    )


def _spin_swatch(attractor: Attractor, module: int, nodes: Ints, levels_per_node: float) -> Swatch:
    spins = attractor.spins[nodes]
    mean = float(attractor.module_means[module])
    levels = (spins[np.newaxis] + 1) / 2
    levels = resample(levels, 1, max(round(len(nodes) * levels_per_node), 1))[0]
    if not spins.any():
        return Swatch(np.full(len(levels), _SILENT_LEVEL), value=mean, colour=GREY)
    return Swatch(levels, value=mean, colour=module)


def draw_list(focus: Focus) -> Figure:
    """The numbers of each attractor, in full."""
    landscape = focus.landscape
    is_model = landscape.patterns is not None
    columns = ["#", "share", "low", "high", "energy"]
    if is_model:
        columns.append("kind")
    columns += [f"mean {name}" for name in landscape.module_names]

    def row(rank: int) -> list[Any]:
        attractor = landscape.attractors[rank]
        cells: list[Any] = [rank + 1, attractor.share, attractor.share_low, attractor.share_high]
        cells.append(attractor.energy)
        if is_model:
            cells.append(attractor.kind)
        return [*cells, *attractor.module_means.tolist(), attractor.state]

    return Table(
        columns=(*columns, "state"),
        rows=Rows(len(landscape.attractors), row),
        chosen=focus.rank if landscape.attractors else None,
        caption=f"entropy {landscape.entropy:.3g} bits; low and high bound each share at 95%",
        state=method_words(landscape),
        warning=focus.warning,
    )


def draw_notes(focus: Focus) -> Figure:
    """The totals, the source and the notes, in words."""
    landscape = focus.landscape
    items = [
        ("found", headline_words(focus)),
        ("method", f"{pluralize(landscape.nodes, 'spins')}; {method_words(landscape)} dynamics"),
    ]
    if not focus.params.is_model:
        items.append(("source", focus.params.data.about))
    items += [("note", note) for note in landscape.notes]
    return Report(tuple(items))
