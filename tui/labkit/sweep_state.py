"""A lab whose parameters are a plan: it measures curves, pins them, stores and opens runs."""

from __future__ import annotations

import dataclasses
import os
from functools import partial
from pathlib import Path
from typing import Any, ClassVar

from engine.api.models import find_model
from engine.base.errors import InputError, pluralize, quoted
from engine.base.parameters import Source, format_value, format_values
from engine.base.settings import Settings
from engine.files.options import short_name
from engine.files.writing import unused_name
from engine.sweeps.model import Model
from engine.sweeps.plan import Plan
from engine.sweeps.result_cache import ResultCache
from engine.sweeps.results import Point, Results
from engine.sweeps.run_format import is_run
from engine.sweeps.run_reader import StoredRun, latest_plan
from engine.sweeps.run_writer import RunWriter
from engine.sweeps.scheduler import Sweep
from engine.sweeps.settings import plan_from_settings, settings_of
from tui.figures.kinds import HeatMap, Mark, Table
from tui.labkit.command_line import file_argument, plan_difference, plan_flags, point_flags
from tui.labkit.curves import Curves, symbol
from tui.labkit.lab import Field, Host, Key, Lab, Option, View, next_possible
from tui.labkit.sweep_jobs import FollowedRun, MeasureJob, Progress, follow

_MOST_OVERLAYS = 6
_FOLLOW_SECONDS = 1.0


