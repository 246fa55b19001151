"""Reads a file as networks or as time series, whichever it holds."""

from dataclasses import replace

from engine.base.errors import AmbiguousInput, InputError
from engine.files.content import Content
from engine.files.networks.reading import Reading, networks_in
from engine.files.networks.tables import NotANetwork
from engine.files.options import AnyOptions
from engine.files.series.eeg import has_eeg_header
from engine.files.series.long_table import has_long_header, is_surely_long
from engine.files.series.reading import series_in
from engine.files.series.recording import Recording
from engine.files.series.through_mne import eeglab_fields
from engine.files.signatures import SERIES_FORMATS, Format
from engine.runtime.memory import NotEnoughMemory


def data_in(content: Content, options: AnyOptions, *, series: bool) -> list[Reading] | Recording:
    """The networks in an opened file, or its series if it can hold no network.

    ``series`` says that the user asked for series.
    """
    if series or options.time != "auto" or _holds_only_series(content, options):
        return series_in(content, options)
    try:
        return networks_in(content, options)
    except NotANetwork as not_a_network:
        if not not_a_network.like_series:
            raise
        recording = series_instead(content, options, not_a_network)
    return replace(recording, notes=("not a network, so read as time series", *recording.notes))


def series_instead(content: Content, options: AnyOptions, not_a_network: NotANetwork) -> Recording:
    """The series in a file that has turned out not to be a network."""
    try:
        return series_in(content, options)
    except (AmbiguousInput, NotEnoughMemory):
        raise
    except InputError:
        # It is neither. The user did not ask for series, so the first error helps more.
        raise not_a_network from None


def _holds_only_series(content: Content, options: AnyOptions) -> bool:
    if content.format in SERIES_FORMATS:
        return True
    if content.format in (Format.MATLAB, Format.HDF5) and not options.variable:
        return eeglab_fields(content.arrays()) is not None
    is_told_of_network = options.layout != "auto" or options.columns
    if is_told_of_network:
        return False
    if has_eeg_header(content.text):
        return True
    # Times, regions and values would also pass for the sources, targets and weights of links.
    if not has_long_header(content.text):
        return False
    try:
        return is_surely_long(content.table("time series"))
    except NotEnoughMemory:
        raise
    except InputError:
        return False  # it may be a network whose rows differ in length
