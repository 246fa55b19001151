"""Recordings in the formats of EEG programs."""

import gzip
from pathlib import Path

import numpy as np
import pytest
from pyedflib import highlevel

from engine import read_series


def lines(table, delimiter=","):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in table)


def read(content, **options):
    Path("s.dat").write_bytes(content if isinstance(content, bytes) else content.encode())
    return read_series("s.dat", **options).channels


def test_a_uci_trial_has_its_condition_and_shows_a_gap():
    head = "# co2x.rd\n# 120 trials, 64 chans\n# 3.906000 msecs uV\n# S2 nomatch, trial 7\n"
    body = "".join(
        f"# {c} chan 0\n" + lines(([7, c, sample, sample / 2] for sample in samples), " ")
        for c, samples in (("CZ", range(5)), ("nd", (0, 1, 3, 4)))
    )
    whole, holed = read(gzip.compress((head + body).encode()))
    assert (whole.name, whole.trial, whole.condition, whole.subject, whole.rate) == (
        "CZ",
        7,
        "S2 nomatch",
        "co2x",
        256,
    )
    assert whole.values.tolist() == [0, 0.5, 1, 1.5, 2]
    assert np.isnan(holed.values).tolist() == [False, False, True, False, False]


@pytest.mark.parametrize("name", ["a.edf", "a.bdf"])
def test_edf_agrees_with_another_library(name):
    signals = [np.random.default_rng(rate).normal(0, 30, 4 * rate) for rate in (128, 32)]
    headers = [
        highlevel.make_signal_header(f"E{rate}", sample_frequency=rate) for rate in (128, 32)
    ]
    highlevel.write_edf(name, signals, headers)
    for channel, theirs, rate in zip(
        read_series(name).channels, highlevel.read_edf(name)[0], (128, 32), strict=True
    ):
        assert (channel.name, channel.rate) == (f"E{rate}", rate)
        assert channel.values == pytest.approx(theirs, abs=1e-9)


def test_the_two_forms_of_a_trial_agree(data):
    from_csv, from_trial_file = (
        {
            (c.name, c.trial, c.condition, c.subject, c.rate): c.values.tolist()
            for c in read_series(data / "eeg" / name).channels
        }
        for name in ("kaggle/Data240.csv", "co2c0000337/co2c0000337.rd.021.gz")
    )
    assert from_csv == from_trial_file
