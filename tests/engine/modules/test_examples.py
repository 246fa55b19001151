import networkx as nx
import numpy as np
import pytest

from engine import find_modules
from engine.analysis.similarity import compare
from engine.modules.checks import benchmark
from engine.modules.examples import benchmark_groups, benchmark_network
from engine.modules.linking import link_subject
from engine.modules.params import LinkParams
from engine.modules.subjects import example_subjects
from engine.runtime.context import RunContext
from tests.support import as_networkx


def test_the_benchmark_has_its_planted_degrees():
    network = benchmark_network(rho=1, seed=1)
    sources, targets, _ = network.links()
    links_inside = []
    for level in range(3):
        groups = benchmark_groups(level)
        links_inside.append(np.sum(groups[sources] == groups[targets]))
    links_by_level = np.diff([0, *links_inside, network.edges])
    expected = np.array([8, 4, 2, 2]) * network.nodes / 2
    assert links_by_level == pytest.approx(expected, abs=4 * np.sqrt(1280))


@pytest.mark.parametrize(("rho", "reference"), [(1, 0.981), (1.5, 0.946)])
def test_the_benchmark_is_found_as_well_as_by_a_separate_program(rho, reference):
    (point,) = benchmark(RunContext(), seed=1, count=30, rhos=[rho])
    assert abs(point.lowest.value - reference) < 4 * np.sqrt(2) * point.lowest.error


def test_the_example_subjects_are_alike_as_their_planted_modules_are():
    subjects = [link_subject(subject, LinkParams()) for subject in example_subjects("scans")]
    networks = [subject.reading.network for subject in subjects]
    for network in networks:
        giant = max(nx.connected_components(as_networkx(network)), key=len)
        assert len(giant) > 0.75 * network.nodes
    levels = [find_modules(network).levels for network in networks]
    assert compare(networks, levels, full_n=False).matrices[-1].min() > 0.5
