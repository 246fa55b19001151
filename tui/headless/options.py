"""Flags, made from the declarations of parameters, and those that commands share."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

import click

from engine.base.errors import InputError, quoted
from engine.base.parameters import Parameter
from engine.base.settings import Preset, Settings, find_preset
from engine.files.options import NetworkOptions, join_name
from engine.files.settings_file import read_settings

F = TypeVar("F", bound=Callable[..., Any])
Decorator = Callable[[F], F]


def combine(*decorators: Any) -> Decorator[F]:
    """Several decorators as one; the first is listed first."""

    def decorate(function: F) -> F:
        for decorator in reversed(decorators):
            function = decorator(function)
        return function

    return decorate


def parameter_options(
    declarations: Mapping[str, Parameter], *, hidden: bool = False
) -> Decorator[F]:
    """A flag for each parameter. Values stay text here: the engine checks them."""
    return combine(*(_parameter_option(parameter, hidden) for parameter in declarations.values()))


def _parameter_option(parameter: Parameter, hidden: bool) -> Any:
    details: dict[str, Any] = {"default": None, "hidden": hidden}
    details["help"] = f"{parameter.help} [{parameter.display(parameter.default)}]"
    if parameter.is_text:  # given twice, it is a list
        details |= {
            "multiple": True,
            "callback": lambda _c, _p, held: ",".join(held) if held else None,
        }
    if isinstance(parameter.default, bool) and not parameter.sweepable:
        return click.option(f"--{parameter.key}/--no-{parameter.key}", parameter.name, **details)
    if isinstance(parameter.default, bool):
        return click.option(
            f"--{parameter.key}",
            parameter.name,
            is_flag=False,
            flag_value="yes",
            metavar="[yes|no]",
            **details,
        )
    words = isinstance(parameter.default, str)
    return click.option(
        f"--{parameter.key}",
        parameter.name,
        metavar="TEXT"
        if parameter.is_text
        else "NAME"
        if words
        else "N"
        if isinstance(parameter.default, int)
        else "X",
        **details,
    )


def settings_options(presets: Iterable[Preset]) -> Decorator[F]:
    """Where values come from, besides flags."""
    names = ", ".join(preset.name for preset in presets)
    return combine(
        click.option("--preset", metavar="NAME", help=f"Start from a preset: {names}."),
        click.option("--config", metavar="FILE.toml", help="Read settings; flags override them."),
    )


threads_option = click.option(
    "--threads", type=click.IntRange(1, 4096), metavar="N",
    help="Threads to compute on. [the cores allotted to this process]",
)  # fmt: skip
style_options: Any = combine(
    click.option("--ascii", "ascii_only", is_flag=True, help="Draw with ASCII characters only."),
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
        help="Colour depth; auto reads NO_COLOR, COLORTERM and TERM.",
    ),
)
save_config_option = click.option(
    "--save-config", metavar="FILE.toml", help="Write these settings for --config."
)
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON document.")


def view_options(keys: Iterable[str]) -> Decorator[F]:
    """What to draw, and where to save it."""
    names = ", ".join(keys)
    return combine(
        *[click.option("--view", metavar="NAME", help=f"What to draw: {names}.")] * bool(names),
        click.option(
            "--export",
            "exports",
            metavar="FILE",
            multiple=True,
            help="Also write the view to a .csv or .svg file.",
        ),
        click.option(
            "--force", is_flag=True, help="Let files that are written replace existing ones."
        ),
    )


def gather_settings(
    options: Mapping[str, Any], names: Iterable[str], presets: tuple[Preset, ...], lab: str | None
) -> Settings:
    """A preset, overridden by a settings file, overridden by flags."""
    settings = Settings()
    if options.get("preset"):
        settings = find_preset(presets, options["preset"]).settings
    if options.get("config"):
        stored = read_settings(options["config"])
        if lab and stored.lab not in ("", lab):
            raise InputError(
                f"{quoted(options['config'])} holds settings of {quoted(stored.lab)}, not of {lab}"
            )
        settings = settings.then(stored)
    given = {name: options[name] for name in (*names, "x") if options.get(name) is not None}
    given |= assignments(options.get("set", ()))
    if reading := {
        n: options[n] for n in NetworkOptions.declarations() if n not in given and options.get(n)
    }:
        if "network" not in given:
            raise InputError(
                f"--{next(iter(reading))} has an effect only with a network from a file"
            )
        given["network"] = join_name(given["network"], reading)
    return settings.then(
        Settings(given, assignments(options.get("at", ())), options.get("view") or "")
    )


def assignments(words: Iterable[str]) -> dict[str, str]:
    """``name=value`` words as a dictionary."""
    values = {}
    for word in words:
        name, equals, value = word.partition("=")
        if not equals:
            raise InputError(f"expected NAME=VALUE, not {quoted(word)}")
        values[name.strip().replace("-", "_")] = value
    return values


screen_options: Any = combine(
    threads_option,
    style_options,
    click.option("--slow-link", is_flag=True, help="Send at most 10 kB/s to the terminal."),
    click.option("--fps", type=click.IntRange(1, 60), metavar="N", help="Frames a second. [12]"),
    click.option("--no-mouse", is_flag=True, help="Leave the mouse to the terminal."),
    click.option("--record", metavar="FILE.cast", help="Record the session as asciicast v2."),
)
