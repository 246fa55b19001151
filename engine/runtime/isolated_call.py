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
from typing import Any, TypeVar

from engine.base.errors import RunError
from engine.runtime.cancel import Stop, raise_if_cancelled

T = TypeVar("T")
_START = """
import sys
sys.path.append(sys.argv[1])
from engine.runtime.isolated_call import serve
serve()
"""
_GRACE = 0.15
"""Seconds that a cancelled call may take to finish, which saves starting another helper."""
_idle: list["_Helper"] = []


class SubprocessDied(RunError):
    """The process ended in the middle of a call."""


class _Helper:
    def __init__(self) -> None:
        theirs, self._lifeline = os.pipe()
        try:
            self.process = subprocess.Popen(
                [sys.executable, "-P", "-c", _START, str(Path(__file__).parents[2]), str(theirs)],
                stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL,
                pass_fds=[theirs], start_new_session=True,
            )  # fmt: skip
        finally:
            os.close(theirs)

    def call(self, request: object, stop: Stop) -> tuple[bool, Any]:
        requests, answers = self.process.stdin, self.process.stdout
        assert requests is not None
        assert answers is not None
        try:
            pickle.dump(request, requests, pickle.HIGHEST_PROTOCOL)
            requests.flush()
            while not select.select([answers], [], [], 0.02)[0]:
                if stop and stop.is_set() and not select.select([answers], [], [], _GRACE)[0]:
                    raise_if_cancelled(stop)
            return pickle.load(answers)
        except (OSError, EOFError, pickle.UnpicklingError):
            killed = self.process.wait() == -signal.SIGKILL
            reason = "was killed, most likely for want of memory" if killed else "crashed"
            raise SubprocessDied(f"a helper process {reason}") from None

    def close(self) -> None:
        self.process.kill()
        os.close(self._lifeline)
        with suppress(OSError), self.process:
            pass


def call_in_subprocess(function: Callable[..., T], *arguments: object, stop: Stop = None) -> T:
    """Call a module's function in a helper. Each calling thread has one to itself."""
    raise_if_cancelled(stop)
    try:
        helper = _idle.pop()
    except IndexError:
        helper = _Helper()
    if helper.process.poll() is not None:
        helper.close()
        helper = _Helper()
    try:
        worked, outcome = helper.call((function, arguments), stop)
    except BaseException:
        helper.close()
        raise
    _idle.append(helper)
    raise_if_cancelled(stop)
    if not worked:
        raise outcome
    return outcome


def close_subprocesses() -> None:
    """End the helpers that are waiting for work."""
    with suppress(IndexError):
        while True:
            _idle.pop().close()


def serve() -> None:
    """The helper's side."""
    # When the parent dies its end of the lifeline closes, and SIGIO ends this process. No
    # thread could see to that while a library holds the GIL.
    lifeline = int(sys.argv[2])
    signal.signal(signal.SIGIO, signal.SIG_DFL)
    fcntl.fcntl(lifeline, fcntl.F_SETOWN, os.getpid())
    fcntl.fcntl(lifeline, fcntl.F_SETFL, os.O_ASYNC)
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    warnings.simplefilter("ignore")
    gc.disable()  # reading a table makes millions of lists, and it would look at each many times
    with suppress(EOFError):
        while True:
            pickle.dump(_answer(*pickle.load(sys.stdin.buffer)), answers, pickle.HIGHEST_PROTOCOL)
            answers.flush()
            gc.collect(0)


def _answer(function: Callable[..., object], arguments: tuple[object, ...]) -> tuple[bool, object]:
    try:
        return True, function(*arguments)
    except Exception as error:
        return False, error
