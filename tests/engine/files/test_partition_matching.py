"""The rows of a partition file reach the right nodes, or the user is asked or warned."""

from itertools import combinations
from pathlib import Path

import pytest

from engine import InputError
from tests.engine.files.support import read

SIZE = 8
MODULES = [node // SIZE for node in range(3 * SIZE)]
REGIONS = [f"area {letter}" for letter in "abcdefghijklmnopqrstuvwx"]


def cliques(first, without=()):
    """An edge list of the three modules, whose nodes count from ``first``."""
    lines = []
    for a, b in combinations(range(len(MODULES)), 2):
        if MODULES[a] == MODULES[b] and a not in without and b not in without:
            lines.append(f"{a + first} {b + first}")
    return "\n".join(lines)


def with_partition(network, lines, **options):
    Path("part").write_text("\n".join(map(str, lines)))
    return read(network, partition="part", **options)


def labels_of(reading):
    return [reading.groups[module] for module in reading.network.membership]


def numbered(labels, first=0, header=",module"):
    return [header, *(f"{row},{label}" for row, label in enumerate(labels, first))]


@pytest.mark.parametrize("first_node", [0, 1])
@pytest.mark.parametrize("first_row", [0, 1])
@pytest.mark.parametrize("without", [(23,), (4,), (4, 22, 23)])
def test_numbers_are_matched_right_although_nodes_without_links_are_missing(
    first_node, first_row, without
):
    reading = with_partition(cliques(first_node, without), numbered(MODULES, first_row))
    expected = [str(module) for node, module in enumerate(MODULES) if node not in without]
    assert labels_of(reading) == expected


@pytest.mark.parametrize("first_node", [0, 1])
@pytest.mark.parametrize(
    "lines", [numbered(MODULES), numbered(MODULES, first=1), ["module", *MODULES]]
)
def test_a_missing_first_node_does_not_shift_the_labels(first_node, lines):
    reading = with_partition(cliques(first_node, without=[0]), lines)
    assert labels_of(reading) == list(map(str, MODULES[1:]))


@pytest.mark.parametrize("title", [[], ["0"]])
def test_a_first_line_of_zero_is_a_label_or_a_title_as_the_links_show(title):
    reading = with_partition(cliques(1, without=[23]), [*title, *MODULES][: len(MODULES)])
    assert labels_of(reading) == list(map(str, MODULES[:-1]))


def test_a_row_of_units_does_not_hide_a_shift():
    reading = with_partition(cliques(1, without=[23]), numbered(MODULES, header=",module\nno.,-"))
    assert labels_of(reading) == list(map(str, MODULES[:-1]))


def test_too_few_links_leave_the_numbering_to_the_user():
    path = "1 2\n2 3\n3 4\n4 5"
    rows = numbered("xxxyyy")
    with pytest.raises(InputError, match="--numbering 'same' or 'shifted'"):
        with_partition(path, rows)
    assert labels_of(with_partition(path, rows, numbering="same")) == list("xxyyy")
    assert labels_of(with_partition(path, rows, numbering="shifted")) == list("xxxyy")
    assert labels_of(with_partition(path, numbered("-xxyyy"))) == list("xxyyy")
    assert labels_of(with_partition(path, numbered("xxxyyy", header="node,m"))) == list("xxyyy")


def test_a_row_too_many_is_not_skipped_as_a_title():
    atlas = ["name,network", *map("{},{}".format, REGIONS, MODULES)]
    assert labels_of(with_partition(cliques(1, without=[23]), atlas)) == list(
        map(str, MODULES[:-1])
    )
    with pytest.raises(InputError, match="does not fit the 22 nodes"):
        with_partition(cliques(1, without=[22, 23]), atlas)
    atlas.insert(1, "Background,0")
    assert labels_of(with_partition(cliques(1), atlas)) == list(map(str, MODULES))


@pytest.mark.parametrize(
    ("network", "lines", "is_warned"),
    [
        ("from,to\nc,a\na,b\nb,d", "1122", True),
        ("from,to\nc,a\na,b\nb,d", numbered("1122"), True),
        ("c a b\na b\nb d\nd", "1122", True),
        ("from,to\nc,a\na,b\nb,d", ["a,x", "b,x", "c,y", "d,y"], False),
        ("3 1\n1 2\n2 4", "1122", False),
        (",c,a,b,d\nc,0,1,0,0\na,1,0,1,0\nb,0,1,0,1\nd,0,0,1,0", "1122", False),
    ],
)
def test_labels_in_an_accidental_order_get_a_warning(network, lines, is_warned):
    note = with_partition(network, lines).notes[-1]
    assert ("first mention them ('c', 'a', 'b' and 'd')" in note) == is_warned


@pytest.mark.parametrize("header", ["", "V1,V2,V3,V4\n", "ROI_01,ROI_02,ROI_03,ROI_04\n"])
@pytest.mark.parametrize(
    ("lines", "options"),
    [
        (['"x"', '"Fz" 1', '"Cz" 1', '"Pz" 2', '"Oz" 2'], {}),
        (["0.5 1 3 Fz", "1.5 1 4 Cz", "2.5 2 3 Pz", "3.5 2 4 Oz"], {"attribute": "2"}),
        (["name,lobe", "n4,2", "n1,1", "n3,2", "n2,1"], {}),
    ],
)
def test_a_table_of_regions_fits_nodes_whose_names_only_count(header, lines, options):
    matrix = header + "0,.5,0,0\n.5,0,.2,0\n0,.2,0,.7\n0,0,.7,0"
    assert labels_of(with_partition(matrix, lines, **options)) == list("1122")


def test_a_table_whose_labels_were_left_empty_is_refused(cli):
    Path("links.csv").write_text("a,b\nb,c\nc,a\nc,d\n")
    Path("atlas.csv").write_text("node,module\na,\nb,\nc,\nd,\n")
    assert "does not fit" in cli.refuses("modules", "links.csv", "--partition=atlas.csv")
