import os
import signal
import subprocess
import sys
import threading
import time

import psutil
import pytest

from engine.base.errors import Cancelled
from engine.runtime.cancel import StopFlag
from engine.runtime.context import RunContext, cache_last_result
from engine.runtime.isolated_call import SubprocessDied, call_in_subprocess
from tests.support import wait_until


def test_a_call_that_would_never_end_is_cancelled_and_its_process_is_gone():
    stop = StopFlag()
    helper = call_in_subprocess(os.getpid)
    threading.Timer(0.1, stop.set).start()
    with pytest.raises(Cancelled):
        call_in_subprocess(time.sleep, 10**6, stop=stop)
    assert not psutil.pid_exists(helper)


def test_a_crash_takes_nothing_else_with_it():
    with pytest.raises(SubprocessDied):
        call_in_subprocess(signal.raise_signal, signal.SIGSEGV)
    assert call_in_subprocess(pow, 2, 5) == 32
    with pytest.raises(ZeroDivisionError):
        call_in_subprocess(divmod, 1, 0)


def test_a_busy_helper_ends_when_its_parent_is_killed():
    code = "import os, time; from engine.runtime.isolated_call import call_in_subprocess as c;"
    code += "print(c(os.getpid), flush=True); c(time.sleep, 1e6)"
    with subprocess.Popen([sys.executable, "-c", code], stdout=subprocess.PIPE) as parent:
        helper = psutil.Process(int(parent.stdout.readline()))
        time.sleep(0.2)
        parent.kill()
    wait_until(lambda: not helper.is_running() or helper.status() == psutil.STATUS_ZOMBIE)


@pytest.mark.parametrize("threads", [0, 1, 3])
def test_map_keeps_the_order_and_passes_on_a_failure(threads):
    assert RunContext(threads).map("", lambda _, n: n * n, range(9)) == [n * n for n in range(9)]
    with pytest.raises(ZeroDivisionError):
        RunContext(threads).map("", lambda _, n: 1 / n, range(-3, 3))


def test_only_the_last_result_is_remembered():
    calls = []
    context = RunContext()
    step = cache_last_result(lambda _, n: calls.append(n) or n)
    assert [step(context, n) for n in (1, 1, 2, 1)] == [1, 1, 2, 1]
    assert calls == [1, 2, 1]


def test_igraph_loads_in_a_helper_without_matplotlib():
    call_in_subprocess(exec, "import igraph")
    assert not call_in_subprocess(eval, "'matplotlib.pyplot' in __import__('sys').modules")
