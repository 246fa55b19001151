"""The public functions that read, make and partition networks."""

import os
from dataclasses import replace
from typing import Any

from numpy.typing import ArrayLike

from engine.analysis.hierarchy import Hierarchy, find_hierarchy
from engine.analysis.params import LouvainParams
from engine.base.arguments import as_number, as_numbers, as_path
from engine.base.errors import InputError
from engine.base.labelled import column_labels, node_labels, with_columns_as_rows
from engine.base.parameters import Parameter
from engine.files.networks.raw_network import from_matrix
from engine.files.networks.reading import Reading, cleaned, read_network_file
from engine.files.options import NetworkOptions, SeriesOptions
from engine.files.series.reading import read_series_file
from engine.files.series.recording import Recording
from engine.modules.linking import link_subject
from engine.modules.params import LinkParams
from engine.modules.subjects import LARGEST_SAMPLE, series_subject
from engine.network.arguments import as_network, as_seed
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
    return read_network_file(as_path(path, "path"), NetworkOptions.of(options))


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
    return read_series_file(as_path(path, "path"), SeriesOptions.of(options))


def network_from_matrix(matrix: Any, *, negative: str = "drop") -> Network:
    """Make a network from an adjacency matrix, by the same rules as for a matrix in a file.

    Args:
        matrix: A square array, dense or scipy sparse. Entry (i, j) is the weight of the link
            from node i to node j. The diagonal is dropped, and NaN means no link. Of a pandas
            DataFrame, the columns are matched with the rows by their labels, which name the nodes.
        negative: "drop" the negative entries, take their "absolute" value, or "keep" their sign.

    Returns:
        A network with a single module. It is undirected if the matrix is symmetric or
        triangular.

    Raises:
        InputError: If the matrix is not a square table of real numbers, has an infinite
            weight, or has labels in two orders that cannot be matched.
    """
    from scipy.sparse import issparse

    options = NetworkOptions(negative=negative)
    names = node_labels(matrix)
    if not issparse(matrix):
        matrix = with_columns_as_rows(matrix, "matrix")
        matrix = as_numbers(matrix, "matrix", dimensions=2, finite=False)
    elif matrix.dtype.kind not in "biuf":
        raise InputError(f"matrix must hold real numbers, not {matrix.dtype}")
    if 0 in matrix.shape:
        raise InputError("matrix is empty")
    return _named(cleaned(from_matrix(matrix, "the matrix", "auto"), options).network, names)


def _named(network: Network, names: list[str] | None) -> Network:
    if names is None or len(set(names)) != network.nodes:
        return network
    return replace(network, names=tuple(names))


def correlation_network(
    series: ArrayLike,
    *,
    method: str = "wavelet",
    scale: int = 3,
    edges: int = 0,
    threshold: float = 0.0,
    signed: bool = False,
) -> Network:
    """Link the pairs of regions whose time series are most strongly correlated.

    Args:
        series: An array with a row for each time point and a column for each region. The
            titles of a pandas DataFrame name the nodes.
        method: "wavelet" correlates the wavelet coefficients of one scale, and "pearson" the
            series themselves.
        scale: The wavelet scale j, which covers 1/2^(j+1) to 1/2^j of the sampling rate.
        edges: Link this many pairs, those with the largest |r|. With neither this nor a
            threshold, the mean degree is 8.85, and at most a third of all pairs are linked.
        threshold: Instead, link every pair whose |r| is at least this.
        signed: Give each link its correlation r as its weight, with its sign.

    Returns:
        An undirected network with a node for each region. It has weights only if ``signed``. A
        constant region has no links.

    Raises:
        InputError: If the series are not a table of finite numbers or are too short for the
            scale, or if no pair is linked.
    """
    values = as_numbers(series, "series", dimensions=2)
    if values.size and abs(values).max() >= LARGEST_SAMPLE:
        raise InputError(f"series must hold numbers below {LARGEST_SAMPLE:g} in size")
    params = LinkParams(method=method, scale=scale, edges=edges, threshold=threshold)
    if Parameter(default=False, name="signed").convert(signed):
        params = params.replace(modularity="signed")
    subject = series_subject("series", values.T.copy(), "array")
    return _named(link_subject(subject, params).reading.network, column_labels(series))


def find_modules(
    network: Network,
    *,
    resolution: float = 1.0,
    repeats: int = 0,
    seed: int = 1,
    modularity: str = "plain",
    algorithm: str = "louvain",
    consensus: int = 0,
) -> Hierarchy:
    """Find modules within modules, as ``modtui modules`` does.

    Args:
        network: The network. Its weights count.
        resolution: Above 1 gives more and smaller modules; below 1, fewer and larger ones.
        repeats: The number of runs, of which the one with the highest modularity is kept. 0
            means 10, or 30 with negative weights, or 1 for a network of more than 200,000 edges.
        seed: The same seed gives the same modules.
        modularity: The score Q to maximise. "plain" ignores direction. "directed" uses it
            (Leicht and Newman). "signed" uses negative weights and any direction (Rubinov and
            Sporns).
        algorithm: "louvain", or "leiden", which gives a single level and cannot be signed.
        consensus: Make this many runs, in place of ``repeats``, and give the single level on
            which they agree most, with the stability of each node. 0 turns this off.

    Returns:
        The modules at each level, finest first, and the modularity Q of each level.

    Raises:
        InputError: If an option is out of range, or if the network has negative weights and the
            modularity is not "signed".
    """
    network = as_network(network)
    params = LouvainParams(
        seed=seed,
        resolution=resolution,
        repeats=repeats,
        modularity=modularity,
        algorithm=algorithm,
        consensus=consensus,
    )
    if params.repeats and params.consensus:
        raise InputError("give repeats or consensus, not both")
    if network.signed and params.modularity != "signed":
        raise InputError(
            'the network has negative weights; use modularity="signed", or drop them with '
            "network.positive()"
        )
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
        InputError: If the fraction is not between 0 and 1, or the seed is not an integer.
    """
    share = as_number(share, "share", low=0, high=1)
    return rewire_links(as_network(network), share, as_seed(seed))
