"""The share of the machine that this process may use, and its private folders."""

import getpass
import os
import tempfile
from contextlib import suppress
from pathlib import Path


def usable_cores() -> int:
    """Cores in this process's affinity mask, capped by ``SLURM_CPUS_PER_TASK``."""
    has_mask = hasattr(os, "sched_getaffinity")
    cores = len(os.sched_getaffinity(0)) if has_mask else os.cpu_count() or 1
    allotted = os.environ.get("SLURM_CPUS_PER_TASK", "")
    return min(cores, int(allotted)) if allotted.isdecimal() and int(allotted) else cores


def usable_memory() -> int:
    """Bytes of memory: the machine's, capped by the control group and by Slurm's allotment."""
    limits = [os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")]
    with suppress(OSError, ValueError):
        limits.append(int(Path("/sys/fs/cgroup/memory.max").read_text()))
    for name, count in (("SLURM_MEM_PER_NODE", 1), ("SLURM_MEM_PER_CPU", usable_cores())):
        megabytes = os.environ.get(name, "")
        if megabytes.isdecimal() and int(megabytes):
            limits.append(int(megabytes) * count << 20)
    return min(limits)


def user_folder(variable: str, default: str) -> Path:
    """The program's folder under an XDG base directory. It may not exist yet."""
    return Path(os.environ.get(variable) or os.path.expanduser(default)) / "modtui"


def cache_folder() -> Path | None:
    """A writable folder for compiled kernels, or None if there is none.

    Cached kernels are code, so the fall-back in the shared temporary folder is used only if
    it belongs to this user and is closed to others.
    """
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    folder = Path(chosen) / "modtui" if chosen else user_folder("XDG_CACHE_HOME", "~/.cache")
    if _writable(folder):
        return folder
    with suppress(OSError, KeyError):
        folder = Path(tempfile.gettempdir()) / f"modtui-{getpass.getuser()}"
        folder.mkdir(mode=0o700, exist_ok=True)
        status = folder.lstat()
        if status.st_uid == os.getuid() and not status.st_mode & 0o077 and _writable(folder):
            return folder
    return None


def _writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True
