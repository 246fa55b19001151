"""The cache of compiled kernels on disk.

Damaged or foreign machine code does not raise an error: it crashes the process. So the cache is

    ROOT/kernels-SOURCE/cpu-KIND/FUNCTION-KEY.kernel

with a folder for each version of the source and each kind of CPU. There is no index that could
disagree with the files. Each file is written under another name and then renamed, and it begins
with a checksum of its content and of its place, so that neither a damaged file nor one that was
copied from elsewhere is ever loaded.

This module does not import numba, so the screen can ask before its first frame.
"""

import hashlib
import os
import platform
import shutil
import sys
import time
import uuid
from contextlib import suppress
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from typing import NamedTuple

from engine.runtime.machine import cache_folder, chosen_cache_folder
from engine.version import VERSION

KERNEL_SUFFIX = ".kernel"

requested_kernels: set[str] = set()
"""The names of the entries that this process has loaded or compiled."""

_KERNELS_PACKAGE = Path(__file__).parent
_DECORATORS = (b"@kernel", b"@part", b"@inline", b"@intrinsic")
_CHECKSUM_BYTES = 32

# The lines of /proc/cpuinfo that name a kind of CPU, on x86 and on ARM.
_CPU_FIELDS = ("vendor_id", "cpu family", "model", "flags", "CPU part", "Features")
_COMPILER_VARIABLES = (
    "NUMBA_CPU_NAME",
    "NUMBA_CPU_FEATURES",
    "NUMBA_ENABLE_AVX",
    "NUMBA_OPT",
    "NUMBA_BOUNDSCHECK",
)

_DAY_SECONDS = 24 * 3600
_UNUSED_SECONDS = 30 * _DAY_SECONDS
"""A folder that nothing has used for this long is removed."""


class Contents(NamedTuple):
    """How many compiled kernels the cache has for this version and this CPU."""

    intact: int
    damaged: int


@cache
def kernel_folder() -> Path | None:
    """The folder to which kernels are written, or None if no folder can be written."""
    root = cache_folder()
    if root is None:
        return None
    return root / _place()


@cache
def readable_folders() -> tuple[Path, ...]:
    """The folders in which kernels are looked for.

    The user's chosen folder is read even if it cannot be written, as in a container image.
    """
    folders = []
    if written := kernel_folder():
        folders.append(written)
    chosen = chosen_cache_folder()
    if chosen is not None and chosen / _place() != written:
        folders.append(chosen / _place())
    return tuple(folders)


def cache_root() -> Path | None:
    """The cache to name to the user: the one that has kernels, or else the one that gets them."""
    for folder in readable_folders():
        if any(folder.glob(f"*{KERNEL_SUFFIX}")):
            return folder.parents[1]
    return cache_folder()


def read_entry(name: str) -> bytes | None:
    """The content that was stored under a name, or None if it is missing or damaged."""
    for folder in readable_folders():
        with suppress(OSError):
            stored = (folder / name).read_bytes()
            content = stored[_CHECKSUM_BYTES:]
            if stored[:_CHECKSUM_BYTES] == _checksum(name, content):
                _mark_as_used(folder)
                return content
    return None


def write_entry(name: str, content: bytes) -> bool:
    """Store content under a name. Returns False if that failed, as on a full disk."""
    folder = kernel_folder()
    if folder is None:
        return False
    # Processes on several hosts may write the same entry at once.
    unfinished = folder / f"{uuid.uuid4().hex}.tmp"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        unfinished.write_bytes(_checksum(name, content) + content)
        unfinished.replace(folder / name)
    except OSError:
        with suppress(OSError):
            unfinished.unlink()
        return False
    _prune_once(folder)
    return True


def has_room(size: int) -> bool:
    """Whether this many bytes can be written to the cache. It finds out by trying."""
    folder = kernel_folder()
    name = f"{uuid.uuid4().hex}.tmp"
    if folder is None or not write_entry(name, bytes(size)):
        return False
    with suppress(OSError):
        (folder / name).unlink()
    return True


