"""From files, or from the built-in example, to the networks that are analysed."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from engine.analysis.correlation import strongest_pairs, unit_rows
from engine.base.arrays import Floats
from engine.base.errors import AmbiguousInput, InputError, pluralize, quoted, quoted_list
from engine.files.content import Content, guarded
from engine.files.networks.reading import Reading, labelled, network_in
from engine.files.networks.tables import NotANetwork
from engine.files.options import resolve, short_name
from engine.files.series.reading import series_in
from engine.modules.examples import benchmark_network, synthetic_scan
from engine.modules.params import InputParams, LinkParams
from engine.network.graph import Links, from_links
from engine.runtime.cancel import Stop

_PAPER_EDGES_PER_NODE = 8000 / 1808


@dataclass(frozen=True, eq=False)
class Subject:
    """One file. Until `link_subject` has run, a subject with series has no links."""

    file: str
    reading: Reading
    series: Floats | None = None
    """By region and time."""
    threshold: float | None = None
    """The smallest |r| or weight that was kept."""

    @property
    def name(self) -> str:
        """The file without its folders."""
        return short_name(self.file)


def read_subject(file: str, params: InputParams, stop: Stop = None) -> Subject:
    """A network, or regional series."""
    return replace(guarded(_subject_in, *resolve(file, params), stop), file=file)


def series_subject(file: str, series: Floats, format: str, notes: tuple[str, ...] = ()) -> Subject:
    """Series by region, not linked yet."""
    nothing = np.empty(0, np.int32)
    return Subject(
        file, Reading(from_links(Links(nothing, nothing), len(series)), format, notes), series
    )


def example_subjects(example: str) -> tuple[Subject, ...]:
    """What is shown with no file."""
    if example == "benchmark":
        network = benchmark_network(1.0, 1)
        groups = tuple(map(str, range(1, network.modules + 1)))
        reading = Reading(network, "synthetic network", (), groups, network.edges)
        return (Subject("synthetic benchmark", reading),)
    subjects = []
    for subject in range(1, 6):
        series, planted = synthetic_scan(subject)
        plain = series_subject(f"synthetic {subject}", series, "synthetic series")
        network = plain.reading.network.with_modules(planted)
        subjects.append(
            replace(plain, reading=replace(plain.reading, network=network, groups=tuple("1234")))
        )
    return tuple(subjects)


def link_subject(subject: Subject, params: LinkParams, stop: Stop = None) -> Subject:
    """Make the links of series; thin out or simplify those of a network."""
    try:
        links, notes = (_kept if subject.series is None else _correlated)(subject, params, stop)
    except InputError as error:
        raise InputError(f"{quoted(subject.name)}: {error}") from None
    network, threshold = subject.reading.network, None
    if links is not None:
        assert links.weights is not None
        if not len(links.weights):
            raise InputError(
                f"{quoted(subject.name)}: no pair is left to link; lower the threshold"
            )
        threshold = float(links.weights.min())
        network = network.with_links(links if subject.series is None else Links(*links[:2]))
    if params.binary and (network.directed or network.weights is not None):
        network, notes = network.binary(), [*notes, "dropped weights and direction"]
    reading = replace(subject.reading, network=network, notes=(*subject.reading.notes, *notes))
    return replace(subject, reading=reading, threshold=threshold)


def _correlated(subject: Subject, params: LinkParams, stop: Stop) -> tuple[Links, list[str]]:
    assert subject.series is not None
    rows = unit_rows(subject.series, params.method, params.scale)
    regions, samples = subject.series.shape
    pairs = regions * (regions - 1) // 2
    if params.edges > pairs:
        raise InputError(f"{regions:,} regions have only {pairs:,} pairs, not {params.edges:,}")
    usual = max(1, min(round(regions * _PAPER_EDGES_PER_NODE), pairs // 3))
    edges = 0 if params.threshold else params.edges or usual
    links = strongest_pairs(rows, edges, params.threshold, stop=stop)
    method = "Pearson correlation"
    if params.method == "wavelet":
        top = 1 / (params.tr or 1) / 2**params.scale
        band = f" ({top / 2:.2g}–{top:.2g} Hz)" * bool(params.tr)
        method = f"wavelet correlation at scale {params.scale}{band}"
    notes = [f"{pluralize(regions, 'regions')} of {samples:,} samples", method]
    if len(flat := np.flatnonzero(~rows.any(axis=1))):
        names = quoted_list([subject.reading.network.name(region) for region in flat.tolist()])
        notes.append(f"constant, so left isolated: region {names}")
    return links, notes


def _kept(subject: Subject, params: LinkParams, stop: Stop) -> tuple[Links | None, list[str]]:
    if not (params.edges or params.threshold):
        return None, []
    sources, targets, weights = subject.reading.network.links()
    if weights is None:
        raise InputError("edges and threshold choose by weight, and it has no weights")
    if params.edges > len(weights):
        raise InputError(f"it has only {len(weights):,} edges, not {params.edges:,}")
    count = params.edges or int((weights >= params.threshold).sum())
    keep = np.argsort(-weights, kind="stable")[:count]
    note = f"kept the strongest {count:,} of {len(weights):,} edges"
    return Links(sources[keep], targets[keep], weights[keep]), [note]


def _subject_in(content: Content, params: InputParams) -> Subject:
    if params.series or params.time != "auto" or content.format in ("UCI EEG", "EDF"):
        return _regional_series(content, params)
    try:
        return Subject("", network_in(content, params))
    except NotANetwork as refusal:
        if not refusal.like_series:
            raise
        try:
            return _regional_series(content, params, "no network, so read as series")
        except AmbiguousInput:
            raise
        except InputError:
            raise refusal from None


def _regional_series(content: Content, params: InputParams, *notes: str) -> Subject:
    recording = series_in(content, params)
    channels = recording.channels
    if len({len(channel.values) for channel in channels}) > 1:
        raise InputError(f"{content.name}: the series differ in length; --drop leaves some out")
    series = np.array([channel.values for channel in channels])
    if len(gaps := np.argwhere(~(np.abs(series) < 1e150))):
        broken = [channels[region].name for region in np.unique(gaps[:, 0])]
        raise InputError(
            f"{content.name} has missing values in region {quoted_list(broken)}, first at sample "
            f"{gaps[0, 1] + 1}; --drop leaves regions out"
        )
    reading = series_subject("", series, recording.format, (*notes, *recording.notes)).reading
    names = [channel.name for channel in channels]
    return Subject("", labelled(reading, names, {}, params, content.name), series)
