"""What the further columns and labels of a table mean, and which options had no effect."""

from itertools import combinations

import numpy as np
import pandas as pd
import pytest

from engine import InputError, read_series
from engine.files.inspection import inspect_file
from engine.files.options import AnyOptions
from tests.engine.files.support import CLEAN, MATRIX, NAMES, WANTED, links, read

PAIRS = list(combinations("abcde", 2))


def edge_list(header, values):
    rows = [f"{a},{b},2,{value}" for value in values for a, b in PAIRS]
    return "\n".join([header, *rows])


def has_note(reading, words):
    return any(words in note for note in reading.notes)


@pytest.mark.parametrize(
    ("title", "values"),
    [("subject", ["s1", "s2"]), ("Participant ID", ["7", "9"]), ("band", ["alpha", "beta"])],
)
def test_the_networks_of_several_subjects_are_added_up_only_on_request(title, values):
    text = edge_list(f"from,to,weight,{title}", values)
    with pytest.raises(InputError, match=f"--keep 'all', '{title}={values[0]}'"):
        read(text)
    assert set(links(read(text, keep=f"{title}={values[1]}")).values()) == {2}
    assert set(links(read(text, keep="all")).values()) == {4}


@pytest.mark.parametrize("header", ["from,to,weight,Type", "from,to,weight,synapse_type", ""])
def test_kinds_of_link_are_merged_with_a_note(header):
    reading = read(edge_list(header, ["gap", "chemical"]))
    assert set(links(reading).values()) == {4}
    assert has_note(reading, "tells repeated edges apart")


def test_the_subjects_of_emails_are_no_group():
    rows = [f"{a},{b},topic {number // 2}" for number, (a, b) in enumerate(2 * PAIRS)]
    assert read("\n".join(["from,to,subject", *rows])).repeated_edges == len(PAIRS)


@pytest.mark.parametrize("title", ["p_value", "pval", "p", "P.adj", "qValue", "FDR", "p-unc"])
def test_p_values_become_weights_only_on_request(title):
    text = f"roi1,roi2,{title}\na,b,0.01\nb,c,0.04"
    with pytest.raises(InputError, match="p-values"):
        read(text)
    assert read(text, weight="none").network.weights is None
    assert has_note(read(text, weight=title), "counts as a stronger link")


@pytest.mark.parametrize(
    ("title", "is_warned"),
    [
        ("distance_mm", True),
        ("meanFiberLength", True),
        ("cost", True),
        ("p", True),
        ("inverse distance", False),
        ("-log10(pval)", False),
        ("plv", False),
        ("strength", False),
    ],
)
def test_weights_that_may_mean_the_opposite_get_a_warning(title, is_warned):
    reading = read(f"roi1,roi2,{title}\na,b,0.3\nb,c,0.9")
    assert has_note(reading, "counts as a stronger link") == is_warned


@pytest.mark.parametrize("further_columns", [0, 15])
def test_titles_that_differ_as_pre_and_post_name_the_ends(further_columns):
    ids = 720575940600000001 + np.arange(4)
    table = pd.DataFrame({"neuropil": "AL", "post_root_id": ids[1:], "pre_root_id": ids[:-1]})
    table = table.assign(
        syn_count=[5, 6, 7], **{f"note{n}": f"x{n}" for n in range(further_columns)}
    )
    reading = read(table.assign(nt_type="ACH").to_csv(index=False), direction="directed")
    assert links(reading) == {(str(ids[n]), str(ids[n + 1])): 5 + n for n in range(3)}


@pytest.mark.parametrize("header", ['"","V1","V2"', '"V1","V2"', ",0,1"])
def test_an_index_beside_numbered_links_is_no_adjacency_list(header):
    pairs = list(combinations("12345", 2))
    rows = [f'"{row}",{a},{b}' for row, (a, b) in enumerate(pairs, start=1)]
    assert links(read("\n".join([header, *rows]))) == dict.fromkeys(map(frozenset, pairs), 1)


def test_counts_before_the_nodes_are_weights():
    assert set(links(read("syn_count,pre,post\n5,a,b\n7,b,c")).values()) == {5, 7}


def test_dsi_studio_has_numbers_and_names_on_both_sides():
    rows = [["data", "data", 9, 9, 4, 7, 3], ["data", "data", *NAMES]]
    for size, name, values in zip(rows[0][2:], NAMES, MATRIX, strict=True):
        rows.append([size, name, *values])
    assert links(read("".join("\t".join(map(str, row)) + "\t\n" for row in rows))) == WANTED


@pytest.mark.parametrize("titles", [None, ["outer", "inner"]])
@pytest.mark.parametrize("levels", [[list("xxxyy"), NAMES], [NAMES, range(5)], [range(5), NAMES]])
def test_a_multiindex_on_both_sides_names_the_nodes(levels, titles):
    index = pd.MultiIndex.from_arrays(levels, names=titles)
    table = pd.DataFrame(MATRIX, index, index)
    assert links(read(table.to_csv())) == WANTED
    assert links(read(table.iloc[:, ::-1].to_csv())) == WANTED


def test_levels_name_the_nodes_together_if_none_does_alone():
    index = pd.MultiIndex.from_arrays([list("LLLRR"), list("abcab")], names=["side", "area"])
    reading = read(pd.DataFrame(MATRIX, index, index).to_csv(), attribute="side")
    assert reading.network.names == ("L a", "L b", "L c", "R a", "R b")
    assert reading.network.membership.tolist() == [0, 0, 0, 1, 1]


def without_effect(notes):
    return {note.split()[0] for note in notes if "had no effect" in note}


def test_each_option_without_effect_gets_a_note():
    options = {"keep": "all", "weight": "weight", "columns": "1,2", "variable": "Q", "member": "m"}
    matrix = read(pd.DataFrame(MATRIX, NAMES, NAMES).to_csv(), **options)
    assert links(matrix) == WANTED
    assert without_effect(matrix.notes) == {f"--{name}" for name in options}
    assert without_effect(read(CLEAN, **options).notes) == {"--variable", "--member"}
    assert not without_effect(read("0,.5,0\n.5,0,.2\n0,.2,0", weight="none", header="no").notes)
    assert not without_effect(read("a b {'w': 2}\nb c {'w': 3}", weight="w").notes)

    pd.DataFrame(MATRIX[:, :2], columns=["Fz", "Cz"]).to_csv("series.csv", index=False)
    assert without_effect(read_series("series.csv", stack="last").notes) == {"--stack"}
    account = inspect_file("series.csv", AnyOptions(weight="w", drop="Fz"), series=True)
    assert without_effect(account.notes) == {"--weight"}


def test_a_last_node_of_a_binary_matrix_with_empty_cells_is_no_total():
    rows = [",a,b,c,d,e,f", "a,,,,,1,1", "b,,,1,,,", "c,,1,,1,,", "d,,,1,,,1", "e,1,,,,,1"]
    assert read("\n".join([*rows, "f,1,,,1,1,"])).network.nodes == 6
