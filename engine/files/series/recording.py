"""Time series as they come from a file."""

from dataclasses import dataclass

from engine.base.arrays import Floats


@dataclass(frozen=True, eq=False)
class Channel:
    """One series. NaN stands for a missing value."""

    name: str
    values: Floats
    rate: float | None = None
    """Samples a second, if the file says."""
    trial: int | None = None
    condition: str = ""
    subject: str = ""


@dataclass(frozen=True, eq=False)
class Recording:
    """The series of a file, and what was understood of it."""

    channels: tuple[Channel, ...]
    format: str
    notes: tuple[str, ...] = ()
