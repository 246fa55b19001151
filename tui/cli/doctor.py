"""``modtui doctor``."""

import os
import shutil
from importlib.util import find_spec
from typing import Any, NamedTuple

import click

from engine.base.errors import InputError
from engine.runtime.limits import MIB, core_limits, format_bytes, memory_limits
from engine.runtime.memory import tightest_limit
from tui.base.charset import has_utf8
from tui.base.style import detect_depth
from tui.cli.cache_report import describe_cache
from tui.figures.lines import blank, span, wrap
from tui.headless.help_page import GroupedCommand
from tui.headless.options import json_option, style_options
from tui.headless.output import Output

_MARK_WIDTH = 5
_NAME_WIDTH = 11
_MIN_COLUMNS = 80
_MIN_ROWS = 24
_COMFORTABLE_MEMORY = 1000 * MIB
_TEST_CHARACTERS = "▀▄█ ⣿⡷⠋ ╭─╮ ξ τ ⟨k⟩"


class Check(NamedTuple):
    """One thing that was looked at. With no advice, all is well."""

    name: str
    state: str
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
    """Check the terminal, cores, memory, CPU and kernel cache, and say what to change."""
    output = Output(options)
    checks = [_check_terminal(), _check_colours(), _check_characters()]
    if "SSH_CONNECTION" in os.environ:
        checks.append(_check_ssh())
    checks += [
        _check_cores(),
        _check_memory(),
        _check_vectors(),
        Check("cache", *describe_cache()),
        _check_dask(),
    ]

    output.document(checks=[_describe(check) for check in checks])
    for check in checks:
        _print_check(check, output)
    # No program can tell whether the terminal's font has these characters. The user can.
    if not output.terminal.ascii:
        output.words(f"\nIf these look broken or uneven, use --ascii:  {_TEST_CHARACTERS}")


def _describe(check: Check) -> dict[str, Any]:
    return {
        "name": check.name,
        "found": check.state,
        "advice": check.advice,
        "ok": not check.advice,
    }


def _print_check(check: Check, output: Output) -> None:
    terminal = output.terminal
    if check.advice:
        mark = span(terminal, "note".ljust(_MARK_WIDTH), "warn")
    else:
        mark = span(terminal, "ok".ljust(_MARK_WIDTH), "good")
    name = span(terminal, check.name.ljust(_NAME_WIDTH), "bold")
    output.lines([[mark, name, span(terminal, check.state)]])

    if check.advice:
        indent = _MARK_WIDTH + _NAME_WIDTH
        advice_lines = wrap(terminal, check.advice, output.width - indent, "dim")
        output.lines([blank(indent), *line] for line in advice_lines)


def _check_terminal() -> Check:
    if not (os.isatty(0) and os.isatty(1)):
        advice = "The app needs one: connect with ssh -t or srun --pty. The commands do not."
        return Check("terminal", "none", advice)
    columns, rows = shutil.get_terminal_size()
    state = f"{columns}x{rows}, TERM={os.environ.get('TERM', 'unset')}"
    if columns < _MIN_COLUMNS or rows < _MIN_ROWS:
        return Check(
            "terminal", state, f"Enlarge the window to {_MIN_COLUMNS}x{_MIN_ROWS} or more."
        )
    return Check("terminal", state)


def _check_colours() -> Check:
    depth = detect_depth()
    if depth != "16":
        return Check("colours", depth)
    if "TMUX" in os.environ:
        advice = "Add to ~/.tmux.conf: set -g default-terminal tmux-256color"
    else:
        advice = "Most terminals can do more: set TERM=xterm-256color, or pass --colors 256."
    return Check("colours", depth, advice)


def _check_characters() -> Check:
    if has_utf8():
        return Check("characters", "UTF-8")
    return Check("characters", "not UTF-8", "ASCII is used. For finer charts set LC_ALL=C.UTF-8.")


def _check_ssh() -> Check:
    # STY is set by GNU screen.
    if "TMUX" in os.environ or "STY" in os.environ:
        return Check("link", "SSH, in a multiplexer")
    advice = "Inside tmux the app survives a dropped connection. On a slow one, pass --slow-link."
    return Check("link", "SSH", advice)


def _check_cores() -> Check:
    limits = core_limits()
    machine = limits[0]
    tightest = min(limits, key=lambda limit: limit.cores)
    state = f"{tightest.cores} of {machine.cores} are allotted"
    if tightest is machine:
        return Check("cores", state)
    state += f", by {tightest.source}"
    if tightest.cores == 1:
        return Check("cores", state, "Ask the scheduler for more, such as --cpus-per-task=8.")
    return Check("cores", state)


def _check_memory() -> Check:
    try:
        tightest = tightest_limit()
    except InputError as error:
        return Check("memory", "unknown", f"{error}.")
    free = format_bytes(max(tightest.allowed - tightest.used, 0))
    state = f"{format_bytes(tightest.allowed)} allowed by {tightest.source}, {free} of it free"
    for limit in memory_limits():
        if (limit.source, limit.allowed) != (tightest.source, tightest.allowed):
            state += f"; {limit.source} allows {format_bytes(limit.allowed)}"
    if tightest.allowed < _COMFORTABLE_MEMORY:
        advice = "Only small runs fit. Ask for more, such as --mem=2G, or raise the limit."
        return Check("memory", state, advice)
    return Check("memory", state)


def _check_vectors() -> Check:
    """How many bits the CPU works on at once. The batch kernel gains much from more."""
    from llvmlite import binding  # slow to import

    if forced_cpu := os.environ.get("NUMBA_CPU_NAME"):
        advice = "NUMBA_CPU_NAME is set; unset it for full speed."
        return Check("vectors", f"those of {forced_cpu}", advice)
    cpu = binding.get_host_cpu_name()
    features = binding.get_host_cpu_features()
    if features.get("avx512f"):
        return Check("vectors", f"512 bits ({cpu})")
    if features.get("avx2"):
        return Check("vectors", f"256 bits ({cpu})")
    advice = "Results are the same, but a node with AVX2 or AVX-512 is faster."
    return Check("vectors", f"128 bits ({cpu})", advice)


def _check_dask() -> Check:
    if find_spec("distributed"):
        return Check("dask", "installed")
    return Check("dask", "not installed; only --scheduler needs it")
