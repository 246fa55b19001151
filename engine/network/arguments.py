"""Checks for the arguments of the public functions that take networks, labels and seeds."""

from numbers import Integral

import numpy as np

from engine.base.arguments import as_instance, refuse_huge_range
from engine.base.arrays import Ints
from engine.base.errors import InputError
from engine.network.graph import Network, number_groups

_SEED_LIMIT = 2**128
"""numpy's own seeds are up to this large."""


def as_network(value: object, name: str = "network") -> Network:
    """A `Network` whose arrays agree with each other.

    Kernels do not check their indices, so a network that was built or changed by hand could
    otherwise crash the program.
    """
    network = as_instance(value, name, Network)
    indices = network.indices
    if (np.diff(network.indptr) < 0).any():
        raise InputError(f"{name}.indptr must not decrease")
    if len(indices) and (indices.min() < 0 or indices.max() >= network.nodes):
        raise InputError(f"{name}.indices must hold nodes from 0 to {network.nodes - 1:,}")
    network.with_modules(network.membership)  # refuses labels that are out of range
    if network.weights is not None and not np.isfinite(network.weights).all():
        raise InputError(f"{name}.weights must hold finite numbers")
    return network


def as_groups(value: object, name: str) -> Ints:
    """Labels, which may be numbers or text, as group numbers from 0."""
    expected = f"{name} must be a list with a label for each node"
    refuse_huge_range(value, expected)
    try:
        labels = np.asarray(value)
    except (ValueError, TypeError):
        raise InputError(f"{expected}, but it holds lists of different lengths") from None
    if labels.ndim != 1:
        raise InputError(expected)
    try:
        # NaN, which stands for a missing label, is the only value that differs from itself.
        has_missing = np.ma.is_masked(value) or (labels != labels).any()
        if labels.dtype.kind == "O":
            has_missing = has_missing or any(label is None for label in labels)
        if not has_missing:
            return number_groups(labels)
    except (ValueError, TypeError):
        raise InputError(f"{expected}: all of them numbers, or all of them text") from None
    raise InputError(f"{expected}, but some are missing (NaN or None)")


def as_seed(value: object) -> int:
    """An integer. 1.0 is refused, since seeds go by their text and it would differ from 1."""
    if isinstance(value, bool) or not isinstance(value, Integral):
        raise InputError(f"seed must be an integer, not a value of type {type(value).__name__}")
    seed = int(value)
    if abs(seed) > _SEED_LIMIT:
        raise InputError("seed must be an integer of at most 128 bits")
    return seed
