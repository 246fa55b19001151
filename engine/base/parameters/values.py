"""The values of parameters, and how they are written as text."""

from dataclasses import dataclass, field
from typing import Any

_SHORTEST_RANGE = 4
"""Fewer values than this are easier to read as a list."""


@dataclass(frozen=True)
class Source:
    """The content of a file that is the value of a parameter, such as a file of patterns.

    Two sources are equal if their content is, wherever it was read from.
    """

    name: str = field(compare=False)
    digest: str
    """A hash of the content. It takes the file's place in seeds."""
    content: str = field(compare=False, repr=False)
    """The data as text, so that a stored run or a remote worker needs no file."""
    about: str = field(default="", compare=False, repr=False)
    """A sentence on how the file was read."""


def format_value(value: object) -> str:
    """A value as a user would type it. Reading it back gives the same value."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    if isinstance(value, Source):
        return value.name
    return str(value)


def format_values(values: tuple[Any, ...]) -> str:
    """Several values as a user would type them: ``start:stop:count`` if exact, or else a list."""
    are_numbers = all(type(value) in (int, float) for value in values)
    if are_numbers and len(values) >= _SHORTEST_RANGE and values[0] != values[-1]:
        start = values[0]
        stop = values[-1]
        if evenly_spaced(start, stop, len(values)) == list(values):
            return f"{format_value(start)}:{format_value(stop)}:{len(values)}"
    return ",".join(format_value(value) for value in values)


def plain_value(value: Any) -> Any:
    """A value that JSON and TOML can hold: a file is replaced by its name."""
    if isinstance(value, Source):
        return value.name
    return value


def evenly_spaced(start: float, stop: float, count: int) -> list[float]:
    """The values of the range ``start:stop:count``, which includes both ends."""
    exact = (start + (stop - start) * step / (count - 1) for step in range(count))
    # Rounding makes 0:1:11 hold the very 0.3 that a user would type, and so use the same seed.
    return [float(f"{value:.12g}") for value in exact]
