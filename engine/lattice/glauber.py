"""Glauber dynamics of the long-range Ising model.

After Gund and Singh, "Emergence of functional cortical patterns of neurons characterize the
self-organizing way to cognition in brain".

Spins s_i = ±1 sit on an L by L periodic lattice. With r_ij the shortest distance between two,

    field on spin i     h_i = Σ_j J s_j / r_ij^n     (over 0 < r_ij ≤ cutoff)
    energy              E = −½ Σ_i s_i h_i
    flip probability    1 / (1 + exp(2 s_i h_i / T))

A sweep picks L² spins at random, one after another, and gives each its chance to flip.

How it is made fast: most picks flip nothing, so all fields are stored, and a pick only reads
one. A flip adds a shifted copy of the couplings to the fields. For that to be one unbroken
stretch of memory, the fields are stored in vertical strips of 16 columns, and a table holds the
couplings as a strip sees them from every possible distance. Fields and couplings are integers,
so no rounding error builds up, and every CPU gives the same result.
"""

from __future__ import annotations

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from engine.base.arrays import Array, Floats, Ints, Spins, Words
from engine.base.seeds import derive
from engine.kernels.jit import inline, kernel
from engine.kernels.lanes import WIDTH, add_halves, load, store, subtract_halves
from engine.kernels.random import below, draw, log, uniform
from engine.lattice.params import LatticeParams, couplings
from engine.runtime.cancel import Stop, raise_if_cancelled, stop_byte

_STRIP_BITS = 4
_STRIP = 2**_STRIP_BITS
"""The columns in a strip. One row of a strip fills one cache line."""
_CACHE_LINE_BYTES = 64
_WORDS_PER_ROW = _STRIP // 2
"""Vector instructions read the 32-bit fields as 64-bit words, two to a word."""
_COUPLING_SUM = 2**29
"""About what a spin's integer couplings add up to. Each is rounded by under 1e-9 of this."""


class _Table(NamedTuple):
    """The couplings, laid out for `_update_fields`."""

    changes: Words
    """Twice the couplings, by horizontal shift, vertical distance and column of the strip.

    The vertical distances are there twice over, so that reading never has to wrap around.
    """
    in_range: Array
    """For each horizontal shift, whether any coupling is not zero."""
    reach: int
    """The largest vertical distance at which spins are coupled."""
    total: int
    """The sum of a spin's couplings, which is its field when all spins are up."""


class _State(NamedTuple):
    """The spins and their fields."""

    side: int
    spins: Spins
    """Row by row."""
    fields: Ints
    """Strip by strip; see `_field_index`."""
    field_words: Words
    """The same memory as ``fields``."""


class _Noise(NamedTuple):
    """What determines the random picks and flips."""

    key: int
    sweeps_done: int
    half_temperature: float
    """T / 2, in the units of the integer fields."""


class _Sums(NamedTuple):
    """The output of the kernel, with one entry for each sweep."""

    spins: Floats
    spins_times_fields: Floats


class Lattice:
    """A run. If ``spins`` is given, it starts from those instead of from ``params.start``."""

    def __init__(self, params: LatticeParams, key: int, spins: Spins | None = None) -> None:
        if spins is None:
            spins = _initial_spins(params, key)
        self.params = params
        self.spins = spins.astype(np.int8)
        self.sweep = 0
        self._key = derive(key, "dynamics")
        self._table = _make_table(*params.shape)

        # Begin with the fields of a lattice that is all up, then correct for each spin that is not.
        side = params.side
        fields = _aligned_zeros(math.ceil(side / _STRIP) * side * _STRIP)
        fields[:] = self._table.total
        self._state = _State(side, self.spins, fields, field_words=fields.view(np.uint64))
        _apply_down_spins(self._table, self._state)

    def advance(self, sweeps: int, stop: Stop = None) -> tuple[Floats, Floats]:
        """Return the magnetisation per spin and the energy per spin after each sweep."""
        params = self.params
        field_unit = params.coupling / _integer_scale(*params.shape)
        noise = _Noise(self._key, self.sweep, params.temperature / (2 * field_unit))
        sums = _Sums(np.zeros(sweeps), np.zeros(sweeps))
        _run_sweeps(self._table, self._state, noise, sums, stop_byte(stop))
        raise_if_cancelled(stop)
        self.sweep += sweeps

        spin_count = len(self.spins)
        magnetisation = sums.spins / spin_count
        energy = -sums.spins_times_fields * field_unit / (2 * spin_count)
        return magnetisation, energy


def _initial_spins(params: LatticeParams, key: int) -> Spins:
    spins = np.ones(params.side**2, np.int8)
    if params.start == "random":
        random = np.random.default_rng(derive(key, "start"))
        spins[random.random(len(spins)) >= 0.5] = -1
    return spins


@lru_cache(maxsize=8)
def _integer_scale(side: int, exponent: float, cutoff: float) -> float:
    """The integer that stands for the coupling of nearest neighbours."""
    return float(int(_COUPLING_SUM / couplings(side, exponent, cutoff).sum()))


def _aligned_zeros(count: int) -> Ints:
    """An array of 32-bit zeros that begins at the start of a cache line."""
    padded = np.zeros(count + _STRIP, np.int32)
    bytes_to_next_line = -padded.ctypes.data % _CACHE_LINE_BYTES
    first = bytes_to_next_line // padded.itemsize
    return padded[first : first + count]


