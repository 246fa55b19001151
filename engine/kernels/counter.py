"""A separate counter in every lane.

A counter is a tuple of `Lanes` values, one for each binary digit, lowest first: lane i of
``counter[d]`` is digit d of lane i's count. `engine.hebbian.batch` has a worked example.

The operations are intrinsics (see `lanes`), so their Python loops run during compilation. That
unrolls the loops over digits, which keeps the counter in registers. LLVM would not do so itself.
"""

from typing import Any, NamedTuple

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from engine.kernels.lanes import (
    HAS_AVX512,
    INT32,
    VECTOR,
    WIDTH,
    ZERO_VECTOR,
    emit_copies,
    lanes_type,
)
from engine.kernels.numba_internals import emit_llvm_call, emit_unpack_tuple

# AVX-512 computes any function of three bits in one instruction, where LLVM would use two. The
# function is given by its truth table: bit 4x + 2y + z of the table is the result for x, y, z.
_ODD_PARITY = 0b10010110
_MAJORITY = 0b11101000
_MAJORITY_WITH_LAST_TWO_INVERTED = 0b01110001

_TREE_DIGITS = 4
"""Adding in pairs takes 16 inputs to 8, 4, 2 and 1 carries, and so uses four digits."""
_SIGN_BIT = 31
_INT32_VECTOR = ir.VectorType(INT32, 2 * WIDTH)


def _emit_truth_table(builder: Any, table: int, inputs: list[Any]) -> Any:
    name = "llvm.x86.avx512.pternlog.q.512"
    return emit_llvm_call(builder, name, VECTOR, [*inputs, INT32(table)])


def _emit_tree_of_adders(builder: Any, digits: list[Any], plain: Any, inverted: Any) -> Any:
    """Emit the addition of 16 inputs to the four lowest ``digits``. Returns the last carry.

    This is for AVX-512, where a full adder takes two instructions.
    """

    def add_pairs(place: int, inputs: list[Any], carry_table: int) -> list[Any]:
        carries = []
        for a, b in zip(inputs[::2], inputs[1::2], strict=True):
            bits = [digits[place], a, b]
            carries.append(_emit_truth_table(builder, carry_table, bits))
            # Inverting two of three bits leaves their parity as it was.
            digits[place] = _emit_truth_table(builder, _ODD_PARITY, bits)
        return carries

    carries = add_pairs(0, plain, _MAJORITY)
    carries += add_pairs(0, inverted, _MAJORITY_WITH_LAST_TWO_INVERTED)
    # The saved carries are the inputs of the next digit, until one carry is left.
    for place in range(1, _TREE_DIGITS):
        carries = add_pairs(place, carries, _MAJORITY)
    return carries[0]


class _Pair(NamedTuple):
    """Two bits that are to be added. Where they differ their sum is 1, whatever ``first`` is."""

    first: Any
    differ: Any


def _emit_tree_of_pairs(builder: Any, digits: list[Any], plain: Any, inverted: Any) -> Any:
    """Do what `_emit_tree_of_adders` does, on a CPU whose instructions combine only two values.

    There a full adder takes five instructions. But two adders take only eight if their inputs
    and their carries are kept as a `_Pair`.
    """

    def add_four(place: int, early: _Pair, late: _Pair) -> _Pair:
        # An adder's carry is the old digit where its inputs differ, and else either input.
        # Both carries are found by how they differ from the digit between the two adders.
        between = builder.xor(digits[place], early.differ)
        first_change = builder.or_(builder.xor(digits[place], early.first), early.differ)
        second_change = builder.and_(builder.xor(between, late.first), builder.not_(late.differ))
        digits[place] = builder.xor(between, late.differ)
        return _Pair(builder.xor(between, first_change), builder.xor(first_change, second_change))

    def add_eight(inputs: list[Any]) -> _Pair:
        pairs = [
            _Pair(a, builder.xor(a, b)) for a, b in zip(inputs[::2], inputs[1::2], strict=True)
        ]
        return add_four(1, add_four(0, pairs[0], pairs[1]), add_four(0, pairs[2], pairs[3]))

    def invert_low_digits() -> None:
        digits[:2] = [builder.not_(digit) for digit in digits[:2]]

    fours = add_eight(plain)
    # Inverting all inputs of an adder inverts its results. So invert two digits, not eight inputs.
    invert_low_digits()
    inverted_fours = add_eight(inverted)
    invert_low_digits()
    more_fours = _Pair(builder.not_(inverted_fours.first), inverted_fours.differ)
    eights = add_four(2, fours, more_fours)

    change = builder.or_(builder.xor(digits[3], eights.first), eights.differ)
    digits[3] = builder.xor(digits[3], eights.differ)
    return builder.xor(digits[3], change)


