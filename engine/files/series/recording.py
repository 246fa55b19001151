"""Time series as they come from a file."""

from dataclasses import dataclass

from engine.base.arrays import Floats
from engine.files.preview import PREVIEW_COLUMNS, PREVIEW_ROWS, Preview, make_preview


@dataclass(frozen=True, eq=False)
class Channel:
    """One time series.

    Attributes:
        name: The name of the channel or region. Without one, it is its number from 1.
        values: The samples. NaN stands for a missing value.
        rate: Samples per second, or None if the file does not say.
        trial: The number of the trial or epoch, or None if the file has none.
        condition: The experimental condition of that trial, if the file names one.
        subject: The subject, if the file names one.
    """

    name: str
    values: Floats
    rate: float | None = None
    trial: int | None = None
    condition: str = ""
    subject: str = ""


@dataclass(frozen=True, eq=False)
class Recording:
    """The time series of a file, and what was understood of that file.

    Attributes:
        channels: A `Channel` for each series. In a file with trials, each trial has its own.
        format: The file's format and layout, such as "text table".
        notes: What was assumed, skipped or not used, a phrase for each.
        preview: The first samples of the first series, as they were understood.
    """

    channels: tuple[Channel, ...]
    format: str
    notes: tuple[str, ...] = ()
    preview: Preview | None = None


def default_preview(channels: tuple[Channel, ...]) -> Preview:
    """The first samples of the first series, with a column for each series."""
    shown = channels[: PREVIEW_COLUMNS - 1]
    longest = max(len(channel.values) for channel in shown)
    rows = []
    for sample in range(min(longest, PREVIEW_ROWS)):
        row: list[object] = [sample + 1]
        for channel in shown:
            row.append(float(channel.values[sample]) if sample < len(channel.values) else "")
        rows.append(row)
    return make_preview(["sample", *(channel.name for channel in shown)], rows)
