"""Which parameters of Modules matter for the data that is open."""

from engine.files.options import AnyOptions, NetworkOptions, SeriesOptions
from engine.modules.params import ModulesParams
from tui.labkit.file_state import FileChoice
from tui.labs.modules.focus import Focus

_SERIES_READING_OPTIONS = SeriesOptions.declarations().keys() - NetworkOptions.declarations().keys()
_ONLY_FOR_SERIES = {"method", "scale", "tr", *_SERIES_READING_OPTIONS}
_ONLY_FOR_NETWORKS = {
    "binary",
    "layout",
    "direction",
    "columns",
    "weight",
    "keep",
    "negative",
    "attribute",
    "numbering",
}


def hidden_fields(choice: FileChoice[ModulesParams], focus: Focus | None) -> set[str]:
    """The parameters to leave out of the form. One that the user has changed always stays."""
    # Before the first result the form is that of the default example, which holds series.
    has_series = focus is None or focus.subject_modules.subject.series is not None
    has_weights = focus is not None and focus.subject_modules.network.weights is not None
    has_known_modules = focus is not None and bool(focus.subject_modules.known_nmi)
    has_subjects = focus is None or len(focus.group.per_subject) > 1

    hidden = set(_ONLY_FOR_NETWORKS if has_series else _ONLY_FOR_SERIES)
    if not choice.params.partition:
        hidden.add("numbering")
    if choice.params.modularity == "signed":
        hidden.discard("binary")  # the links of series then have weights too
        hidden.add("negative")  # it would read "drop", although the signs are kept
    if not (has_series or has_weights):
        hidden |= {"edges", "threshold"}
    if not has_subjects:
        hidden |= {"subject", "full_n"}
    if not has_known_modules:
        hidden.add("use")
    if choice.files:
        hidden.add("example")
    else:
        hidden |= {"series", *AnyOptions.declarations()}
    return hidden - choice.params.changed().keys()
