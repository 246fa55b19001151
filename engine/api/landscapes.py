"""The attractors of given couplings, of Recall's model, or of a fit to series."""

from typing import Any

from engine.base.arguments import as_integer
from engine.base.errors import InputError
from engine.landscape.analyses import full_landscape
from engine.landscape.arguments import with_sources
from engine.landscape.model import LANDSCAPE, LandscapeSampling
from engine.landscape.params import LandscapeParams
from engine.landscape.result import Landscape
from engine.runtime.context import RunContext
from engine.sweeps.plan import all_declarations, require_effect

_MAX_THREADS = 4096


def find_attractors(
    couplings: Any = None,
    fields: Any = None,
    *,
    membership: Any = None,
    threads: int | None = None,
    **options: Any,
) -> Landscape:
    """Find the attractors of spins with the energy E = -1/2 sum_ij J_ij s_i s_j - sum_i h_i s_i.

    This is ``modtui attractors``, and gives the same numbers. Up to 24 spins the result is exact
    and has barriers. Above that, random starts are counted.

    Args:
        couplings: J, as a square array (dense or sparse), a `Network` or the name of a network
            file. Its diagonal is ignored. If it is not symmetric, a row holds a node's outputs,
            unless ``transpose=True``. Without it, the source is Recall's model.
        fields: h, as a number for each node or the name of a file. By default it is 0, and a
            state and its mirror image then count as one attractor.
        membership: The module of each node of an array. By default, modules are found.
        threads: How many threads to compute on; by default, the allotted cores.
        **options: Any other flag of the command, with ``_`` for ``-`` and a single value, such
            as ``dynamics="graded"``, ``beta=0.04``, ``starts=10_000``, ``top=20`` or ``r=0.3``.

    Returns:
        The attractors by falling share, and totals over all of them.

    Raises:
        InputError: The couplings are not square or not finite, the fields do not fit them, an
            option is unknown or invalid, or ``exact="yes"`` is impossible.
    """
    sources = {"couplings": couplings, "fields": fields, "membership": membership}
    return _landscape({**options, **sources}, threads)


def fit_landscape(
    series: Any, *, membership: Any = None, threads: int | None = None, **options: Any
) -> Landscape:
    """Fit a pairwise maximum-entropy model to series, and find its attractors.

    This is ``modtui attractors --series``, and gives the same numbers. A sample counts as +1 if
    it is above the mean of its series in its own scan.

    Args:
        series: An array with a row for each time point and a column for each region, or the name
            of a file. A list of either is pooled.
        membership: The module of each region of an array. With it, the variables are the means
            of the modules, unless ``variables="regions"``.
        threads: How many threads to compute on; by default, the allotted cores.
        **options: Any other flag of the command, with ``_`` for ``-`` and a single value, such
            as ``regions="1-7"``, ``time="columns"`` or ``resample=False``.

    Returns:
        The landscape, with its ``fit``, the data's ``visits`` and the ``resampling`` tests.

    Raises:
        InputError: A series that is used is constant or has gaps, the scans have different
            regions, or an option is unknown or invalid.
    """
    if series is None:
        raise InputError("series must be a table of numbers or the name of a file, not None")
    return _landscape({**options, "series": series, "membership": membership}, threads)


def _landscape(options: dict[str, Any], threads: int | None) -> Landscape:
    if threads is not None:
        threads = as_integer(threads, "threads", low=1, high=_MAX_THREADS)
    context = RunContext(threads)
    values = with_sources(context, options)
    for_sampling = {
        name: values.pop(name) for name in values.keys() & LandscapeSampling.declarations()
    }
    sampling = LandscapeSampling.of(for_sampling)
    declarations = all_declarations(LANDSCAPE)
    given = {
        name: (declarations[name].convert(values[name]),) for name in values.keys() & declarations
    }
    converted = {name: value for name, (value,) in given.items()}
    params = LandscapeParams.of({**LANDSCAPE.implied(given), **values, **converted})
    for name, value in converted.items():
        if value != declarations[name].default:
            require_effect(declarations[name], (params,))
    return full_landscape(context, params, sampling)