@lru_cache(maxsize=4)
def _make_table(side: int, exponent: float, cutoff: float) -> _Table:
    scaled = couplings(side, exponent, cutoff) * _integer_scale(side, exponent, cutoff)
    integers = np.rint(scaled).astype(np.int32)

    # A flip changes a spin by 2, and so each field by twice the coupling.
    shift, distance, column = np.ogrid[:side, : 2 * side, :_STRIP]
    changes = _aligned_zeros(2 * side * side * _STRIP)
    changes[:] = 2 * integers[distance % side, (shift + column) % side].ravel()

    coupled_distances = np.flatnonzero(integers[: side // 2 + 1].any(axis=1))
    return _Table(
        changes=changes.view(np.uint64),
        in_range=np.count_nonzero(changes.reshape(side, -1), axis=1) > 0,
        reach=int(coupled_distances.max()),
        total=int(integers.sum()),
    )


@kernel
def _apply_down_spins(table: _Table, state: _State) -> None:
    side = state.side
    for site in range(len(state.spins)):
        if state.spins[site] < 0:
            _update_fields(table, state, site // side, site % side, False)


@kernel
def _run_sweeps(table: _Table, state: _State, noise: _Noise, sums: _Sums, stop: bytearray) -> None:
    """Make one sweep for each entry of ``sums``.

    With u uniform in (0, 1), the rule u < 1 / (1 + exp(2 s h / T)) is the same as
    s h < (T / 2) ln(1 / u − 1). The right side, the threshold, does not depend on the spins.
    """
    side = state.side
    spins = state.spins
    fields = state.fields
    picks = len(spins)
    picked_y = np.empty(picks, np.int32)
    picked_x = np.empty(picks, np.int32)
    thresholds = np.empty(picks)

    for sweep in range(len(sums.spins)):
        if stop[0]:
            return

        # 1. Draw the sweep's sites and thresholds, in a loop that the compiler can vectorise.
        site_key = draw(noise.key, 2 * (noise.sweeps_done + sweep))
        threshold_key = draw(noise.key, 2 * (noise.sweeps_done + sweep) + 1)
        for pick in range(picks):
            picked_y[pick] = below(site_key, 2 * pick, side)
            picked_x[pick] = below(site_key, 2 * pick + 1, side)
            thresholds[pick] = noise.half_temperature * log(1 / uniform(threshold_key, pick) - 1)

        # 2. Visit the sites. Unsigned indices spare numba its check for negative ones.
        for pick in range(picks):
            y = picked_y[pick]
            x = picked_x[pick]
            site = np.uint64(y * side + x)
            if spins[site] * fields[_field_index(side, y, x)] < thresholds[pick]:
                spins[site] = -spins[site]
                _update_fields(table, state, y, x, spins[site] > 0)

        # 3. Measure.
        spin_sum = 0
        spin_field_sum = 0
        for y in range(side):
            for x in range(side):
                spin = spins[np.uint64(y * side + x)]
                spin_sum += spin
                spin_field_sum += spin * fields[_field_index(side, y, x)]
        sums.spins[sweep] = spin_sum
        sums.spins_times_fields[sweep] = spin_field_sum


@inline
def _field_index(side: int, y: int, x: int) -> np.uint64:
    """Where the field of the spin at (y, x) is stored."""
    strip = x >> _STRIP_BITS
    column = x & (_STRIP - 1)
    return np.uint64((strip * side + y) * _STRIP + column)


@inline
def _update_fields(table: _Table, state: _State, y: int, x: int, turned_up: bool) -> None:
    """Change all fields for a flip of the spin at (y, x)."""
    side = state.side

    # Only a band of rows is within reach. It may wrap around the bottom edge.
    band_rows = 2 * table.reach + 1
    top = y - table.reach
    if band_rows >= side:
        band_rows = side
        top = 0
    if top < 0:
        top += side
    rows_to_edge = min(band_rows, side - top)
    wrapped_rows = band_rows - rows_to_edge

    for strip in range((side + _STRIP - 1) // _STRIP):
        shift = strip * _STRIP - x
        if shift < 0:
            shift += side
        if table.in_range[shift]:
            # Where the strip's row 0 is found, in the fields and in the table.
            field_row = strip * side
            table_row = shift * 2 * side + side - y
            _add_rows(table, state, field_row + top, table_row + top, rows_to_edge, turned_up)
            _add_rows(table, state, field_row, table_row, wrapped_rows, turned_up)


@inline
def _add_rows(
    table: _Table, state: _State, field_row: int, table_row: int, rows: int, turned_up: bool
) -> None:
    """Add rows of the table to rows of the fields; subtract them if the spin turned down."""
    words = state.field_words
    field_start = _WORDS_PER_ROW * field_row
    table_start = _WORDS_PER_ROW * table_row
    if turned_up:
        for offset in range(0, _WORDS_PER_ROW * rows, WIDTH):
            fields = load(words, field_start + offset)
            changes = load(table.changes, table_start + offset)
            store(words, field_start + offset, add_halves(fields, changes))
    else:
        for offset in range(0, _WORDS_PER_ROW * rows, WIDTH):
            fields = load(words, field_start + offset)
            changes = load(table.changes, table_start + offset)
            store(words, field_start + offset, subtract_halves(fields, changes))
