"""The ranked attractors: as a gallery, and as a table of numbers."""

from typing import Any

import numpy as np

from engine.base.arrays import Ints, Spins
from engine.base.errors import pluralize
from engine.hebbian.kinds import Kind
from engine.hebbian.params import RecallParams
from engine.landscape.result import Attractor, Landscape
from tui.figures.heatmap import resample
from tui.figures.kinds import GREY, Figure, Message, Report, Rows, Swatch, Table
from tui.labkit.icons import icon_name
from tui.labs.landscape.headline import Answer, headline_words
from tui.labs.landscape.sources import Focus
from tui.labs.landscape.wording import colour_of_rank, method_words, percent, recalled_pattern

MOST_MODULES = 32
_MOST_LEVELS = 128
"""About this many levels are shared among the modules. More nodes than that are averaged."""
_OVERLAP_LEVELS = 8
_FEWEST_BAR_LEVELS = 4
_SILENT_LEVEL = 0.3
_MOST_SIGNS_IN_SIGHT = 24


def draw_gallery(focus: Focus) -> Figure:
    """A row for each attractor, with its share and a picture of each module."""
    landscape = focus.landscape
    if not landscape.attractors:
        return Message("No start has settled, so there is no attractor to show.")
    modules = landscape.module_names[:MOST_MODULES]
    if landscape.patterns is not None:
        columns = ("#", "share", "pattern", *modules)
        params = focus.params.recall_params
        rows = Rows(len(landscape.attractors), lambda rank: _model_row(landscape, rank, params))
        text_columns = len(columns)
    else:
        columns = ("#", "share", *modules)
        rows = Rows(len(landscape.attractors), lambda rank: _data_row(landscape, rank))
        text_columns = len(columns)
        if landscape.attractors[0].energy is not None:
            columns += ("energy",)
    return Table(
        columns=columns,
        rows=rows,
        chosen=focus.rank,
        text_columns=text_columns,
        caption=_legend(landscape),
        warning=focus.warning,
        names=(*landscape.module_names, *landscape.names[:_MOST_SIGNS_IN_SIGHT]),
    )


def _legend(landscape: Landscape) -> str:
    lines = ["Columns are modules, with their up spins in colour."]
    if landscape.patterns is not None:
        lines = ["Columns are modules, each with its nearest pattern."]
    if members := _members(landscape):
        lines.append(members)
    lines.append(f"From {method_words(landscape)}.")
    if landscape.mirrored:
        lines[-1] += " A row stands for its mirror image too."
    if len(landscape.module_names) > MOST_MODULES:
        lines.append(f"The first {MOST_MODULES} of {len(landscape.module_names):,} are drawn.")
    if len(landscape.attractors) < landscape.count:
        listed = len(landscape.attractors)
        # First, since a small panel shows only that line.
        lines.insert(0, f"The {listed:,} largest of {landscape.count:,} are listed; see --top.")
    return "\n".join(lines)


def _members(landscape: Landscape) -> str:
    """Which spins each column holds, if they are few. A found module has no name that tells."""
    if landscape.patterns is not None or landscape.nodes > _MOST_SIGNS_IN_SIGHT:
        return ""
    if landscape.names == landscape.module_names:
        return ""
    sentences = []
    for module, name in enumerate(landscape.module_names):
        nodes = np.flatnonzero(landscape.membership == module)
        members = ", ".join(landscape.names[node] for node in nodes)
        sentences.append(f"module {name} ({members})")
    return f"The spins, in order: {', '.join(sentences)}."


def bar(fraction: float, *, full: float = 1, levels: int, colour: int) -> Swatch:
    """A fraction as a percentage, and as a bar that is whole at ``full``."""
    text = f"{percent(fraction):>5} "
    return Swatch(np.full(levels, np.nan), fraction, text, colour=colour, bar=fraction / full)


# Recall's model


def upright_patterns(attractor: Attractor) -> Ints:
    """The pattern of each module, in that mirror image in which fewer modules are inverted."""
    patterns = attractor.module_patterns
    assert patterns is not None
    if np.sign(patterns).sum() < 0:
        return -patterns
    return patterns


