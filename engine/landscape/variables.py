"""The variables of a fit: regions or means of modules, as series of +1 and -1."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from engine.base.arrays import Ints, Spins
from engine.base.errors import InputError, quoted
from engine.landscape.packed import arrays_of
from engine.landscape.params import LandscapeParams


@dataclass(frozen=True, eq=False)
class Variables:
    """Binarised series, with all files end to end."""

    samples: Spins
    """By time and variable."""
    lengths: Ints
    """The number of samples of each file."""
    names: tuple[str, ...]
    membership: Ints
    module_names: tuple[str, ...]

    @property
    def files(self) -> list[Spins]:
        """The samples of each file."""
        return np.split(self.samples, np.cumsum(self.lengths)[:-1])


def binarise(params: LandscapeParams) -> Variables:
    """A sample is +1 if it is above the mean of its series in its own file."""
    header = params.header
    arrays = arrays_of(params.data)
    lengths = arrays["lengths"]
    groups = params.variable_regions
    modules = [header.membership[regions[0]] for regions in groups]
    if params.uses_module_means:
        names = tuple(header.module_names[module] for module in modules)
    else:
        names = tuple(header.names[regions[0]] for regions in groups)

    samples = np.empty((lengths.sum(), len(groups)), np.int8)
    for variable, regions in enumerate(groups):
        # Each file's series are centred already, and so is their sum.
        is_up = arrays["values"][regions].sum(axis=0, dtype=np.float64) > 0
        ups_by_file = np.add.reduceat(is_up, np.cumsum(lengths) - lengths, dtype=np.int64)
        if ((ups_by_file == 0) | (ups_by_file == lengths)).any():
            raise InputError(
                f"the variable {quoted(names[variable])} is constant, so it cannot be fitted; "
                "leave it out with --regions"
            )
        samples[:, variable] = np.where(is_up, 1, -1)

    used_modules, membership = np.unique(modules, return_inverse=True)
    module_names = tuple(header.module_names[module] for module in used_modules)
    return Variables(samples, lengths, names, membership, module_names)
