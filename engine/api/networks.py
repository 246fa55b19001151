"""Reading, making and partitioning networks."""

import os
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from engine.analysis.hierarchy import Hierarchy, find_hierarchy
from engine.analysis.params import LouvainParams
from engine.base.errors import InputError
from engine.files.networks.raw_network import from_matrix
from engine.files.networks.reading import Reading, cleaned, read_network_file
from engine.files.options import NetworkOptions, SeriesOptions
from engine.files.series.reading import read_series_file
from engine.files.series.recording import Recording
from engine.modules.params import LinkParams
from engine.modules.subjects import link_subject, series_subject
from engine.network import rewire as swaps
from engine.network.graph import Network
from engine.runtime.context import RunContext


def read_network(path: str | os.PathLike[str], **options: Any) -> Reading:
    """A network file, and what was understood of it. Options are named as the reading flags."""
    return read_network_file(os.fspath(path), NetworkOptions.of(options))


def read_series(path: str | os.PathLike[str], **options: Any) -> Recording:
    """A file of time series, likewise."""
    return read_series_file(os.fspath(path), SeriesOptions.of(options))


def network_from_matrix(matrix: Any) -> Network:
    """A square array, dense or sparse, read as a matrix in a file is. Rows are the sources."""
    held = matrix if hasattr(matrix, "tocsr") else np.asarray(matrix, np.float64)
    return cleaned(from_matrix(held, "the matrix", "auto"), NetworkOptions()).network


def correlation_network(
    series: ArrayLike,
    *,
    method: str = "wavelet",
    scale: int = 3,
    edges: int = 0,
    threshold: float = 0.0,
) -> Network:
    """The strongest correlations among series, given with a row for each time point."""
    values = np.asarray(series, np.float64)
    if values.ndim != 2 or not np.isfinite(values).all():
        raise InputError("series must be a table of finite numbers, time by region")
    params = LinkParams(method=method, scale=scale, edges=edges, threshold=threshold)
    return link_subject(series_subject("series", values.T.copy(), "array"), params).reading.network


def find_modules(
    network: Network, *, resolution: float = 1.0, repeats: int = 0, seed: int = 1
) -> Hierarchy:
    """The Louvain hierarchy of ``modtui modules``."""
    return find_hierarchy(RunContext(), network, LouvainParams(seed, resolution, repeats))


def rewire(network: Network, share: float = 1.0, *, seed: int = 1) -> Network:
    """A copy in which a share of the links are mixed among themselves, every degree kept."""
    return swaps.rewire(network, share, seed)
