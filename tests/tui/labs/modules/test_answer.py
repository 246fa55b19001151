"""The Modules lab says what it found, and warns where a comparison could mislead."""

import csv
from pathlib import Path

import networkx as nx
import numpy as np
import pytest

from tests.support import stage


@pytest.mark.parametrize(
    ("graph", "verdict"),
    [
        (nx.connected_caveman_graph(5, 8), "More modular than chance: 5 modules"),
        (nx.gnm_random_graph(60, 200, seed=1), "Not clearly more modular than chance"),
    ],
)
async def test_the_headline_tells_real_modules_from_those_of_a_random_graph(graph, verdict):
    np.save("graph.npy", nx.to_numpy_array(graph))
    async with stage(lab="modules", files="graph.npy") as s:
        s.finish()
        headline = s.lab.headline()
        assert headline.startswith(verdict)
        assert f"Q = {s.lab.focus.subject_modules.hierarchy.q[-1]:.2f}" in headline


def test_similarity_of_networks_in_pieces_comes_with_a_warning(cli):
    for name in ("a", "b"):
        np.save(f"{name}-pieces.npy", nx.to_numpy_array(nx.caveman_graph(4, 6)))
        np.save(f"{name}-whole.npy", nx.to_numpy_array(nx.connected_caveman_graph(4, 6)))
    assert "largest piece" not in cli("modules", "*-whole.npy", "--json").err
    assert "as few as 6 of 24 nodes" in cli("modules", "*-pieces.npy", "--json").err
    assert "largest piece" in " ".join(
        cli.ok("modules", "*-pieces.npy", "--view=similarity").split()
    )
    assert "6 of 24 nodes" in cli("modules", "a-pieces.npy", "--check=order", "--samples=3").err


def test_a_consensus_gives_the_stability_of_each_node(cli):
    np.save("club.npy", nx.to_numpy_array(nx.karate_club_graph()))
    words = ("--algorithm=leiden", "--consensus=10", "--save-nodes=nodes.csv")
    [network] = cli.json("modules", "club.npy", *words)["networks"]
    rows = list(csv.DictReader(Path("nodes.csv").read_text().splitlines()))
    assert [int(row["module"]) for row in rows] == network["consensus"]["module"]
    stability = [float(row["stability"]) for row in rows]
    assert stability == pytest.approx(network["consensus"]["stability"])
    assert network["q"] == pytest.approx(0.4449, abs=1e-4)  # the optimum of the weighted club


async def test_the_names_of_joined_views_still_show_their_tables():
    async with stage((120, 40), lab="modules") as s:
        for key, heading in {"table": "prov hubs", "subjects": "alike", "order": "sd"}.items():
            s.lab.show(s.lab.definition.view(key))
            s.finish()
            assert heading in await s.text()
