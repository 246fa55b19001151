"""A subject's network on its way to another lab, with notes on how it differs from its file."""

from engine.base.errors import pluralize
from engine.modules.analyses import SubjectModules
from engine.network.graph import Network, without_isolated


def network_to_send(
    result: SubjectModules, level: int, *, drop_isolated: bool
) -> tuple[Network, list[str]]:
    """The network that was analysed, with the modules of a level that counts from 0."""
    network = result.network.with_modules(result.hierarchy.levels[level])
    if result.search.use == "known":
        notes = ["sent from Modules, with the file's own modules"]
    else:
        notes = [f"sent from Modules, with the modules that were found there at level {level + 1}"]
    notes += result.subject.changes
    if drop_isolated:
        linked = without_isolated(network)
        if linked.nodes < network.nodes:
            notes.append(f"left out {pluralize(network.nodes - linked.nodes, 'isolated nodes')}")
        network = linked
    return network, notes
