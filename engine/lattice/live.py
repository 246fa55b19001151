"""The lattice that the screen plays. Its parameters may change while it runs."""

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

HISTORY_SWEEPS = 400


@dataclass(frozen=True, eq=False)
class Frame:
    """A snapshot of the spins, with the magnetisation and energy of the latest sweeps."""

    params: LatticeParams
    spins: Spins
    sweeps: Floats
    """The numbers of those sweeps, counted from 1."""
    magnetisation: Floats
    energy: Floats

    @property
    def sweep(self) -> int:
        """The number of sweeps made so far."""
        if len(self.sweeps) == 0:
            return 0
        return int(self.sweeps[-1])


class LiveRun:
    """A run in progress.

    Until a parameter changes, it is the same as run number ``index`` of a parameter sweep.
    With ``quench`` it starts from random spins, whatever ``params.start`` says.
    """

    def __init__(
        self, params: LatticeParams, seed: int, index: int = 0, *, quench: bool = False
    ) -> None:
        self.params = params
        self._key = unit_key(seed, params, index)
        if quench:
            params = params.replace(start="random")
        self._lattice = _new_lattice(params, self._key)
        self._sweeps_done = 0
        self._magnetisation: Floats = np.empty(0)
        self._energy: Floats = np.empty(0)

    def retune(self, params: LatticeParams) -> None:
        """Continue from the current spins with new parameters. The side must stay the same."""
        if params == self.params:
            return
        self.params = params
        # A new lattice counts its sweeps from 0, so the old key would repeat the same noise.
        self._key = derive(self._key, self._sweeps_done)
        self._lattice = _new_lattice(params, self._key, self._lattice.spins)

    def advance(self, sweeps: int, stop: Stop = None) -> None:
        """Make so many sweeps."""
        for done in range(0, sweeps, HISTORY_SWEEPS):
            count = min(HISTORY_SWEEPS, sweeps - done)
            magnetisation, energy = self._lattice.advance(count, stop)
            self._magnetisation = np.append(self._magnetisation, magnetisation)[-HISTORY_SWEEPS:]
            self._energy = np.append(self._energy, energy)[-HISTORY_SWEEPS:]
            self._sweeps_done += count

    def frame(self) -> Frame:
        """A snapshot of the run, which later sweeps do not change."""
        forgotten_sweeps = self._sweeps_done - len(self._energy)
        return Frame(
            params=self.params,
            spins=self._lattice.spins.copy(),
            sweeps=np.arange(forgotten_sweeps, self._sweeps_done) + 1.0,
            magnetisation=self._magnetisation,
            energy=self._energy,
        )


def _new_lattice(params: LatticeParams, key: int, spins: Spins | None = None) -> Lattice:
    from engine.lattice.glauber import Lattice  # numba loads only when there is work

    return Lattice(params, key, spins)
