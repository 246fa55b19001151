"""Measures against degree, and their log-log slopes (Gund and Singh).

They are taken on the simple graph, without weights or direction.
"""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from engine.analysis import dense
from engine.analysis import igraph_calls as library
from engine.base.arrays import Floats, Ints
from engine.base.statistics import Estimate
from engine.network.graph import Network, giant_component
from engine.runtime.cancel import Stop, raise_if_cancelled
from engine.runtime.isolated_call import call_in_subprocess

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
"""The last is the rich-club coefficient against the number of nodes in the club."""


class Curve(NamedTuple):
    """A measure's mean at each degree where it is positive, and the line through them."""

    x: Floats
    y: Floats
    slope: Estimate
    intercept: float


class PowerLaw(NamedTuple):
    """P(k) ~ k^exponent from k_min on, by maximum likelihood."""

    exponent: float
    error: float
    k_min: int
    tail: int
    """Nodes from k_min on."""
    distance: float
    """Kolmogorov and Smirnov's."""


@dataclass(frozen=True, eq=False)
class Measures:
    """The measures of one network."""

    degrees: Ints
    values: Mapping[str, Floats]
    """By node; NaN where undefined, or not in the sample."""
    rich_club: Floats
    """For each k, the density of links among the nodes of degree above k."""
    sampled: Mapping[str, int]
    """For each measure that was sampled, from how many nodes."""

    @property
    def note(self) -> str:
        """What was sampled, in words."""
        parts = [f"{key} from {count:,}" for key, count in self.sampled.items()]
        return f"sampled: {', '.join(parts)} of {len(self.degrees):,} nodes" * bool(parts)


@dataclass(frozen=True, eq=False)
class DegreeProfile:
    """A network's measures against degree."""

    measures: Measures
    curves: Mapping[str, Curve]
    power_law: PowerLaw | None
    by_module: Mapping[str, Curve] = field(default_factory=dict)
    """P(k) within each of the largest modules."""


def profile_of(measures: Measures, stop: Stop = None) -> DegreeProfile:
    """Fit every curve."""
    return DegreeProfile(measures, degree_curves([measures]), fit_power_law(measures.degrees, stop))


def measure_network(network: Network, seed: int = 1, stop: Stop = None) -> Measures:
    """Every measure of every node; in a large network the costly ones are sampled."""
    network = network.binary()
    degrees, links = network.degrees(), network.links()
    if dense.is_dense(network):
        values, sampled = dense.node_measures(network, seed, stop)
    else:
        values, sampled = call_in_subprocess(
            library.node_measures, network.nodes, links, seed, stop=stop
        )
    around = network.matrix() @ degrees
    values["neighbour_degree"] = around / np.where(degrees, degrees, np.nan)
    values["eigenvector"] = _eigenvector(network, stop)
    size = int(degrees.max()) + 1
    weaker = np.minimum(degrees[links.sources], degrees[links.targets])
    inside = network.edges - np.bincount(weaker, minlength=size).cumsum()
    club = (network.nodes - np.bincount(degrees).cumsum()).astype(float)
    rich = 2 * inside / np.where(club > 1, club * (club - 1), np.nan)
    return Measures(degrees, values, rich, sampled)


def degree_curves(graphs: Sequence[Measures]) -> dict[str, Curve]:
    """Each measure against degree, with the nodes of all the graphs pooled."""
    degrees = np.concatenate([graph.degrees for graph in graphs])
    counts = np.bincount(degrees)
    k = np.arange(len(counts), dtype=float)
    curves = {"distribution": fit_curve(k, counts / len(degrees))}
    for key in graphs[0].values:
        curves[key] = _mean_curve(degrees, np.concatenate([g.values[key] for g in graphs]))
    held = [np.flatnonzero(np.bincount(graph.degrees)) for graph in graphs]
    rich = np.concatenate([graph.rich_club[at] for graph, at in zip(graphs, held, strict=True)])
    clubs = [
        (len(graph.degrees) - np.bincount(graph.degrees).cumsum())[at]
        for graph, at in zip(graphs, held, strict=True)
    ]
    curves["rich_club"] = _mean_curve(np.concatenate(held), rich)
    curves["rich_club_size"] = _mean_curve(np.concatenate(clubs), rich)
    return {key: curves[key] for key in MEASURES}


def fit_curve(x: Floats, y: Floats) -> Curve:
    """Least squares of log y on log x, each point counting once. It needs three points."""
    good = (x > 0) & (y > 0)
    x, y = x[good], y[good]
    if len(x) < 3:
        return Curve(x, y, Estimate(math.nan, math.nan), math.nan)
    across, up = np.log(x) - np.log(x).mean(), np.log(y) - np.log(y).mean()
    slope = float((across * up).sum() / (across**2).sum())
    error = math.sqrt(((up - slope * across) ** 2).sum() / (len(x) - 2) / (across**2).sum())
    return Curve(x, y, Estimate(slope, error), float(np.log(y).mean() - slope * np.log(x).mean()))


def fit_power_law(degrees: Ints, stop: Stop = None) -> PowerLaw | None:
    """The fit of Clauset, Shalizi and Newman; None where there are too few degrees to fit."""
    degrees = degrees[degrees > 0]
    if len(np.unique(degrees)) < 4:
        return None
    alpha, k_min, distance = call_in_subprocess(library.power_law, degrees, stop=stop)
    tail = int((degrees >= k_min).sum())
    return PowerLaw(-alpha, (alpha - 1) / math.sqrt(tail), k_min, tail, distance)


def _mean_curve(x: Ints, values: Floats) -> Curve:
    known = np.isfinite(values)
    counts = np.bincount(x[known])
    means = np.bincount(x[known], values[known]) / np.maximum(counts, 1)
    return fit_curve(np.arange(len(counts), dtype=float), means)


def _eigenvector(network: Network, stop: Stop) -> Floats:
    """On the giant component, with the largest value 1. Lanczos needs no GIL for its products."""
    from scipy.sparse.linalg import ArpackNoConvergence, LinearOperator, eigsh

    giant, values = giant_component(network), np.full(network.nodes, np.nan)
    matrix = network.matrix() if giant.all() else network.matrix()[giant][:, giant]

    def product(vector: Floats) -> Floats:
        raise_if_cancelled(stop)
        return matrix @ vector

    if np.ptp(network.degrees()[giant]) == 0:
        values[giant] = 1
        return values
    try:
        operator, start = LinearOperator(matrix.shape, product, dtype=float), np.ones(giant.sum())
        vector = np.abs(eigsh(operator, 1, which="LA", v0=start, tol=1e-10, maxiter=300)[1][:, 0])
        values[giant] = vector / vector.max()
    except ArpackNoConvergence:
        pass  # a long chain has no clear leading vector, and the measure stays undefined
    return values
