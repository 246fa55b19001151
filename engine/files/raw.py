"""The bytes of a file, out of any gzip or zip around them, within a limit."""

import gzip
import io
import os
import stat
import zipfile
import zlib
from typing import IO, NamedTuple

from engine.base.errors import AmbiguousInput, InputError, os_reason, quoted, unknown_name_error

MAX_BYTES = 2**29
"""The largest file that is read, also after decompression: 512 MiB."""
_CHUNK = 2**22
_LAYERS = 3


class Raw(NamedTuple):
    """A file's content."""

    data: bytes
    notes: tuple[str, ...]
    """What was taken off to reach it."""


def read_bytes(path: str | os.PathLike[str], limit: int = MAX_BYTES, member: str = "") -> Raw:
    """Read a file. The content, not the name, says whether it is compressed.

    ``member`` picks one of several files in a zip. Excel and ``.npz`` files stay zipped.
    """
    name = quoted(path)
    try:
        status = os.stat(os.path.expanduser(path))
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"{name} is a folder, not a file")
        if not stat.S_ISREG(status.st_mode):
            raise InputError(f"{name} is not a regular file")
        if status.st_size > limit:
            raise _too_large(name, limit)
        with open(os.path.expanduser(path), "rb") as file:
            data = file.read(status.st_size + 1)
    except OSError as error:
        raise InputError(f"cannot read {name}: {os_reason(error)}") from None
    except InputError:
        raise
    except ValueError:
        raise InputError(f"{name} is not a file name") from None
    notes: list[str] = []
    try:
        while (inner := _unwrap(data, name, limit, member)) is not None:
            if len(notes) == _LAYERS:
                raise InputError(f"{name} is compressed more than {_LAYERS} times over")
            data = inner.data
            notes += inner.notes
    except InputError:
        raise
    except (OSError, EOFError, zlib.error, zipfile.BadZipFile, RuntimeError, ValueError) as error:
        raise InputError(f"{name} is a damaged or locked archive: {quoted(error)}") from None
    return Raw(data, tuple(notes))


def _unwrap(data: bytes, name: str, limit: int, member: str) -> Raw | None:
    if data.startswith(b"\x1f\x8b"):
        _measure(gzip.GzipFile(fileobj=io.BytesIO(data)), name, limit)
        return Raw(gzip.decompress(data), ("unpacked gzip",))
    if not data.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        return None
    archive = zipfile.ZipFile(io.BytesIO(data))
    if sum(entry.file_size for entry in archive.infolist()) > limit:
        raise _too_large(name, limit, " once unpacked")
    inside = [
        entry
        for entry in archive.namelist()
        if not entry.endswith("/")
        and not entry.startswith("__MACOSX/")
        and not entry.rpartition("/")[2].startswith(".")
    ]
    is_arrays = bool(inside) and all(entry.endswith(".npy") for entry in inside)
    if is_arrays or "[Content_Types].xml" in inside or "mimetype" in inside:
        return None
    chosen = [entry for entry in inside if member in (entry, entry.rpartition("/")[2])]
    if member and inside and not chosen:
        raise unknown_name_error(f"member of {name}", member, inside)
    if not chosen and len(inside) > 1:  # data sets often come zipped with their description
        stems = [entry.rpartition(".")[0] for entry in inside]
        chosen = [
            entry
            for entry, stem in zip(inside, stems, strict=True)
            if not entry.rpartition("/")[2].lower().startswith(("readme", "licen"))
            and not (entry.endswith(".txt") and stems.count(stem) > 1)
        ]
    chosen = chosen or inside
    if not chosen:
        raise InputError(f"{name} is an empty archive")
    if len(chosen) > 1:
        raise AmbiguousInput(f"{name} holds {len(inside)} files", "member", inside)
    with archive.open(chosen[0]) as file:
        return Raw(file.read(limit), (f"unpacked {quoted(chosen[0])} from the zip",))


def _measure(stream: IO[bytes] | gzip.GzipFile, name: str, limit: int) -> None:
    """Refuse a stream that is too long, without keeping any of it."""
    size = 0
    while chunk := stream.read(_CHUNK):
        size += len(chunk)
        if size > limit:
            raise _too_large(name, limit, " once unpacked")


def _too_large(name: str, limit: int, when: str = "") -> InputError:
    return InputError(f"{name} is larger than the limit of {limit >> 20} MiB{when}")
