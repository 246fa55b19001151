"""Reads BrainVision, EEGLAB and FIF recordings through MNE, which is an optional extra.

MNE reads only from the disk, and follows any path that a header gives. So it gets a copy of the
recording in a temporary folder, which holds nothing but files that were read within the limits.
"""

import re
import struct
import tempfile
from collections.abc import Callable, Iterator
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np

from engine.base.errors import InputError, pluralize, quoted, quoted_list
from engine.files.arrays import Arrays
from engine.files.companions import read_companion
from engine.files.content import Content
from engine.files.series.recording import Channel, Recording, check_samples
from engine.files.signatures import Format

_MAX_CHANNELS = 20_000
_MICROVOLTS_PER_VOLT = 1e6
_VOLTAGE_TYPES = ("eeg", "eog", "ecg", "emg", "seeg", "ecog", "dbs")
_BREAK = re.compile(r"boundary|New Segment", re.IGNORECASE)
_EEGLAB_FIELDS = ("data", "srate", "nbchan", "pnts", "trials")

_FIF_TAG = struct.Struct(">iiii")
"""A tag's kind, its type, the length of its data, and the position of the next tag."""
_FIF_BLOCK_START = 104
_FIF_FILE_REFERENCE = 115
_FIF_NEXT_FILE = 2
_FIF_EPOCHS_BLOCK = 373
_FIF_AVERAGES_BLOCK = 104


def read_brainvision(content: Content) -> Recording:
    """Read a .vhdr header, with the samples and the markers that it names."""
    header = content.text
    stem = content.origin.stem
    _check_channels(int(_setting(header, "NumberOfChannels") or 0), content.name)
    samples = _required_companion(content, [_setting(header, "DataFile"), f"{stem}.eeg"])
    markers = read_companion(content.origin, [_setting(header, "MarkerFile"), f"{stem}.vmrk"])
    header = _with_setting(header, "DataFile", "copy.eeg")
    header = _with_setting(header, "MarkerFile", "copy.vmrk")
    header = _with_setting(header, "Codepage", "UTF-8")
    files = {
        "copy.vhdr": header.encode(),
        "copy.eeg": samples,
        "copy.vmrk": markers or b"Brain Vision Data Exchange Marker File, Version 1.0\n",
    }

    def read(mne: Any, path: Path) -> Recording:
        raw = mne.io.read_raw_brainvision(path)
        segment_length = int(_setting(header, "SegmentDataPoints") or 0)
        if not 0 < segment_length < raw.n_times:
            return _continuous(raw, content)
        check_samples(raw.n_times * len(raw.ch_names), content.name)
        segments = raw.get_data().reshape(len(raw.ch_names), -1, segment_length)
        return _trials(raw.info, segments.swapaxes(0, 1), [""] * segments.shape[1], content)

    return _read_copy(files, read, content)


def _setting(header: str, key: str) -> str:
    line = re.search(rf"^[ \t]*{key}[ \t]*[=:](.*)", header, re.IGNORECASE | re.MULTILINE)
    return line[1].strip() if line else ""


def _with_setting(header: str, key: str, value: str) -> str:
    return re.sub(rf"(?im)^[ \t]*{key}[ \t]*[=:].*", f"{key}={value}", header)


def eeglab_fields(arrays: Arrays) -> Arrays | None:
    """The main fields of an EEGLAB data set, or None if the arrays are something else."""
    for prefix in ("", "EEG."):
        if all(prefix + field in arrays for field in _EEGLAB_FIELDS):
            return {field: arrays[prefix + field] for field in _EEGLAB_FIELDS}
    return None


def read_eeglab(content: Content, fields: Arrays) -> Recording:
    """Read a .set file, whose samples are in it or in an .fdt file beside it."""
    channels = int(fields["nbchan"])
    trials = int(fields["trials"])
    _check_channels(channels, content.name)
    samples = channels * int(fields["pnts"]) * trials
    check_samples(samples, content.name)
    files = {"copy.set": content.data}
    stated_name = fields["data"]
    if isinstance(stated_name, str):
        # MNE would follow such a path. Any other name leads it to copy.fdt, for want of a file.
        if "/" in stated_name or not stated_name.endswith(".fdt"):
            raise InputError(
                f"{content.name} keeps its samples in {quoted(stated_name)}, not in an .fdt file "
                "beside it; save it again in EEGLAB"
            )
        data = _required_companion(content, [stated_name, f"{content.origin.stem}.fdt"])
        if len(data) != samples * np.float32().nbytes:
            raise InputError(f"the .fdt file of {content.name} does not hold {samples:,} samples")
        files["copy.fdt"] = data

    def read(mne: Any, path: Path) -> Recording:
        if trials <= 1:
            return _continuous(mne.io.read_raw_eeglab(path), content)
        return _epochs(mne.read_epochs_eeglab(path), content)

    return _read_copy(files, read, content)


