"""Lays out a `Tree`, and draws it with box characters."""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from rich.cells import cell_len

from tui.base.style import TerminalStyle
from tui.figures.canvas import Canvas
from tui.figures.curves import PlotArea
from tui.figures.frame import with_y_axis
from tui.figures.kinds import GREY, Axis, Tree
from tui.figures.lines import Drawing, Line, blank, shorten, span
from tui.figures.scales import Scale, fitted_scale, label_with_scale
from tui.figures.ticks import row_ticks

# The box character that reaches from the middle of a cell to these sides: up, down, left, right.
_BOXES = {
    "u": "│",
    "d": "│",
    "du": "│",
    "l": "─",
    "r": "─",
    "lr": "─",
    "dr": "┌",
    "dl": "┐",
    "ru": "└",
    "lu": "┘",
    "dlr": "┬",
    "lru": "┴",
    "dru": "├",
    "dlu": "┤",
    "dlru": "┼",
}
_ROOM_FOR_Y_AXIS = 8
_COLUMNS_PER_LEAF = 2


class Branch(NamedTuple):
    """A vertical line from a leaf or a join up to the next join, and the turn to that join."""

    x: float
    bottom: float
    top: float
    join_x: float
    colour: int


class TreeLayout(NamedTuple):
    """The leaves stand at x = 0, 1, 2..., ordered so that no branches cross."""

    order: list[int]
    """The index of the leaf at each x."""
    branches: list[Branch]


def lay_out_tree(tree: Tree, count: int) -> TreeLayout:
    """The tree of the first ``count`` leaves."""
    joins = _joins(tree, count)
    # Joined groups stand side by side. A group is known by its first leaf.
    groups = {leaf: [leaf] for leaf in range(count)}
    for _, first, second in joins:
        groups[first] += groups.pop(second)
    order: list[int] = []
    for members in groups.values():
        order += members

    # The open upper end of each group: a branch that has no length yet.
    ends = {}
    for x, index in enumerate(order):
        leaf = tree.leaves[index]
        ends[index] = Branch(x, leaf.height, leaf.height, x, leaf.colour)
    branches = []
    for height, first, second in joins:
        pair = (ends[first], ends.pop(second))
        middle = (pair[0].x + pair[1].x) / 2
        branches += [end._replace(top=height, join_x=middle) for end in pair]
        ends[first] = Branch(middle, height, height, middle, GREY)
    return TreeLayout(order, [*branches, *ends.values()])


def _joins(tree: Tree, count: int) -> list[tuple[float, int, int]]:
    """From the lowest up: a height, and the first leaves of the two groups that join there."""
    rows, columns = np.triu_indices(count, 1)
    heights = np.asarray(tree.barriers, float)[rows, columns]
    group_of = np.arange(count)
    joins = []
    for pair in np.argsort(heights, kind="stable"):
        first, second = sorted((int(group_of[rows[pair]]), int(group_of[columns[pair]])))
        if first != second and np.isfinite(heights[pair]):
            joins.append((float(heights[pair]), first, second))
            group_of[group_of == second] = first
    return joins


def tree_scale(tree: Tree, layout: TreeLayout) -> Scale:
    """The vertical scale that holds all branches."""
    return fitted_scale(tree.y, [(branch.bottom, branch.top) for branch in layout.branches])


def draw_tree(tree: Tree, width: int, height: int, terminal: TerminalStyle) -> Drawing:
    """The tree, with the leaves' labels under it. A click gives a leaf's index."""
    count = min(len(tree.leaves), (width - _ROOM_FOR_Y_AXIS) // _COLUMNS_PER_LEAF)
    layout = lay_out_tree(tree, count)
    rows = height - 2  # the axis's name and the leaves' labels take a line each
    y, labels = row_ticks(tree_scale(tree, layout), rows)
    margin = max(map(cell_len, labels.values()), default=0)
    columns = max(width - margin - 1, 1)
    x = Scale(Axis(""), -0.5, max(count, 1) - 0.5)
    area = PlotArea(Canvas(rows, columns), x, y, terminal)

    _draw_branches(area, layout.branches)
    for position, index in enumerate(layout.order):
        leaf = tree.leaves[index]
        dot = (terminal.text("●"), terminal.series(leaf.colour))
        area.canvas.put(area.row_of(leaf.height), area.column_of(position), dot)

    def locate(column: int, row: int) -> float | None:
        position = (column - margin - 1) * count // columns
        return layout.order[position] if 0 <= position < count else None

    lines = [[span(terminal, shorten(terminal, label_with_scale(tree.y), width), "bold")]]
    lines += with_y_axis(area.canvas.lines(), labels, margin, terminal)
    lines.append([blank(margin + 1), *_leaf_labels(area, tree, layout.order)])
    note = ""
    if count < len(tree.leaves):
        note = f"the first {count} of {len(tree.leaves):,} branches"
    return Drawing(lines, locate, note)


def _draw_branches(area: PlotArea, branches: list[Branch]) -> None:
    # Lines share cells, so first collect the sides that each cell's lines reach.
    sides: dict[tuple[int, int], set[str]] = defaultdict(set)
    colours = {}
    for branch in branches:
        column = area.column_of(branch.x)
        top = area.row_of(branch.top)
        for row in range(top, area.row_of(branch.bottom)):
            sides[row, column].add("d")
            sides[row + 1, column].add("u")
            colours[row + 1, column] = branch.colour
        left, right = sorted((column, area.column_of(branch.join_x)))
        for between in range(left, right):
            sides[top, between].add("r")
            sides[top, between + 1].add("l")
    for (row, column), reached in sides.items():
        box = area.terminal.text(_BOXES["".join(sorted(reached))])
        style = area.terminal.series(colours.get((row, column), GREY))
        area.canvas.put(row, column, (box, style))


def _leaf_labels(area: PlotArea, tree: Tree, order: list[int]) -> Line:
    """The chosen leaf has the first claim to room, and then the most important ones."""
    columns = area.canvas.columns
    labels = Canvas(1, columns)
    for index in sorted(order, key=lambda index: (index != tree.chosen, index)):
        leaf = tree.leaves[index]
        style = area.terminal.series(leaf.colour)
        if index == tree.chosen:
            style = area.terminal.style_for("chosen")
        text = shorten(area.terminal, leaf.label, max(columns // len(order) - 1, 3))
        labels.write_centred(text, style, area.column_of(order.index(index)))
    return labels.lines()[0]
