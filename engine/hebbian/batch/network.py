"""A network with its weights, in the forms that the batch kernel reads.

The links are there twice. Counting a site's votes needs its inputs. `finish_remaining` keeps the
fields instead, and needs a site's outputs to update them after a flip.
"""

from typing import NamedTuple

import numpy as np

from engine.base.arrays import Ints
from engine.hebbian.batch.votes import Votes
from engine.hebbian.packing import Packing
from engine.hebbian.weights import WeightedRows


class Outputs(NamedTuple):
    """For each site, the sites whose fields change when it flips, as compressed rows."""

    indptr: Ints
    indices: Ints
    weights: Ints
    usable: bool
    """False if a field might not fit 16 bits."""


class BatchNetwork(NamedTuple):
    """All that the runs on one network have in common."""

    votes: Votes
    outputs: Outputs
    membership: Ints
    """The module of each site."""
    packing: Packing
    """The layout of the states that the kernel returns."""


def arrange_outputs(outputs: WeightedRows, votes: Votes) -> Outputs:
    """Prepare each site's outputs for `finish_remaining`. ``votes`` give the largest field."""
    field_bound = int(votes.balance.max()) * votes.unit
    if field_bound > np.iinfo(np.int16).max:
        # The weights are never read, but their type must stay or the kernel compiles again.
        return Outputs(outputs.indptr, outputs.indices, np.empty(0, np.int16), usable=False)
    weights = outputs.weights.astype(np.int16, copy=False)
    return Outputs(outputs.indptr, outputs.indices, weights, usable=True)
