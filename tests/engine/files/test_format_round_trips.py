"""Random networks and series, written by the field's libraries, come back equal."""

import bz2
import gzip
import json
import lzma
from pathlib import Path

import h5py
import igraph
import mne
import networkx as nx
import numpy as np
import pytest
import scipy.io
import scipy.sparse

from engine import InputError, read_network, read_series
from engine.modules.params import InputParams
from engine.modules.subjects import read_subjects
from tests.engine.files.support import links

SEEDS = range(6)
NAMES = ["Vis 1", "3d1", "30", "Zoë", "a&b", "x<y", "NA", "1e5", "007", "L.amy", "o'k", "7", "#9"]
COMPRESSIONS = [bytes, gzip.compress, bz2.compress, lzma.compress]


def random_graph(seed):
    """Directed for odd seeds. Weights are absent, fractions, or a mix of integers and fractions."""
    random = np.random.default_rng(seed)
    graph = nx.DiGraph() if seed % 2 else nx.Graph()
    names = random.permutation(NAMES)[: random.integers(5, len(NAMES))].tolist()
    for name in names:
        graph.add_node(name, community=int(random.integers(2)))
    # With a cycle, neither triangle of a directed network's matrix is empty.
    nx.add_cycle(graph, names[:3])
    for _ in range(2 * len(names)):
        graph.add_edge(*random.choice(names[:-1], 2, replace=False).tolist())  # one is isolated
    for _, _, attributes in graph.edges(data=True):
        if seed % 3 == 2 and random.random() < 0.5:
            attributes["weight"] = int(random.integers(2, 9))
        elif seed % 3:
            attributes["weight"] = float(random.lognormal(0, 4))
    return graph


def links_of(graph):
    pair = tuple if graph.is_directed() else frozenset
    return {pair((a, b)): weight for a, b, weight in graph.edges(data="weight", default=1)}


def as_igraph(graph):
    converted = igraph.Graph.from_networkx(graph, vertex_attr_hashable="name")
    converted.vs["label"] = converted.vs["name"]
    return converted


def json_writer(convert):
    return lambda graph, path: Path(path).write_text(json.dumps(convert(graph)))


def write_mat(graph, path):
    names = np.array(list(graph), object)
    scipy.io.savemat(path, {"W": nx.to_numpy_array(graph), "labels": names}, appendmat=False)


def write_sparse_mat(graph, path):
    struct = {"adjacency": nx.to_scipy_sparse_array(graph, dtype=float), "names": list(graph)}
    scipy.io.savemat(path, {"net": struct}, appendmat=False, do_compression=True)


def write_npz(graph, path):
    with open(path, "wb") as file:
        np.savez(file, nx.to_numpy_array(graph), regions=list(graph), xyz=np.ones((len(graph), 3)))


def write_hdf5(graph, path):
    with h5py.File(path, "w") as file:
        file["connectome/weights"] = nx.to_numpy_array(graph)
        file["connectome/weights"].attrs["labels"] = list(graph)


GRAPH_WRITERS = {
    "networkx GraphML": nx.write_graphml,
    "networkx GraphML with named keys": lambda g, path: nx.write_graphml(
        g, path, named_key_ids=True
    ),
    "networkx GEXF": nx.write_gexf,
    "networkx GEXF 1.1": lambda graph, path: nx.write_gexf(graph, path, version="1.1draft"),
    "networkx GML": nx.write_gml,
    "networkx Pajek": lambda graph, path: nx.write_pajek(without_modules(graph), path),
    "node-link JSON": json_writer(nx.node_link_data),
    "JSON with links": json_writer(lambda graph: nx.node_link_data(graph, edges="links")),
    "adjacency JSON": json_writer(nx.adjacency_data),
    "Cytoscape JSON": json_writer(nx.cytoscape_data),
    "igraph GraphML": lambda graph, path: as_igraph(graph).write_graphml(path),
    "igraph GML": lambda graph, path: as_igraph(graph).write_gml(path),
    "igraph Pajek": lambda graph, path: as_igraph(graph).write_pajek(path),
    "scipy dense": write_mat,
    "scipy sparse": write_sparse_mat,
    "numpy": write_npz,
    "h5py": write_hdf5,
}


def without_modules(graph):
    bare = graph.copy()
    for name in bare:
        bare.nodes[name].clear()
    return bare


@pytest.mark.parametrize("writer", GRAPH_WRITERS)
def test_a_network_comes_back_equal(writer):
    for seed in SEEDS:
        graph = random_graph(seed)
        path = Path("network")
        GRAPH_WRITERS[writer](graph, str(path))
        path.write_bytes(COMPRESSIONS[seed % 4](path.read_bytes()))
        reading = read_network(path)
        assert list(reading.network.names) == list(graph)
        assert reading.network.directed == graph.is_directed()
        assert links(reading) == pytest.approx(links_of(graph), rel=1e-12)
        if any(kind in writer for kind in ("ML", "GEXF", "JSON")):
            modules = [reading.groups[module] for module in reading.network.membership]
            assert modules == [str(module) for _, module in graph.nodes(data="community")]


