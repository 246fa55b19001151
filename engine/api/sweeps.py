"""Sweeps, and stored runs."""

import os
from typing import Any

from engine.api.models import find_model
from engine.base.arguments import as_integer, as_path
from engine.base.errors import InputError, quoted
from engine.lattice.model import LATTICE
from engine.recall.model import RECALL
from engine.runtime.context import RunContext
from engine.spikes.model import SPIKES
from engine.sweeps.model import Model
from engine.sweeps.plan import make_plan
from engine.sweeps.results import Results
from engine.sweeps.run_reader import StoredRun
from engine.sweeps.runner import open_sweep

Path = str | os.PathLike[str]

_MAX_THREADS = 4096


def basin_sweep(
    *, threads: int | None = None, out: Path | None = None, **options: Any
) -> list[dict[str, Any]]:
    """Measure how often stored patterns are recalled, over a grid of parameters.

    This is ``modtui sweep``, and gives the same numbers.

    Args:
        threads: How many threads to compute on; by default, the allotted cores.
        out: A folder in which the run is stored. A run that is there is resumed or extended.
        **options: Parameters of Recall, named as the flags with ``_`` for ``-``. Each takes a
            value, a sequence of values to sweep, or the text that the flag takes, such as
            ``"0:1:11"``. ``x`` names the parameter on the x axis.

    Returns:
        The ``points`` of ``modtui sweep --json``: for each grid point, a dictionary of its
        parameters and its measures (``v_g``, ``v_m``, ...). A key that ends in ``_se`` holds a
        standard error. What is undefined is None.

    Raises:
        InputError: An option is unknown or invalid, or ``out`` holds a different run.
        RunError: The run could not be stored.
    """
    return _sweep(RECALL, options, threads, out).rows()


def confinement_sweep(
    *, threads: int | None = None, out: Path | None = None, **options: Any
) -> list[dict[str, Any]]:
    """Measure how long spiking stays in the community where it starts, over a grid of parameters.

    This is a sweep of ``modtui spikes``, and gives the same numbers.

    Args:
        threads: How many threads to compute on; by default, the allotted cores.
        out: A folder in which the run is stored. A run that is there is resumed or extended.
        **options: Parameters of Spikes, named as the flags with ``_`` for ``-``. Each takes a
            value, a sequence of values to sweep, or the text that the flag takes. ``x`` names
            the parameter on the x axis.

    Returns:
        For each grid point, a dictionary of its parameters and its measures (``lead``,
        ``first``, ...). A key that ends in ``_se`` holds a standard error. What is undefined
        is None.

    Raises:
        InputError: An option is unknown or invalid, or ``out`` holds a different run.
        RunError: The run could not be stored.
    """
    return _sweep(SPIKES, options, threads, out).rows()


def lattice_sweep(
    *, threads: int | None = None, out: Path | None = None, **options: Any
) -> list[dict[str, Any]]:
    """Measure the long-range Ising lattice over a grid of parameters, by default of temperatures.

    This is ``modtui lattice``, and gives the same numbers.

    Args:
        threads: How many threads to compute on; by default, the allotted cores.
        out: A folder in which the run is stored. A run that is there is resumed or extended.
        **options: Parameters of Lattice, named as the flags with ``_`` for ``-``. Each takes a
            value, a sequence of values to sweep, or the text that the flag takes. ``x`` names
            the parameter on the x axis.

    Returns:
        For each grid point, a dictionary of its parameters and its measures
        (``susceptibility``, ``binder``, ...). A key that ends in ``_se`` holds a standard
        error. What is undefined is None.

    Raises:
        InputError: An option is unknown or invalid, or ``out`` holds a different run.
        RunError: The run could not be stored.
    """
    return _sweep(LATTICE, options, threads, out).rows()


def load_run(path: Path) -> list[dict[str, Any]]:
    """Read a stored run of any lab, finished or not.

    Args:
        path: The folder that a sweep was given as ``out``.

    Returns:
        The points that have been measured so far, in the form that the sweep returns.

    Raises:
        InputError: The folder cannot be read, holds no run, or is from a newer release.
    """
    return StoredRun.open(as_path(path, "path"), find_model).results().rows()


def _sweep(model: Model, options: dict[str, Any], threads: int | None, out: Path | None) -> Results:
    x = options.pop("x", None)
    if x is not None and not isinstance(x, str):
        raise InputError(f"x must be the name of a parameter, not {quoted(x)}")
    if threads is not None:
        threads = as_integer(threads, "threads", low=1, high=_MAX_THREADS)
    if out is not None:
        out = as_path(out, "out")
    plan = make_plan(model, options, x)
    with open_sweep(plan, threads=threads, out=out) as runner:
        return runner.finish(RunContext())
