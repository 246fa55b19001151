"""Helper processes, for library calls that hold the GIL and cannot be interrupted.

igraph and the file parsers would freeze the screen for as long as a call takes. In a process
of their own they can be killed, and a crash on a damaged file takes nothing else with it.
"""

import fcntl
import gc
import os
import pickle
import select
import signal
import subprocess
import sys
import warnings
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import IO, Any, NamedTuple, TypeVar

from engine.base.errors import RunError
from engine.runtime.cancel import Stop, raise_if_cancelled
from engine.runtime.limits import related_processes

T = TypeVar("T")

_HELPER_PROGRAM = """
import sys
sys.path.append(sys.argv[1])
from engine.runtime.isolated_call import serve
serve()
"""
_POLL_SECONDS = 0.02
_GRACE_SECONDS = 0.15
"""A cancelled call may take this long to finish, which saves starting another helper."""

_idle_helpers: list["_Helper"] = []
"""Threads share this without a lock: ``append`` and ``pop`` are atomic."""


class SubprocessDied(RunError):
    """The helper process ended in the middle of a call."""


class _Answer(NamedTuple):
    """What a helper sends back: the function's result, or the error that it raised."""

    result: Any = None
    error: Exception | None = None


class _Helper:
    """A Python process that runs `serve`. Requests and answers are pickled over its pipes."""

    def __init__(self) -> None:
        # Nothing is ever sent on the lifeline. The helper only watches for it to close.
        helper_end, self._lifeline = os.pipe()
        package_folder = str(Path(__file__).parents[2])
        try:
            self.process = subprocess.Popen(
                # -P keeps Python from importing modules out of the user's working folder.
                [sys.executable, "-P", "-c", _HELPER_PROGRAM, package_folder, str(helper_end)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                pass_fds=[helper_end],
                start_new_session=True,  # so that Ctrl-C reaches only the parent
            )
        finally:
            os.close(helper_end)
        related_processes.add(self.process.pid)

    def call(self, function: Callable[..., object], arguments: object, stop: Stop) -> _Answer:
        requests = self.process.stdin
        answers = self.process.stdout
        assert requests is not None
        assert answers is not None
        try:
            pickle.dump((function, arguments), requests, pickle.HIGHEST_PROTOCOL)
            requests.flush()
            while not _is_readable(answers, _POLL_SECONDS):
                if stop and stop.is_set() and not _is_readable(answers, _GRACE_SECONDS):
                    raise_if_cancelled(stop)
            return pickle.load(answers)
        except (OSError, EOFError, pickle.UnpicklingError):
            if self.process.wait() == -signal.SIGKILL:
                raise SubprocessDied(
                    "a helper process was killed, most likely because memory ran out"
                ) from None
            raise SubprocessDied("a helper process crashed") from None

    def close(self) -> None:
        self.process.kill()
        related_processes.discard(self.process.pid)
        os.close(self._lifeline)
        # Leaving the block closes the pipes and waits for the process.
        with suppress(OSError), self.process:
            pass


def call_in_subprocess(function: Callable[..., T], *arguments: object, stop: Stop = None) -> T:
    """Call a module-level function in a helper process, and pass on its result or its error.

    Helpers are reused, and each calling thread has one to itself.
    """
    raise_if_cancelled(stop)
    helper = _take_helper()
    try:
        answer = helper.call(function, arguments, stop)
    except BaseException:
        helper.close()
        raise
    _idle_helpers.append(helper)
    raise_if_cancelled(stop)
    if answer.error is not None:
        raise answer.error
    return answer.result


def close_subprocesses() -> None:
    """End the helpers that are waiting for work."""
    with suppress(IndexError):
        while True:
            _idle_helpers.pop().close()


def _take_helper() -> _Helper:
    try:
        helper = _idle_helpers.pop()
    except IndexError:
        return _Helper()
    if helper.process.poll() is not None:  # it died while it was idle
        helper.close()
        return _Helper()
    return helper


def _is_readable(pipe: IO[bytes], timeout: float) -> bool:
    readable, _, _ = select.select([pipe], [], [], timeout)
    return bool(readable)


def serve() -> None:
    """Answer requests until the parent closes the pipe. This runs in the helper."""
    _end_with_parent(lifeline=int(sys.argv[2]))
    related_processes.add(os.getppid())

    # Answers get a copy of stdout to themselves, so a library that prints cannot corrupt them.
    answers = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    warnings.simplefilter("ignore")

    # igraph imports matplotlib if it can, which takes far longer than igraph itself.
    # Nothing is drawn here, and this entry makes that import fail at once.
    sys.modules["matplotlib"] = None  # type: ignore[assignment]

    # Reading a table makes millions of lists, and the collector would visit each many times.
    gc.disable()
    with suppress(EOFError):
        while True:
            _answer_one_request(answers)
            gc.collect(0)


def _end_with_parent(lifeline: int) -> None:
    """Have SIGIO end this process when the parent dies, which closes the lifeline.

    A watching thread would not do: it cannot run while a library holds the GIL.
    """
    signal.signal(signal.SIGIO, signal.SIG_DFL)
    fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)


def _answer_one_request(answers: IO[bytes]) -> None:
    function, arguments = pickle.load(sys.stdin.buffer)
    try:
        answer = _Answer(result=function(*arguments))
    except Exception as error:
        answer = _Answer(error=error)
    pickle.dump(answer, answers, pickle.HIGHEST_PROTOCOL)
    answers.flush()
