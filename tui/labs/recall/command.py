"""``modtui sweep``."""

import re
from typing import Any

import click

from engine.base.errors import InputError, quoted, unknown_choice_error
from engine.base.parameters import format_value
from engine.hebbian.kinds import Kind
from engine.hebbian.params import RecallParams
from engine.recall.frame import TICKS, Case, Frame
from tui.headless.sweep_command import SweepCommand, sweep_options
from tui.labkit.lab import find_view
from tui.labs.recall.lab import RecallLab
from tui.labs.recall.player import find_case

_KINDS = {kind.key: kind for kind in Kind}


@click.command()
@sweep_options(RecallLab)
@click.option(
    "--watch",
    metavar="KIND|NETWORK:START",
    help=f"Play a counted start at the marked point: the first that ended as "
    f"{', '.join(_KINDS)}; or one by its numbers.",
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
    """Basin statistics of the attractor network over a grid of parameters.

    A parameter takes a value, a list such as 2,4,7, or start:stop:count with both ends
    included. Without --r, r gets 20 values that are densest near r_c; with --network FILE, the
    share of rewired links is swept instead. Errors are standard
    errors across networks.
    """
    command = SweepCommand(RecallLab, options)
    params = command.plan.base
    assert isinstance(params, RecallParams)
    wanted = _parse_watch(options["watch"] or "1:1", params)
    for module in options["scrambles"]:
        if not 1 <= module <= params.module_count:
            raise InputError(
                f"--scramble takes a module from 1 to {params.module_count}, not {module}"
            )
    if (options["watch"] or options["scrambles"]) and not command.settings.view:
        command.view = find_view(RecallLab.views, "spins")
    command.begin()
    curves = command.run()
    if stuck := sum(point.extras["unconverged"] for point in curves.results.points):
        command.output.note(f"{stuck:,} runs reached the step limit; times leave them out")
    if command.view.source == "curves" and not (options["watch"] or options["scrambles"]):
        command.finish(curves, command.view.build(curves))
        return
    seed = command.plan.sampling.seed
    if isinstance(wanted, Kind):
        point = curves.nearest()
        assert isinstance(point.params, RecallParams)
        case = find_case(Case(point.params, seed), point.repeats, wanted, 0, None)
    else:
        case = Case(params, seed, *wanted)
    frame = play_to_end(case, options["scrambles"])
    figure = command.view.build(curves if command.view.source == "curves" else frame)
    command.finish(curves, figure, watched=_describe(frame))
    place = f"{command.plan.x}={format_value(getattr(case.params, command.plan.x))}"
    command.output.words(f"Watched network {case.network + 1}, start {case.start + 1}, at {place}.")


def play_to_end(case: Case, scrambles: tuple[int, ...] = ()) -> Frame:
    """The last frame of a run. Modules, counted from 1, are scrambled in turn once it has ended."""
    from engine.recall.live import LiveRun

    watch, ticks = LiveRun(case), (case.params.last_step + 1) * TICKS
    watch.advance(ticks)
    for module in scrambles:
        watch.scramble(module - 1)
        watch.advance(ticks)
    return watch.frame()


def _parse_watch(text: str, params: RecallParams) -> Kind | tuple[int, int]:
    if ":" not in text:
        if text.replace("-", "_") not in _KINDS:
            raise unknown_choice_error("kind of attractor", text, _KINDS)
        return _KINDS[text.replace("-", "_")]
    found = re.fullmatch(r"([1-9][0-9]{0,8}):([1-9][0-9]{0,8})", text)
    if not found or int(found[2]) > params.trials:
        raise InputError(
            f"--watch takes NETWORK:START from 1:1, with a start up to {params.trials}, not "
            f"{quoted(text)}"
        )
    return int(found[1]) - 1, int(found[2]) - 1


def _describe(frame: Frame) -> dict[str, Any]:
    return {
        "network": frame.case.network + 1,
        "start": frame.case.start + 1,
        "kind": frame.kind.key,
        "converged": frame.settled,
        "tau_m": frame.tau_m if frame.case.params.temperature == 0 else None,
        "nearest": frame.nearest + 1,
        "module_overlaps": frame.module_overlaps,
        "steps": frame.times,
        "overlaps": frame.overlaps,
        "energy": frame.energies,
    }
