import csv
import signal
import subprocess
from pathlib import Path

import networkx as nx
import numpy as np
import psutil
import pytest

from engine import read_network
from tests.support import MODTUI, wait_until

LATTICE = ("lattice", "--side=8", "--sweeps=100", "--burn-in=20")


@pytest.fixture(autouse=True)
def _files():
    club = nx.karate_club_graph()
    nx.write_gml(club, "club.gml")
    nx.write_edgelist(nx.relabel_nodes(club, {0: "=1+[red]\x1b[2J<&"}), "odd.txt", data=False)
    random = np.random.default_rng(1)
    for name in ("a.csv", "b.csv", "c.csv"):
        series = random.normal(size=(200, 3))[:, np.arange(24) // 8] + random.normal(size=(200, 24))
        np.savetxt(
            name, series, delimiter=",", header=",".join(f"roi{n}x" for n in range(24)), comments=""
        )


def test_modules_of_a_network(cli):
    document = cli.json("modules", "club.gml", "--binary", "--repeats=30", "--measures")
    (network,) = document["networks"]
    assert (network["file"], network["nodes"], network["edges"], network["weighted"]) == (
        "club.gml",
        34,
        78,
        False,
    )
    assert network["q"] == network["levels"][-1]["q"] == pytest.approx(0.4198, abs=1e-4)
    assert sum(network["roles"].values()) == 34
    assert sum(module["size"] for module in network["modules"]) == 34
    assert network["known"]["groups"] == 2
    assert network["measures"]["curves"]["clustering"]["slope"] < 0
    text = cli.ok("modules", "club.gml")
    assert "34 nodes, 78 edges, undirected, weighted" in text
    assert "participation P" in text


def test_modules_of_several_scans_with_every_check(cli):
    document = cli.json(
        "modules", "*.csv", "--edges=84", "--method=pearson", "--check=all", "--samples=4"
    )
    assert [(n["edges"], n["levels"][-1]["modules"]) for n in document["networks"]] == [(84, 3)] * 3
    assert np.array(document["similarity"]) == pytest.approx(1)
    assert document["representative"] == "a.csv"
    nulls = {kind: scores["highest"] for kind, scores in document["checks"]["nulls"].items()}
    assert min(nulls["observed"]) > 2 * max(nulls["rewired"] + nulls["time-shuffled"])
    assert document["checks"]["edges"]["edges"] == [21, 42, 63, 84, 105, 126, 147]
    assert np.mean(document["checks"]["order"]["observed"]["highest"]) > np.mean(
        document["checks"]["order"]["rewired"]["highest"]
    )
    again = cli.json(
        "modules", "a.csv", "--method=pearson", "--threshold", document["networks"][0]["threshold"]
    )
    assert again["networks"][0]["edges"] == 84


def test_exports_keep_odd_names_as_text(cli):
    text = cli.ok(
        "modules",
        "odd.txt",
        "--view=nodes",
        "--save-nodes=n.csv",
        "--save-network=n.graphml",
        "--measures",
    )
    assert "\x1b" not in text
    with open("n.csv") as file:
        rows = list(csv.DictReader(file))
    assert (rows[0]["name"], rows[0]["degree"], len(rows)) == ("'=1+[red]\\x1b[2J<&", "16", 34)
    graph = nx.read_graphml("n.graphml")
    assert (graph.size(), graph.nodes["n0"]["role"]) == (78, rows[0]["role"])
    assert graph.nodes["n0"]["betweenness"] == pytest.approx(231.0714, abs=1e-3)
    assert read_network("n.graphml").network.modules == len({row["module"] for row in rows})
    assert "exists" in cli.refuses("modules", "odd.txt", "--save-nodes=n.csv")


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        ("modules nothing.csv", "no such file"),
        ("modules a.csv --edges=5 --threshold=0.3", "not both"),
        ("modules a.csv --edges=9999", "only 276 pairs"),
        ("modules a.csv --scale=7", "use a scale up to 4"),
        ("modules a.csv --threshold=1", "no link is strong enough"),
        ("modules a.csv --method=pearson --scale=2", "only when method is wavelet"),
        ("modules odd.txt --use=known", "has no module labels"),
        ("modules club.gml --level=9", "--level 9 is too high"),
        ("spikes --source=201", "the nearest are '200', '199'"),
        ("spikes --communities=ER,XY", "unknown kind of community"),
        ("spikes --intra-degree=60", "allow at most 48"),
        ("spikes --inter-degree=1,2 --source=3", "draws its own sources"),
        ("spikes --variable=x", "only with a network from a file"),
        ("lattice --side=1000", "from 2 to 256"),
        ("lattice --cutoff=0.5", "couples no spins"),
        ("lattice --side=200 --view=network", "the limit is 141"),
        ("signal a.csv --channel=roi3", "the nearest are 'roi3x'"),
        ("signal a.csv --scales=16", "scales takes 2 to"),
        ("signal club.gml", "cannot be read as time series"),
        ("sweep --rewire=0.5", "only when the network is a file"),
        ("sweep --network=odd.txt --nodes=512", "only when the network is generated"),
    ],
)
def test_bad_input_gets_one_line(cli, words, cause):
    assert cause in cli.refuses(*words.split())


