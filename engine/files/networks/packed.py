"""The program's own .npz form of a network with its modules. docs/formats.md describes it."""

import io
import zipfile
from dataclasses import replace

import numpy as np

from engine.base.arrays import Array
from engine.base.errors import InputError
from engine.files.arrays import Arrays, read_npz
from engine.files.networks.raw_network import RawNetwork
from engine.network.graph import Links, Network, from_links

VERSION_KEY = "modtui_network"
"""The array that marks such a file, and holds the version of its format."""
FORMAT_VERSION = 1


def network_arrays(network: Network, *, names: bool = True) -> dict[str, Array]:
    """The arrays that are stored. Their types are fixed, so every machine gives the same bytes."""
    sources, targets, weights = network.links()
    arrays = {
        VERSION_KEY: np.array(FORMAT_VERSION, "<i4"),
        "directed": np.array(network.directed),
        "sources": sources.astype("<i4"),
        "targets": targets.astype("<i4"),
        "membership": network.membership.astype("<i4"),
    }
    if weights is not None:
        arrays["weights"] = weights.astype("<f8")
    if names and network.names:
        arrays["names"] = np.array(network.names)
    return arrays


def pack(arrays: dict[str, Array]) -> bytes:
    """The bytes of an .npz file. It holds no time of day, so equal arrays give equal bytes."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for key, array in arrays.items():
            npy = io.BytesIO()
            np.save(npy, array, allow_pickle=False)
            archive.writestr(
                zipfile.ZipInfo(f"{key}.npy"),
                npy.getvalue(),
                compress_type=zipfile.ZIP_DEFLATED,
                compresslevel=1,
            )
    return stream.getvalue()


def read_packed(arrays: Arrays, name: str) -> RawNetwork:
    """The network in the arrays of such a file."""
    if int(arrays[VERSION_KEY]) > FORMAT_VERSION:
        raise InputError(f"{name} was written by a later modtui; upgrade to read it")
    membership = arrays["membership"]
    raw = RawNetwork(
        nodes=len(membership),
        sources=arrays["sources"],
        targets=arrays["targets"],
        weights=arrays.get("weights"),
        directed=bool(arrays["directed"]),
    )
    if "names" in arrays:
        raw.names = np.atleast_1d(arrays["names"]).tolist()
    if "notes" in arrays:  # what the lab that sent the network had changed
        raw.notes += [str(note) for note in np.ravel(arrays["notes"])]
    if membership.any():
        raw.attributes["module"] = membership + 1
    return raw


def unpack(data: bytes) -> Network:
    """The network in bytes that `pack` made. They are trusted, so nothing is cleaned."""
    arrays = read_npz(data, "the stored network")
    raw = read_packed(arrays, "the stored network")
    links = Links(raw.sources, raw.targets, raw.weights)
    network = from_links(links, raw.nodes, directed=bool(raw.directed))
    if raw.names:
        network = replace(network, names=tuple(raw.names))
    return network.with_modules(arrays["membership"])
