"""The exact landscape of up to 24 spins: every minimum, its basin, and the barriers between them.

Time and memory grow as N 2^N and 2^N. States are numbered by their bits: see `exact_kernels`.
"""

import math
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from engine.base.arrays import Array, Floats, Ints, Spins
from engine.landscape.basins import ROUNDING, Basins, summarise_sizes
from engine.landscape.couplings import TIE_TOLERANCE, Couplings
from engine.landscape.exact_kernels import (
    NOT_LISTED,
    Energies,
    Flood,
    follow_pointers,
    pass_mass_down,
    raise_flood,
    steepest_neighbours,
)
from engine.landscape.limits import MAX_BARRIER_ROWS, MAX_EXACT_MINIMA
from engine.runtime.cancel import Stop, raise_if_cancelled, stop_byte

_BAND_EDGES = (1 / 256, 1 / 64, 1 / 16, 1 / 8, 2 / 8, 3 / 8, 4 / 8, 5 / 8, 6 / 8, 7 / 8)
"""Fractions of all states. The low bands are thin, since the flood usually ends in them."""
_BAND_SAMPLES = 4096
_EXACT_BITS = 50
"""Of a float's 53 bits, these hold an energy. The others leave room for differences of two."""


class NotExact(Exception):
    """The exact method does not apply to these couplings. The message says why."""


def exact_basins(couplings: Couplings, *, steepest: bool, top: int, stop: Stop = None) -> Basins:
    """The basins under the steepest or the random dynamics, and the barriers of the largest.

    Raises:
        NotExact: Zero fields make the result depend on the timing of coins.
    """
    energies = all_energies(couplings.matrix.toarray(), couplings.fields)
    labels = steepest_neighbours(energies, stop_byte(stop))
    raise_if_cancelled(stop)
    if np.count_nonzero(labels < 0) > MAX_EXACT_MINIMA:
        raise NotExact(f"ties make more than {MAX_EXACT_MINIMA:,} states stable")
    minima = np.flatnonzero(labels < 0)
    sizes = follow_pointers(labels, len(minima))

    notes = []
    has_plateau = _has_level_neighbour(energies, minima)
    if has_plateau and not steepest:
        raise NotExact("some stable states have ties (spins with a zero field), which coins decide")
    if has_plateau:
        notes.append(
            "some minima have ties (spins with a zero field), so one flat valley counts as "
            "several attractors, with no barrier between them"
        )
    if not steepest:
        sizes = _random_basin_sizes(energies, minima, stop)

    # The minima are in the order of their numbers, so mirror images lie at opposite ends.
    rows = np.arange(len(minima))
    parents = np.arange(len(minima))
    if couplings.mirrored:
        first_spin_is_up = (minima & 1) == 1
        rows = np.flatnonzero(first_spin_is_up)
        parents = np.where(first_spin_is_up, parents, parents[::-1])
        sizes = sizes + sizes[::-1]

    states = len(labels)
    # Rounding lets shares that are equal but for the order of a sum be ranked by energy.
    ranking = np.lexsort((energies.values[minima[rows]], -np.round(sizes[rows] / states, 13)))
    listed = rows[ranking[:top]]
    shares = sizes[listed] / states
    shares[shares > 1 - ROUNDING] = 1
    spins = spins_of(minima[listed], couplings.nodes)

    if len(listed) > MAX_BARRIER_ROWS:
        notes.append(f"barriers are given for the first {MAX_BARRIER_ROWS:,} attractors")
    barriers = _barriers(energies, labels, parents, listed[:MAX_BARRIER_ROWS], stop)
    # Saddles come from rounded couplings, and must not lie a last bit off a minimum of a plateau.
    own_energies = couplings.energies(spins[:MAX_BARRIER_ROWS])
    higher_minimum = np.maximum.outer(own_energies, own_energies)
    is_level = barriers < higher_minimum + ROUNDING * np.abs(own_energies).max()
    barriers = np.where(is_level, higher_minimum, barriers)
    return Basins(
        exact=True,
        starts=states,
        unconverged=0,
        unseen=0.0,
        totals=summarise_sizes(sizes[rows], states),
        spins=spins,
        shares=shares,
        lows=shares,
        highs=shares,
        barriers=barriers,
        notes=tuple(notes),
    )


