"""Sweeps, and stored runs."""

import os
from typing import Any

from engine.api.models import find_model
from engine.base.parameters import Parameter
from engine.lattice.model import LATTICE
from engine.recall.model import RECALL
from engine.runtime.context import RunContext
from engine.spikes.model import SPIKES
from engine.sweeps.model import Model
from engine.sweeps.plan import make_plan
from engine.sweeps.run_reader import StoredRun
from engine.sweeps.runner import open_sweep

Path = str | os.PathLike[str]


def basin_sweep(
    *, threads: int | None = None, out: Path | None = None, **options: Any
) -> list[dict[str, Any]]:
    """The ``points`` of ``modtui sweep --json``.

    Options are named as its flags, with ``_`` for ``-``; each takes a value, a sequence, or
    the text that the flag takes. With ``out`` the run is stored, resumed or extended.
    """
    return _sweep(RECALL, options, threads, out)


def confinement_sweep(
    *, threads: int | None = None, out: Path | None = None, **options: Any
) -> list[dict[str, Any]]:
    """The ``points`` of a sweep of ``modtui spikes``; see `basin_sweep`."""
    return _sweep(SPIKES, options, threads, out)


def lattice_sweep(
    *, threads: int | None = None, out: Path | None = None, **options: Any
) -> list[dict[str, Any]]:
    """The ``points`` of ``modtui lattice --json``; see `basin_sweep`."""
    return _sweep(LATTICE, options, threads, out)


def load_run(path: Path) -> list[dict[str, Any]]:
    """The ``points`` of ``modtui show --json``."""
    return StoredRun.open(path, find_model).results().rows()


def _sweep(
    model: Model, options: dict[str, Any], threads: int | None, out: Path | None
) -> list[dict[str, Any]]:
    x = options.pop("x", None)
    plan = make_plan(model, options, x)
    count = (
        None if threads is None else Parameter(1, "", "", 1, 4096, name="threads").convert(threads)
    )
    with open_sweep(plan, threads=count, out=out) as runner:
        return runner.finish(RunContext()).rows()
