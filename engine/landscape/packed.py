"""Couplings, fields and series as values of parameters.

Such a value holds its numbers, so a stored run or a remote worker needs no file. Its content is
a `Header` as a line of JSON, and then an .npz archive in base 64.
"""

import base64
import dataclasses
import hashlib
import io
import json
from collections.abc import Mapping, Sequence
from functools import lru_cache

import numpy as np

from engine.base.arrays import Array, Floats
from engine.base.errors import InputError, quoted
from engine.base.parameters import Source
from engine.landscape.headers import Header
from engine.landscape.limits import MAX_COUPLING, MIN_LARGEST_COUPLING
from engine.network.graph import Links


def couplings_source(name: str, header: Header, links: Links, about: str) -> Source:
    """Couplings. Each link acts on its target, and also on its source if they are symmetric."""
    assert links.weights is not None
    _check_magnitude(links.weights, name)
    arrays = {
        "sources": links.sources.astype("<i4"),
        "targets": links.targets.astype("<i4"),
        "weights": links.weights.astype("<f8"),
    }
    return _pack(name, header, arrays, about)


def fields_source(name: str, names: Sequence[str], values: Floats, about: str) -> Source:
    """Fields. Those that come without names have empty ones."""
    _check_magnitude(values, name)
    return _pack(name, Header(tuple(names)), {"fields": values.astype("<f8")}, about)


def series_source(name: str, header: Header, centred: Sequence[Floats], about: str) -> Source:
    """Series by region and time, with an array for each file, from which its means are taken."""
    arrays = {
        # Only the signs of samples and of their sums are used, and centred values keep theirs
        # in single precision.
        "values": np.concatenate(centred, axis=1, dtype="<f4"),
        "lengths": np.array([values.shape[1] for values in centred], "<i8"),
    }
    return _pack(name, header, arrays, about)


@lru_cache(maxsize=2)
def arrays_of(source: Source) -> Mapping[str, Array]:
    """The arrays of a source. They are shared, so do not change them."""
    data = base64.b64decode(source.content.partition("\n")[2])
    with np.load(io.BytesIO(data), allow_pickle=False) as archive:
        return dict(archive)


def _check_magnitude(values: Floats, name: str) -> None:
    largest = np.abs(values).max(initial=0)
    if largest and not MIN_LARGEST_COUPLING <= largest <= MAX_COUPLING:
        raise InputError(
            f"the largest value of {quoted(name)} is {largest:.3g}; rescale it to lie between "
            f"{MIN_LARGEST_COUPLING:g} and {MAX_COUPLING:g}"
        )


def _pack(name: str, header: Header, arrays: Mapping[str, Array], about: str) -> Source:
    first_line = json.dumps(dataclasses.asdict(header))
    digest = hashlib.sha256(first_line.encode())
    for array in arrays.values():
        digest.update(np.ascontiguousarray(array).data)
    archive = io.BytesIO()
    np.savez(archive, **arrays)  # type: ignore[arg-type]
    encoded = base64.b64encode(archive.getbuffer()).decode()
    return Source(name, digest.hexdigest(), f"{first_line}\n{encoded}", about)