@intrinsic
def zero_counter(typing_context: Any, digits: Any) -> Any:
    """``zero_counter(digits)``: a counter at 0, with a digit for each item of a tuple.

    `count_sixteen` needs at least four digits.
    """
    counter_type = types.UniTuple(lanes_type, len(digits))

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        return context.make_tuple(builder, counter_type, [ZERO_VECTOR] * len(digits))

    return counter_type(digits), emit


@intrinsic
def count_sixteen(typing_context: Any, counter: Any, if_set: Any, if_clear: Any) -> Any:
    """``count_sixteen(counter, if_set, if_clear)``: the counter, raised by up to 16 in each lane.

    It counts the set bits of the eight values ``if_set``, and the clear bits of eight more.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        digits = emit_unpack_tuple(builder, args[0])
        plain = emit_unpack_tuple(builder, args[1])
        inverted = emit_unpack_tuple(builder, args[2])

        emit_tree = _emit_tree_of_adders if HAS_AVX512 else _emit_tree_of_pairs
        carry = emit_tree(builder, digits, plain, inverted)
        # Only that last carry has to pass through the higher digits.
        for place in range(_TREE_DIGITS, len(digits)):
            digit = digits[place]
            digits[place] = builder.xor(digit, carry)
            carry = builder.and_(digit, carry)
        return context.make_tuple(builder, counter, digits)

    eight_values = types.UniTuple(lanes_type, 8)
    return counter(counter, eight_values, eight_values), emit


@intrinsic
def halve(typing_context: Any, counter: Any) -> Any:
    """``halve(counter)``: the counter without its lowest digit."""

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        digits = emit_unpack_tuple(builder, args[0])
        return context.make_tuple(builder, counter, [*digits[1:], ZERO_VECTOR])

    return counter(counter), emit


@intrinsic
def compare(typing_context: Any, counter: Any, bound: Any) -> Any:
    """``compare(counter, bound)``: the lanes whose count is above an integer, and those equal.

    Only as many binary digits of the bound are read as the counter has.
    """

    def emit(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        copies = emit_copies(builder, args[1], _INT32_VECTOR)
        above = ZERO_VECTOR
        unequal = ZERO_VECTOR
        # The highest digit in which the two differ decides, so each overrules those below it.
        # The low digits come first because the CPU has finished counting them first.
        for place, digit in enumerate(emit_unpack_tuple(builder, args[0])):
            differs = builder.xor(digit, _emit_bit_in_all_lanes(builder, copies, place))
            kept = builder.and_(above, builder.not_(differs))
            above = builder.or_(kept, builder.and_(digit, differs))
            unequal = builder.or_(unequal, differs)
        equal = builder.not_(unequal)
        return context.make_tuple(builder, signature.return_type, [above, equal])

    return types.UniTuple(lanes_type, 2)(counter, types.int32), emit


def _emit_bit_in_all_lanes(builder: Any, copies: Any, place: int) -> Any:
    """Emit the value whose lanes all equal bit ``place`` of a number, given copies of it."""
    as_sign = builder.shl(copies, emit_copies(builder, INT32(_SIGN_BIT - place), _INT32_VECTOR))
    spread = builder.ashr(as_sign, emit_copies(builder, INT32(_SIGN_BIT), _INT32_VECTOR))
    return builder.bitcast(spread, VECTOR)
