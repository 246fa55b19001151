"""The part of a lab that holds a plan and measures it."""

import dataclasses
import os
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, Generic, NamedTuple, TypeVar

from engine.api.models import find_model
from engine.base.errors import InputError, pluralize, quoted
from engine.base.parameters import Params, Source
from engine.base.settings import Settings
from engine.sweeps.model import Sampling
from engine.sweeps.plan import Plan
from engine.sweeps.result_cache import ResultCache
from engine.sweeps.results import Point, Results
from engine.sweeps.run_format import is_run
from engine.sweeps.run_reader import latest_plan
from engine.sweeps.run_writer import RunWriter
from engine.sweeps.settings import plan_from_settings, settings_of
from tui.base.jobs import JobRunner
from tui.labkit.command_line import file_argument, plan_difference, plan_flags, point_flags
from tui.labkit.controls import Field, next_possible
from tui.labkit.curves import Curves
from tui.labkit.definition import SweepDefinition
from tui.labkit.host import Host
from tui.labkit.network_input import names_a_file, read_network
from tui.labkit.outcome import Failed, Outcome, Pending, Ready, require
from tui.labkit.overlays import Overlays
from tui.labkit.plan_form import plan_fields
from tui.labkit.saved_sweeps import (
    OpenedRuns,
    read_opened_runs,
    read_sweeps,
    save_opened_runs,
    save_sweeps,
)
from tui.labkit.sources import RunTask, SweepSources, shows_curves
from tui.labkit.sweep_jobs import MeasureJob, Progress
from tui.labkit.view import LabView

P = TypeVar("P", bound=Params)
Q = TypeVar("Q", bound=Sampling)
F = TypeVar("F")

_FINISHED_CURVES_KEPT = 50


class SweepSnapshot(NamedTuple):
    """What undo brings back."""

    plan: Plan
    pins: tuple[Results, ...]
    runs: tuple[str, ...]
    viewed_run: str | None


