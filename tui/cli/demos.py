"""``modtui record`` and ``modtui tour``."""

import sys
from typing import Any

import click

from engine.base.errors import quoted
from tui.base.endings import ending_of
from tui.base.style import detect_style
from tui.headless.choices import Suggested
from tui.headless.help_page import GroupedCommand
from tui.headless.options import screen_options


@click.command(
    cls=GroupedCommand,
    examples="""
        # A GIF of a script
        modtui record demo.txt --out demo.gif
        # A GIF of what R recorded
        modtui record modtui.cast --out modtui.gif
    """,
    common="--out --font-size --force",
)
@click.argument("script", type=Suggested(["tour"]), metavar="SCRIPT|CAST")
@click.option(
    "--out",
    required=True,
    metavar="FILE",
    help="What to write: an animated .gif, a .png of the last frame, or a .cast for asciinema.",
)
@click.option("--force", is_flag=True, help="Replace that file if it exists.")
@click.option(
    "--font-size",
    type=click.IntRange(8, 64),
    default=16,
    metavar="PIXELS",
    help="The size of the text in a GIF or PNG.",
)
def record(script: str, out: str, force: bool, font_size: int) -> None:
    """Record a demo with no terminal, or draw a cast that the key R recorded in the app.

    SCRIPT is a file, or the word tour. It plays on a virtual clock, so every run gives the same
    frames. It has one instruction a line:

    \b
      size 100x30            fps 12        ascii        theme light
      lab recall             preset NAME   view NAME    open FILE
      set r 0.02             press v down enter         type TEXT
      wait 2.5               wait converged             wait done
      caption Any words      caption
    """
    # This loads the app, which --help does not need.
    from tui.recording.output import Target, write_recording

    recorded = write_recording(script, Target(path=out, replace=force, font_size=font_size))
    if ending_of(out) == ".png":
        summary = f"drew the last frame, at {recorded.seconds:.1f} s, to {quoted(out)}"
    else:
        summary = f"recorded {recorded.seconds:.1f} s to {quoted(out)}"
    for message in (*recorded.notes, summary):
        print(f"modtui: {detect_style().text(message)}", file=sys.stderr)


@click.command(
    cls=GroupedCommand,
    examples="""
        # Take the tour
        modtui tour
        # On a terminal with a light background, over a slow connection
        modtui tour --theme light --slow-link
    """,
    common="--theme --slow-link --record",
)
@screen_options
def tour(**options: Any) -> int:
    """A guided tour of the app.

    Space pauses it, the left and right keys go to the previous and the next stop, and q leaves.
    Any other key hands the app over to you.
    """
    from tui.cli.opening import open_tour

    return open_tour(options)
