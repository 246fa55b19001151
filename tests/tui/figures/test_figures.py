from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tui.base.style import TerminalStyle
from tui.figures.draw import draw
from tui.figures.export import to_csv
from tui.figures.kinds import Axis, Bars, Chart, HeatMap, Mark, Series, Table, Tile, Tiles
from tui.figures.lines import width_of

LOOKS = st.builds(
    TerminalStyle,
    st.sampled_from(["dark", "light"]),
    st.sampled_from(["256", "16", "none"]),
    st.booleans(),
)
SCALES = st.sampled_from(["linear", "log", "sqrt"])
ROOM = st.tuples(st.integers(1, 130), st.integers(1, 40))


def text_of(figure, width=60, height=20, terminal=None):
    lines = draw(figure, width, height, terminal or TerminalStyle()).lines
    assert len(lines) <= height
    assert width < 16 or all(width_of(line) <= width + 4 for line in lines)
    return "\n".join("".join(part.text for part in line) for line in lines)


@given(
    st.lists(st.tuples(st.floats(), st.floats(), st.floats()), max_size=8),
    SCALES,
    SCALES,
    ROOM,
    LOOKS,
)
def test_no_numbers_can_break_a_chart(points, x_scale, y_scale, room, terminal):
    x, y, errors = np.array(points, float).reshape(-1, 3).T
    series = (Series("a", x, y, errors), Series("b", x, y, style="dotted"))
    chart = Chart(series, Axis("x", x_scale), Axis("y", y_scale), (Mark(0.5, "m"),))
    assert text_of(chart, *room, terminal).isascii() or not terminal.ascii


def test_far_points_equal_limits_and_long_series_draw_quietly(capfd):
    far = Chart((Series("", [0, 1, 2], [0, 1e30, 0.5]),), Axis("x"), Axis("y", low=0, high=1))
    flat = Chart((Series("", [1, 1], [0, 0]),), Axis("x"), Axis("y"))
    spike = Chart((Series("", np.arange(10**6), np.arange(10**6) == 777),), Axis("x"), Axis("y"))
    assert "┤" in text_of(far)
    assert "┤" in text_of(flat)
    assert text_of(spike).splitlines()[1][4:].strip()
    assert capfd.readouterr() == ("", "")


def test_an_error_bar_reaches_one_error_each_way():
    chart = Chart(
        (Series("", [1], [5.05], [2], style="points"),), Axis("x"), Axis("y", low=0, high=10)
    )
    rows = text_of(chart, 30, 14, TerminalStyle(ascii=True)).splitlines()[1:12]
    assert [10 - index for index, row in enumerate(rows) if row[4:].strip()] == [7, 6, 5, 4, 3]


def test_charts_drawn_on_two_threads_do_not_mix():
    charts = [
        Chart((Series("", [0, 1], [index, 1 - index]),), Axis("x"), Axis("y")) for index in (0, 1)
    ]
    with ThreadPoolExecutor(2) as pool:
        assert list(pool.map(text_of, charts * 20)) == [text_of(chart) for chart in charts] * 20


def test_meaning_does_not_rest_on_colour():
    terminal = TerminalStyle(depth="none")
    lines = tuple(
        Series(name, [0, 1, 2, 3], [index] * 4, colour=index) for index, name in enumerate("ab")
    )
    body = text_of(Chart(lines, Axis("x"), Axis("y")), terminal=terminal).partition("\n")[2]
    assert {"●", "■"} <= set(body)
    axis = Axis("", names=("a", "b"))
    assert {"░", "█"} <= set(
        text_of(HeatMap(np.array([[0, 0.4], [1, 1]]), "", axis, axis), terminal=terminal)
    )


@given(
    st.sampled_from([1, 8, 64, 1024]),
    st.sampled_from([1, 16, 128, 12500]),
    st.booleans(),
    ROOM,
    LOOKS,
)
def test_tiles_fit_any_room(count, size, shaped, room, terminal):
    tile = Tile(np.ones(size, bool), "12", "+ξ3", "0.98")
    assert text_of(Tiles((tile,) * count, shaped), *room, terminal).strip()


@pytest.mark.parametrize("height", [6, 14])
def test_a_tile_shows_exactly_its_lit_nodes(height):
    lit = np.random.default_rng(0).random(128) < 0.5
    text = text_of(Tiles((Tile(lit, "1", "+ξ1", "0.50"),) * 8), 66, height)
    dots = sum((ord(c) - 0x2800).bit_count() for c in text if "\u2800" <= c <= "\u28ff")
    assert dots + text.count("▀") + text.count("▄") + 2 * text.count("█") == 8 * lit.sum()


def test_bars_are_signed_and_keep_the_largest():
    first, second, note = text_of(Bars(tuple("abcd"), [0.1, -1, 0.5, 0]), 30, 3).splitlines()
    assert "█│" in first
    assert "│█" in second
    assert note == "2 smaller not shown"


def test_users_text_stays_text():
    name = "=1+1\x1b[2J<b>[red]"
    table = Table(("name",), [(name,)])
    assert r"=1+1\x1b[2J<b>[red]" in text_of(table)
    assert to_csv([(name, "-1", -2.5, float("nan"))]) == "'=1+1\\x1b[2J<b>[red],-1,-2.5,\n"


@pytest.mark.parametrize("height", range(4, 11))
def test_columns_that_are_left_out_are_named_at_any_height(height):
    table = Table(("first", "second", "last"), [(10**11, 10**11, 10**11)] * 6)
    assert "no room" in text_of(table, 36, height)
