"""Says where the user's data or options could have been meant in another way."""

from engine.base.errors import quoted_list
from engine.base.parameters import Source
from engine.landscape.headers import are_row_numbers, header_of, numbers_are_names, select_regions
from engine.landscape.params import LandscapeParams


def cautions(params: LandscapeParams) -> list[str]:
    """The notes that follow from the parameters alone. They hold for a sweep too."""
    if params.is_model:
        return []
    notes = [_direction(params), _order_of_fields(params), _picked(params), _one_module(params)]
    return [note for note in notes if note]


def _direction(params: LandscapeParams) -> str:
    if params.header.symmetric or params.transpose:
        return ""
    return "row i of the matrix is taken as the outputs of node i (see --transpose)"


def _order_of_fields(params: LandscapeParams) -> str:
    """The nodes of an edge list come as they first appear, which its author may not expect."""
    nodes = params.header.names
    if not isinstance(params.fields, Source) or are_row_numbers(nodes):
        return ""
    if set(header_of(params.fields).names) == set(nodes):
        return ""
    return f"the fields do not name their nodes, so they go in turn to {quoted_list(nodes)}"


def _picked(params: LandscapeParams) -> str:
    header = params.header
    regions = []
    if params.regions:
        regions = select_regions(header, params.regions)
    names = [header.names[region] for region in regions]
    places = [str(region + 1) for region in regions]
    if names == places or not any(name.isdecimal() for name in header.names):
        return ""
    meaning = "places, from 1"
    if numbers_are_names(header, params.regions):
        meaning = "names"
    return f"numbers in --regions are read as {meaning}, which picks {quoted_list(names)}"


def _one_module(params: LandscapeParams) -> str:
    if params.between == 1:
        return ""
    membership = params.header.membership
    modules = set(membership)
    if params.series != "none":
        modules = {membership[regions[0]] for regions in params.variable_regions}
    if len(modules) > 1:
        return ""
    return "--between has no effect, since all spins are in one module; give --partition FILE"
