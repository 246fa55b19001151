"""Tables whose totals, titles, padding or order of columns could be taken for data."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from engine import InputError, read_series
from engine.base.errors import AmbiguousInput
from tests.engine.files.support import links, read

# Two triangles, joined by one link.
EDGES = [(0, 1, 3), (0, 2, 8), (1, 2, 4), (2, 3, 1), (3, 4, 3), (3, 5, 7), (4, 5, 6)]
WORDS = ["ann", "bob", "cy", "di", "ed", "flo"]
PHRASES = ["L area 1", "L area 2", "L area 3", "R area 1", "R area 2", "R area 3"]
NUMBERS = ["1", "2", "3", "4", "5", "6"]
CODES = ["2001", "2002", "2101", "2102", "2201", "2202"]
MATRIX = np.zeros((6, 6), int)
for first, second, strength in EDGES:
    MATRIX[first, second] = MATRIX[second, first] = strength
TOTALS = MATRIX.sum(axis=0).tolist()


def csv(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


def weighted(names):
    return {frozenset((names[a], names[b])): weight for a, b, weight in EDGES}


def unweighted(names):
    return dict.fromkeys(weighted(names), 1)


@pytest.mark.parametrize("total", ["Summe", ""])
@pytest.mark.parametrize("sides", ["row", "column", "both"])
@pytest.mark.parametrize("named", ["both", "rows", "columns", "neither"])
def test_totals_are_no_node_whatever_they_are_called(total, sides, named):
    frame = pd.DataFrame(MATRIX, WORDS, WORDS)
    if sides != "column":
        frame.loc[total] = frame.sum()
    if sides != "row":
        frame[total] = frame.sum(axis=1)
    text = frame.to_csv(index=named in ("both", "rows"), header=named in ("both", "columns"))
    reading = read(text)
    assert links(reading) == weighted(NUMBERS if named == "neither" else WORDS)
    assert any("sums up the others" in note for note in reading.notes)


def test_a_hub_that_matches_the_sums_is_a_node():
    hub = [[0, 1, 1, 1, 3], [1, 0, 1, 1, 3], [1, 1, 0, 1, 3], [1, 1, 1, 0, 3], [3, 3, 3, 3, 0]]
    assert read(csv(hub)).network.nodes == 5


@pytest.mark.parametrize("last_rows", [[], [["", *TOTALS]], [["Total", *TOTALS]]])
def test_a_column_for_names_may_be_blank(last_rows):
    rows = [["region", *WORDS], *(["", *row] for row in MATRIX), *last_rows]
    assert links(read(csv(rows))) == weighted(WORDS)


def test_a_first_row_of_nan_is_a_node_and_not_units():
    values = MATRIX.astype(float)
    values[0] = values[:, 0] = np.nan
    assert list(read(csv([WORDS, *values])).network.names) == WORDS


def neighbours(names, padding=None, once=False):
    rows = []
    for node, name in enumerate(names):
        others = [other for other in np.flatnonzero(MATRIX[node]) if other > node or not once]
        row = [name, *(names[other] for other in others)]
        if padding is not None:
            row += [padding] * (4 - len(row))
        rows.append(row)
    return rows


def reordered(names, order):
    rows = [["node", "first", "second", "third"], *neighbours(names, padding="")]
    return csv([row[column] for column in order] for row in rows)


def as_python_lists(names):
    lists = [row[1:] for row in neighbours(names)]
    return pd.DataFrame({"node": names, "neighbours": lists}).to_csv(index=False)


ADJACENCY_LISTS = {
    "each link once": lambda names: csv(neighbours(names, once=True)),
    "padded with NA": lambda names: csv(neighbours(names, padding="NA")),
    "a header": lambda names: csv([["source", "targets"], *neighbours(names)]),
    "a count": lambda names: csv([[6], *neighbours(names)]),
    "columns reversed": lambda names: reordered(names, [3, 2, 1, 0]),
    "nodes second": lambda names: reordered(names, [1, 0, 2, 3]),
    "numbered columns": lambda names: csv([["", 0, 1, 2], *neighbours(names, padding="")]),
    "Python lists": as_python_lists,
}


@pytest.mark.parametrize("names", [WORDS, PHRASES, CODES], ids=["words", "phrases", "codes"])
@pytest.mark.parametrize("form", ADJACENCY_LISTS)
def test_adjacency_lists(form, names):
    reading = read(ADJACENCY_LISTS[form](names))
    assert links(reading) == unweighted(names)
    assert reading.network.nodes == 6


def test_a_third_column_of_nodes_is_not_left_out():
    text = "a,b,c\na,d,e\nb,c,d\nc,e,a\n"
    with pytest.raises(AmbiguousInput, match="--layout 'adjacency' or 'edges'"):
        read(text)
    assert read(text, layout="edges").network.edges == 4


def edge_rows(form, names):
    return "".join(form.format(a=names[a], b=names[b], w=w) + "\n" for a, b, w in EDGES)


@pytest.mark.parametrize("names", [WORDS, NUMBERS], ids=["words", "numbers"])
def test_titles_keep_weights_and_kinds_apart_from_nodes(names):
    assert links(read("x,weight,y\n" + edge_rows("{a},{w},{b}", names))) == weighted(names)
    assert links(read("weight,x,y\n" + edge_rows("{w},{a},{b}", names))) == weighted(names)
    assert links(read("from,type,to\n" + edge_rows("{a},{w},{b}", names))) == unweighted(names)
    triples = "subject,predicate,object\n" + edge_rows("{a},knows,{b}", names)
    assert links(read(triples)) == unweighted(names)


def test_kinds_between_numbered_nodes_are_not_taken_for_nodes():
    text = "45 chem 7\n23 gap 7\n10 chem 30\n23 gap 30\n10 chem 45\n"
    with pytest.raises(AmbiguousInput, match="--columns '1,3'"):
        read(text)
    assert read("7 pp 45 23\n30 pp 10 23\n45 pp 10 23\n10\n23\n").network.edges == 6


def test_a_star_with_kinds_of_link_is_read():
    assert read("a,b,gap\na,c,chem\na,d,gap\na,e,gap\n").network.nodes == 5


def test_codes_around_counts_are_no_hub():
    codes = [28, 47, 46, 25, 43, 13, 41, 4]
    ring = np.roll(np.eye(8, dtype=int), 1, axis=0) * 30
    text = csv([[0, *codes], *np.column_stack([codes, ring + ring.T])])
    with pytest.raises(AmbiguousInput, match="--header"):
        read(text)
    assert read(text, header="yes").network.edges == 8


def test_an_empty_column_does_not_make_links_look_like_units():
    text = "note,id,source,target,kind\n" + edge_rows(",e{a}{b},{a},{b},gap", WORDS)
    assert links(read(text)) == unweighted(WORDS)


@pytest.mark.parametrize(("sizes", "names"), [("6 7", CODES), ("7 6", WORDS)])
def test_size_lines(sizes, names):
    assert links(read(f"{sizes}\n" + edge_rows("{a} {b}", names))) == unweighted(names)


@pytest.mark.parametrize("names", [range(6), NUMBERS, CODES], ids=["from 0", "from 1", "codes"])
def test_column_numbers_that_make_an_odd_link_are_asked_about(names):
    text = "0,1\n" + edge_rows("{a},{b}", names)
    with pytest.raises(AmbiguousInput, match="--header"):
        read(text)
    assert links(read(text, header="yes")) == unweighted(list(map(str, names)))


@pytest.mark.parametrize(
    "text",
    [
        "0,1\n1,2\n2,3\n3,4\n",
        "0,1\n0,2\n1,2\n2,3\n",
        "0,1,5\n1,2,1\n2,3,4\n3,4,9\n",
        "0,1,2\n0,2,1\n0,3,4\n0,4,3\n",
    ],
    ids=["path", "triangle", "weighted path", "weighted star"],
)
def test_a_first_link_that_fits_in_is_read(text):
    assert read(text).network.edges == 4


@pytest.mark.parametrize("text", [",0,1,2\n", "Links\n,a,b,c\n"])
def test_a_header_alone_is_no_link(text):
    with pytest.raises(InputError, match="a header and no data"):
        read(text)


LABELS = ["front", "front", "front", "back", "back", "back"]
PARTITIONS = {
    "JSON columns": json.dumps({"nodes": WORDS, "labels": LABELS}),
    "JSON with a score": json.dumps({"names": WORDS, "membership": LABELS, "modularity": 0.4}),
    "JSON with settings": json.dumps({"communities": [WORDS[:3], WORDS[3:]], "how": {}, "seed": 1}),
    "JSON under a comment": "// saved\n" + json.dumps(dict(zip(WORDS, LABELS, strict=True))),
    "pandas split": pd.Series(LABELS, WORDS).to_json(orient="split"),
    "colours first": csv(zip(["#781286"] * 6, LABELS, WORDS, strict=True)),
}


def membership(partition):
    Path("part").write_text(partition)
    labels = read(edge_rows("{a},{b}", WORDS), partition="part").network.membership
    return pd.factorize(labels)[0].tolist()


@pytest.mark.parametrize("form", PARTITIONS)
def test_known_modules(form):
    assert membership(PARTITIONS[form]) == [0, 0, 0, 1, 1, 1]


def test_an_empty_line_is_a_node_without_a_label_and_the_title_is_no_label():
    text = "module\nfront left\n\nfront left\nback\nback\nback\n"
    assert membership(text) == [0, 1, 0, 2, 2, 2]
    with pytest.raises(InputError, match="does not fit the 6 nodes"):
        membership(text.replace("\n\n", "\n"))


SAMPLES = np.random.default_rng(3).normal(0, 40, (24, 4)).round(2)


def series(text, **options):
    Path("series").write_text(text)
    return [channel.values.tolist() for channel in read_series("series", **options).channels]


@pytest.mark.parametrize(
    ("codes", "samples"),
    [
        ([1.0, 2.0, 3.0, 4.0], SAMPLES),
        ([0, 1, 2, 3], SAMPLES.astype(int)),
        ([17, 53, 18, 54], SAMPLES.astype(int) + 9000),
    ],
    ids=["as floats", "counting", "far off"],
)
def test_codes_above_series_are_asked_about(codes, samples):
    text = csv([codes, *samples])
    with pytest.raises(AmbiguousInput, match="--header"):
        series(text)
    assert series(text, header="yes") == samples.T.tolist()


@pytest.mark.parametrize("codes", [[1, 2, 3, 4], [17, 53, 18, 54]])
def test_codes_before_series_are_no_time(codes):
    text = pd.DataFrame(SAMPLES.T, codes).to_csv(header=False)
    with pytest.raises(AmbiguousInput, match="--time"):
        series(text)
    assert series(text, time="columns") == SAMPLES.T.tolist()


def test_the_codes_of_trials_and_a_moved_index_are_no_series():
    frame = pd.DataFrame(SAMPLES, columns=["Fz", "Cz", "Pz", "Oz"])
    frame["latency"] = np.tile(np.arange(12) / 128, 2)
    frame["epoch_idx"] = np.repeat([0, 1], 12)
    frame["event_id"] = np.repeat([7, 9], 12)
    frame[""] = range(24)
    assert series(frame.to_csv(index=False)) == SAMPLES[:12].T.tolist() + SAMPLES[12:].T.tolist()


def test_a_series_without_a_name_is_no_index():
    assert series(csv([["", "Cz", "Pz", "Oz"], *SAMPLES])) == SAMPLES.T.tolist()


@pytest.mark.parametrize(
    "matrix",
    [[[0, 1, 2], [1, 0, 0.5], [2, 0.5, 0]], np.abs(np.arange(8)[:, None] - np.arange(8)).tolist()],
)
def test_a_first_row_that_may_count_up_by_chance_is_asked_about(matrix):
    with pytest.raises(AmbiguousInput, match="names of nodes, or weights"):
        read(csv(matrix))
    assert read(csv(matrix), header="no", layout="matrix").network.nodes == len(matrix)
