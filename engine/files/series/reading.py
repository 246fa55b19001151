"""From any file of time series to a `Recording`."""

from dataclasses import replace

import numpy as np

from engine.base.errors import InputError, quoted, quoted_list, unknown_name_error
from engine.files import arrays
from engine.files.content import Content, guarded
from engine.files.options import SeriesOptions, resolve
from engine.files.series import eeg
from engine.files.series.recording import Recording
from engine.files.series.tables import from_table
from engine.files.table import MAX_CELLS, Table
from engine.runtime.cancel import Stop


def read_series_file(file: str, options: SeriesOptions, stop: Stop = None) -> Recording:
    """Read a file, whose name may carry options."""
    return guarded(series_in, *resolve(file, options), stop)


def series_in(content: Content, options: SeriesOptions) -> Recording:
    """The series in an opened file."""
    recording = _recording(content, options)
    channels, notes = recording.channels, (*content.notes, *recording.notes)
    if dropped := [name.strip() for name in options.drop.split(",") if name.strip()]:
        names = [channel.name for channel in channels]
        for name in (name for name in dropped if name not in names):
            raise unknown_name_error(f"series of {content.name}", name, names)
        channels = tuple(channel for channel in channels if channel.name not in dropped)
        notes += (f"left out {quoted_list(dropped)}",)
    if not channels:
        raise InputError(f"{content.name} has no series to use")
    return replace(recording, channels=channels, notes=notes)


def _recording(content: Content, options: SeriesOptions) -> Recording:
    if content.format == "UCI EEG":
        return eeg.read_uci(content)
    if content.format == "EDF":
        return eeg.read_edf(content)
    if not content.has_arrays:
        table = content.table("time series")
        if eeg.is_long(table):
            return eeg.read_long(table)
        return from_table(table, options.time, f"{content.format} table")
    held = content.arrays()
    key, array = arrays.choose(
        held, options.variable, content.name,
        lambda a: np.count_nonzero(np.array(a.shape) > 1) == 2 and a.shape[0] != a.shape[1],
    )  # fmt: skip
    if np.prod(array.shape, dtype=float) > MAX_CELLS:
        raise InputError(f"{content.name} has more cells than the limit of {MAX_CELLS:,}")
    values = np.array(array if isinstance(array, np.ndarray) else array.toarray(), np.float64)
    notes = (f"variable {quoted(key)}",) * (len(held) > 1)
    table = Table(content.name, values.reshape(len(values), -1), notes=notes)
    by_row, by_column = (arrays.names_for(held, count) for count in table.numbers.shape)
    time = options.time
    if time == "auto" and bool(by_row) != bool(by_column):
        time = "columns" if by_row else "rows"
    return from_table(table, time, content.format, by_row if time == "columns" else by_column)
