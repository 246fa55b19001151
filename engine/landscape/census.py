"""Finds the basins of a system: exactly if that is possible and wanted, or else by a census."""

from collections.abc import Iterator
from dataclasses import replace

from engine.base.arrays import Array, Words
from engine.landscape.basins import Basins
from engine.landscape.dynamics import Dynamics
from engine.landscape.exact import NotExact, exact_basins
from engine.landscape.limits import MAX_EXACT_SPINS, MAX_LISTED_SPINS
from engine.landscape.memory import census_bytes, exact_bytes
from engine.landscape.system import System
from engine.landscape.tally import Tally
from engine.runtime.cancel import Stop
from engine.runtime.context import RunContext
from engine.runtime.memory import require_memory, reserve_memory

_RUNNING_BYTES_PER_PACKED_BYTE = 32
"""While a batch runs, it holds a few bytes for each spin that ends up as a bit."""
_MAX_ROUND_BATCHES = 128
_MAX_ROUND_BYTES = 2**25
"""The batches of a round run on the threads, and their end states wait to be counted in order."""


def find_basins(context: RunContext, system: System, top: int) -> Basins:
    """The finished result, with the ``top`` largest basins listed."""
    (basins,) = growing_basins(context, system, top, snapshots=False)
    return basins


def growing_basins(
    context: RunContext, system: System, top: int, *, snapshots: bool = True
) -> Iterator[Basins]:
    """The result so far, each time the starts have doubled, and then the finished result."""
    params = system.params
    nodes = system.couplings.nodes
    top = min(top, max(1, MAX_LISTED_SPINS // nodes))
    obstacle = params.obstacle_to_exact
    if params.exact != "no" and not obstacle:
        context.report("exact landscape", 0, 1)
        try:
            basins = _exact(system, top, context.stop)
        except NotExact as reason:
            obstacle = str(reason)
        else:
            yield basins
            return

    notes: tuple[str, ...] = ()
    if params.exact != "no" and nodes <= MAX_EXACT_SPINS:
        notes = (f"the landscape is sampled, not exact: {obstacle}",)
    task = f"counting {params.start_count:,} starts of {nodes:,} spins"
    require_memory(census_bytes(params, top), task)
    for basins in _census(context, system.dynamics, params.start_count, top, snapshots):
        yield replace(basins, notes=(*notes, *basins.notes))


def _exact(system: System, top: int, stop: Stop) -> Basins:
    params = system.params
    task = f"the exact landscape of {system.couplings.nodes} spins"
    with reserve_memory(exact_bytes(params), task, stop):
        basins = exact_basins(
            system.couplings, steepest=params.rule == "steepest", top=top, stop=stop
        )
    if not params.starts:
        return basins
    note = "--starts has no effect, since the landscape is exact; to sample it, add --exact no"
    return replace(basins, notes=(*basins.notes, note))


def _census(
    context: RunContext, dynamics: Dynamics, starts: int, top: int, snapshots: bool
) -> Iterator[Basins]:
    size = dynamics.batch_size
    batches = -(-starts // size)
    tally = Tally(dynamics.layout, starts, size, independent=dynamics.independent)
    batch_bytes = 8 * size * dynamics.layout.words
    largest_round = max(1, min(_MAX_ROUND_BATCHES, _MAX_ROUND_BYTES // batch_bytes))
    running_bytes = _RUNNING_BYTES_PER_PACKED_BYTE * batch_bytes

    def run_batch(inner: RunContext, number: int) -> tuple[Words, Array]:
        with reserve_memory(running_bytes, "a batch of starts", inner.stop):
            return dynamics.run_batch(number, min(size, starts - number * size), inner.stop)

    def report(_what: str, done_in_round: int, _round_size: int) -> None:
        context.report("starts", min(tally.starts + done_in_round * size, starts), starts)

    round_context = replace(context, report=report)
    done = 0
    next_snapshot = 1
    while done < batches:
        # Rounds begin small, so that the screen has something to show at once.
        end = min(done + min(max(done, 1), largest_round), batches)
        for rows, settled in round_context.map("batches", run_batch, range(done, end)):
            tally.add(rows, settled, context.stop)
        done = end
        if snapshots and next_snapshot <= done < batches:
            yield tally.basins(top, context.stop)
            next_snapshot = 2 * done
    yield tally.basins(top, context.stop)
