"""The list of the views of Spikes."""

from tui.labkit.sources import sweep_curves
from tui.labkit.view import AnyView, View, headline
from tui.labs.spikes import activity_views, model_views, run_views, sweep_views
from tui.labs.spikes.sources import (
    Sources,
    activity_components,
    compared_models,
    spike_spectrum,
    watched_run,
)

HEADLINE: AnyView[Sources] = headline(compute=sweep_curves, words=sweep_views.answer)

VIEWS: tuple[AnyView[Sources], ...] = (
    View(
        key="spikegram",
        title="Spikegram",
        about="Who fires when: each node's spikes, with the nodes sorted by community.",
        compute=watched_run,
        draw=run_views.spikegram,
        tab="Spikegram",
    ),
    View(
        key="counts",
        title="Spikes by community",
        about="The number of spikes in each community against time, with the onsets marked.",
        compute=watched_run,
        draw=run_views.counts,
        tab="Counts",
    ),
    View(
        key="confinement",
        title="Lead of the source's community",
        about="By how many steps the source's community leads the others, over many networks.",
        compute=sweep_curves,
        draw=sweep_views.lead,
        tab="Lead",
    ),
    View(
        key="equivalent",
        title="Spikes of network and model",
        about="Each community beside the equivalent model, which has one node for each community "
        "and distance from the source.",
        compute=compared_models,
        draw=model_views.equivalent,
        tab="Model",
    ),
    View(
        key="pca",
        title="Communities from activity",
        about="Each node is the source in turn. Principal component analysis (PCA) of the "
        "responses groups the nodes.",
        compute=activity_components,
        draw=activity_views.components,
        tab="Clusters",
    ),
    View(
        key="activogram",
        title="Activation (activogram)",
        about="The activation that each node holds, against time.",
        compute=watched_run,
        draw=run_views.activogram,
    ),
    View(
        key="total",
        title="Total activation",
        about="The activation and the spikes of the whole network, against time.",
        compute=watched_run,
        draw=run_views.total,
    ),
    View(
        key="predictions",
        title="Onsets and their predictions",
        about="Each community's onset beside the models' predictions, with the levels and weights "
        "that they come from.",
        compute=compared_models,
        draw=model_views.predictions,
    ),
    View(
        key="onsets",
        title="Onsets and their predictions",
        about="Each community's onset beside the models' predictions, as a table.",
        compute=compared_models,
        draw=model_views.onset_table,
        joined_into="predictions",
    ),
    View(
        key="levels",
        title="Nodes by distance from the source (level)",
        about="The number of nodes in each community and concentric level.",
        compute=compared_models,
        draw=model_views.level_table,
        joined_into="predictions",
    ),
    View(
        key="weights",
        title="Model weights by community and level",
        about="The matrix of the equivalent model's weights.",
        compute=compared_models,
        draw=model_views.weights,
    ),
    View(
        key="chain",
        title="Network and chain model",
        about="All spikes, beside a model that has one node for each distance from the source.",
        compute=compared_models,
        draw=model_views.chain,
    ),
    View(
        key="open",
        title="Without links inside levels",
        about="Each community beside the open network, which lacks the links between nodes at the "
        "same distance from the source.",
        compute=compared_models,
        draw=model_views.open_network,
    ),
    View(
        key="spectrum",
        title="Rhythms (spectrum)",
        about="The power spectrum of the spike counts, which shows waves of activity.",
        compute=spike_spectrum,
        draw=activity_views.power_spectrum,
    ),
    View(
        key="times",
        title="Mean onsets",
        about="The onset of the source's community and that of the others, over many networks.",
        compute=sweep_curves,
        draw=sweep_views.mean_onsets,
    ),
    View(
        key="first",
        title="How often the source's community is first",
        about="The fraction of runs in which it is active first, and the fraction of the others "
        "that have no onset.",
        compute=sweep_curves,
        draw=sweep_views.first_and_unreached,
    ),
    View(
        key="heatmap",
        title="Heat map",
        about="The chosen measure over two swept parameters.",
        compute=sweep_curves,
        draw=sweep_views.measure_map,
    ),
    View(
        key="table",
        title="Table",
        about="Every measure of the sweep, with its standard error.",
        compute=sweep_curves,
        draw=sweep_views.table,
    ),
    View(
        key="firing",
        title="Firing",
        about="A grid for each community, lit where a node fires now. Its heading gives its onset.",
        compute=watched_run,
        draw=run_views.firing,
        panel="live",
    ),
    View(
        key="reached",
        title="Have fired",
        about="A grid for each community, lit where a node has fired at least once.",
        compute=watched_run,
        draw=run_views.reached,
        panel="live",
    ),
    View(
        key="shares",
        title="Have fired",
        about="The fraction of each community's nodes that have fired.",
        compute=watched_run,
        draw=run_views.fired_fractions,
        panel="side",
    ),
)
