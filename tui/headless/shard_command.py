"""``--shard``: one task of a job array fills its part of a stored run."""

from collections.abc import Mapping
from typing import Any

from engine.api.models import find_model
from engine.base.errors import InputError, pluralize, quoted
from engine.sweeps.plan import Plan
from engine.sweeps.pools import Pool
from engine.sweeps.run_reader import StoredRun
from engine.sweeps.scheduler import Sweep
from engine.sweeps.shards import Shard, check_shardable, parse_shard
from tui.headless.output import Output
from tui.headless.sweep_output import measure

_NEED_THE_WHOLE_RUN = {
    "pins": "--pin",
    "exports": "--export",
    "watch": "--watch",
    "scrambles": "--scramble",
}
_WRITE_ONE_FILE = {
    "save_config": "--save-config",
    "save_network": "--save-network",
    "save_series": "--save-series",
}
_AFTERWARDS = "when the shards have ended, run the command with it and without --shard"


def chosen_shard(options: Mapping[str, Any], plan: Plan, *, shows_curves: bool) -> Shard | None:
    """The shard that ``--shard`` names, if it is given. Refuses what a shard cannot do."""
    if options["shard"] is None:
        return None
    shard = parse_shard(options["shard"])
    check_shardable(plan.sampling, options["out"])
    for name, flag in _NEED_THE_WHOLE_RUN.items():
        if options.get(name):
            raise InputError(
                f"{flag} cannot be sharded, as it needs the whole sweep; {_AFTERWARDS}"
            )
    for name, flag in _WRITE_ONE_FILE.items():
        if options.get(name):
            raise InputError(
                f"{flag} cannot be sharded, as every shard would write the same file; {_AFTERWARDS}"
            )
    if not shows_curves:
        raise InputError(f"this view cannot be sharded, as it shows no sweep; {_AFTERWARDS}")
    return shard


def run_shard(
    plan: Plan,
    shard: Shard,
    output: Output,
    *,
    out: str,
    threads: int | None,
    cluster: Pool | None,
) -> None:
    """Do a shard's work, and say how far the run is.

    No points are printed: they would look like the result, and lack the other shards' units.
    """
    measure(plan, output, threads, cluster=cluster, out=out, shard=shard)
    run = StoredRun.open(out, find_model)
    own_units, _ = Sweep(plan, run.cache, shard=shard).progress()
    done, total = Sweep(plan, run.cache).progress()
    if own_units == 0:
        output.note(f"shard {shard} has nothing to do, since {_why_idle(plan)}")
    output.document(
        lab=plan.model.name,
        seed=plan.sampling.seed,
        run=out,
        shard={"index": shard.index, "count": shard.count, "units": own_units},
        done=done,
        total=total,
    )
    state = f"holds {done:,} of {total:,} units so far"
    if done == total:
        state = "is complete"
    output.words(
        f"Shard {shard} is done, with {pluralize(own_units, 'units')}. {quoted(out)} {state}. "
        "See it with modtui show."
    )


def _why_idle(plan: Plan) -> str:
    if plan.sampling.target_error:
        points = pluralize(len(plan.points), "points")
        return f"--precision gives each shard whole points, and the grid has only {points}"
    return "there are more shards than units"
