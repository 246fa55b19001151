"""One small network in several forms, and ways to write and read it, for the tests of files."""

import io
import zipfile
from pathlib import Path

import networkx as nx

from engine import read_network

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
        pair((network.name(a), network.name(b))): 1 if weights is None else weights[entry]
        for entry, (a, b) in enumerate(zip(sources, targets, strict=True))
    }


def zipped(**files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name.replace("_", "."), content)
    return stream.getvalue()