def test_ctrl_c_ends_a_kernel_that_would_run_for_an_hour(cli):
    cli.ok("spikes", "--network=generated", "--steps=5")
    words = ("spikes", "--network=generated", "--nodes=32768", "--steps=1000000")
    with subprocess.Popen([MODTUI, *words], stderr=subprocess.PIPE, text=True) as job:
        wait_until(lambda: psutil.Process(job.pid).cpu_times().user > 5)
        job.send_signal(signal.SIGINT)
        try:
            assert job.wait(60) == 130
        finally:
            job.kill()
        assert job.stderr.read().endswith("stopped by SIGINT\n")


def test_a_run_on_a_file_is_stored_whole_and_resumes_without_it(cli):
    words = ("sweep", "--rewire=0:1:3", "--patterns=2", "--networks=3", "--out=run")
    first = cli.json(*words, "--network=club.gml")["points"]
    Path("club.gml").rename("moved.gml")
    assert [p["v_g"] for p in cli.json("show", "run")["points"]] == [p["v_g"] for p in first]
    assert "already holds 9 of the 9" in cli(*words, "--network=moved.gml").err


def test_spikes_on_a_file_with_a_community_out_of_reach(cli):
    Path("two.txt").write_text("a b\nb c\nc a\nx y\ny z\nz x\n")
    document = cli.json("spikes", "two.txt", "--source=a", "--source=b", "--steps=20")
    assert (document["sources"], document["onsets"], document["equivalent"]["onsets"]) == (
        ["a", "b"],
        [2, None],
        [2, None],
    )
    assert document["total_activation"] == pytest.approx(range(2, 42, 2))
    assert len(document["spikes_per_step"]) == 20
    assert "none" in cli.ok("spikes", "two.txt")


@pytest.mark.parametrize(
    ("words", "repeats"),
    [
        (("spikes", "--inter-degree=0.5,2"), "--networks"),
        ((*LATTICE, "--temperature=5,7"), "--runs"),
    ],
)
def test_every_sweep_is_stored_extended_and_shown(cli, words, repeats):
    cli.ok(*words, repeats, 2, "--out=run")
    extended = cli.json(*words, repeats, 5, "--out=run", "--threads=1")["points"]
    assert extended == cli.json(*words, repeats, 5, "--threads=2")["points"]
    assert [{**point, "run": "run"} for point in extended] == cli.json("show", "run")["points"]
    assert cli.ok("show", "run", "--csv").count("\n") == 3


def test_the_lattice_gives_t_c_a_network_and_a_series(cli):
    document = cli.json(
        *LATTICE,
        "--sweeps=1000",
        "--save-network=n.npz",
        "--save-series=m.csv",
        "--at",
        "temperature=4",
    )
    (t_c,) = document["critical_temperatures"]
    assert t_c["low"] < t_c["measured"] < t_c["high"]
    assert t_c["paper"] == 2.9
    assert (
        read_network("n.npz").network.edges
        == cli.json(*LATTICE, "--temperature=4", "--view=network")["network"]["edges"]
    )
    assert [s["samples"] for s in cli.json("signal", "m.csv")["signals"]] == [1000, 1000]


def test_a_bad_channel_gets_a_note_and_the_others_run(cli):
    table = np.random.default_rng(1).normal(size=(300, 4))
    table[:, 0] = 5
    table[7, 1] = np.nan
    table[40:, 2] = np.nan
    np.savetxt("s.csv", table, delimiter=",", header="flat,gap,short,good", comments="")
    signals = cli.json("signal", "s.csv", "--q=-2,2")["signals"]
    for series, words in zip(
        signals,
        ("is flat", "1 missing value, first at sample 8", "40 samples are too few"),
        strict=False,
    ):
        assert words in series["problem"]
        assert series["hurst"] is None
    assert (signals[3]["q"], signals[3]["problem"], signals[2]["visibility_edges"] > 39) == (
        [-2, 2],
        None,
        True,
    )
    assert "Multifractal analysis · good" in cli.ok("signal", "s.csv")
    assert "is flat" in cli.refuses("signal", "s.csv", "--channel=flat")


def test_table_one_has_the_lattice_beside_each_condition(cli):
    random = np.random.default_rng(1)
    rows = [("trial", "condition", "channel", "value")]
    rows += [
        (t, "rest" if t % 2 else "task", c, random.normal())
        for t in range(6)
        for c in "AB"
        for _ in range(80)
    ]
    Path("eeg.csv").write_text("\n".join(",".join(map(str, row)) for row in rows))
    table = cli.json("slopes", "eeg.csv", "--side=10", "--length=40", "--sweeps=200")["table"]
    assert [(row["label"], row["networks"]) for row in table[6:]] == [("rest", 6), ("task", 6)]
    assert table[6]["slopes"]["clustering"]["value"] < -0.3
    chosen = cli.json("signal", "eeg.csv", "--condition=ta", "--trials=0,1,2", "--channel=B")[
        "signals"
    ]
    assert [(s["trial"], s["channel"]) for s in chosen] == [(0, "B"), (2, "B")]


@pytest.mark.parametrize(
    ("command", "key"),
    [
        (("modules", "a.csv", "--scale=2"), "networks"),
        (("signal", "a.csv", "--q=1,2"), "signals"),
        (("spikes", "club.gml", "--source=5"), "onsets"),
    ],
)
def test_saved_settings_give_the_same_numbers(cli, command, key):
    assert (
        cli.json(*command, "--save-config=c.toml")[key]
        == cli.json(command[0], "--config=c.toml")[key]
    )