def _model_row(landscape: Landscape, rank: int, params: RecallParams) -> list[Any]:
    attractor = landscape.attractors[rank]
    assert attractor.module_overlaps is not None
    patterns = upright_patterns(attractor)[:MOST_MODULES].tolist()
    modules = []
    for pattern, overlap in zip(patterns, attractor.module_overlaps, strict=False):
        swatch = Swatch(
            levels=np.zeros(_OVERLAP_LEVELS),
            value=pattern,
            text=f"{pattern:2d}",
            colour=abs(pattern) - 1,
            bar=overlap,
        )
        modules.append(swatch)

    words = str(attractor.kind)
    colour = GREY
    if (recalled := recalled_pattern(landscape, rank)) is not None:
        colour = recalled
        words = f"{colour + 1} {icon_name(params, colour)}"
    elif attractor.kind in (Kind.MIXED_SAME.key, Kind.MIXED_DIFF.key):
        words = "mixture"
    return [rank + 1, _share_bar(landscape, rank, modules, colour), words, *modules]


def _share_bar(landscape: Landscape, rank: int, modules: list[Swatch], colour: int) -> Swatch:
    """It gets about a quarter of the room."""
    levels = max(sum(len(module.levels) for module in modules) // 3, _FEWEST_BAR_LEVELS)
    largest = landscape.attractors[0].share
    return bar(landscape.attractors[rank].share, full=largest, levels=levels, colour=colour)


# A user's couplings or series


def module_swatches(landscape: Landscape, spins: Spins, colour: int) -> list[Swatch]:
    """The spins of each module. Each stands for their mean."""
    levels_per_node = min(1, _MOST_LEVELS / landscape.nodes)
    swatches = []
    for module in range(min(len(landscape.module_names), MOST_MODULES)):
        own = spins[landscape.membership == module]
        length = max(round(len(own) * levels_per_node), 1)
        if own.any():
            levels = resample((own[np.newaxis] + 1) / 2, 1, length)[0]
            swatches.append(Swatch(levels, value=float(own.mean()), colour=colour))
        else:
            swatches.append(Swatch(np.full(length, _SILENT_LEVEL), value=0.0, colour=GREY))
    return swatches


def _data_row(landscape: Landscape, rank: int) -> list[Any]:
    attractor = landscape.attractors[rank]
    modules = module_swatches(landscape, attractor.spins, colour_of_rank(rank))
    cells: list[Any] = [rank + 1, _share_bar(landscape, rank, modules, GREY), *modules]
    if attractor.energy is not None:
        cells.append(attractor.energy)
    return cells


# In numbers and in words


def draw_list(focus: Focus) -> Figure:
    """The numbers of each attractor, in full."""
    landscape = focus.landscape
    is_model = landscape.patterns is not None
    columns = ["#", "share", "low", "high", "energy"]
    if is_model:
        columns.append("kind")
    # Columns that do not fit are left out from the right, so only a short state comes early.
    state_column = len(columns)
    columns += [f"mean {name}" for name in landscape.module_names]
    if landscape.nodes > _MOST_SIGNS_IN_SIGHT:
        state_column = len(columns)
    columns.insert(state_column, "state")

    def row(rank: int) -> list[Any]:
        attractor = landscape.attractors[rank]
        cells: list[Any] = [rank + 1, attractor.share, attractor.share_low, attractor.share_high]
        cells.append(attractor.energy)
        if is_model:
            cells.append(attractor.kind)
        cells += attractor.module_means.tolist()
        cells.insert(state_column, attractor.state)
        return cells

    legend = ["low and high bound each share at 95%.", f"From {method_words(landscape)}."]
    if is_model:
        legend.insert(1, "mixed_same is a mixture with equal signs; mixed_diff, with unequal ones.")
    return Table(
        columns=tuple(columns),
        rows=Rows(len(landscape.attractors), row),
        chosen=focus.rank if landscape.attractors else None,
        caption="\n".join(legend),
        warning=focus.warning,
        names=landscape.module_names,
    )


def draw_notes(focus: Focus) -> Figure:
    """The totals, the source and the notes, in words."""
    landscape = focus.landscape
    items = [
        ("found", headline_words(Answer(focus))),
        ("method", f"{pluralize(landscape.nodes, 'spins')}; {method_words(landscape)}"),
        ("entropy", f"{landscape.entropy:.3g} bits"),
    ]
    if not landscape.exact:
        unseen = f"about {percent(landscape.unseen)} of further starts would find new attractors"
        items.append(("unseen", unseen))
    if not focus.params.is_model:
        items.append(("source", focus.params.data.about))
    items += [("note", note) for note in landscape.notes]
    return Report(tuple(items))
