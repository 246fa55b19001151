"""The ranked attractors: as a gallery, as a table of numbers, and in a sentence."""

from typing import Any

import numpy as np

from engine.base.arrays import Ints
from engine.base.errors import pluralize
from engine.hebbian.kinds import Kind
from engine.landscape.result import Attractor, Landscape
from tui.figures.kinds import GREY, Figure, Message, Report, Rows, Swatch, Table
from tui.labs.landscape.sources import Focus

_BAR_CELLS = 6
_MODULE_CELLS = 32
"""About this many cells are shared among the modules, so that a row fits a small terminal."""
_MOST_MODULES = 32
_SHADES = ((0.95, "█"), (0.75, "▓"), (0.4, "▒"), (-1, "░"))
"""The character for a module's overlap with its pattern, if that is above a value."""
_SHORT_KINDS = {
    Kind.RECALLED.key: "pattern",
    Kind.MIXED_SAME.key: "mixture",
    Kind.MIXED_DIFF.key: "mixture",
    Kind.CHIMERA.key: "chimera",
    Kind.OTHER.key: "other",
}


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
    widths = _module_widths([len(nodes) for nodes in members])
    is_model = landscape.patterns is not None
    largest = landscape.attractors[0].share

    def row(rank: int) -> list[Any]:
        attractor = landscape.attractors[rank]
        cells: list[Any] = [rank + 1, _share_bar(attractor.share, largest)]
        for module, nodes in enumerate(members):
            if is_model:
                cells.append(_pattern_swatch(attractor, module))
            else:
                cells.append(_spin_swatch(attractor, module, nodes, widths[module]))
        if attractor.kind is not None:
            cells.append(_SHORT_KINDS[attractor.kind])
        return [*cells, attractor.energy]

    columns = ["#", "share", *landscape.module_names[:modules]]
    if is_model:
        columns.append("kind")
    return Table(
        columns=(*columns, "energy"),
        rows=Rows(len(landscape.attractors), row),
        chosen=focus.rank,
        text_columns=len(columns),
        caption=_legend(landscape),
        state=method_words(landscape),
        warning=focus.warning,
    )


def _legend(landscape: Landscape) -> str:
    lines = ["A column for each module: █ is up and ░ is down."]
    if landscape.patterns is not None:
        lines = ["Each module shows its nearest pattern: █ recalled, ▒ partly."]
    if landscape.mirrored:
        lines.append("A row stands for a state and for its mirror image.")
    if len(landscape.attractors) < landscape.count:
        lines.append(
            f"The {len(landscape.attractors):,} largest of {landscape.count:,} are listed."
        )
    return "\n".join(lines)


def _share_bar(share: float, largest: float) -> Swatch:
    bar = "━" * round(_BAR_CELLS * share / largest)
    return Swatch(f"{percent(share):>6} {bar}", colour=None, value=share)


def _pattern_swatch(attractor: Attractor, module: int) -> Swatch:
    assert attractor.module_patterns is not None
    assert attractor.module_overlaps is not None
    pattern = int(attractor.module_patterns[module])
    overlap = attractor.module_overlaps[module]
    shade = next(shade for bound, shade in _SHADES if overlap > bound)
    text = f"{pattern:+d}{2 * shade}"
    return Swatch(text, colour=abs(pattern) - 1, muted=pattern < 0, value=pattern)


def _module_widths(sizes: list[int]) -> list[int]:
    """A cell for each node if they all fit, and otherwise a fair part of the room."""
    scale = min(1, _MODULE_CELLS / sum(sizes))
    return [min(size, max(2, round(size * scale))) for size in sizes]


def _spin_swatch(attractor: Attractor, module: int, nodes: Ints, width: int) -> Swatch:
    """The module's spins; or, if it has more than ``width``, a bar of the fraction that is up."""
    spins = attractor.spins[nodes]
    mean = float(attractor.module_means[module])
    if not spins.any():
        return Swatch("·" * width, colour=GREY, value=mean)
    if len(spins) <= width:
        text = "".join("░·█"[spin + 1] for spin in spins)
    else:
        up_cells = round(width * np.mean(spins > 0))
        text = ("█" * up_cells).ljust(width, "░")
    return Swatch(text, colour=module, value=mean)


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
