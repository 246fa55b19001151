"""A run in plain numpy, to watch while the kernels are compiled. It does not import numba.

The model is the same, but the network, the start and the order of updates come from numpy's
random numbers. So it is not one of the starts that a sweep counts, and its frames say so.
"""

import numpy as np

from engine.base.arrays import Array, Floats, Ints, Spins
from engine.base.errors import InputError
from engine.base.seeds import derive, unit_key
from engine.hebbian.given_patterns import given_patterns
from engine.hebbian.kinds import Kind
from engine.hebbian.params import RecallParams
from engine.recall.frame import Case
from engine.recall.watched import ADJACENCY_SIDE, Setting, WatchedRun

MAX_PREVIEW_NODES = 2048
"""The weights are a dense matrix, which takes too long to draw for more nodes."""

_SPIN_VALUES = np.array([-1, 1], np.int8)
_SMALLEST_MIXTURE = 3


def can_preview(params: RecallParams) -> bool:
    """Whether `PreviewRun` can stand in for these parameters."""
    return not params.file and params.node_count <= MAX_PREVIEW_NODES


class PreviewRun(WatchedRun):
    """A stand-in for `engine.recall.live.LiveRun`, on a small generated network."""

    is_preview = True

    def __init__(self, case: Case) -> None:
        params = case.params
        if not can_preview(params):
            raise InputError(
                f"a preview needs a generated network of at most {MAX_PREVIEW_NODES} nodes"
            )
        # As in a sweep, all starts of one network share its links and its patterns.
        key = derive(unit_key(case.seed, params, case.network), "preview")
        network_random = np.random.default_rng(key)
        self._random = np.random.default_rng(derive(key, case.start))

        membership = np.arange(params.nodes, dtype=np.int32) // params.module_size
        links = _draw_links(params, network_random)
        if params.pattern_set == "random":
            patterns = network_random.choice(_SPIN_VALUES, (params.patterns, params.nodes))
        else:
            patterns = given_patterns(params, membership)
        # Single precision is exact here: no field exceeds nodes times patterns.
        real_patterns = patterns.astype(np.float32)
        weights = (real_patterns.T @ real_patterns) * links

        setting = Setting(patterns, membership, params.degree, _link_density(links))
        spins = self._start(case, setting)
        super().__init__(case, setting, _DenseRun(params, weights, membership, spins, self._random))

    def _start(self, case: Case, setting: Setting) -> Spins:
        params = case.params
        spins = self._random_spins(params.nodes)
        if params.start == "cued":
            cued = np.flatnonzero(setting.membership < params.module_count - params.uncued)
            spins[cued] = setting.patterns[case.start % params.patterns, cued]
            spins[self._random.choice(cued, round(params.noise * len(cued)), replace=False)] *= -1
        return spins

    def _random_spins(self, count: int) -> Spins:
        return self._random.choice(_SPIN_VALUES, count)

    def _judge(self, states: Spins) -> tuple[Kind, Floats]:
        state = states.mean(axis=0)
        overlaps = self.setting.patterns @ state / len(state)
        return self._kind_of(state, overlaps), overlaps

    def _kind_of(self, state: Floats, overlaps: Floats) -> Kind:
        """The rules of `engine.hebbian.attractors`."""
        threshold = self.case.params.threshold
        if np.abs(overlaps).max() > threshold:
            return Kind.RECALLED

        strongest = np.argsort(-np.abs(overlaps), kind="stable")
        signs = np.where(overlaps[strongest] < 0, -1, 1)
        votes = np.cumsum(signs[:, np.newaxis] * self.setting.patterns[strongest], axis=0)
        for size in range(_SMALLEST_MIXTURE, len(overlaps) + 1, 2):
            if np.sign(votes[size - 1]) @ state / len(state) > threshold:
                return Kind.MIXED_SAME if abs(signs[:size].sum()) == size else Kind.MIXED_DIFF

        _, module_overlaps = self._nearest_patterns(state)
        if (np.abs(module_overlaps) > threshold).all():
            return Kind.CHIMERA
        return Kind.OTHER


class _DenseRun:
    """The dynamics of `engine.hebbian.plain.Run`. Row i of ``weights`` has node i's inputs."""

    def __init__(
        self,
        params: RecallParams,
        weights: Array,
        membership: Ints,
        spins: Spins,
        random: np.random.Generator,
    ) -> None:
        self.spins = spins
        self.visits = 0
        self.settled = False
        self.last_flip = np.zeros(params.module_count, np.int32)
        self._params = params
        self._weights = weights
        self._membership = membership
        self._random = random
        self._begin_step()

    def advance(self, visits: int) -> None:
        nodes = len(self.spins)
        for _ in range(visits):
            if self.settled:
                return
            self._visit(*divmod(self.visits, nodes))
            self.visits += 1
            if self.visits % nodes == 0:
                is_opposed = self._weights @ self.spins * self.spins < 0
                self.settled = self._params.temperature == 0 and not is_opposed.any()
                self._begin_step()

    def energy(self) -> float:
        fields = (self._weights @ self.spins).astype(float)
        return float(-fields @ self.spins / 2)

    def _begin_step(self) -> None:
        """Draw a step's sites, noise levels and coins; see `engine.hebbian.schedule`."""
        params = self._params
        nodes = len(self.spins)
        self._sites = self._random.choice(nodes, nodes, replace=params.order != "permutation")
        noise_scale = params.temperature * params.degree / 2
        self._noise = noise_scale * np.abs(self._random.logistic(size=nodes))
        self._coins = self._random.choice(_SPIN_VALUES, nodes)

    def _visit(self, steps_done: int, visit: int) -> None:
        site = self._sites[visit]
        field = self._weights[site] @ self.spins
        if abs(field) <= self._noise[visit]:
            self.spins[site] = self._coins[visit]
        elif field * self.spins[site] < 0:
            self.spins[site] *= -1
            self.last_flip[self._membership[site]] = steps_done + 1


def _draw_links(params: RecallParams, random: np.random.Generator) -> Array:
    """An adjacency matrix, with the link probabilities of `engine.network.generate`."""
    nodes = np.arange(params.nodes, dtype=np.int32)
    if params.topology == "ring":
        offset = np.abs(nodes[:, np.newaxis] - nodes)
        is_near = np.minimum(offset, params.nodes - offset) <= int(params.degree) // 2
        far_probability = params.r * params.degree / (params.nodes - 1)
        probability = np.where(is_near, params.rho_in, far_probability)
    else:
        probability = np.full((params.nodes, params.nodes), params.rho_in)
        for size in params.block_sizes[:-1]:
            block = nodes // size
            probability[block[:, np.newaxis] != block] *= params.r

    links = random.random(probability.shape) < probability
    np.fill_diagonal(links, False)
    if params.directed:
        return links
    upper_half = np.triu(links)
    return upper_half | upper_half.T


def _link_density(links: Array) -> Floats:
    """The matrix averaged over blocks, as `engine.network.density` gives it."""
    nodes = len(links)
    side = min(ADJACENCY_SIDE, nodes)
    _, starts, sizes = np.unique(
        np.arange(nodes) * side // nodes, return_index=True, return_counts=True
    )
    row_sums = np.add.reduceat(links, starts, axis=1, dtype=np.int32)
    return np.add.reduceat(row_sums, starts, axis=0) / np.outer(sizes, sizes)
