"""Reads regional series, from files or arrays, into the value of a parameter."""

import hashlib
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Array, Floats, Ints
from engine.base.errors import AmbiguousInput, InputError, pluralize, quoted, quoted_list
from engine.base.parameters import Source
from engine.files.networks import partition
from engine.files.networks.partition_table import UNASSIGNED
from engine.files.options import SeriesOptions, anchored, find_files, short_name, split_name
from engine.files.series.gaps import missing_values_error
from engine.files.series.reading import read_series_file
from engine.files.series.recording import Recording, by_trial
from engine.landscape.file_lists import FILE_SEPARATOR, split_files
from engine.landscape.headers import Header
from engine.landscape.limits import MAX_EXACT_SPINS, MAX_SERIES_VALUES, MAX_VARIABLES
from engine.landscape.packed import series_source
from engine.landscape.reading import describe_modules, modules_of, numbered
from engine.network.graph import Links, from_links
from engine.runtime.context import RunContext
from engine.runtime.memory import require_memory

_BYTES_PER_PACKED_SAMPLE = 38
_MIN_SAMPLES = 4
_ROUNDING = 1e-14
_CLEARLY_LONGER = 10
_MAX_REGIONS = 3 * MAX_VARIABLES
"""Modules are found from the correlations of all pairs."""


class Scan(NamedTuple):
    """The series of one file, or of one subject or trial in it."""

    name: str
    regions: tuple[str, ...]
    values: Floats
    """By region and time."""
    notes: tuple[str, ...] = ()


def read_series(context: RunContext, text: str) -> Source:
    """Read the files, folders or patterns that ``text`` names, with "|" between them."""
    names = split_files(text)
    if len(names) > 1:
        # A saved session makes a file's path whole, but cannot know that this text has several.
        text = FILE_SEPARATOR.join(anchored(name) for name in names)
    files = find_files(names)
    scans: list[Scan] = []
    values = 0
    for number, file in enumerate(files):
        context.report("files", number, len(files))
        members = _read_scans(context, file)
        scans += members
        values += sum(scan.values.size for scan in members)
        _check_size(values)

    _, options = split_name(files[0])
    if not options.get("partition"):
        return scans_source(context, text, scans, files=len(files))
    labels, note = partition.from_file(
        options["partition"], scans[0].regions, options.get("attribute", "")
    )
    scans[0] = scans[0]._replace(notes=(*scans[0].notes, note))
    return scans_source(context, text, scans, labels, files=len(files))


def scans_source(
    context: RunContext,
    name: str,
    scans: Sequence[Scan],
    labels: Sequence[str] = (),
    *,
    files: int = 0,
) -> Source:
    """Pool scans. Without a label for each region, modules are found from their correlations.

    ``files`` is the number of files that they came from, if that is not one for each.
    """
    size = sum(scan.values.size for scan in scans)
    _check_size(size)
    require_memory(_BYTES_PER_PACKED_SAMPLE * size, f"pooling {size:,} values of series")
    regions = scans[0].regions
    if not 2 <= len(regions) <= _MAX_REGIONS:
        raise InputError(
            f"{quoted(scans[0].name)} has {len(regions):,} series, and a fit needs 2 to "
            f"{_MAX_REGIONS:,}. If its rows and columns were mixed up, give --time"
        )
    # A faulty region is only noted here. It is refused later, if the fit needs it.
    constant: dict[int, str] = {}
    incomplete: dict[int, str] = {}
    centred = []
    for scan in scans:
        values = _in_order_of(scans[0], scan)
        is_missing = ~np.isfinite(values)
        has_gaps = is_missing.any(axis=1)
        if np.count_nonzero(~has_gaps) < 2:  # no choice of regions would allow a fit
            raise missing_values_error(is_missing, regions, quoted(scan.name))
        for region in np.flatnonzero(has_gaps).tolist():
            incomplete.setdefault(region, scan.name)
        for region in np.flatnonzero(_is_constant(values)).tolist():
            constant.setdefault(region, scan.name)
        centred.append(_centre(scan.name, values))

    if labels:
        module_names = _in_order(labels)
        membership = [module_names.index(label) for label in labels]
    else:
        membership = _find_modules(context, centred).tolist()
        module_names = numbered(max(membership) + 1)
    unassigned = None
    if UNASSIGNED in module_names:
        unassigned = module_names.index(UNASSIGNED)
    samples = sum(values.shape[1] for values in centred)
    header = Header(
        names=regions,
        membership=tuple(membership),
        module_names=module_names,
        known_modules=bool(labels),
        unassigned=unassigned,
        constant=tuple(sorted(constant.items())),
        incomplete=tuple(sorted(incomplete.items())),
        samples=samples,
    )
    files = files or len(scans)
    notes = [f"{len(regions):,} regions", f"{samples:,} samples in {pluralize(files, 'files')}"]
    if len(scans) > files:
        notes.append(f"{len(scans):,} subjects or trials, each pooled as a file of its own")
    for scan in scans:
        notes += scan.notes
    if repeated := _repeated_scans(scans):
        notes.append(f"given twice, and so counted twice: {quoted_list(repeated)}")
    if constant:
        notes.append(f"constant: {quoted_list([regions[region] for region in constant])}")
    about = "; ".join((*dict.fromkeys(notes), describe_modules(header)))
    return series_source(name, header, centred, about)


