"""Signs and directions on their way from files and series to the modules."""

import numpy as np
import pytest

import engine

SIDES = np.arange(12) // 6
SIGNED = np.where(SIDES[:, None] == SIDES, 0.8, -0.3) - 0.8 * np.eye(12)


def opposed_series():
    """Two groups of six regions, of which one follows a signal and the other its negative."""
    random = np.random.default_rng(1)
    signal = random.normal(size=(300, 1))
    return signal * (1 - 2 * SIDES) + 0.5 * random.normal(size=(300, 12))


def analyse(cli, *words):
    [network] = cli.json("modules", *words)["networks"]
    return network


def test_a_file_with_signs_gets_a_note_that_names_the_option(cli):
    np.save("signed.npy", SIGNED)
    for words in ([], ["--negative", "keep"]):
        plain = analyse(cli, "signed.npy", *words)
        assert plain["edges"] == 30
        assert "--modularity signed" in " ".join(plain["notes"])
    signed = analyse(cli, "signed.npy", "--modularity", "signed")
    assert signed["edges"] == 66
    # Q+ is 1/2 and Q- is -1/2. The positive weights sum to 48, and the negative ones to 21.6.
    assert signed["q"] == pytest.approx(0.5 + 0.5 * 21.6 / 69.6)
    for words in (["--binary"], ["--weight", "none"]):
        signs_only = analyse(cli, "signed.npy", "--modularity", "signed", *words)
        assert signs_only["q"] == pytest.approx(0.5 + 0.5 * 36 / 66)


def test_a_file_with_directions_gets_a_note_that_names_the_option(cli):
    np.save("directed.npy", np.roll(np.eye(9), 1, axis=1) * 2)
    assert "--modularity directed" in " ".join(analyse(cli, "directed.npy")["notes"])
    directed = analyse(cli, "directed.npy", "--modularity", "directed", "--binary")
    assert directed["directed"]
    assert "--modularity directed" not in " ".join(directed["notes"])


@pytest.mark.parametrize("option", [("--negative", "absolute"), ("--algorithm", "leiden")])
def test_what_cannot_go_with_signs_is_refused(cli, option):
    assert "signed" in cli.refuses("modules", "--modularity", "signed", *option)


def test_series_keep_their_correlations_where_asked():
    series = opposed_series()
    network = engine.correlation_network(series, method="pearson", edges=66, signed=True)
    assert network.matrix().toarray() == pytest.approx(np.corrcoef(series.T) - np.eye(12))
    assert engine.correlation_network(series, method="pearson", edges=66).weights is None


def test_signs_survive_from_series_to_a_saved_network(cli):
    np.savetxt("scan.csv", opposed_series(), delimiter=",")
    words = ("scan.csv", "--method", "pearson", "--edges", 66)
    assert "36 negative correlations" in " ".join(analyse(cli, *words)["notes"])
    signed = analyse(cli, *words, "--modularity", "signed", "--save-network", "signed.graphml")
    assert signed["levels"][-1]["sizes"] == [6, 6]
    again = analyse(cli, "signed.graphml", "--modularity", "signed")
    assert again["q"] == pytest.approx(signed["q"])


def test_the_checks_use_the_chosen_modularity(cli):
    np.save("signed.npy", SIGNED)
    words = ("signed.npy", "--modularity", "signed", "--check", "nulls", "--samples", 3)
    result = cli.json("modules", *words)
    nulls = result["checks"]["nulls"]
    assert nulls["observed"]["highest"] == pytest.approx([result["networks"][0]["q"]] * 3)
    assert max(nulls["weight-shuffled"]["highest"]) < 0.5
