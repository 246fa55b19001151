"""The limits are read from trees of files laid out as Linux lays them out."""

import os
import resource
from pathlib import Path

import pytest

from engine.base.errors import InputError
from engine.runtime import control_groups, limits
from engine.runtime.limits import GIB, MIB

NO_LIMIT_IN_VERSION_1 = 9223372036854771712


def forget_groups():
    control_groups.memory_groups.cache_clear()
    control_groups.core_quota.cache_clear()


@pytest.fixture(autouse=True)
def _no_limits(monkeypatch, tmp_path):
    monkeypatch.setattr(control_groups, "PROCESS_FOLDER", tmp_path / "proc")
    monkeypatch.setattr(os, "cpu_count", lambda: 64)
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: set(range(16)), raising=False)
    monkeypatch.setattr(resource, "getrlimit", lambda _: (resource.RLIM_INFINITY,) * 2)
    for name in list(os.environ):
        if name.startswith(("SLURM_", "MODTUI_MEMORY")):
            monkeypatch.delenv(name)
    forget_groups()
    yield
    forget_groups()


def lay_out(files):
    for name, text in files.items():
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(f"{text}\n")


def mount(folder, kind, options="rw", root="/"):
    point = str(Path(folder).absolute()).replace(" ", r"\040")
    return f"36 27 0:32 {root} {point} rw,relatime shared:9 - {kind} {kind} {options}\n"


def allowed_by(source):
    return [limit.allowed for limit in limits.memory_limits() if limit.source == source]


def test_version_2_with_the_limits_above_the_process_as_slurm_sets_them():
    lay_out(
        {
            "proc/cgroup": "0::/slurm/job_7/step_0/task_0",
            "proc/mountinfo": mount("other", "tmpfs") + mount("c groups", "cgroup2"),
            "c groups/slurm/job_7/step_0/task_0/memory.max": "max",
            "c groups/slurm/job_7/step_0/task_0/cpu.max": "max 100000",
            "c groups/slurm/job_7/step_0/memory.high": 3 * GIB,
            "c groups/slurm/job_7/step_0/cpu.max": "800000 100000",
            "c groups/slurm/job_7/memory.max": 4 * GIB,
            "c groups/slurm/job_7/memory.stat": "anon 700\nfile 9000\nshmem 20",
            "c groups/slurm/job_7/cpu.max": "250000 100000",
            "c groups/slurm/job_8/memory.max": GIB,
        }
    )
    assert allowed_by("the control group") == [3 * GIB, 4 * GIB]
    assert control_groups.memory_groups()[1].used() == 720  # cached files do not count
    assert limits.usable_cores() == 3


def test_version_1_beside_an_empty_version_2():
    mounts = (
        mount("memory", "cgroup", "rw,memory")
        + mount("cpuset", "cgroup", "rw,cpuset")
        + mount("cpu", "cgroup", "rw,cpu,cpuacct")
        + mount("unified", "cgroup2")
    )
    lay_out(
        {
            "proc/cgroup": "4:memory:/job/step\n3:cpuset:/other\n2:cpu,cpuacct:/user/a:b\n0::/",
            "proc/mountinfo": mounts,
            "memory/memory.limit_in_bytes": NO_LIMIT_IN_VERSION_1,
            "memory/job/memory.limit_in_bytes": 2 * GIB,
            "memory/job/memory.stat": "rss 1\ntotal_cache 9000\ntotal_rss 500\ntotal_shmem 5",
            "memory/job/step/memory.limit_in_bytes": NO_LIMIT_IN_VERSION_1,
            "cpu/user/cpu.cfs_quota_us": -1,
            "cpu/user/cpu.cfs_period_us": 100000,
            "cpu/user/a:b/cpu.cfs_quota_us": 50000,
            "cpu/user/a:b/cpu.cfs_period_us": 100000,
        }
    )
    assert allowed_by("the control group") == [2 * GIB]
    assert control_groups.memory_groups()[0].used() == 505
    assert limits.usable_cores() == 1


def test_a_container_sees_only_its_own_part_of_the_tree():
    lay_out(
        {
            "proc/cgroup": "4:memory:/docker/abc",
            "proc/mountinfo": mount("memory", "cgroup", "rw,memory", root="/docker/abc"),
            "memory/memory.limit_in_bytes": NO_LIMIT_IN_VERSION_1,
            "memory/memory.stat": f"hierarchical_memory_limit {GIB}",
        }
    )
    assert allowed_by("the control group") == [GIB]


@pytest.mark.parametrize("group", ["0::/../outside", "0::/junk", "junk", ""])
def test_groups_that_cannot_be_read_set_no_limit(group):
    lay_out(
        {
            "proc/cgroup": group,
            "proc/mountinfo": "junk\n" + mount("groups", "cgroup2"),
            "outside/memory.max": GIB,
            "groups/junk/memory.max": "-",
            "groups/junk/cpu.max": "1 0",
        }
    )
    assert allowed_by("the control group") == []
    assert limits.usable_cores() == 16


@pytest.mark.parametrize(("text", "cores"), [("", 16), ("4", 4), ("99", 16), ("0", 16), ("x", 16)])
@pytest.mark.parametrize("variable", ["SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE"])
def test_cores_follow_the_affinity_mask_and_slurm(monkeypatch, variable, text, cores):
    monkeypatch.setenv(variable, text)
    assert limits.usable_cores() == cores


def test_memory_for_each_cpu_counts_all_the_cpus_of_the_job(monkeypatch):
    monkeypatch.setenv("SLURM_MEM_PER_CPU", "500")
    monkeypatch.setenv("SLURM_CPUS_PER_TASK", "2")
    assert allowed_by("the Slurm job") == [1000 * MIB]
    monkeypatch.setenv("SLURM_CPUS_ON_NODE", "8")
    assert allowed_by("the Slurm job") == [4000 * MIB]


def test_the_variable_replaces_what_was_found(monkeypatch):
    monkeypatch.setenv("SLURM_MEM_PER_NODE", "500")
    for text, size in (("1.5g", 1536 * MIB), ("700 MiB", 700 * MIB), ("2TB", 2048 * GIB)):
        monkeypatch.setenv("MODTUI_MEMORY", text)
        assert [limit.allowed for limit in limits.memory_limits()] == [size]
    for text in ("8", "0G", "-1G", "much"):
        monkeypatch.setenv("MODTUI_MEMORY", text)
        with pytest.raises(InputError, match="such as 500M or 8G"):
            limits.memory_limits()
