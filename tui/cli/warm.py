"""``modtui warm``."""

from concurrent.futures import wait
from typing import Any

import click

from engine.api.compiling import all_compile_jobs
from engine.base.errors import RunError, pluralize
from engine.kernels.ahead import is_compiled, start_compiling
from engine.kernels.cache import cache_root, check_contents, kernel_folder, prune, remove_damaged
from tui.headless.help_page import GroupedCommand
from tui.headless.options import json_option, style_options
from tui.headless.output import Output

_POLL_SECONDS = 0.1
_OTHER_FOLDER = "Set NUMBA_CACHE_DIR to the full path of a folder of your own that has room"


@click.command(
    cls=GroupedCommand,
    examples="""
        # Before the first run on a new kind of CPU
        modtui warm
        # In a job script
        modtui warm --threads 2 --json
    """,
    common="--threads --json",
)
@click.option(
    "--threads",
    type=click.IntRange(min=1),
    metavar="N",
    help="The most processes that compile at once. The default is the allotted cores.",
)
@json_option
@style_options
def warm(**options: Any) -> None:
    """Compile the kernels of every lab for this kind of CPU, so that no later run has to.

    Run it in a job script or while building an image. It compiles only what is missing or
    damaged, and removes caches that have not been used for 30 days.
    """
    output = Output(options)
    jobs = all_compile_jobs()
    remove_damaged()
    missing = [job for job in jobs if not is_compiled(job)]
    folder = kernel_folder()
    if folder is None and missing:
        raise RunError(f"there is no writable folder for compiled kernels. {_OTHER_FOLDER}")

    futures = start_compiling(missing, options["threads"])
    with output.progress_meter() as meter:
        while unfinished := wait(futures, _POLL_SECONDS).not_done:
            meter.report("groups of kernels", len(futures) - len(unfinished), len(futures))
    for future in futures:
        if error := future.exception():
            raise RunError(f"compiling failed: {error}")
    root = cache_root()
    if not all(is_compiled(job) for job in jobs):
        raise RunError(f"the kernels could not be saved in {root}. {_OTHER_FOLDER}")
    if folder is not None:
        prune(folder)

    kernels = check_contents().intact
    output.document(kernels=kernels, already_compiled=not missing, folder=str(root))
    output.words(f"{pluralize(kernels, 'kernels')} are compiled for this CPU, in {root}.")
