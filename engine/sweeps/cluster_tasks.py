"""What travels to a Dask worker, and what runs there.

A task is pickled here rather than by Dask, which would take the parameters apart in search of
its own objects. Files are left out of it: each is sent once, and tasks name it by its digest.
"""

import io
import pickle
from dataclasses import dataclass

from engine.base.errors import RunError
from engine.base.parameters import Source
from engine.sweeps.model import Model
from engine.sweeps.pools import Timed, run_units
from engine.sweeps.scheduler import Unit
from engine.version import VERSION


@dataclass(frozen=True)
class PackedTask:
    """Units of work, and the files that they need."""

    data: bytes
    files: list[Source]


class _Packer(pickle.Pickler):
    def __init__(self, stream: io.BytesIO) -> None:
        super().__init__(stream)
        self.files: dict[str, Source] = {}

    def persistent_id(self, value: object) -> str | None:
        if not isinstance(value, Source):
            return None
        self.files[value.digest] = value
        return value.digest


class _Unpacker(pickle.Unpickler):
    def __init__(self, data: bytes, files: tuple[Source, ...]) -> None:
        super().__init__(io.BytesIO(data))
        self._files = {file.digest: file for file in files}

    def persistent_load(self, digest: str) -> Source:
        return self._files[digest]


def pack_task(model: Model, seed: int, units: list[Unit]) -> PackedTask:
    """Pickle units without the content of their files."""
    stream = io.BytesIO()
    packer = _Packer(stream)
    packer.dump((model, seed, units))
    return PackedTask(stream.getvalue(), list(packer.files.values()))


def run_task(version: str, data: bytes, *files: Source) -> Timed:
    """Run a packed task. This runs on a worker."""
    if version != VERSION:
        raise RunError(f"it has modtui {VERSION}, not {version}")
    model, seed, units = _Unpacker(data, files).load()
    return run_units(model, seed, units)
