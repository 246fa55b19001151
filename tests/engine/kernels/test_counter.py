"""Both circuits of the counter, on all their inputs, whichever of them this CPU uses."""

import operator
from types import SimpleNamespace

import numpy as np
import pytest

from engine.kernels import counter

# Stands in for LLVM's builder, and computes each instruction at once.
BUILDER = SimpleNamespace(xor=operator.xor, and_=operator.and_, or_=operator.or_, not_=operator.inv)


def truth_table(builder, table, inputs):
    """What AVX-512's instruction vpternlog computes."""
    x, y, z = (bits.astype(np.uint8) for bits in inputs)
    return (table >> (4 * x + 2 * y + z)) & 1 == 1


@pytest.mark.parametrize("circuit", [counter._emit_tree_of_adders, counter._emit_tree_of_pairs])
def test_sixteen_inputs_are_added_to_four_digits(circuit, monkeypatch):
    monkeypatch.setattr(counter, "_emit_truth_table", truth_table)
    cases = np.arange(2**20)
    bits = [(cases >> place) & 1 == 1 for place in range(20)]
    digits = bits[:4]
    plain = bits[4:12]
    inverted = bits[12:]
    expected = cases % 16 + sum(plain) + 8 - sum(inverted)
    carry = circuit(BUILDER, digits, plain, inverted)
    total = sum(digit * 2**place for place, digit in enumerate([*digits, carry]))
    assert (total == expected).all()
