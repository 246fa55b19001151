import numpy as np
import pytest

from tui.base.style import TerminalStyle
from tui.figures.csv_rows import figure_rows
from tui.figures.draw import draw
from tui.figures.kinds import Swatch, Table
from tui.figures.lines import width_of

ROWS = [
    ("a", Swatch([1, 1, 0, 0], value=0.5), Swatch([np.nan, np.nan], 7, "7 ", bar=0.5)),
    ("b", Swatch([0, 0, 0, 1], value=0.25), Swatch([1, 1], value=12, text="12 ")),
]
TABLE = Table(("name", "spins", "bar"), ROWS, chosen=0)


def test_strips_stretch_to_the_room_and_blank_levels_stay_blank():
    lines = draw(TABLE, 21, 10, TerminalStyle(ascii=True)).lines
    texts = ["".join(part.text for part in line).rstrip() for line in lines]
    assert texts == ["name spins    bar", "a    ####.... 7  ##", "b    ......## 12 ####"]


@pytest.mark.parametrize("width", [1, 6, 11, 12, 17, 200])
@pytest.mark.parametrize("height", [1, 2, 3, 7])
def test_a_table_of_strips_keeps_to_its_room(width, height):
    lines = draw(TABLE, width, height, TerminalStyle()).lines
    assert len(lines) <= height
    assert max(map(width_of, lines)) <= max(width, len("name"))


def test_a_click_finds_a_tall_row_and_csv_has_the_values():
    drawing = draw(TABLE, 40, 7, TerminalStyle())
    assert [drawing.locate(0, line) for line in range(8)] == [None, 0, 0, 0, 1, 1, 1, None]
    assert list(figure_rows(TABLE))[1:] == [["a", 0.5, 7], ["b", 0.25, 12]]
