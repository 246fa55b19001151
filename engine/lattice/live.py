"""The live lattice, whose parameters may change while it runs."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from engine.base.arrays import Floats, Spins
from engine.base.seeds import derive, unit_key
from engine.lattice.params import LatticeParams
from engine.runtime.cancel import Stop

if TYPE_CHECKING:
    from engine.lattice.glauber import Lattice

_HISTORY = 400


@dataclass(frozen=True, eq=False)
class Frame:
    """The spins, and the latest sweeps."""

    params: LatticeParams
    spins: Spins
    sweeps: Floats
    magnetisation: Floats
    energy: Floats

    @property
    def sweep(self) -> int:
        """The sweeps that are done."""
        return int(self.sweeps[-1]) if len(self.sweeps) else 0


class LiveRun:
    """Until a parameter changes, this is run number ``index`` of the grid point."""

    def __init__(
        self, params: LatticeParams, seed: int, index: int = 0, *, quench: bool = False
    ) -> None:
        from engine.lattice.glauber import Lattice

        self._key = unit_key(seed, params, index)
        self._lattice: Lattice = Lattice(
            params.replace(start="random") if quench else params, self._key
        )
        self.params, self._done = params, 0
        self._history: Floats = np.empty((2, 0))

    def retune(self, params: LatticeParams) -> None:
        """Go on from the same spins, on a lattice of the same side."""
        if params != self.params:
            self.params, self._key = params, derive(self._key, self._done)
            self._lattice = type(self._lattice)(params, self._key, self._lattice.spins)

    def advance(self, sweeps: int, stop: Stop = None) -> None:
        """Go on."""
        for done in range(0, sweeps, _HISTORY):
            latest = self._lattice.advance(min(_HISTORY, sweeps - done), stop)
            self._history = np.hstack((self._history, latest))[:, -_HISTORY:]
            self._done += len(latest[0])

    def frame(self) -> Frame:
        """An immutable picture of the run."""
        sweeps = np.arange(self._done - self._history.shape[1], self._done) + 1.0
        return Frame(self.params, self._lattice.spins.copy(), sweeps, *self._history)
