"""The errors that the engine raises on purpose, and the wording that messages share."""

from collections.abc import Sequence


class InputError(ValueError):
    """A value or file that cannot be used. The message is one line and names the cause."""


class Ambiguous(InputError):
    """A file that can be read in several ways. One of the choices for an option settles it."""

    def __init__(self, cause: str, option: str, choices: Sequence[str]) -> None:
        super().__init__(cause, option, tuple(choices))
        self.cause, self.option, self.choices = cause, option, tuple(choices)

    def __str__(self) -> str:
        return f"{self.cause}; choose with --{self.option} {listed(self.choices, 'or')}"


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


def listed(names: Sequence[object], last: str = "and", most: int = 6) -> str:
    """A few of a user's names, quoted."""
    words = [quoted(name, 40) for name in names[:most]]
    words += [f"{len(names) - most:,} more"] * (len(names) > most)
    return f"{', '.join(words[:-1])} {last} {words[-1]}" if len(words) > 1 else "".join(words)


def counted(count: int, noun: str) -> str:
    """A number with its noun: 1 thread, 5,120 starts."""
    return f"{count:,} {noun.removesuffix('s') if count == 1 else noun}"


def os_reason(error: OSError) -> str:
    """Why a system call failed, without the path that ``str(error)`` would add."""
    return (error.strerror or type(error).__name__).lower()
