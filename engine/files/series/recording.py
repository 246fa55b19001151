"""Time series as they come from a file."""

from dataclasses import dataclass

from engine.base.arrays import Floats
from engine.base.errors import InputError
from engine.files.cost import require_for_reading
from engine.files.preview import PREVIEW_COLUMNS, PREVIEW_ROWS, Preview, make_preview
from engine.files.table import MAX_CELLS

MAX_SAMPLES = 2 * MAX_CELLS
_BYTES_PER_SAMPLE = 28
"""A reader makes a few copies of the samples, and the parent process gets another."""
"""The most samples of a recording in a binary EEG format, over all its channels."""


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


def check_samples(count: int, name: str) -> None:
    """Refuse more samples than the limit, or than fit in memory."""
    if count > MAX_SAMPLES:
        raise InputError(f"{name} has more samples than the limit of {MAX_SAMPLES:,}")
    require_for_reading(_BYTES_PER_SAMPLE * count, name)


def by_trial(recording: Recording) -> dict[str, list[Channel]]:
    """The series that were recorded together, under names such as "s1 trial 3".

    A recording of one subject and one trial has the single name "".
    """
    trials: dict[tuple[str, int | None, str], list[Channel]] = {}
    for channel in recording.channels:
        trials.setdefault((channel.subject, channel.trial, channel.condition), []).append(channel)
    if len(trials) == 1:
        return {"": list(recording.channels)}
    one_trial_each = len({subject for subject, _, _ in trials}) == len(trials)
    named = {}
    for (subject, trial, condition), channels in trials.items():
        words = [subject]
        if not one_trial_each:
            words += ["" if trial is None else f"trial {trial}", condition]
        named[" ".join(word for word in words if word)] = channels
    return named


def default_preview(channels: tuple[Channel, ...]) -> Preview:
    """The first samples of the first series, with a column for each series."""
    first = channels[0]
    together = [
        channel
        for channel in channels
        if (channel.subject, channel.trial) == (first.subject, first.trial)
    ]
    shown = together[: PREVIEW_COLUMNS - 1]
    longest = max(len(channel.values) for channel in shown)
    rows = []
    for sample in range(min(longest, PREVIEW_ROWS)):
        row: list[object] = [sample + 1]
        for channel in shown:
            row.append(float(channel.values[sample]) if sample < len(channel.values) else "")
        rows.append(row)
    return make_preview(["sample", *(channel.name for channel in shown)], rows)
