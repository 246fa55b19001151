"""Files and options at the edge of what a landscape can be made from."""

from pathlib import Path

import numpy as np
import pytest

from engine import find_attractors

NAMED = ",a,b,c\na,0,0,0\nb,0,0,0\nc,0,0,0\n"
NUMBERED = ",3,1,2\n3,0,0,0\n1,0,0,0\n2,0,0,0\n"
PLAIN = "0,0,0\n0,0,0\n0,0,0\n"
FERROMAGNET = "0,1,1\n1,0,1\n1,1,0\n"


def with_files(couplings, fields=None):
    Path("J.csv").write_text(couplings)
    words = ["attractors", "--couplings=J.csv", "--leading=0"]
    if fields is not None:
        Path("h.csv").write_text(fields)
        words.append("--fields=h.csv")
    return words


def write_series(header, last_column=None):
    series = np.random.default_rng(1).normal(size=(200, 4))
    if last_column is not None:
        series[:, -1] = last_column
    np.savetxt("s.csv", series, delimiter=",", header=header, comments="")
    return ["attractors", "--series=s.csv", "--no-resample", "--leading=0"]


@pytest.mark.parametrize(
    ("couplings", "fields", "expected"),
    [
        ("0\n", "-2\n", [-2]),
        ("0,0\n0,0\n", "1\n-0.5\n", [1, -0.5]),
        (PLAIN, "1\n-2\n0.5\n", [1, -2, 0.5]),
        (PLAIN, "0,1\n1,-2\n2,0.5\n", [1, -2, 0.5]),
        (PLAIN, ",0\n0,1.0\n1,-2.0\n2,0.5\n", [1, -2, 0.5]),
        (PLAIN, "0,1,2\n1.5,-2,0.5\n", [1.5, -2, 0.5]),
        (PLAIN, "node,h\n2,-2\n3,0.5\n1,1\n", [1, -2, 0.5]),
        (NUMBERED, "index,h\n1,1\n2,-2\n3,0.5\n", [0.5, 1, -2]),
        (NAMED, "b,-2\nc,0.5\na,1\n", [1, -2, 0.5]),
        (NAMED, "h,node\n-2,b\n0.5,c\n1,a\n", [1, -2, 0.5]),
    ],
)
def test_uncoupled_spins_follow_their_own_fields(cli, couplings, fields, expected):
    (landscape,) = cli.json(*with_files(couplings, fields))["landscapes"]
    (attractor,) = landscape["attractors"]
    assert attractor["state"] == "".join(np.where(np.array(expected) > 0, "+", "-"))
    assert attractor["energy"] == -np.abs(expected).sum()


@pytest.mark.parametrize(
    ("couplings", "nodes", "energy"),
    [
        ("0,1,2\n1,0,0.5\n2,0.5,0\n", 3, -3.5),
        ("0 3 1\n3 0 1\n1 1 0\n", 3, -5),
        ("0,1\n1,-0.5\n", 2, -1),
        ("0,1\n0.5,0\n", 2, None),
        ("0 1 0.5\n1 2 0.25\n2 3 2\n", 4, -2.75),
    ],
)
def test_a_tiny_matrix_is_told_from_an_edge_list(cli, couplings, nodes, energy):
    (landscape,) = cli.json(*with_files(couplings))["landscapes"]
    assert (landscape["nodes"], landscape["attractors"][0]["energy"]) == (nodes, energy)


def test_one_spin_can_be_given_as_arrays():
    assert [row.state for row in find_attractors([[0]], [-1]).attractors] == ["-"]


@pytest.mark.parametrize(
    ("couplings", "fields", "cause"),
    [
        (PLAIN, "0\n0.5\n-2\n0.5\n", "holds 4 fields"),
        (PLAIN, "0,5\n0,2\n-1,3\n", "one row or one column"),
        (PLAIN, "node,h\n2,0.5\n0,1\n1,1\n", "no field for '3'"),
        (NAMED, "a,1\nb,2\nx,3\n", "no field for 'c'"),
    ],
)
def test_fields_that_do_not_fit_get_one_line(cli, couplings, fields, cause):
    assert cause in cli.refuses(*with_files(couplings, fields))


def test_a_title_of_fields_that_is_a_number_can_be_skipped(cli):
    words = with_files(PLAIN, "0\n0.5\n-2\n0.5\n")
    (landscape,) = cli.json(*words, "--fields=h.csv?header=yes")["landscapes"]
    assert landscape["attractors"][0]["state"] == "+-+"


def test_what_could_be_meant_otherwise_is_noted(cli):
    edges = "source,target,weight\nc,a,1\na,b,1\n"
    assert "in turn to 'c', 'a' and 'b'" in cli(*with_files(edges, "1\n2\n3\n")).err
    assert "--between has no effect" in cli(*with_files(FERROMAGNET), "--between=0").err
    assert "flat valley" in cli(*with_files(PLAIN), "--exact=no").err
    assert "flat valley" not in cli(*with_files(FERROMAGNET), "--exact=no").err
    sweep = cli(*with_files("0,1\n2,0\n"), "--between=0,1", "--networks=1", "--starts=8")
    assert "--transpose" in sweep.err
    assert "given twice" in cli(*write_series("a,b,c,d"), "s.csv").err


@pytest.mark.parametrize(
    ("header", "regions", "names"),
    [
        ("0,1,2,3", "1-2", ["1", "2"]),
        ("0,1,2,3", "1,2", ["1", "2"]),
        ("0,1,2,3", "3-4", ["2", "3"]),
        ("0,1,2,3", "3,4", ["2", "3"]),
        ("2001,2002,2003,2004", "2002-2003", ["2002", "2003"]),
        ("2001,2002,2003,2004", "1-2", ["2001", "2002"]),
    ],
)
def test_a_range_of_regions_means_what_its_numbers_do(cli, header, regions, names):
    document = cli.json(*write_series(header), "--header=yes", "--regions", regions)
    assert document["landscapes"][0]["names"] == names
    assert any("numbers in --regions" in note for note in document["notes"])


def test_a_series_that_varies_only_by_rounding_is_constant(cli):
    words = write_series("a,b,c,flat", last_column=[0.3, 0.1 + 0.2] * 100)
    assert "'flat' is constant" in cli.refuses(*words)


@pytest.mark.parametrize("view", ["robustness", "healing", "fall", "descent"])
def test_a_view_of_an_attractor_says_when_every_start_cycles(cli, view):
    Path("J.csv").write_text("0,1\n-1,0\n")
    outcome = cli("attractors", "--couplings=J.csv", "--max-steps=2", "--view", view)
    assert outcome.status == 2
    assert "no start has settled" in outcome.err


def test_the_gallery_names_the_spins_of_found_modules(cli):
    pairs = "source,target,weight\n[/],$b_$,1\nc,d,1\n$b_$,c,-0.1\n"
    printed = cli.ok(*with_files(pairs), "--export=g.svg")
    assert "module 1 ([/], $b_$), module 2 (c, d)." in printed
    assert "$b_$" in Path("g.svg").read_text()
