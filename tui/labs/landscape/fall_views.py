"""Figures of a start that falls into the chosen attractor."""

from typing import Any

import numpy as np

from tui.figures.kinds import GREY, Axis, Chart, Figure, Series, Table, Tile, Tiles
from tui.labkit.icons import icon_name, icon_pixels
from tui.labs.landscape.gallery import MOST_MODULES, module_swatches, upright_patterns
from tui.labs.landscape.sources import Fall
from tui.labs.landscape.wording import colour_of_rank

_MOST_TILES = 64


def draw_fall(fall: Fall) -> Figure:
    """The spins, module by module."""
    if fall.focus.landscape.patterns is None:
        return _between_start_and_end(fall)
    return _as_icons(fall)


def _between_start_and_end(fall: Fall) -> Table:
    """Drawn as in the gallery, so that the last row can be found there."""
    landscape = fall.focus.landscape
    descent = fall.descent
    colour = colour_of_rank(fall.focus.rank)
    columns = ("state", *landscape.module_names[:MOST_MODULES])
    rows = []
    for name, moment, shade in (
        ("start", 0, GREY),
        ("now", fall.moment, colour),
        ("end", -1, colour),
    ):
        cells: list[Any] = [name, *module_swatches(landscape, descent.spins[moment], shade)]
        if descent.energies is not None:
            cells.append(float(descent.energies[moment]))
        rows.append(cells)
    return Table(
        columns=columns if descent.energies is None else (*columns, "energy"),
        rows=rows,
        text_columns=len(columns),
        state=_fall_state(fall),
        names=landscape.module_names,
    )


def _as_icons(fall: Fall) -> Tiles:
    """As in Recall: a module is the icon of its pattern, and a wrong spin inverts its pixel."""
    params = fall.focus.params.recall_params
    landscape = fall.focus.landscape
    attractor = fall.focus.attractor
    assert landscape.patterns is not None
    assert attractor.module_patterns is not None
    spins = fall.descent.spins[fall.moment]
    labels = upright_patterns(attractor)
    tiles = []
    for module, name in enumerate(landscape.module_names[:_MOST_TILES]):
        nodes = np.flatnonzero(landscape.membership == module)
        signed_number = int(attractor.module_patterns[module])
        pattern = abs(signed_number) - 1
        agrees = spins[nodes] == np.sign(signed_number) * landscape.patterns[pattern, nodes]
        sign = "−" if labels[module] < 0 else "+"
        tile = Tile(
            lit=icon_pixels(params, pattern, len(nodes)) == agrees,
            name=name,
            label=sign + icon_name(params, pattern),
            value=f"{2 * agrees.mean() - 1:.2f}",
            colour=pattern,
            muted=bool(labels[module] < 0),
        )
        tiles.append(tile)
    footnote = "each icon stands for a stored pattern"
    return Tiles(tuple(tiles), shaped=True, state=_fall_state(fall), footnote=footnote)


def _fall_state(fall: Fall) -> str:
    descent = fall.descent
    words = (
        f"attractor {fall.focus.rank + 1} · {descent.time_unit} {descent.times[fall.moment]:.0f}"
    )
    if fall.is_over:
        words += " · settled"
    return words


def draw_fall_trace(fall: Fall) -> Figure:
    """The energy on the way down. Without an energy, the overlap with the attractor."""
    descent = fall.descent
    label = "energy"
    values = descent.energies
    if values is None:
        label = "overlap"
        values = descent.overlaps
    so_far = slice(fall.moment + 1)
    # The axes are those of the whole fall, so that they do not jump while it plays.
    margin = 0.05 * (np.ptp(values) or 1)
    return Chart(
        (Series("", descent.times[so_far], values[so_far], name=label),),
        Axis(descent.time_unit, low=0, high=max(descent.times[-1], 1), whole=True),
        Axis(label, low=values.min() - margin, high=values.max() + margin),
    )
