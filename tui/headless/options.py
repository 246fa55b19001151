"""Flags, made from the declarations of parameters, and those that commands share."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import TYPE_CHECKING, Any, TypeVar

import click

from engine.base.errors import InputError, quoted
from engine.base.parameters import Parameter, ParameterKind
from engine.base.settings import Preset, Settings, find_preset
from engine.files.options import AnyOptions, NetworkOptions, join_name
from engine.files.settings_file import read_settings
from tui.headless.choices import YES_OR_NO, Suggested
from tui.headless.help_page import READING_GROUP, ParameterOption

if TYPE_CHECKING:
    from tui.labkit.definition import LabDefinition

F = TypeVar("F", bound=Callable[..., Any])
Decorator = Callable[[F], F]


def combine(*decorators: Any) -> Decorator[F]:
    """Several decorators as one. The help lists their options in the same order."""

    def decorate(function: F) -> F:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


threads_option = click.option(
    "--threads",
    type=click.IntRange(1, 4096),
    metavar="N",
    help="Threads to compute on.",
    show_default="the cores allotted to this process",
)
config_option = click.option(
    "--config", metavar="FILE.toml", help="Read settings. Flags override them."
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON document.")
export_options: Any = combine(
    click.option(
        "--export",
        "exports",
        metavar="FILE",
        multiple=True,
        help="Also write the view to a .pdf, .png, .svg or .csv file.",
    ),
    click.option("--force", is_flag=True, help="Replace files that already exist."),
)
tidy_option = click.option(
    "--tidy",
    metavar="FILE.csv",
    help="Write a row for each point of the sweep, with all parameters, measures and errors.",
)
style_options: Any = combine(
    click.option("--ascii", "ascii_only", is_flag=True, help="Draw with ASCII characters only."),
    click.option("--braille", is_flag=True, help="Draw curves with fine dots, not solid blocks."),
    click.option(
        "--theme",
        type=click.Choice(["dark", "light"]),
        default="dark",
        help="Colours for a dark or a light background.",
    ),
    click.option(
        "--colors",
        type=click.Choice(["auto", "truecolor", "256", "16", "none"]),
        default="auto",
        help="Colour depth. auto reads NO_COLOR, COLORTERM and TERM.",
    ),
)
screen_options: Any = combine(
    threads_option,
    style_options,
    click.option("--slow-link", is_flag=True, help="Send at most 10 kB/s to the terminal."),
    click.option(
        "--fps", type=click.IntRange(1, 60), metavar="N", help="Frames a second.", show_default="12"
    ),
    click.option("--no-mouse", is_flag=True, help="Leave the mouse to the terminal."),
    click.option(
        "--record", metavar="FILE.cast", help="Record the session; modtui record makes a GIF of it."
    ),
)


def at_option(names: Iterable[str] = ()) -> Decorator[F]:
    """``--at``, with the parameters that the shell may offer for it."""
    return click.option(
        "--at",
        type=Suggested(f"{name}=" for name in names),
        metavar="NAME=VALUE",
        multiple=True,
        help="The value of a swept parameter to mark and to look at.",
    )


def settings_options(presets: Iterable[Preset]) -> Decorator[F]:
    """Where values come from, besides flags."""
    names = Suggested(preset.name for preset in presets)
    preset_option = click.option(
        "--preset", type=names, metavar="NAME", help="Start from a preset."
    )
    return combine(preset_option, config_option)


def common_options(definition: LabDefinition[Any]) -> Decorator[F]:
    """The options of every lab's command."""
    views = Suggested(view.key for view in definition.views)
    return combine(
        settings_options(definition.presets),
        click.option(
            "--save-config", metavar="FILE.toml", help="Write these settings for --config."
        ),
        click.option("--view", type=views, metavar="NAME", help="What to draw."),
        export_options,
        threads_option,
        json_option,
        style_options,
    )