class SweepState(Generic[P, Q, F]):
    """A plan, its results so far, and the curves that are laid over them.

    While the grid is that of an opened run, the run is shown and nothing is measured.
    """

    def __init__(
        self,
        definition: SweepDefinition[P, Q, F],
        host: Host,
        new_runner: Callable[[], JobRunner[Any]],
        *,
        on_change: Callable[[], None],
        adjust_edit: Callable[[Plan], Plan] = lambda plan: plan,
    ) -> None:
        """Start with the default plan. Nothing is measured before `wake`.

        Args:
            definition: The lab.
            host: The app.
            new_runner: Gives a runner that stops when the tab is hidden.
            on_change: Called after the plan has changed.
            adjust_edit: May amend a plan that the user has edited, before it is adopted.
        """
        self.definition = definition
        self.host = host
        self.plan = plan_from_settings(Settings(), definition.model)
        self.progress: Progress | None = None
        self.out: str | None = None
        """The folder in which the sweep is being stored."""
        self._measuring: JobRunner[Progress | None] = new_runner()
        self.overlays = Overlays(new_runner())
        self._on_change = on_change
        self._adjust_edit = adjust_edit
        self._viewed_run: str | None = None
        self._cache = ResultCache()
        self._curves: Curves | None = None
        self._finished: list[Progress] = []

    @property
    def params(self) -> P:
        """The current values."""
        return self.definition.params_of(self.plan)

    @property
    def sampling(self) -> Q:
        return self.definition.sampling_of(self.plan)

    # Changing the plan

    def fields(self) -> list[Field]:
        return plan_fields(self.plan, self.definition.first_fields)

    def sweeps(self, name: str) -> bool:
        return self.plan.declarations[name].sweepable

    def enter(self, name: str, text: str) -> None:
        """One value sets the parameter, and several sweep it."""
        parameter = self.plan.declarations[name]
        if name == "network" and names_a_file(parameter, text):
            self.open(text.strip())
        else:
            self.edit(self.plan.with_values(name, parameter.parse(text)))

    def nudge(self, name: str, direction: int) -> None:
        """In a family of curves, this goes to the next curve."""
        value = getattr(self.plan.owner(name), name)
        if name in self.plan.family:
            values = self.plan.axes[name]
            self.set(name, values[(values.index(value) + direction) % len(values)])
        else:
            next_possible(self.plan.declarations[name], value, direction, partial(self.set, name))

    def set(self, name: str, value: Any) -> None:
        """Change one current value."""
        self.edit(self.plan.with_value(name, value))

    def edit(self, plan: Plan) -> None:
        """Adopt a plan that the user has edited."""
        self.adopt(self._adjust_edit(plan))

    def adopt(self, plan: Plan) -> None:
        """Make a plan the current one. Results stay on the screen only if they are its own."""
        before = self.plan
        self.plan = plan
        self._curves = None
        if (plan.points, plan.sampling.seed) != (before.points, before.sampling.seed):
            if self.out and self._measuring.busy:
                self.host.notify(f"No longer adding to {quoted(self.out)}: the grid has changed.")
            self.out = None
            self._viewed_run = None

        if self.progress is None or not plan.same_grid(before):
            self.progress = self._finished_progress(plan)
            self._measure()
        elif plan.base != before.base:
            # Only the current point has moved along the curve, so the curve stays.
            self.progress = dataclasses.replace(self.progress, probe=None)
            self._measure()
        self._on_change()

    def settings(self, view: str) -> Settings:
        return settings_of(self.plan, view)

    def load(self, settings: Settings) -> None:
        network = settings.values.get("network")
        parameter = self.plan.declarations.get("network")
        if parameter and isinstance(network, str) and names_a_file(parameter, network):
            read_network(self.host, network, partial(self._load_with_network, settings))
            return
        plan = plan_from_settings(settings, self.definition.model)
        if len(plan.axes[plan.x]) == 1:
            # One point makes no curve, so the value is marked on the default grid.
            plan = plan.with_x(plan.x)
        self.adopt(plan)

    def snapshot(self) -> SweepSnapshot:
        overlays = self.overlays
        return SweepSnapshot(
            self.plan, tuple(overlays.pins), tuple(overlays.paths), self._viewed_run
        )

    def restore(self, snapshot: SweepSnapshot) -> bool:
        self.overlays.restore(snapshot.pins, snapshot.runs)
        self.adopt(snapshot.plan)
        if snapshot.viewed_run != self._viewed_run:
            self._viewed_run = snapshot.viewed_run
            self.progress = None
            self._measure()
        return True

    def open(self, path: str, *, more: bool = False) -> None:
        """Open a stored run, or a network if the model takes one."""
        if is_run(os.path.expanduser(path)):
            self._open_run(path)
        elif "network" in self.plan.declarations:
            read_network(self.host, path, self._use_network)
        else:
            raise InputError(f"{quoted(path)} is neither a stored run nor a .toml file of settings")

    def _load_with_network(self, settings: Settings, network: Source) -> None:
        self.load(dataclasses.replace(settings, values={**settings.values, "network": network}))

    def _use_network(self, network: Source) -> None:
        self.edit(self.plan.with_values("network", (network,)))

    def _open_run(self, path: str) -> None:
        """The first run takes the place of the sweep. Further ones are laid over it."""
        plan = latest_plan(path, find_model)
        self.overlays.open(path)
        if not self._viewed_run:
            self.adopt(plan)
            self._viewed_run = path
            self.progress = None
            self._measure()

    # Results

    @property
    def computing(self) -> bool:
        return self._measuring.busy or self.overlays.reading

    def wake(self) -> None:
        self._measure()
        self.overlays.wake()

    def tick(self, seconds: float) -> None:
        if progress := self._measuring.poll():
            self._take(progress)
        if self.overlays.tick(seconds):
            self._curves = None

    def sources(self, run: RunTask, frame: Callable[[], Outcome[F]]) -> SweepSources[P, Q, F]:
        """What the lab's views are computed from."""
        return SweepSources(
            params=self.params,
            sampling=self.sampling,
            run=run,
            curves=lambda: require(self._curves_outcome()),
            frame=lambda: require(frame()),
        )

    def curves(self) -> Curves | None:
        """What there is to draw. It is the same object until there is something new."""
        if self._curves is None:
            self._curves = self._gather_curves()
        return self._curves

    def probe(self) -> Point | None:
        """The statistics at the current values."""
        curves = self.curves()
        if self._viewed_run and curves:
            points = (point for point in curves.results.points if point.params == self.plan.base)
            return next(points, None)
        if self.progress:
            return self.progress.probe
        return None

    def status(self) -> list[str]:
        """Items for the status line: how far the sweep is, and where it goes."""
        items = [f"following {run.results.name}" for run in self.overlays.followed if run.live]
        curves = self.curves()
        if curves and curves.results.done < curves.results.total:
            items.append(f"{100 * curves.results.done // curves.results.total}% done")
        elif curves and curves.results.refining:
            items.append("refining the optimum")
        if self.out:
            items.append(f"stored in {self.out}")
        if curves:
            hidden = sum(overlay.plan.x != self.plan.x for overlay in curves.overlays)
            if hidden:
                items.append(f"{pluralize(hidden, 'overlays')} on another axis")
        return items

    def command(self, view: LabView) -> list[str]:
        name = self.definition.command
        if not shows_curves(view):
            return ["modtui", name, *point_flags(self.plan), "--view", view.key]
        runs = [file_argument(path) for path in self.overlays.paths if path != self._viewed_run]
        if self._viewed_run:
            return ["modtui", "show", file_argument(self._viewed_run), *runs, "--view", view.key]

        words = ["modtui", name, *plan_flags(self.plan)]
        for pin in self.overlays.pins:
            if pin.plan.x == self.plan.x and (difference := plan_difference(pin.plan, self.plan)):
                words += ["--pin", difference]
        for run in runs:
            words += ["--pin", run]
        return [*words, "--view", view.key]

    def _take(self, progress: Progress) -> None:
        shown = self.progress
        if shown and progress.results.done < shown.results.done and shown in self._finished:
            # The curve is being measured again, as its units have left the cache. It stays.
            return
        self.progress = progress
        self._curves = None
        results = progress.results
        if results.done == results.total or results.optima:
            others = [old for old in self._finished if not old.results.plan.same_grid(self.plan)]
            self._finished = [*others, progress][-_FINISHED_CURVES_KEPT:]

    def _finished_progress(self, plan: Plan) -> Progress | None:
        """The curve of a grid that has been measured before, to show without waiting."""
        for index, progress in enumerate(self._finished):
            if progress.results.plan.same_grid(plan):
                if progress.results.plan.base != plan.base:
                    self._finished[index] = dataclasses.replace(progress, probe=None)
                return self._finished[index]
        return None

    def _gather_curves(self) -> Curves | None:
        runs = {run.path: run.results for run in self.overlays.followed}
        own: Results | None = None
        if self._viewed_run in runs:
            own = runs.pop(self._viewed_run)
        elif self.progress:
            own = self.progress.results
        if own is None or not own.points:
            return None
        overlays = (*self.overlays.pins_other_than(own.plan), *runs.values())
        return Curves(self.plan, own, overlays, self.definition.landmarks)

    def _curves_outcome(self) -> Outcome[Curves]:
        if curves := self.curves():
            return Ready(curves)
        if failure := self._measuring.failure or self.overlays.failure:
            return Failed(failure)
        if self._viewed_run:
            return Pending("Waiting for the stored run's first results…")
        return Pending("Measuring…")

    def _measure(self) -> None:
        """Start the sweep. Units that are in the cache are not measured again."""
        if self._viewed_run:
            self._measuring.cancel()
            return
        job = MeasureJob(
            plan=self.plan,
            cache=self._cache,
            pinned=[pin.plan for pin in self.overlays.pins],
            out=self.out,
            threads=self.host.threads,
            deterministic=self.host.deterministic,
            budget=self.host.compute_budget,
        )
        self._measuring.start(job)

    # Keeping results

    def remove_overlays(self) -> None:
        """Remove the pins and the opened runs, and measure the plan itself again."""
        self.overlays.clear()
        self._viewed_run = None
        self._curves = None
        self._measure()

    def store(self, path: str) -> None:
        """Store the sweep as a run, and add what is measured from now on."""
        if self._viewed_run:
            raise InputError(f"this sweep is already stored, in {quoted(self._viewed_run)}")
        path = os.path.expanduser(path)
        if path != self.out:
            # Opening the folder here refuses a bad one while the dialog is still open.
            RunWriter(path, self.plan).close()
        self.out = path
        self._measure()

    def save_results(self, folder: Path) -> None:
        save_opened_runs(folder, OpenedRuns(self.overlays.paths, self._viewed_run))
        save_sweeps(folder, self.plan, self.overlays.pins, self._cache)

    def restore_results(self, folder: Path) -> None:
        self._measuring.cancel()
        # The cancelled job may still be adding to the old cache.
        self._cache = ResultCache()
        pins = read_sweeps(folder, self.plan, self._cache)
        runs, gone = read_opened_runs(folder)
        self.overlays.restore(pins, runs.paths)
        self._viewed_run = runs.viewed
        self.progress = None
        self._measure()
        if gone:
            raise InputError(f"the run {quoted(gone[0])} is no longer there")
