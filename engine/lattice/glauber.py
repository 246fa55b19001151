"""Glauber dynamics, with every spin's field kept up to date as spins flip.

A flip adds a shifted copy of the couplings to all the fields. Fields are stored in strips 16
columns wide, and the table holds each shift of such a strip twice over, so that the copy is
one unbroken run of memory. Both are whole numbers: no rounding builds up, on any CPU.
"""

from __future__ import annotations

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Array, Floats, Ints, Spins
from engine.base.seeds import derive
from engine.kernels.jit import inline, kernel
from engine.kernels.lanes import WIDTH, add_halves, load, store, subtract_halves
from engine.kernels.random import below, draw, log, uniform
from engine.lattice.params import LatticeParams, couplings
from engine.runtime.cancel import Stop, raise_if_cancelled, stop_byte

_STRIP = 16
_TOTAL = 2**29
"""What a spin's couplings add up to. Each is rounded by less than 1e-9 of that."""


class _Table(NamedTuple):
    changes: Array
    """Twice the couplings by shift across, shift down and column; two to a word."""
    near: Array
    """For each shift across, whether any is not zero."""
    reach: int
    total: int


class Lattice:
    """A run. Given the spins of another, it goes on from them under new parameters."""

    def __init__(self, params: LatticeParams, key: int, spins: Spins | None = None) -> None:
        side = params.side
        self.params, self.sweep, self._key = params, 0, derive(key, "dynamics")
        self._table = _make_table(*params.shape)
        if spins is None:
            up = np.random.default_rng(derive(key, "start")).random(side * side) < 0.5
            spins = np.where(up | (params.start == "ordered"), 1, -1)
        self.spins = spins.astype(np.int8)
        self._fields = _aligned(-(-side // _STRIP) * side * _STRIP)
        self._fields[:] = self._table.total
        _turn_down(self._table, self._fields.view(np.uint64), self.spins, side)

    def advance(self, sweeps: int, stop: Stop = None) -> tuple[Floats, Floats]:
        """The magnetisation and the energy per spin after each sweep."""
        params, sums = self.params, np.zeros((2, sweeps))
        unit = params.coupling / self._table_scale
        _sweeps(
            self._table, self._fields, self._fields.view(np.uint64), self.spins, params.side,
            params.temperature / (2 * unit), self._key, self.sweep, sums, stop_byte(stop),
        )  # fmt: skip
        raise_if_cancelled(stop)
        self.sweep += sweeps
        return sums[0] / len(self.spins), -sums[1] * unit / (2 * len(self.spins))

    @property
    def _table_scale(self) -> float:
        return _scale(*self.params.shape)


@lru_cache(maxsize=8)
def _scale(side: int, exponent: float, cutoff: float) -> float:
    """The whole number that stands for a coupling of 1."""
    return float(int(_TOTAL / couplings(side, exponent, cutoff).sum()))


def _aligned(count: int) -> Ints:
    raw = np.zeros(count + _STRIP, np.int32)
    skip = -raw.ctypes.data % 64 // 4
    return raw[skip : skip + count]


@lru_cache(maxsize=4)
def _make_table(side: int, exponent: float, cutoff: float) -> _Table:
    whole = np.rint(couplings(side, exponent, cutoff) * _scale(side, exponent, cutoff)).astype(
        np.int32
    )
    across, down, column = np.ogrid[:side, : 2 * side, :_STRIP]
    changes = _aligned(2 * side * side * _STRIP)
    changes[:] = 2 * whole[down % side, (across + column) % side].ravel()
    reach = int(np.flatnonzero(whole[: side // 2 + 1].any(axis=1)).max())
    near = np.count_nonzero(changes.reshape(side, -1), axis=1) > 0
    return _Table(changes.view(np.uint64), near, reach, int(whole.sum()))


@inline
def _add_rows(table: _Table, fields: Array, here: int, there: int, rows: int, up: bool) -> None:
    changes, here, there = table.changes, 8 * here, 8 * there
    if up:
        for at in range(0, 8 * rows, WIDTH):
            store(fields, here + at, add_halves(load(fields, here + at), load(changes, there + at)))
    else:
        for at in range(0, 8 * rows, WIDTH):
            store(
                fields,
                here + at,
                subtract_halves(load(fields, here + at), load(changes, there + at)),
            )


@inline
def _flip(table: _Table, fields: Array, side: int, y: int, x: int, up: bool) -> None:
    """Tell every field that the spin at (y, x) has turned up or down."""
    top, rows = (0, side) if 2 * table.reach + 1 >= side else (y - table.reach, 2 * table.reach + 1)
    top += side * (top < 0)
    unwrapped = min(rows, side - top)
    for strip in range((side + _STRIP - 1) // _STRIP):
        shift = strip * _STRIP - x
        shift += side * (shift < 0)
        if table.near[shift]:
            here, there = strip * side, shift * 2 * side + side - y
            _add_rows(table, fields, here + top, there + top, unwrapped, up)
            _add_rows(table, fields, here, there, rows - unwrapped, up)


@inline
def _place(side: int, y: int, x: int) -> int:
    return ((x >> 4) * side + y) * _STRIP + (x & 15)


@kernel
def _turn_down(table: _Table, words: Array, spins: Spins, side: int) -> None:
    for site in range(len(spins)):
        if spins[site] < 0:
            _flip(table, words, side, site // side, site % side, False)


@kernel
def _sweeps(
    table: _Table, fields: Ints, words: Array, spins: Spins, side: int, half_temperature: float,
    key: int, done: int, sums: Floats, stop: bytearray,
) -> None:  # fmt: skip
    """A spin flips with chance 1/(1+exp(2sh/T)): when s h is below T/2 ln(1/u - 1)."""
    count = len(spins)
    ys, xs, levels = np.empty(count, np.int32), np.empty(count, np.int32), np.empty(count)
    for sweep in range(sums.shape[1]):
        if stop[0]:
            return
        places, heat = draw(key, 2 * (done + sweep)), draw(key, 2 * (done + sweep) + 1)
        for pick in range(count):
            ys[pick], xs[pick] = below(places, 2 * pick, side), below(places, 2 * pick + 1, side)
            levels[pick] = half_temperature * log(1 / uniform(heat, pick) - 1)
        for pick in range(count):
            y, x = ys[pick], xs[pick]
            site = np.uint64(y * side + x)
            if spins[site] * fields[np.uint64(_place(side, y, x))] < levels[pick]:
                spins[site] = -spins[site]
                _flip(table, words, side, y, x, spins[site] > 0)
        magnetisation = agreement = 0
        for y in range(side):
            for x in range(side):
                spin = spins[np.uint64(y * side + x)]
                magnetisation += spin
                agreement += spin * fields[np.uint64(_place(side, y, x))]
        sums[0, sweep], sums[1, sweep] = magnetisation, agreement
