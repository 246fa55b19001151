"""``modtui doctor``."""

import os
import shutil
from collections.abc import Iterator
from importlib.util import find_spec
from typing import Any, NamedTuple

import click

from engine.runtime.machine import usable_cores, usable_memory
from tui.base.style import detect_depth, has_utf8
from tui.cli.cache_report import describe_cache
from tui.figures.lines import blank, span, wrap
from tui.headless.help_page import GroupedCommand
from tui.headless.options import json_option, style_options
from tui.headless.output import Output


class Finding(NamedTuple):
    """What was found, and what to change; no advice means all is well."""

    name: str
    found: str
    advice: str = ""


@click.command(
    cls=GroupedCommand,
    examples="""
        # Check this terminal and this machine
        modtui doctor
        # The same for a script, or a bug report
        modtui doctor --json
    """,
    common="--json",
)
@json_option
@style_options
def doctor(**options: Any) -> None:
    """Terminal, cores, vector width and cache: what was found, and what to change."""
    output = Output(options)
    findings = [*_terminal(), *_machine()]
    output.document(checks=[{**item._asdict(), "ok": not item.advice} for item in findings])
    terminal = output.terminal
    for name, found, advice in findings:
        mark = span(terminal, "note " if advice else "ok   ", "warn" if advice else "good")
        output.lines([[mark, span(terminal, name.ljust(11), "bold"), span(terminal, found)]])
        output.lines(
            [blank(16), *line]
            for line in wrap(terminal, advice, output.width - 16, "dim")
            if advice
        )
    output.words(
        "\nIf these look broken or uneven, use --ascii:  ▀▄█ ⣿⡷⠋ ╭─╮ ξ τ ⟨k⟩" * (not terminal.ascii)
    )


def _terminal() -> Iterator[Finding]:
    term, (columns, rows) = os.environ.get("TERM", "unset"), shutil.get_terminal_size()
    if not (os.isatty(0) and os.isatty(1)):
        yield Finding(
            "terminal",
            "none",
            "The app needs one: connect with ssh -t or srun --pty. The commands do not.",
        )
    else:
        small = "Everything is usable from 80x24; enlarge the window." * (columns < 80 or rows < 24)
        yield Finding("terminal", f"{columns}x{rows}, TERM={term}", small)
    depth, advice = detect_depth(), ""
    if depth == "16":
        advice = "Most terminals can do more: set TERM=xterm-256color, or pass --colors 256."
        if "TMUX" in os.environ:
            advice = "Add to ~/.tmux.conf: set -g default-terminal tmux-256color"
    yield Finding("colours", depth, advice)
    legacy = "ASCII is used. For finer charts set LC_ALL=C.UTF-8."
    yield Finding("characters", *(("UTF-8", "") if has_utf8() else ("not UTF-8", legacy)))
    if "SSH_CONNECTION" in os.environ:
        held = "TMUX" in os.environ or "STY" in os.environ
        advice = "Inside tmux the app outlives a dropped link. On a slow one, pass --slow-link."
        yield Finding("link", "SSH, in a multiplexer" if held else "SSH", "" if held else advice)


def _machine() -> Iterator[Finding]:
    cores, present = usable_cores(), os.cpu_count() or 1
    more = "Ask the scheduler for more, such as --cpus-per-task=8." * (cores == 1 < present)
    yield Finding("cores", f"{cores} of {present} are allotted", more)
    yield Finding("memory", f"{usable_memory() / 2**30:.1f} GiB")
    yield _vectors()
    yield Finding("cache", *describe_cache())
    yield Finding(
        "dask",
        "installed" if find_spec("distributed") else "not installed; only --scheduler needs it",
    )


def _vectors() -> Finding:
    from llvmlite import binding

    forced = os.environ.get("NUMBA_CPU_NAME")
    if forced:
        return Finding(
            "vectors", f"those of {forced}", "NUMBA_CPU_NAME is set; unset it for full speed."
        )
    features = binding.get_host_cpu_features()
    bits = 512 if features.get("avx512f") else 256 if features.get("avx2") else 128
    slower = "Results are the same, but a node with AVX2 or AVX-512 is faster." * (bits == 128)
    return Finding("vectors", f"{bits} bits ({binding.get_host_cpu_name()})", slower)
