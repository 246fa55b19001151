"""Network measures as functions of degree, and their log-log slopes (Gund and Singh).

All of them ignore weights and direction.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from engine.analysis import dense, igraph_calls
from engine.base.arrays import Floats, Ints
from engine.base.statistics import Estimate
from engine.network.cost import NetworkCost
from engine.network.graph import Network, giant_component
from engine.runtime.cancel import Stop, raise_if_cancelled
from engine.runtime.isolated_call import call_in_subprocess
from engine.runtime.memory import HELPER_BYTES

MEASURES = {
    "distribution": "P(k)",
    "clustering": "C(k)",
    "neighbour_degree": "neighbour degree",
    "closeness": "closeness",
    "betweenness": "betweenness",
    "eigenvector": "eigenvector",
    "rich_club": "rich club",
    "rich_club_size": "rich club by size",
}
"""The label of each curve. All are against degree, except that the last is the rich-club
coefficient against the number of nodes in the club."""
_COST = NetworkCost("measuring", per_arc=130, per_node=500, fixed=HELPER_BYTES)
_DENSE_COST = NetworkCost("measuring", per_arc=40, per_node=8000)
_MIN_POINTS_FOR_SLOPE = 3
_MIN_DEGREES_FOR_POWER_LAW = 4


class Curve(NamedTuple):
    """The positive values of a measure, and the line ln y = intercept + slope ln x through them."""

    x: Floats
    y: Floats
    slope: Estimate
    intercept: float


class PowerLaw(NamedTuple):
    """The maximum-likelihood fit of P(k) ~ k^exponent to the degrees from k_min up."""

    exponent: float
    error: float
    k_min: int
    tail: int
    """The number of nodes whose degree is at least k_min."""
    distance: float
    """The Kolmogorov–Smirnov distance between the fit and those nodes' degrees."""


@dataclass(frozen=True, eq=False)
class Measures:
    """The measures of one network."""

    degrees: Ints
    values: Mapping[str, Floats]
    """Each measure by node. A value is NaN where it is undefined or the node was not sampled."""
    rich_club: Floats
    """For each k, the density of links among the nodes of degree above k."""
    sampled: Mapping[str, int]
    """For each measure that was estimated from a sample of nodes, the size of that sample."""

    @property
    def note(self) -> str:
        """Which measures come from a sample, in words; empty if none does."""
        if not self.sampled:
            return ""
        samples = ", ".join(f"{measure} from {size:,}" for measure, size in self.sampled.items())
        return f"sampled: {samples} of {len(self.degrees):,} nodes"


@dataclass(frozen=True, eq=False)
class DegreeProfile:
    """A network's measures as functions of degree."""

    measures: Measures
    curves: Mapping[str, Curve]
    power_law: PowerLaw | None
    by_module: Mapping[str, Curve] = field(default_factory=dict)
    """P(k) within each of the largest modules."""


def profile_of(measures: Measures, stop: Stop = None) -> DegreeProfile:
    """Fit a line to each measure against degree, and a power law to the degrees."""
    return DegreeProfile(measures, degree_curves([measures]), fit_power_law(measures.degrees, stop))


def measure_network(network: Network, seed: int = 1, stop: Stop = None) -> Measures:
    """Take every measure of every node. In a large network the costly ones are sampled."""
    network = network.binary()
    cost = _COST
    if dense.is_dense(network):
        cost = _DENSE_COST._replace(fixed=np.float32().nbytes * network.nodes**2)
    with cost.reserve(network.nodes, len(network.indices), stop):
        if dense.is_dense(network):
            values, sample_sizes = dense.node_measures(network, seed, stop)
        else:
            values, sample_sizes = call_in_subprocess(
                igraph_calls.node_measures, network.nodes, network.links(), seed, stop=stop
            )
        values["neighbour_degree"] = _mean_neighbour_degree(network)
        values["eigenvector"] = _eigenvector_centrality(network, stop)
        return Measures(network.degrees(), values, _rich_club_coefficients(network), sample_sizes)


def degree_curves(graphs: Sequence[Measures]) -> dict[str, Curve]:
    """Each measure against degree, with the nodes of all the graphs pooled."""
    degrees = np.concatenate([graph.degrees for graph in graphs])
    curves = {"distribution": degree_distribution(degrees)}
    for measure in graphs[0].values:
        values = np.concatenate([graph.values[measure] for graph in graphs])
        curves[measure] = _mean_curve(degrees, values)

    # A club only changes at a degree that some node has, so the other degrees are left out.
    club_degrees = []
    club_sizes = []
    coefficients = []
    for graph in graphs:
        occurring = np.unique(graph.degrees)
        club_degrees.append(occurring)
        club_sizes.append(_club_sizes(graph.degrees)[occurring])
        coefficients.append(graph.rich_club[occurring])
    rich_club = np.concatenate(coefficients)
    curves["rich_club"] = _mean_curve(np.concatenate(club_degrees), rich_club)
    curves["rich_club_size"] = _mean_curve(np.concatenate(club_sizes), rich_club)
    return {measure: curves[measure] for measure in MEASURES}


