"""The errors that the engine raises on purpose, and the wording that messages share."""

import difflib
import heapq
from collections.abc import Iterable, Sequence


class InputError(ValueError):
    """A value or file that cannot be used. The message is one line and names the cause."""


class AmbiguousInput(InputError):
    """A file that can be read in several ways. One of the choices for an option settles it."""

    def __init__(self, cause: str, option: str, choices: Sequence[str]) -> None:
        super().__init__(cause, option, tuple(choices))
        self.cause, self.option, self.choices = cause, option, tuple(choices)

    def __str__(self) -> str:
        return f"{self.cause}; choose with --{self.option} {quoted_list(self.choices, 'or')}"


class RunError(RuntimeError):
    """Good input, but the machine let the work down: a full disk, a lost scheduler."""


class Cancelled(Exception):
    """Raised inside a computation whose stop flag was set."""


def quoted(text: object, limit: int = 60) -> str:
    """Quote a user's text for a message: on one line, and shortened in the middle if long."""
    shown = str(text)
    if len(shown) > limit:
        shown = f"{shown[: limit // 3]}...{shown[-(2 * limit // 3) :]}"
    return repr(shown)


def quoted_list(names: Sequence[object], last: str = "and", most: int = 6) -> str:
    """A few of a user's names, quoted."""
    words = [quoted(name, 40) for name in names[:most]]
    words += [f"{len(names) - most:,} more"] * (len(names) > most)
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def pluralize(count: int, noun: str) -> str:
    """A number with its noun: 1 thread, 5,120 starts."""
    return f"{count:,} {noun.removesuffix('s') if count == 1 else noun}"


def os_reason(error: OSError) -> str:
    """Why a system call failed, without the path that ``str(error)`` would add."""
    return (error.strerror or type(error).__name__).lower()


def unknown_choice_error(kind: str, name: object, known: Iterable[str]) -> InputError:
    """The error for a name that does not exist, with the nearest one that does."""
    names = list(known)
    close = difflib.get_close_matches(str(name)[:100], names, n=1)
    hint = f"did you mean {close[0]}?" if close else f"choose from {', '.join(names)}"
    return InputError(f"unknown {kind} {quoted(name)}; {hint}")


def unknown_name_error(kind: str, name: str, known: Sequence[str]) -> InputError:
    """The error for a name that is not in a user's file, with the nearest names that are."""
    wanted = name[:100].lower()
    if wanted.lstrip("-").isdecimal() and all(held[:99].isdecimal() for held in known[:100]):
        numbers = (held for held in known if held.isdecimal() and len(held) < 99)
        nearest = heapq.nsmallest(3, numbers, key=lambda held: abs(int(held) - int(wanted)))
    else:
        alike = [held for held in known if held[:1].lower() == wanted[:1]][:1000]
        nearest = heapq.nlargest(
            3,
            dict.fromkeys([*alike, *known[:1000]]),
            key=lambda held: difflib.SequenceMatcher(None, wanted, held[:100].lower()).ratio(),
        )
    hint = f"the nearest are {quoted_list(nearest)}" if nearest else "there is none"
    return InputError(f"unknown {kind} {quoted(name)}; {hint}")