def parameter_options(
    declarations: Mapping[str, Parameter], *, hidden: bool = False
) -> Decorator[F]:
    """A flag for each parameter. Values stay text here: the engine checks them."""
    return combine(*(_parameter_option(parameter, hidden) for parameter in declarations.values()))


def _parameter_option(parameter: Parameter, hidden: bool) -> Any:
    flag = f"--{parameter.key}"
    # With None as the default, a flag that was not given leaves a preset's value alone.
    details: dict[str, Any] = {
        "default": None,
        "hidden": hidden,
        "help": parameter.help,
        "cls": ParameterOption,
        "group": _help_group(parameter),
    }
    # Empty text would be shown as "none", which some of these flags take with another meaning.
    if parameter.default != "" or parameter.zero:
        details["show_default"] = parameter.display(parameter.default)
    if parameter.is_text:
        metavar = "FILE" if parameter.name == "partition" else "TEXT"
        details.update(metavar=metavar, multiple=True, callback=_join_repeats)
    elif isinstance(parameter.default, bool) and not parameter.sweepable:
        flag += f"/--no-{parameter.key}"
    elif isinstance(parameter.default, bool):
        # It may stand alone, or take yes,no to be swept.
        details.update(metavar=YES_OR_NO, is_flag=False, flag_value="yes")
        details["type"] = Suggested(("yes", "no"), takes_list=True)
    elif parameter.kind is ParameterKind.FILE:
        details.update(metavar="NAME|FILE", type=Suggested(parameter.choices))
    elif parameter.kind is ParameterKind.CHOICE:
        choices = Suggested(parameter.choices, takes_list=parameter.sweepable)
        details.update(metavar="NAME", type=choices)
    elif isinstance(parameter.default, int):
        details["metavar"] = "N"
    else:
        details["metavar"] = "X"
    return click.option(flag, parameter.name, **details)


def _help_group(parameter: Parameter) -> str:
    if parameter.group:
        return parameter.group
    if parameter.name in AnyOptions.declarations():
        return READING_GROUP
    return "Model"


def _join_repeats(
    _context: click.Context, _option: click.Parameter, values: tuple[str, ...]
) -> str | None:
    """A text flag that is given several times means a list."""
    if not values:
        return None
    return ",".join(values)


def gather_settings(
    options: Mapping[str, Any], names: Iterable[str], presets: tuple[Preset, ...], lab: str | None
) -> Settings:
    """A preset, overridden by a settings file, overridden by the flags of the named parameters."""
    settings = Settings()
    if options.get("preset"):
        settings = find_preset(presets, options["preset"]).settings
    if path := options.get("config"):
        stored = read_settings(path)
        if lab and stored.lab not in ("", lab):
            raise InputError(f"{quoted(path)} holds settings of {quoted(stored.lab)}, not of {lab}")
        settings = settings.then(stored)
    from_flags = Settings(
        values=_flag_values(options, names),
        current=assignments(options.get("at", ())),
        view=options.get("view") or "",
    )
    return settings.then(from_flags)


def _flag_values(options: Mapping[str, Any], names: Iterable[str]) -> dict[str, Any]:
    values = {name: options[name] for name in (*names, "x") if options.get(name) is not None}
    values |= assignments(options.get("set", ()))
    # In a sweep the reading options are no parameters: they become part of the file's name.
    reading_options = {
        name: options[name]
        for name in NetworkOptions.declarations()
        if name not in values and options.get(name)
    }
    if reading_options:
        if "network" not in values:
            first = next(iter(reading_options))
            raise InputError(f"--{first} has an effect only with a network from a file")
        values["network"] = join_name(values["network"], reading_options)
    return values


def assignments(words: Iterable[str]) -> dict[str, str]:
    """``name=value`` words as a dictionary."""
    values = {}
    for word in words:
        name, equals, value = word.partition("=")
        if not equals:
            raise InputError(f"expected NAME=VALUE, not {quoted(word)}")
        values[name.strip().replace("-", "_")] = value
    return values
