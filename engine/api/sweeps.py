"""Sweeps, and stored runs."""

import os
from typing import Any

from engine.api.models import find_model
from engine.base.arguments import as_integer, as_path
from engine.base.errors import InputError, quoted
from engine.landscape.model import LANDSCAPE
from engine.lattice.model import LATTICE
from engine.recall.model import RECALL
from engine.runtime.context import RunContext
from engine.spikes.model import SPIKES
from engine.sweeps.findings import null_comparison_rows, optimum_rows, peak_rows
from engine.sweeps.model import Model
from engine.sweeps.plan import make_plan
from engine.sweeps.results import Results
from engine.sweeps.run_reader import StoredRun
from engine.sweeps.runner import open_sweep
from engine.sweeps.shards import parse_shard

Path = str | os.PathLike[str]

_MAX_THREADS = 4096


class Points(list[dict[str, Any]]):
    """The points of a sweep: a list, which also carries what follows from them.

    Each item is a dictionary of a grid point's parameters and measures. A key that ends in
    ``_se`` holds a standard error, and what is undefined is None. The items and the attributes
    are the same as in the command's JSON. The sweep functions and `load_run` make these.

    Attributes:
        peaks: For each curve, whether it has a significant peak, and where.
        optima: With the option ``optimum``, for each curve its ``status``, position ``x``, 95%
            interval from ``low`` to ``high``, ``height``, and ``gain`` over no modules.
        null_comparisons: With a network from a file, for each curve the measure on ``yours``
            and on ``rewired`` copies, and their ``difference``.
    """

    peaks: list[dict[str, Any]]
    optima: list[dict[str, Any]]
    null_comparisons: list[dict[str, Any]]


def basin_sweep(
    *,
    threads: int | None = None,
    out: Path | None = None,
    shard: str | None = None,
    **options: Any,
) -> Points:
    """Measure how often stored patterns are recalled, over a grid of parameters.

    This is ``modtui sweep``, and gives the same numbers.

    Args:
        threads: How many threads to compute on; by default, the allotted cores.
        out: A folder in which the run is stored. A run that is there is resumed or extended.
        shard: ``"I/N"`` or ``"slurm"``: do only that part of the work, and store it in `out`.
            The result then lacks what other shards do. Use `load_run` when all have ended.
        **options: Parameters of Recall, named as the flags with ``_`` for ``-``. Each takes a
            value, a sequence of values to sweep, or the text that the flag takes, such as
            ``"0.1:1:10"``. ``x`` names the parameter on the x axis. ``optimum=WIDTH`` locates
            each peak to within that width.

    Returns:
        The `Points`, with the measures ``v_g``, ``v_m`` and others.

    Raises:
        InputError: An option is unknown or invalid, or `out` holds a different run.
        RunError: The run could not be stored.
    """
    return _sweep(RECALL, options, threads=threads, out=out, shard=shard)


def confinement_sweep(
    *,
    threads: int | None = None,
    out: Path | None = None,
    shard: str | None = None,
    **options: Any,
) -> Points:
    """Measure how long spiking stays in the community where it starts, over a grid of parameters.

    This is a sweep of ``modtui spikes``, and gives the same numbers.

    Args:
        threads: How many threads to compute on; by default, the allotted cores.
        out: A folder in which the run is stored. A run that is there is resumed or extended.
        shard: ``"I/N"`` or ``"slurm"``: do only that part of the work, and store it in `out`.
            The result then lacks what other shards do. Use `load_run` when all have ended.
        **options: Parameters of Spikes, named as the flags with ``_`` for ``-``. Each takes a
            value, a sequence of values to sweep, or the text that the flag takes, such as
            ``"0.1:1:10"``. ``x`` names the parameter on the x axis. ``optimum=WIDTH`` locates
            each peak to within that width.

    Returns:
        The `Points`, with the measures ``lead``, ``first`` and others.

    Raises:
        InputError: An option is unknown or invalid, or `out` holds a different run.
        RunError: The run could not be stored.
    """
    return _sweep(SPIKES, options, threads=threads, out=out, shard=shard)


