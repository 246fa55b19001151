"""Writes a file whole or not at all."""

import os
import threading
from contextlib import suppress
from pathlib import Path

from engine.base.errors import InputError, os_reason, quoted


def write_text(path: str | os.PathLike[str], text: str, *, replace: bool = False) -> None:
    """Write UTF-8 with `write_bytes`."""
    write_bytes(path, text.encode(errors="backslashreplace"), replace=replace)


def write_bytes(path: str | os.PathLike[str], data: bytes, *, replace: bool = False) -> None:
    """Write through a temporary file and a rename. An existing file is kept unless ``replace``."""
    target = check_writable(path, replace=replace)
    draft = target.with_name(f".modtui-{os.getpid()}-{threading.get_native_id()}.part")
    try:
        with draft.open("wb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(target)
    except OSError as error:
        with suppress(OSError):
            draft.unlink()
        raise InputError(f"cannot write {quoted(path)}: {os_reason(error)}") from None


def check_writable(path: str | os.PathLike[str], *, replace: bool = False) -> Path:
    """Refuse, before any work is done, a place where a file cannot go."""
    if "\0" in str(path) or not str(path).strip():
        raise InputError(f"{quoted(path)} is not a file name")
    target = Path(os.path.realpath(os.path.expanduser(path)))
    if os.path.exists(target) and not os.path.isfile(target):
        raise InputError(f"{quoted(path)} is not a regular file")
    if os.path.exists(target) and not replace:
        raise InputError(f"{quoted(path)} exists; choose another name")
    if not os.path.isdir(target.parent):
        raise InputError(f"cannot write {quoted(path)}: its folder does not exist")
    if not os.access(target.parent, os.W_OK):
        raise InputError(f"cannot write {quoted(path)}: permission denied")
    return target


def unused_name(stem: str, suffix: str) -> str:
    """``stem`` plus ``suffix``, numbered if a file has that name."""
    name, number = f"{stem}{suffix}", 1
    while os.path.lexists(name):
        number += 1
        name = f"{stem}-{number}{suffix}"
    return name
