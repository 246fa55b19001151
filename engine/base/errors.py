"""The errors that the engine raises on purpose, and the wording that messages share."""

import difflib
import heapq
from collections.abc import Iterable, Sequence

_SUGGESTIONS = 3
_MAX_COMPARED_LENGTH = 100
_MAX_COMPARED_NAMES = 1000
"""Comparing text is slow, and a file may hold a million names, or very long ones."""


class InputError(ValueError):
    """A value or a file that cannot be used.

    The message is one line that names the cause. Commands print it and exit with status 2.
    """


class AmbiguousInput(InputError):
    """A file that can be read in several ways. Giving `option` one of the `choices` settles it."""

    def __init__(self, cause: str, option: str, choices: Sequence[str]) -> None:
        # With all its arguments passed on, the error can be pickled and leave a subprocess.
        super().__init__(cause, option, tuple(choices))
        self.cause = cause
        self.option = option
        self.choices = tuple(choices)

    def __str__(self) -> str:
        return f"{self.cause}; choose with --{self.option} {quoted_list(self.choices, 'or')}"


class RunError(RuntimeError):
    """The input was good, but the work failed: a full disk, say, or a lost Dask scheduler.

    The message is one line that names the cause. Commands print it and exit with status 1.
    """


class Cancelled(Exception):
    """Raised inside a computation whose stop flag was set."""


def quoted(text: object, limit: int = 60) -> str:
    """Quote a user's text for a message: on one line, and shortened in the middle if long."""
    try:
        shown = str(text)
    except ValueError:  # Python refuses to write out an integer of thousands of digits
        return "a number with too many digits"
    if len(shown) > limit:
        # The end gets more room than the start, since a path ends in the file's name.
        start = shown[: limit // 3]
        end = shown[-(2 * limit // 3) :]
        shown = f"{start}...{end}"
    return repr(shown)


def quoted_list(names: Sequence[object], last: str = "and", most: int = 6) -> str:
    """The first few of a user's names, quoted: 'a', 'b' and 12 more."""
    words = [quoted(name, limit=40) for name in names[:most]]
    if len(names) > most:
        words.append(f"{len(names) - most:,} more")
    return join_words(words, last)


def join_words(words: Sequence[str], last: str = "and") -> str:
    """Words as a list in a sentence: a, b and c."""
    if len(words) < 2:
        return "".join(words)
    return f"{', '.join(words[:-1])} {last} {words[-1]}"


def pluralize(count: int, noun: str) -> str:
    """A number with its noun, which is given in the plural: 1 thread, 5,120 starts."""
    if count == 1:
        noun = noun.removesuffix("s")
    return f"{count:,} {noun}"


def os_reason(error: OSError) -> str:
    """Why a system call failed, without the path that ``str(error)`` would add."""
    return (error.strerror or type(error).__name__).lower()


def unknown_choice_error(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that the program does not have, such as that of a preset."""
    names = list(known)
    close = difflib.get_close_matches(str(name)[:_MAX_COMPARED_LENGTH], names, n=1)
    if close:
        return InputError(f"unknown {kind} {quoted(name)}; did you mean {close[0]}?")
    return InputError(f"unknown {kind} {quoted(name)}; choose from {', '.join(names)}")


def unknown_name_error(kind: str, name: str, known: Sequence[str]) -> InputError:
    """The error for a name that is not in a user's file, with the nearest names that are."""
    wanted = name[:_MAX_COMPARED_LENGTH].lower()
    names_are_numbers = all(_is_number(other) for other in known[:_MAX_COMPARED_NAMES])
    if names_are_numbers and _is_number(wanted.removeprefix("-")):
        nearest = _nearest_numbers(int(wanted), known)
    else:
        nearest = _nearest_words(wanted, known)
    if nearest:
        return InputError(f"unknown {kind} {quoted(name)}; the nearest are {quoted_list(nearest)}")
    return InputError(f"unknown {kind} {quoted(name)}; there is none")


def _is_number(name: str) -> bool:
    return len(name) <= _MAX_COMPARED_LENGTH and name.isdecimal()


def _nearest_numbers(wanted: int, known: Sequence[str]) -> list[str]:
    numbers = filter(_is_number, known)
    return heapq.nsmallest(_SUGGESTIONS, numbers, key=lambda name: abs(int(name) - wanted))


def _nearest_words(wanted: str, known: Sequence[str]) -> list[str]:
    def similarity(name: str) -> float:
        return difflib.SequenceMatcher(None, wanted, name[:_MAX_COMPARED_LENGTH].lower()).ratio()

    # Not every name can be compared, so those with the right first letter get their chance.
    same_initial = [name for name in known if name[:1].lower() == wanted[:1]]
    candidates = [*same_initial[:_MAX_COMPARED_NAMES], *known[:_MAX_COMPARED_NAMES]]
    return heapq.nlargest(_SUGGESTIONS, dict.fromkeys(candidates), key=similarity)
