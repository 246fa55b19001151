"""The links that are analysed: the strongest correlations of series, or of a network's links."""

from dataclasses import replace

import numpy as np

from engine.analysis.correlation import strongest_pairs, unit_rows
from engine.base.arrays import Floats
from engine.base.errors import InputError, pluralize, quoted, quoted_list
from engine.modules.params import LinkParams
from engine.modules.subjects import Subject
from engine.network.graph import Links, Network
from engine.runtime.cancel import Stop

_PAPER_EDGES_PER_NODE = 8000 / 1808


def link_subject(subject: Subject, params: LinkParams, stop: Stop = None) -> Subject:
    """Make the links of a subject with series, or thin and simplify those of a network.

    Each step adds a note to the subject's reading.
    """
    try:
        if subject.series is not None:
            subject = _link_series(subject, subject.series, params, stop)
        elif params.edges or params.threshold:
            subject = _keep_strongest_links(subject, params)
    except InputError as error:
        raise InputError(f"{quoted(subject.name)}: {error}") from None
    network = subject.reading.network
    if params.binary and (network.directed or network.weights is not None):
        subject = _with_network(subject, network.binary(), ["dropped weights and direction"])
    return subject


def _link_series(subject: Subject, series: Floats, params: LinkParams, stop: Stop) -> Subject:
    regions, samples = series.shape
    rows = unit_rows(series, params.method, params.scale)
    links = strongest_pairs(rows, _edge_count(regions, params), params.threshold, stop=stop)
    threshold = _weakest(links)
    network = subject.reading.network.with_links(Links(links.sources, links.targets))

    notes = [f"{pluralize(regions, 'regions')} of {samples:,} samples", _describe_method(params)]
    constant_regions = np.flatnonzero(~rows.any(axis=1)).tolist()
    if constant_regions:
        names = quoted_list([network.name(region) for region in constant_regions])
        notes.append(f"constant in time, so left without links: region {names}")
    return replace(_with_network(subject, network, notes), threshold=threshold)


def _edge_count(regions: int, params: LinkParams) -> int:
    """How many pairs of regions to link; 0 if the threshold decides."""
    pairs = regions * (regions - 1) // 2
    if params.edges > pairs:
        raise InputError(
            f"--edges {params.edges} is too high: {regions:,} regions have only {pairs:,} pairs"
        )
    if params.edges or params.threshold:
        return params.edges
    # With few regions, the paper's mean degree would link nearly every pair.
    as_in_paper = round(regions * _PAPER_EDGES_PER_NODE)
    return max(1, min(as_in_paper, pairs // 3))


def _describe_method(params: LinkParams) -> str:
    if params.method == "pearson":
        return "Pearson correlation"
    description = f"wavelet correlation at scale {params.scale}"
    if params.tr:
        highest_hz = 1 / params.tr / 2**params.scale
        description += f" ({highest_hz / 2:.2g}–{highest_hz:.2g} Hz)"
    return description


def _keep_strongest_links(subject: Subject, params: LinkParams) -> Subject:
    network = subject.reading.network
    sources, targets, weights = network.links()
    if weights is None:
        raise InputError(
            "--edges and --threshold keep the strongest links, but this network has no weights"
        )
    if params.edges > len(weights):
        raise InputError(
            f"--edges {params.edges} is too high: this network has only {len(weights):,} edges"
        )
    count = params.edges or int((weights >= params.threshold).sum())
    strongest = np.argsort(-weights, kind="stable")[:count]
    links = Links(sources[strongest], targets[strongest], weights[strongest])
    threshold = _weakest(links)
    note = f"kept the strongest {count:,} of {len(weights):,} edges"
    return replace(_with_network(subject, network.with_links(links), [note]), threshold=threshold)


def _weakest(links: Links) -> float:
    """The smallest weight among the links that were kept."""
    if links.weights is None or len(links.weights) == 0:
        raise InputError("no link is strong enough to keep; lower the threshold")
    return float(links.weights.min())


def _with_network(subject: Subject, network: Network, notes: list[str]) -> Subject:
    reading = replace(subject.reading, network=network, notes=(*subject.reading.notes, *notes))
    return replace(subject, reading=reading)
