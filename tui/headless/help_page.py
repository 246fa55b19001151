"""The layout of ``--help``: examples, the common options, and then the others in groups."""

import textwrap
from collections.abc import Iterable, Sequence
from typing import Any

import click

from engine.base.errors import join_words
from tui.headless.choices import YES_OR_NO, choices_of

_COMMON = "Common options"
_OTHER = "Other options"
_OUTPUT = "Output"
READING_GROUP = "Reading files"
# The groups of the options that are not parameters. They follow those of the parameters.
_FLAGS_BY_GROUP = {
    READING_GROUP: "",
    "Sweeping and comparing": "--x --at --pin",
    "Computing and storing": "--out --shard --scheduler --threads",
    "Watching one run": "--watch --scramble",
    "Further analyses": "--measures --check",
    "Settings": "--preset --config --save-config",
    _OUTPUT: "--view --export --tidy --json --csv --figures --figure-format --force",
    "Terminal": "--ascii --braille --theme --colors --slow-link --fps --no-mouse",
    _OTHER: "",
}
_TEXT_COLUMN = 26
_NARROWEST_TEXT = 30
_NO_BREAK_SPACE = "\u00a0"


class ParameterOption(click.Option):
    """The flag of a declared parameter, which brings its own group."""

    def __init__(self, *args: Any, group: str, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.group = group


class GroupedCommand(click.Command):
    """A command with this layout. Use it as ``@click.command(cls=GroupedCommand, ...)``.

    ``examples`` has two command lines, each under a comment that says what it does. ``common``
    has the flags that are listed first, in their order and separated by spaces.
    """

    def __init__(self, *args: Any, examples: str, common: str = "", **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.examples = textwrap.dedent(examples).strip().splitlines()
        self.common = common.split()

    def format_help(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        self.format_usage(ctx, formatter)
        self.format_help_text(ctx, formatter)
        with formatter.section("Examples"):
            # They are never wrapped, so that they can be copied.
            for line in self.examples:
                formatter.write(f"  {line}\n")
        self.format_options(ctx, formatter)

    def format_options(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        options = [
            option
            for option in self.get_params(ctx)
            if isinstance(option, click.Option) and not option.hidden
        ]
        for title, members in _grouped(options, self.common).items():
            if members:
                write_section(formatter, title, [_describe(option, ctx) for option in members])


def write_section(
    formatter: click.HelpFormatter, title: str, rows: Iterable[tuple[str, str]]
) -> None:
    """Write terms and their texts. click's own layout would split names at their hyphens."""
    rows = list(rows)
    column = min(_TEXT_COLUMN, max(len(term) for term, _ in rows) + 4)
    width = max(formatter.width - column, _NARROWEST_TEXT)
    with formatter.section(title):
        for term, text in rows:
            start = f"  {term}  "
            if len(start) > column:
                formatter.write(f"  {term}\n")
                start = ""
            for line in textwrap.wrap(text, width, break_on_hyphens=False):
                formatter.write(f"{start:{column}}{line.replace(_NO_BREAK_SPACE, ' ')}\n")
                start = ""


def _grouped(
    options: Sequence[click.Option], common_flags: Sequence[str]
) -> dict[str, list[click.Option]]:
    """The options under each title, in the order of the page. A title may have none."""
    by_flag = {option.opts[0]: option for option in options}
    groups = {_COMMON: [by_flag.pop(flag) for flag in common_flags]}
    for option in by_flag.values():
        groups.setdefault(_group_of(option), []).append(option)
    for title in _FLAGS_BY_GROUP:
        groups[title] = groups.pop(title, [])  # moves it to the end
    return groups


def _group_of(option: click.Option) -> str:
    if isinstance(option, ParameterOption):
        return option.group
    flag = option.opts[0]
    for title, flags in _FLAGS_BY_GROUP.items():
        if flag in flags.split():
            return title
    if flag.startswith("--save-"):
        return _OUTPUT
    return _OTHER


def _describe(option: click.Option, context: click.Context) -> tuple[str, str]:
    """An option's flags, and its text with its choices and its default."""
    term = ", ".join(sorted(option.opts + option.secondary_opts, key=len))
    if not option.is_flag:
        term += f" {option.metavar or 'NAME'}"

    sentences = [option.help or ""]
    # A name that ends in = only begins a value, as in --at r=0.1.
    choices = [word for word in choices_of(option) if not word.endswith("=")]
    if choices and option.metavar != YES_OR_NO:
        if "FILE" in term:
            choices.append("a file")
        sentences.append(f"Choices: {join_words(choices, 'or')}.")
    default = option.show_default or option.get_default(context)
    if isinstance(default, str | int) and not isinstance(default, bool):
        sentences.append(f"[default:{_NO_BREAK_SPACE}{default}]")
    if option.required:
        sentences.append("[required]")
    return term, " ".join(sentences)
