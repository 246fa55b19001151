"""The declaration of one parameter, and how its values are read and checked."""

from __future__ import annotations

import itertools
import math
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from numbers import Real
from typing import Any

from engine.base.errors import InputError, join_words, quoted
from engine.base.parameters.values import Source, evenly_spaced, format_value

MAX_VALUES = 1000
"""The most values that one swept parameter takes."""

_MAX_TEXT_ITEMS = 2**20
"""The longest Python sequence that is joined into the value of a text parameter."""

_YES_OR_NO = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


class ParameterKind(Enum):
    """What sort of value a parameter takes. It follows from the declaration."""

    NUMBER = auto()
    """From `low` to `high`. It must be an integer if the default is one."""
    YES_NO = auto()
    """The default is True or False."""
    CHOICE = auto()
    """One of the words in `choices`."""
    FILE = auto()
    """One of the words in `choices`, or else the name of a file that `load` reads."""
    TEXT = auto()
    """Free text: the default is a string, and there are no choices."""


@dataclass(frozen=True)
class AppliesWhen:
    """The condition under which a parameter has any effect."""

    words: str
    """Completes the sentence "This has an effect only when ..."."""
    holds: Callable[[Any], bool]
    """Tests the condition on the whole parameter set."""


@dataclass(frozen=True)
class Parameter:
    """Everything that is known about one parameter. `param` describes each field."""

    default: Any
    label: str = ""
    help: str = ""

    # For a number.
    low: float = -math.inf
    high: float = math.inf
    step: float | None = None

    # For a choice or a file.
    choices: tuple[str, ...] = ()
    load: Callable[[str], Source] | None = None

    # For text.
    tidy: Callable[[str], str] | None = None

    # For a number or text.
    zero: str = ""

    # Its part in sweeps and seeds.
    applies_when: AppliesWhen | None = None
    grid: tuple[Any, ...] = ()
    seeds: bool = True
    sweepable: bool = True

    # Its place in the form and in --help.
    group: str = ""
    advanced: bool = False
    words: str = ""

    name: str = ""
    """The name of its field in the parameter set."""

    @property
    def kind(self) -> ParameterKind:
        """What sort of value it takes."""
        if isinstance(self.default, bool):
            return ParameterKind.YES_NO
        if self.load:
            return ParameterKind.FILE
        if self.choices:
            return ParameterKind.CHOICE
        if isinstance(self.default, str):
            return ParameterKind.TEXT
        return ParameterKind.NUMBER

    @property
    def is_text(self) -> bool:
        """Whether the value is free text."""
        return self.kind is ParameterKind.TEXT

    @property
    def is_integer(self) -> bool:
        """Whether the value is a number that must be an integer."""
        return self.kind is ParameterKind.NUMBER and isinstance(self.default, int)

    @property
    def title(self) -> str:
        """Its name on the screen. The label stays the same for good, as it heads CSV columns."""
        return self.words or self.label

    @property
    def key(self) -> str:
        """The name as it is spelled in a flag."""
        return self.name.replace("_", "-")

    @property
    def options(self) -> tuple[Any, ...]:
        """The values to choose from. Numbers and text have none."""
        if self.kind is ParameterKind.YES_NO:
            return (False, True)
        return self.choices

    @property
    def allowed(self) -> str:
        """The valid values, in words."""
        match self.kind:
            case ParameterKind.NUMBER:
                return self._allowed_numbers()
            case ParameterKind.YES_NO:
                return "yes or no"
            case ParameterKind.CHOICE:
                return join_words(self.choices, "or")
            case ParameterKind.FILE:
                return join_words([*self.choices, "a file"], "or")
            case ParameterKind.TEXT:
                return "text"

    def display(self, value: object) -> str:
        """A value as the form and the help show it."""
        if self.zero and not value:
            return self.zero
        return format_value(value) or "none"

    def applies(self, params: object) -> bool:
        """Whether the parameter has an effect, given the whole set that it belongs to."""
        return self.applies_when is None or self.applies_when.holds(params)

    def convert(self, value: object) -> Any:
        """One checked value, from text or from a Python value. Raises `InputError`."""
        if isinstance(value, str | os.PathLike):
            value = str(value).strip()
        converted = self._converted_or_none(value)
        if converted is None:
            raise InputError(f"{self.key} must be {self.allowed}, not {quoted(value)}")
        return converted

    def parse(self, given: object) -> tuple[Any, ...]:
        """The checked values in ``4``, ``2,4,7``, ``start:stop:count`` or a Python sequence.

        A value that is given twice counts once. Raises `InputError`.
        """
        # Stopping early refuses an endless or huge sequence before it fills the memory.
        items = list(itertools.islice(self._split(given), MAX_VALUES + 1))
        if not items:
            raise InputError(f"{self.key} needs at least one value")
        if len(items) > MAX_VALUES:
            raise InputError(f"{self.key} takes at most {MAX_VALUES} values")
        values = tuple(dict.fromkeys(self.convert(item) for item in items))
        if len(values) > 1 and not self.sweepable:
            raise InputError(f"{self.key} takes one value; it cannot be swept")
        return values

    def next_value(self, value: Any, direction: int) -> Any:
        """The value one step up (+1) or down (-1). Numbers stop at a bound; choices wrap round."""
        if self.kind is ParameterKind.TEXT:
            raise InputError(f"{self.key} is text: press Enter to type it")
        if self.kind is ParameterKind.NUMBER:
            return self._next_number(value, direction)
        position = -1  # a file stands just before the first choice
        if value in self.options:
            position = self.options.index(value)
        return self.options[(position + direction) % len(self.options)]

    def _converted_or_none(self, value: object) -> object:
        match self.kind:
            case ParameterKind.NUMBER:
                return self._to_number(value)
            case ParameterKind.YES_NO:
                return _to_yes_or_no(value)
            case ParameterKind.CHOICE:
                return self._to_choice(value)
            case ParameterKind.FILE:
                return self._to_choice(value) or self._to_file(value)
            case ParameterKind.TEXT:
                return self._to_text(value)

    def _split(self, given: object) -> Iterable[object]:
        """The separate values in what was given, not yet checked."""
        if self.kind is ParameterKind.TEXT:
            return [given]
        if not isinstance(given, str):
            items = _items_of(given)
            if items is None:
                return [given]
            return items
        parts = given.split(",")
        if self.kind is ParameterKind.NUMBER:
            return itertools.chain.from_iterable(self._expand_range(part) for part in parts)
        if self.kind is ParameterKind.FILE and not set(parts) <= set(self.choices):
            return [given]  # a file name may contain commas
        return parts

    # Numbers

    def _allowed_numbers(self) -> str:
        noun = "an integer" if self.is_integer else "a number"
        allowed = f"{noun} from {format_value(self.low)} to {format_value(self.high)}"
        if self.zero:
            allowed += f", or {self.zero}"
        return allowed

    def _to_number(self, value: object) -> float | None:
        if isinstance(value, bool) or not isinstance(value, str | Real):
            return None
        if self.zero and value == self.zero:
            value = "0"
        try:
            number = float(value)
        except (ValueError, OverflowError):
            return None
        if not math.isfinite(number) or not self.low <= number <= self.high:
            return None
        if not self.is_integer:
            return number + 0.0  # turns -0.0 into 0.0, which would otherwise get another seed
        if number.is_integer():
            return int(number)
        return None

    def _next_number(self, value: float, direction: int) -> float:
        if self.step is not None:
            moved = value + direction * self.step
        elif value == 0:
            moved = direction  # doubling would never leave 0
        else:
            moved = value * 2.0**direction
        moved = min(max(moved, self.low), self.high)
        if self.is_integer:
            return round(moved)
        return round(float(moved), 10)  # so that 0.1 + 0.2 is 0.3

    def _expand_range(self, text: str) -> Iterable[object]:
        """The values of ``start:stop:count``. Text without a colon is a single value."""
        if ":" not in text:
            return [text]
        pieces = text.split(":")
        count = None
        if len(pieces) == 3:
            count = _to_count(pieces[2])
        if count is None:
            raise InputError(
                f"{self.key}: a range is start:stop:count with a count from 2 to {MAX_VALUES}, "
                f"not {quoted(text)}"
            )
        start = self.convert(pieces[0])
        stop = self.convert(pieces[1])
        values = evenly_spaced(start, stop, count)
        if self.is_integer and not all(value.is_integer() for value in values):
            raise InputError(
                f"{self.key}: {quoted(text)} means start:stop:count, and does not give integers; "
                f"for every integer, use {start}:{stop}:{abs(stop - start) + 1}"
            )
        return values

    # Choices, files and text

    def _to_choice(self, value: object) -> str | None:
        if isinstance(value, str) and value.lower() in self.choices:
            return value.lower()
        return None

    def _to_file(self, value: object) -> Source | None:
        if isinstance(value, Source):
            return value
        if self.load and isinstance(value, str) and value:
            return self.load(value)
        return None

    def _to_text(self, value: object) -> str | None:
        items = _items_of(value)
        if items is None:
            items = [value]
        words: list[str] = []
        for item in items:
            word = _to_word(item)
            if word is None or len(words) == _MAX_TEXT_ITEMS:
                return None
            words.append(word)
        text = ",".join(words)
        if text == self.zero:
            text = ""
        if self.tidy:
            return self.tidy(text)
        return text


def _items_of(value: object) -> Iterable[object] | None:
    """The items of a list, array or the like; None for what counts as a single value."""
    if isinstance(value, str | bytes | bytearray | Mapping) or not isinstance(value, Iterable):
        return None
    try:
        return iter(value)
    except TypeError:  # a numpy array without dimensions only claims to be iterable
        return None


def _to_word(value: object) -> str | None:
    """Text or a number as text; None for anything else."""
    if isinstance(value, bool) or not isinstance(value, str | Real):
        return None
    try:
        return str(value)
    except ValueError:  # Python refuses to write out an integer of thousands of digits
        return None


def _to_yes_or_no(value: object) -> bool | None:
    try:
        return _YES_OR_NO.get(str(value).lower())
    except ValueError:  # as in _to_word
        return None


def _to_count(text: str) -> int | None:
    """The count of a range, or None if the text is not a valid one."""
    try:
        count = int(text)
    except ValueError:
        return None
    if 2 <= count <= MAX_VALUES:
        return count
    return None
