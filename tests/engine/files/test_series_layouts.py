"""Tables of series whose structure shows their recordings, their time axis and their samples."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from engine import InputError, read_series
from engine.base.errors import AmbiguousInput
from engine.files.series.recording import by_trial
from engine.modules.params import InputParams
from engine.modules.subjects import read_subjects

NAMES = ["PCC", "mPFC", "V1", "M1"]
SCANS = np.random.default_rng(1).normal(size=(3, 20, 4)).round(4)
JOINED = SCANS.reshape(1, 60, 4)
STACKED = pd.DataFrame(JOINED[0], columns=NAMES)
ONE = STACKED[:20]
WITHIN = np.tile(np.arange(20), 3)


def read(frame, *, index=False, header=True, **options):
    pd.DataFrame(frame).to_csv("s.csv", index=index, header=header)
    return read_series("s.csv", **options)


def trials(recording):
    """The values by trial, time and series."""
    parts = by_trial(recording).values()
    return [np.transpose([channel.values for channel in part]).tolist() for part in parts]


def blocks(*labels):
    return np.repeat(labels, 60 // len(labels))


def has_note(recording, words):
    return any(words in note for note in recording.notes)


STACKS = {
    "ID": STACKED.assign(ID=blocks("s1", "s2", "s3")),
    "ID first": STACKED.set_index(pd.Index(blocks("a", "b", "c"), name="ID")).reset_index(),
    "a slip": STACKED.assign(ID=["S1.", *blocks("s1", "s2", "s3")[1:]]),
    "integer ID": STACKED.assign(ID=blocks(104, 101, 230)),
    "integer scan": STACKED.assign(scan=blocks(1, 2, 3)),
    "scan and time": STACKED.assign(scan=blocks(1, 2, 3), time=WITHIN / 2),
    "condition": STACKED.assign(condition=blocks("rest", "task", "movie")),
    "any title": STACKED.assign(Proband=blocks("ann", "bob", "cy")),
    "scans of subjects": STACKED.assign(scan=blocks("a", "b", "a"), ID=blocks("x", "x", "y")),
    "runs of subjects": STACKED.assign(run=blocks(1, 2, 1), ID=blocks("x", "x", "y")),
    "epochs of runs": STACKED.assign(run=blocks(1, 1, 2), epoch=blocks(1, 2, 1)),
    "pauses": STACKED.assign(ID=blocks("a", "b", "c"), time=WITHIN + blocks(0, 900, 5000)),
    "volumes": STACKED.assign(volume=WITHIN + 1),
    "old index": STACKED.assign(index=WITHIN),
    "interleaved": STACKED.assign(ID=blocks("a", "b", "c"), t=WITHIN).sort_values(["t", "ID"]),
}


@pytest.mark.parametrize("form", STACKS)
def test_stacked_recordings_are_trials(form):
    assert trials(read(STACKS[form])) == SCANS.tolist()


def test_an_index_or_unnamed_time_that_starts_again_divides_the_rows():
    frames = [pd.DataFrame(scan, columns=NAMES) for scan in SCANS]
    assert trials(read(pd.concat(frames), index=True)) == SCANS.tolist()
    assert trials(read(pd.concat(frames, keys=list("abc")), index=True)) == SCANS.tolist()
    assert trials(read(np.c_[WITHIN * 0.72, JOINED[0]], header=False)) == SCANS.tolist()


CONTINUOUS = {
    "time runs on": STACKED.assign(condition=blocks("a", "b", "c"), time=np.arange(60) * 2),
    "dates run on": STACKED.assign(
        condition=blocks("a", "b"), day=pd.date_range("2020", periods=60)
    ),
    "labels recur": STACKED.assign(condition=blocks("rest", "task", "rest")),
    "a marker": STACKED.assign(event=blocks("", "", "stimulus", "stimulus")),
    "a counter wraps": STACKED.assign(sample=np.arange(60) % 16),
}


@pytest.mark.parametrize("form", CONTINUOUS)
def test_stretches_of_one_recording_stay_together(form):
    assert trials(read(CONTINUOUS[form])) == JOINED.tolist()


def test_smooth_series_show_whether_a_label_begins_a_new_recording():
    waves = pd.DataFrame(np.sin(np.arange(60)[:, None] / 9 + np.arange(4)), columns=NAMES)
    phases = blocks("before", "after")
    assert len(trials(read(waves.assign(phase=phases)))) == 1
    waves[30:] *= -1
    assert len(trials(read(waves.assign(phase=phases)))) == 2


def test_dropping_the_labels_joins_the_recordings():
    assert has_note(read(STACKS["ID"]), "--drop 'ID' joins them")
    assert trials(read(STACKS["ID"], drop="ID")) == JOINED.tolist()


def melted(label, value, time="time"):
    return ONE.reset_index(names=time).melt(time, var_name=label, value_name=value)


LONG = melted("roi", "bold")
LONG_FORMS = {
    "by region": LONG,
    "by time": LONG.sort_values("time", kind="stable"),
    "backwards": LONG.sort_values("time", kind="stable", ascending=False),
    "unknown titles": melted("Ort", "Wert", "Zeit"),
    "numbered regions": LONG.assign(roi=np.repeat([11, 12, 17, 53], 20)),
    "a slip": LONG.assign(roi=["pcc", *LONG.roi[1:]]),
    "no time": LONG[["roi", "bold"]],
    "descriptions": LONG.assign(side=np.repeat(["L", "R"], 40), x=np.repeat([0.5, 2, 3, 9], 20)),
    "events": LONG.assign(condition=np.tile(np.repeat(["on", "off"], 5), 8)),
}


@pytest.mark.parametrize("form", LONG_FORMS)
def test_a_long_table_has_a_series_for_each_label(form):
    assert trials(read(LONG_FORMS[form])) == SCANS[:1].tolist()


def test_a_long_table_keeps_its_subjects_apart_and_is_no_list_of_links():
    group = STACKED.assign(time=WITHIN, ID=blocks("a", "b", "c"))
    assert trials(read(group.melt(["ID", "time"], var_name="channel"))) == SCANS.tolist()
    LONG.to_csv("s.csv", index=False)
    [subject] = read_subjects("s.csv", InputParams())
    assert subject.series.tolist() == SCANS[0].T.tolist()


def test_a_long_table_loses_no_time_point_and_no_column_of_values():
    assert np.isnan(read(LONG.drop(index=3)).channels[0].values[3])
    two_values = melted("roi", "raw").assign(clean=lambda frame: frame.raw / 2)
    with pytest.raises(InputError, match=r"'raw' and 'clean'.*--drop"):
        read(two_values)
    assert trials(read(two_values, drop="clean")) == SCANS[:1].tolist()


WIDE = pd.DataFrame(SCANS[0].T, index=range(1, 5))


@pytest.mark.parametrize(
    "text",
    [
        WIDE.reset_index(drop=True).to_csv(),
        WIDE.rename(columns=lambda column: f"V{column + 1}").to_csv(),
        WIDE.set_axis(np.arange(1.0, 5)).to_csv(header=False, float_format="%e"),
    ],
    ids=["pandas", "R", "AFNI"],
)
def test_automatic_numbers_do_not_show_the_time_axis(text):
    Path("s.csv").write_text(text)
    with pytest.raises(AmbiguousInput, match="--time"):
        read_series("s.csv")
    recording = read_series("s.csv", time="columns")
    assert trials(recording) == SCANS[:1].tolist()
    assert all(channel.name.isdecimal() for channel in recording.channels)


def test_gradual_change_or_a_title_shows_the_time_axis_of_numbered_rows():
    walks = np.random.default_rng(1).normal(size=(40, 50)).cumsum(axis=0).round(3)
    assert trials(read(walks, index=True)) == [walks.tolist()]
    with pytest.raises(AmbiguousInput, match="--time"):
        read(walks.T, index=True)
    assert trials(read(WIDE.rename_axis("ROI"), index=True)) == SCANS[:1].tolist()


@pytest.mark.parametrize("rate", [256, 300, 2048])
def test_rounded_times_are_no_series(rate):
    table = np.c_[(np.arange(60) / rate).round(3), JOINED[0]]
    assert trials(read(table.T, header=False, time="columns")) == JOINED.tolist()
    assert trials(read(table, header=False)) == JOINED.tolist()


def test_a_series_that_only_rises_is_kept_with_a_note():
    recording = read(STACKED.assign(total=np.arange(60) ** 2))
    assert len(recording.channels) == 5
    assert has_note(recording, "rises like time: 'total'")


COORDINATES = "31 40 22 57\n18 18 44 20\n25 26 27 25\n"


def below_coordinates(values, **options):
    rows = pd.DataFrame(values).to_csv(sep=" ", header=False, index=False)
    Path("s.txt").write_text(COORDINATES + rows)
    return read_series("s.txt", **options)


def test_coordinates_above_the_samples_are_set_aside():
    values = SCANS[0] + 9000
    assert trials(below_coordinates(values)) == [values.tolist()]
    assert len(trials(below_coordinates(values, header="no"))[0]) == 23


def test_coordinates_above_integers_are_asked_about():
    values = (20 * SCANS[0] + 9000).astype(int)
    with pytest.raises(AmbiguousInput, match="--header"):
        below_coordinates(values)
    assert trials(below_coordinates(values, header="yes")) == [values.tolist()]


def test_first_volumes_that_are_too_bright_are_kept_with_a_note():
    bright = STACKED.copy()
    bright[:2] += 500
    recording = read(bright)
    assert trials(recording) == [bright.to_numpy().tolist()]
    assert has_note(recording, "kept the first 2 values")


def test_empty_time_points_are_named():
    scrubbed = ONE.copy()
    scrubbed.iloc[[5, 6, 11]] = np.nan
    scrubbed.to_csv("s.tsv", sep="\t", na_rep="n/a", index=False)
    with pytest.raises(InputError, match=r"time points 6, 7 and 12 .* delete those"):
        read_subjects("s.tsv", InputParams())
    assert has_note(read(scrubbed), "joined across 2 breaks")
    ONE.assign(V1=np.nan).to_csv("s.tsv", sep="\t", na_rep="n/a", index=False)
    with pytest.raises(InputError, match=r"region 'V1'.*--drop"):
        read_subjects("s.tsv", InputParams())