def _repeated_scans(scans: Sequence[Scan]) -> list[str]:
    """The names of the scans that have the very numbers of an earlier one."""
    seen = set()
    repeated = []
    for scan in scans:
        digest = hashlib.sha256(scan.values.tobytes()).digest()
        if digest in seen:
            repeated.append(scan.name)
        seen.add(digest)
    return repeated


def _read_scans(context: RunContext, file: str) -> list[Scan]:
    """A scan for each subject or trial of a file, so that nothing is counted across them."""
    recording = _read_recording(context, file)
    scans = []
    for part, channels in by_trial(recording).items():
        name = f"{short_name(file)} {part}".strip()
        if len({len(channel.values) for channel in channels}) > 1:
            raise InputError(f"the series of {quoted(name)} differ in length")
        regions = tuple(channel.name for channel in channels)
        values = np.array([channel.values for channel in channels], np.float64)
        scans.append(Scan(name, regions, values, recording.notes))
    return scans


def _read_recording(context: RunContext, file: str) -> Recording:
    """A few long rows are a few regions, since so few samples could support no fit."""
    try:
        return read_series_file(file, SeriesOptions(), context.stop)
    except AmbiguousInput as question:
        if question.option != "time":
            raise
        recording = read_series_file(file, SeriesOptions(time="columns"), context.stop)
        regions = max(map(len, by_trial(recording).values()))
        samples = len(recording.channels[0].values)
        if regions > MAX_EXACT_SPINS or samples < _CLEARLY_LONGER * regions:
            raise
        return recording


def _check_size(values: int) -> None:
    if values > MAX_SERIES_VALUES:
        raise InputError(
            f"the series have more than the limit of {MAX_SERIES_VALUES:,} values in all; "
            "give fewer files, or leave regions out with --drop"
        )


def _in_order_of(first: Scan, scan: Scan) -> Floats:
    """A scan's values, with its regions in the order of the first scan's."""
    if scan.regions == first.regions:
        return scan.values
    has_repeats = len(set(scan.regions)) < len(scan.regions)
    if sorted(scan.regions) == sorted(first.regions) and not has_repeats:
        return scan.values[[scan.regions.index(region) for region in first.regions]]
    differing = sorted(set(scan.regions) ^ set(first.regions))
    raise InputError(
        f"{quoted(scan.name)} has {len(scan.regions):,} regions and {quoted(first.name)} has "
        f"{len(first.regions):,}, but all files need the same ones; not in both: "
        f"{quoted_list(differing) or 'repeated names'}"
    )


def _is_constant(values: Floats) -> Array:
    """For each series, whether it varies by no more than rounding does, as after a filter."""
    with np.errstate(invalid="ignore", over="ignore"):  # infinite values are reported as gaps
        spread = np.ptp(values, axis=1)
    return spread <= _ROUNDING * np.abs(values[:, 0])


def _centre(name: str, values: Floats) -> Floats:
    """Subtract each series' mean. One that is constant or has gaps becomes exactly 0."""
    if values.shape[1] < _MIN_SAMPLES:
        raise InputError(
            f"{quoted(name)} has only {pluralize(values.shape[1], 'samples')}. If its rows "
            "and columns were mixed up, give --time"
        )
    is_complete = np.isfinite(values).all(axis=1, keepdims=True)
    varies = ~_is_constant(values)[:, None]
    values = np.where(is_complete & varies, values, 0.0)
    # A power of two changes no digit, and keeps very large or small units within single precision.
    _, exponent = np.frexp(np.abs(values).max())
    values = np.ldexp(values, -exponent)
    return values - values.mean(axis=1, keepdims=True)


def _find_modules(context: RunContext, centred: Sequence[Floats]) -> Ints:
    """The modules of the network of Pearson correlations, averaged over the files."""
    regions = len(centred[0])
    correlations = np.zeros((regions, regions))
    for values in centred:
        lengths = np.linalg.norm(values, axis=1, keepdims=True)
        unit_rows = values / np.where(lengths > 0, lengths, 1)
        correlations += unit_rows @ unit_rows.T / len(centred)
    # Rounding hides the last bits of the product, which differ between CPUs.
    correlations = np.triu(correlations.round(9), k=1)
    sources, targets = np.nonzero(correlations)
    network = from_links(Links(sources, targets, correlations[sources, targets]), regions)
    return modules_of(context, network)


def _in_order(labels: Sequence[str]) -> tuple[str, ...]:
    """The distinct labels: numbers by their size, and then names as they first appear."""
    distinct = dict.fromkeys(labels)
    numbers = sorted(filter(str.isdecimal, distinct), key=lambda label: (len(label), label))
    return (*numbers, *(label for label in distinct if not label.isdecimal()))
