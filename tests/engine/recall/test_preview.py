"""The numpy stand-in against the compiled model."""

import subprocess
import sys

import numpy as np
import pytest

from engine.hebbian.instance import Instance
from engine.hebbian.kinds import Kind
from engine.hebbian.params import RecallParams
from engine.recall.frame import TICKS, Case
from engine.recall.live import LiveRun
from engine.recall.preview import PreviewRun, can_preview

SMALL = {"nodes": 96, "modules": 4, "degree": 20}


def test_it_needs_no_numba_and_says_that_it_is_not_counted():
    program = """
import sys
from engine.kernels.ahead import kernels_ready
from engine.recall.compile_jobs import LIVE_JOBS
from engine.recall.preview import Case, PreviewRun, RecallParams
run = PreviewRun(Case(RecallParams(pattern_set="pictures"), 1))
run.advance(4)
print(run.frame().is_preview, "numba" in sys.modules)
"""
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "True False\n"
    assert not LiveRun(Case(RecallParams(**SMALL), 1)).frame().is_preview
    assert not can_preview(RecallParams(nodes=4096))


@pytest.mark.parametrize(
    "changes", [{}, {"topology": "ring"}, {"topology": "hierarchical"}, {"directed": True}]
)
def test_its_links_have_the_densities_of_the_generator(changes):
    case = Case(RecallParams(r=0.2, **changes), 1)

    def block_means(run):
        return run.frame().adjacency.reshape(8, 32, 8, 32).mean(axis=(1, 3))

    expected = block_means(LiveRun(case))
    # A block has 128 * 128 pairs, which count twice on the diagonal. Both sides are random.
    error = np.sqrt(4 * np.maximum(expected, 1e-3) / 128**2)
    assert (np.abs(block_means(PreviewRun(case)) - expected) < 4 * error).all()


@pytest.mark.parametrize("temperature", [0, 0.6])
def test_it_reaches_the_overlaps_of_the_batch_kernel(temperature):
    params = RecallParams(**SMALL, r=0.3, patterns=3, temperature=temperature, steps=10, average=1)
    ours = []
    theirs = []
    for network in range(100):
        run = PreviewRun(Case(params, 1, network))
        run.advance(params.last_step * TICKS)
        ours.append(np.abs(run.frame().overlaps[-1]).max())
        endings = Instance(params, 1, network).run_batch(0).endings
        theirs.append(np.abs(endings.overlaps).max(axis=1).mean())
    error = np.sqrt((np.var(ours) + np.var(theirs)) / 100)
    assert abs(np.mean(ours) - np.mean(theirs)) < 4 * error


def test_it_names_attractors_as_the_kernel_does():
    params = RecallParams(nodes=400, modules=4, degree=40, patterns=5, threshold=0.9)
    instance = Instance(params, 1, 0)
    patterns = instance.patterns
    run = PreviewRun(Case(params, 1))
    run.setting = run.setting._replace(patterns=patterns)
    states = [
        -patterns[1],
        np.sign(patterns[0] + patterns[1] + patterns[2]),
        np.sign(patterns[0] - patterns[1] + patterns[2]),
        patterns[np.arange(400) // 100, np.arange(400)],
        np.ones(400, np.int8),
    ]
    kinds = [run._judge(state[np.newaxis])[0] for state in states]
    assert kinds == [instance.judge(state[np.newaxis]).kind[0] for state in states]
    assert kinds == list(Kind)


def test_a_cue_is_recalled_and_a_scrambled_module_heals():
    run = PreviewRun(Case(RecallParams(start="cued", noise=0.25, r=0.2), 1, start=2))
    assert run.frame().overlaps[0, 2] == 0.5
    run.advance(400)
    run.scramble(2)
    run.advance(400)
    frame = run.frame()
    assert frame.kind == Kind.RECALLED
    assert (np.diff(frame.energies) > 0).sum() == 1
