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
from engine.runtime.memory import NotEnoughMemory

_PAPER_EDGES_PER_NODE = 8000 / 1808
_KEEPS_SIGNS = "--modularity signed keeps them"


def link_subject(subject: Subject, params: LinkParams, stop: Stop = None) -> Subject:
    """Make the links of a subject with series, or thin and simplify those of a network.

    Each step adds a note to the subject's reading.
    """
    as_read = subject.reading.network
    try:
        if subject.series is not None:
            subject = _link_series(subject, subject.series, params, stop)
        else:
            subject = _settle_signs(subject, params)
            if params.edges or params.threshold:
                subject = _keep_strongest_links(subject, params)
    except NotEnoughMemory:
        raise
    except InputError as error:
        raise InputError(f"{quoted(subject.name)}: {error}") from None
    if params.binary:
        subject = _make_binary(subject, params.modularity)
    network = subject.reading.network
    subject = replace(subject, changes=_describe_changes(subject, as_read, params))
    return _with_network(subject, network, _notes_on_modularity(network, params.modularity))


def _describe_changes(linked: Subject, as_read: Network, params: LinkParams) -> tuple[str, ...]:
    network = linked.reading.network
    if linked.series is not None:
        return (f"its links are the {network.edges:,} strongest correlations of its series",)
    changes = []
    if linked.reading.negative_edges and not network.signed:
        changes.append("its negative weights are gone")
    if linked.threshold is not None:
        changes.append(f"kept only links of weight {linked.threshold:.3g} or more")
    if params.binary and as_read.weights is not None:
        changes.append("dropped the weights")
    if as_read.directed and not network.directed:
        changes.append("dropped the direction")
    return tuple(changes)


def _settle_signs(subject: Subject, params: LinkParams) -> Subject:
    """Only signed modularity can use the negative weights of a file that was read with them."""
    network = subject.reading.network
    if params.modularity == "signed" or not network.signed:
        return subject
    if params.binary:  # a negative link is a link too
        return _with_network(subject, network.absolute(), [f"dropped the signs; {_KEEPS_SIGNS}"])
    positive = network.positive()
    if positive.edges == 0:
        raise InputError(f"all its weights are negative; {_KEEPS_SIGNS}")
    dropped = pluralize(network.edges - positive.edges, "edges")
    note = f"dropped {dropped} of negative weight; {_KEEPS_SIGNS}"
    return _with_network(subject, positive, [note])


def _make_binary(subject: Subject, measure: str) -> Subject:
    """Drop the weights, and whatever else the modularity does not use."""
    network = subject.reading.network
    if measure == "plain" and network.directed:
        note = "dropped weights and direction; --modularity directed keeps the direction"
        return _with_network(subject, network.binary(), [note])
    if network.weights is None:
        return subject
    if network.signed:
        signs = replace(network, weights=np.sign(network.weights))
        return _with_network(subject, signs, ["kept only the sign of each weight"])
    return _with_network(subject, replace(network, weights=None), ["dropped weights"])


def _notes_on_modularity(network: Network, measure: str) -> list[str]:
    """Says where the chosen modularity does not fit the network."""
    if measure == "plain" and network.directed:
        return ["the modules ignore the direction of links; --modularity directed uses it"]
    if measure == "directed" and not network.directed:
        return ["links have no direction, so directed modularity equals the plain one"]
    if measure == "signed" and network.directed:
        return ["signed modularity also uses the direction; --direction undirected drops it"]
    if measure == "signed" and not network.signed:
        return ["no link is negative, so signed modularity equals the plain one"]
    return []


def _link_series(subject: Subject, series: Floats, params: LinkParams, stop: Stop) -> Subject:
    regions, samples = series.shape
    rows = unit_rows(series, params.method, params.scale)
    links = strongest_pairs(rows, _edge_count(regions, params), params.threshold, stop=stop)
    threshold = _weakest(links)

    notes = [f"{pluralize(regions, 'regions')} of {samples:,} samples", _describe_method(params)]
    if params.modularity == "signed":
        notes.append("each link's weight is its correlation")
    else:
        notes += _notes_on_lost_signs(links)
        links = links._replace(weights=None)
    network = subject.reading.network.with_links(links)
    constant_regions = np.flatnonzero(~rows.any(axis=1)).tolist()
    if constant_regions:
        names = quoted_list([network.name(region) for region in constant_regions])
        notes.append(f"constant in time, so left without links: region {names}")
    return replace(_with_network(subject, network, notes), threshold=threshold)


def _notes_on_lost_signs(links: Links) -> list[str]:
    assert links.weights is not None
    negative = int((links.weights < 0).sum())
    if negative == 0:
        return []
    return [f"dropped the sign of {pluralize(negative, 'negative correlations')}; {_KEEPS_SIGNS}"]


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
    strengths = np.abs(weights)
    count = params.edges or int((strengths >= params.threshold).sum())
    strongest = np.argsort(-strengths, kind="stable")[:count]
    links = Links(sources[strongest], targets[strongest], weights[strongest])
    threshold = _weakest(links)
    note = f"kept the strongest {count:,} of {len(weights):,} edges"
    return replace(_with_network(subject, network.with_links(links), [note]), threshold=threshold)


def _weakest(links: Links) -> float:
    """The smallest absolute weight among the links that were kept."""
    if links.weights is None or len(links.weights) == 0:
        raise InputError("no link is strong enough to keep; lower the threshold")
    return float(np.abs(links.weights).min())


def _with_network(subject: Subject, network: Network, notes: list[str]) -> Subject:
    reading = replace(subject.reading, network=network, notes=(*subject.reading.notes, *notes))
    return replace(subject, reading=reading)
