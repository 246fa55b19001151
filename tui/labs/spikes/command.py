"""``modtui spikes``."""

from typing import Any

import click

from engine.base.errors import InputError
from engine.spikes.analyses import SLOW, Comparison, PcaResult, Spectrum
from engine.spikes.model import SpikeSampling
from engine.spikes.params import SpikeParams
from tui.headless.saving import save_network, save_network_flag
from tui.headless.sweep_command import SweepCommand, sweep_options
from tui.labkit.lab import find_view
from tui.labs.spikes.lab import SpikesLab
from tui.labs.spikes.sources import analysis
from tui.labs.spikes.views import Compared, onset_table, present

_ASK_FOR_SWEEP = ("x", "out", "scheduler", "pins", "networks", "precision")


@click.command()
@click.argument("file", required=False)
@sweep_options(SpikesLab)
@save_network_flag
def spikes(file: str | None, **options: Any) -> None:
    """An integrate-and-fire run and its equivalent model, on FILE or on a generated network.

    A list or start:stop:count for a parameter, --networks, --out or --view confinement sweeps
    the lead of the source's community over many networks instead.
    """
    if file and options["network"]:
        raise InputError("name the network once: as FILE or with --network")
    command = SweepCommand(SpikesLab, {**options, "network": file or options["network"]})
    plan, output, view = command.plan, command.output, command.view
    params, sampling = plan.base, plan.sampling
    assert isinstance(params, SpikeParams)
    assert isinstance(sampling, SpikeSampling)
    listed = any(len(values) > 1 for _, values in plan.swept)
    if not (command.settings.view or listed or any(map(options.get, _ASK_FOR_SWEEP))):
        view = command.view = find_view(SpikesLab.views, "equivalent")
    if view.source == "curves" and options["source"]:
        raise InputError("a sweep draws its own sources, one in each community; leave out --source")
    command.begin()
    document: dict[str, Any] = {}
    if view.source == "curves":
        result = curves = command.run()
    else:
        with output.working(options["threads"]) as context:
            compared = analysis("comparison", params, sampling)(context)
            result = (
                compared
                if view.source == "comparison"
                else analysis(view.source, params, sampling)(context)
            )
        document = _describe(compared) | _describe_more(result)
    figure = view.build(present(view.source, result, sampling.smoothing))
    if view.source == "curves":
        command.finish(curves, figure)
    elif listed or options["out"]:
        command.finish(command.run(), figure, **document)
    else:
        output.document(lab="spikes", seed=sampling.seed, **document)
        if view.key != "onsets":
            title = f"Onsets · source {', '.join(compared.setup.source_names)}"
            output.figure(title, onset_table(Compared(compared, 0)))
        output.figure(view.title, figure)
        output.export(view.title, figure)
    save_network(
        options, output, lambda context: analysis("scene", params, sampling)(context).network
    )


def _describe(held: Comparison) -> dict[str, Any]:
    setup, model = held.setup, held.model
    links = model.network.links()
    return {
        "nodes": setup.network.nodes,
        "edges": setup.network.edges,
        "sources": setup.source_names,
        "communities": setup.labels,
        "sizes": setup.sizes,
        "source_community": setup.labels[setup.source_community],
        "spikes_per_step": held.full.spikes.sum(axis=1),
        "spikes_by_community": held.full.spikes.T,
        "total_activation": held.full.totals,
        "onsets": _steps(held.full.onsets),
        "levels": held.table,
        "equivalent": {
            "nodes": [
                {"community": setup.labels[c], "level": level, "count": count}
                for c, level, count in zip(
                    model.network.membership.tolist(),
                    model.levels.tolist(),
                    model.counts.tolist(),
                    strict=True,
                )
            ],
            "weights": dict(zip(("from", "to", "weight"), links, strict=True)),
            "spikes_per_step": held.modular.spikes.sum(axis=1),
            "spikes_by_community": held.modular.spikes.T,
            "onsets": _steps(held.modular.onsets),
            "onset_errors": held.errors(held.modular.onsets),
        },
        "chain": {
            "spikes_per_step": held.chain.spikes[:, 0],
            "onset": _steps(held.chain.onsets)[0],
            "network_onset": _steps([held.whole_onset])[0],
        },
        "open": {
            "spikes_per_step": held.opened.spikes.sum(axis=1),
            "onsets": _steps(held.opened.onsets),
        },
        "level_sums": {
            "with_largest": _steps(held.sums[0]),
            "without_largest": _steps(held.sums[1]),
        },
    }


def _describe_more(result: object) -> dict[str, Any]:
    if isinstance(result, Spectrum):
        periods = {"period": result.peak()[0], "slow_period": result.peak(SLOW)[0]}
        arrays = {
            "frequencies": result.frequencies,
            "power": result.total,
            "by_community": result.power.T,
        }
        return {
            "spectrum": {
                "transfer": result.transfer,
                "first_step": result.first_step,
                **periods,
                **arrays,
            }
        }
    if isinstance(result, PcaResult):
        found = {"first_spike": vars(result.first_spike), "activation": vars(result.activation)}
        sources = [result.setup.network.name(node) for node in result.sources.tolist()]
        return {"pca": {"sources": sources, **found, "louvain_nmi": result.louvain_nmi}}
    return {}


def _steps(times: Any) -> list[int | None]:
    return [int(time) if time == time else None for time in times]
