"""The entry point: every failure becomes one line and an exit status."""

import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress
from typing import NoReturn

import click

from engine.base.errors import InputError, RunError
from tui.base.signals import Interrupted, raise_on_signals

_BLAS = ("OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OMP_NUM_THREADS")


def main() -> NoReturn:
    """Run the command line and leave."""
    for name in _BLAS:  # BLAS would start a thread for each core of the node, allotted or not
        os.environ.setdefault(name, "1")
    for stream in (sys.stdout, sys.stderr):
        with suppress(AttributeError):
            stream.reconfigure(errors="backslashreplace")  # type: ignore[union-attr]
    raise_on_signals()
    status = run(sys.argv[1:])
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, AttributeError):
            stream.flush()
    os._exit(status)  # a thread that is compiling cannot be stopped, and is not waited for


def run(arguments: Sequence[str]) -> int:
    """Run a command; return its exit status."""
    try:
        from tui.cli.root import modtui

        # Exports record the words of the command, which they find in the context's object.
        status = modtui.main(list(arguments), "modtui", standalone_mode=False, obj=arguments)
        sys.stdout.flush()
    except click.ClickException as error:
        return _fail(error.format_message(), 2)
    except InputError as error:
        return _fail(str(error), 2)
    except RunError as error:
        return _fail(str(error), 1)
    except MemoryError:
        return _fail("out of memory; try a smaller size or fewer threads", 1)
    except Interrupted as stop:
        return _fail(
            f"stopped by {signal.Signals(stop.number).name}{stop.advice}", 128 + stop.number
        )
    except (BrokenPipeError, SystemExit):
        return 128 + signal.SIGPIPE
    except OSError as error:
        return _fail(error.strerror or str(error), 1)
    return status or 0


def _fail(message: str, status: int) -> int:
    from tui.base.style import detect_style

    with suppress(OSError):
        print(f"modtui: {detect_style().text(' '.join(message.splitlines()))}", file=sys.stderr)
    return status
