"""The account of how a file was read, as lines. ``modtui inspect`` and the app both show it."""

from __future__ import annotations

from typing import TYPE_CHECKING

from engine.base.errors import pluralize, quoted_list
from tui.base.style import TerminalStyle
from tui.figures.draw import draw
from tui.figures.kinds import Report, Table
from tui.figures.lines import Line, shorten

if TYPE_CHECKING:
    from engine.files.inspection import FileAccount, NetworkCounts
    from engine.files.preview import Preview

_LISTED_NETWORKS = 5
_CELL_WIDTH = 14
_ANY_HEIGHT = 10_000


def account_lines(account: FileAccount, terminal: TerminalStyle, width: int) -> list[Line]:
    """The format, the counts, the notes and the corner of the data, at most ``width`` wide.

    The account comes from `engine.files.inspection.inspect_file`, which reads the whole file.
    """
    lines = list(draw(Report(_items(account)), width, _ANY_HEIGHT, terminal).lines)
    if account.preview is not None:
        table = _preview_table(account.preview, terminal)
        lines += [[], *draw(table, width, _ANY_HEIGHT, terminal).lines]
    return lines


def _items(account: FileAccount) -> tuple[tuple[str, str], ...]:
    items = [("read as", account.format)]
    if account.series is None:
        items += _network_items(account.networks)
    else:
        items.append(("series", account.series.summary))
        if account.series.conditions:
            items.append(("conditions", quoted_list(account.series.conditions)))
        if account.series.subjects:
            items.append(("subjects", quoted_list(account.series.subjects)))
    if account.names:
        items.append(("names", quoted_list(account.names)))
    for position, note in enumerate(account.notes):
        items.append(("" if position else "notes", note))
    return tuple(items)


def _network_items(networks: tuple[NetworkCounts, ...]) -> list[tuple[str, str]]:
    if len(networks) == 1:
        return [("network", _describe(networks[0]))]
    items = [("group", f"{len(networks):,} subjects; the table below is of the first")]
    for network in networks[:_LISTED_NETWORKS]:
        items.append(("", f"{network.part}: {_describe(network)}"))
    if len(networks) > _LISTED_NETWORKS:
        items.append(("", f"and {len(networks) - _LISTED_NETWORKS:,} more"))
    return items


def _describe(network: NetworkCounts) -> str:
    phrases = [network.summary]
    if network.known_modules:
        phrases.append(pluralize(network.known_modules, "known modules"))
    return "; ".join((*phrases, *network.notes))


def _preview_table(preview: Preview, terminal: TerminalStyle) -> Table:
    def shortened(cells: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(shorten(terminal, cell, _CELL_WIDTH) for cell in cells)

    return Table(columns=shortened(preview.header), rows=[shortened(row) for row in preview.rows])
