"""Slow and obvious versions of what the engine computes, and systems to try them on."""

import heapq
import itertools
import json
from pathlib import Path

import numpy as np

REFERENCE = json.loads((Path(__file__).parents[2] / "samples/landscape.json").read_text())


def spin_glass(nodes, seed=1, field=0.3):
    random = np.random.default_rng(seed)
    upper = np.triu(random.normal(size=(nodes, nodes)), 1)
    return upper + upper.T, random.normal(0, field, nodes)


def one_module(matrix):
    """A membership that spares a test the search for modules."""
    return np.zeros(np.shape(matrix)[0], int)


def all_states(nodes):
    return np.array(list(itertools.product((-1, 1), repeat=nodes)))


def text(spins):
    return "".join("+" if spin > 0 else "-" for spin in spins)


def energy(couplings, fields, spins):
    spins = np.asarray(spins, float)
    return -spins @ couplings @ spins / 2 - fields @ spins


def flipped(spins, site):
    return (*spins[:site], -spins[site], *spins[site + 1 :])


def random_shares(couplings, fields):
    """The absorbing Markov chain of single visits, solved as a linear system."""
    states = [tuple(state) for state in all_states(len(fields))]
    number = {state: index for index, state in enumerate(states)}
    moves = np.zeros((len(states), len(states)))
    stable = []
    for state in states:
        support = (couplings @ state + fields) * state
        stable.append((support >= 0).all())
        for site in range(len(state)):
            moves[number[state], number[flipped(state, site)]] = (1 - np.sign(support[site])) / 2
    stable = np.array(stable)
    moves = moves[~stable] / moves[~stable].sum(axis=1, keepdims=True)
    absorbed = np.linalg.solve(np.eye(len(moves)) - moves[:, ~stable], moves[:, stable])
    shares = (absorbed.sum(axis=0) + 1) / len(states)
    return dict(zip(map(text, np.array(states)[stable]), shares, strict=True))


def saddles_from(couplings, fields, spins):
    """The lowest highest energy on a path to each state, by Dijkstra's method."""
    reached = {}
    queue = [(energy(couplings, fields, spins), tuple(spins))]
    while queue:
        level, state = heapq.heappop(queue)
        if text(state) in reached:
            continue
        reached[text(state)] = level
        for site in range(len(state)):
            neighbour = flipped(state, site)
            heapq.heappush(queue, (max(level, energy(couplings, fields, neighbour)), neighbour))
    return reached


def shares_of(landscape):
    return {attractor.state: attractor.share for attractor in landscape.attractors}