class SweepLab(Lab):
    """While the grid is that of an opened run, the run is shown and nothing is measured."""

    model: ClassVar[Model]
    command_name: ClassVar[str]
    first_fields: ClassVar[tuple[str, ...]] = ()

    def __init__(self, host: Host) -> None:
        super().__init__(host)
        self.plan = plan_from_settings(Settings(), self.model)
        self.progress: Progress | None = None
        self.pins: list[Results] = []
        self.followed: list[FollowedRun] = []
        self.out = ""
        self._runs: dict[str, StoredRun] = {}
        self._viewing = ""
        self._cache = ResultCache()
        self._curves: Curves | None = None
        self._since_read = 0.0
        self._measuring, self._following = self.new_runner(), self.new_runner()

    @staticmethod
    def landmarks(results: Results) -> tuple[Mark, ...]:
        """Values of x to mark on every chart."""
        return ()

    @classmethod
    def usual_view(cls, plan: Plan) -> str:
        """The view that a command draws unless told otherwise."""
        return next(view.key for view in cls.views if view.source == "curves")

    def plan_changed(self) -> None:
        """Restart whatever else depends on the plan."""

    def fields(self) -> list[Field]:
        """A swept parameter shows its current value, and is tagged."""
        plan, fields = self.plan, []
        for name in dict.fromkeys((*self.first_fields, *plan.declarations)):
            parameter, owner = plan.declarations[name], plan.owner(name)
            if parameter.applies(owner) or name in plan.axes:
                value = getattr(owner, name)
                text = (
                    short_name(value.name)
                    if isinstance(value, Source)
                    else parameter.display(value)
                )
                text = plan.model.measures[value].label if name == "measure" else text
                typed = (
                    format_values(plan.axes[name]) if name in plan.family else format_value(value)
                )
                tag = (
                    "[x]"
                    if name == plan.x
                    else f"[{len(plan.axes[name])}]"
                    if name in plan.family
                    else ""
                )
                fields.append(Field(parameter, text, typed, tag))
        return fields

    def enter(self, name: str, text: str) -> None:
        """One value sets the parameter; several sweep it."""
        self.change(self.plan.with_values(name, self.plan.declarations[name].parse(text)))

    def sweeps(self, name: str) -> bool:
        """Whether a parameter takes a list of values."""
        return self.plan.declarations[name].sweepable

    def nudge(self, name: str, direction: int) -> None:
        """In a family, go to the next curve."""
        plan = self.plan
        value = getattr(plan.owner(name), name)
        if name in plan.family:
            values = plan.axes[name]
            self.set(name, values[(values.index(value) + direction) % len(values)])
        else:
            next_possible(plan.declarations[name], value, direction, partial(self.set, name))

    def set(self, name: str, value: Any) -> None:
        """Change one current value."""
        self.change(self.plan.with_value(name, value))

    def change(self, plan: Plan) -> None:
        """Adopt a plan that the user has edited."""
        self.adopt(plan)

    def adopt(self, plan: Plan) -> None:
        """Make a plan the current one. Results stay on screen only if they are still its own."""
        before, self.plan = self.plan, plan
        if (plan.points, plan.sampling.seed) != (before.points, before.sampling.seed):
            if self.out and self._measuring.busy:
                self.host.notify(f"No longer adding to {quoted(self.out)}: the grid has changed.")
            self.out = self._viewing = ""
        same_grid, self._curves = plan.same_grid(before), None
        if not (same_grid and plan.base == before.base and self.progress):
            kept = self.progress if same_grid else None
            self.progress = kept and dataclasses.replace(kept, probe=None)
            self._measure()
        self.plan_changed()

    def wake(self) -> None:
        """Go on measuring; what is known is not measured again."""
        super().wake()
        self._measure()
        self._since_read = _FOLLOW_SECONDS
        self.followed = [dataclasses.replace(run, live=True) for run in self.followed]

    def tick(self, seconds: float) -> None:
        """Take in new results, and look at live runs once a second."""
        super().tick(seconds)
        if progress := self._measuring.poll():
            self.progress, self._curves = progress, None
        if followed := self._following.poll():
            if _read_so_far(followed) != _read_so_far(self.followed):
                self._curves = None
            self.followed = followed
        self._since_read += seconds
        waiting = len(self.followed) < len(self._runs) or any(run.live for run in self.followed)
        idle = not self._following.busy and not self._following.failure
        if waiting and idle and self._since_read >= _FOLLOW_SECONDS:
            self._since_read = 0
            self._following.start(partial(follow, dict(self._runs)))

    def curves(self) -> Curves | None:
        """What there is to draw."""
        if self._curves is None:
            runs = {run.path: run.results for run in self.followed}
            own = runs.pop(self._viewing, self.progress.results if self.progress else None)
            if own and own.points:
                pins = [pin for pin in self.pins if not pin.plan.same_grid(own.plan)]
                self._curves = Curves(self.plan, own, (*pins, *runs.values()), self.landmarks)
        return self._curves

    def probe(self) -> Point | None:
        """The statistics at the current values."""
        curves = self.curves()
        if self._viewing and curves:
            return next((p for p in curves.results.points if p.params == self.plan.base), None)
        return self.progress.probe if self.progress else None

    def source(self, kind: str) -> object:
        """The curves, or an analysis."""
        if kind != "curves":
            return super().source(kind)
        if self._viewing:
            return (
                self.curves() or self._following.failure or "Waiting for the run's first results…"
            )
        return self.curves() or self._measuring.failure or "Measuring…"

    def sweep_status(self) -> list[str]:
        """How far the sweep is, and where it goes."""
        curves, items = self.curves(), []
        if curves and curves.results.done < curves.results.total:
            items.append(f"{100 * curves.results.done // curves.results.total}% done")
        items += [f"following {run.results.name}" for run in self.followed if run.live]
        items += [f"stored in {self.out}"] * bool(self.out)
        if curves and (apart := sum(held.plan.x != self.plan.x for held in curves.overlays)):
            items.append(f"{pluralize(apart, 'overlays')} on another axis")
        return items

    @property
    def computing(self) -> bool:
        """Whether the curves are still to change."""
        return self._measuring.busy or len(self.followed) < len(self._runs) or super().computing

    def keys(self) -> list[Key]:
        """Keys for exploring."""
        return [
            Key("x", "put the selected parameter on the x axis", self._choose_x),
            Key("f", "sweep it as a family of curves, or stop that", self._toggle_family),
            Key(", .", "previous, next point of the curve", self._step_along),
            Key("b", "go to the best value, the peak", self._go_to_peak),
            Key("p", "pin the curve, to compare it with the next", self._pin, "pin"),
            Key("u", "remove pins and opened runs", self._unpin),
        ]

    def click(self, view: View, value: float) -> None:
        """Go to the point that was clicked."""
        curves = self.curves()
        if view.source != "curves" or not curves or curves.x.name != self.plan.x:
            return
        values, figure = curves.results.axes[self.plan.x], view.build(curves)
        if isinstance(figure, Table):
            points = [point for curve in curves.results.curves.values() for point in curve]
            self.adopt(dataclasses.replace(self.plan, base=points[int(value)].params))
        elif isinstance(figure, HeatMap) or curves.x.options:
            self.set(self.plan.x, values[min(max(round(value), 0), len(values) - 1)])
        else:
            self.set(self.plan.x, min(values, key=lambda held: abs(held - value)))

    def settings(self) -> Settings:
        """The plan and the main view."""
        return settings_of(self.plan, self.shown["main"].key)

    def load(self, settings: Settings) -> None:
        """A single value for the x axis marks that value on the default grid."""
        plan = plan_from_settings(settings, self.model)
        self.adopt(plan.with_x(plan.x) if len(plan.axes[plan.x]) == 1 else plan)

    def command(self, view: View) -> list[str]:
        """The sweep with its overlays, or the stored runs; or the current values alone."""
        if view.source != "curves":
            return ["modtui", self.command_name, *point_flags(self.plan), "--view", view.key]
        runs = [file_argument(path) for path in self._runs if path != self._viewing]
        if self._viewing:
            return ["modtui", "show", file_argument(self._viewing), *runs, "--view", view.key]
        pins = [pin.plan for pin in self.pins if pin.plan.x == self.plan.x]
        overlays = [*filter(None, (plan_difference(pin, self.plan) for pin in pins)), *runs]
        words = [word for overlay in overlays for word in ("--pin", overlay)]
        return ["modtui", self.command_name, *plan_flags(self.plan), *words, "--view", view.key]

    def saves(self) -> list[Option]:
        """The sweep can be stored as a run."""
        hint = "A folder. What is measured from now on is added, until the grid changes."
        ask = partial(
            self.host.prompt,
            "Store the sweep",
            hint,
            self.out or unused_name(f"{self.name}-run", ""),
            self._store,
        )
        return [Option("Sweep", "as a run that the command can resume and extend", ask)]

    def open(self, path: str, *, more: bool = False) -> None:
        """Show a stored run. Further ones are laid over the first."""
        if not is_run(os.path.expanduser(path)):
            return super().open(path)
        plan = latest_plan(path, find_model)
        if len(self._runs) >= _MOST_OVERLAYS and path not in self._runs:
            raise InputError(f"{_MOST_OVERLAYS} runs are open; u removes them")
        self._following.cancel()
        self._runs.setdefault(path, StoredRun(path, find_model))
        self.followed, self._since_read = [], _FOLLOW_SECONDS
        if not self._viewing:
            self.adopt(plan)
            self._viewing, self.progress = path, None
            self._measure()
        return None

    def rescue(self, folder: Path) -> None:
        """Store the sweep and the pins as runs."""
        plans = {"sweep": self.plan} | {
            f"pin-{at}": pin.plan for at, pin in enumerate(self.pins, 1)
        }
        for name, plan in plans.items():
            with RunWriter(folder / name, plan) as writer:
                writer.append(Sweep(plan, self._cache).finished_units())

    def restore(self, folder: Path) -> None:
        """Put the stored units back in the ledger, so that they are not measured again."""
        self._measuring.cancel()
        self._cache = ResultCache()
        for path in sorted(entry for entry in folder.iterdir() if entry.is_dir()):
            run = StoredRun(path, find_model, self._cache)
            run.refresh()
            if run.plans and path.name != "sweep":
                self.pins.append(dataclasses.replace(run.results(), name=""))
        self._measure()

    def _measure(self) -> None:
        if self._viewing:
            self._measuring.cancel()
        else:
            pins = [pin.plan for pin in self.pins]
            self._measuring.start(
                MeasureJob(
                    self.plan,
                    self._cache,
                    pins,
                    self.out or None,
                    self.host.threads,
                    self.host.threads == 0,
                )
            )

    def _store(self, path: str) -> None:
        if self._viewing:
            raise InputError(f"this sweep is already stored, in {quoted(self._viewing)}")
        path = os.path.expanduser(path)
        if path != self.out:
            RunWriter(path, self.plan).close()
        self.out = path
        self._measure()

    def _sweepable_field(self) -> str:
        parameter = self.plan.declarations[self.selected]
        if not parameter.sweepable:
            raise InputError(f"{parameter.key} cannot be swept")
        return parameter.name

    def _choose_x(self) -> None:
        self.adopt(self.plan.with_x(self._sweepable_field()))

    def _toggle_family(self) -> None:
        name, plan = self._sweepable_field(), self.plan
        value = getattr(plan.base, name)
        if name in plan.family:
            self.adopt(plan.with_values(name, (value,)))
            return
        grid = plan.axes[name] if name == plan.x else plan.with_x(name).axes[name]
        few = (
            grid
            if name == plan.x
            else tuple(dict.fromkeys((*grid[1 :: max(len(grid) // 3, 1)], value)))
        )
        text = format_values(grid if len(grid) < 5 else tuple(sorted(few)))
        hint = "A list such as 2,4,7, or start:stop:count."
        self.host.prompt(
            f"Values of {plan.declarations[name].label}", hint, text, partial(self.enter, name)
        )

    def _step_along(self, direction: int) -> None:
        plan = self.plan
        values, value = plan.axes[plan.x], getattr(plan.base, plan.x)
        if plan.declarations[plan.x].options:
            self.nudge(plan.x, direction)
        elif beyond := [held for held in values if (held - value) * direction > 0]:
            self.set(plan.x, min(beyond, key=lambda held: abs(held - value)))

    def _go_to_peak(self) -> None:
        curves = self.curves()
        peak = curves.results.peaks.get(curves.member) if curves else None
        if curves is None or peak is None:
            raise InputError("this curve has no significant peak so far")
        best = min(curves.results.axes[curves.x.name], key=lambda held: abs(held - peak.x))
        self.set(curves.x.name, best)
        self.host.notify(
            f"{symbol(curves.x)} = {format_value(best)}, the measured point nearest to the peak."
        )

    def _pin(self) -> None:
        curves = self.curves()
        if curves is None:
            raise InputError("there is no curve to pin yet")
        others = [pin for pin in self.pins if not pin.plan.same_grid(curves.results.plan)]
        self.pins = [*others, curves.results][-_MOST_OVERLAYS:]
        self.host.notify("Pinned. Change a parameter to compare; u removes the pins.")

    def _unpin(self) -> None:
        self._following.cancel()
        self.pins, self.followed, self._runs, self._viewing, self._curves = [], [], {}, "", None
        self._measure()


def _read_so_far(runs: list[FollowedRun]) -> list[tuple[str, int, int]]:
    return [(run.path, run.results.done, run.results.total) for run in runs]
