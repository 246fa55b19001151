"""Turns basins into a `Landscape`: each listed attractor gets its energy and its modules."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from engine.base.arrays import Array, Floats, Ints
from engine.base.errors import pluralize
from engine.hebbian.kinds import Kind
from engine.landscape.basins import Basins
from engine.landscape.cautions import cautions
from engine.landscape.couplings import TIE_TOLERANCE
from engine.landscape.result import RUGGED_ABOVE, Attractor, Landscape, smoothing_advice
from engine.landscape.system import ModelSystem, System
from engine.runtime.cancel import Stop, raise_if_cancelled
from engine.runtime.memory import require_memory

# What a listed attractor takes, with its row in a table or in JSON.
_BYTES_PER_ATTRACTOR = 3000
_BYTES_PER_MODULE = 100
_BYTES_PER_SPIN = 10
_FEW_ATTRACTORS = 100
_CHECKED_FOR_TIES = 10
_WEAK_ACTIVITY = 0.1
_CHUNK_SPINS = 2**20
"""Attractors are described this many spins at a time, since floats take eight times the room."""


def make_landscape(system: System, basins: Basins, stop: Stop = None) -> Landscape:
    """The landscape, without robustness or anything that concerns series."""
    count, nodes = basins.spins.shape
    bytes_each = _BYTES_PER_ATTRACTOR + _BYTES_PER_MODULE * len(system.module_names)
    bytes_each += _BYTES_PER_SPIN * nodes
    if count > _FEW_ATTRACTORS:
        require_memory(count * bytes_each, f"listing {count:,} attractors")

    attractors: list[Attractor] = []
    chunk = max(1, _CHUNK_SPINS // system.couplings.nodes)
    for first in range(0, len(basins.spins), chunk):
        raise_if_cancelled(stop)
        attractors += _describe(system, basins, slice(first, first + chunk), stop)
    patterns = None
    if isinstance(system, ModelSystem):
        patterns = system.instance.patterns
    return Landscape(
        exact=basins.exact,
        dynamics=system.params.rule,
        starts=basins.starts,
        unconverged=basins.unconverged,
        count=basins.totals.attractors,
        unseen=basins.unseen,
        entropy=basins.totals.entropy,
        main_count=basins.totals.main_count,
        main_share=basins.totals.main_share,
        attractors=tuple(attractors),
        barriers=basins.barriers,
        mirrored=system.couplings.mirrored,
        names=system.names,
        membership=system.membership,
        module_names=system.module_names,
        patterns=patterns,
        notes=(*basins.notes, *_notes(system, basins), *_weak_activity(attractors)),
    )


def module_means(membership: Ints, states: Array) -> Floats:
    """The mean of each row of ``states`` in each module."""
    nodes = len(membership)
    members = sparse.csr_array((np.ones(nodes), (membership, np.arange(nodes))))
    return (members @ states.T).T / np.maximum(np.bincount(membership), 1)


def _describe(system: System, basins: Basins, rows: slice, stop: Stop) -> list[Attractor]:
    spins = basins.spins[rows]
    is_graded = system.params.rule == "graded"
    states: Array = spins
    if is_graded:
        states = _activities(system, basins, rows, stop)
    means = module_means(system.membership, states)
    energies: list[float | None] = [None for _ in spins]
    if system.couplings.symmetric:
        energies = system.couplings.energies(states).tolist()

    attractors = []
    for place, rank in enumerate(range(len(basins.spins))[rows]):
        attractor = Attractor(
            spins=spins[place],
            share=float(basins.shares[rank]),
            share_low=float(basins.lows[rank]),
            share_high=float(basins.highs[rank]),
            energy=energies[place],
            module_means=means[place],
        )
        if basins.example_starts is not None:
            attractor = replace(attractor, example_start=int(basins.example_starts[rank]))
        if is_graded:
            attractor = replace(attractor, activity=states[place])
        if isinstance(system, ModelSystem):
            attractor = _with_patterns(attractor, system)
        attractors.append(attractor)
    return attractors


def _activities(system: System, basins: Basins, rows: slice, stop: Stop) -> Floats:
    """The census keeps only signs, so each attractor's first start is run again."""
    assert basins.example_starts is not None
    kernel = system.own_kernel
    starts = np.vstack(
        [kernel.start_state(start) for start in basins.example_starts[rows].tolist()]
    )
    ends, _ = kernel.relax(starts, key=0, stop=stop)
    # This turns a run that ended in the mirror image round, and sets silent units to exactly 0.
    return np.abs(ends) * basins.spins[rows]


