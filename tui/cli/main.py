"""The entry point: every failure becomes one line and an exit status."""

import gc
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

import click

from engine.base.errors import InputError, RunError
from engine.runtime.memory import out_of_memory_message
from tui.base.signals import Interrupted, raise_on_signals

_BLAS_THREAD_VARIABLES = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS")
_FAILED = 1
_BAD_INPUT = 2
_SIGNALLED = 128
"""A shell reports a program that a signal ended with this number plus the signal's."""
_OBJECTS_BETWEEN_COLLECTIONS = 5000
"""Imports make many objects that last. With Python's 700, it would search them again and again."""


def main() -> NoReturn:
    """Run the command line, and end the process."""
    # BLAS would start a thread for each core of the node, allotted or not.
    for name in _BLAS_THREAD_VARIABLES:
        os.environ.setdefault(name, "1")
    gc.set_threshold(_OBJECTS_BETWEEN_COLLECTIONS)
    # A user's name that the terminal's encoding lacks must not end the program. A stream that
    # was closed at the start is None.
    for stream in (sys.stdout, sys.stderr):
        with suppress(AttributeError):
            stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    raise_on_signals()
    status = run(sys.argv[1:])
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, AttributeError):
            stream.flush()
    # A normal exit would wait for a thread that is compiling, which cannot be stopped.
    os._exit(status)


def run(arguments: Sequence[str]) -> int:
    """Run a command in this process, and return its exit status."""
    try:
        # This is slow enough to be interrupted, so it is imported where that is handled.
        from tui.cli.root import modtui

        # Exports record the words of the command, which they find in the context's object.
        status = modtui.main(list(arguments), "modtui", standalone_mode=False, obj=arguments)
        sys.stdout.flush()
    except click.ClickException as error:
        return _fail(error.format_message(), _BAD_INPUT)
    except InputError as error:
        return _fail(str(error), _BAD_INPUT)
    except RunError as error:
        return _fail(str(error), _FAILED)
    except MemoryError:
        return _fail(out_of_memory_message(), _FAILED)
    except Interrupted as stop:
        name = signal.Signals(stop.number).name
        return _fail(f"stopped by {name}{stop.advice}", _SIGNALLED + stop.number)
    except (BrokenPipeError, SystemExit):
        # The reader has gone, as after "| head". click turns that error into SystemExit.
        return _SIGNALLED + signal.SIGPIPE
    except OSError as error:
        return _fail(error.strerror or str(error), _FAILED)
    return status or 0


def _fail(message: str, status: int) -> int:
    from tui.base.style import detect_style

    one_line = " ".join(message.splitlines())
    with suppress(OSError):
        print(f"modtui: {detect_style().text(one_line)}", file=sys.stderr)
    return status
