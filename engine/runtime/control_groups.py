"""The limits on memory and CPU time that Linux control groups put on this process.

Slurm, systemd and containers all set their limits this way. A limit may stand in the process's
own group or in any group above it, and a machine may use version 1 and version 2 side by side.
"""

import math
import re
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath
from typing import NamedTuple

PROCESS_FOLDER = Path("/proc/self")

_UNLIMITED = 2**62
"""Version 1 writes "no limit" as a number near 2**63."""
_OCTAL_ESCAPE = re.compile(r"\\([0-7]{3})")


class GroupMemory(NamedTuple):
    """A group that limits memory."""

    folder: Path
    limit: int

    def used(self) -> int:
        """What all the group's processes hold. Cached files are left out: the kernel drops them."""
        counts = _statistics(self.folder)
        if "anon" in counts:  # version 2
            return counts["anon"] + counts.get("shmem", 0)
        return counts.get("total_rss", 0) + counts.get("total_shmem", 0)


@cache
def memory_groups() -> tuple[GroupMemory, ...]:
    """Each group that limits this process's memory, from its own group upwards."""
    groups = []
    for folder in _folders("memory"):
        # Past memory.high a process is not killed, but it is slowed almost to a halt.
        names = ("memory.max", "memory.high", "memory.limit_in_bytes")
        limits = [_number(folder / name) for name in names]
        # In version 1 this also tells of groups that lie above what a container can see.
        limits.append(_statistics(folder).get("hierarchical_memory_limit"))
        real_limits = [limit for limit in limits if limit and limit < _UNLIMITED]
        if real_limits:
            groups.append(GroupMemory(folder, min(real_limits)))
    return tuple(groups)


@cache
def core_quota() -> int | None:
    """How many cores the groups' quota of CPU time keeps busy, or None if there is no quota."""
    quotas = []
    for folder in _folders("cpu"):
        words = _text(folder / "cpu.max").split()
        if not words:  # version 1
            words = [_text(folder / "cpu.cfs_quota_us"), _text(folder / "cpu.cfs_period_us")]
        # No quota is written as "max" or as -1.
        with suppress(ValueError, ZeroDivisionError):
            quota, period = map(int, words)
            if quota > 0:
                quotas.append(math.ceil(quota / period))
    return min(quotas, default=None)


def _folders(controller: str) -> list[Path]:
    """The folders of this process's group and of the groups above it, in both versions."""
    folders = []
    for line in _text(PROCESS_FOLDER / "cgroup").splitlines():
        # "4:cpu,cpuacct:/job" in version 1, and "0::/job" in version 2.
        _, _, rest = line.partition(":")
        controllers, _, group = rest.partition(":")
        if not controllers:
            folders += _mounted_folders(PurePosixPath(group), "cgroup2")
        elif controller in controllers.split(","):
            folders += _mounted_folders(PurePosixPath(group), "cgroup", controller)
    return folders


def _mounted_folders(group: PurePosixPath, file_system: str, controller: str = "") -> list[Path]:
    """Where a group and those above it are mounted. A container mounts only part of the tree."""
    folders = []
    for line in _text(PROCESS_FOLDER / "mountinfo").splitlines():
        # "36 27 0:32 ROOT MOUNT_POINT rw,relatime - cgroup SOURCE rw,memory"
        before, _, after = line.partition(" - ")
        mount = before.split()
        kind = after.split()
        if len(mount) < 5 or not kind or kind[0] != file_system:
            continue
        if controller and controller not in kind[-1].split(","):
            continue
        root = _unescaped(mount[3])
        if ".." in group.parts or not group.is_relative_to(root):
            continue  # this mount shows other groups
        inside = group.relative_to(root)
        folders += [Path(_unescaped(mount[4]), path) for path in (inside, *inside.parents)]
    return list(dict.fromkeys(folders))


def _unescaped(path: str) -> str:
    """The table of mounts writes a space or a backslash as an octal code."""
    return _OCTAL_ESCAPE.sub(lambda code: chr(int(code[1], 8)), path)


def _statistics(folder: Path) -> dict[str, int]:
    counts = {}
    for line in _text(folder / "memory.stat").splitlines():
        name, _, count = line.partition(" ")
        if count.isdecimal():
            counts[name] = int(count)
    return counts


def _number(file: Path) -> int | None:
    text = _text(file)
    if text.isdecimal():
        return int(text)
    return None


def _text(file: Path) -> str:
    """The content of a file, or nothing if it is missing, as all are outside Linux."""
    try:
        return file.read_text("utf-8", "surrogateescape").strip()
    except OSError:
        return ""
