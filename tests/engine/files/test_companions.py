"""Recordings that come as several files, and need MNE."""

import shutil
import struct
import zipfile
from pathlib import Path

import mne
import numpy as np
import pytest

from engine import InputError, read_series
from engine.files.content import open_content
from engine.files.options import SeriesOptions, find_files
from engine.files.series import through_mne
from engine.files.series.reading import series_in
from tests.support import SAMPLES

HEADER = Path("scan/brainvision_a.vhdr")


@pytest.fixture(autouse=True)
def _recordings():
    Path("scan").mkdir()
    for pattern in ("brainvision_a.*", "eeglab_fdt_a.*"):
        for path in (SAMPLES / "inputs").glob(pattern):
            shutil.copyfile(path, Path("scan", path.name))


def edit_header(old, new):
    HEADER.write_text(HEADER.read_text().replace(old, new))


def test_a_folder_counts_each_recording_once():
    assert find_files(["scan"]) == (str(HEADER), "scan/eeglab_fdt_a.set")
    with pytest.raises(InputError, match=r"open its header, '.*\.vhdr'"):
        read_series("scan/brainvision_a.eeg")


def test_companions_are_found_in_a_zip():
    with zipfile.ZipFile("a.zip", "w") as archive:
        for path in Path("scan").glob("brainvision*"):
            archive.write(path)
    expected = np.fromfile("scan/brainvision_a.eeg", "<f4")[::3] * 0.1
    shutil.rmtree("scan")
    assert read_series("a.zip").channels[0].values == pytest.approx(expected, rel=1e-6)


def test_a_header_leads_only_to_its_own_folder():
    Path("scan/brainvision_a.eeg").rename("outside.eeg")
    edit_header("DataFile=brainvision_a.eeg", "DataFile=../outside.eeg")
    with pytest.raises(InputError, match="put that file beside it"):
        read_series(HEADER)


def test_the_limits_hold_for_companions():
    with open("scan/brainvision_a.eeg", "wb") as file:
        file.truncate(2**30)  # a hole, which takes no room on the disk
    with pytest.raises(InputError, match="512 MiB"):
        read_series(HEADER)
    edit_header("NumberOfChannels=3", "NumberOfChannels=3000000000")
    with pytest.raises(InputError, match="channels; the limit"):
        read_series(HEADER)


def test_samples_that_are_cut_short_or_missing_are_refused():
    samples = Path("scan/eeglab_fdt_a.fdt")
    samples.write_bytes(samples.read_bytes()[:-12])
    with pytest.raises(InputError, match="does not hold 768 samples"):
        read_series("scan/eeglab_fdt_a.set")
    samples.unlink()
    with pytest.raises(InputError, match=r"eeglab_fdt_a\.fdt'; put"):
        read_series("scan/eeglab_fdt_a.set")


def test_the_segments_of_brainvision_are_trials():
    edit_header("NumberOfChannels=3", "NumberOfChannels=3\nSegmentDataPoints=128")
    expected = np.fromfile("scan/brainvision_a.eeg", "<f4")[::3] * 0.1
    trials = [channel.values for channel in read_series(HEADER).channels if channel.name == "Fz"]
    assert np.array(trials) == pytest.approx(expected.reshape(2, 128), rel=1e-6)


def test_a_fif_file_sets_its_triggers_aside_and_cannot_loop():
    info = mne.create_info(["Cz", "STI"], 100, ["eeg", "stim"])
    mne.io.RawArray(np.ones((2, 50)), info).save("a_raw.fif")
    recording = read_series("a_raw.fif")
    assert [channel.name for channel in recording.channels] == ["Cz"]
    assert "not a series: trigger channel 'STI'" in recording.notes

    data = bytearray(Path("a_raw.fif").read_bytes())
    second_tag = 36
    struct.pack_into(">i", data, second_tag + 12, second_tag)
    Path("a_raw.fif").write_bytes(data)
    with pytest.raises(InputError, match="damaged"):
        read_series("a_raw.fif")


def test_without_mne_the_message_says_how_to_install_it(monkeypatch):
    monkeypatch.setattr(through_mne, "find_spec", lambda _name: None)
    options = SeriesOptions()
    with pytest.raises(InputError, match=r"BrainVision.*pip install mne"):
        series_in(open_content(str(HEADER), options), options)
