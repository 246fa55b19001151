"""Finds the files that belong to another, such as the samples that an EEG header names."""

import io
import os
import posixpath
import zipfile

from engine.base.errors import InputError, quoted
from engine.files.raw import Origin, read_member, read_regular_file, unpacked


def read_companion(origin: Origin, names: list[str], *, unpack: bool = False) -> bytes | None:
    """The bytes of the first of some files that lies beside the opened one, if any does.

    The names come from inside a file, so any folders in them are ignored: a file can only lead
    to its own folder, or to its own zip. Companions have the same size limit as any file.
    Raw samples may begin like a compressed file, so ``unpack`` must be asked for.
    """
    for name in names:
        bare_name = posixpath.basename(name.replace("\\", "/"))
        data = _read_beside(origin, bare_name)
        if data is None:
            continue
        if unpack:
            return unpacked(data, bare_name).data
        return data
    return None


def _read_beside(origin: Origin, name: str) -> bytes | None:
    if not origin.archive:
        path = os.path.join(os.path.dirname(origin.path), name)
        if name and os.path.exists(path):
            return read_regular_file(path)
        return None
    archive = zipfile.ZipFile(io.BytesIO(origin.archive))
    member = posixpath.join(posixpath.dirname(origin.member), name)
    if member not in archive.namelist():
        return None
    try:
        return read_member(archive, member)
    except zipfile.BadZipFile:
        raise InputError(f"{quoted(origin.path)} is damaged at {quoted(member)}") from None