def read_fif(content: Content) -> Recording:
    """Read a continuous recording, epochs, or the averages of epochs."""
    blocks = set()
    for kind, value in _fif_tags(content):
        if kind == _FIF_BLOCK_START:
            blocks.add(value)
        elif kind == _FIF_FILE_REFERENCE and value == _FIF_NEXT_FILE:
            raise InputError(
                f"{content.name} continues in another FIF file; pick channels or crop it in MNE, "
                "and save it as one file"
            )

    def read(mne: Any, path: Path) -> Recording:
        if _FIF_EPOCHS_BLOCK in blocks:
            return _epochs(mne.read_epochs(path, proj=False, preload=False), content)
        if _FIF_AVERAGES_BLOCK in blocks:
            averages = mne.read_evokeds(path, proj=False)
            conditions = [average.comment or "" for average in averages]
            data = [average.data for average in averages]
            return _trials(averages[0].info, data, conditions, content)
        return _continuous(mne.io.read_raw_fif(path, allow_maxshield="yes"), content)

    return _read_copy({"copy.fif": content.data}, read, content)


def _fif_tags(content: Content) -> Iterator[tuple[int, int]]:
    """The kind and the first integer of each tag. MNE would follow a circle of tags for ever."""
    data = content.data
    position = 0
    while position + _FIF_TAG.size <= len(data):
        kind, _, length, next_position = _FIF_TAG.unpack_from(data, position)
        start = position + _FIF_TAG.size
        end = start + length
        if length < 0 or end > len(data) or 0 < next_position < end:
            raise InputError(f"{content.name} is a FIF file that is damaged or cut short")
        yield kind, int.from_bytes(data[start : start + 4], "big")
        if next_position < 0:
            return
        position = next_position or end


def _required_companion(content: Content, names: list[str]) -> bytes:
    data = read_companion(content.origin, names)
    if data is None:
        raise InputError(
            f"{content.name} is in {content.format} format and keeps its samples in "
            f"{quoted(names[0] or names[1])}; put that file beside it"
        )
    return data


def _check_channels(count: int, name: str) -> None:
    """MNE describes every channel that a header states, before it reads any sample."""
    if count > _MAX_CHANNELS:
        raise InputError(f"{name} has {count:,} channels; the limit is {_MAX_CHANNELS:,}")


def _read_copy(
    files: dict[str, bytes], read: Callable[[Any, Path], Recording], content: Content
) -> Recording:
    """Call ``read`` with the MNE module and the path of the first file."""
    if find_spec("mne") is None:
        advice = "install it with: pip install mne pymatreader"
        if content.format == Format.EEGLAB:
            advice += ", or read the bare samples with --variable"
        raise InputError(f"{content.name} is in {content.format} format, which needs MNE; {advice}")
    import mne

    with tempfile.TemporaryDirectory() as folder, mne.use_log_level("error"):
        for name, data in files.items():
            Path(folder, name).write_bytes(data)
        return read(mne, Path(folder, next(iter(files))))


def _continuous(raw: Any, content: Content) -> Recording:
    check_samples(raw.n_times * len(raw.ch_names), content.name)
    notes = _notes_on_channels(raw.info)
    marks = raw.annotations
    breaks = set()
    for onset, description in zip(marks.onset, marks.description, strict=True):
        if onset > raw.first_time and _BREAK.search(description):
            breaks.add(onset)
    if breaks:
        notes.append(f"it has {pluralize(len(breaks), 'breaks')}, across which it is joined")
    channels = _channels(raw.info, raw.get_data(), trial=None, condition="")
    return Recording(tuple(channels), content.format.value, tuple(notes))


def _epochs(epochs: Any, content: Content) -> Recording:
    samples = len(epochs.events) * len(epochs.ch_names) * len(epochs.times)
    check_samples(samples, content.name)
    condition_of = {code: condition for condition, code in epochs.event_id.items()}
    conditions = [condition_of.get(code, "") for code in epochs.events[:, 2]]
    return _trials(epochs.info, epochs.get_data(), conditions, content)


def _trials(info: Any, data: Any, conditions: list[str], content: Content) -> Recording:
    channels = []
    for number, (values, condition) in enumerate(zip(data, conditions, strict=True), start=1):
        channels += _channels(info, values, trial=number, condition=str(condition))
    notes = [f"{pluralize(len(conditions), 'epochs')}, each a trial", *_notes_on_channels(info)]
    return Recording(tuple(channels), content.format.value, tuple(notes))


def _channels(info: Any, data: Any, trial: int | None, condition: str) -> list[Channel]:
    channels = []
    for name, kind, values in zip(info.ch_names, info.get_channel_types(), data, strict=True):
        if kind == "stim":
            continue
        scale = _MICROVOLTS_PER_VOLT if kind in _VOLTAGE_TYPES else 1.0
        channel = Channel(
            name=str(name),
            values=np.asarray(values, np.float64) * scale,
            rate=float(info["sfreq"]),
            trial=trial,
            condition=condition,
        )
        channels.append(channel)
    return channels


def _notes_on_channels(info: Any) -> list[str]:
    kinds = dict(zip(info.ch_names, info.get_channel_types(), strict=True))
    notes = []
    if set(kinds.values()) & set(_VOLTAGE_TYPES):
        notes.append("voltages are in microvolts")
    triggers = [name for name, kind in kinds.items() if kind == "stim"]
    if triggers:
        notes.append(f"not a series: trigger channel {quoted_list(triggers)}")
    if info["bads"]:
        notes.append(f"marked as bad, but kept: {quoted_list(info['bads'])}; see --drop")
    return notes
