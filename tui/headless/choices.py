"""What an option can take, for ``--help`` and for completion in the shell."""

from collections.abc import Callable, Iterable

import click

YES_OR_NO = "[yes|no]"
"""In the help, the value of a flag that may also stand alone."""


class Suggested(click.types.StringParamType):
    """Text with a known list of usual values.

    Unlike `click.Choice` it refuses nothing. The engine checks the value, and so the command
    line, the app and Python all give the same message.
    """

    def __init__(
        self, words: Iterable[str] | Callable[[], Iterable[str]], *, takes_list: bool = False
    ) -> None:
        """``words`` may be a function, if listing them needs slow imports."""
        self._words = words if callable(words) else tuple(words)
        self.takes_list = takes_list
        """Whether several words may be joined by commas."""

    @property
    def words(self) -> tuple[str, ...]:
        if callable(self._words):
            return tuple(self._words())
        return self._words


def choices_of(parameter: click.Parameter) -> tuple[str, ...]:
    """The words that an option or an argument takes. Numbers and free text have none."""
    if isinstance(parameter.type, Suggested):
        return parameter.type.words
    if isinstance(parameter.type, click.Choice):
        return tuple(map(str, parameter.type.choices))
    return ()
