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
"""The critical temperatures that Gund and Singh quote, by exponent."""
BLOCKS = 10
"""A run is cut into this many blocks. The spread of their means gives the autocorrelation time."""
MIN_TEMPERATURE = 0.001
MAX_TEMPERATURE = 1e6


@dataclass(frozen=True)
class LatticeParams(Params):
    """An L by L periodic lattice with couplings J / r^n, and the length of a run on it."""

    temperature: float = param(
        default=7.7,
        label="temperature T",
        help="Strength of the thermal noise. A spin s in the field h flips with probability "
        "1/(1+exp(2sh/T)) when it is picked.",
        low=MIN_TEMPERATURE,
        high=MAX_TEMPERATURE,
        step=0.1,
        group="Lattice",
    )
    exponent: float = param(
        default=3.0,
        label="exponent n",
        help="The coupling falls with distance r as 1/r^n. n = 3 is long range, 6 is short range, "
        "and 4 is the border between them.",
        low=0,
        high=100,
        step=0.5,
        grid=(2.5, 3, 3.5, 4, 5, 6, 8),
        group="Lattice",
    )
    side: int = param(
        default=64,
        label="side L",
        help="The lattice has L by L spins, with periodic boundaries.",
        low=2,
        high=256,
        step=8,
        grid=(8, 12, 16, 24, 32, 48, 64),
        group="Lattice",
    )
    cutoff: float = param(
        default=0.0,
        label="cutoff",
        help="Spins further apart than this are not coupled. A cutoff of 1 gives the usual "
        "nearest-neighbour Ising model.",
        low=0,
        high=1000,
        step=1,
        zero="L/2",
        grid=(1, 1.5, 2, 3, 4, 6, 8, 16, 32),
        group="Lattice",
    )
    coupling: float = param(
        default=1.0,
        label="coupling J",
        help="Strength of the coupling between nearest neighbours.",
        low=0.001,
        high=1000,
        step=0.1,
        grid=(0.5, 0.75, 0.9, 1, 1.1, 1.25, 1.5),
        group="Lattice",
    )
    start: str = param(
        default="ordered",
        label="start",
        help="ordered: all spins start up. random: each starts up or down at random; a cold "
        "lattice may then freeze into stripes.",
        choices=("ordered", "random"),
        group="Sampling",
        advanced=True,
    )
    burn_in: int = param(
        default=250,
        label="burn-in",
        help="Number of Monte Carlo sweeps that let the lattice settle before it is measured.",
        low=0,
        high=10**8,
        step=50,
        seeds=False,
        grid=(0, 10, 30, 100, 300, 1000),
        group="Sampling",
        advanced=True,
    )
    sweeps: int = param(
        default=1000,
        label="sweeps",
        help="Number of measured Monte Carlo sweeps in a run. Each picks L² spins at random.",
        low=10,
        high=10**8,
        seeds=False,
        grid=(100, 300, 1000, 3000),
        group="Sampling",
    )

    def _check(self) -> None:
        if 0 < self.cutoff < 1:
            raise InputError(f"cutoff {self.cutoff:g} couples no spins: it must be at least 1")

    @property
    def shape(self) -> tuple[int, float, float]:
        """The arguments of `couplings`: the side, the exponent and the cutoff in effect."""
        return self.side, self.exponent, self.cutoff or self.side / 2

    @property
    def mean_field_t_c(self) -> float:
        """T_c in mean-field theory, which is the sum of a spin's couplings. It is too high."""
        return self.coupling * float(couplings(*self.shape).sum())

    @property
    def rough_t_c(self) -> float:
        """A guess at T_c, good to some percent. It only serves to place grids of temperatures."""
        # Mean-field theory is worse the fewer neighbours matter. 2.1 and 0.3 are empirical.
        table = couplings(*self.shape)
        inverse_neighbours = float((table**2).sum() / table.sum() ** 2)
        return self.mean_field_t_c * max(0.3, 1 - 2.1 * inverse_neighbours)

    @property
    def equation_5(self) -> float:
        """T_c according to eq. 5 of Gund and Singh, with N = L²."""
        return self.coupling * _equation_5(self.exponent, float(self.side**2))


def _equation_5(n: float, spins: float) -> float:
    """T_c / J for the exponent ``n``."""
    log_spins = math.log(spins)
    if n > 4:
        return 4 * (n - 3) / ((n - 2) ** 2 * (n - 4))
    if n == 4:
        return spins * log_spins**3 / (2 * spins + spins * log_spins**2 - 1)
    # At n = 3 the fraction is 0/0, and its limit is ln N.
    tail = log_spins if n == 3 else (spins ** (3 - n) - 1) / (3 - n)
    numerator = 2 / (4 - n) * spins ** (1.5 * (4 - n))
    denominator = 2 * spins ** (4 - n) + (4 - n) ** 2 * tail
    return numerator / denominator


@lru_cache(maxsize=8)
def couplings(side: int, exponent: float, cutoff: float) -> Floats:
    """The table of 1 / r^n by vertical and horizontal displacement; 0 beyond the cutoff.

    The distance r goes the shorter way around the lattice, so each pair is coupled only once.
    """
    offsets = np.minimum(np.arange(side), side - np.arange(side))
    r_squared = offsets[:, None] ** 2 + offsets**2
    # The 1e-9 keeps a distance that equals the cutoff from being lost to rounding.
    coupled = (r_squared > 0) & (r_squared <= cutoff**2 + 1e-9)
    return np.where(coupled, np.maximum(r_squared, 1) ** (-exponent / 2), 0.0)


def round_temperature(temperature: float) -> float:
    """Round to three digits, so that a user who types the value that is shown gets the same run."""
    return max(float(f"{temperature:.3g}"), MIN_TEMPERATURE)