def kernel_names() -> set[str]:
    """The names of the compiled kernels, whether intact or not."""
    names: set[str] = set()
    for folder in readable_folders():
        with suppress(OSError):
            names.update(name for name in os.listdir(folder) if name.endswith(KERNEL_SUFFIX))
    return names


def check_contents() -> Contents:
    """Test the checksum of every compiled kernel."""
    names = kernel_names()
    intact = sum(read_entry(name) is not None for name in names)
    return Contents(intact=intact, damaged=len(names) - intact)


def remove_damaged() -> None:
    """Remove the kernels whose checksums do not match."""
    folder = kernel_folder()
    for name in kernel_names():
        if folder is not None and read_entry(name) is None:
            with suppress(OSError):
                (folder / name).unlink()


def prune(current: Path) -> None:
    """Remove the folders of other versions and CPUs that have not been used for 30 days.

    It is safe at any time: a process that misses a kernel compiles it again.
    """
    root = current.parents[1]
    for version in root.glob("kernels-*"):
        with suppress(OSError):
            if version.is_symlink():
                continue
            for folder in version.iterdir():
                if folder != current and _age(folder) > _UNUSED_SECONDS:
                    shutil.rmtree(folder, ignore_errors=True)
            version.rmdir()  # fails, as it should, unless the folder is empty by now
    # A process that was killed in the middle of a write leaves such a file.
    for unfinished in current.glob("*.tmp"):
        with suppress(OSError):
            if _age(unfinished) > _DAY_SECONDS:
                unfinished.unlink()


@cache
def _prune_once(current: Path) -> None:
    with suppress(OSError):
        prune(current)


@cache
def _mark_as_used(folder: Path) -> None:
    """Tell `prune` that the folder is in use. Many file systems keep no times of access."""
    with suppress(OSError):
        os.utime(folder)


def _age(path: Path) -> float:
    return time.time() - path.lstat().st_mtime


def _checksum(name: str, content: bytes) -> bytes:
    return hashlib.sha256(f"{_place()}/{name}\n".encode() + content).digest()


@cache
def _place() -> str:
    return f"kernels-{_source_digest()}/cpu-{_cpu_digest()}"


def _source_digest() -> str:
    """A hash of every file with compiled code, and of the versions of what compiles it.

    A kernel contains the helpers that it calls, so a change in any such file can change it.
    """
    digest = hashlib.blake2b(f"{VERSION} {sys.version}".encode(), digest_size=8)
    for path in sorted(_KERNELS_PACKAGE.parent.rglob("*.py")):
        source = path.read_bytes()
        has_compiled_code = any(decorator in source for decorator in _DECORATORS)
        if has_compiled_code or path.name == "numba_internals.py":
            digest.update(source)
    for package in ("numba", "llvmlite"):
        digest.update(_version_file(package))
    return digest.hexdigest()


def _version_file(package: str) -> bytes:
    """The file that holds a package's version. Reading it is far quicker than an import."""
    spec = find_spec(package)
    if spec is not None and spec.origin is not None:
        with suppress(OSError):
            return Path(spec.origin).with_name("_version.py").read_bytes()
    return b""


def _cpu_digest() -> str:
    """A hash of the kind of CPU, and of the variables that make numba compile differently.

    The name of each file also depends on the exact CPU that numba compiled it for, so this need
    only be good enough to keep the kinds apart.
    """
    facts = [platform.machine()]
    facts += [os.environ.get(variable, "") for variable in _COMPILER_VARIABLES]
    with suppress(OSError), open("/proc/cpuinfo", errors="replace") as lines:
        for line in lines:
            if not line.strip():
                break  # the end of the first core
            if line.partition(":")[0].strip() in _CPU_FIELDS:
                facts.append(line)
    return hashlib.blake2b(repr(facts).encode(), digest_size=6).hexdigest()
