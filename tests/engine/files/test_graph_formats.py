"""Graph formats that no library here writes, and the limits on all of them."""

import bz2
import io
import json
import lzma
import zipfile
from pathlib import Path

import pytest

from engine import InputError, read_network
from engine.base.errors import AmbiguousInput
from engine.files.raw import read_bytes
from tests.engine.files.support import links, read, zipped

PATH = {frozenset("ab"): 2, frozenset("bc"): 3}
UCINET = {
    "full": "dl n=3\nlabels:\na,b,c\ndata:\n0 2 0\n2 0 3\n0 3 0",
    "wrapped rows": 'DL N = 3 FORMAT = FULLMATRIX LABELS: "a" "b" "c" DATA: 0 2 0 2\n0 3 0 3 0',
    "embedded": "dl n=3 labels embedded\ndata:\n a b c\nb 2 0 3\na 0 2 0\nc 0 3 0",
    "lower half": "dl n=3 format=lowerhalf diagonal=absent\nlabels:\na b c\ndata:\n2\n0 3",
    "upper half": "dl n=3\nlabels:\na b c\nformat=uh\ndata:\n0 2 0\n0 3\n0",
    "numbered edges": "DL n=3\nformat = edgelist1\nlabels:\na, b, c\ndata:\n1 2 2\n2 3 3",
    "named edges": "DL n=3\nlabels embedded:\nformat = edgelist1\ndata:\na b 2\nb c 3",
    "as UCINET exports": "DL\nN=3\nFORMAT = FULLMATRIX DIAGONAL PRESENT\n"
    'ROW LABELS:\n"a"\n"b"\n"c"\n'
    'COLUMN LABELS:\n"a"\n"b"\n"c"\nLEVEL LABELS:\n"Page 1"\nDATA:\n0 2 0\n2 0 3\n0 3 0',
    "two modes": "dl nr=1, nc=2\nrow labels:\nb\ncol labels:\na c\ndata:\n2 3",
    "two modes as edges": "dl nr=1 nc=2 format=edgelist2 labels embedded\ndata:\nb a 2\nb c 3",
}


@pytest.mark.parametrize("form", UCINET)
def test_every_form_of_ucinet_gives_the_same_network(form):
    assert links(read(UCINET[form])) == PATH


def test_ucinet_lists_of_neighbours():
    reading = read("dl n=4 format=nodelist1\ndata:\n1 2 3\n4")
    assert links(reading).keys() == {frozenset("12"), frozenset("13")}
    assert reading.network.nodes == 4


def test_several_relations_or_matrices_are_asked_about():
    relations = "dl n=2 nm=2\nmatrix labels:\nlove,hate\ndata:\n0 1 1 0\n0 5 5 0"
    netcc = "# 2 # Number of network ROIs\n# 2 # Number of netcc matrices\n1 2\n"
    netcc += "# love\n0 1\n1 0\n# hate\n0 5\n5 0\n"
    for text in (relations, netcc):
        with pytest.raises(AmbiguousInput, match="--variable 'love' or 'hate'"):
            read(text)
        assert links(read(text, variable="hate")) == {frozenset("12"): 5}
        with_no_break_spaces = text.replace(" ", "\u00a0")
        assert links(read(with_no_break_spaces, variable="hate")) == {frozenset("12"): 5}


def test_konect_states_its_direction_and_its_two_modes():
    assert links(read("% asym posweighted\n1 2 5 1400000000\n2 3 1 1400000009\n")) == {
        ("1", "2"): 5,
        ("2", "3"): 1,
    }
    bipartite = read("% bip unweighted\n% 3 1 2\n1 1\n1 2\n")
    assert links(bipartite).keys() == {frozenset(("left 1", f"right {n}")) for n in (1, 2)}
    assert "it states 3 edges, but lists 2" in bipartite.notes


def test_d3_gives_positions_in_place_of_names():
    nodes = [{"name": name} for name in "abc"]
    edges = [{"source": 0, "target": 1, "value": 2}, {"source": 1, "target": 2, "value": 3}]
    assert links(read(json.dumps({"nodes": nodes, "links": edges}))) == PATH


