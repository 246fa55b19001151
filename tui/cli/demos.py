"""``modtui record`` and ``modtui tour``."""

import sys
from typing import Any

import click

from engine.base.errors import quoted
from engine.files.writing import check_writable, write_text
from tui.base.style import detect_style
from tui.headless.options import screen_options
from tui.recording.script import read_script


@click.command()
@click.argument("script")
@click.option("--out", required=True, metavar="FILE.cast", help="The asciicast v2 file to write.")
@click.option("--force", is_flag=True, help="Replace that file if it exists.")
def record(script: str, out: str, force: bool) -> None:
    """Record SCRIPT with no terminal, on a virtual clock: every run gives the same frames.

    SCRIPT is a file, or the word tour. It has one instruction a line:

    \b
      size 100x30            fps 12        ascii        theme light
      lab recall             preset NAME   view NAME    open FILE
      set r 0.02             press v down enter         type TEXT
      wait 2.5               wait converged             wait done
      caption Any words      caption
    """
    from tui.recording.tour import tour_script  # loads the app, which --help does not need

    steps = tour_script() if script == "tour" else read_script(script)
    check_writable(out, replace=force)
    from tui.recording.recorder import record as play

    cast, seconds = play(steps)
    write_text(out, cast, replace=force)
    print(
        f"modtui: recorded {seconds:.1f} s to {detect_style().text(quoted(out))}", file=sys.stderr
    )


@click.command()
@screen_options
def tour(**options: Any) -> int:
    """A guided tour of the app.

    Space pauses it, the left and right keys go to the previous and the next stop, and q leaves.
    Any other key hands the app over to you.
    """
    from tui.cli.opening import open_tour

    return open_tour(options)
