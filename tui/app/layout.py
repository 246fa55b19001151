"""Where the panels go, for a terminal of a given size."""

from textual.geometry import Region

SMALLEST = (60, 18)
_WIDE = 110


def arrange(
    width: int, height: int, live_share: float, square: bool, zoomed: str | None
) -> dict[str, Region]:
    """The regions of the panels that are visible, borders included.

    In a narrow terminal the side panel goes under the form, which leaves the width to charts.
    """
    tall = height - 3
    if zoomed:
        return {zoomed: Region(0, 1, width, tall)}
    left = 32 if width >= 150 else 27 if width >= _WIDE else 24
    right = width - left
    upper = (
        max(7, round(tall * live_share)) if height > 24 else max(6, round(tall * live_share) - 1)
    )
    main = Region(left, 1 + upper, right, tall - upper)
    if width >= _WIDE or (square and right - 2 * upper > 26):
        side = right - max(2 * upper, 26) if square else min(max(24, right // 5), 40)
        return {
            "form": Region(0, 1, left, tall),
            "live": Region(left, 1, right - side, upper),
            "side": Region(width - side, 1, side, upper),
            "main": main,
        }
    side = max(6, tall // 3)
    return {
        "form": Region(0, 1, left, tall - side),
        "side": Region(0, 1 + tall - side, left, side),
        "live": Region(left, 1, right, upper),
        "main": main,
    }
