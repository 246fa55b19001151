import numpy as np

from engine.hebbian.params import RecallParams
from engine.recall.frame import TICKS, Case
from engine.recall.live import LiveRun
from engine.recall.playing import PlayedRun

PARAMS = RecallParams(nodes=256, modules=4, degree=50, r=0.05)
CASE = Case(PARAMS, seed=3)
WHOLE_RUN = 1000 * TICKS


def test_a_step_back_gives_the_state_of_the_step_before():
    run = PlayedRun(LiveRun, CASE)
    run.advance(TICKS)
    after_one_step = run.frame().spins.copy()
    run.advance(TICKS)
    assert not np.array_equal(run.frame().spins, after_one_step)
    run.step_back()
    run.advance(0)
    assert np.array_equal(run.frame().spins, after_one_step)


def test_a_step_back_keeps_an_earlier_scramble():
    run = PlayedRun(LiveRun, CASE)
    run.advance(WHOLE_RUN)
    run.scramble(1)
    run.advance(TICKS)
    healing = run.frame().spins.copy()
    run.advance(TICKS)
    run.step_back()
    run.advance(0)
    assert run.frame().scrambled
    assert np.array_equal(run.frame().spins, healing)


def test_a_twin_shares_the_patterns_and_the_start_and_does_not_disturb_the_run():
    alone = PlayedRun(LiveRun, CASE)
    paired = PlayedRun(LiveRun, CASE, twin=PARAMS.replace(r=1.0))
    alone.advance(WHOLE_RUN)
    paired.advance(WHOLE_RUN)
    frame = paired.frame()
    assert np.array_equal(frame.spins, alone.frame().spins)
    assert np.array_equal(frame.first_spins, frame.twin.first_spins)
    assert np.array_equal(frame.patterns, frame.twin.patterns)
    assert not np.array_equal(frame.adjacency, frame.twin.adjacency)
