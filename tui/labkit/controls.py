"""What a lab offers the user: keys, fields of the form and lines of menus."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import partial
from typing import Any, NamedTuple, Self

from engine.base.errors import InputError
from engine.base.parameters import Parameter, format_value

Action = Callable[[], object]

_MOST_VALUES_TRIED = 600


@dataclass(frozen=True)
class Key:
    """A key, or a pair of keys that share a line of the help."""

    actions: Mapping[str, Action]
    """What each key does, by the key's name."""
    meaning: str
    footer: str = ""
    """A word for the footer. A key without one is listed only in the help."""

    @classmethod
    def single(cls, name: str, meaning: str, action: Action, *, footer: str = "") -> Self:
        """One key."""
        return cls({name: action}, meaning, footer)

    @classmethod
    def pair(
        cls,
        names: tuple[str, str],
        meaning: str,
        move: Callable[[int], object],
        *,
        footer: str = "",
    ) -> Self:
        """Two keys: the first calls ``move(-1)`` and the second ``move(+1)``."""
        back, forward = names
        return cls({back: partial(move, -1), forward: partial(move, +1)}, meaning, footer)

    @property
    def keys(self) -> str:
        """The names, with a space between them."""
        return " ".join(self.actions)


class Field(NamedTuple):
    """A line of the form."""

    parameter: Parameter
    shown: str
    typed: str
    """The text that editing starts from."""
    tag: str = ""
    """Marks a parameter that is swept."""

    @property
    def name(self) -> str:
        return self.parameter.name

    @property
    def is_changed(self) -> bool:
        """Whether it is swept, or has another value than its default."""
        return bool(self.tag) or self.typed != format_value(self.parameter.default)


class Option(NamedTuple):
    """A line of a menu."""

    label: str
    note: str
    action: Action


def next_possible(
    parameter: Parameter, value: Any, direction: int, attempt: Callable[[Any], None]
) -> None:
    """Step a value until ``attempt`` accepts it, such as to a size that the modules divide.

    Raises the first refusal if no value is accepted.
    """
    start = value
    first_refusal = None
    for _ in range(_MOST_VALUES_TRIED):
        previous = value
        value = parameter.next_value(previous, direction)
        # A number stays at its bound, and a choice comes round again.
        if value in (previous, start):
            break
        try:
            attempt(value)
        except InputError as error:
            first_refusal = first_refusal or error
        else:
            return
    if first_refusal:
        raise first_refusal
