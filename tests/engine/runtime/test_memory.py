"""Steps take turns when memory is short, and are refused only if they do not fit alone."""

import threading

import pytest

from engine.base.errors import Cancelled
from engine.runtime import memory
from engine.runtime.cancel import StopFlag
from engine.runtime.context import RunContext
from engine.runtime.limits import GIB, MemoryLimit
from engine.runtime.memory import NotEnoughMemory, reserve_memory, wait_for_memory


@pytest.fixture(autouse=True)
def _ten_gibibytes_of_which_one_is_used(monkeypatch):
    monkeypatch.setattr(memory, "memory_limits", lambda: [MemoryLimit("the test", 10 * GIB, GIB)])
    monkeypatch.setattr(memory, "_reservations", memory._Reservations())


def test_a_refusal_names_what_is_needed_and_allowed_and_holds_nothing_back():
    message = r"sorting needs about 13\.\d+ GiB of memory.* the test allows 10 GiB"
    with pytest.raises(NotEnoughMemory, match=message), reserve_memory(12 * GIB, "sorting"):
        pytest.fail("the step began")
    assert RunContext(2).map("", step_of(8 * GIB), [1, 2]) == [1, 2]


def step_of(size):
    def step(context, item):
        with reserve_memory(size, "a step", context.stop):
            return item

    return step


def test_as_many_threads_work_at_once_as_fit():
    both_inside = threading.Barrier(2, timeout=60)
    inside = set()

    def step(context, item):
        with reserve_memory(4 * GIB, "a step", context.stop):
            inside.add(item)
            both_inside.wait()
            count = len(inside)
            both_inside.wait()
            inside.remove(item)
        return count

    assert RunContext(8).map("", step, range(8)) == [2] * 8


def test_steps_inside_steps_never_wait_for_each_other():
    both_inside = threading.Barrier(2, timeout=60)

    def growing_step(context, item):
        with reserve_memory(2 * GIB, "the outer step"):
            both_inside.wait()
            return step_of(8 * GIB)(context, item)

    with reserve_memory(8 * GIB, "the caller"):
        assert RunContext(2).map("", growing_step, [1, 2]) == [1, 2]


def test_a_step_that_waits_can_be_cancelled():
    stop = StopFlag()
    errors = []

    def wait():
        try:
            step_of(8 * GIB)(RunContext(stop=stop), 1)
        except Cancelled as error:
            errors.append(error)

    with reserve_memory(8 * GIB, "the first step"):
        thread = threading.Thread(target=wait)
        thread.start()
        stop.set()
        thread.join()
    assert len(errors) == 1


def test_a_rough_guess_is_let_through():
    with wait_for_memory(50 * GIB):
        assert step_of(GIB)(RunContext(), "done") == "done"


def test_threads_are_counted(monkeypatch):
    assert memory.fitting_threads(64, 2 * GIB) == 4
    assert memory.fitting_threads(3, 2 * GIB) == 3
    assert memory.fitting_threads(64, 20 * GIB) == 1
    # Under ulimit -v, even a thread that holds nothing takes addresses.
    ulimit = MemoryLimit("ulimit -v", 2 * GIB, GIB, counts_addresses=True)
    monkeypatch.setattr(memory, "memory_limits", lambda: [ulimit])
    assert 1 < memory.fitting_threads(64) < 16
