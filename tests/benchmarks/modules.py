"""From series to roles at the paper's size, against the usual libraries; and a million edges."""

import bct
import networkx as nx
import numpy as np
import pywt

from engine.analysis.params import LouvainParams
from engine.modules.analyses import portrait
from engine.modules.linking import link_subject
from engine.modules.params import LinkParams
from engine.modules.subjects import series_subject
from engine.runtime.context import RunContext
from tests.benchmarks.tools import Row, cost, race, seconds
from tests.support import MODTUI

REGIONS = 1808
SAMPLES = 256
EDGES = 8000


def scan():
    random = np.random.default_rng(1)
    wide, narrow = (
        random.normal(size=(n, SAMPLES))[np.arange(REGIONS) * n // REGIONS] for n in (8, 160)
    )
    return 0.8 * wide + 0.9 * narrow + random.normal(size=(REGIONS, SAMPLES))


def peers(series, roles=True):
    detail = pywt.swt(series, "sym4", 3, trim_approx=True, norm=True)[1][:, 49:]
    detail /= np.linalg.norm(detail, axis=1, keepdims=True)
    sources, targets = np.triu_indices(REGIONS, 1)
    kept = np.argpartition(np.abs(detail @ detail.T)[sources, targets], -EDGES)[-EDGES:]
    graph = nx.empty_graph(REGIONS)
    graph.add_edges_from(zip(sources[kept].tolist(), targets[kept].tolist(), strict=True))
    matrix = nx.to_numpy_array(graph)
    labels = np.empty(REGIONS, int)
    *_, top = nx.community.louvain_partitions(graph, seed=1)
    for number, members in enumerate(top, 1):
        labels[list(members)] = number
    if roles:  # of the top level only, though ours are of every level
        bct.participation_coef(matrix, labels), bct.module_degree_zscore(matrix, labels)


def ours(series):
    raw = series_subject("scan", series, "array")
    return portrait(
        RunContext(1), link_subject(raw, LinkParams(edges=EDGES)), LouvainParams(repeats=1)
    )


def write_edges(path, nodes, edges):
    """Nine links in ten stay within a block of 500 nodes."""
    random = np.random.default_rng(1)
    sources = random.integers(nodes, size=edges)
    near = sources // 500 * 500 + random.integers(500, size=edges)
    targets = np.where(random.random(edges) < 0.9, near, random.integers(nodes, size=edges))
    np.savetxt(
        path, np.column_stack((sources, targets)), "n%d", ",", header="source,target", comments=""
    )


def measure():
    np.seterr(all="ignore")  # bctpy divides by zero
    series = scan()
    less, own = race(lambda: peers(series, False), lambda: ours(series))
    theirs = seconds(lambda: peers(series))
    detail = f"{own:.3f} s against {theirs:.1f} s, of which {less:.2f} s is not bctpy's"
    yield Row(
        "Series to roles, times PyWavelets, networkx and bctpy", theirs / own, ">=", 10, detail
    )
    write_edges("million.csv", 200_000, 1_000_000)
    taken, megabytes = cost(MODTUI, "modules", "million.csv", "--json")
    yield Row(
        "A million edges read and partitioned, MB", megabytes, "<=", 1000, f"in {taken:.0f} s"
    )
