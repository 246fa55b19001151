"""Where the panels go, for a terminal of a given size."""

from typing import Any

from textual.geometry import Region

from tui.labkit.definition import LabDefinition

SMALLEST_WIDTH = 60
SMALLEST_HEIGHT = 18

_WIDE = 110
_LOW = 20
_TALL = 50
_MOST_LIVE_SHARE_IF_LOW = 0.4
_VERY_WIDE = 150
_LOWEST_LIVE_PANEL = 6
_LOWEST_SIDE_PANEL = 6
_NARROWEST_SIDE_PANEL = 26


def headline_rows(width: int) -> int:
    """The rows that are kept for the headline. They never vary with its text, so nothing jumps."""
    return 1 if width >= 180 else 2


def arrange(area: Region, lab: LabDefinition[Any]) -> dict[str, Region]:
    """The region of each panel, its border included.

    The form is on the left, and the live panel is above the main one. The side panel stands
    beside the live panel or, in a narrow terminal, under the form.
    """
    left, right = area.split_vertical(_form_width(area.width))
    live_height = max(round(area.height * lab.live_share), _LOWEST_LIVE_PANEL)
    if area.height <= _LOW and live_height > area.height * _MOST_LIVE_SHARE_IF_LOW:
        live_height -= 1  # here a row is worth more to the chart
    if area.height >= _TALL and lab.tall_live_height:
        live_height = lab.tall_live_height
    upper, main = right.split_horizontal(live_height)

    # A cell is twice as tall as it is wide.
    square_width = max(2 * live_height, _NARROWEST_SIDE_PANEL)
    if lab.square_live and upper.width - square_width > _NARROWEST_SIDE_PANEL:
        live, side = upper.split_vertical(square_width)
        return {"form": left, "live": live, "side": side, "main": main}
    if area.width >= _WIDE:
        side_width = max(round(upper.width * lab.side_share), _NARROWEST_SIDE_PANEL)
        live, side = upper.split_vertical(upper.width - side_width)
        return {"form": left, "live": live, "side": side, "main": main}

    side_height = max(round(area.height * lab.side_height_share), _LOWEST_SIDE_PANEL)
    form, side = left.split_horizontal(area.height - side_height)
    return {"form": form, "live": upper, "side": side, "main": main}


def _form_width(width: int) -> int:
    if width >= _VERY_WIDE:
        return 34
    if width >= _WIDE:
        return 28
    return 23
