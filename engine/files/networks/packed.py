"""The program's own .npz form of a network with its modules; docs/formats.md describes it."""

import io
import zipfile

import numpy as np

from engine.base.arrays import Array
from engine.base.errors import InputError
from engine.files.arrays import Arrays, read_npz
from engine.files.networks.raw_network import RawNetwork
from engine.network.graph import Links, Network, from_links

MARK, FORMAT_VERSION = "modtui_network", 1


def network_arrays(network: Network, *, names: bool = True) -> dict[str, Array]:
    """What is stored."""
    sources, targets, weights = network.links()
    held = {
        MARK: np.array(FORMAT_VERSION, "<i4"),
        "directed": np.array(network.directed),
        "sources": sources.astype("<i4"),
        "targets": targets.astype("<i4"),
        "membership": network.membership.astype("<i4"),
    }
    held |= {} if weights is None else {"weights": weights.astype("<f8")}
    return held | ({"names": np.array(network.names)} if names and network.names else {})


def pack(arrays: dict[str, Array]) -> bytes:
    """An .npz file without the time of day in it."""
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as archive:
        for key, array in arrays.items():
            one = io.BytesIO()
            np.save(one, array, allow_pickle=False)
            archive.writestr(zipfile.ZipInfo(f"{key}.npy"), one.getvalue(), zipfile.ZIP_DEFLATED, 1)
    return stream.getvalue()


def stored_in(held: Arrays, name: str) -> RawNetwork:
    """The network in such a file's arrays."""
    if int(held[MARK]) > FORMAT_VERSION:
        raise InputError(f"{name} was written by a later modtui; upgrade to read it")
    stored = RawNetwork(
        len(held["membership"]), held["sources"], held["targets"], held.get("weights"),
        bool(held["directed"]), held["names"].tolist() if "names" in held else None,
    )  # fmt: skip
    if held["membership"].any():
        stored.attributes["module"] = held["membership"] + 1
    return stored


def unpack(data: bytes) -> Network:
    """The inverse of `pack`, for bytes that this program made."""
    held = read_npz(data, "the stored network")
    stored = stored_in(held, "the stored network")
    links = Links(stored.sources, stored.targets, stored.weights)
    network = from_links(links, stored.nodes, directed=bool(stored.directed))
    names = tuple(stored.names) if stored.names else None
    return Network(
        network.indptr,
        network.indices,
        held["membership"].astype(np.int32),
        network.directed,
        network.weights,
        names,
    )