def _with_patterns(attractor: Attractor, system: ModelSystem) -> Attractor:
    patterns = system.instance.patterns
    sizes = np.bincount(system.membership)
    products = patterns * attractor.spins
    overlaps = np.array([np.bincount(system.membership, row) for row in products]) / sizes
    nearest = np.abs(overlaps).argmax(axis=0)
    signed = overlaps[nearest, np.arange(len(sizes))]
    kind = Kind.OTHER
    if attractor.spins.all():
        kind = Kind(system.instance.judge(attractor.spins[None]).kind[0])
    return replace(
        attractor,
        kind=kind.key,
        module_patterns=np.where(signed < 0, -1, 1) * (nearest + 1),
        module_overlaps=np.abs(signed),
    )


def _notes(system: System, basins: Basins) -> list[str]:
    params = system.params
    notes = cautions(params)
    if not system.couplings.symmetric:
        notes.append("the couplings are not symmetric, so there are no energies or barriers")
    if _has_sampled_ties(system, basins):
        notes.append(
            "some attractors have spins with a zero field, which may point either way, so one "
            "flat valley may count as several attractors"
        )
    if basins.unconverged:
        notes.append(_unconverged_note(system, basins))
    if basins.unseen > RUGGED_ABOVE:
        notes.append(
            f"this landscape is too rugged to exhaust with {pluralize(basins.starts, 'starts')}: "
            f"{basins.unseen:.0%} of them ended in a state seen only once, so the count and the "
            f"entropy are lower bounds. {smoothing_advice(params)}"
        )
    if params.rule == "graded" and len(basins.spins) == 1 and not basins.spins.any():
        note = "all activity dies away, so a = 0 is the only attractor; raise --beta"
        if critical := system.couplings.critical_beta():
            note += f" above {critical:.3g}"
        notes.append(note)
    return notes


def _weak_activity(attractors: list[Attractor]) -> list[str]:
    """With fields, activity never quite dies away, but its signs then say little."""
    if len(attractors) != 1 or attractors[0].activity is None:
        return []
    largest = np.abs(attractors[0].activity).max()
    if not 0 < largest < _WEAK_ACTIVITY:
        return []
    return [
        f"the only attractor is nearly silent: its activities are at most {largest:.2g}, "
        "though their signs are drawn in full; raise --beta"
    ]


def _has_sampled_ties(system: System, basins: Basins) -> bool:
    """The exact method has notes of its own. In the model, merging takes care of ties."""
    params = system.params
    tried_exact = params.exact != "no" and not params.obstacle_to_exact
    if tried_exact or params.is_model or params.rule == "graded":
        return False
    couplings = system.couplings
    for spins in basins.spins[:_CHECKED_FOR_TIES]:
        local_fields = couplings.matrix @ spins + couplings.fields
        if (np.abs(local_fields) <= TIE_TOLERANCE * couplings.largest_fields).any():
            return True
    return False


def _unconverged_note(system: System, basins: Basins) -> str:
    note = f"{basins.unconverged:,} of {pluralize(basins.starts, 'starts')} never settled"
    if system.params.rule != "graded":
        return f"{note}: they cycle, or need a higher --max-steps"
    note += ": they swing between two states, or need a higher --max-steps"
    critical = system.couplings.critical_beta()
    if critical and system.params.beta > 2 * critical:
        note += f". Swings fade at a lower --beta, such as {1.3 * critical:.2g}"
    return note
