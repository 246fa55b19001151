"""The corner of a file's data, as it was understood."""

from pathlib import Path

from engine import read_series
from engine.files.preview import PREVIEW_COLUMNS, PREVIEW_ROWS, make_preview
from tests.engine.files.support import CLEAN, read


def test_an_edge_list_shows_its_first_edges():
    preview = read("A title\n\n" + CLEAN).preview
    assert preview.header == ("source", "target", "weight")
    assert preview.rows[:2] == (("Zoë", "Bo", "1.5"), ("Bo", "Cy", "2.25"))


def test_a_matrix_shows_its_corner_with_the_signs_of_the_file():
    preview = read(",a,b,c\na,0,2,-1\nb,2,0,3\nc,-1,3,0\n").preview
    assert preview.header == ("", "a", "b", "c")
    assert preview.rows == (("a", "0", "2", "-1"), ("b", "2", "0", "3"), ("c", "-1", "3", "0"))


def test_series_show_their_first_samples():
    Path("series.csv").write_text("time,Fz,Cz\n0,1.5,2\n1,NA,4\n2,5,6.5\n")
    preview = read_series("series.csv").preview
    assert preview.header == ("sample", "Fz", "Cz")
    assert preview.rows == (("1", "1.5", "2"), ("2", "", "4"), ("3", "5", "6.5"))


def test_a_large_table_is_cut_to_its_corner():
    preview = make_preview(["x"] * 50, [[0.5] * 50] * 50)
    assert preview.header == ("x",) * PREVIEW_COLUMNS
    assert preview.rows == (("0.5",) * PREVIEW_COLUMNS,) * PREVIEW_ROWS


def test_short_rows_are_filled_up():
    preview = make_preview(["node"], [["a", "b", "c"], ["b"]])
    assert (preview.header, *preview.rows) == (("node", "", ""), ("a", "b", "c"), ("b", "", ""))