@pytest.mark.parametrize(("method", "name"), [("write_dot", "DOT"), ("write_leda", "LEDA")])
def test_the_other_formats_of_igraph_are_refused_by_name(method, name):
    for seed in SEEDS:
        graph = as_igraph(random_graph(seed))
        graph.vs["name"] = [f"n{node}" for node in range(graph.vcount())]
        graph.es["weight"] = 1.5
        getattr(graph, method)("network")
        with pytest.raises(InputError, match=name):
            read_network("network")


@pytest.mark.parametrize("layout", [np.asarray, scipy.sparse.coo_array])
def test_matrix_market_comes_back_equal(layout):
    for seed in SEEDS:
        matrix = nx.to_numpy_array(random_graph(seed))
        scipy.io.mmwrite("a.mtx", layout(matrix), comment="3 3 3")
        assert read_network("a.mtx").network.matrix().toarray() == pytest.approx(matrix)


def as_cells(arrays):
    cells = np.empty(len(arrays), object)
    for position, array in enumerate(arrays):
        cells[position] = array
    return cells


def as_structs(arrays):
    rows = [(f"s{position}", array) for position, array in enumerate(arrays)]
    return np.array(rows, [("id", object), ("values", object)])


GROUPINGS = {
    "stacked first": np.stack,
    "stacked last": np.dstack,
    "cells": as_cells,
    "structs": as_structs,
}


@pytest.mark.parametrize("grouping", GROUPINGS)
def test_a_group_of_networks_comes_back_equal(grouping):
    for seed in SEEDS:
        random = np.random.default_rng(seed)
        nodes = 4 + seed
        halves = np.triu(random.random((2 + 2 * seed, nodes, nodes)), 1)  # one seed gives a cube
        matrices = [half + half.T for half in halves]
        names = [f"r{node}" for node in range(nodes)]
        variables = {"g": GROUPINGS[grouping](matrices), "rois": names, "xyz": np.ones((nodes, 3))}
        scipy.io.savemat("group.mat", variables)
        subjects = read_subjects("group.mat", InputParams())
        for subject, matrix in zip(subjects, matrices, strict=True):
            assert (subject.reading.network.matrix().toarray() == matrix).all()
            assert list(subject.reading.network.names) == names
        assert (read_network(subjects[-1].file).network.matrix().toarray() == matrices[-1]).all()


@pytest.mark.parametrize("grouping", GROUPINGS)
@pytest.mark.parametrize("turn", [np.asarray, np.transpose])
def test_a_group_of_series_comes_back_equal(grouping, turn):
    for seed in SEEDS:
        trials = np.random.default_rng(seed).normal(size=(2 + seed, 9, 20 + seed))
        names = [f"E{channel}" for channel in range(9)]
        group = GROUPINGS[grouping]([turn(trial) for trial in trials])
        times = np.arange(trials.shape[2]) / 250
        scipy.io.savemat("a.mat", {"x": group, "channels": names, "Fs": 250, "times": times})
        channels = read_series("a.mat").channels
        assert np.array_equal([c.values for c in channels], trials.reshape(-1, len(times)))
        labels = [(trial + 1, name, 250) for trial in range(len(trials)) for name in names]
        assert [(c.trial, c.name, c.rate) for c in channels] == labels


def random_epochs(seed):
    """Epochs for MNE, and their values in microvolts."""
    random = np.random.default_rng(seed)
    values = random.normal(0, 30, (2 + seed, 2 + seed, 128))
    info = mne.create_info([f"E {n}" for n in range(values.shape[1])], 64 * (seed + 1), "eeg")
    events = [[200 * trial, 0, 1 + trial % 2] for trial in range(len(values))]
    conditions = {"rest": 1, "task": 2}
    return mne.EpochsArray(values / 1e6, info, np.array(events), event_id=conditions), values


@pytest.mark.parametrize("name", ["a_raw.fif", "a_raw.fif.gz", "a.vhdr", "a.set"])
def test_a_recording_of_mne_comes_back_equal(name):
    for seed in range(2):
        epochs, values = random_epochs(seed)
        raw = mne.io.RawArray(values[0] / 1e6, epochs.info)
        write = raw.save if "fif" in name else raw.export
        write(name, overwrite=True, verbose="error")
        channels = read_series(name).channels
        assert [(c.name, c.rate) for c in channels] == [
            (n, raw.info["sfreq"]) for n in raw.ch_names
        ]
        assert np.array([c.values for c in channels]) == pytest.approx(values[0], rel=1e-6)


EPOCH_WRITERS = {
    "a-epo.fif": lambda epochs, name: epochs.save(name, overwrite=True),
    "a.set": lambda epochs, name: epochs.export(name, overwrite=True),
    "wide.csv": lambda epochs, name: epochs.to_data_frame().to_csv(name),
    "long.csv": lambda epochs, name: epochs.to_data_frame(long_format=True).to_csv(name),
}


@pytest.mark.parametrize("name", EPOCH_WRITERS)
def test_epochs_of_mne_come_back_as_trials(name):
    for seed in range(2):
        epochs, values = random_epochs(seed)
        EPOCH_WRITERS[name](epochs, name)
        subjects = read_subjects(name, InputParams())
        assert np.array([subject.series for subject in subjects]) == pytest.approx(values, rel=1e-6)
        assert len({subject.source for subject in subjects}) == len(values)
        channels = read_series(name).channels
        assert {channel.rate for channel in channels} == {epochs.info["sfreq"]}
        assert [c.condition for c in channels if c.name == "E 0"][:2] == ["rest", "task"]
