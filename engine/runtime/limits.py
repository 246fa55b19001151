"""The cores and the memory that this process may use, and how much of the memory is taken."""

import os
import re
import resource
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from engine.base.errors import InputError, quoted
from engine.runtime import control_groups

MIB = 2**20
GIB = 2**30
MEMORY_VARIABLE = "MODTUI_MEMORY"

_SIZE = re.compile(r"(?P<number>\d{1,9}(\.\d+)?) ?(?P<unit>[MGT])(I?B)?")
_UNITS = {"M": MIB, "G": GIB, "T": 2**40}
_KIBIBYTE_COUNT = re.compile(r"^(\w+):\s+(\d+) kB$", re.MULTILINE)

related_processes: set[int] = set()
"""The ids of this process's helpers, or in a helper its parent's. Their memory counts too."""


class CoreLimit(NamedTuple):
    """One limit on the number of cores."""

    source: str
    cores: int


class MemoryLimit(NamedTuple):
    """One limit on memory, and how much of it is taken now. Both are in bytes."""

    source: str
    """What sets the limit, such as "the control group"."""
    allowed: int
    used: int
    counts_addresses: bool = False
    """Whether it counts all that one process has mapped, even if that was never touched."""


def core_limits() -> list[CoreLimit]:
    """Every limit on this process's cores, beginning with the machine's own number."""
    limits = [CoreLimit("this machine", os.cpu_count() or 1)]
    if hasattr(os, "sched_getaffinity"):  # macOS has none
        limits.append(CoreLimit("the CPU affinity", len(os.sched_getaffinity(0))))
    if quota := control_groups.core_quota():
        limits.append(CoreLimit("the control group", quota))
    for variable in ("SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"):
        if cores := _slurm_number(variable):
            limits.append(CoreLimit(variable, cores))
    return limits


def usable_cores() -> int:
    """The number of cores that the tightest limit leaves."""
    return min(limit.cores for limit in core_limits())


def memory_limits() -> list[MemoryLimit]:
    """Every limit on this process's memory. ``MODTUI_MEMORY`` replaces all but ``ulimit``."""
    own = _byte_counts("/proc/self/status")
    if chosen := _chosen_memory():
        return [MemoryLimit(MEMORY_VARIABLE, chosen, _used_with_helpers(own)), *_ulimits(own)]

    limits = [_machine_memory()]
    for group in control_groups.memory_groups():
        limits.append(MemoryLimit("the control group", group.limit, group.used()))
    # Some clusters enforce the allotment by watching the job, and not through a control group.
    if allotted := _slurm_memory():
        limits.append(MemoryLimit("the Slurm job", allotted, _used_with_helpers(own)))
    return limits + _ulimits(own)


def format_bytes(size: float) -> str:
    """A size for a message, such as 350 MiB or 4.25 GiB."""
    if size < GIB:
        return f"{size / MIB:,.0f} MiB"
    digits = f"{size / GIB:,.2f}".rstrip("0").rstrip(".")
    return f"{digits} GiB"


def _chosen_memory() -> int:
    text = os.environ.get(MEMORY_VARIABLE, "").strip()
    if not text:
        return 0
    size = _SIZE.fullmatch(text.upper())
    if size is None or float(size["number"]) == 0:
        raise InputError(f"{MEMORY_VARIABLE} must be a size such as 500M or 8G, not {quoted(text)}")
    return int(float(size["number"]) * _UNITS[size["unit"]])


def _machine_memory() -> MemoryLimit:
    total = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    available = _byte_counts("/proc/meminfo").get("MemAvailable", total)
    return MemoryLimit("this machine", total, used=max(total - available, 0))


def _slurm_memory() -> int:
    if per_node := _slurm_number("SLURM_MEM_PER_NODE"):
        return per_node * MIB
    cores = _slurm_number("SLURM_CPUS_ON_NODE") or usable_cores()
    return _slurm_number("SLURM_MEM_PER_CPU") * cores * MIB


def _slurm_number(variable: str) -> int:
    """The number in an environment variable, or 0, which to Slurm too means no limit."""
    text = os.environ.get(variable, "")
    if text.isdecimal():
        return int(text)
    return 0


def _ulimits(own: dict[str, int]) -> list[MemoryLimit]:
    kinds = (
        ("ulimit -v", resource.RLIMIT_AS, "VmSize"),
        ("ulimit -d", resource.RLIMIT_DATA, "VmData"),
    )
    limits = []
    for source, kind, count_name in kinds:
        allowed, _ = resource.getrlimit(kind)
        if allowed != resource.RLIM_INFINITY:
            used = own.get(count_name, 0)
            limits.append(MemoryLimit(source, allowed, used, counts_addresses=True))
    return limits


def _used_with_helpers(own: dict[str, int]) -> int:
    used = own.get("VmRSS", 0)
    for process in tuple(related_processes):
        # The processes share the code of their libraries, so that is counted only once.
        used += _byte_counts(f"/proc/{process}/status").get("RssAnon", 0)
    return used


def _byte_counts(file: str) -> dict[str, int]:
    """The lines of a file in /proc that look like "VmRSS: 12 kB"; none outside Linux."""
    text = ""
    with suppress(OSError):
        text = Path(file).read_text("ascii", "replace")
    return {name: 1024 * int(count) for name, count in _KIBIBYTE_COUNT.findall(text)}