def test_an_undirected_edge_among_directed_ones_counts_both_ways():
    text = """<gexf><graph defaultedgetype="directed"><edges>
        <edge source="a" target="b" weight="2"/>
        <edge source="b" target="c" weight="3" type="undirected"/></edges></graph></gexf>"""
    assert links(read(text)) == {("a", "b"): 2, ("b", "c"): 3, ("c", "b"): 3}
    assert links(read(text, direction="undirected")) == PATH


def test_graphml_defaults_and_the_groups_of_yed():
    reading = read("""<graphml><key id="w" for="edge" attr.name="weight"><default>2</default></key>
        <graph edgedefault="undirected">
        <node id="g1"><graph><node id="a"/><node id="b"/></graph></node>
        <node id="g2"><graph><node id="c"/><node id="d"/></graph></node>
        <edge source="a" target="b"/><edge source="b" target="c"><data key="w">3</data></edge>
        </graph></graphml>""")
    assert links(reading) == PATH
    assert reading.network.membership.tolist() == [0, 0, 1, 1]


def test_a_zip_of_the_virtual_brain_gives_its_weights_and_names():
    archive = zipped(
        tract_txt="0 9 9\n9 0 9\n9 9 0",
        weights_txt_bz2=bz2.compress(b"0 2 0\n2 0 3\n0 3 0"),
        centres_txt_bz2=bz2.compress(b"a 0 0 0\nb 1 1 1\nc 2 2 2\n"),
    )
    assert links(read(archive)) == PATH


REFUSED = {
    "XML entities": '<!DOCTYPE g [<!ENTITY a "b">]><gexf>&a;</gexf>',
    "or defaults": '<!DOCTYPE g [<!ATTLIST node id CDATA "b">]><graphml></graphml>',
    "over 200 deep": "<graphml>" + "<a>" * 300,
    "not a valid GEXF": '<gexf><graph><edges><edge source="a" target="b"/>',
    "several graphs": "<graphml><graph/><graph/></graphml>",
    "hyperedges": "<graphml><graph><hyperedge/></graph></graphml>",
    "two nodes with the id 'a'": '<gexf><node id="a"/><node id="a"/></gexf>',
    "a neighbour of 'a'": '{"nodes": [{"id": "a"}], "adjacency": [[{"id": "b"}]]}',
    "n must be a positive integer": "dl n=" + "9" * 5000 + "\ndata:\n",
    "without a source": '{"edges": [{"target": 1}]}',
    "4,000,000,000 nodes": "dl n=4000000000\ndata:\n",
    "more cells than the limit": "dl n=4000000\ndata:\n1",
    "3 entries, but the header implies 4": "dl n=2\ndata:\n0 1 1",
    "'3' is not one of the 2": "dl n=2 format=el1\ndata:\n1 3",
    "ends after 1 of its 2 rows": "*Vertices 2\n*Matrix\n0 1\n",
    "no size line": "%%MatrixMarket matrix coordinate pattern general\n1 2\n2 3\n",
    "Parquet file; convert it with pandas": b"PAR1\x15\x04",
    "R data file; save it": b"RDX3\nX\n",
    "DOT file": "digraph G {\n a -> b\n}",
    "DIMACS": "c a graph\np edge 3 2\ne 1 2\ne 2 3\n",
    "damaged": lzma.compress(b"1 2\n2 3\n")[:-9],
}


@pytest.mark.parametrize("cause", REFUSED)
def test_a_bad_file_is_refused_with_its_cause(cause):
    with pytest.raises(InputError, match=cause):
        read(REFUSED[cause])


@pytest.mark.parametrize("compress", [bz2.compress, lzma.compress])
def test_the_size_limit_holds_after_unpacking(compress):
    Path("bomb").write_bytes(compress(bytes(2**20)) * 3)
    with pytest.raises(InputError, match="2 MiB once unpacked"):
        read_bytes("bomb", limit=2**21)


@pytest.mark.parametrize("method", [zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2, zipfile.ZIP_LZMA])
def test_a_zip_is_read_whatever_its_method(method):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", method) as archive:
        archive.writestr("edges.txt", "a b 2\nb c 3\n")
    Path("a.zip").write_bytes(stream.getvalue())
    assert links(read_network("a.zip")) == PATH
