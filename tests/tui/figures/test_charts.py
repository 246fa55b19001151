import math
from dataclasses import replace
from itertools import combinations

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from rich.color import Color, ColorSystem

from tests.tui.figures import samples
from tui.base.style import PALETTES, SERIES, THEMES, TerminalStyle
from tui.figures.draw import draw
from tui.figures.kinds import GREY, Axis, Bars, Chart, Level, Series
from tui.figures.lines import width_of
from tui.figures.scales import Scale
from tui.figures.ticks import round_ticks, row_ticks
from tui.figures.tree import lay_out_tree

SMALL_PANEL = (55, 9)
STYLES = [
    TerminalStyle(),
    TerminalStyle("light", "256", braille=True),
    TerminalStyle(depth="none"),
    TerminalStyle(depth="16", ascii=True),
]
COLOURLESS = TerminalStyle(depth="none")


def rows_of(figure, width, height, terminal=STYLES[0]):
    lines = draw(figure, width, height, terminal).lines
    return ["".join(part.text for part in line) for line in lines]


def row_with(rows, text):
    return next(index for index, row in enumerate(rows) if text in row)


def has_braille(rows):
    return any("\u2800" <= character <= "\u28ff" for character in "".join(rows))


@pytest.mark.parametrize("name", samples.ALL)
def test_every_kind_keeps_to_its_room_in_every_style(name):
    for terminal in STYLES:
        for width, height in [(20, 5), SMALL_PANEL, (110, 20)]:
            lines = draw(samples.ALL[name], width, height, terminal).lines
            assert len(lines) <= height or name == "report"
            assert max(map(width_of, lines)) <= width
            assert all(part.text.isascii() for line in lines for part in line) or not terminal.ascii


def test_the_peak_stands_two_rows_above_its_baseline_in_a_small_panel():
    rows = rows_of(samples.WITH_CLOSE_UP, *SMALL_PANEL)
    assert row_with(rows, "no modules") - row_with(rows, "★") >= 2
    assert rows[row_with(rows, "no modules")].startswith(" 90%┤")
    assert "best" in rows[row_with(rows, "★")]
    strip = rows[row_with(rows, "ends")]
    assert strip.index("chimera") < strip.index("recalled")
    assert "mixture" in rows[0]  # its stretch is too short for its name


def test_curves_are_solid_unless_braille_is_chosen():
    assert not has_braille(rows_of(samples.FAMILY, *SMALL_PANEL))
    assert has_braille(rows_of(samples.FAMILY, *SMALL_PANEL, TerminalStyle(braille=True)))


def test_two_curves_in_one_row_keep_their_own_colours():
    close = (Series("a", [0, 1], [5.2, 5.2]), Series("b", [0, 1], [4.8, 4.8], colour=1))
    lines = draw(Chart(close, Axis("x"), Axis("y", low=0, high=10)), 30, 14, STYLES[0]).lines
    longest = max(lines[6], key=lambda segment: len(segment.text))
    assert set(longest.text) == {"▀"}
    assert (longest.style.color.name, longest.style.bgcolor.name) == SERIES["dark"][:2]


def test_a_band_reaches_one_error_each_way():
    chart = Chart((Series("", [0, 1], [5, 5], [2.5, 2.5]),), Axis("x"), Axis("y", low=0, high=10))
    plot = rows_of(chart, 30, 14, COLOURLESS)[1:12]
    assert [10 - index for index, row in enumerate(plot) if "░" in row] == [7, 6, 4, 3]


def test_a_label_covers_no_curve():
    noise = Series("", np.arange(400), np.arange(400) % 2)
    bare = Chart((noise,), Axis("x"), Axis("y"))
    rows = rows_of(replace(bare, levels=(Level(0.5, "chance"),)), 40, 8)
    assert "chance" in rows[0]
    assert rows[1:] == rows_of(bare, 40, 8)[1:]


