"""Declare a parameter once; flags, forms, TOML keys, checks and docs read the declaration."""

from __future__ import annotations

import dataclasses
import math
import os
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from functools import cache
from numbers import Real
from typing import Any, Self, TypeVar

from engine.base.errors import InputError, quoted, unknown_choice_error

MAX_VALUES = 1000
"""The most values that one swept parameter takes."""

P = TypeVar("P", bound="Params")
_BOOLEANS = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


@dataclass(frozen=True)
class Source:
    """Data that is the value of a parameter, such as a file of patterns.

    Two sources are the same if their content is, wherever it was read from.
    """

    name: str = dataclasses.field(compare=False)
    digest: str
    content: str = dataclasses.field(compare=False, repr=False)
    """The data as text, so that a stored run or a remote worker needs no file."""
    about: str = dataclasses.field(default="", compare=False, repr=False)
    """What was understood of the file."""


@dataclass(frozen=True)
class AppliesWhen:
    """The condition under which a parameter has any effect."""

    words: str
    holds: Callable[[Any], bool]


@dataclass(frozen=True)
class Parameter:
    """Everything that is known about one parameter."""

    default: Any
    label: str
    help: str
    low: float = -math.inf
    high: float = math.inf
    step: float | None = None
    """The size of a nudge; None doubles and halves."""
    choices: tuple[str, ...] = ()
    load: Callable[[str], Source] | None = None
    """Reads a value that is none of the choices as a file."""
    tidy: Callable[[str], str] | None = None
    """Checks free text, which is the value if the default is text and there are no choices."""
    zero: str = ""
    """A word for the value 0, or for no text, where that has a meaning of its own."""
    applies_when: AppliesWhen | None = None
    grid: tuple[Any, ...] = ()
    """Values to sweep when the user gives none."""
    seeds: bool = True
    """False for a parameter that changes what is measured but not what happens."""
    sweepable: bool = True
    name: str = ""

    @property
    def key(self) -> str:
        """The name as it is spelled in a flag."""
        return self.name.replace("_", "-")

    @property
    def options(self) -> tuple[Any, ...]:
        """The values of a parameter that is not a number; empty for a number."""
        return (False, True) if isinstance(self.default, bool) else self.choices

    @property
    def is_text(self) -> bool:
        """Whether the value is free text."""
        return isinstance(self.default, str) and not self.choices

    def display(self, value: object) -> str:
        """A value as the form and the help show it."""
        return self.zero if self.zero and not value else format_value(value) or "none"

    @property
    def allowed(self) -> str:
        """The valid values, in words."""
        if self.is_text:
            return "text"
        if self.options:
            words = [format_value(option) for option in self.options] + ["a file"] * bool(self.load)
            return f"{', '.join(words[:-1])} or {words[-1]}"
        kind = "a whole number" if isinstance(self.default, int) else "a number"
        return f"{kind} from {format_value(self.low)} to {format_value(self.high)}" + (
            f", or {self.zero}" if self.zero else ""
        )

    def applies(self, params: Params) -> bool:
        """Whether the parameter has an effect, given the others."""
        return self.applies_when is None or self.applies_when.holds(params)

    def convert(self, value: object) -> Any:
        """One checked value of this parameter's type, from text or a Python value."""
        if isinstance(value, str | os.PathLike):
            value = str(value).strip()
        if isinstance(self.default, bool):
            converted: object = _BOOLEANS.get(str(value).lower())
        elif self.choices:
            converted = self._choice(value)
        elif self.is_text:
            converted = self._text(value)
        else:
            converted = self._number(0 if self.zero and value == self.zero else value)
        if converted is None:
            raise InputError(f"{self.key} must be {self.allowed}, not {quoted(value)}")
        return converted

    def parse(self, given: object) -> tuple[Any, ...]:
        """The values in ``4``, ``2,4,7``, ``start:stop:count`` or a Python sequence."""
        items: list[object]
        if self.is_text:
            items = [given]
        elif isinstance(given, str) and not self.load:
            items = [item for part in given.split(",") for item in self._expand(part)]
        elif isinstance(given, str) and set(given.split(",")) <= set(self.choices):
            items = list(given.split(","))
        elif isinstance(given, Iterable) and not isinstance(given, str | Mapping):
            items = list(given)
        else:
            items = [given]
        if not 1 <= len(items) <= MAX_VALUES:
            raise InputError(f"{self.key} takes 1 to {MAX_VALUES} values, not {len(items)}")
        values = tuple(dict.fromkeys(self.convert(item) for item in items))
        if len(values) > 1 and not self.sweepable:
            raise InputError(f"{self.key} takes one value; it cannot be swept")
        return values

    def next_value(self, value: Any, direction: int) -> Any:
        """The value one nudge up (+1) or down (-1); the same value at a bound."""
        if self.is_text:
            raise InputError(f"{self.key} is text; Enter types it")
        if self.options:
            at = self.options.index(value) if value in self.options else -1
            return self.options[(at + direction) % len(self.options)]
        if self.step is not None:
            moved = value + direction * self.step
        else:
            moved = value * 2.0**direction or direction
        moved = min(max(moved, self.low), self.high)
        return round(moved) if isinstance(self.default, int) else round(float(moved), 10)

    def _choice(self, value: object) -> object:
        if isinstance(value, str) and value.lower() in self.choices:
            return value.lower()
        if self.load and isinstance(value, Source):
            return value
        return self.load(value) if self.load and value and isinstance(value, str) else None

    def _text(self, value: object) -> str | None:
        if isinstance(value, Iterable) and not isinstance(value, str | Mapping):
            value = ",".join(map(str, value))
        if isinstance(value, bool) or not isinstance(value, str | Real):
            return None
        value = "" if value == self.zero else value
        return self.tidy(str(value)) if self.tidy else str(value)

    def _number(self, value: object) -> float | None:
        if isinstance(value, bool) or not isinstance(value, str | Real):
            return None
        try:
            number = float(value)
        except (ValueError, OverflowError):
            return None
        if not self.low <= number <= self.high:
            return None
        if isinstance(self.default, int):
            return int(number) if number.is_integer() else None
        return number + 0.0  # -0.0 would seed differently from 0.0

    def _expand(self, part: str) -> list[object]:
        if ":" not in part or self.options:
            return [part]
        pieces = [piece.strip() for piece in part.split(":")]
        count = int(pieces[2]) if len(pieces) == 3 and pieces[2][:9].isdecimal() else 0
        if not 2 <= count <= MAX_VALUES:
            raise InputError(
                f"{self.key}: a range is start:stop:count with a count from 2 to {MAX_VALUES}, "
                f"not {quoted(part)}"
            )
        start, stop = self.convert(pieces[0]), self.convert(pieces[1])
        # Rounding makes 0:1:11 hold the very 0.3 that a user would type, and so its seed.
        values = [float(f"{start + (stop - start) * i / (count - 1):.12g}") for i in range(count)]
        if isinstance(self.default, int) and not all(value.is_integer() for value in values):
            raise InputError(
                f"{self.key}: {quoted(part)} is start:stop:count and does not give whole numbers; "
                f"{start}:{stop}:{abs(stop - start) + 1} gives every one"
            )
        return list(values)


