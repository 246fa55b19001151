"""What a saved session keeps of a lab's sweeps.

The sweep and each pin become a stored run in the lab's folder. Runs that the user had opened
stay where they are, and only their paths are kept.
"""

import dataclasses
import json
import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from engine.api.models import find_model
from engine.base.errors import InputError
from engine.files.writing import write_text
from engine.sweeps.plan import Plan
from engine.sweeps.result_cache import ResultCache
from engine.sweeps.results import Results
from engine.sweeps.run_format import is_run
from engine.sweeps.run_reader import StoredRun
from engine.sweeps.run_writer import RunWriter
from engine.sweeps.scheduler import Sweep
from engine.sweeps.settings import plan_from_settings, settings_of

_OWN_SWEEP = "sweep"
_OPENED_RUNS = "opened-runs.json"
_OPENED_RUNS_VERSION = 1


class OpenedRuns(NamedTuple):
    """The stored runs that are open in a lab."""

    paths: list[str]
    viewed: str | None
    """The one that takes the place of the lab's own sweep."""


def save_sweeps(folder: Path, plan: Plan, pins: Sequence[Results], cache: ResultCache) -> None:
    """Store what has been measured of a plan and of its pins."""
    plans = {_OWN_SWEEP: plan}
    for number, pin in enumerate(pins, 1):
        plans[f"pin-{number}"] = pin.plan
    for name, saved_plan in plans.items():
        with RunWriter(folder / name, saved_plan) as writer:
            writer.append(Sweep(saved_plan, cache).finished_units())


def read_sweeps(folder: Path, plan: Plan, cache: ResultCache) -> list[Results]:
    """Put every saved measurement into the cache, and return the pins of the lab with a plan."""
    pins = []
    for path in sorted(entry for entry in folder.iterdir() if entry.is_dir()):
        run = StoredRun(path, find_model, cache)
        run.refresh()
        if run.plans and path.name != _OWN_SWEEP:
            pin_plan = _as_it_was_pinned(run.plans[-1], plan)
            pins.append(dataclasses.replace(run.results(), plan=pin_plan, name=""))
    return pins


def _as_it_was_pinned(stored: Plan, own: Plan) -> Plan:
    """A stored run lists even the default values of x, and has no current one among them.

    A pin is named by how it differs from the lab's own plan, so both would get into its name.
    """
    settings = settings_of(stored)
    current = dict(settings.current)
    if stored.x == own.x:
        current[own.x] = getattr(own.base, own.x)
    with_default_grid = {name: value for name, value in settings.values.items() if name != stored.x}
    for values in (with_default_grid, settings.values):
        with suppress(InputError):
            shorter = dataclasses.replace(settings, values=values, current=current)
            plan = plan_from_settings(shorter, stored.model)
            if plan.same_grid(stored):
                return plan
    return stored


def save_opened_runs(folder: Path, runs: OpenedRuns) -> None:
    """Keep the whole paths, since the next launch may be in another folder."""
    if not runs.paths:
        return
    document = {
        "version": _OPENED_RUNS_VERSION,
        "paths": [_whole_path(path) for path in runs.paths],
        "viewed": runs.viewed and _whole_path(runs.viewed),
    }
    write_text(folder / _OPENED_RUNS, json.dumps(document))


def read_opened_runs(folder: Path) -> tuple[OpenedRuns, list[str]]:
    """The opened runs that are still there, and the paths of those that have gone."""
    try:
        document = json.loads((folder / _OPENED_RUNS).read_text("utf-8"))
        paths = [str(path) for path in document["paths"]]
        viewed = document["viewed"]
    except (OSError, ValueError, KeyError, TypeError):
        return OpenedRuns([], None), []  # none was open, or the file is damaged
    present = [path for path in paths if is_run(path)]
    gone = [path for path in paths if path not in present]
    if viewed not in present:
        viewed = None
    return OpenedRuns(present, viewed), gone


def _whole_path(path: str) -> str:
    return os.path.abspath(os.path.expanduser(path))
