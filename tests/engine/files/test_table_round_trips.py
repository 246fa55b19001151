"""Tables written by the usual libraries come back equal, or are refused, but never different."""

import json
import os
from itertools import combinations
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import openpyxl
import pandas as pd
import pytest
import scipy.io

from engine import InputError
from engine.files.content import open_content
from engine.files.networks import partition
from engine.files.networks.reading import network_in
from engine.files.options import NetworkOptions, SeriesOptions
from engine.files.series.reading import series_in
from tests.engine.files.support import links

SEEDS = range(int(os.environ.get("MODTUI_TEST_ROUND_TRIPS", "12")))
FILE = "file.txt"
BOOK = "file.xlsx"


def random_names(rng, count):
    styles = [
        [f"Vis{number}" for number in range(count)],
        [f"{number + 1}d{number % 3}" for number in range(count)],
        list(range(count)),
        list(range(1, count + 1)),
        [2001 + 100 * (number // 2) + number % 2 for number in range(count)],
        list("abcdefghijklmnop"[:count]),
    ]
    return styles[rng.integers(len(styles))]


def random_graph(seed):
    """A ring, so that no node is isolated, with some chords."""
    rng = np.random.default_rng(seed)
    names = random_names(rng, rng.integers(5, 13))
    graph = nx.Graph()
    graph.add_nodes_from(names)
    order = rng.permutation(len(names))
    nx.add_cycle(graph, [names[node] for node in order])
    density = rng.choice([0, 0.2, 0.6, 1])
    graph.add_edges_from([pair for pair in combinations(names, 2) if rng.random() < density])
    kind = rng.choice(["binary", "counts", "fractions"])
    for _, _, attributes in graph.edges(data=True):
        attributes["weight"] = 1
        if kind == "counts":
            attributes["weight"] = int(rng.integers(1, 30))
        elif kind == "fractions":
            attributes["weight"] = round(rng.uniform(0.01, 9), 4)
    return graph


def frame(graph):
    matrix = nx.to_pandas_adjacency(graph)
    if (matrix % 1 == 0).all(axis=None):
        return matrix.astype(int)
    return matrix


def masked(graph, keep):
    matrix = frame(graph)
    return matrix.where(keep(np.ones(matrix.shape, bool)))


def strict_lower(ones):
    return np.tril(ones, -1)


def strict_upper(ones):
    return np.triu(ones, 1)


def off_diagonal(ones):
    return ~np.eye(len(ones), dtype=bool)


def edges(graph):
    return nx.to_pandas_edgelist(graph)


def crosstab(graph, **options):
    both_ways = edges(graph.to_directed())
    return both_ways.pivot_table("weight", "source", "target", aggfunc="sum", **options)


def uneven_frame(rows):
    return pd.DataFrame([pd.Series(row) for row in rows])


def to_igraph(graph):
    converted = igraph.Graph.from_networkx(graph)
    converted.vs["name"] = [str(node) for node in graph]
    return converted


def write_sheet(rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(list(row))
    book.save(BOOK)


NAMED_WRITERS = {
    "pandas matrix": lambda g: frame(g).to_csv(FILE),
    "pandas matrix, tabs": lambda g: frame(g).to_csv(FILE, sep="\t", index_label="region"),
    "pandas matrix, no corner": lambda g: frame(g).to_csv(FILE, sep=" ", index_label=False),
    "pandas matrix, European": lambda g: frame(g).to_csv(FILE, sep=";", decimal=","),
    "pandas matrix, no index": lambda g: frame(g).to_csv(FILE, index=False),
    "pandas matrix, no header": lambda g: frame(g).to_csv(FILE, header=False),
    "pandas matrix, printed": lambda g: Path(FILE).write_text(frame(g).to_string()),
    "pandas lower triangle": lambda g: masked(g, strict_lower).to_csv(FILE),
    "pandas upper triangle": lambda g: masked(g, strict_upper).to_csv(FILE, na_rep="NA"),
    "pandas triangle, no index": lambda g: masked(g, strict_lower).to_csv(FILE, index=False),
    "pandas triangle, cropped": lambda g: masked(g, strict_lower).iloc[1:, :-1].to_csv(FILE),
    "pandas sheet": lambda g: masked(g, strict_lower).to_excel(BOOK, startrow=2, startcol=1),
    "pandas pivot": lambda g: crosstab(g).to_csv(FILE),
    "pandas pivot, totals": lambda g: crosstab(g, margins=True, fill_value=0).to_csv(FILE),
    "pandas pivot, one way": lambda g: (
        edges(g).pivot_table("weight", "source", "target", fill_value=0).to_csv(FILE)
    ),
    "pandas stack": lambda g: frame(g).stack().to_csv(FILE),
    "pandas stack, reset": lambda g: frame(g).stack().reset_index().to_csv(FILE, index=False),
    "pandas stack, indexed": lambda g: frame(g).stack().reset_index().to_csv(FILE),
    "pandas edges": lambda g: edges(g).to_csv(FILE),
    "pandas edges, bare": lambda g: edges(g).to_csv(FILE, header=False, index=False),
    "pandas edges, index only": lambda g: edges(g).to_csv(FILE, header=False),
    "pandas edges, numbered": lambda g: pd.DataFrame(g.edges(data="weight")).to_csv(FILE),
    "networkx edges": lambda g: nx.write_edgelist(g, FILE),
    "networkx edges, commas": lambda g: nx.write_edgelist(g, FILE, delimiter=","),
    "networkx weighted": lambda g: nx.write_weighted_edgelist(g, FILE),
    "networkx multiline": lambda g: nx.write_multiline_adjlist(g, FILE),
    "igraph ncol": lambda g: to_igraph(g).write_ncol(FILE),
    "igraph lgl": lambda g: to_igraph(g).write_lgl(FILE),
    "openpyxl edges": lambda g: write_sheet([("From", "To", "Weight"), *g.edges(data="weight")]),
}
UNWEIGHTED_WRITERS = {
    "networkx pairs": lambda g: nx.write_edgelist(g, FILE, data=False),
    "networkx adjlist": lambda g: nx.write_adjlist(g, FILE),
    "networkx adjlist, commas": lambda g: nx.write_adjlist(g, FILE, delimiter=","),
    "networkx adjlist, both ways": lambda g: nx.write_adjlist(g.to_directed(), FILE),
    "pandas adjlist": lambda g: uneven_frame([[n, *g[n]] for n in g]).to_csv(
        FILE, header=False, index=False
    ),
    "igraph lgl, no weights": lambda g: to_igraph(g).write_lgl(FILE, weights=None),
}
NAMELESS_WRITERS = {
    "numpy": lambda g: np.savetxt(FILE, frame(g)),
    "numpy, commas": lambda g: np.savetxt(FILE, frame(g), fmt="%g", delimiter=","),
    "numpy, triangle": lambda g: np.savetxt(FILE, np.triu(frame(g)), fmt="%g"),
    "numpy, NaN": lambda g: np.savetxt(FILE, masked(g, strict_lower), fmt="%g"),
    "pandas bare triangle": lambda g: masked(g, strict_upper).to_csv(
        FILE, header=False, index=False
    ),
    "pandas empty diagonal": lambda g: masked(g, off_diagonal).to_csv(
        FILE, header=False, index=False
    ),
    "pandas bare sheet": lambda g: masked(g, np.tril).to_excel(BOOK, header=False, index=False),
    "igraph adjacency": lambda g: to_igraph(g).write_adjacency(FILE, attribute="weight"),
    "scipy mmwrite": lambda g: scipy.io.mmwrite("file.mtx", nx.to_scipy_sparse_array(g)),
    "openpyxl matrix": lambda g: write_sheet(frame(g).to_numpy().tolist()),
}


def take_written_file(options):
    (path,) = Path().glob("file.*")
    content = open_content(str(path), options)
    path.unlink()
    return content


def check_round_trips(round_trip, min_read=0.5):
    """Call ``round_trip(seed)``, which asserts equality. A reader that only refuses fails too."""
    refusals = []
    for seed in SEEDS:
        try:
            round_trip(seed)
        except InputError as error:
            refusals.append(f"seed {seed}: {error}")
    assert len(refusals) <= (1 - min_read) * len(SEEDS), refusals[:3]


@pytest.mark.parametrize("writer", [*NAMED_WRITERS, *UNWEIGHTED_WRITERS, *NAMELESS_WRITERS])
def test_networks(writer):
    def round_trip(seed):
        graph = random_graph(seed)
        if writer in UNWEIGHTED_WRITERS:
            nx.set_edge_attributes(graph, 1, "weight")
        if writer in NAMELESS_WRITERS:
            graph = nx.convert_node_labels_to_integers(graph, first_label=1)
        {**NAMED_WRITERS, **UNWEIGHTED_WRITERS, **NAMELESS_WRITERS}[writer](graph)
        reading = network_in(take_written_file(NetworkOptions()), NetworkOptions())
        wanted = {frozenset((str(a), str(b))): w for a, b, w in graph.edges(data="weight")}
        assert links(reading) == pytest.approx(wanted), f"seed {seed}"
        assert reading.network.nodes == len(graph), f"seed {seed}"

    # With numbered nodes these are ambiguous, and are then asked about.
    is_ambiguous = writer in ("pandas pivot, one way", "pandas edges, index only", "igraph lgl")
    check_round_trips(round_trip, min_read=0 if is_ambiguous else 0.75)


def with_time(series):
    return series.set_axis(pd.Index(np.arange(len(series)) / 250, name="time"))


SERIES_WRITERS = {
    "pandas": lambda s: s.to_csv(FILE),
    "pandas, no index": lambda s: s.to_csv(FILE, index=False, sep="\t"),
    "pandas, no header": lambda s: s.to_csv(FILE, header=False),
    "pandas, European": lambda s: s.to_csv(FILE, index=False, sep=";", decimal=","),
    "pandas, time": lambda s: with_time(s).to_csv(FILE),
    "pandas, dates": lambda s: s.set_axis(pd.date_range("2020", periods=len(s))).to_csv(FILE),
    "pandas, transposed": lambda s: with_time(s).rename(columns="roi{}".format).T.to_csv(FILE),
    "pandas sheet": lambda s: s.to_excel(BOOK),
    "numpy": lambda s: np.savetxt(FILE, s),
    "numpy, header": lambda s: np.savetxt(FILE, s, delimiter=",", header=",".join(map(str, s))),
}


@pytest.mark.parametrize("writer", SERIES_WRITERS)
def test_series(writer):
    def round_trip(seed):
        rng = np.random.default_rng(seed)
        names = random_names(rng, rng.integers(2, 9))
        values = rng.normal(rng.choice([0, 2000]), rng.choice([1, 300]), (30, len(names))).round(3)
        SERIES_WRITERS[writer](pd.DataFrame(values, columns=names))
        channels = series_in(take_written_file(SeriesOptions()), SeriesOptions()).channels
        assert [channel.values.tolist() for channel in channels] == values.T.tolist(), seed

    check_round_trips(round_trip)


def modules_of(labels):
    modules = {}
    for node, label in labels.items():
        modules.setdefault(label, []).append(node)
    return list(modules.values())


def table_of(labels):
    return labels.rename("module").rename_axis("node").reset_index()


def shuffled(labels):
    return labels.sample(frac=1, random_state=1)


def write_json(document):
    Path(FILE).write_text(json.dumps(document))


PARTITION_WRITERS = {
    "pandas series": lambda p: shuffled(p).to_csv(FILE),
    "pandas series, no header": lambda p: shuffled(p).to_csv(FILE, header=False),
    "pandas series, no index": lambda p: p.to_csv(FILE, index=False),
    "pandas series, by position": lambda p: p.reset_index(drop=True).to_csv(FILE),
    "pandas table": lambda p: table_of(shuffled(p)).to_csv(FILE),
    "pandas table, more columns": lambda p: (
        table_of(shuffled(p)).assign(x=np.linspace(0, 1, len(p)), size=3).to_csv(FILE, sep="\t")
    ),
    "pandas items": lambda p: pd.DataFrame(shuffled(p).items()).to_csv(FILE, index=False),
    "pandas items, indexed": lambda p: pd.DataFrame(shuffled(p).items()).to_csv(FILE),
    "pandas row": lambda p: shuffled(p).to_frame().T.to_csv(FILE, index=False),
    "pandas modules": lambda p: uneven_frame(modules_of(p)).to_csv(FILE),
    "pandas sheet": lambda p: table_of(shuffled(p)).to_excel(BOOK),
    "pandas JSON": lambda p: shuffled(p).to_json(FILE),
    "pandas JSON, columns": lambda p: table_of(shuffled(p)).to_json(FILE),
    "pandas JSON, records": lambda p: table_of(shuffled(p)).to_json(FILE, orient="records"),
    "pandas JSON, index": lambda p: shuffled(p).to_frame("module").to_json(FILE, orient="index"),
    "pandas JSON, split": lambda p: table_of(shuffled(p)).to_json(FILE, orient="split"),
    "numpy": lambda p: np.savetxt(FILE, pd.factorize(p)[0]),
    "numpy, pairs": lambda p: np.savetxt(FILE, np.c_[np.arange(len(p)), pd.factorize(p)[0]]),
    "numpy, printed": lambda p: Path(FILE).write_text(str(pd.factorize(p)[0])),
    "numpy, binary": lambda p: np.save("file.npy", pd.factorize(p)[0]),
    "scipy": lambda p: scipy.io.savemat("file.mat", {"Ci": pd.factorize(p)[0] + 1.0}),
    "JSON labels": lambda p: write_json(p.tolist()),
    "JSON modules": lambda p: write_json({"q": 0.4, "communities": modules_of(p)}),
    "JSON named modules": lambda p: write_json(dict(enumerate(modules_of(p)))),
    "networkx, printed": lambda p: Path(FILE).write_text(str(list(map(set, modules_of(p))))),
}


@pytest.mark.parametrize("writer", PARTITION_WRITERS)
def test_partitions(writer):
    def round_trip(seed):
        rng = np.random.default_rng(seed)
        names = random_names(rng, rng.integers(5, 13))
        choices = [[0, 1, 2], [1, 2], ["Visual", "Default mode", "Motor"]][rng.integers(3)]
        labels = pd.Series(rng.permutation(np.resize(choices, len(names))), index=names)
        PARTITION_WRITERS[writer](labels)
        (path,) = Path().glob("file.*")
        read, _ = partition.from_file(str(path), [str(name) for name in names])
        assert modules_of(pd.Series(read, index=names)) == modules_of(labels), f"seed {seed}"
        assert partition.UNASSIGNED not in read, f"seed {seed}"

    check_round_trips(round_trip, min_read=0.75)
