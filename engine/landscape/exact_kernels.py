"""Kernels that go through all 2^N states. Bit i of a state's number is set if spin i is up."""

from typing import Any, NamedTuple

import numpy as np

from engine.base.arrays import Floats, Ints
from engine.kernels.jit import inline, kernel

NOT_LISTED = -1

_BLOCK = 512
_NEGLIGIBLE_MASS = 1e-18


class Energies(NamedTuple):
    """The energy of every state."""

    values: Floats
    spins: int
    tolerance: float
    """Energies that differ by no more than this are equal."""


class Flood(NamedTuple):
    """Which basins have been joined by a rising level of energy."""

    parents: Ints
    """For each basin, another in the same lake, and so on up to one that is its own parent."""
    listed: Ints
    """For such a last basin, one of the listed attractors in its lake, or `NOT_LISTED`."""
    joined: Ints
    """Two attractors whose lakes were joined, for each such event in turn."""
    levels: Floats
    """The energy at which each event happened."""


@kernel
def steepest_neighbours(energies: Energies, stop: bytearray) -> Ints:
    """For each state, its lowest neighbour. Minimum number m has ``-1 - m`` instead."""
    values, spins, tolerance = energies
    block = min(_BLOCK, len(values))
    pointers = np.empty(len(values), np.int32)
    lowest = np.empty(block)
    best_flip = np.empty(block, np.int64)
    reordered = np.empty(block)
    minima = 0
    # A block of states is compared one spin at a time. That reads memory in order, and lets the
    # comparisons become vector instructions.
    for first in range(0, len(values), block):
        if stop[0]:
            break
        own = values[first : first + block]
        for place in range(block):
            lowest[place] = own[place]
            best_flip[place] = 0
        for spin in range(spins):
            flip = 1 << spin
            if flip >= block:
                neighbours = values[first ^ flip : (first ^ flip) + block]
            else:
                for place in range(block):
                    reordered[place] = own[np.uint64(place ^ flip)]
                neighbours = reordered
            for place in range(block):
                energy = neighbours[place]
                is_lower = energy < lowest[place] - tolerance
                lowest[place] = energy if is_lower else lowest[place]
                best_flip[place] = flip if is_lower else best_flip[place]

        for place in range(block):
            pointers[first + place] = (first + place) ^ best_flip[place]
            if not best_flip[place]:
                minima += 1
                pointers[first + place] = -minima
    return pointers


@kernel
def follow_pointers(pointers: Ints, minima: int) -> Floats:
    """Replace each pointer by ``-1 - m`` of the minimum it leads to. Returns the basins' sizes."""
    sizes = np.zeros(minima)
    for state in range(len(pointers)):
        label = pointers[state]
        while label >= 0:
            label = pointers[np.uint32(label)]
        sizes[np.uint32(-1 - label)] += 1
        # Labelling the whole path means that no path is followed twice.
        on_path: Any = np.int32(state)
        while on_path >= 0:
            following = pointers[np.uint32(on_path)]
            pointers[np.uint32(on_path)] = label
            on_path = following
    return sizes


@kernel
def pass_mass_down(energies: Energies, falling: Ints, mass: Floats, stop: bytearray) -> None:
    """Let the states in ``falling``, highest first, hand their mass to their lower neighbours."""
    values, spins, tolerance = energies
    lower = np.empty(spins, np.int64)
    level = np.empty(spins, np.int64)
    first = 0
    while first < len(falling) and not stop[0]:
        end = first + 1
        while end < len(falling) and values[falling[end - 1]] - values[falling[end]] <= tolerance:
            end += 1
        # A zero field lets mass go back and forth between states of one energy. Some drains
        # away in every round, so these states are gone through until nothing is left.
        some_stayed = True
        while some_stayed and not stop[0]:
            some_stayed = False
            for place in range(first, end):
                some_stayed |= _hand_on(energies, falling[place], mass, lower, level)
        first = end


@inline
def _hand_on(energies: Energies, state: int, mass: Floats, lower: Ints, level: Ints) -> bool:
    """Share out one state's mass. Returns whether some of it stayed at the same energy."""
    values, spins, tolerance = energies
    if mass[state] < _NEGLIGIBLE_MASS:
        return False
    lower_count = 0
    level_count = 0
    for spin in range(spins):
        neighbour = state ^ (1 << spin)
        rise = values[np.uint64(neighbour)] - values[state]
        # Both lists are written and at most one grows, which spares a mispredicted branch.
        lower[lower_count] = neighbour
        level[level_count] = neighbour
        lower_count += rise < -tolerance
        level_count += abs(rise) <= tolerance
    if not lower_count:
        return False

    # A visited spin with a zero field flips only half of the time.
    portion = mass[state] / (lower_count + level_count / 2)
    mass[state] = 0
    for place in range(lower_count):
        mass[np.uint64(lower[place])] += portion
    for place in range(level_count):
        mass[np.uint64(level[place])] += portion / 2
    return level_count > 0


@kernel
def raise_flood(energies: Energies, labels: Ints, rising: Ints, flood: Flood, events: int) -> int:
    """Flood the states in ``rising``, lowest first. Returns the number of events so far.

    Every state leads down to its own minimum. So two lakes meet at the lowest pair of
    neighbouring states that lie in basins of each.
    """
    values, spins, _ = energies
    for state in rising:
        for spin in range(spins):
            neighbour = np.uint64(state ^ (1 << spin))
            if labels[neighbour] == labels[state] or values[neighbour] > values[state]:
                continue
            lake = _find_lake(flood.parents, -1 - labels[state])
            other = _find_lake(flood.parents, -1 - labels[neighbour])
            if lake == other:
                continue
            flood.parents[other] = lake
            if flood.listed[lake] == NOT_LISTED:
                flood.listed[lake] = flood.listed[other]
            elif flood.listed[other] != NOT_LISTED:
                flood.joined[events, 0] = flood.listed[lake]
                flood.joined[events, 1] = flood.listed[other]
                flood.levels[events] = values[state]
                events += 1
                if events == len(flood.levels):
                    return events
    return events


@inline
def _find_lake(parents: Ints, basin: Any) -> int:
    while parents[basin] != basin:
        parents[basin] = parents[parents[basin]]  # halves the path for the next search
        basin = parents[basin]
    return int(basin)
