"""What `>` and `<` send keeps its name and its data, and says what changed."""

from pathlib import Path

import numpy as np
import pytest

from engine.hebbian.instance import Instance
from tests.support import stage
from tui.labkit.sending import file_stem


def worm_matrix(*, signed=False):
    """A directed, weighted network of 40 nodes."""
    random = np.random.default_rng(1)
    weights = random.integers(1, 9, (40, 40)) * (random.random((40, 40)) < 0.2)
    if signed:
        weights *= random.choice([1, 1, -1], (40, 40))
    np.fill_diagonal(weights, 0)
    return weights.astype(float)


async def send(s, key=">"):
    await s.press(key)
    s.finish()


def notes_in_modules(s):
    return "; ".join(s.lab.focus.subject_modules.subject.reading.notes)


@pytest.mark.parametrize(("lab", "signed"), [("recall", False), ("spikes", True)])
async def test_a_file_reaches_modules_with_its_name_and_all_its_data(lab, signed):
    matrix = worm_matrix(signed=signed)
    np.save("worm.npy", matrix)
    async with stage(lab=lab) as s:
        s.lab.open("worm.npy")
        await send(s)
        result = s.lab.focus.subject_modules
        assert result.subject.name == "worm.npy"
        assert (result.network.matrix().toarray() == matrix).all()
        assert result.known_q is None  # the modules that the first lab found are not "known"


async def test_a_rewired_file_is_the_network_that_ran_with_its_weights_and_a_note():
    np.save("worm.npy", worm_matrix())
    async with stage() as s:
        s.lab.open("worm.npy")
        s.set("rewire", "0.5")
        case = s.lab.case
        ran = Instance(case.params, case.seed, case.network).network
        await send(s)
        result = s.lab.focus.subject_modules
        assert result.subject.name == "worm.npz"
        assert result.network.indices.tolist() == ran.indices.tolist()
        assert result.network.weights.sum() == 2 * worm_matrix().sum()
        assert "dropped the direction; rewired 50% of its links" in notes_in_modules(s)


async def test_a_file_that_has_changed_is_not_taken_for_the_network_that_ran():
    np.save("worm.npy", worm_matrix())
    async with stage() as s:
        s.lab.open("worm.npy")
        np.save("worm.npy", worm_matrix().T)
        await send(s)
        assert (s.lab.focus.subject_modules.network.matrix().toarray() == worm_matrix()).all()
        assert "has gone or changed" in notes_in_modules(s)


async def test_signs_survive_the_way_to_recall_and_back():
    matrix = np.pad(worm_matrix(signed=True), (0, 2))
    np.save("sub-01.rest.npy", matrix)
    async with stage(lab="modules", files="sub-01.rest.npy", modularity="signed") as s:
        s.finish()
        await s.press(">")
        source = s.lab.state.params.network
        assert Path(source.name).name == "sub-01.rest.npz"
        assert "found there at level" in source.about
        assert "left out 2 isolated nodes" in source.about
        await send(s)
        assert s.lab.state.params.modularity == "signed"
        assert (s.lab.focus.subject_modules.network.matrix().toarray() == matrix[:40, :40]).all()


@pytest.mark.parametrize(
    ("file", "stem"),
    [("a/b.c.csv.gz", "b.c"), ("cat.mat?variable=W", "cat"), ("synthetic 1", "synthetic 1")],
)
def test_only_the_extension_is_cut_from_a_name(file, stem):
    assert file_stem(file) == stem
