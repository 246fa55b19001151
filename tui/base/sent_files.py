"""Where the files lie that one tab sends to another, and when they are deleted.

Each lies in a folder that is named after its content. A new folder is marked as temporary. The
mark is removed for good once the file's name goes into anything that the user may keep, such as
settings or an export: those can be moved, so there is no telling when they are gone. Saved
sessions are the program's own, and are looked through instead.
"""

import hashlib
import os
import re
import shutil
import time
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from engine.base.errors import InputError, RunError
from engine.files.writing import write_bytes
from engine.runtime.machine import cache_folder, user_folder

UNUSED_SECONDS = 30 * 24 * 3600
_MARK = ".temporary"
_DIGITS = 8
_FOLDER_IN_PATH = re.compile(rf"\b([0-9a-f]{{{_DIGITS}}})/")


def sent_folder() -> Path:
    """The folder for the files that one tab sends to another."""
    return user_folder("XDG_DATA_HOME", "~/.local/share") / "sent"


def store_sent_file(name: str, data: bytes) -> str:
    """Write a file that is to be opened in another tab, and return its path."""
    digest = hashlib.sha256(data).hexdigest()[:_DIGITS]
    for place in _places():
        folder = place / digest
        # A home folder may be full, or read-only on a compute node.
        with suppress(OSError, InputError, RunError):
            is_kept = folder.exists() and not (folder / _MARK).exists()
            folder.mkdir(parents=True, exist_ok=True)
            if not is_kept:
                (folder / _MARK).touch()
            write_bytes(folder / name, data, replace=True)
            return str(folder / name)
    raise InputError("no folder can be written to pass it on; set XDG_DATA_HOME to one that can")


def keep_sent_files(text: str) -> None:
    """Never delete the sent files that this text names: settings, say, or a command."""
    for digest in _FOLDER_IN_PATH.findall(text):
        for place in _places():
            with suppress(OSError):
                (place / digest / _MARK).unlink()


def prune_sent_files(saved_settings: Iterable[Path]) -> None:
    """Delete temporary files that for 30 days were neither sent nor named by these settings."""
    try:
        texts = [file.read_text("utf-8", "replace") for file in saved_settings]
    except OSError:
        return  # what these settings need is not known
    needed = set(_FOLDER_IN_PATH.findall("\n".join(texts)))
    for place in _places():
        for mark in list(place.glob(f"*/{_MARK}")):
            with suppress(OSError):
                if mark.parent.name in needed:
                    os.utime(mark)  # a running app may yet restore that session, and so use it
                elif time.time() - mark.stat().st_mtime > UNUSED_SECONDS:
                    shutil.rmtree(mark.parent)


def _places() -> list[Path]:
    return [place for place in (sent_folder(), cache_folder()) if place is not None]