@given(st.floats(-1e6, 1e6), st.floats(1e-3, 1e6), st.integers(3, 50))
def test_row_labels_are_true_and_equally_far_apart(low, length, rows):
    scale, labels = row_ticks(Scale(Axis(""), low, low + length), rows)
    assert scale.low <= low + 1e-6 * length
    assert scale.high >= low + (1 - 1e-6) * length
    assert len(set(np.diff(sorted(labels)))) == 1
    for row, label in labels.items():
        assert scale.place([float(label)])[0] * rows == pytest.approx(rows - row - 0.5, abs=0.01)


@pytest.mark.parametrize("gaps", [2, 3, 4, 5, 9])
def test_ticks_on_a_square_root_axis_are_round_and_almost_even(gaps):
    ticks = round_ticks(Scale(Axis("", "sqrt"), 0, 1), gaps)
    steps = np.diff(np.sqrt([tick.value for tick in ticks]))
    assert steps.max() < 2 * steps.min()
    assert all(len(tick.label.strip("0.")) <= 1 for tick in ticks)


@pytest.mark.parametrize("width", range(10, 24))
def test_the_scale_of_bars_never_runs_together(width):
    scale = rows_of(Bars(("ξ1", "ξ2"), [1, -1]), width, 3)[-1]
    assert scale.split() in (["-1", "0", "+1"], ["0"])


def test_stacked_areas_have_their_shares_without_colour():
    shares = (Series("a", [0, 1], [0.27, 0.27]), Series("b", [0, 1], [0.74, 0.74], colour=1))
    chart = Chart(shares, Axis("x"), Axis("y", low=0, high=1), stacked=True)
    column = "".join(row[20] for row in rows_of(chart, 40, 24, COLOURLESS)[1:22])
    assert column == "▒" * 15 + "█" * 6


def test_a_marker_stands_on_its_cell():
    rows = rows_of(samples.RASTER, 62, 11)
    drawing = draw(samples.RASTER, 62, 11, STYLES[0])
    columns = [drawing.locate(row.index("┃"), 0) for row in rows[1:9]]
    assert np.round(columns).tolist() == list(range(3, 11))


def test_branches_join_at_their_barriers():
    layout = lay_out_tree(samples.TREE, 4)
    assert layout.order == [0, 2, 1, 3]
    spans = {(branch.bottom, branch.top) for branch in layout.branches}
    assert spans == {(-9, -4), (-7, -4), (-8, -3), (-5, -3), (-4, -1), (-3, -1), (-1, -1)}


def test_a_click_reaches_the_clickable_panel():
    labels = rows_of(samples.SIDE_BY_SIDE, 100, 16)[-1]
    drawing = draw(samples.SIDE_BY_SIDE, 100, 16, STYLES[0])
    assert [drawing.locate(labels.index(name), 8) for name in "ABCD"] == [0, 1, 2, 3]
    assert drawing.locate(10, 8) is None


def test_stacked_bars_take_only_the_lines_that_they_need():
    assert row_with(rows_of(samples.JOINED, 50, 30), "Who settles when") == 5


@pytest.mark.parametrize("height", [3, 6, 20])
def test_a_warning_is_shown_at_any_height(height):
    assert any(row.startswith("! The threshold") for row in rows_of(samples.STACK, 40, height))


def in_256_colours(colour):
    return Color.parse(colour).downgrade(ColorSystem.EIGHT_BIT).get_truecolor()


@pytest.mark.parametrize("theme", THEMES)
def test_greys_stay_grey_in_256_colours(theme):
    terminal = TerminalStyle(theme, "256")
    greys = [PALETTES[theme][role] for role in ("background", "text", "dim", "frame", "faint")]
    for grey in (*greys, terminal.series_colour(GREY), terminal.band_colour(GREY)):
        assert len(set(in_256_colours(grey))) == 1, grey


@pytest.mark.parametrize("theme", THEMES)
def test_categories_are_told_apart_with_and_without_colour(theme):
    numbers = [GREY, *range(len(SERIES[theme]))]
    colours = [bytes.fromhex(TerminalStyle(theme).series_colour(n)[1:]) for n in numbers]
    assert min(math.dist(*pair) for pair in combinations(colours, 2)) > 45
    for terminal in STYLES[2:]:
        assert len({terminal.texture(number) for number in numbers}) == len(numbers)
