"""The budget of bytes, on a clock that the tests move."""

from types import SimpleNamespace

import pytest

from tui.app import pace
from tui.app.pace import Budget, Pace, choose_pace

FIRST_FRAME_BYTES = 44_000


@pytest.fixture
def clock(monkeypatch):
    clock = SimpleNamespace(now=100.0)
    monkeypatch.setattr(pace, "time", SimpleNamespace(monotonic=lambda: clock.now))
    return clock


def test_the_first_frame_does_not_hold_the_first_results_back(clock):
    budget = Budget(Pace())
    for _ in range(12):
        clock.now += 1 / 12
        assert budget.allows(FIRST_FRAME_BYTES, answers_key=False)


def test_a_later_frame_is_paid_for(clock):
    budget = Budget(Pace(bytes_per_second=10_000))
    budget.allows(0, answers_key=False)
    clock.now += 1
    assert not budget.allows(20_000, answers_key=False)
    clock.now += 0.9
    assert not budget.allows(20_000, answers_key=False)
    clock.now += 0.2
    assert budget.allows(20_000, answers_key=False)


def test_on_a_slow_link_the_first_frame_is_paid_for_too(clock):
    budget = Budget(choose_pace(slow_link=True, fps=None))
    for _ in range(8):
        clock.now += 1 / 4
        assert not budget.allows(FIRST_FRAME_BYTES, answers_key=False)
