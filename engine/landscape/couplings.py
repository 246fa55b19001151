"""The couplings and fields that define a landscape, and the changes that can be made to them."""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from engine.base.arrays import Array, Floats, Ints
from engine.base.errors import InputError

TIE_TOLERANCE = 1e-14
"""A field this small, relative to the largest possible one, is zero: 0.1 + 0.2 - 0.3, say."""

_MAX_DENSE_EIGENVALUES = 500


@dataclass(frozen=True, eq=False)
class Couplings:
    """Spins with the energy E = -1/2 sum_ij J_ij s_i s_j - sum_i h_i s_i.

    Attributes:
        matrix: J as a scipy sparse array with a zero diagonal. Row i holds the inputs of node i.
        fields: The external field h of each node.
        membership: The module of each node, from 0.
    """

    matrix: Any
    fields: Floats
    membership: Ints

    @property
    def nodes(self) -> int:
        return len(self.fields)

    @cached_property
    def symmetric(self) -> bool:
        """Whether there is an energy at all."""
        return not (self.matrix != self.matrix.T).nnz

    @property
    def mirrored(self) -> bool:
        """Whether flipping every spin changes nothing, which is so without fields."""
        return not self.fields.any()

    @cached_property
    def largest_fields(self) -> Floats:
        """For each node, the size that its local field cannot exceed."""
        return abs(self.matrix).sum(axis=1) + np.abs(self.fields)

    def energies(self, states: Array) -> Floats:
        """The energy of each row of ``states``."""
        values = states.astype(np.float64)
        pair_fields = (self.matrix @ values.T).T
        # Adding 0.0 turns -0.0 into 0.0.
        return -(values * (pair_fields / 2 + self.fields)).sum(axis=1) + 0.0

    def critical_beta(self) -> float | None:
        """The gain above which a = 0 is unstable: 1 over the largest eigenvalue of J.

        It is None where that does not apply: with fields, or without symmetry.
        """
        if not (self.symmetric and self.mirrored and self.matrix.count_nonzero()):
            return None
        if self.nodes <= _MAX_DENSE_EIGENVALUES:
            return float(1 / np.linalg.eigvalsh(self.matrix.toarray())[-1])
        from scipy.sparse.linalg import eigsh

        first_guess = np.cos(np.arange(self.nodes))  # the default guess is not seeded
        largest, _ = eigsh(self.matrix, k=1, which="LA", v0=first_guess, tol=1e-4)
        return float(1 / largest[0])

    def standardised(self) -> Couplings:
        """With the off-diagonal couplings shifted to a mean of 0 and scaled to a spread of 1."""
        dense = self.matrix.toarray()
        off_diagonal = ~np.eye(self.nodes, dtype=bool)
        values = dense[off_diagonal]
        if not values.size or values.min() == values.max():
            raise InputError("all couplings are equal, so they cannot be standardised")
        dense[off_diagonal] = (values - values.mean()) / values.std()
        return replace(self, matrix=sparse.csr_array(dense))

    def with_between(self, factor: float) -> Couplings:
        """With every coupling between two different modules multiplied by a factor."""
        if factor == 1:
            return self
        links = self.matrix.tocoo(copy=True)
        crosses = self.membership[links.row] != self.membership[links.col]
        links.data[crosses] *= factor
        return replace(self, matrix=links.tocsr())

    def shuffled(self, key: int) -> Couplings:
        """The null model: the same couplings, signs and all, dealt to random pairs of nodes.

        J_ij and J_ji move together, so a symmetric matrix stays symmetric. Fields stay in place.
        """
        linked_pairs = sparse.triu(abs(self.matrix) + abs(self.matrix.T), k=1).tocoo()
        if not linked_pairs.nnz:
            return self
        forward = self.matrix[linked_pairs.row, linked_pairs.col]
        backward = self.matrix[linked_pairs.col, linked_pairs.row]

        # Pairs are numbered (1, 0), (2, 0), (2, 1), (3, 0)..., so node i begins at i(i - 1)/2.
        random = np.random.default_rng(key)
        nodes = np.arange(self.nodes + 1)
        first_pair = nodes * (nodes - 1) // 2
        picked = random.choice(first_pair[-1], size=linked_pairs.nnz, replace=False)
        higher = np.searchsorted(first_pair, picked, side="right") - 1
        lower = picked - first_pair[higher]
        # Without this, links that all point to higher nodes would still do so.
        new_number = random.permutation(self.nodes)
        rows = new_number[np.concatenate((lower, higher))]
        columns = new_number[np.concatenate((higher, lower))]
        values = np.concatenate((forward, backward))
        matrix = sparse.csr_array((values, (rows, columns)), shape=self.matrix.shape)
        return replace(self, matrix=matrix)
