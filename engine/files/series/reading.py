"""Reads time series from a file in any format."""

from dataclasses import replace

from engine.base.errors import InputError, quoted_list, unknown_name_error
from engine.files.content import Content, guarded
from engine.files.numbers import is_text
from engine.files.options import SeriesOptions, resolve
from engine.files.series import eeg, long_table, through_mne
from engine.files.series.edf import read_edf
from engine.files.series.first_sample import check_first_sample, check_leading_samples
from engine.files.series.from_arrays import from_arrays
from engine.files.series.openbci import read_openbci
from engine.files.series.recording import Recording, default_preview
from engine.files.series.tables import from_table
from engine.files.signatures import Format
from engine.files.table import Table
from engine.files.unused_options import UNUSED_BY_SERIES, notes_on_unused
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
    dropped = [name.strip() for name in options.drop.split(",") if name.strip()]
    titles: list[str] = []
    if content.format in _READERS:
        recording = _READERS[content.format](content)
    elif content.has_arrays:
        recording = _series_in_arrays(content, options)
    else:
        table = content.table("time series")
        # A column of labels may be dropped too, and then does not divide the table.
        titles = [title for title in table.header or () if is_text(title)]
        ignored = [name for name in dropped if name in titles]
        recording = _series_in_table(table, options, f"{content.format} table", ignored)
    unused = notes_on_unused(options, UNUSED_BY_SERIES)
    recording = replace(recording, notes=(*content.notes, *unused, *recording.notes))
    if dropped:
        recording = _without_series(recording, dropped, titles, content.name)
    if not recording.channels:
        raise InputError(f"{content.name} has no series to use")
    return replace(recording, preview=recording.preview or default_preview(recording.channels))


def _series_in_arrays(content: Content, options: SeriesOptions) -> Recording:
    arrays = content.arrays()
    # An EEGLAB data set is a MATLAB file, which only its variables give away.
    eeglab_fields = through_mne.eeglab_fields(arrays)
    if eeglab_fields and not options.variable:
        return through_mne.read_eeglab(replace(content, format=Format.EEGLAB), eeglab_fields)
    return from_arrays(content, arrays, options)


def _series_in_table(
    table: Table, options: SeriesOptions, format: str, ignored: list[str]
) -> Recording:
    layout = None
    if options.time != "columns":
        layout = long_table.find_layout(table, ignored)
    if eeg.is_long(table) and (layout is None or eeg.knows_columns(table, layout.keys)):
        return eeg.read_long(table)
    if layout is not None:
        return long_table.read_long_table(table, layout)
    if options.header == "auto" and options.time != "columns":
        check_first_sample(table)
    recording = from_table(table, options.time, format, ignored=ignored)
    return check_leading_samples(recording, table, options.header)


def _without_series(
    recording: Recording, dropped: list[str], titles: list[str], file: str
) -> Recording:
    names = [channel.name for channel in recording.channels]
    for name in dropped:
        if name not in names and name not in titles:
            raise unknown_name_error(f"series of {file}", name, names)
    kept = tuple(channel for channel in recording.channels if channel.name not in dropped)
    note = f"left out {quoted_list(dropped)}"
    return replace(recording, channels=kept, notes=(*recording.notes, note))
