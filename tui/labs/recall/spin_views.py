"""The spins of the watched run, module by module."""

import math
from dataclasses import replace

import numpy as np

from engine.base.arrays import Array, Ints, Spins
from engine.base.parameters import format_value
from engine.hebbian.params import RecallParams
from engine.recall.frame import TICKS, Frame
from tui.figures.kinds import GREY, Figure, Message, Panels, Tile, Tiles
from tui.labkit.icons import icon_name, icon_pixels


def run_state(frame: Frame) -> str:
    """The step, and the kind of state that the run ended in."""
    step = f"step {math.ceil(frame.ticks / TICKS)}"
    if frame.is_preview:
        return f"{step} · preview, not a counted start"
    if not frame.finished:
        return f"{step} · healing" if frame.scrambled else step
    if not frame.settled and frame.case.params.temperature == 0:
        return f"{step} · unconverged"
    return f"{step} · {frame.kind.words}"


def icons(frame: Frame) -> Tiles:
    """Each module as the icon of its nearest pattern. A spin that disagrees inverts its pixel."""
    tiles = []
    for module, nodes in enumerate(_nodes_by_module(frame)):
        pattern = int(frame.nearest[module])
        overlap = frame.module_overlaps[module]
        # A pattern and its inverse are the same memory. The label and the shade show which.
        spins = frame.spins if overlap >= 0 else -frame.spins
        pixels = _as_icon(frame, spins, pattern, nodes)
        tiles.append(
            _tile(pixels, str(module + 1), icon_name(frame.case.params, pattern), pattern, overlap)
        )

    state = run_state(frame)
    if frame.target is not None:
        tiles += _cue_and_target(frame, frame.target)
        state += f" · target {icon_name(frame.case.params, frame.target)}"
    footnote = "icons are only labels · − inverted"
    if frame.case.params.pattern_set == "pictures":
        footnote = "these pictures are the stored patterns"
    return Tiles(tuple(tiles), shaped=True, state=state, footnote=footnote)


def compare(frame: Frame) -> Figure:
    """The watched run above its twin."""
    twin = frame.twin
    if twin is None:
        return Message("Building the second network…")
    own_params = frame.case.params
    twin_params = twin.case.params
    figures = (
        (f"Yours: {_differences(own_params, twin_params)}", replace(icons(frame), footnote="")),
        (_twin_title(twin_params, own_params), replace(icons(twin), footnote="")),
    )
    warning = ""
    if not np.array_equal(frame.first_spins, twin.first_spins):
        warning = "These settings allow no common start, so each has its own."
    footnote = "" if warning else "same start"
    return Panels(figures, columns=1, warning=warning, footnote=footnote)


def matches(frame: Frame) -> Figure:
    """Each module lit where it agrees with its nearest pattern. Pictures are shown as such."""
    is_pictures = frame.case.params.pattern_set == "pictures"
    tiles = []
    for module, nodes in enumerate(_nodes_by_module(frame)):
        sign = -1 if frame.module_overlaps[module] < 0 else 1
        if is_pictures:
            lit = frame.spins[nodes] == sign
        else:
            lit = frame.spins[nodes] == sign * frame.patterns[frame.nearest[module], nodes]
        tiles.append(_numbered_tile(frame, module, lit))
    return Tiles(
        tuple(tiles), shaped=is_pictures, state=run_state(frame), footnote="ξ1 is pattern 1"
    )


def raw_spins(frame: Frame) -> Figure:
    """Each module lit where its spins are up."""
    tiles = []
    for module, nodes in enumerate(_nodes_by_module(frame)):
        tiles.append(_numbered_tile(frame, module, frame.spins[nodes] == 1))
    is_pictures = frame.case.params.pattern_set == "pictures"
    return Tiles(
        tuple(tiles), shaped=is_pictures, state=run_state(frame), footnote="ξ1 is pattern 1"
    )


def whole(frame: Frame) -> Figure:
    """All spins as one picture, row by row."""
    overlaps = frame.overlaps[-1]
    pattern = int(np.abs(overlaps).argmax())
    tile = _tile(frame.spins > 0, "all", f"ξ{pattern + 1}", pattern, overlaps[pattern])
    return Tiles((tile,), shaped=True, state=run_state(frame), footnote="ξ1 is pattern 1")


def _nodes_by_module(frame: Frame) -> list[Ints]:
    in_order = np.argsort(frame.membership, kind="stable")
    ends = np.cumsum(np.bincount(frame.membership))
    return np.split(in_order, ends[:-1])


def _as_icon(frame: Frame, spins: Spins, pattern: int, nodes: Ints) -> Array:
    agrees = spins[nodes] == frame.patterns[pattern, nodes]
    pixels: Array = icon_pixels(frame.case.params, pattern, len(nodes)) == agrees
    return pixels


def _cue_and_target(frame: Frame, target: int) -> list[Tile]:
    """What the first module was given, and what it should end as."""
    nodes = _nodes_by_module(frame)[0]
    overlap = np.mean(frame.first_spins[nodes] * frame.patterns[target, nodes])
    cue_pixels = _as_icon(frame, frame.first_spins, target, nodes)
    return [
        Tile(cue_pixels, name="cue", value=f"{overlap:.2f}", colour=GREY),
        Tile(icon_pixels(frame.case.params, target, len(nodes)), name="target", colour=GREY),
    ]


def _numbered_tile(frame: Frame, module: int, lit: Array) -> Tile:
    pattern = int(frame.nearest[module])
    return _tile(lit, str(module + 1), f"ξ{pattern + 1}", pattern, frame.module_overlaps[module])


def _tile(lit: Array, name: str, pattern_name: str, pattern: int, overlap: float) -> Tile:
    sign = "−" if overlap < 0 else "+"
    return Tile(
        lit,
        name=name,
        label=sign + pattern_name,
        value=f"{abs(overlap):.2f}",
        colour=pattern,
        muted=overlap < 0,
    )


def _twin_title(twin: RecallParams, own: RecallParams) -> str:
    differences = _differences(twin, own)
    if differences == "r 1":
        return "No modules: r 1"
    if differences == "rewire 1":
        return "Rewired"
    return f"Other: {differences}"


def _differences(params: RecallParams, other: RecallParams) -> str:
    other_values = other.effective()
    words = []
    for name, value in params.effective().items():
        # What has no effect on the other network follows from a difference that is named.
        if other_values.get(name, value) != value:
            words.append(f"{name} {format_value(value)}")
    return ", ".join(words)
