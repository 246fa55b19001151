"""Networks in graph formats, arrays and archives."""

import gzip
import io
import pickle
from pathlib import Path

import h5py
import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse
import xlwt

from engine import InputError, read_network
from engine.base.errors import AmbiguousInput
from tests.engine.files.support import (
    CLEAN,
    GRAPH,
    MATRIX,
    WANTED,
    links,
    read,
    zipped,
)
from tests.support import SAMPLES

FORMS = {
    "gzip": gzip.compress(CLEAN.encode()),
    "zip with a readme": zipped(net_csv=CLEAN, README_txt="words"),
    "gml": "\n".join(nx.generate_gml(GRAPH)),
    "graphml": "\n".join(nx.generate_graphml(GRAPH)),
    "graphml in utf-16": "\n".join(nx.generate_graphml(GRAPH)).encode("utf-16"),
    "pajek": "\n".join(nx.generate_pajek(GRAPH)),
}


@pytest.mark.parametrize("form", FORMS)
def test_every_format_gives_the_same_network(form):
    assert links(read(FORMS[form])) == WANTED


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
        frozenset("12"): 8,
        frozenset("13"): 1,
        frozenset("23"): 1,
    }


def test_pajek_with_arcs_and_edges_keeps_its_directions():
    mixed = read('*Vertices 3\n1 "a b"\n*Arcs\n1 2\n*Edgeslist\n2 3\n')
    assert links(mixed).keys() == {("a b", "2"), ("2", "3"), ("3", "2")}


def test_a_zip_of_several_files_asks_for_the_member():
    with pytest.raises(AmbiguousInput, match=r"--member .*'a\.csv'"):
        read(zipped(a_csv=CLEAN, b_csv="1 2\n"))
    assert links(read_network("net.dat", member="a.csv")) == WANTED
    assert links(read_network("net.dat?member=a.csv")) == WANTED


def npy(shape):
    stream = io.BytesIO()
    np.lib.format.write_array_header_1_0(
        stream, {"descr": "<f8", "fortran_order": False, "shape": shape}
    )
    return stream.getvalue()


REFUSED = {
    "is empty": b"",
    "a pickle": pickle.dumps(MATRIX),
    "cut short": npy((10**6, 10**6)),
    "the limit is 4,194,304": "*Vertices 4000000000\n",
    "4,000,000,000 nodes": "%%MatrixMarket matrix coordinate real general\n"
    + "4000000000 " * 2
    + "0",
    "line 3: '9' is not a vertex": "*Vertices 2\n*Edges\n1 9\n",
    "not a valid GML": "graph [ node [ id 1 ] edge [ source 1",
    "XML entities": '<!DOCTYPE g [<!ENTITY a "b">]><graphml></graphml>',
    "damaged": gzip.compress(CLEAN.encode())[:-12],
    "JSON without lists": '{"nodes": []}',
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
        counts = {
            "nodes": network.nodes,
            "edges": reading.stored_edges,
            "directed": network.directed,
            "self_loops": reading.self_loops,
            "repeated_edges": reading.repeated_edges,
            "simple_edges": network.binary().edges,
        }
        assert counts == {key: wanted[key] for key in counts}, key
        assert len(reading.groups) == wanted.get("known_partition", {"groups": 0})["groups"], key