def lattice_sweep(
    *,
    threads: int | None = None,
    out: Path | None = None,
    shard: str | None = None,
    **options: Any,
) -> Points:
    """Measure the long-range Ising lattice over a grid of parameters, by default of temperatures.

    This is ``modtui lattice``, and gives the same numbers.

    Args:
        threads: How many threads to compute on; by default, the allotted cores.
        out: A folder in which the run is stored. A run that is there is resumed or extended.
        shard: ``"I/N"`` or ``"slurm"``: do only that part of the work, and store it in `out`.
            The result then lacks what other shards do. Use `load_run` when all have ended.
        **options: Parameters of Lattice, named as the flags with ``_`` for ``-``. Each takes a
            value, a sequence of values to sweep, or the text that the flag takes, such as
            ``"0.1:1:10"``. ``x`` names the parameter on the x axis. ``optimum=WIDTH`` locates
            each peak to within that width.

    Returns:
        The `Points`, with the measures ``susceptibility``, ``binder`` and others.

    Raises:
        InputError: An option is unknown or invalid, or `out` holds a different run.
        RunError: The run could not be stored.
    """
    return _sweep(LATTICE, options, threads=threads, out=out, shard=shard)


def attractor_sweep(
    *,
    threads: int | None = None,
    out: Path | None = None,
    shard: str | None = None,
    **options: Any,
) -> Points:
    """Measure the number of attractors and their shares, over a grid of parameters.

    This is a sweep of ``modtui attractors``, and gives the same numbers. By default it sweeps
    ``r`` for Recall's model, ``beta`` for graded dynamics, and otherwise ``between``.

    Args:
        threads: How many threads to compute on; by default, the allotted cores.
        out: A folder in which the run is stored. A run that is there is resumed or extended.
        shard: ``"I/N"`` or ``"slurm"``: do only that part of the work, and store it in `out`.
            The result then lacks what other shards do. Use `load_run` when all have ended.
        **options: Parameters of Landscape, named as the flags with ``_`` for ``-``. Each takes a
            value, a sequence of values to sweep, or the text that the flag takes. ``couplings``,
            ``fields`` and ``series`` take arrays or files, as in `find_attractors` and
            `fit_landscape`. ``x`` names the parameter on the x axis.

    Returns:
        The `Points`, with the measures ``count``, ``entropy``, ``share_1``, ``null_count`` and
        others.

    Raises:
        InputError: An option is unknown or invalid, or `out` holds a different run.
        RunError: The run could not be stored.
    """
    from engine.landscape.arguments import with_sources  # the other sweeps need none of this

    values = with_sources(RunContext(), options)
    return _sweep(LANDSCAPE, values, threads=threads, out=out, shard=shard)


def load_run(path: Path) -> Points:
    """Read a stored run of any lab, finished or not.

    Args:
        path: The folder that a sweep was given as ``out``.

    Returns:
        The `Points` that have been measured so far.

    Raises:
        InputError: The folder cannot be read, holds no run, or is from a newer release.
    """
    return _points(StoredRun.open(as_path(path, "path"), find_model).results())


def _sweep(
    model: Model,
    options: dict[str, Any],
    *,
    threads: int | None,
    out: Path | None,
    shard: str | None,
) -> Points:
    x = options.pop("x", None)
    if x is not None and not isinstance(x, str):
        raise InputError(f"x must be the name of a parameter, not {quoted(x)}")
    if threads is not None:
        threads = as_integer(threads, "threads", low=1, high=_MAX_THREADS)
    if out is not None:
        out = as_path(out, "out")
    own_shard = None
    if shard is not None:
        if not isinstance(shard, str):
            raise InputError(f'shard must be text such as "0/8" or "slurm", not {quoted(shard)}')
        own_shard = parse_shard(shard)
    plan = make_plan(model, options, x)
    with open_sweep(plan, threads=threads, out=out, shard=own_shard) as runner:
        return _points(runner.finish(RunContext()))


def _points(results: Results) -> Points:
    points = Points(results.rows())
    points.peaks = peak_rows(results)
    points.optima = optimum_rows(results)
    points.null_comparisons = null_comparison_rows(results)
    return points
