import gzip
import io
import pickle
import zipfile
from pathlib import Path

import h5py
import networkx as nx
import numpy as np
import openpyxl
import pytest
import scipy.io
import scipy.sparse
import xlwt

from engine import InputError, read_network
from engine.base.errors import AmbiguousInput
from tests.support import SAMPLES

EDGES = [
    ("Zoë", "Bo", 1.5),
    ("Bo", "Cy", 2.25),
    ("Cy", "Zoë", 1200.5),
    ("Cy", "Di", 0.25),
    ("Di", "Ed", 3.0),
]
WANTED = {frozenset((a, b)): w for a, b, w in EDGES}
NAMES = ["Zoë", "Bo", "Cy", "Di", "Ed"]
GRAPH = nx.Graph((a, b, {"weight": w}) for a, b, w in EDGES)
MATRIX = nx.to_numpy_array(GRAPH, NAMES)
CLEAN = "source,target,weight\n" + "".join(f"{a},{b},{w}\n" for a, b, w in EDGES)
BODY = CLEAN.partition("\n")[2]
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def read(content, name="net.dat", **options):
    Path(name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_network(name, **options)


def links(reading):
    network = reading.network
    sources, targets, weights = network.links()
    pair = tuple if network.directed else frozenset
    return {
        pair((network.name(a), network.name(b))): 1 if weights is None else weights[at]
        for at, (a, b) in enumerate(zip(sources, targets, strict=True))
    }


def zipped(**files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name.replace("_", "."), content)
    return stream.getvalue()


def rows(matrix, delimiter=",", header=None, labels=None):
    lines = [
        delimiter.join([*labels[at : at + 1], *map(str, row)] if labels else map(str, row))
        for at, row in enumerate(matrix)
    ]
    return "\n".join([delimiter.join(header)] * bool(header) + lines if header else lines)


LISTS = {
    "clean": CLEAN,
    "no header": BODY,
    "bom": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.encode("utf-16"),
    "utf-16 without a mark": CLEAN.encode("utf-16-le"),
    "windows-1252": CLEAN.encode("cp1252"),
    "decomposed accents": CLEAN.replace("ë", "e\u0308", 1),
    "a stray byte": b"# caf\xe9\n" + CLEAN.encode(),
    "units": CLEAN.replace("weight\n", "weight\n,,mV\n"),
    "matrix with more columns": rows(
        [[*row, "x"] for row in MATRIX], ",", ["id", *NAMES, "lobe"], NAMES
    ),
    "crlf": CLEAN.replace("\n", "\r\n"),
    "cr": CLEAN.replace("\n", "\r"),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "decimal commas": EUROPEAN,
    "decimal commas and spaces": EUROPEAN.replace(";", " "),
    "grouped digits": EUROPEAN.replace("1200,5", "1.200,5"),
    "quoted thousands": CLEAN.replace("1200.5", '"1,200.5"'),
    "sep line": "sep=;\n" + EUROPEAN,
    "padded": CLEAN.replace(",", " ,  "),
    "quoted": "\n".join(",".join(f'"{c}"' for c in line.split(",")) for line in CLEAN.split()),
    "comments": "# made by a script\n% twice\n" + CLEAN.replace("\nCy,Di", "\n# one more\nCy,Di"),
    "commented header": "# source target weight\n" + BODY.replace(",", " "),
    "title": "Links of the worm, second draft\n\n" + CLEAN,
    "padded title": "Links,,\n,,\n" + CLEAN,
    "empty rows": CLEAN.replace("\nCy,Di", "\n\n,,\nCy,Di") + "\n\n",
    "trailing delimiters": CLEAN.replace("\n", ",\n"),
    "index": ",source,target,weight\n"
    + "".join(f"{at},{line}\n" for at, line in enumerate(BODY.split())),
    "bare index": "".join(f"{at},{line}\n" for at, line in enumerate(BODY.split())),
    "other order": "weight,to,from\n" + "".join(f"{w},{b},{a}\n" for a, b, w in EDGES),
    "header again": CLEAN.replace("\nCy,Di", "\nsource,target,weight\nCy,Di"),
    "footer": CLEAN + "Exported on a Monday\n",
    "both ways": CLEAN + "".join(f"{b},{a},{w}\n" for a, b, w in EDGES),
    "networkx": "\n".join(nx.generate_edgelist(GRAPH)),
    "gzip": gzip.compress(CLEAN.encode()),
    "zip with a readme": zipped(net_csv=CLEAN, README_txt="words"),
    "labelled matrix": rows(MATRIX, ",", ["", *NAMES], NAMES),
    "matrix with a corner": rows(MATRIX, "\t", ["region", *NAMES], NAMES),
    "matrix as R writes it": rows(MATRIX, " ", NAMES, NAMES),
    "matrix with a header": rows(MATRIX, ";", NAMES),
    "matrix with row names": rows(MATRIX, ",", None, NAMES),
    "columns in another order": rows(MATRIX[:, ::-1], ",", ["", *NAMES[::-1]], NAMES),
    "one triangle": rows(np.triu(MATRIX), ",", ["", *NAMES], NAMES).replace(",0.0", ","),
    "gml": "\n".join(nx.generate_gml(GRAPH)),
    "graphml": "\n".join(nx.generate_graphml(GRAPH)),
    "graphml in utf-16": "\n".join(nx.generate_graphml(GRAPH)).encode("utf-16"),
    "pajek": "\n".join(nx.generate_pajek(GRAPH)),
}


@pytest.mark.parametrize("form", LISTS)
def test_every_way_of_saving_gives_the_same_network(form):
    assert links(read(LISTS[form])) == WANTED


def save_hdf5(name):
    with h5py.File(name, "w", userblock_size=512) as file:
        file["W"] = MATRIX.T
        file["W"].attrs["MATLAB_class"] = np.bytes_("double")
    with open(name, "r+b") as file:
        file.write(b"MATLAB 7.3 MAT-file")


def save_xls(name):
    book = xlwt.Workbook()
    sheet = book.add_sheet("W")
    for (row, column), value in np.ndenumerate(MATRIX):
        sheet.write(row, column, value)
    book.save(name)


ARRAYS = {
    "a.txt": lambda name: np.savetxt(name, MATRIX),
    "a.npy": lambda name: np.save(name, MATRIX),
    "a.npz": lambda name: np.savez_compressed(name, w=MATRIX, xyz=np.ones((5, 3))),
    "sparse.npz": lambda name: scipy.sparse.save_npz(name, scipy.sparse.csr_array(MATRIX)),
    "a.mat": lambda name: scipy.io.savemat(name, {"w": MATRIX, "n": 5}, do_compression=True),
    "old.mat": lambda name: scipy.io.savemat(name, {"w": MATRIX}, format="4"),
    "struct.mat": lambda name: scipy.io.savemat(name, {"s": {"w": scipy.sparse.csc_array(MATRIX)}}),
    "new.mat": save_hdf5,
    "a.mtx": lambda name: scipy.io.mmwrite(name, scipy.sparse.coo_array(MATRIX)),
    "dense.mtx": lambda name: scipy.io.mmwrite(name, MATRIX),
    "a.xls": save_xls,
}


@pytest.mark.parametrize("name", ARRAYS)
@pytest.mark.parametrize("wrap", [bytes, gzip.compress, lambda data: zipped(inner_bin=data)])
def test_arrays_are_known_by_their_content(name, wrap):
    ARRAYS[name](name)
    network = read(wrap(Path(name).read_bytes()), "misnamed.csv").network
    assert (network.matrix().toarray() == MATRIX).all()
    assert not network.directed


def test_a_workbook_is_read_from_the_sheet_that_has_a_table():
    book = openpyxl.Workbook()
    book.active.append(["Notes on the data"])
    for title in ("links", "more"):
        sheet = book.create_sheet(title)
        for row in [["A title"], [], ["From", "To", "Weight"], *EDGES]:
            sheet.append(row)
        book.save(f"{title}.xlsx")
    assert (
        links(read_network("links.xlsx"))
        == links(read_network("more.xlsx", variable="more"))
        == WANTED
    )
    with pytest.raises(AmbiguousInput, match="--variable 'links' or 'more'"):
        read_network("more.xlsx")


@pytest.mark.parametrize("base", [0, 1, 2**60])
def test_ids_keep_their_names_and_their_order(base):
    reading = read(
        "".join(f"{base + a} {base + b}\n" for a, b in [(10, 2), (2, 1), (1, 0), (0, 10), (9, 0)])
    )
    assert reading.network.names == tuple(str(base + node) for node in (0, 1, 2, 9, 10))
    assert reading.network.degrees().tolist() == [3, 2, 2, 1, 2]


def test_names_that_look_like_comments_or_gaps_are_names():
    assert links(read("a,#b\n#b,NA\nNA,a\nc,a\n")).keys() >= {
        frozenset(("#b", "NA")),
        frozenset(("NA", "a")),
    }


def test_it_says_what_it_merged_and_dropped():
    reading = read("1 2 1\n2 1 5\n1 2 2\n3 3 1\n2 3 -1\n3 4 0\n1 3 1\n")
    assert links(reading) == {("1", "2"): 3, ("2", "1"): 5, ("1", "3"): 1}
    assert (
        reading.stored_edges,
        reading.self_loops,
        reading.repeated_edges,
        reading.negative_edges,
    ) == (7, 1, 1, 1)
    for words in (
        "1 self-loop",
        "1 repeated edge",
        "1 edge of weight 0",
        "1 edge of negative",
        "1 isolated",
        "as directed",
    ):
        assert words in "; ".join(reading.notes)
    assert links(read_network("net.dat", direction="undirected", negative="absolute")) == {
        frozenset("12"): 8, frozenset("13"): 1, frozenset("23"): 1,
    }  # fmt: skip


def test_rows_of_a_matrix_are_sources_and_mixed_pajek_keeps_its_directions():
    assert links(read("0 1 0\n0 0 1\n1 0 0\n")).keys() == {("1", "2"), ("2", "3"), ("3", "1")}
    mixed = read('*Vertices 3\n1 "a b"\n*Arcs\n1 2\n*Edgeslist\n2 3\n')
    assert links(mixed).keys() == {("a b", "2"), ("2", "3"), ("3", "2")}


@pytest.mark.parametrize(
    ("content", "option", "choice", "edges"),
    [
        ("a\tb\t1,200\nb\tc\t3,400\n", "decimal", "point", 2),
        ("cat,dog\na,b\nb,c\nc,a\n", "header", "yes", 3),
        ("1,5,6\n2,6,7\n3,7,9\n4,9,5\n", "columns", "2,3", 4),
        ("from,to,size,length\na,b,1,2\nb,c,3,4\n", "weight", "size", 2),
        (zipped(a_csv=CLEAN, b_csv="1 2\n"), "member", "a.csv", 5),
    ],
    ids=lambda value: value if isinstance(value, str) and value.isalpha() else "",
)
def test_what_is_ambiguous_names_the_option_that_settles_it(content, option, choice, edges):
    with pytest.raises(AmbiguousInput, match=f"--{option} .*'{choice}'"):
        read(content)
    assert read_network("net.dat", **{option: choice}).network.edges == edges
    assert read_network(f"net.dat?{option}={choice}").network.edges == edges


def npy(shape):
    stream = io.BytesIO()
    np.lib.format.write_array_header_1_0(
        stream, {"descr": "<f8", "fortran_order": False, "shape": shape}
    )
    return stream.getvalue()


REFUSED = {
    "is empty": b"",
    "holds no data": "# nothing\n",
    "line 4: 2 cells": CLEAN.replace("Zoë,1200.5", "Zoë"),
    "line 3, column 'weight': '2.2x5' is not a number": CLEAN.replace("2.25", "2.2x5"),
    "line 3: the weight is missing": CLEAN.replace("2.25", "nan"),
    "line 3: a node has no name": CLEAN.replace("\nBo,Cy", "\n,Cy"),
    "4 rows and 5 columns": rows(MATRIX[:4]),
    "holds no link": "1 1\n2 2\n",
    "different names": rows(MATRIX, ",", ["", *"pqrst"], NAMES),
    "a pickle": pickle.dumps(MATRIX),
    "cut short": npy((10**6, 10**6)),
    "the limit is 4,194,304": "*Vertices 4000000000\n",
    "4,000,000,000 nodes": "%%MatrixMarket matrix coordinate real general\n"
    + "4000000000 " * 2
    + "0",
    "line 2, column 'weight': 'about 1.5'": CLEAN.replace(",1.5", ",about 1.5"),
    "line 1, column '3': '#DIV/0!'": BODY.replace(",1.5", ",#DIV/0!"),
    "'NaN' stands where": "NaN,2\n2,3\n3,1\n4,5\n5,6\n",
    "a header and no data": "source,target",
    "line 3: '9' is not a vertex": "*Vertices 2\n*Edges\n1 9\n",
    "not a valid GML": "graph [ node [ id 1 ] edge [ source 1",
    "XML entities": '<!DOCTYPE g [<!ENTITY a "b">]><graphml></graphml>',
    "damaged": gzip.compress(CLEAN.encode())[:-12],
    "JSON format": '{"nodes": []}',
}


@pytest.mark.parametrize("cause", REFUSED)
def test_bad_files_are_refused_with_their_cause(cause):
    with pytest.raises(InputError, match=cause):
        read(REFUSED[cause])


def test_pickled_arrays_are_never_loaded():
    class Trap:
        def __reduce__(self):
            return Path.touch, (Path("sprung").absolute(),)

    np.save("a.npy", np.array([Trap()]), allow_pickle=True)
    np.savez("a.npz", trap=np.array([Trap()]))
    for name in ("a.npy", "a.npz"):
        with pytest.raises(InputError, match="pickled"):
            read_network(name)
    assert not Path("sprung").exists()


def test_the_size_limit_holds_after_decompression():
    with pytest.raises(InputError, match="512 MiB once unpacked"):
        read(gzip.compress(bytes(2**24)) * 33)


@pytest.mark.parametrize(
    "text",
    [
        "x\nx\nx\ny\ny\n", "module\n1\n1\n1\n2\n2\n", "1 1 1 2 2", "*Vertices 5\n1\n1\n1\n2\n2\n",
        "group,node,age\nx,Zoë,1\nx,Bo,2\nx,Cy,3\ny,Di,4\ny,Ed,5",
        "node;group\nEd;y\nDi;y\nCy;x\nBo;x\nZoë;x\n", "Zoë Bo Cy\nDi Ed\n", "0 1 2\n3 4",
        "1,2,3\n4,5\n",
    ],
)  # fmt: skip
def test_known_modules_come_from_a_second_file(text):
    Path("part").write_text(text)
    assert read(CLEAN, partition="part").network.membership.tolist() == [0, 0, 0, 1, 1]


def test_known_modules_come_from_an_attribute_and_must_fit():
    nx.write_gml(nx.karate_club_graph(), "k.gml")
    assert read_network("k.gml").groups == ("Mr. Hi", "Officer")
    assert read_network("k.gml", attribute="none").groups == ()
    Path("part").write_text("1\n2\n1\n")
    with pytest.raises(InputError, match="does not fit the 34 nodes"):
        read_network("k.gml", partition="part")
    with pytest.raises(InputError, match="nearest are 'club'"):
        read_network("k.gml", attribute="clubs")


def test_the_stored_form_of_version_1_opens():
    reading = read_network(SAMPLES / "network-1.npz")
    assert links(reading) == WANTED
    assert reading.network.membership.tolist() == [0, 0, 0, 1, 1]


def test_every_public_file_has_its_expected_counts(data, expected):
    for key, wanted in expected["networks"].items():
        name, _, part = key.partition(":")
        options = {"keep": f"Type={part}"} if "," in part else {"variable": part * (".mat" in name)}
        if "Cat53" in name:
            options["partition"] = data / "networks/Cat53_Partition.txt"
        reading = read_network(data / name, negative="absolute", **options)
        network = reading.network
        found = {
            "nodes": network.nodes, "edges": reading.stored_edges, "directed": network.directed,
            "self_loops": reading.self_loops, "repeated_edges": reading.repeated_edges,
            "simple_edges": network.binary().edges,
        }  # fmt: skip
        assert found == {key: wanted[key] for key in found}, key
        assert len(reading.groups) == wanted.get("known_partition", {"groups": 0})["groups"], key
