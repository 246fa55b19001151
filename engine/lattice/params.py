"""The parameters of the lattice, and the couplings that follow from them."""

from __future__ import annotations

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from engine.base.arrays import Floats
from engine.base.errors import InputError
from engine.base.parameters import Params, param

PAPER_T_C = {3: 2.9, 4: 1.9, 6: 1.4}
"""The critical temperatures that the paper quotes, by exponent."""


@dataclass(frozen=True)
class LatticeParams(Params):
    """An L by L periodic lattice with couplings J / r^n, and the length of a run."""

    temperature: float = param(
        7.7, "temperature T", "A picked spin s in the field h flips with chance 1/(1+exp(2sh/T)).",
        low=0.001, high=1e6, step=0.1,
    )  # fmt: skip
    exponent: float = param(
        3.0, "exponent n", "Couplings fall as 1/r^n: 3 is long range, 4 marginal, 6 short.",
        low=0, high=100, step=0.5, grid=(2.5, 3, 3.5, 4, 5, 6, 8),
    )  # fmt: skip
    side: int = param(
        64, "side L", "The lattice has L by L spins, and wraps round.",
        low=2, high=256, step=8, grid=(8, 12, 16, 24, 32, 48, 64),
    )  # fmt: skip
    cutoff: float = param(
        0.0, "cutoff", "Spins further apart than this are not coupled. 1 is the usual Ising model.",
        low=0, high=1000, step=1, zero="L/2", grid=(1, 1.5, 2, 3, 4, 6, 8, 16, 32),
    )  # fmt: skip
    coupling: float = param(
        1.0, "coupling J", "The coupling of nearest neighbours.",
        low=0.001, high=1000, step=0.1, grid=(0.5, 0.75, 0.9, 1, 1.1, 1.25, 1.5),
    )  # fmt: skip
    start: str = param(
        "ordered", "start",
        "ordered: all spins up. random: fair coins, which may freeze into stripes.",
        choices=("ordered", "random"),
    )  # fmt: skip
    burn_in: int = param(
        250, "burn-in", "Sweeps before measuring begins.",
        low=0, high=10**8, step=50, seeds=False, grid=(0, 10, 30, 100, 300, 1000),
    )  # fmt: skip
    sweeps: int = param(
        1000, "sweeps", "Measured sweeps of a run. A sweep is L² picks of a spin at random.",
        low=10, high=10**8, seeds=False, grid=(100, 300, 1000, 3000),
    )  # fmt: skip

    def _check(self) -> None:
        if 0 < self.cutoff < 1:
            raise InputError(f"cutoff {self.cutoff:g} couples no spins; the least is 1")

    @property
    def shape(self) -> tuple[int, float, float]:
        """What `couplings` depends on."""
        return self.side, self.exponent, self.cutoff or self.side / 2

    @property
    def mean_field_t_c(self) -> float:
        """The sum of a spin's couplings, which the true T_c lies below."""
        return self.coupling * float(couplings(*self.shape).sum())

    @property
    def rough_t_c(self) -> float:
        """A guess, good to some percent, that only serves to place grids of temperatures."""
        table = couplings(*self.shape)
        return self.mean_field_t_c * max(0.3, 1 - 2.1 * float((table**2).sum() / table.sum() ** 2))

    @property
    def equation_5(self) -> float:
        """T_c by eq. 5 of Gund and Singh, with N = L²."""
        n, spins = self.exponent, float(self.side**2)
        log = math.log(spins)
        if n == 4:
            value = spins * log**3 / (2 * spins + spins * log**2 - 1)
        elif n > 4:
            value = 4 * (n - 3) / ((n - 2) ** 2 * (n - 4))
        else:
            tail = log if n == 3 else (spins ** (3 - n) - 1) / (3 - n)
            value = (
                2
                / (4 - n)
                * spins ** (1.5 * (4 - n))
                / (2 * spins ** (4 - n) + (4 - n) ** 2 * tail)
            )
        return self.coupling * value


@lru_cache(maxsize=8)
def couplings(side: int, exponent: float, cutoff: float) -> Floats:
    """1 / r^n for each displacement, by the nearest image, so that each pair counts once."""
    offsets = np.minimum(np.arange(side), side - np.arange(side))
    squares = offsets[:, None] ** 2 + offsets**2
    inside = (squares > 0) & (squares <= cutoff**2 + 1e-9)
    return np.where(inside, np.maximum(squares, 1) ** (-exponent / 2), 0.0)


BLOCKS = 10
"""A run is cut into so many, whose spread gives the autocorrelation time."""
