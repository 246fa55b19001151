"""The public functions that read, make and partition networks."""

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
from engine.modules.linking import link_subject
from engine.modules.params import LinkParams
from engine.modules.subjects import series_subject
from engine.network.graph import Network
from engine.network.rewire import rewire as rewire_links
from engine.runtime.context import RunContext


def read_network(path: str | os.PathLike[str], **options: Any) -> Reading:
    """Read a network from a matrix, an edge list or a graph file.

    Args:
        path: The file. Its format is recognised from its content.
        **options: The reading options of docs/files.md, named as the flags are but with ``_``
            for ``-``. For example, ``weight="none"`` or ``partition="modules.csv"``.

    Returns:
        The network, the name of the format, the names of the file's modules if it has any, and
        notes on everything that was assumed or left out.

    Raises:
        InputError: If the file cannot be read as a network, or can be read in several ways. The
            message then names the option that settles it.
    """
    return read_network_file(os.fspath(path), NetworkOptions.of(options))


def read_series(path: str | os.PathLike[str], **options: Any) -> Recording:
    """Read time series from a table, an array or an EEG file.

    Args:
        path: The file. Its format is recognised from its content.
        **options: The reading options of docs/files.md, named as the flags are but with ``_``
            for ``-``. For example, ``time="rows"``.

    Returns:
        The channels, the name of the format, and notes on everything that was assumed or left
        out.

    Raises:
        InputError: If the file cannot be read as series, or can be read in several ways. The
            message then names the option that settles it.
    """
    return read_series_file(os.fspath(path), SeriesOptions.of(options))


def network_from_matrix(matrix: Any) -> Network:
    """Make a network from an adjacency matrix, by the same rules as for a matrix in a file.

    Args:
        matrix: A square array, dense or scipy sparse. Entry (i, j) is the weight of the link
            from node i to node j. The diagonal and negative entries are dropped.

    Returns:
        A network with a single module. It is undirected if the matrix is symmetric or
        triangular.

    Raises:
        InputError: If the matrix is not square, or has no links.
    """
    is_sparse = hasattr(matrix, "tocsr")
    if not is_sparse:
        matrix = np.asarray(matrix, np.float64)
    return cleaned(from_matrix(matrix, "the matrix", "auto"), NetworkOptions()).network


def correlation_network(
    series: ArrayLike,
    *,
    method: str = "wavelet",
    scale: int = 3,
    edges: int = 0,
    threshold: float = 0.0,
) -> Network:
    """Link the pairs of regions whose time series are most strongly correlated.

    Args:
        series: An array with a row for each time point and a column for each region.
        method: "wavelet" correlates the wavelet coefficients of one scale, and "pearson" the
            series themselves.
        scale: The wavelet scale j, which covers 1/2^(j+1) to 1/2^j of the sampling rate.
        edges: Link this many pairs, those with the largest |r|. With neither this nor a
            threshold, the mean degree is 8.85, and at most a third of all pairs are linked.
        threshold: Instead, link every pair whose |r| is at least this.

    Returns:
        An undirected, unweighted network with a node for each region. A constant region has no
        links.

    Raises:
        InputError: If the series are not a table of finite numbers or are too short for the
            scale, or if no pair is linked.
    """
    values = np.asarray(series, np.float64)
    if values.ndim != 2 or not np.isfinite(values).all():
        raise InputError("series must be a table of finite numbers, time by region")
    params = LinkParams(method=method, scale=scale, edges=edges, threshold=threshold)
    subject = series_subject("series", values.T.copy(), "array")
    return link_subject(subject, params).reading.network


def find_modules(
    network: Network, *, resolution: float = 1.0, repeats: int = 0, seed: int = 1
) -> Hierarchy:
    """Find modules within modules by the Louvain method, as ``modtui modules`` does.

    Args:
        network: The network. Weights count, and direction is ignored.
        resolution: Above 1 gives more and smaller modules; below 1, fewer and larger ones.
        repeats: The number of runs, of which the one with the highest modularity is kept. 0
            means 10, or 1 for a network of more than 200,000 edges.
        seed: The same seed gives the same modules.

    Returns:
        The modules at each level, finest first, and the modularity Q of each level.

    Raises:
        InputError: If an option is out of range.
    """
    params = LouvainParams(seed=seed, resolution=resolution, repeats=repeats)
    return find_hierarchy(RunContext(), network, params)


def rewire(network: Network, share: float = 1.0, *, seed: int = 1) -> Network:
    """Shuffle a network's links while every node keeps its degree (Maslov and Sneppen).

    Args:
        network: The network. It is not changed.
        share: The fraction of the links that are shuffled among themselves, from 0 to 1.
        seed: The same seed gives the same network.

    Returns:
        A network with the same nodes, names, modules, and in- and out-degrees. Each weight
        moves with its link.

    Raises:
        InputError: If the fraction is not between 0 and 1.
    """
    return rewire_links(network, share, seed)
