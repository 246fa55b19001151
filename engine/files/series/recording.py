"""Time series as they come from a file."""

from dataclasses import dataclass

from engine.base.arrays import Floats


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
    """

    channels: tuple[Channel, ...]
    format: str
    notes: tuple[str, ...] = ()