def param(default: Any, label: str, help: str, **details: Any) -> Any:
    """A dataclass field that carries its `Parameter`."""
    parameter = Parameter(default, label, help, **details)
    parameter = dataclasses.replace(parameter, sweepable=False) if parameter.is_text else parameter
    return dataclasses.field(default=default, metadata={"parameter": parameter})


def redeclared(params: type[Params], name: str, **changes: Any) -> Any:
    """The field of another parameter set, with some of its declaration changed."""
    parameter = dataclasses.replace(params.declarations()[name], **changes)
    return dataclasses.field(default=parameter.default, metadata={"parameter": parameter})


@dataclass(frozen=True)
class Params:
    """Base of the frozen parameter sets. An instance that exists is valid."""

    def __post_init__(self) -> None:
        for name, parameter in self.declarations().items():
            value = getattr(self, name)
            if value is not parameter.default:
                object.__setattr__(self, name, parameter.convert(value))
        self._check()

    def _check(self) -> None:
        """Raise `InputError` where values that are each valid do not go together."""

    @classmethod
    def declarations(cls) -> Mapping[str, Parameter]:
        """The declaration of each field, by name."""
        kind: Any = cls
        return _declarations(kind)

    @classmethod
    def of(cls, given: Mapping[str, object]) -> Self:
        """From values by name, as a user gives them."""
        for name in sorted(given.keys() - cls.declarations().keys()):
            raise unknown_choice_error("parameter", name, cls.declarations())
        return cls(**given)

    def part(self, kind: type[P]) -> P:
        """The values that another parameter set has too."""
        return kind(
            **{name: getattr(self, name) for name in kind.declarations() if hasattr(self, name)}
        )

    def replace(self, **changes: Any) -> Self:
        """A checked copy with some values changed."""
        return dataclasses.replace(self, **changes)

    def effective(self) -> dict[str, Any]:
        """The values that have an effect."""
        return {
            n: getattr(self, n)
            for n, parameter in self.declarations().items()
            if parameter.applies(self)
        }

    def changed(self) -> dict[str, Any]:
        """The values that have an effect and differ from their defaults."""
        declarations = self.declarations()
        return {
            n: value for n, value in self.effective().items() if value != declarations[n].default
        }


@cache
def _declarations(cls: type[Params]) -> dict[str, Parameter]:
    return {
        field.name: dataclasses.replace(field.metadata["parameter"], name=field.name)
        for field in dataclasses.fields(cls)
    }


def format_value(value: object) -> str:
    """A value as a user would type it. Reading it back gives the same value."""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return repr(float(value)).removesuffix(".0")
    return value.name if isinstance(value, Source) else str(value)


def plain_value(value: Any) -> Any:
    """A value for JSON or TOML: a file by its name."""
    return value.name if isinstance(value, Source) else value


def format_values(values: tuple[Any, ...]) -> str:
    """Several values as a user would type them, as a range where that is exact and shorter."""
    each = ",".join(format_value(value) for value in values)
    if len(values) < 4 or not all(type(value) in (int, float) for value in values):
        return each
    ranged = f"{format_value(values[0])}:{format_value(values[-1])}:{len(values)}"
    return ranged if Parameter(0.0, "", "").parse(ranged) == values else each
