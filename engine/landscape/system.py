"""One system of spins, from any source: its couplings, its dynamics and its names."""

from __future__ import annotations

import threading
from contextlib import AbstractContextManager
from functools import cached_property

import numpy as np
from scipy import sparse

from engine.base.arrays import Floats, Ints
from engine.base.parameters import Source
from engine.base.seeds import derive
from engine.hebbian.instance import Instance
from engine.landscape.couplings import Couplings
from engine.landscape.dynamics import (
    BatchDynamics,
    Dynamics,
    GradedDynamics,
    OwnKernel,
    RandomDynamics,
    SteepestDynamics,
)
from engine.landscape.fit import Fit, fit_pairwise
from engine.landscape.headers import field_places
from engine.landscape.memory import fit_bytes, system_bytes
from engine.landscape.packed import arrays_of
from engine.landscape.params import LandscapeParams
from engine.landscape.reading import numbered
from engine.landscape.variables import Variables, binarise
from engine.runtime.cancel import Stop
from engine.runtime.memory import reserve_memory

_last_fit: dict[tuple[object, ...], tuple[Variables, Fit]] = {}
"""Every unit of a sweep needs the same fit, which may take far longer than the unit itself."""
_fit_lock = threading.Lock()


class System:
    """Spins with given couplings, and the dynamics that the parameters choose.

    Attributes:
        key: The key from which its random streams are derived.
        names: The name of each node.
        module_names: The name of each module.
    """

    def __init__(
        self,
        params: LandscapeParams,
        key: int,
        couplings: Couplings,
        names: tuple[str, ...] = (),
        module_names: tuple[str, ...] = (),
    ) -> None:
        self.params = params
        self.key = key
        self.couplings = couplings
        self.names = names
        self.module_names = module_names

    @property
    def membership(self) -> Ints:
        return self.couplings.membership

    @cached_property
    def dynamics(self) -> Dynamics:
        """What a census runs on."""
        return self.own_kernel

    @cached_property
    def own_kernel(self) -> OwnKernel:
        """The dynamics with an order of visits for each start, whatever the source."""
        params = self.params
        steps = params.step_limit
        if params.rule == "graded":
            return GradedDynamics(self.couplings, self.key, steps, beta=params.beta)
        if params.rule == "steepest":
            return SteepestDynamics(self.couplings, self.key, steps)
        shuffled = params.order == "permutation"
        return RandomDynamics(self.couplings, self.key, steps, shuffled=shuffled)

    def with_couplings(self, couplings: Couplings, purpose: str) -> System:
        """The same nodes and dynamics with other couplings, and with starts of its own."""
        key = derive(self.key, purpose)
        return System(self.params, key, couplings, self.names, self.module_names)


class ModelSystem(System):
    """One network of Recall's model, with its stored patterns."""

    def __init__(self, params: LandscapeParams, seed: int, index: int, stop: Stop) -> None:
        self.instance = Instance(params.recall_params, seed, index, stop)
        inputs = self.instance.inputs
        weights = self.instance.weights / self.instance.weight_unit
        shape = (inputs.nodes, inputs.nodes)
        matrix = sparse.csr_array((weights, inputs.indices, inputs.indptr), shape=shape)
        super().__init__(
            params,
            self.instance.key,
            Couplings(matrix, np.zeros(inputs.nodes), inputs.membership),
            names=inputs.names or numbered(inputs.nodes),
            module_names=numbered(inputs.modules),
        )

    @cached_property
    def dynamics(self) -> Dynamics:
        if self.params.rule == "random":
            return BatchDynamics(self.instance, self.params.start_count)
        return self.own_kernel


def build_system(params: LandscapeParams, seed: int, index: int = 0, stop: Stop = None) -> System:
    """Repeat number ``index`` of a setting. Only the model has another network in each."""
    with reserve_memory(system_bytes(params), f"a system of {params.spin_count:,} spins", stop):
        if params.is_model:
            return ModelSystem(params, seed, index, stop)
        return _system_of_data(params, seed, index, stop)


def _system_of_data(params: LandscapeParams, seed: int, index: int, stop: Stop) -> System:
    # Every setting gets the same starts, so that a sweep shows the setting's effect alone.
    key = derive(seed, "landscape", index)
    if params.series != "none":
        variables, fit = fitted(params, stop)
        couplings = couplings_of_fit(fit, variables, params)
        return System(params, key, couplings, variables.names, variables.module_names)
    header = params.header
    return System(params, key, _given_couplings(params), header.names, header.module_names)


def fitted(params: LandscapeParams, stop: Stop = None) -> tuple[Variables, Fit]:
    """The binarised series and their fit. The last result is kept."""
    request = (params.data, params.regions, params.uses_module_means)
    # Memory comes first: a thread that waited for it with the lock would block those that have it.
    with memory_for_fit(params, stop), _fit_lock:
        if request not in _last_fit:
            _last_fit.clear()
            variables = binarise(params)
            _last_fit[request] = (variables, fit_pairwise(variables.samples, stop))
        return _last_fit[request]


def memory_for_fit(params: LandscapeParams, stop: Stop) -> AbstractContextManager[None]:
    """Reserve the memory of one fit to the series."""
    size = fit_bytes(params.spin_count, params.header.samples)
    return reserve_memory(size, f"a fit of {params.spin_count:,} variables", stop)


def couplings_of_fit(fit: Fit, variables: Variables, params: LandscapeParams) -> Couplings:
    """A fit's couplings, with those between modules scaled as the parameters say."""
    couplings = Couplings(sparse.csr_array(fit.couplings), fit.fields, variables.membership)
    return couplings.with_between(params.between)


def _given_couplings(params: LandscapeParams) -> Couplings:
    header = params.header
    arrays = arrays_of(params.data)
    nodes = len(header.names)
    entries = (arrays["weights"], (arrays["targets"], arrays["sources"]))
    matrix = sparse.csr_array(entries, shape=(nodes, nodes))
    if header.symmetric:
        matrix = matrix + matrix.T
    elif params.transpose:
        matrix = matrix.T.tocsr()

    fields: Floats = np.zeros(nodes)
    if isinstance(params.fields, Source):
        places = field_places(params.fields, params.data)
        fields = arrays_of(params.fields)["fields"][np.array(places)]
    couplings = Couplings(matrix, fields, np.array(header.membership))
    if params.standardise:
        couplings = couplings.standardised()
    return couplings.with_between(params.between)
