"""Reads the edge lists of the KONECT collection, whose first comment states their kind."""

import re
from dataclasses import replace

import numpy as np

from engine.files.content import Content
from engine.files.networks.raw_network import RawNetwork, two_mode_network
from engine.files.networks.tables import from_table
from engine.files.options import NetworkOptions
from engine.files.text_table import parse_table

_KIND = re.compile(r"\s*%\s*(sym|asym|bip)", re.IGNORECASE)
_SIZE_LINE = re.compile(r"\s*%[^\n]*\n%\s*(\d{1,12})\s+\d+\s+\d+\s")
_COLUMNS = ("source", "target", "weight", "time")


def read_konect(content: Content, options: NetworkOptions) -> RawNetwork:
    """Read an undirected (sym), a directed (asym) or a bipartite (bip) network."""
    kind = _KIND.match(content.text)
    assert kind is not None
    # Without the comments, nothing in them can pass for a header or for a direction.
    body = re.sub(r"(?m)^[ \t]*%.*", "", content.text)
    table = parse_table(body, content.name, options.replace(header="no"))
    titles = [*_COLUMNS, *[""] * table.width][: table.width]
    raw = from_table(replace(table, header=titles), options.replace(layout="edges"))

    size = _SIZE_LINE.match(content.text)
    if size and int(size[1]) != len(table):
        raw.notes.append(f"it states {int(size[1]):,} edges, but lists {len(table):,}")
    raw.directed = kind[1].lower() == "asym"
    if kind[1].lower() == "bip":
        return _with_two_modes(raw)
    return raw


def _with_two_modes(raw: RawNetwork) -> RawNetwork:
    """Each column numbers its nodes from 1, so equal numbers are different nodes."""
    left, sources = np.unique(raw.sources, return_inverse=True)
    right, targets = np.unique(raw.targets, return_inverse=True)
    return two_mode_network(
        replace(raw, sources=sources, targets=targets, preview=None),
        first_names=[f"left {raw.name(node)}" for node in left.tolist()],
        second_names=[f"right {raw.name(node)}" for node in right.tolist()],
    )