def all_energies(couplings: Floats, fields: Floats) -> Energies:
    """The energy of every state, from a dense symmetric matrix and the fields.

    The numbers are first rounded to about 15 digits of the largest possible energy. Every sum is
    then exact, so equal energies come out equal, in whatever order their terms are added.
    """
    spins = len(fields)
    largest = np.abs(couplings).sum() / 2 + np.abs(fields).sum()
    _, exponent = math.frexp(largest)
    unit = 2.0 ** (exponent - _EXACT_BITS)
    couplings = np.rint(couplings / unit) * unit
    fields = np.rint(fields / unit) * unit

    # The table doubles with each spin: its new half is the old one, plus the cost of turning
    # that spin up. That cost depends on the earlier spins, and is built by doubling too.
    values = np.empty(2**spins)
    values[0] = fields.sum() - np.triu(couplings).sum()
    for spin in range(spins):
        half = 2**spin
        costs = values[half : 2 * half]
        costs[0] = 2 * (couplings[spin].sum() - fields[spin])
        for earlier in range(spin):
            done = 2**earlier
            np.subtract(costs[:done], 4 * couplings[spin, earlier], out=costs[done : 2 * done])
        costs += values[:half]
    # A flip changes N terms, and each has been rounded by up to a unit.
    return Energies(values, spins, tolerance=max(TIE_TOLERANCE * largest, spins * unit))


def spins_of(states: Ints, nodes: int) -> Spins:
    """The states with these numbers, as rows of +1 and -1."""
    is_up = (states[:, None] >> np.arange(nodes)) & 1
    return (2 * is_up - 1).astype(np.int8)


def _has_level_neighbour(energies: Energies, states: Ints) -> bool:
    own = energies.values[states]
    for spin in range(energies.spins):
        if (energies.values[states ^ (1 << spin)] - own <= energies.tolerance).any():
            return True
    return False


def _bands(energies: Energies, *, falling: bool) -> Iterator[Ints]:
    """All states in the order of their energy, a band at a time.

    Sorting them at once would double the memory, and could not be cancelled or cut short.
    """
    values = energies.values
    # An odd stride, so that the sample does not fix any spin.
    sample = np.sort(values[:: len(values) // _BAND_SAMPLES | 1])
    places = (np.array(_BAND_EDGES) * len(sample)).astype(int)
    # The offset keeps states of one energy in one band.
    edges = np.unique(sample[places]) + 100 * energies.tolerance
    limits = list(pairwise([-math.inf, *edges, math.inf]))
    if falling:
        limits.reverse()
    for low, high in limits:
        states = np.flatnonzero((values > low) & (values <= high))
        keys = values[states]
        if falling:
            np.negative(keys, out=keys)
        # A stable sort fixes the order of equal states, and with it the last bit of each share.
        yield states[np.argsort(keys, stable=falling)]


def _random_basin_sizes(energies: Energies, minima: Ints, stop: Stop) -> Floats:
    """The expected number of all states that end in each minimum, under the random dynamics."""
    mass = np.ones(len(energies.values))
    for band in _bands(energies, falling=True):
        pass_mass_down(energies, band, mass, stop_byte(stop))
        raise_if_cancelled(stop)
    return mass[minima]


def _barriers(energies: Energies, labels: Ints, parents: Array, listed: Ints, stop: Stop) -> Floats:
    """The saddle energies between the listed minima, with -inf on the diagonal.

    ``parents`` joins each minimum to its mirror image, so a barrier leads to the nearer of two.
    """
    count = len(listed)
    flood = Flood(
        parents=parents,
        listed=np.full(len(parents), NOT_LISTED),
        joined=np.empty((count - 1, 2), np.int64),
        levels=np.empty(count - 1),
    )
    flood.listed[listed] = np.arange(count)
    events = 0
    bands = _bands(energies, falling=False)
    while events < count - 1:
        events = raise_flood(energies, labels, next(bands), flood, events)
        raise_if_cancelled(stop)

    barriers = np.full((count, count), -math.inf)
    lakes = {row: [row] for row in range(count)}
    for (row, other), level in zip(flood.joined.tolist(), flood.levels, strict=True):
        barriers[np.ix_(lakes[row], lakes[other])] = level
        lakes[row] += lakes.pop(other)
    return np.maximum(barriers, barriers.T)