def degree_distribution(degrees: Ints) -> Curve:
    """P(k), the fraction of nodes with each degree."""
    counts = np.bincount(degrees)
    return fit_curve(np.arange(len(counts), dtype=float), counts / len(degrees))


def fit_curve(x: Floats, y: Floats) -> Curve:
    """The least-squares line of ln y against ln x, over the points where both are positive.

    Every point counts equally. With fewer than three points the slope is NaN.
    """
    positive = (x > 0) & (y > 0)
    x = x[positive]
    y = y[positive]
    if len(x) < _MIN_POINTS_FOR_SLOPE:
        return Curve(x, y, slope=Estimate(math.nan, math.nan), intercept=math.nan)
    log_x = np.log(x)
    log_y = np.log(y)
    centred_x = log_x - log_x.mean()
    centred_y = log_y - log_y.mean()
    squares_x = (centred_x**2).sum()
    slope = float((centred_x * centred_y).sum() / squares_x)
    residuals = centred_y - slope * centred_x
    error = math.sqrt((residuals**2).sum() / (len(x) - 2) / squares_x)
    intercept = float(log_y.mean() - slope * log_x.mean())
    return Curve(x, y, Estimate(slope, error), intercept)


def fit_power_law(degrees: Ints, stop: Stop = None) -> PowerLaw | None:
    """The fit of Clauset, Shalizi and Newman, or None if there are too few different degrees."""
    degrees = degrees[degrees > 0]
    if len(np.unique(degrees)) < _MIN_DEGREES_FOR_POWER_LAW:
        return None
    alpha, k_min, distance = call_in_subprocess(igraph_calls.power_law, degrees, stop=stop)
    tail = int((degrees >= k_min).sum())
    return PowerLaw(
        exponent=-alpha,
        error=(alpha - 1) / math.sqrt(tail),
        k_min=k_min,
        tail=tail,
        distance=distance,
    )


def _mean_curve(x: Ints, values: Floats) -> Curve:
    """The mean of the defined values at each x."""
    defined = np.isfinite(values)
    counts = np.bincount(x[defined])
    means = np.bincount(x[defined], values[defined]) / np.maximum(counts, 1)
    return fit_curve(np.arange(len(counts), dtype=float), means)


def _mean_neighbour_degree(network: Network) -> Floats:
    degrees = network.degrees()
    summed_over_neighbours = network.matrix() @ degrees
    return summed_over_neighbours / np.where(degrees > 0, degrees, np.nan)


def _club_sizes(degrees: Ints) -> Ints:
    """For each k, the number of nodes of degree above k."""
    return len(degrees) - np.bincount(degrees).cumsum()


def _rich_club_coefficients(network: Network) -> Floats:
    """For each k, the fraction of pairs that are linked among the nodes of degree above k."""
    degrees = network.degrees()
    links = network.links()
    sizes = _club_sizes(degrees).astype(float)
    # A link leaves the club as soon as k reaches the lower degree of its two ends.
    lower_degrees = np.minimum(degrees[links.sources], degrees[links.targets])
    links_inside = network.edges - np.bincount(lower_degrees, minlength=len(sizes)).cumsum()
    return 2 * links_inside / np.where(sizes > 1, sizes * (sizes - 1), np.nan)


def _eigenvector_centrality(network: Network, stop: Stop) -> Floats:
    """The leading eigenvector of the giant component, scaled to a maximum of 1; NaN elsewhere."""
    from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigsh

    in_giant = giant_component(network)
    centrality = np.full(network.nodes, np.nan)
    if np.ptp(network.degrees()[in_giant]) == 0:
        # With equal degrees, the starting vector below is the answer, on which ARPACK can fail.
        centrality[in_giant] = 1
        return centrality
    matrix = network.matrix()
    if not in_giant.all():
        matrix = matrix[in_giant][:, in_giant]

    # Doing the products here lets the search be cancelled between them.
    def multiply(vector: Floats) -> Floats:
        raise_if_cancelled(stop)
        return matrix @ vector

    operator = LinearOperator(matrix.shape, matvec=multiply, dtype=float)
    start = np.ones(in_giant.sum())
    try:
        _, vectors = eigsh(operator, k=1, which="LA", v0=start, tol=1e-10, maxiter=300)
    except ArpackNoConvergence:
        return centrality  # a long chain has no clear leading vector, so the measure is undefined
    leading = np.abs(vectors[:, 0])
    centrality[in_giant] = leading / leading.max()
    return centrality
