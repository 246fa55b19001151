"""Reads a network from a file in any format."""

from __future__ import annotations

from dataclasses import replace

from engine.base.errors import InputError, quoted
from engine.files.arrays import check_nodes
from engine.files.content import Content, guarded
from engine.files.cost import require_for_reading
from engine.files.networks import gml, json_graphs, konect, pajek, tvb, ucinet, xml_graphs
from engine.files.networks.cleaning import Reading, cleaned, labelled
from engine.files.networks.from_arrays import from_arrays
from engine.files.networks.matrix_market import read_matrix_market
from engine.files.networks.raw_network import RawNetwork, check_links, default_preview
from engine.files.networks.text_layouts import from_text
from engine.files.options import NetworkOptions, resolve
from engine.files.signatures import Format
from engine.files.unused_options import notes_on_unused, unused_by_network
from engine.runtime.cancel import Stop

__all__ = ["Reading", "cleaned", "labelled", "network_in", "networks_in", "read_network_file"]

# What cleaning a network takes, and passing it on to the parent process.
_BYTES_PER_LINK = 120
_BYTES_PER_NODE = 150

_READERS = {
    Format.GEXF: xml_graphs.read_gexf,
    Format.GML: gml.read_gml,
    Format.GRAPHML: xml_graphs.read_graphml,
    Format.JSON: json_graphs.read_json_graph,
    Format.KONECT: konect.read_konect,
    Format.MATRIX_MARKET: read_matrix_market,
    Format.PAJEK: pajek.read_pajek,
    Format.UCINET: ucinet.read_ucinet,
}


def read_network_file(file: str, options: NetworkOptions, stop: Stop = None) -> Reading:
    """Read the network in a file. Its name may carry options, as in ``cat.mat?variable=W``."""
    path, options = resolve(file, options)
    return guarded(network_in, path, options, stop)


def network_in(content: Content, options: NetworkOptions, *, allow_zeros: bool = False) -> Reading:
    """The one network in an opened file. Of a group, ``options.variable`` must name a member.

    A file without links is refused, unless it is a matrix and ``allow_zeros`` is set.
    """
    if content.has_arrays:
        [raw] = from_arrays(content, options, group=False)
    else:
        raw = _raw_network(content, options)
    return _finished(raw, content, options, allow_zeros=allow_zeros)


def networks_in(content: Content, options: NetworkOptions) -> list[Reading]:
    """Every network in an opened file: one, or one for each subject of a group."""
    if not content.has_arrays:
        return [network_in(content, options)]
    return [_finished(raw, content, options) for raw in from_arrays(content, options, group=True)]


def _finished(
    raw: RawNetwork, content: Content, options: NetworkOptions, *, allow_zeros: bool = False
) -> Reading:
    check_links(len(raw.sources), content.name)
    check_nodes(raw.nodes, content.name)
    size = _BYTES_PER_LINK * len(raw.sources) + _BYTES_PER_NODE * raw.nodes
    require_for_reading(size, content.name)
    reading = cleaned(raw, options)
    may_be_empty = allow_zeros and raw.layout == "matrix"
    if not reading.network.edges and not may_be_empty:
        place = f" in {quoted(raw.variable)}" if raw.variable else ""
        raise InputError(f"{content.name} holds no link between two nodes{place}")
    used = raw.used_options
    if options.partition and raw.has_only_linked_nodes:
        used += ("numbering",)
    unused = unused_by_network(options, content.format, used, has_arrays=content.has_arrays)
    reading = replace(
        reading,
        format=f"{content.format} {raw.layout}".strip(),
        notes=(*content.notes, *notes_on_unused(options, unused), *raw.notes, *reading.notes),
        preview=raw.preview or default_preview(raw),
        part=raw.part,
        variable=raw.variable,
    )
    return labelled(
        reading, raw.names, raw.attributes, options, content.name, is_list=raw.has_only_linked_nodes
    )


def _raw_network(content: Content, options: NetworkOptions) -> RawNetwork:
    if content.format in _READERS:
        return _READERS[content.format](content, options)
    if content.origin.is_tvb_weights:
        raw = from_text(content, options.replace(layout="matrix"))
        tvb.add_region_names(raw, content)
        return raw
    return from_text(content, options)
