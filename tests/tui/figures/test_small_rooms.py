"""What gives way when room is short, and what fills it when there is plenty."""

from dataclasses import replace

import numpy as np
import pytest

from engine.base.statistics import Estimate
from tui.base.style import TerminalStyle
from tui.figures.csv_rows import figure_rows
from tui.figures.draw import draw
from tui.figures.kinds import Axis, Chart, Mark, Panels, Report, Series, Strip, Table, Tile, Tiles
from tui.figures.lines import shorten_items, shorten_words

TERMINAL = TerminalStyle()
RISING = Chart((Series("", [0, 1, 2], [0, 0.9, 1]),), Axis("x"), Axis("height"))
LONG_TABLE = Table(("name", "value"), [(f"row{number}", number) for number in range(12)])


def rows_of(figure, width, height):
    lines = draw(figure, width, height, TERMINAL).lines
    assert len(lines) <= height
    return ["".join(part.text for part in line) for line in lines]


def text_of(figure, width, height):
    return " ".join(rows_of(figure, width, height))


@pytest.mark.parametrize(
    ("text", "width", "expected"),
    [
        ("Rhythms · limited transfer · from step 1,001", 44, None),
        ("Rhythms · limited transfer · from step 1,001", 43, "Rhythms · limited transfer"),
        ("Rhythms · limited transfer · from step 1,001", 25, "Rhythms"),
        ("Tree · a_very_long_file_name.gml", 20, "Tree · a_very_long_…"),
        ("Growth of fluctuations · q 2", 15, "Growth of…"),
    ],
)
def test_a_title_loses_whole_items(text, width, expected):
    assert shorten_items(TERMINAL, text, width) == (expected or text)


@pytest.mark.parametrize("width", range(6, 30))
def test_no_number_is_cut_between_its_digits(width):
    text = "gain 12.345 ± 0.678 over 91,011"
    short = shorten_words(TERMINAL, text, width)
    assert len(short) <= width
    assert set(short.removesuffix("…").split()) <= set(text.split())


def test_the_first_finding_takes_a_second_line_if_the_figure_can_spare_it():
    caption = "ER Erdős–Rényi, BA Barabási–Albert, WS Watts–Strogatz, GG geographic"
    assert caption in text_of(replace(RISING, caption=caption), 55, 10)


def test_a_warning_keeps_its_advice_in_a_small_panel():
    warning = f"{'The threshold decides this. ' * 4}Lower it, or use measure m."
    assert warning in text_of(replace(RISING, warning=warning), 55, 9)


def test_a_low_table_gives_every_line_to_its_rows():
    drawing = draw(LONG_TABLE, 40, 6, TERMINAL)
    assert drawing.table_rows == range(5)
    assert drawing.note == "rows 1–5 of 12"
    assert rows_of(LONG_TABLE, 40, 10)[-1] == "rows 1–8 of 12"


def test_one_column_too_few_narrows_only_one_gap():
    table = Table(("level", "n", "Q", "NMI"), [(3, 12, "0.595", "0.86")])
    assert rows_of(table, 21, 4) == ["level  n      Q   NMI", "3     12  0.595  0.86"]


def test_an_illustration_takes_only_spare_room_and_stays_out_of_the_csv():
    table = replace(LONG_TABLE, illustration=RISING)
    assert rows_of(table, 60, 16) == rows_of(LONG_TABLE, 60, 16)
    tall = rows_of(table, 60, 30)
    assert tall[:13] == rows_of(LONG_TABLE, 60, 30)
    assert tall[14] == "height"
    assert list(figure_rows(table)) == list(figure_rows(LONG_TABLE))


def test_a_report_takes_only_the_room_that_its_words_need():
    report = Report((("nodes", "144"), ("edges", "1,779"), ("density", "0.17")))
    stacked = Panels((("", report), ("", RISING)), columns=1)
    assert rows_of(stacked, 60, 20)[3].startswith("height")
    assert "height" in rows_of(replace(stacked, columns=2), 60, 8)[0]


def test_pictures_in_groups_are_fewer_rather_than_specks():
    tiles = tuple(Tile(np.ones(64 * 64, bool), f"n=3 below {number}.25") for number in range(9))
    figure = Tiles(tiles, shaped=True, group=3)
    assert draw(figure, 55, 8, TERMINAL).note.startswith("3 of 9 pictures")
    assert sum("⣿" in row for row in rows_of(figure, 55, 8)) == 7
    assert "pictures" not in draw(figure, 160, 24, TERMINAL).note


def test_a_current_value_under_a_close_up_is_pointed_at():
    close_up = replace(RISING, y=Axis("height", low=0.8))
    below = replace(close_up, marks=(Mark(0.5),))
    *_, bottom_row, axis_row, _ = rows_of(below, 55, 9)
    assert bottom_row.index("↓") == axis_row.index("▲")
    assert draw(below, 55, 9, TERMINAL).note == "↓ off scale"
    assert "↓" not in text_of(replace(close_up, marks=(Mark(1.5),)), 55, 9)


def test_rare_extremes_are_cut_off_only_in_a_low_chart_which_says_so():
    values = np.sin(np.arange(5000.0))
    values[77] = 100
    chart = Chart((Series("", np.arange(5000), values),), Axis("x"), Axis("y"))
    assert "cut off" in draw(chart, 55, 6, TERMINAL).note
    assert "-1┤" in text_of(chart, 55, 6)
    assert draw(chart, 55, 20, TERMINAL).note == ""
    assert "100┤" in text_of(chart, 55, 20)


def test_every_category_of_a_strip_is_named_beside_a_close_up():
    names = ("modules differ", "recalled", "some mixtures")
    strip = Strip("ends", [0, 0.1, 0.2, 1.8, 1.9, 2], [0, 0, 1, 1, 2, 2], names)
    detail = replace(RISING, y=Axis("recall (v_g), close up", low=0.8))
    text = text_of(replace(RISING, strip=strip, detail=detail), 90, 18)
    assert all(name in text for name in names)
    assert "more" not in text


def test_repeats_that_happen_to_agree_claim_no_error_of_zero():
    estimates = [Estimate(0.595, 0), Estimate(0.595, 1e-17), Estimate(0.595, 0.004)]
    rows = rows_of(Table(("Q",), [(estimate,) for estimate in estimates]), 30, 5)
    assert ["±" in row for row in rows[1:]] == [False, False, True]
