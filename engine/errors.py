"""The errors that the engine raises on purpose."""


class InputError(ValueError):
    """A value or file that cannot be used. The message is one line and names the cause."""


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


def os_reason(error: OSError) -> str:
    """Why a system call failed, without the path that ``str(error)`` would add."""
    return (error.strerror or type(error).__name__).lower()
