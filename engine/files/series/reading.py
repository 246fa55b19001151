"""Reads time series from a file in any format."""

from dataclasses import replace

from engine.base.errors import InputError, quoted_list, unknown_name_error
from engine.files.content import Content, guarded
from engine.files.options import SeriesOptions, resolve
from engine.files.series import eeg, through_mne
from engine.files.series.edf import read_edf
from engine.files.series.first_sample import check_first_sample
from engine.files.series.from_arrays import from_arrays
from engine.files.series.openbci import read_openbci
from engine.files.series.recording import Recording, default_preview
from engine.files.series.tables import from_table
from engine.files.signatures import Format
from engine.runtime.cancel import Stop

_READERS = {
    Format.UCI_EEG: eeg.read_uci,
    Format.EDF: read_edf,
    Format.BRAINVISION: through_mne.read_brainvision,
    Format.FIF: through_mne.read_fif,
    Format.OPENBCI: read_openbci,
}


def read_series_file(file: str, options: SeriesOptions, stop: Stop = None) -> Recording:
    """Read the series in a file. Its name may carry options, as in ``scan.mat?time=columns``."""
    path, options = resolve(file, options)
    return guarded(series_in, path, options, stop)


def series_in(content: Content, options: SeriesOptions) -> Recording:
    """The series in an opened file, without those that the options drop."""
    recording = _whole_recording(content, options)
    recording = replace(recording, notes=(*content.notes, *recording.notes))
    dropped = [name.strip() for name in options.drop.split(",") if name.strip()]
    if dropped:
        recording = _without_series(recording, dropped, content.name)
    if not recording.channels:
        raise InputError(f"{content.name} has no series to use")
    return replace(recording, preview=recording.preview or default_preview(recording.channels))


def _whole_recording(content: Content, options: SeriesOptions) -> Recording:
    if content.format in _READERS:
        return _READERS[content.format](content)
    if content.has_arrays:
        arrays = content.arrays()
        # An EEGLAB data set is a MATLAB file, which only its variables give away.
        eeglab_fields = through_mne.eeglab_fields(arrays)
        if eeglab_fields and not options.variable:
            return through_mne.read_eeglab(replace(content, format=Format.EEGLAB), eeglab_fields)
        return from_arrays(content, arrays, options)
    table = content.table("time series")
    if eeg.is_long(table):
        return eeg.read_long(table)
    if options.header == "auto" and options.time != "columns":
        check_first_sample(table)
    return from_table(table, options.time, f"{content.format} table")


def _without_series(recording: Recording, dropped: list[str], file: str) -> Recording:
    names = [channel.name for channel in recording.channels]
    for name in dropped:
        if name not in names:
            raise unknown_name_error(f"series of {file}", name, names)
    kept = tuple(channel for channel in recording.channels if channel.name not in dropped)
    note = f"left out {quoted_list(dropped)}"
    return replace(recording, channels=kept, notes=(*recording.notes, note))
