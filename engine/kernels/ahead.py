"""Compiles kernels ahead of their use, side by side in helper processes.

numba compiles one function at a time in a process, and holds the GIL while it does. So a lab
divides its kernels into `CompileJob` values. Helpers run the jobs and fill the cache, from which
this process then loads the kernels. Nothing depends on that: a kernel that is not in the cache
is compiled when it is first called.

This module does not import numba.
"""

import threading
from collections.abc import Iterable
from concurrent.futures import Future, wait
from typing import NamedTuple

from engine.kernels import cache
from engine.kernels.job import CompileJob
from engine.runtime.cancel import Stop, raise_if_cancelled
from engine.runtime.isolated_call import call_in_subprocess, close_subprocesses
from engine.runtime.limits import usable_cores
from engine.runtime.memory import fitting_threads, wait_for_memory

_POLL_SECONDS = 0.02
_BYTES_PER_PROCESS = 330 * 2**20
"""The peak of a process that compiles."""
ROOM_BYTES = 2**20
"""A cache that cannot take this much more is treated as full."""


class CompileProgress(NamedTuple):
    """How far the jobs are that were started since the helpers were last idle."""

    done: int
    total: int
    fraction: float
    """The finished share of the estimated time."""
    running: tuple[str, ...]
    """The labels of the jobs that are under way."""


_lock = threading.Lock()
_futures: dict[CompileJob, Future[None]] = {}
"""Every job that was asked for. None is started twice, even if it failed."""
_waiting: list[CompileJob] = []
_current_round: list[CompileJob] = []
_workers = 0


def is_compiled(job: CompileJob) -> bool:
    """Whether a job has been run for this CPU, and all its kernels are intact in the cache."""
    receipt = cache.read_entry(_receipt_name(job))
    if receipt is None:
        return False
    return all(cache.read_entry(name) is not None for name in receipt.decode().split())


def start_compiling(jobs: Iterable[CompileJob], processes: int | None = None) -> list[Future[None]]:
    """Have the jobs that are not compiled yet run in the background, and return at once.

    Args:
        jobs: They start after those of earlier calls.
        processes: The most helpers to run at once; by default, one for each allotted core.

    Returns:
        A future for each job. Once all are done, there is nothing more to wait for. Without a
        cache to write to, helpers could pass nothing on, and so they are done from the start.
    """
    global _workers
    jobs = sorted(jobs, key=lambda job: -job.seconds)
    with _lock:
        for job in jobs:
            if job in _futures:
                continue
            _futures[job] = Future()
            if is_compiled(job) or not cache.has_room(ROOM_BYTES):
                _futures[job].set_result(None)
            else:
                _waiting.append(job)
                _current_round.append(job)
        if _waiting:
            for _ in range(min(len(_waiting), _process_limit(processes) - _workers)):
                _workers += 1
                threading.Thread(target=_work, name="modtui-compile", daemon=True).start()
        return [_futures[job] for job in jobs]


def kernels_ready(jobs: Iterable[CompileJob], processes: int | None = None) -> bool:
    """Like `start_compiling`, but say whether the jobs are over. It is cheap to ask again."""
    return all(future.done() for future in start_compiling(jobs, processes))


def wait_for_kernels(jobs: tuple[CompileJob, ...], processes: int, stop: Stop = None) -> None:
    """Compile the jobs side by side, if that is quicker than compiling each kernel on first use.

    A stop ends the waiting but not the compiling, which the next caller will want. A job that
    fails is passed over: its error comes up again when the kernel is called.
    """
    is_under_way = any(job in _futures for job in jobs)
    if not is_under_way and (len(jobs) < 2 or _process_limit(processes) < 2):
        return
    futures = start_compiling(jobs, processes)
    while wait(futures, _POLL_SECONDS).not_done:
        raise_if_cancelled(stop)


def compile_progress() -> CompileProgress | None:
    """The progress of the helpers, or None if they have nothing to do."""
    # No lock: the screen asks in every frame, and must not wait while the cache is read.
    jobs = list(_current_round)
    done = [job for job in jobs if _futures[job].done()]
    if len(done) == len(jobs):
        return None
    return CompileProgress(
        done=len(done),
        total=len(jobs),
        fraction=sum(job.seconds for job in done) / sum(job.seconds for job in jobs),
        running=tuple(job.label for job in jobs if _futures[job].running()),
    )


def run_job(job: CompileJob) -> None:
    """Run a job in this process, and leave a receipt for `is_compiled`."""
    job.run()
    # A kernel that an earlier job has loaded is not asked for again, so list those too.
    receipt = "\n".join(sorted(cache.requested_kernels))
    cache.write_entry(_receipt_name(job), receipt.encode())


def _receipt_name(job: CompileJob) -> str:
    return f"{job.run.__module__}.{job.run.__name__}.job"


def _process_limit(processes: int | None) -> int:
    cores = usable_cores()
    return fitting_threads(min(processes or cores, cores), _BYTES_PER_PROCESS)


def _work() -> None:
    """Pass waiting jobs to a helper process, one after another."""
    while job := _take_job():
        future = _futures[job]
        try:
            with wait_for_memory(_BYTES_PER_PROCESS):
                call_in_subprocess(run_job, job)
        except Exception as error:
            future.set_exception(error)
        else:
            future.set_result(None)


def _take_job() -> CompileJob | None:
    """The next job. If there is none, the calling thread no longer counts as a worker."""
    global _workers
    with _lock:
        if _waiting:
            job = _waiting.pop(0)
            _futures[job].set_running_or_notify_cancel()
            return job
        _workers -= 1
        if _workers == 0:
            _current_round.clear()
    close_subprocesses()  # a helper that has compiled keeps its memory
    return None
