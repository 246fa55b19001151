"""``modtui sweep``."""

import re
from functools import partial
from typing import Any

import click

from engine.base.errors import InputError, quoted, unknown_choice_error
from engine.base.parameters import format_value
from engine.hebbian.kinds import Kind
from engine.hebbian.params import RecallParams
from engine.recall.frame import Case, Frame
from engine.recall.model import RecallSampling
from engine.recall.threshold import threshold_warning
from tui.headless.choices import Suggested
from tui.headless.help_page import GroupedCommand
from tui.headless.sweep_command import SweepCommand, sweep_options
from tui.labkit.sources import shows_curves
from tui.labs.recall.definition import DEFINITION
from tui.labs.recall.headline import describe
from tui.labs.recall.watching import find_case, play_to_end, twin_params

_KINDS = {kind.key: kind for kind in Kind}

RecallCommand = SweepCommand[RecallParams, RecallSampling, Frame]


@click.command(
    cls=GroupedCommand,
    examples="""
        # Recall against r, as a chart and a table
        modtui sweep --networks 8
        # A curve for each number of patterns, stored and saved as a figure
        modtui sweep --r 0:1:6 --patterns 2,4 --networks 8 --out run1 --export r.pdf
    """,
    common="--r --patterns --nodes --modules --networks --preset --view --export --out --json",
)
@sweep_options(DEFINITION)
@click.option(
    "--watch",
    type=Suggested(_KINDS),
    metavar="KIND|NETWORK:START",
    help="Play one counted start at the marked point. Give its numbers, or take the first that "
    "ended in a kind of attractor.",
)
@click.option(
    "--scramble",
    "scrambles",
    metavar="MODULE",
    type=int,
    multiple=True,
    help="When that run has ended, scramble a module and let it heal.",
)
def sweep(**options: Any) -> None:
    """How often the network recalls a stored pattern, over a grid of parameters.

    A parameter takes a value, a list such as 2,4,7, or start:stop:count with both ends
    included. Without --r, r gets 20 values that are densest near r_c. With --network FILE, the
    fraction of rewired links is swept instead. Errors are standard errors across networks.
    """
    command = SweepCommand(DEFINITION, options)
    wanted = _parse_watch(options["watch"] or "1:1", command)
    scrambles = options["scrambles"]
    _check_scrambles(scrambles, command.params)
    asked_to_watch = bool(options["watch"] or scrambles)
    if asked_to_watch and not command.view_was_chosen:
        command.view = DEFINITION.view("spins")
    command.begin()

    points = command.curves.results.points
    if unconverged := sum(point.extras["unconverged"] for point in points):
        command.output.warn(
            f"{unconverged:,} runs reached the step limit, and are left out of the times"
        )
    # The views that depend on the threshold have this warning themselves.
    command.output.note_once(threshold_warning(command.curves.results))
    sources = command.sources(partial(_last_frame, command, wanted, scrambles))
    figure = command.view.figure(sources)
    if shows_curves(command.view) and not asked_to_watch:
        command.finish(figure)
        command.output.words(describe(command.curves), "bold")
        return

    frame = sources.frame()
    command.finish(figure, watched=_describe_run(frame))
    case = frame.case
    x = command.plan.x
    command.output.words(
        f"Watched network {case.network + 1}, start {case.start + 1}, "
        f"at {x}={format_value(getattr(case.params, x))}."
    )


def _parse_watch(text: str, command: RecallCommand) -> Kind | Case:
    if ":" not in text:
        key = text.replace("-", "_")
        if key not in _KINDS:
            raise unknown_choice_error("kind of attractor", text, _KINDS)
        return _KINDS[key]
    starts = command.params.trials
    match = re.fullmatch(r"(?P<network>[1-9][0-9]{0,8}):(?P<start>[1-9][0-9]{0,8})", text)
    if not match or int(match["start"]) > starts:
        raise InputError(
            f"--watch takes NETWORK:START from 1:1, with a start up to {starts}, not {quoted(text)}"
        )
    return Case(
        command.params,
        command.sampling.seed,
        network=int(match["network"]) - 1,
        start=int(match["start"]) - 1,
    )


def _check_scrambles(modules: tuple[int, ...], params: RecallParams) -> None:
    for module in modules:
        if not 1 <= module <= params.module_count:
            raise InputError(
                f"--scramble takes a module from 1 to {params.module_count}, not {module}"
            )


def _last_frame(command: RecallCommand, wanted: Kind | Case, scrambles: tuple[int, ...]) -> Frame:
    case = _case_for(wanted, command)
    twin = None
    if command.view.key == "compare":
        twin = twin_params(case.params, command.curves.overlays)
    return play_to_end(case, scrambles, twin)


def _case_for(wanted: Kind | Case, command: RecallCommand) -> Case:
    if isinstance(wanted, Case):
        return wanted
    # Kinds are known only where starts were counted, which the marked point may not be.
    point = command.curves.nearest()
    assert isinstance(point.params, RecallParams)
    return find_case(Case(point.params, command.sampling.seed), wanted, networks=point.repeats)


def _describe_run(frame: Frame) -> dict[str, Any]:
    # Above zero temperature spins never stop flipping, so no module settles.
    settling_times = frame.tau_m if frame.case.params.temperature == 0 else None
    return {
        "network": frame.case.network + 1,
        "start": frame.case.start + 1,
        "kind": frame.kind.key,
        "converged": frame.settled,
        "tau_m": settling_times,
        "nearest": frame.nearest + 1,
        "module_overlaps": frame.module_overlaps,
        "steps": frame.times,
        "overlaps": frame.overlaps,
        "energy": frame.energies,
    }
